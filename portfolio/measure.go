package portfolio

import "github.com/frontier/frontier/internal/finance/mandate"

// Measure says what counts as risk. Semivariance and CVaR count only losses, and are taken from the returns themselves,
// so they need a Market from Estimate on a history without gaps.
type Measure struct {
	Kind MeasureKind
	// Confidence is CVaR's: the tail is the worst 1 − Confidence of the periods. Zero means 0.95.
	Confidence float64
	// Threshold, unless nil, is the yearly return below which semivariance is measured, in place of the portfolio's mean.
	// It is divided by the periods in a year.
	Threshold *float64
}

// MeasureKind is a measure of risk.
type MeasureKind string

// The measures of risk. With T returns r, their mean r̄, P periods in a year, and v the weights less the benchmark's:
const (
	// Variance, which is also the zero value, minimises ½vᵀΣv. Risk is the volatility.
	Variance MeasureKind = "variance"
	// Semivariance minimises ½s², where s² = P/(T − 1) · Σ min(0, (r − r̄)ᵀv)². Risk is s, which is yearly.
	Semivariance MeasureKind = "semivariance"
	// CVaR, the conditional value at risk, minimises the mean loss −rᵀv over the tail. Risk is that loss, in one
	// period. It is negative if even the tail gains.
	CVaR MeasureKind = "cvar"
)

// Warning says if a history of so many periods leaves too few in the tail to measure it well, and is otherwise empty.
func (m Measure) Warning(periods int) string { return m.inner().Warning(periods) }

func (m Measure) inner() mandate.Measure {
	return mandate.Measure{Kind: mandate.MeasureKind(m.Kind), Confidence: m.Confidence, Threshold: m.Threshold}
}

// Tail returns the return of any weights, less the benchmark's, in each period that the market was estimated from.
// Periods with a return below cutoff count as risk, under the downside measure that the rules must name.
func (m *Market) Tail(weights []float64, rules *Rules) (returns []float64, cutoff float64, err error) {
	return mandate.Tail(m.inner(), rules.inner(), weights)
}
