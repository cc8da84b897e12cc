package mandate

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// Target picks one portfolio from a frontier.
type Target struct {
	Kind  TargetKind
	Value float64
}

// TargetKind is a way to pick a portfolio.
type TargetKind string

// The ways to pick a portfolio.
const (
	MinVariance      TargetKind = "min-variance" // the least risk, in any measure
	MaxSharpe        TargetKind = "max-sharpe"
	MaxRatio         TargetKind = "max-ratio"  // of the return above Hurdle to risk
	TargetReturn     TargetKind = "return"     // the least risk with at least this return
	TargetVolatility TargetKind = "volatility" // the greatest return with at most this volatility
	TargetRisk       TargetKind = "risk"       // the greatest return with at most this risk
	TargetLambda     TargetKind = "lambda"

	// RatioOver is MaxRatio with the hurdle itself as its value.
	RatioOver TargetKind = "ratio over a hurdle"
)

// ErrUnreachable is wrapped by the errors that say that no portfolio meets a target.
var ErrUnreachable = errors.New("no portfolio meets the target")

// ErrNoMaximum is the case of ErrUnreachable where a ratio of return to risk can always be bettered.
var ErrNoMaximum = fmt.Errorf("%w", ErrUnreachable)

// Tracking reports whether risk is measured against a benchmark.
func (r *Rules) Tracking() bool { return r != nil && kernel.MaxAbs(r.Benchmark) > 0 }

// Hurdle returns the return from which an excess is measured: the risk-free rate, or zero for a budget of zero, whose return
// is an excess already. With a benchmark it is the benchmark's return, and the rate on the part of the budget that that does not use.
func Hurdle(m *market.Market, rules *Rules, riskFree float64) float64 {
	if !rules.Tracking() || len(rules.Benchmark) != len(m.Mean()) {
		if rules.BudgetOrOne() == 0 {
			return 0
		}
		return riskFree
	}
	return kernel.Dot(rules.Benchmark, m.Mean()) + riskFree*(rules.BudgetOrOne()-floats.Sum(rules.Benchmark))
}

// RatioName names the ratio of the return above Hurdle to risk.
func (r *Rules) RatioName() string {
	switch {
	case r.Measure.Downside():
		return "ratio of return to risk"
	case r.Tracking():
		return "information ratio"
	}
	return "Sharpe ratio"
}

// riskName names the risk in a message.
func (r *Rules) riskName() string {
	switch r.Measure.Kind {
	case Semivariance:
		return "downside deviation"
	case CVaR:
		return "CVaR"
	}
	return "volatility"
}

// resolve checks a target, and turns TargetVolatility into TargetRisk and the ratios into RatioOver. MaxSharpe
// remains where it differs from the ratio to risk: under the variance against a benchmark.
func (t Target) resolve(m *market.Market, rules *Rules) (Target, error) {
	negative := t.Value < 0
	switch t.Kind {
	case MinVariance:
		return t, nil
	case TargetVolatility:
		if rules.Measure.Downside() {
			return t, fmt.Errorf("a target of volatility makes no sense on a frontier of %s, along which volatility may rise and fall; give a target of risk", rules.Measure.Kind)
		}
	case TargetRisk:
		negative = negative && rules.Measure.Kind != CVaR
	case MaxSharpe, MaxRatio, RatioOver, TargetReturn:
		negative = false
	case TargetLambda:
	default:
		return t, fmt.Errorf("there is no kind of target %q", t.Kind)
	}
	switch {
	case negative || !isFinite(t.Value):
		return t, fmt.Errorf("the value for the target %s cannot be %v", t.Kind, t.Value)
	case t.Kind == TargetVolatility:
		t.Kind = TargetRisk
	case t.Kind == MaxRatio, t.Kind == MaxSharpe && (!rules.Tracking() || rules.Measure.Downside()):
		t = Target{RatioOver, Hurdle(m, rules, t.Value)}
	}
	return t, nil
}
