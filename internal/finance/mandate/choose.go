package mandate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sort"

	"github.com/frontier/frontier/internal/finance/market"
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
	MinVariance      TargetKind = "min-variance"
	MaxSharpe        TargetKind = "max-sharpe"
	TargetReturn     TargetKind = "return"     // the least risk with at least this return
	TargetVolatility TargetKind = "volatility" // the greatest return with at most this volatility
	TargetLambda     TargetKind = "lambda"
)

// ErrUnreachable is wrapped by the errors that say that no portfolio meets a target.
var ErrUnreachable = errors.New("no portfolio meets the target")

// ErrNoMaximum is the case of ErrUnreachable where the Sharpe ratio can always be bettered.
var ErrNoMaximum = fmt.Errorf("%w: the Sharpe ratio has no maximum", ErrUnreachable)

// nearTarget is the relative amount by which a target may miss an end of the frontier.
const nearTarget = 1e-12

// span is the piece of frontier that leaves a corner, for the share s from 0 to reach.
type span struct {
	lambda, ret, variance float64 // at the corner
	dLambda, rise, reach  float64
}

func (s span) varianceAt(share float64) float64 {
	return max(s.variance+s.rise*share*(2*s.lambda+share*s.dLambda), 0)
}

func (f *Frontier) span(k int) span {
	c := f.Corners[k]
	s := span{lambda: c.Lambda[1], ret: c.Return, variance: f.variances[k]}
	switch {
	case k+1 < len(f.Corners):
		next := f.Corners[k+1]
		s.dLambda, s.rise, s.reach = next.Lambda[0]-s.lambda, next.Return-s.ret, 1
	case f.Ray != nil:
		s.dLambda, s.rise, s.reach = 1, f.RayReturn, math.Inf(1)
	default:
		s.lambda = c.Lambda[0] // The last corner's interval has no end, and ∞ would spoil the products.
	}
	return s
}

// along returns the portfolio at a share of the way from corner k.
func (f *Frontier) along(k int, share float64) Portfolio {
	s := f.span(k)
	if share = min(share, s.reach); share == 1 && s.reach == 1 {
		k, share = k+1, 0
	}
	c, w := f.Corners[k], f.Weights(nil, k)
	if !(share > 0) {
		return Portfolio{Lambda: c.Lambda[0], Return: c.Return, Volatility: c.Volatility, Weights: w}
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
	return Portfolio{Lambda: s.lambda + share*s.dLambda, Return: s.ret + share*s.rise, Volatility: math.Sqrt(s.varianceAt(share)), Weights: w}
}

// last returns the last corner whose figure is at most v, or the first corner.
func (f *Frontier) last(v float64, figure func(Corner) float64) int {
	return max(sort.Search(len(f.Corners), func(k int) bool { return figure(f.Corners[k]) > v })-1, 0)
}

func (t Target) check() error {
	switch t.Kind {
	case MinVariance:
		return nil
	case MaxSharpe, TargetReturn, TargetVolatility, TargetLambda:
		if !isFinite(t.Value) || t.Value < 0 && (t.Kind == TargetLambda || t.Kind == TargetVolatility) {
			return fmt.Errorf("the value for the target %s cannot be %v", t.Kind, t.Value)
		}
		return nil
	}
	return fmt.Errorf("there is no kind of target %q", t.Kind)
}

// Choose returns the portfolio that meets a target, exactly. A return above the greatest, a volatility
// below the least, and a Sharpe ratio that is never positive or has no maximum give ErrUnreachable.
func (f *Frontier) Choose(t Target) (Portfolio, error) {
	if err := t.check(); err != nil {
		return Portfolio{}, err
	}
	least, greatest := f.Corners[0], f.Corners[len(f.Corners)-1]
	switch v := t.Value; t.Kind {
	case MaxSharpe:
		return f.maxSharpe(v)
	case TargetReturn:
		if f.Ray == nil && v-greatest.Return > nearTarget*math.Abs(v) {
			return Portfolio{}, fmt.Errorf("%w: the greatest return is %.6g, below %g", ErrUnreachable, greatest.Return, v)
		}
		k := f.last(v, func(c Corner) float64 { return c.Return })
		return f.along(k, (v-f.Corners[k].Return)/f.span(k).rise), nil
	case TargetVolatility:
		if f.variances[0]-v*v > nearTarget*v*v+f.riskless {
			return Portfolio{}, fmt.Errorf("%w: the least volatility is %.6g, above %g", ErrUnreachable, least.Volatility, v)
		}
		k := f.last(max(v, math.Sqrt(f.riskless)), func(c Corner) float64 { return c.Volatility })
		s := f.span(k)
		excess := (v*v - s.variance) / s.rise
		return f.along(k, excess/(s.lambda+math.Sqrt(s.lambda*s.lambda+excess*s.dLambda))), nil
	case TargetLambda:
		k := f.last(v, func(c Corner) float64 { return c.Lambda[0] })
		s := f.span(k)
		p := f.along(k, (v-s.lambda)/s.dLambda)
		p.Lambda = v
		return p, nil
	}
	return f.along(0, 0), nil
}

// maxSharpe finds where the ratio stops rising. It rises while variance − λ·(return − rate) is positive,
// and that is linear along each span.
func (f *Frontier) maxSharpe(rate float64) (Portfolio, error) {
	bestCorner, bestShare, best := -1, 0.0, 0.0
	for k, c := range f.Corners {
		s := f.span(k)
		excess := c.Return - rate
		if math.Abs(excess) <= nearTarget*math.Abs(rate) {
			excess = 0
		}
		if s.variance <= f.riskless && excess > 0 {
			return Portfolio{}, fmt.Errorf("%w, since a portfolio with no risk returns %.6g, above the risk-free rate", ErrNoMaximum, c.Return)
		}
		rising, slope := s.variance-s.lambda*excess, s.rise*s.lambda-s.dLambda*excess
		share := 0.0
		if s.reach > 0 && rising > 0 && s.variance > f.riskless {
			if share = s.reach; slope < 0 {
				share = min(-rising/slope, s.reach)
			}
		}
		if math.IsInf(s.reach, 1) && s.variance <= f.riskless && excess == 0 {
			share = 1 // The ratio is the same all along the ray.
		}
		if math.IsInf(share, 1) || math.IsInf(s.reach, 1) && excess+share*s.rise <= 0 {
			return Portfolio{}, fmt.Errorf("%w: it rises for ever with leverage", ErrNoMaximum)
		}
		if ratio := (excess + share*s.rise) / math.Sqrt(s.varianceAt(share)); ratio > best {
			bestCorner, bestShare, best = k, share, ratio
		}
	}
	if bestCorner < 0 {
		return Portfolio{}, fmt.Errorf("%w: none returns more than the risk-free rate of %g", ErrUnreachable, rate)
	}
	return f.along(bestCorner, bestShare), nil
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
