package study

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/compare"
	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/financetest"
	"github.com/frontier/frontier/internal/finance/holdings"
	"github.com/frontier/frontier/internal/finance/mandate"
)

// haltedHistory has holes of a day, and halts of up to two windows that end in a fall of 80%. Every asset has a last price.
func haltedHistory(seed uint64, n int) *estimate.History {
	const periods = 240
	h, random := financetest.SimulatedHistory(seed, periods, n), rand.New(rand.NewPCG(seed, 1))
	for range 12 * n {
		at := 1 + random.IntN(periods-2)
		financetest.WithGap(h, random.IntN(n), at, at+1)
	}
	for i := range n / 2 {
		from := 45 + random.IntN(100)
		to := from + 1 + random.IntN(80)
		financetest.WithGap(h, i, from, to).Returns.Set(to, i, -0.8)
	}
	return h
}

// The check keeps books in money, from the weights alone, and refuses any trade in an asset that has no price.
func TestHaltedAssetsAreNeverTraded(t *testing.T) {
	const n, turnover = 8, 0.02
	group := mandate.Limit{Attribute: "sector", Group: "G", Coefficients: []float64{1, 1, 0, 0, 1, 0, 0, 0}, Min: 0.1, Max: 0.5}
	for seed := range uint64(24) {
		h, rules := haltedHistory(seed, n), &mandate.Rules{}
		opts := BacktestOptions{Window: 40, Every: 3, Target: mandate.Target{Kind: mandate.TargetLambda, Value: 0.01}}
		switch seed % 4 {
		case 1:
			rules.MaxTurnover = new(turnover)
		case 2:
			rules.Limits, rules.Lower, rules.MaxLeverage = []mandate.Limit{group}, slices.Repeat([]float64{-0.2}, n), new(1.4)
		case 3:
			opts.Cardinality = holdings.Cardinality{MaxAssets: 5, MinPosition: 0.1}
		}
		got := mustBacktest(t, h, rules, opts)
		money, wealth, halts := make([]float64, n), 1.0, 0
		for period := opts.Window - 1; period < 239; period++ {
			if k := period - opts.Window + 1; k%opts.Every == 0 {
				r := got.Rebalances[k/opts.Every]
				for i, w := range r.Weights {
					if math.IsNaN(h.Returns.At(period, i)) && (math.Abs(w*wealth-money[i]) > 1e-12 || (w != 0) != slices.Contains(r.Halted, i)) {
						t.Fatalf("seed %d: asset %d was traded without a price: %+v", seed, i, r)
					}
					money[i] = w * wealth
				}
				held := len(slices.DeleteFunc(slices.Clone(r.Weights), func(w float64) bool { return w == 0 }))
				halted := elementsAt(r.Weights, r.Halted)
				forced := floats.Norm(halted, 1) + math.Abs(1-floats.Sum(halted))
				exposure := floats.Dot(group.Coefficients, r.Weights)
				// What halted holdings leave of the budget can be less than the least position.
				if r.Delisted != nil || r.Skipped != "" && (r.Halted == nil || opts.Cardinality.MaxAssets == 0) || math.Abs(floats.Sum(r.Weights)-1) > 1e-9 ||
					rules.MaxTurnover != nil && k > 0 && r.Turnover > turnover+1e-12 || opts.Cardinality.MaxAssets > 0 && held > 5 ||
					rules.Limits != nil && (floats.Norm(r.Weights, 1) > max(1.4, forced)+1e-9 || r.Eligible == n && math.Abs(exposure-0.3) > 0.2+1e-9) {
					t.Errorf("seed %d: %+v", seed, r)
				}
				halts += len(r.Halted)
			}
			for i, r := range h.Returns.RawRowView(period + 1) {
				if !math.IsNaN(r) {
					money[i] *= 1 + r
				}
			}
			wealth = floats.Sum(money)
		}
		floats.Scale(1/wealth, money)
		if math.Abs(got.Strategy.Wealth[200]-wealth) > 1e-10 || !floats.EqualApprox(got.FinalWeights, money, 1e-10) || halts == 0 || !got.AllSurvive {
			t.Errorf("seed %d: wealth %v after %d halts, want %v", seed, got.Strategy.Wealth[200], halts, wealth)
		}
	}
}

