package mandate

import (
	"fmt"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// ratio is the return above a hurdle for each unit of risk, to be maximised along a frontier.
type ratio struct {
	*Frontier
	name, hurdleName string
	hurdle           float64
}

func (f *Frontier) ratioOver(hurdle float64) ratio {
	rules := f.program.rules
	r := ratio{f, rules.RatioName(), "the risk-free return", hurdle}
	switch {
	case rules.Tracking():
		r.hurdleName = "the benchmark's return"
	case rules.BudgetOrOne() == 1:
		r.hurdleName = "the risk-free rate"
	}
	return r
}

func (r ratio) excess(ret float64) float64 {
	if math.Abs(ret-r.hurdle) <= nearTarget*max(math.Abs(r.hurdle), r.returnSize) {
		return 0
	}
	return ret - r.hurdle
}

func (r ratio) risklessGain(ret float64) error {
	return fmt.Errorf("%w: the %s has no maximum, since a portfolio with no risk returns %.6g, above %s", ErrNoMaximum, r.name, ret, r.hurdleName)
}

func (r ratio) endless() error {
	return fmt.Errorf("%w: the %s has no maximum: it rises for ever with leverage", ErrNoMaximum, r.name)
}

func (r ratio) neverPositive() error {
	return fmt.Errorf("%w: none returns more than %s of %.6g", ErrUnreachable, r.hurdleName, r.hurdle)
}

// maximise is for a risk whose square is c[0] + c[1]·s + c[2]·s² at the share s of the way from corner k. The ratio rises
// while 2·rise·square − excess·square′ is positive, and that is linear in s.
func (r ratio) maximise(square func(k int) (c [3]float64)) (Portfolio, error) {
	bestCorner, bestShare, best := -1, 0.0, 0.0
	for k, corner := range r.Corners {
		s, c, excess := r.span(k), square(k), r.excess(corner.Return)
		risky, ray := c[0] > r.riskless, math.IsInf(s.reach, 1)
		if !risky && excess > 0 {
			return Portfolio{}, r.risklessGain(corner.Return)
		}
		rising, slope := 2*s.rise*c[0]-excess*c[1], s.rise*c[1]-2*excess*c[2]
		share := 0.0
		if s.reach > 0 && rising > 0 && risky {
			if share = s.reach; slope < 0 {
				share = min(-rising/slope, s.reach)
			}
		}
		if ray && !risky && excess == 0 {
			share = 1 // The ratio is the same all along the ray.
		}
		if math.IsInf(share, 1) || ray && excess+share*s.rise <= 0 {
			return Portfolio{}, r.endless()
		}
		if value := (excess + share*s.rise) / math.Sqrt(max(c[0]+share*(c[1]+share*c[2]), 0)); value > best {
			bestCorner, bestShare, best = k, share, value
		}
	}
	if bestCorner < 0 {
		return Portfolio{}, r.neverPositive()
	}
	return r.Between(bestCorner, bestShare), nil
}

// maximiseLinear is for CVaR, under which the ratio is monotone from one corner to the next.
func (r ratio) maximiseLinear() (Portfolio, error) {
	if safe, err := r.withRisk(0); err == nil && r.excess(safe.Return) > 0 {
		return Portfolio{}, r.risklessGain(safe.Return)
	}
	bestCorner, best := -1, 0.0
	for k, c := range r.Corners {
		if value := r.excess(c.Return) / c.Risk; c.Risk > r.riskless && value > best {
			bestCorner, best = k, value
		}
	}
	last := len(r.Corners) - 1
	if limit := (1 - correction) / r.Corners[last].Lambda[1]; r.Ray != nil && best < limit {
		if p := r.Between(last, 1); p.Risk > r.riskless && r.excess(p.Return) >= limit*p.Risk {
			return p, nil
		}
		return Portfolio{}, r.endless()
	}
	if bestCorner < 0 {
		return Portfolio{}, r.neverPositive()
	}
	return r.Between(bestCorner, 0), nil
}

// maxRatio returns the portfolio with the most return above the hurdle for each unit of risk.
func (f *Frontier) maxRatio(hurdle float64) (Portfolio, error) {
	if f.program.scenarios.linear() {
		return f.ratioOver(hurdle).maximiseLinear()
	}
	return f.ratioOver(hurdle).maximise(func(k int) [3]float64 { return f.span(k).square() })
}

// maxSharpe returns the portfolio with the greatest Sharpe ratio on a frontier of tracking error. The variance of w is
// that of w − b, plus 2wᵀΣb − bᵀΣb.
func (f *Frontier) maxSharpe(riskFree float64) (Portfolio, error) {
	a := f.program.fork()
	b := a.rules.Benchmark
	a.times(b)
	own, cross := kernel.Dot(b, a.product), make([]float64, len(f.Corners)+1)
	for k := range f.Corners {
		for i, w := range f.NonZero(k) {
			cross[k] += w * a.product[i]
		}
	}
	last := len(f.Corners) - 1
	if cross[last+1] = cross[last]; f.Ray != nil {
		cross[last+1] += kernel.Dot(f.Ray, a.product)
	}
	r := ratio{f, "Sharpe ratio", "the risk-free return", riskFree * a.rules.BudgetOrOne()}
	return r.maximise(func(k int) [3]float64 {
		c := f.span(k).square()
		if c[0], c[1] = c[0]+2*cross[k]-own, c[1]+2*(cross[k+1]-cross[k]); c[0] <= sameCorner*own {
			c[0] = 0
		}
		return c
	})
}
