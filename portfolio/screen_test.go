package portfolio

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/qp"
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
			c.rules.MaxTurnover, c.rules.BuyCost, c.rules.SellCost = nil, nil, nil
		case 3:
			for i, mean := range c.market.mean {
				c.market.mean[i] = math.Round(200*mean) / 200
			}
		case 4, 5:
			loadings, core, specific := c.cov.(*activeset.LowRank).Parts()
			for i := range 500 {
				specific[i] *= float64(seed%2) * math.Pow(10, -7*r.Float64())
			}
			c.market.operator, _ = qp.NewLowRank(loadings, core, specific, 0)
		}
		f, err := Trace(t.Context(), c.market, c.rules, nil)
		if err == nil {
			err = c.proveFrontier(f, 12)
		}
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
			continue
		}
		v, err := Vary(t.Context(), c.market, c.rules, Input{Kind: VaryMean, Index: 7}, 0.1, -0.5, 2, nil)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		p, _ := f.Choose(Target{TargetLambda, 0.1})
		if w, _ := v.Path.At(c.market.mean[7]); !slices.EqualFunc(w, p.Weights, func(a, b float64) bool { return math.Abs(a-b) < 1e-7 }) {
			t.Errorf("seed %d: the variation does not cross the frontier", seed)
		}
	}
}