func TestAShortHoleDoesNotLookAhead(t *testing.T) {
	opts := BacktestOptions{Window: 40, Every: 10, Target: mandate.Target{Kind: mandate.MinVariance}}
	rules := &mandate.Rules{Lower: []float64{0.2, 0, 0}}
	resumes := mustBacktest(t, financetest.WithGap(financetest.SimulatedHistory(1, 80, 3), 0, 46, 51), rules, opts)
	ends := mustBacktest(t, financetest.WithGap(financetest.SimulatedHistory(1, 80, 3), 0, 46, 80), rules, opts)
	if !reflect.DeepEqual(resumes.Rebalances[1], ends.Rebalances[1]) || !slices.Equal(ends.Rebalances[1].Halted, []int{0}) {
		t.Errorf("%+v\n%+v", resumes.Rebalances[1], ends.Rebalances[1])
	}
	if !slices.Equal(ends.Rebalances[2].Delisted, []int{0}) || ends.AllSurvive || !resumes.AllSurvive {
		t.Errorf("%+v", ends.Rebalances[2])
	}
}

func TestTheFallAfterALongHaltIsEarnedButNotEstimated(t *testing.T) {
	opts := BacktestOptions{Window: 40, Every: 20, Target: mandate.Target{Kind: mandate.MinVariance}, Compare: []compare.Method{compare.HRPMethod}}
	run := func(fall float64) *BacktestResult {
		h := financetest.WithGap(financetest.SimulatedHistory(1, 70, 3), 0, 42, 50)
		h.Returns.Set(50, 0, fall)
		return mustBacktest(t, h, &mandate.Rules{Lower: []float64{0.1, 0, 0}}, opts)
	}
	flat, fallen := run(0), run(-0.8)
	if !slices.Equal(flat.Rebalances[1].Weights, fallen.Rebalances[1].Weights) || fallen.Strategy.Wealth[30] > 0.93*flat.Strategy.Wealth[30] ||
		fallen.Compared[0].Wealth[30] > 0.93*flat.Compared[0].Wealth[30] {
		t.Errorf("%+v\n%+v", flat, fallen)
	}
}

func TestAHaltedHoldingPastItsGroupsCapStopsNoOtherTrade(t *testing.T) {
	h := financetest.WithGap(financetest.SimulatedHistory(2, 60, 4), 0, 49, 50)
	h.Returns.Set(45, 0, 1)
	rules := &mandate.Rules{Lower: []float64{0.3, 0, 0, 0}, Limits: []mandate.Limit{{Attribute: "sector", Group: "G", Coefficients: []float64{1, 1, 0, 0}, Max: 0.35}}}
	r := mustBacktest(t, h, rules, BacktestOptions{Window: 40, Every: 10, Target: mandate.Target{Kind: mandate.MinVariance}}).Rebalances[1]
	if r.Skipped != "" || r.Weights[0] < 0.4 || math.Abs(r.Weights[1]) > 1e-12 || r.Turnover == 0 {
		t.Errorf("%+v", r)
	}
}

func TestAHoldingThatIsNotYetListedStartsAsCash(t *testing.T) {
	h := &estimate.History{Assets: []string{"Young", "Old"}, Returns: mat.NewDense(4, 2, []float64{math.NaN(), 0, math.NaN(), 0.1, math.NaN(), 0.1, 1, 0.1})}
	got := mustBacktest(t, h, &mandate.Rules{Holding: []float64{0.5, 0.5}, MaxTurnover: new(0.0)}, BacktestOptions{Window: 2, Every: 2, Target: mandate.Target{Kind: mandate.MinVariance}})
	if !slices.Equal(got.Rebalances[0].Delisted, []int{0}) || !floats.EqualApprox([]float64{got.Strategy.Wealth[2], got.Current.Wealth[2]}, []float64{1.21, 1.105}, 1e-14) {
		t.Errorf("%+v, %+v", got, got.Current)
	}
}
