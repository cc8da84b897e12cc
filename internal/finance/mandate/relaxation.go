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
	// lambda is the target's, or where a risk or the greatest ratio was last met.
	lambda float64
}

// NewRelaxation checks the target and the rules, and builds the model. The target cannot be
// MaxSharpe against a benchmark, which tighter limits may improve.
func NewRelaxation(m *market.Market, rules *Rules, t Target, method activeset.Method) (*Relaxation, error) {
	p, err := newProgram(m, rules)
	if err == nil {
		t, err = t.resolve(m, p.rules)
	}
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
	r.engine, err = p.solver(method, engine.Options{})
	return r, err
}

// Solve returns the best portfolio with lower ≤ w ≤ upper, and its score, which is minimised and can
// only rise as the limits tighten: the squared risk or CVaR, the frontier's objective, −return for a target of risk,
// or minus the ratio. ok is false if no portfolio within the limits meets the target.
// Where a ratio has no maximum, the result is that of towardSupremum.
func (r *Relaxation) Solve(ctx context.Context, lower, upper []float64) (p Portfolio, score float64, ok bool, err error) {
	for i := range lower {
		if lower[i] > upper[i] {
			return Portfolio{}, 0, false, nil
		}
	}
	r.confine(lower, upper)
	if kind := r.target.Kind; kind != RatioOver && kind != TargetRisk {
		p, ok, err = r.minimise(ctx, r.lambda, lower, upper)
		return p, r.score(p), ok, err
	}
	var settled bool
	if r.lambda > 0 && !r.scenarios.linear() {
		p, ok, settled = r.walk(ctx, lower, upper)
	}
	if !settled {
		return r.trace(ctx, lower, upper)
	}
	return p, r.score(p), ok, nil
}

// Target returns the target in the form that is solved for, with TargetRisk for a volatility and RatioOver for a ratio.
func (r *Relaxation) Target() Target { return r.target }

func (r *Relaxation) score(p Portfolio) float64 {
	risk, term := p.Risk*p.Risk, p.Risk*p.Risk/2
	if r.scenarios.linear() {
		risk, term = p.Risk, p.Risk
	}
	switch t := r.target; t.Kind {
	case TargetLambda:
		return term - t.Value*p.Return
	case TargetRisk:
		return -p.Return
	case RatioOver:
		return (t.Value - p.Return) / p.Risk
	}
	return risk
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
	w := r.sumPieces(result.X)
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
	return p, r.score(p), err == nil, err
}

// towardSupremum is for a ratio without a maximum, which fewer holdings may still have. It returns minus the
// ratio's supremum, and weights on the assets that approach it, marked by an infinite Lambda.
func (f *Frontier) towardSupremum(rate float64) (p Portfolio, score float64) {
	if safe, err := f.withRisk(0); err == nil && (f.Ray == nil || safe.Return > rate) {
		return Portfolio{Lambda: math.Inf(1), Weights: safe.Weights}, math.Inf(-1)
	}
	// Go so far along the ray that each weight that moves has its final sign.
	w, far, fastest := f.Weights(nil, len(f.Corners)-1), 0.0, kernel.MaxAbs(f.Ray)
	for i, slope := range f.Ray {
		if math.Abs(slope) > 1e-9*fastest {
			far = max(far, (10+math.Abs(w[i]))/math.Abs(slope))
		}
	}
	kernel.Axpy(w, far, f.Ray)
	if score = -math.Sqrt(f.RayReturn); f.program.scenarios.linear() {
		score = -1 / f.Corners[len(f.Corners)-1].Lambda[1]
	}
	return Portfolio{Lambda: math.Inf(1), Weights: w}, score
}
