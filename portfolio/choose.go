package portfolio

import (
	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/mandate"
)

// Portfolio is a set of weights, with its return net of trading costs and its volatility against the benchmark.
type Portfolio struct {
	// Lambda is a λ at which the portfolio is optimal.
	Lambda             float64
	Return, Volatility float64
	Weights            []float64
	// Risk is in the measure of the rules, against the benchmark: the volatility, the square root of the semivariance, or CVaR.
	Risk float64
}

// Target picks one portfolio from a frontier.
type Target struct {
	Kind TargetKind
	// Value is the return, the risk or λ. For MaxSharpe and MaxRatio it is the risk-free rate.
	Value float64
}

// TargetKind is a way to pick a portfolio.
type TargetKind string

// The ways to pick a portfolio.
const (
	// MinVariance is the least risk, in any measure.
	MinVariance TargetKind = "min-variance"
	// MaxRatio is the most return above [Market.Hurdle] for each unit of risk. Under the variance that is the
	// Sharpe ratio or, with a benchmark, the information ratio.
	MaxRatio TargetKind = "max-ratio"
	// MaxSharpe is MaxRatio, except under the variance with a benchmark. There it is the greatest Sharpe ratio on the
	// frontier, by total volatility; and Select leaves the benchmark out of its search.
	MaxSharpe TargetKind = "max-sharpe"
	// TargetReturn is the least risk with at least this return.
	TargetReturn TargetKind = "return"
	// TargetRisk is the greatest return with at most this risk.
	TargetRisk TargetKind = "risk"
	// TargetVolatility is TargetRisk under the variance, and an error under another measure.
	TargetVolatility TargetKind = "volatility"
	// TargetLambda is the portfolio that is optimal at this λ.
	TargetLambda TargetKind = "lambda"
)

func (t Target) inner() mandate.Target {
	return mandate.Target{Kind: mandate.TargetKind(t.Kind), Value: t.Value}
}

// Choose returns the portfolio that meets a target, exactly. A return above the greatest, a risk
// below the least, and a ratio that is never positive or has no maximum give ErrUnreachable.
func (f *Frontier) Choose(t Target) (Portfolio, error) {
	p, err := f.frontier.Choose(t.inner())
	return Portfolio(p), err
}

// Between returns the portfolio at a share, from 0 to 1, of the way from corner k to the next.
// From the last corner it goes so many units along the Ray, if there is one.
func (f *Frontier) Between(k int, share float64) Portfolio {
	return Portfolio(f.frontier.Between(k, share))
}

// Binding is a rule that binds.
type Binding struct {
	Kind  RuleKind
	Index int
	Name  string
	Side  activeset.State
	// Value is the limit.
	Value float64
	// Multiplier is the rise in the objective, such as variance/2 − λ·return, for each unit by which the limit rises.
	Multiplier float64
	// Price is the shadow price: the gain in return, at the same risk, for each unit by which the
	// limit is eased (for the budget and other fixed values, raised). At λ = 0 it is infinite or zero.
	Price float64
	// Text says it for people: "Tech is at its 30% cap".
	Text string
}

// Binding lists the rules that bind at a portfolio from Choose: the budget, limits, turnover and
// leverage, and then the limits on single weights.
func (f *Frontier) Binding(p Portfolio) []Binding {
	return convert(f.frontier.Binding(mandate.Portfolio(p)), func(b mandate.Binding) Binding {
		return Binding{RuleKind(b.Kind), b.Index, b.Name, b.Side, b.Value, b.Multiplier, b.Price, b.Text}
	})
}
