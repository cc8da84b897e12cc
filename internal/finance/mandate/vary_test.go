package mandate

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// with returns the trial in which the input has the value v.
func (c trial) with(in Input, v float64) trial {
	m, rules := c.market, *c.rules
	switch in.Kind {
	case VaryMean:
		m = m.WithMean(slices.Clone(m.Mean()))
		m.Mean()[in.Index] = v
	case VaryMaxWeight:
		rules.Upper = fill(len(m.Mean()), v)
	case VaryMaxTurnover:
		rules.MaxTurnover = &v
	case VaryLimit:
		rules.Limits = slices.Clone(rules.Limits)
		rules.Limits[in.Index].Max = v
	}
	return trial{m, &rules, c.cov}
}

// Each point of a variation must be optimal by the multipliers of the frontier traced at that value.
func TestVariationsMatchFrontiers(t *testing.T) {
	eachHardTrial(t, 4, 2, 20, true, func(c trial, r *rand.Rand) error {
		in := Input{Kind: oneOf(r, VaryMean, VaryMaxWeight, VaryMaxTurnover, VaryLimit)}
		if in.Kind == VaryLimit && c.rules.Limits == nil {
			in.Kind = VaryMaxWeight
		}
		lambda, end := oneOf(r, 0.05, 0.3, 2), oneOf(r, 2, math.Inf(1))
		v, err := Vary(t.Context(), c.market, c.rules, in, lambda, 0, end, nil)
		if err != nil {
			return err
		}
		for range 5 {
			value := 2 * math.Pow(r.Float64(), 2)
			fixed := c.with(in, value)
			f, err := Trace(t.Context(), fixed.market, fixed.rules, nil)
			w, covered := v.Path.At(value)
			if infeasible := (*InfeasibleError)(nil); !covered && errors.As(err, &infeasible) {
				continue
			}
			if err != nil || !covered {
				return fmt.Errorf("%s = %g is covered: %v, but the trace gives %w", in.Kind, value, covered, err)
			}
			p, err := f.Choose(Target{TargetLambda, lambda})
			if err := errors.Join(err, fixed.prove(w, lambda, f.Binding(p))); err != nil {
				return fmt.Errorf("%s = %g: %w", in.Kind, value, err)
			}
		}
		return nil
	})
}
