package mandate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sort"

	"github.com/frontier/frontier/internal/finance/market"
)

// nearTarget is the relative amount by which a target may miss an end of the frontier.
const nearTarget = 1e-12

// span is the piece of frontier that leaves a corner, for the share s from 0 to reach.
type span struct {
	lambda, ret, squared float64 // at the corner
	dLambda, rise, reach float64
}

// square returns the squared risk as a polynomial in the share, constant term first. It is not for CVaR.
func (s span) square() [3]float64 {
	return [3]float64{s.squared, 2 * s.rise * s.lambda, s.rise * s.dLambda}
}

func (f *Frontier) span(k int) span {
	c := f.Corners[k]
	s := span{lambda: c.Lambda[1], ret: c.Return, squared: f.squares[k]}
	switch {
	case k+1 < len(f.Corners):
		next := f.Corners[k+1]
		s.dLambda, s.rise, s.reach = next.Lambda[0]-s.lambda, next.Return-s.ret, 1
	case f.Ray != nil:
		s.dLambda, s.rise, s.reach = 1, f.RayReturn, math.Inf(1)
		if f.program.scenarios.linear() {
			s.dLambda = 0
		}
	default:
		s.lambda = c.Lambda[0] // The last corner's interval has no end, and ∞ would spoil the products.
	}
	return s
}

// Between returns the portfolio at a share of the way from corner k to the next, or at so many units along the ray.
func (f *Frontier) Between(k int, share float64) Portfolio {
	s := f.span(k)
	if share = min(share, s.reach); share == 1 && s.reach == 1 {
		k, share = k+1, 0
	}
	c, w := f.Corners[k], f.Weights(nil, k)
	if !(share > 0) {
		return Portfolio{Lambda: c.Lambda[0], Return: c.Return, Volatility: c.Volatility, Risk: c.Risk, Weights: w}
	}
	direction := f.Ray
	if s.reach == 1 {
		direction = f.Weights(nil, k+1)
		for i := range direction {
			direction[i] -= w[i]
		}
	}
	for i, d := range direction {
		w[i] += share * d
	}
	p := Portfolio{Lambda: s.lambda + share*s.dLambda, Return: s.ret + share*s.rise, Weights: w}
	if f.program.scenarios.linear() {
		p.Risk = c.Risk + share*s.rise*s.lambda
	} else {
		p.Risk = math.Sqrt(max(s.squared+s.rise*share*(s.lambda+p.Lambda), 0))
	}
	if p.Volatility = p.Risk; f.program.scenarios != nil {
		p.Volatility = math.Sqrt(f.program.fork().variance(w))
	}
	return p
}

// last returns the last corner whose figure is at most v, or the first corner.
func (f *Frontier) last(v float64, figure func(Corner) float64) int {
	return max(sort.Search(len(f.Corners), func(k int) bool { return figure(f.Corners[k]) > v })-1, 0)
}

// Choose returns the portfolio that meets a target, exactly. A return above the greatest, a risk
// below the least, and a ratio that is never positive or has no maximum give ErrUnreachable.
func (f *Frontier) Choose(t Target) (Portfolio, error) {
	t, err := t.resolve(f.program.market, f.program.rules)
	if err != nil {
		return Portfolio{}, err
	}
	greatest := f.Corners[len(f.Corners)-1]
	switch v := t.Value; t.Kind {
	case MaxSharpe:
		return f.maxSharpe(v)
	case RatioOver:
		return f.maxRatio(v)
	case TargetRisk:
		return f.withRisk(v)
	case TargetReturn:
		if f.Ray == nil && v-greatest.Return > nearTarget*math.Abs(v) {
			return Portfolio{}, fmt.Errorf("%w: the greatest return is %.6g, below %g", ErrUnreachable, greatest.Return, v)
		}
		k := f.last(v, func(c Corner) float64 { return c.Return })
		return f.Between(k, (v-f.Corners[k].Return)/f.span(k).rise), nil
	case TargetLambda:
		k, share := f.last(v, func(c Corner) float64 { return c.Lambda[0] }), 0.0
		if s := f.span(k); !f.program.scenarios.linear() {
			share = (v - s.lambda) / s.dLambda
		} else if v > greatest.Lambda[1] {
			return Portfolio{}, fmt.Errorf("%w: at any λ above %.6g, more leverage is always better", ErrUnreachable, greatest.Lambda[1])
		}
		p := f.Between(k, share)
		p.Lambda = v
		return p, nil
	}
	return f.Between(0, 0), nil
}

// withRisk returns the portfolio of greatest return whose risk is at most v.
func (f *Frontier) withRisk(v float64) (Portfolio, error) {
	least, linear := f.Corners[0].Risk, f.program.scenarios.linear()
	if linear && least-v > nearTarget*math.Abs(v)+f.riskless || !linear && f.squares[0]-v*v > nearTarget*v*v+f.riskless {
		return Portfolio{}, fmt.Errorf("%w: the least %s is %.6g, above %g", ErrUnreachable, f.program.rules.riskName(), least, v)
	}
	risk := func(c Corner) float64 { return c.Risk }
	if linear {
		k := f.last(v+f.riskless, risk)
		if s, spare := f.span(k), v-f.Corners[k].Risk; spare > f.riskless {
			return f.Between(k, spare/(s.rise*s.lambda)), nil
		}
		return f.Between(k, 0), nil
	}
	k := f.last(max(v, math.Sqrt(f.riskless)), risk)
	s := f.span(k)
	excess := (v*v - s.squared) / s.rise
	return f.Between(k, excess/(s.lambda+math.Sqrt(s.lambda*s.lambda+excess*s.dLambda))), nil
}

// WhyUnreachable gets the frontier's own account of a target that the rules alone put out of reach.
func WhyUnreachable(ctx context.Context, m *market.Market, rules *Rules, t Target) error {
	f, err := Trace(ctx, m, rules, nil)
	if err == nil {
		_, err = f.Choose(t)
	}
	if err == nil {
		return ErrUnreachable
	}
	return err
}

// HasNoPortfolio tells an error that is a finding about a problem from one that is a failure.
func HasNoPortfolio(err error) bool {
	var infeasible *InfeasibleError
	var unbounded *UnboundedError
	return errors.As(err, &infeasible) || errors.As(err, &unbounded) || errors.Is(err, ErrUnreachable)
}
