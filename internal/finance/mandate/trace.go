package mandate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/engine"
	"github.com/frontier/frontier/internal/solver/kkt"
)

// ErrNumerical is wrapped by the errors that say that no answer could be proven.
var ErrNumerical = errors.New("accuracy was lost")

// trustedDrift is the largest relative residual with which a frontier is reported.
const trustedDrift = 1e-8

// Options adjusts Trace and Vary. The zero value and nil both work.
type Options struct {
	// Method is any but activeset.Wolfe.
	Method activeset.Method
	// Progress, if set, is called now and then with the number of corners found so far.
	Progress func(corners int)
}

// Trace returns the whole efficient frontier. Rules that cannot be met give an *InfeasibleError, and
// riskless gain without limit an *UnboundedError. Cancellation returns the context's error.
func Trace(ctx context.Context, m *market.Market, rules *Rules, opts *Options) (*Frontier, error) {
	if opts == nil {
		opts = &Options{}
	}
	p, err := newProgram(m, rules)
	if err != nil {
		return nil, err
	}
	if err := p.plainConflict(); err != nil {
		return nil, err
	}
	p.build(true)
	p.centre()
	f, err := p.trace(ctx, opts.Method, kkt.Fast, opts.Progress)
	if automatic := opts.Method == "" || opts.Method == activeset.Auto; automatic && errors.Is(err, ErrNumerical) {
		// Drift shows only after the corners that it spoils, so they are all found again, from high on the ladder.
		return p.trace(ctx, opts.Method, kkt.Orthogonal, opts.Progress)
	}
	return f, err
}

func (p *program) solver(method activeset.Method, opts engine.Options) (*engine.Solver, error) {
	if method == activeset.Wolfe {
		return nil, errors.New("wolfe solves and sweeps problems, but does not trace portfolios; use auto")
	}
	opts.Method = kkt.Method(method)
	return engine.New(p.model, opts)
}

// trace solves at a λ so large that few corners lie above it, climbs past those, and records the way down.
func (p *program) trace(ctx context.Context, method activeset.Method, stability kkt.Stability, progress func(int)) (*Frontier, error) {
	s, err := p.solver(method, engine.Options{Stability: stability, Screen: true})
	if err != nil {
		return nil, err
	}
	rec, start := newRecorder(p, s, progress), p.highLambda()
	var ray []float64
	var rayLambda float64
	if p.scenarios.linear() {
		if ray, rayLambda, err = p.cheapestRay(ctx, method); err != nil {
			return nil, err
		} else if ray != nil {
			start = rayLambda * (1 - correction)
		}
	}
	if r := s.Solve(ctx, start, p.guess()); !r.Status.Solved() {
		return nil, p.failure(ctx, r)
	}
	status := engine.Optimal
	if ray == nil {
		status = s.Follow(ctx, math.Inf(1), nil)
	}
	if status == engine.Optimal {
		if rec.top(); ray != nil {
			rec.f.Ray, rec.f.RayReturn, rec.f.Corners[0].Lambda[1] = ray, 1, rayLambda
		}
		status = s.Follow(ctx, 0, rec.segment)
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case status == engine.Unbounded && p.scenarios.linear():
		return nil, &UnboundedError{Reason: "some trade gains even in its worst periods, so CVaR falls without limit; limit the weights, or use a longer history"}
	case status == engine.Optimal && s.Drift() <= trustedDrift:
		return rec.finish(), nil
	case p.scenarios != nil:
		return nil, fmt.Errorf("%w after %d corners, by %s", ErrNumerical, len(rec.f.Corners), s.Method())
	}
	return nil, fmt.Errorf("%w after %d corners; the covariance may be too near to singular for %s", ErrNumerical, len(rec.f.Corners), s.Method())
}

// centre takes out a return that nearly equal gains share. The budget earns it whatever the weights are,
// but at a large λ it would drown their risk. Numbers within a factor of two subtract exactly.
func (p *program) centre() {
	costs := p.model.DCost[:len(p.of)]
	if first := costs[0]; slices.Max(costs)-slices.Min(costs) < math.Abs(first)/2 {
		p.common = -first
		floats.AddConst(p.common, costs)
	}
}

// highLambda returns a λ at which return outweighs risk a thousandfold.
func (p *program) highLambda() float64 {
	gains := p.model.DCost[:len(p.of)]
	spread := slices.Max(gains) - slices.Min(gains)
	marginalRisk := p.largest * max(p.extent, kernel.MaxAbs(p.rules.Benchmark), 1e-3)
	if p.scenarios.linear() {
		marginalRisk = p.scenarios.size()
	}
	if spread == 0 || marginalRisk == 0 {
		return 1
	}
	return 1e3 * marginalRisk / spread
}
