package mandate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
)

// proofTolerance is the relative duality gap, and the violation, that a proof allows.
const proofTolerance = 1e-8

func (c trial) gradient(w []float64) []float64 {
	g := make([]float64, len(w))
	if factors, ok := c.cov.(*activeset.LowRank); ok {
		loadings, core, specific := factors.Parts()
		active := slices.Clone(w)
		for i := range w {
			active[i] -= at(c.rules.Benchmark, i)
		}
		var product mat.Dense
		product.Product(loadings, core, loadings.T(), mat.NewVecDense(len(w), active))
		for i := range g {
			g[i] = product.At(i, 0) + specific[i]*active[i]
		}
		return g
	}
	for j := range w {
		if active := w[j] - at(c.rules.Benchmark, j); active != 0 {
			for i := range g {
				g[i] += c.cov.At(i, j) * active
			}
		}
	}
	return g
}

// gain is the net return of asset i at the weight w.
func (c trial) gain(i int, w float64) float64 {
	change := w - at(c.rules.Holding, i)
	return c.market.Mean()[i]*w - at(c.rules.BuyCost, i)*max(change, 0) - at(c.rules.SellCost, i)*max(-change, 0)
}

// rule is a limit on a sum of terms, one for each asset.
type rule struct {
	kind     RuleKind
	index    int
	term     func(i int, w float64) float64
	min, max float64
}

func (c trial) sums() []rule {
	r := c.rules
	list := []rule{{BudgetRule, 0, func(_ int, w float64) float64 { return w }, r.BudgetOrOne(), r.BudgetOrOne()},
		{TurnoverRule, 0, func(i int, w float64) float64 { return math.Abs(w - at(r.Holding, i)) }, math.Inf(-1), orNone(r.MaxTurnover)},
		{LeverageRule, 0, func(_ int, w float64) float64 { return math.Abs(w) }, math.Inf(-1), orNone(r.MaxLeverage)}}
	for k, l := range r.Limits {
		list = append(list, rule{LimitRule, k, func(i int, w float64) float64 { return l.Coefficients[i] * w }, l.Min, l.Max})
	}
	return list
}

// prove shows from the data that w is optimal at λ. Whatever the multipliers of the rules are, the
// Lagrangian of the linearised problem bounds the optimum from below, and it splits by asset.
func (c trial) prove(w []float64, lambda float64, binding []Binding) error {
	return c.proveWith(c.gradient(w), w, lambda, binding)
}

// proveWith takes a subgradient of the risk at w.
func (c trial) proveWith(g, w []float64, lambda float64, binding []Binding) error {
	sums, multipliers, size := c.sums(), make([]float64, len(c.sums())), 1+floats.Norm(w, 1)
	gap := 0.0
	for k, r := range sums {
		value := 0.0
		for i := range w {
			value += r.term(i, w[i])
		}
		if miss := max(r.min-value, value-r.max); !(miss <= proofTolerance*size) {
			return fmt.Errorf("λ = %g: the %s rule is missed by %g", lambda, r.kind, miss)
		}
		if p := slices.IndexFunc(binding, func(b Binding) bool { return b.Kind == r.kind && b.Index == r.index }); p >= 0 {
			multipliers[k] = binding[p].Multiplier
			gap += multipliers[k] * (value - binding[p].Value)
		}
	}
	typical := 0.0
	for i := range w {
		lower, upper := max(c.rules.Lower[i], w[i]-1), min(c.rules.Upper[i], w[i]+1)
		if !(lower <= w[i]+proofTolerance && w[i] <= upper+proofTolerance) {
			return fmt.Errorf("λ = %g: weight %d is %g", lambda, i, w[i])
		}
		lagrangian := func(v float64) float64 {
			sum := g[i]*v - lambda*c.gain(i, v)
			for k, r := range sums {
				sum -= multipliers[k] * r.term(i, v)
			}
			return sum
		}
		least := lagrangian(w[i])
		for _, v := range []float64{lower, upper, 0, at(c.rules.Holding, i)} {
			least = min(least, lagrangian(min(max(v, lower), upper)))
		}
		gap, typical = gap+lagrangian(w[i])-least, typical+c.cov.At(i, i)/float64(len(w))
	}
	scale := floats.Norm(g, math.Inf(1)) + lambda*(floats.Norm(c.market.Mean(), math.Inf(1))+floats.Norm(c.rules.BuyCost, math.Inf(1))) + 1e-2*cmp.Or(typical, 1)
	if !(gap <= proofTolerance*scale*size) {
		return fmt.Errorf("λ = %g: the relative duality gap is %.1e", lambda, gap/scale/size)
	}
	return nil
}

// proveFrontier proves up to most corners and the lines that leave them, and checks their figures.
func (c trial) proveFrontier(f *Frontier, most int) error {
	if f.Corners[0].Lambda[0] != 0 {
		return fmt.Errorf("the first corner starts at λ = %g", f.Corners[0].Lambda[0])
	}
	prove := func(w []float64, lambda float64) error {
		err := c.prove(w, lambda, f.Binding(Portfolio{Weights: w, Lambda: lambda}))
		if err != nil {
			// At a jump the multipliers are those of the side below.
			return c.prove(w, lambda, f.Binding(Portfolio{Weights: w, Lambda: math.Nextafter(lambda, math.Inf(1))}))
		}
		return err
	}
	for k, corner := range f.Corners {
		if last := len(f.Corners) - 1; k%(1+last/most) != 0 && k != last {
			continue
		}
		w, from, to := f.Weights(nil, k), corner.Lambda[0], corner.Lambda[1]
		beyond, lambda := slices.Clone(w), 10*(1+from)
		switch {
		case k+1 < len(f.Corners):
			next := f.Weights(nil, k+1)
			if slices.Equal(w, next) || !(from <= to && to <= f.Corners[k+1].Lambda[0]) {
				return fmt.Errorf("corner %d, on %v, is not before the next, on %v", k, corner.Lambda, f.Corners[k+1].Lambda)
			}
			lambda = (to + f.Corners[k+1].Lambda[0]) / 2
			floats.Scale(0.5, floats.AddTo(beyond, w, next))
		case f.Ray != nil:
			floats.AddScaled(beyond, lambda-to, f.Ray)
		case !math.IsInf(to, 1):
			return fmt.Errorf("the last corner ends at λ = %g with no ray", to)
		default:
			to = 1e3 * (1 + from)
		}
		if err := errors.Join(prove(w, from), prove(w, to), prove(beyond, lambda), c.checkFigures(w, corner.Return, corner.Volatility)); err != nil {
			return fmt.Errorf("corner %d of %d: %w", k, len(f.Corners), err)
		}
	}
	return nil
}

func (c trial) checkFigures(w []float64, ret, volatility float64) error {
	var gain, variance, typical float64
	for i, g := range c.gradient(w) {
		gain, variance = gain+c.gain(i, w[i]), variance+g*(w[i]-at(c.rules.Benchmark, i))
		typical += c.cov.At(i, i) / float64(len(w))
	}
	if !(math.Abs(gain-ret) <= proofTolerance*(math.Abs(gain)+floats.Norm(c.market.Mean(), math.Inf(1)))+1e-15) {
		return fmt.Errorf("the return is %g, not %g", gain, ret)
	}
	if variance = max(variance, 0); !(math.Abs(variance-volatility*volatility) <= proofTolerance*(variance+typical/10)) {
		return fmt.Errorf("the variance is %g, not %g", variance, volatility*volatility)
	}
	return nil
}
