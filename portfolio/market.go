package portfolio

import (
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/mandate"
	"github.com/frontier/frontier/internal/finance/market"
)

// Market is the means and the risk of some assets, checked once so that they can be traced many times,
// by many goroutines at once.
type Market struct{ market market.Market }

// MarketOptions adjusts NewMarket.
type MarketOptions struct {
	// Rounding and RelativeRounding say that an element v of the covariance may be off by
	// Rounding + RelativeRounding·|v|. They are needed only where the numbers no longer show how they were
	// rounded, as when a rounded daily covariance has been multiplied by 252.
	Rounding, RelativeRounding float64
	// Repair replaces a covariance that is indefinite by more than its rounding explains, which is otherwise an error.
	// The replacement is semidefinite, has the same variances, and has the nearest correlations in the sum of squares.
	Repair bool
}

// NewMarket checks means and a covariance. assets may be nil. A covariance that is singular to within the rounding of
// its elements or its correlations, as their digits show, is replaced by the semidefinite matrix that it stands for: see Notes.
// The Market keeps its arguments, which must not change afterwards. A *activeset.LowRank is never
// formed, and a *mat.SymDense whose raw data fill both triangles is not copied.
func NewMarket(assets []string, mean []float64, risk mat.Symmetric, opts *MarketOptions) (*Market, error) {
	m, err := market.New(assets, mean, risk, (*market.Options)(opts))
	return publicMarket(m), err
}

// Assets returns the names of the assets. The slice must not be changed.
func (m *Market) Assets() []string {
	return m.market.Assets()
}

// Notes says how far NewMarket moved a rounded or repaired covariance. It is empty if that is used as given.
func (m *Market) Notes() []string {
	return m.market.Notes()
}

// Mean returns the expected returns. The slice must not be changed.
func (m *Market) Mean() []float64 {
	return m.market.Mean()
}

// Risk returns the covariance: a *activeset.LowRank for a factor model, and otherwise a *mat.SymDense.
func (m *Market) Risk() mat.Symmetric {
	return m.market.Risk()
}

// Volatilities returns each asset's own standard deviation.
func (m *Market) Volatilities() []float64 {
	return m.market.Volatilities()
}

// WithMean returns a market with your own expected returns, and with the risk and any history of m.
func (m *Market) WithMean(mean []float64) (*Market, error) {
	if err := m.market.CheckMean(mean); err != nil {
		return nil, err
	}
	return publicMarket(m.market.WithMean(mean)), nil
}

// Hurdle returns the return from which a portfolio's excess is measured. It is the risk-free rate, or
// zero for a budget of zero. With a benchmark it is the benchmark's return, and the risk-free rate on the rest of the budget.
func (m *Market) Hurdle(rules *Rules, riskFree float64) float64 {
	return mandate.Hurdle(m.inner(), rules.inner(), riskFree)
}

// Evaluate returns the net return, and the volatility and risk against the benchmark, of any weights.
// Lambda is NaN, which JSON cannot hold: set it to zero before json.Marshal.
// It does not check that the weights keep the rules.
func (m *Market) Evaluate(weights []float64, rules *Rules) (Portfolio, error) {
	p, err := mandate.Evaluate(m.inner(), rules.inner(), weights)
	return Portfolio(p), err
}

// RiskShares returns each asset's share of the risk, in the measure of the rules and against the benchmark. The shares
// sum to one, or are all zero if there is no risk. A hedge has a negative share.
func (m *Market) RiskShares(weights []float64, rules *Rules) ([]float64, error) {
	return mandate.RiskShares(m.inner(), rules.inner(), weights)
}

func (m *Market) inner() *market.Market {
	if m == nil {
		return nil
	}
	return &m.market
}

func publicMarket(m *market.Market) *Market {
	if m == nil {
		return nil
	}
	return &Market{*m}
}
