package portfolio

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/frontier/frontier/activeset"
)

// eachHardTrial runs check on seeded markets of every hard kind, with from least to most assets.
func eachHardTrial(t *testing.T, seeds, least, most int, mandate bool, check func(c trial, r *rand.Rand) error) {
	for k, kind := range hardKinds {
		for seed := range seeds * *moreSeeds {
			t.Run(fmt.Sprint(kind, "/", seed), func(t *testing.T) {
				r := rand.New(rand.NewPCG(uint64(seed), uint64(k+100*most)))
				c := hardTrial(t, r, kind, least+r.IntN(most-least+1))
				if mandate {
					addMandate(r, c.rules)
				}
				if err := check(c, r); err != nil {
					t.Errorf("%d assets: %v", len(c.market.mean), err)
				}
			})
		}
	}
}

func traceAndProve(t *testing.T, method activeset.Method, most int) func(trial, *rand.Rand) error {
	return func(c trial, _ *rand.Rand) error {
		f, err := Trace(t.Context(), c.market, c.rules, &Options{Method: method})
		if err != nil {
			return err
		}
		return c.proveFrontier(f, most)
	}
}

func TestTinyMarketsAreOptimal(t *testing.T) {
	eachHardTrial(t, 10, 1, 4, false, traceAndProve(t, activeset.Auto, 100))
}

func TestHardMarketsAreOptimal(t *testing.T) {
	eachHardTrial(t, 10, 4, 40, false, traceAndProve(t, activeset.Auto, 100))
}

func TestMandatesAreOptimal(t *testing.T) {
	eachHardTrial(t, 10, 2, 41, true, traceAndProve(t, activeset.Auto, 100))
}

func TestLargeHardMarketsAreOptimal(t *testing.T) {
	eachHardTrial(t, 1, 80, 300, false, traceAndProve(t, activeset.Auto, 20))
}

func TestLargeMandatesAreOptimal(t *testing.T) {
	eachHardTrial(t, 1, 80, 301, true, traceAndProve(t, activeset.Auto, 20))
}
