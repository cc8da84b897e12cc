package mandate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/market"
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
					t.Errorf("%d assets: %v", len(c.market.Mean()), err)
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

func TestMethodsAgree(t *testing.T) {
	eachHardTrial(t, 2, 2, 30, true, func(c trial, _ *rand.Rand) error {
		var want Portfolio
		for k, method := range []activeset.Method{activeset.NullSpace, activeset.RangeSpace, activeset.Tableau,
			activeset.VariableReduction, activeset.BlockLU, activeset.ExtendedBasis} {
			f, err := Trace(t.Context(), c.market, c.rules, &Options{Method: method})
			if err != nil {
				return fmt.Errorf("%s: %w", method, err)
			}
			got, err := f.Choose(Target{TargetLambda, 0.37})
			if k == 0 {
				want = got
			}
			if err := errors.Join(err, c.proveFrontier(f, 20), c.checkFigures(got.Weights, want.Return, want.Volatility)); err != nil || f.Method != method {
				return fmt.Errorf("%s, finished by %s: %w", method, f.Method, err)
			}
		}
		return nil
	})
}

// No point of the frontier may beat the portfolio chosen for a target.
func TestChosenPortfoliosAreBest(t *testing.T) {
	eachHardTrial(t, 2, 2, 20, true, func(c trial, r *rand.Rand) error {
		f, err := Trace(t.Context(), c.market, c.rules, nil)
		if err != nil {
			return err
		}
		sharpe, noSharpe := f.Choose(Target{MaxRatio, 0.01})
		hurdle := Hurdle(c.market, c.rules, 0.01)
		for range 20 {
			p, _ := f.Choose(Target{TargetLambda, math.Pow(10, 4*r.Float64()-3)})
			byReturn, err := f.Choose(Target{TargetReturn, p.Return})
			byRisk, other := f.Choose(Target{TargetVolatility, p.Volatility})
			if err := errors.Join(err, other); err != nil {
				return err
			}
			if err := errors.Join(c.checkFigures(byReturn.Weights, p.Return, p.Volatility), c.checkFigures(byRisk.Weights, byRisk.Return, p.Volatility)); err != nil {
				return err
			}
			if noSharpe == nil && (p.Return-hurdle)*sharpe.Volatility > (sharpe.Return-hurdle)*p.Volatility*(1+1e-9)+1e-9 {
				return fmt.Errorf("λ = %g has a greater ratio than λ = %g", p.Lambda, sharpe.Lambda)
			}
		}
		return nil
	})
}

