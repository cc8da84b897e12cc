package portfolio

import (
	"context"
	"errors"
	"math"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/engine"
)

// relaxation solves for one target again and again, under tighter limits on the weights. A target that
// is one QP is warm-started from the last solve; a volatility or a Sharpe ratio needs a frontier.
type relaxation struct {
	*program
	target Target
	engine *engine.Solver // nil if the target needs a frontier
}

func newRelaxation(m *Market, rules *Rules, t Target) (*relaxation, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	p, err := newProgram(m, rules)
	if err == nil {
		err = p.plainConflict()
	}
	if err != nil {
		return nil, err
	}
	r := &relaxation{program: p, target: t}
	if t.Kind == MaxSharpe || t.Kind == TargetVolatility {
		return r, nil
	}
	if t.Kind == TargetReturn {
		floor := row{kind: returnRule, min: t.Value, max: math.Inf(1)}
		for i, j := range p.first[:len(p.lower)] {
			floor.offset += (m.mean[i] - p.gain(int(j))) * at(p.rules.Holding, i)
		}
		p.rows = append(p.rows, floor)
	}
	p.build(false)
	r.engine, err = p.solver(activeset.Auto)
	return r, err
}

// solve returns the best portfolio with lower ≤ w ≤ upper, and its score, which is minimised and can
// only rise as the limits tighten: the variance, variance/2 − λ·return, −return for a target volatility,
// or minus the Sharpe ratio. ok is false if no portfolio within the limits meets the target.
func (r *relaxation) solve(ctx context.Context, lower, upper []float64) (p Portfolio, score float64, ok bool, err error) {
	for i := range lower {
		if lower[i] > upper[i] {
			return Portfolio{}, 0, false, nil
		}
	}
	if r.engine == nil {
		return r.trace(ctx, lower, upper)
	}
	lambda := 0.0
	if r.target.Kind == TargetLambda {
		lambda = r.target.Value
	}
	r.confine(lower, upper)
	r.engine.Reload()
	result := r.engine.Resolve(ctx, lambda)
	if result.Status == engine.Infeasible {
		return Portfolio{}, 0, false, nil
	}
	if !result.Status.Solved() {
		return Portfolio{}, 0, false, r.failure(ctx, result)
	}
	// These pieces need not fill in order, so they are summed.
	w := make([]float64, len(lower))
	for j, i := range r.of {
		w[i] += result.X[j]
	}
	for i, v := range w {
		w[i] = min(max(v, lower[i]), upper[i])
	}
	p = r.portfolio(w, lambda)
	score = p.Volatility * p.Volatility
	switch r.target.Kind {
	case TargetLambda:
		score = score/2 - lambda*p.Return
	case TargetReturn:
		p.Lambda = result.Z[len(result.Z)-1]
	}
	return p, score, true, nil
}

func (r *relaxation) trace(ctx context.Context, lower, upper []float64) (p Portfolio, score float64, ok bool, err error) {
	rules := *r.rules
	rules.Lower, rules.Upper = lower, upper
	f, err := Trace(ctx, r.market, &rules, nil)
	if err == nil {
		p, err = f.Choose(r.target)
	}
	var infeasible *InfeasibleError
	switch {
	case errors.As(err, &infeasible), errors.Is(err, ErrUnreachable) && !errors.Is(err, errNoMaximum):
		return Portfolio{}, 0, false, nil
	case err != nil:
		return Portfolio{}, 0, false, err
	case r.target.Kind == MaxSharpe:
		return p, (r.target.Value - p.Return) / p.Volatility, true, nil
	}
	return p, -p.Return, true, nil
}
