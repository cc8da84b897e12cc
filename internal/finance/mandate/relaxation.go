package mandate

import (
	"context"
	"errors"
	"math"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/engine"
)

// Relaxation solves for one target again and again, under tighter limits on the weights, each time from the last solution.
type Relaxation struct {
	*program
	target Target
	method activeset.Method
	engine *engine.Solver
	// lambda is the target's, or where a volatility or the greatest Sharpe ratio was last met.
	lambda float64
}

// NewRelaxation checks the target and the rules, and builds the model.
func NewRelaxation(m *market.Market, rules *Rules, t Target, method activeset.Method) (*Relaxation, error) {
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
	r := &Relaxation{program: p, target: t, method: method}
	if t.Kind == TargetLambda {
		r.lambda = t.Value
	}
	if t.Kind == TargetReturn {
		floor := row{kind: returnRule, min: t.Value, max: math.Inf(1)}
		for i, j := range p.first[:len(p.lower)] {
			floor.offset += (m.Mean()[i] - p.gain(int(j))) * at(p.rules.Holding, i)
		}
		p.rows = append(p.rows, floor)
	}
	p.build(false)
	r.engine, err = p.solver(method, false)
	return r, err
}

// Solve returns the best portfolio with lower ≤ w ≤ upper, and its score, which is minimised and can
// only rise as the limits tighten: the variance, variance/2 − λ·return, −return for a target volatility,
// or minus the Sharpe ratio. ok is false if no portfolio within the limits meets the target.
// Where a Sharpe ratio has no maximum, the result is that of towardSupremum.
func (r *Relaxation) Solve(ctx context.Context, lower, upper []float64) (p Portfolio, score float64, ok bool, err error) {
	for i := range lower {
		if lower[i] > upper[i] {
			return Portfolio{}, 0, false, nil
		}
	}
	r.confine(lower, upper)
	r.engine.Reload()
	if kind := r.target.Kind; kind != MaxSharpe && kind != TargetVolatility {
		p, ok, err = r.minimise(ctx, r.lambda, lower, upper)
		return p, r.target.score(p), ok, err
	}
	var settled bool
	if r.lambda > 0 {
		p, ok, settled = r.walk(ctx, lower, upper)
	}
	if !settled {
		return r.trace(ctx, lower, upper)
	}
	return p, r.target.score(p), ok, nil
}

func (t Target) score(p Portfolio) float64 {
	switch t.Kind {
	case TargetLambda:
		return p.Volatility*p.Volatility/2 - t.Value*p.Return
	case TargetVolatility:
		return -p.Return
	case MaxSharpe:
		return (t.Value - p.Return) / p.Volatility
	}
	return p.Volatility * p.Volatility
}

// minimise solves at one λ, under the limits that are loaded.
func (r *Relaxation) minimise(ctx context.Context, lambda float64, lower, upper []float64) (p Portfolio, ok bool, err error) {
	result := r.engine.Resolve(ctx, lambda)
	if result.Status == engine.Infeasible {
		return Portfolio{}, false, nil
	}
	if !result.Status.Solved() {
		return Portfolio{}, false, r.failure(ctx, result)
	}
	// These pieces need not fill in order, so they are summed.
	w := make([]float64, len(lower))
	for j, i := range r.of {
		w[i] += result.X[j]
	}
	for i, v := range w {
		w[i] = min(max(v, lower[i]), upper[i])
	}
	return r.portfolio(w, lambda), true, nil
}

// trace reads the target from the whole frontier.
func (r *Relaxation) trace(ctx context.Context, lower, upper []float64) (p Portfolio, score float64, ok bool, err error) {
	rules := *r.rules
	rules.Lower, rules.Upper = lower, upper
	f, err := Trace(ctx, r.market, &rules, &Options{Method: r.method})
	if err == nil {
		p, err = f.Choose(r.target)
	}
	var infeasible *InfeasibleError
	switch {
	case errors.Is(err, ErrNoMaximum):
		p, score = f.towardSupremum(r.target.Value)
		return p, score, true, nil
	case errors.As(err, &infeasible), errors.Is(err, ErrUnreachable):
		return Portfolio{}, 0, false, nil
	case err == nil && p.Lambda > 0:
		r.lambda = p.Lambda
	}
	return p, r.target.score(p), err == nil, err
}

// towardSupremum is for a Sharpe ratio without a maximum, which fewer holdings may still have. It returns minus the
// ratio's supremum, and weights on the assets that approach it, marked by an infinite Lambda.
func (f *Frontier) towardSupremum(rate float64) (p Portfolio, score float64) {
	if f.Ray == nil || f.variances[0] <= f.riskless && f.Corners[0].Return > rate {
		return Portfolio{Lambda: math.Inf(1), Weights: f.Weights(nil, 0)}, math.Inf(-1)
	}
	// Go so far along the ray that each weight that moves has its final sign.
	w, far, fastest := f.Weights(nil, len(f.Corners)-1), 0.0, kernel.MaxAbs(f.Ray)
	for i, slope := range f.Ray {
		if math.Abs(slope) > 1e-9*fastest {
			far = max(far, (10+math.Abs(w[i]))/math.Abs(slope))
		}
	}
	kernel.Axpy(w, far, f.Ray)
	return Portfolio{Lambda: math.Inf(1), Weights: w}, -math.Sqrt(f.RayReturn)
}