func TestFailuresSayWhy(t *testing.T) {
	twins := mat.NewSymDense(3, []float64{1, 1, 0, 1, 1, 0, 0, 0, 1})
	m, err := market.New([]string{"A", "B", "C"}, []float64{0.1, 0.2, 0.3}, twins, nil)
	if err != nil {
		t.Fatal(err)
	}
	group := func(name string, least float64, members ...float64) Limit {
		return Limit{Attribute: "sector", Group: name, Coefficients: members, Min: least, Max: math.Inf(1)}
	}
	for says, rules := range map[string]*Rules{
		"the minimum weights sum to 1.2": {Lower: fill(3, 0.4)},
		"the maximum weights sum to 0.6": {Upper: fill(3, 0.2)},
		"Tech":                           {Limits: []Limit{group("Spare", 0.1, 1, 1, 0), group("Tech", 0.6, 1, 0, 0), group("Oil", 0.6, 0, 0, 1)}},
		"turnover":                       {Holding: []float64{1, 0, 0}, Upper: fill(3, 0.5), MaxTurnover: new(0.2)},
		"no efficient frontier":          {Lower: fill(3, math.Inf(-1)), Upper: fill(3, math.Inf(1))},
		"the buy cost of B":              {BuyCost: []float64{0, -1, 0}},
	} {
		if _, err := Trace(t.Context(), m, rules, nil); err == nil || !strings.Contains(err.Error(), says) || strings.Contains(err.Error(), "Spare") {
			t.Errorf("the error is %v, which should say %q", err, says)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Trace(ctx, m, nil, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled trace gives %v", err)
	}
	twins.SetSym(0, 1, 1.5)
	if _, err := market.New(nil, m.Mean(), twins, nil); err == nil || !strings.Contains(err.Error(), "correlation of 1.5") {
		t.Errorf("an indefinite covariance gives %v", err)
	}
}

// Held and Events must tell where each weight rests between any two corners.
func TestEventsFollowTheWeights(t *testing.T) {
	eachHardTrial(t, 2, 2, 21, true, func(c trial, _ *rand.Rand) error {
		f, err := Trace(t.Context(), c.market, c.rules, nil)
		if err != nil {
			return err
		}
		return c.checkEvents(f)
	})
}

func (c trial) checkEvents(f *Frontier) error {
	rests := make([]bool, len(c.market.Mean()))
	for k := range len(f.Corners) - 1 {
		events := f.Events(k)
		if k == 0 {
			events = f.Held()
		}
		for _, e := range events {
			if e.Kind == WeightRule || e.Kind == HoldingRule {
				rests[e.Index] = e.To != activeset.Free
			}
		}
		if f.Corners[k].Lambda[1] == f.Corners[k+1].Lambda[0] && c.rules.Measure.Kind != CVaR {
			continue // The events of a jump are at its start.
		}
		from, to := f.Weights(nil, k), f.Weights(nil, k+1)
		for i, resting := range rests {
			moves := math.Abs(from[i]-to[i]) > 1e-8
			if resting && moves || !resting && from[i] == c.rules.Lower[i] && to[i] == from[i] && floats.Distance(from, to, 1) > 1e-6 {
				return fmt.Errorf("after corner %d, weight %d goes from %g to %g, and resting is %v", k, i, from[i], to[i], resting)
			}
		}
	}
	return nil
}

func TestHugeLimitsAreNone(t *testing.T) {
	c := hardTrial(t, rand.New(rand.NewPCG(1, 1)), "plain", 5)
	rules := &Rules{Lower: fill(5, -1e20), Upper: fill(5, 1e30), MaxTurnover: new(1e20), MaxLeverage: new(1e25),
		Limits: []Limit{{Attribute: "beta", Coefficients: []float64{1, 2, 3, 4, 5}, Min: -1e20, Max: 1e20}}}
	if f, err := Trace(t.Context(), c.market, rules, nil); err != nil || len(f.Corners) != 1 || f.Ray == nil {
		t.Errorf("the frontier should be one corner and a ray; the error is %v", err)
	}
}

func TestRatiosUseTheRightExcess(t *testing.T) {
	m, _ := market.New(nil, []float64{0.10, 0.05}, mat.NewSymDense(2, []float64{0.04, 0, 0, 0.01}), nil)
	for name, c := range map[string]struct {
		rules  Rules
		target Target
		first  float64
	}{
		"Sharpe": {Rules{}, Target{MaxSharpe, 0.02}, 0.4},
		// The whole rate comes off, as 4% would off a budget of one: the weights go as 0.06/0.04 to 0.01/0.01.
		"half in":     {Rules{Budget: new(0.5)}, Target{MaxSharpe, 0.02}, 0.3},
		"zero budget": {Rules{Budget: new(0.0), Lower: fill(2, -0.5)}, Target{MaxSharpe, 0.2}, 0.5},
		// The benchmark has no part in a Sharpe ratio, and this frontier passes through the best one.
		"Sharpe with a benchmark": {Rules{Benchmark: []float64{0.1, 0.9}}, Target{MaxSharpe, 0.02}, 0.4},
		"information":             {Rules{Benchmark: []float64{0.1, 0.9}, Lower: []float64{0.2, 0}, BuyCost: fill(2, 0.001)}, Target{MaxRatio, 0.02}, 1},
	} {
		f, err := Trace(t.Context(), m, &c.rules, nil)
		if err != nil {
			t.Fatal(err)
		}
		if p, err := f.Choose(c.target); err != nil || math.Abs(p.Weights[0]-c.first) > 1e-12 {
			t.Errorf("%s: the portfolio is %v, with the error %v", name, p, err)
		}
	}
}
