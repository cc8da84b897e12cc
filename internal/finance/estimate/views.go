package estimate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

const defaultRiskAversion, defaultTau = 2.5, 0.05

// View is a belief about the yearly return of a portfolio: 1 on one asset for its own return, or 1 and −1 on two for the margin by which the first beats the second.
type View struct {
	Weights    []float64
	Return     float64
	Confidence float64
	Deviation  float64
}

// Revise returns a market with the risk of m and means that need no history: with BlackLittermanMean,
// those that the market's weights imply, and otherwise m's own; either way with Views blended in.
// It also returns sentences that say what was done.
func Revise(m *market.Market, opts *Options) (revised *market.Market, notes []string, err error) {
	if m == nil || m.Risk() == nil {
		return nil, nil, errors.New("there is no market to revise")
	}
	if opts == nil {
		return m, nil, nil
	}
	if opts.Mean != "" && opts.Mean != BlackLittermanMean {
		return nil, nil, fmt.Errorf("%s means need a history", opts.Mean)
	}
	if err := opts.checkBeliefs(len(m.Assets())); err != nil {
		return nil, nil, err
	}
	revised = m.WithMean(slices.Clone(m.Mean()))
	if notes, err = opts.applyBeliefs(revised); err != nil {
		return nil, nil, err
	}
	return revised, notes, nil
}

func (o *Options) checkBeliefs(n int) error {
	unusable := func(v float64) bool { return !isFinite(v) }
	switch w := o.MarketWeights; {
	case unusable(o.RiskFree):
		return fmt.Errorf("the risk-free rate is %v; it must be finite", o.RiskFree)
	case unusable(o.RiskAversion) || o.RiskAversion < 0:
		return fmt.Errorf("the risk aversion is %v; it must be positive", o.RiskAversion)
	case unusable(o.Tau) || o.Tau < 0:
		return fmt.Errorf("tau is %v; it must be positive", o.Tau)
	case w != nil && len(w) != n:
		return fmt.Errorf("there are %d market weights for %d assets", len(w), n)
	case w != nil && (unusable(floats.Sum(w)) || floats.Min(w) < 0 || floats.Max(w) == 0):
		return errors.New("the market weights must be finite, not negative, and not all zero")
	}
	for k, v := range o.Views {
		switch {
		case len(v.Weights) != n:
			return fmt.Errorf("view %d has %d weights for %d assets", k+1, len(v.Weights), n)
		case unusable(v.Return) || slices.ContainsFunc(v.Weights, unusable):
			return fmt.Errorf("view %d has a return or a weight that is not finite", k+1)
		case kernel.MaxAbs(v.Weights) == 0:
			return fmt.Errorf("view %d is about no asset", k+1)
		case unusable(v.Deviation) || v.Deviation < 0:
			return fmt.Errorf("view %d has a deviation of %v; it must be positive", k+1, v.Deviation)
		case !(v.Confidence >= 0 && v.Confidence <= 1):
			return fmt.Errorf("view %d has a confidence of %v; it must be above 0 and at most 1", k+1, v.Confidence)
		}
	}
	return nil
}

// marketPortfolio returns the market's weights, summing to 1, and words for them.
func (o *Options) marketPortfolio(n int) (weights []float64, source string) {
	if o.MarketWeights == nil {
		return slices.Repeat([]float64{1 / float64(n)}, n), "a market of equal weights"
	}
	return floats.ScaleTo(make([]float64, n), 1/floats.Sum(o.MarketWeights), o.MarketWeights), "a market of the given weights"
}

// applyBeliefs changes the means of m in place.
func (o *Options) applyBeliefs(m *market.Market) (notes []string, err error) {
	if o.Mean != BlackLittermanMean && len(o.Views) == 0 {
		return nil, nil
	}
	risk, err := m.Hessian()
	if err != nil {
		return nil, err
	}
	if o.Mean == BlackLittermanMean {
		weights, source := o.marketPortfolio(len(m.Mean()))
		aversion := cmp.Or(o.RiskAversion, defaultRiskAversion)
		kernel.Scale(m.Mean(), aversion, times(risk, weights))
		floats.AddConst(o.RiskFree, m.Mean())
		notes = append(notes, fmt.Sprintf("means: those implied by %s, with a risk aversion of %g and a risk-free rate of %.3g%%",
			source, aversion, 100*o.RiskFree))
	}
	if len(o.Views) == 0 {
		return notes, nil
	}
	// μ += ΣPᵀ(PΣPᵀ + Ω/τ)⁻¹(q − Pμ), where Ω is diagonal. A confidence c stands for τ·pᵀΣp·(1 − c)/c.
	pull, surprise := make([][]float64, len(o.Views)), make([]float64, len(o.Views))
	for k, v := range o.Views {
		pull[k], surprise[k] = times(risk, v.Weights), v.Return-floats.Dot(v.Weights, m.Mean())
		if floats.Dot(pull[k], v.Weights) <= 0 {
			return nil, fmt.Errorf("view %d is about a portfolio without risk, whose return a view cannot move", k+1)
		}
	}
	solve := definiteSolver(&kernel.Workspace{Serial: true}, len(pull), func(i, j int) float64 {
		v := floats.Dot(pull[i], o.Views[j].Weights)
		switch view := o.Views[i]; {
		case i != j:
			return v
		case view.Deviation > 0:
			return v + view.Deviation*view.Deviation/cmp.Or(o.Tau, defaultTau)
		default:
			return v / cmp.Or(view.Confidence, 0.5)
		}
	})
	if solve == nil {
		return nil, errors.New("views held with full confidence repeat or contradict each other; drop one, or lower its confidence")
	}
	for k, step := range solve(surprise) {
		kernel.Axpy(m.Mean(), step, pull[k])
	}
	return append(notes, fmt.Sprintf("views blended into the means by the Black–Litterman formula: %d", len(o.Views))), nil
}

func isFinite(v float64) bool { return v-v == 0 }

// times returns Σv.
func times(risk qp.Hessian, v []float64) []float64 {
	var index []int32
	var value []float64
	for i, x := range v {
		if x != 0 {
			index, value = append(index, int32(i)), append(value, x)
		}
	}
	product := make([]float64, len(v))
	risk.Times(product, index, value)
	return product
}
