package mandate

import (
	"context"
	"math"

	"github.com/frontier/frontier/internal/solver/engine"
)

// walk meets a risk, other than CVaR, or the greatest ratio by following the frontier from the λ at which the last
// solve met it, which is seldom more than a few corners away. The limits must be loaded. Where settled is false,
// as at an end of the frontier or without risk, only the whole frontier can tell.
func (r *Relaxation) walk(ctx context.Context, lower, upper []float64) (p Portfolio, ok, settled bool) {
	p, ok, err := r.minimise(ctx, r.lambda, lower, upper)
	if err != nil || !ok {
		return p, false, err == nil
	}
	end := 0.0
	if r.shortfall(p) > 0 {
		end = math.Inf(1)
	}
	variance, ret, lambda, found := p.Risk*p.Risk, p.Return, 0.0, false
	r.engine.Follow(ctx, end, func(s engine.Segment) bool {
		if s.From == s.To {
			return true
		}
		// Along a segment the return rises by rise·Δλ, and the variance by rise·Δ(λ²).
		var rise float64
		for _, j := range r.engine.Frees() {
			if int(j) < len(r.of) {
				_, slope := r.engine.Value(int(j))
				rise += slope * r.gain(int(j))
			}
		}
		variance, ret = variance-rise*s.From*s.From, ret-rise*s.From
		if v := r.target.Value; r.target.Kind == RatioOver {
			lambda = variance / (ret - v)
		} else {
			lambda = math.Sqrt((v*v - variance) / rise)
		}
		found = min(s.From, s.To) <= lambda && lambda <= max(s.From, s.To) && isFinite(lambda)
		variance, ret = variance+rise*s.To*s.To, ret+rise*s.To
		return !found
	})
	if !found {
		lambda = 0
	}
	if !found && (end > 0 || r.target.Kind == RatioOver) {
		return p, false, false
	}
	// The walk only suggests a λ: what proves the answer is a solve there.
	if p, ok, err = r.minimise(ctx, lambda, lower, upper); err != nil || !ok {
		return p, false, false
	}
	variance = p.Risk * p.Risk
	switch shortfall := r.shortfall(p); {
	case variance <= 1e6*max(r.riskless(p.Weights), r.riskless([]float64{r.extent})):
		return p, false, false
	case lambda == 0:
		return p, false, shortfall < -1e-9*variance
	case math.Abs(shortfall) > nearTarget*variance:
		return p, false, false
	}
	r.lambda = lambda
	return p, true, true
}

// shortfall is zero for a portfolio of the frontier that meets the target, and positive if λ must rise.
func (r *Relaxation) shortfall(p Portfolio) float64 {
	v, variance := r.target.Value, p.Risk*p.Risk
	if r.target.Kind == RatioOver {
		return variance - p.Lambda*(p.Return-v)
	}
	return v*v - variance
}
