package mandate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/solver/engine"
)

// Large factor models are traced on windows of their assets, and the proofs cover the others too.
func TestScreenedFactorModels(t *testing.T) {
	for seed := range uint64(6 * *moreSeeds) {
		r := rand.New(rand.NewPCG(seed, 11))
		n := 4500 + r.IntN(500)
		c := hardTrial(t, r, "factors", n)
		c.rules.Upper = fill(n, oneOf(r, 0.002, 0.01, 0.05))
		switch seed % 6 {
		case 1:
			c.rules.Lower, c.rules.Benchmark = fill(n, -1e-5), fill(n, 1/float64(n))
		case 2:
			addMandate(r, c.rules)

		case 3:
			for i, mean := range c.market.Mean() {
				c.market.Mean()[i] = math.Round(200*mean) / 200
			}
		case 4, 5:
			_, _, specific := c.cov.(*activeset.LowRank).Parts()
			for i := range 500 {
				specific[i] *= float64(seed%2) * math.Pow(10, -7*r.Float64())
			}
			c.market = market.Trusted(c.market.Assets(), c.market.Mean(), c.cov)
		}
		f, err := Trace(t.Context(), c.market, c.rules, nil)
		if err == nil {
			err = c.proveFrontier(f, 12)
		}
		if err == nil {
			err = sameUnscreened(t, c, f)
		}
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

// sameUnscreened follows the path on all the assets, and compares the return at each breakpoint.
func sameUnscreened(t *testing.T, c trial, f *Frontier) (err error) {
	p := f.program
	s, _ := p.solver(activeset.Auto, engine.Options{})
	s.Solve(t.Context(), p.highLambda(), p.guess())
	count, x := 0, make([]float64, len(p.of))
	s.Follow(t.Context(), 0, func(segment engine.Segment) bool {
		if count++; count%5 != 0 || segment.From == segment.To {
			return true
		}
		for j := range x {
			value, slope := s.Value(j)
			x[j] = value + slope*(segment.To-segment.From)/2
		}
		chosen, _ := f.Choose(Target{TargetLambda, (segment.From + segment.To) / 2})
		if want := p.netReturn(p.weights(nil, x)); math.Abs(chosen.Return-want) > 1e-8 {
			err = fmt.Errorf("at λ = %g the return is %g, not %g", chosen.Lambda, chosen.Return, want)
		}
		return err == nil
	})
	return err
}
