package study

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/financetest"
	"github.com/frontier/frontier/internal/finance/holdings"
	"github.com/frontier/frontier/internal/finance/mandate"
)

func mustBacktest(t *testing.T, h *estimate.History, rules *mandate.Rules, opts BacktestOptions) *BacktestResult {
	t.Helper()
	result, err := Backtest(t.Context(), h, rules, &opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// The check keeps books in money, where the backtest keeps weights, and uses the formula for two assets.
func TestBacktestMatchesLedger(t *testing.T) {
	const window, every, buy, sell = 20, 7, 0.002, 0.003
	h := financetest.SimulatedHistory(4, 90, 2)
	rules := &mandate.Rules{BuyCost: []float64{buy, buy}, SellCost: []float64{sell, sell}}
	got := mustBacktest(t, h, rules, BacktestOptions{Window: window, Every: every, Target: mandate.Target{Kind: mandate.MinVariance}, RiskFree: 0.02})
	a, b := mat.Col(nil, 0, h.Returns), mat.Col(nil, 1, h.Returns)
	twoAssets := func(end int) float64 {
		x, y := a[end-window:end], b[end-window:end]
		c := stat.Covariance(x, y, nil)
		return min(max((stat.Variance(y, nil)-c)/(stat.Variance(x, nil)+stat.Variance(y, nil)-2*c), 0), 1)
	}
	for name, c := range map[string]struct {
		got    Performance
		weight func(end int) float64
	}{"strategy": {got.Strategy, twoAssets}, "equal": {got.EqualWeight, func(int) float64 { return 0.5 }}} {
		var inA, inB, turnover, drawdown float64
		var returns []float64
		wealth := []float64{1}
		for k := window; k < 90; k++ {
			before := wealth[len(wealth)-1]
			if (k-window)%every == 0 {
				w, paid := c.weight(k), buy*before
				if k > window {
					paid, turnover = (buy+sell)*math.Abs(w*before-inA), turnover+2*math.Abs(w-inA/before)
				}
				inA, inB = w*(before-paid), (1-w)*(before-paid)
			}
			inA, inB = inA*(1+a[k]), inB*(1+b[k])
			wealth, returns = append(wealth, inA+inB), append(returns, (inA+inB)/before-1)
			drawdown = max(drawdown, 1-(inA+inB)/floats.Max(wealth))
		}
		volatility := stat.StdDev(returns, nil) * math.Sqrt(252)
		want := []float64{math.Pow(inA+inB, 252.0/70) - 1, volatility, (252*stat.Mean(returns, nil) - 0.02) / volatility, drawdown, turnover * 252 / 70}
		figures := []float64{c.got.Return, c.got.Volatility, c.got.Sharpe, c.got.MaxDrawdown, c.got.Turnover}
		if !floats.EqualApprox(c.got.Wealth, wealth, 1e-12) || !floats.EqualApprox(figures, want, 1e-10) {
			t.Errorf("%s: got %v, want %v", name, figures, want)
		}
	}
	if len(got.Rebalances) != 10 || got.Rebalances[0].Period != window-1 {
		t.Errorf("rebalances %+v", got.Rebalances)
	}
}

func listingHistory() *estimate.History {
	return financetest.WithGap(financetest.WithGap(financetest.WithGap(financetest.SimulatedHistory(5, 200, 6), 0, 0, 55), 1, 125, 200), 2, 83, 84)
}

func TestBacktestDoesNotLookAhead(t *testing.T) {
	costs := slices.Repeat([]float64{0.004}, 6)
	for _, rules := range []*mandate.Rules{nil, {BuyCost: costs, SellCost: costs, MaxTurnover: new(0.3)}} {
		for k, risk := range financetest.RiskEstimators {
			opts := BacktestOptions{Window: 40, Every: 10, Target: mandate.Target{Kind: mandate.TargetLambda, Value: 0.02},
				Estimate: estimate.Options{Risk: risk, Mean: financetest.MeanEstimators[k%5], Ragged: k%2 == 0}, Cardinality: holdings.Cardinality{MaxAssets: 3 * (k % 2)}}
			before := mustBacktest(t, listingHistory(), rules, opts)
			// After the 9th decision, returns change, one asset delists at once and another never does.
			h, other := listingHistory(), financetest.WithGap(financetest.SimulatedHistory(6, 200, 6), 3, 120, 200)
			copy(h.Returns.RawMatrix().Data[120*6:], other.Returns.RawMatrix().Data[120*6:])
			after := mustBacktest(t, h, rules, opts)
			if !reflect.DeepEqual(before.Rebalances[:9], after.Rebalances[:9]) || !slices.Equal(before.Strategy.Wealth[:81], after.Strategy.Wealth[:81]) {
				t.Errorf("%s: later returns changed an earlier decision", risk)
			}
			if reflect.DeepEqual(before.Rebalances[9], after.Rebalances[9]) {
				t.Errorf("%s: the next decision did not see the change", risk)
			}
		}
	}
}

func TestBacktestListsAndDelists(t *testing.T) {
	rules := &mandate.Rules{Lower: []float64{0, 0.2, 0, 0, 0, 0}, MaxTurnover: new(0.05)}
	got := mustBacktest(t, listingHistory(), rules, BacktestOptions{Window: 40, Every: 10, Target: mandate.Target{Kind: mandate.MinVariance}})
	for k, r := range got.Rebalances {
		newcomer, leaver := r.Period >= 55+39, r.Period < 125
		eligible := 4
		for _, in := range []bool{newcomer, leaver} {
			if in {
				eligible++
			}
		}
		if r.Eligible != eligible || !newcomer && r.Weights[0] != 0 || leaver != (r.Weights[1] > 0) || r.Skipped != "" || math.Abs(floats.Sum(r.Weights)-1) > 1e-12 {
			t.Errorf("%+v", r)
		}
		if delisted := r.Period == 129; delisted != slices.Equal(r.Delisted, []int{1}) || k > 0 && !delisted && r.Turnover > 0.05+1e-12 {
			t.Errorf("%+v", r)
		}
	}
}

func TestBacktestKeepsHoldingsWithoutAPortfolio(t *testing.T) {
	h := &estimate.History{Assets: []string{"A", "B"}, Returns: mat.NewDense(5, 2, []float64{0.1, 0, 0.3, 0, -0.5, 0, -0.2, 0, 0.5, 0})}
	got := mustBacktest(t, h, nil, BacktestOptions{Window: 2, Every: 1, Target: mandate.Target{Kind: mandate.TargetReturn, Value: 0.1}})
	for k, a := range []float64{0.5, 1.0 / 3, 2.0 / 7} {
		if r := got.Rebalances[k]; !floats.EqualApprox(r.Weights, []float64{a, 1 - a}, 1e-14) || (k > 0) != (r.Skipped != "") || k > 0 && r.Turnover != 0 {
			t.Errorf("%+v", r)
		}
	}
	if !floats.EqualApprox(got.Strategy.Wealth, []float64{1, 0.75, 0.7, 0.8}, 1e-14) {
		t.Errorf("wealth %v", got.Strategy.Wealth)
	}

	geared := &mandate.Rules{Lower: []float64{3, -2}, Upper: []float64{3, -2}}
	got = mustBacktest(t, h, geared, BacktestOptions{Window: 2, Every: 1, Target: mandate.Target{Kind: mandate.MinVariance}})
	if !slices.Equal(got.Strategy.Wealth, []float64{1, 0, 0, 0}) || !strings.Contains(got.Rebalances[1].Skipped, "lost all") {
		t.Errorf("ruin: %+v", got)
	}
}

func TestBacktestIsTheSameOnAnyCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	opts := BacktestOptions{Window: 40, Every: 3, Target: mandate.Target{Kind: mandate.TargetLambda, Value: 0.05}}
	one := mustBacktest(t, listingHistory(), nil, opts)
	runtime.GOMAXPROCS(5)
	if !reflect.DeepEqual(one, mustBacktest(t, listingHistory(), nil, opts)) {
		t.Error("one core and five differ")
	}
}
