package study

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/financetest"
	"github.com/frontier/frontier/internal/finance/holdings"
	"github.com/frontier/frontier/internal/finance/mandate"
)

var downsideMeasures = []mandate.Measure{{Kind: mandate.CVaR, Confidence: 0.9}, {Kind: mandate.Semivariance, Threshold: new(0.0)}}

// downsideRisk rises with the risk of returns in one of downsideMeasures.
func downsideRisk(kind mandate.MeasureKind, returns []float64) float64 {
	if kind == mandate.CVaR {
		return -floats.Sum(slices.Sorted(slices.Values(returns))[:len(returns)/10])
	}
	return shortfall(returns, 0)
}

// No mix of two assets on a fine grid has less risk in its window than the one chosen. A hole counts as no gain.
func TestBacktestMinimisesTheDownside(t *testing.T) {
	h := financetest.WithGap(financetest.SimulatedHistory(8, 100, 2), 0, 45, 47)
	for _, measure := range downsideMeasures {
		got := mustBacktest(t, h, &mandate.Rules{Measure: measure}, BacktestOptions{Window: 40, Every: 10, Target: leastRisk})
		for _, r := range got.Rebalances {
			risk := func(w float64) float64 {
				var returns []float64
				for k := r.Period - 39; k <= r.Period; k++ {
					if returns = append(returns, (1-w)*h.Returns.At(k, 1)); !math.IsNaN(h.Returns.At(k, 0)) {
						returns[len(returns)-1] += w * h.Returns.At(k, 0)
					}
				}
				return downsideRisk(measure.Kind, returns)
			}
			for w := 0.0; w <= 1; w += 0.002 {
				if r.Skipped != "" || risk(w) < risk(r.Weights[0])-1e-12 {
					t.Fatalf("%s: %v is better than %+v", measure.Kind, w, r)
				}
			}
		}
	}
}

func TestDownsideBacktestsKeepEveryRuleThroughHalts(t *testing.T) {
	costs := slices.Repeat([]float64{0.002}, 8)
	for k, measure := range slices.Concat(downsideMeasures, downsideMeasures) {
		for _, target := range []mandate.Target{{Kind: mandate.TargetRisk, Value: 1e-6}, {Kind: mandate.MaxRatio, Value: 0.3}} {
			rules := &mandate.Rules{Measure: measure, BuyCost: costs, SellCost: costs, MaxTurnover: new(0.2)}
			opts := BacktestOptions{Window: 40, Every: 9, Target: target, Nearest: true, Cardinality: holdings.Cardinality{MaxAssets: 5 * (k / 2)}}
			for j, r := range mustBacktest(t, haltedHistory(uint64(k), 8), rules, opts).Rebalances {
				if r.Skipped != "" || j > 0 && r.Turnover > 0.2+1e-9 || math.Abs(floats.Sum(r.Weights)-1) > 1e-9 || target.Kind == mandate.TargetRisk && r.Missed == "" {
					t.Errorf("%s, %v: %+v", measure.Kind, target, r)
				}
			}
		}
	}
}

func TestResampledDownsideRisk(t *testing.T) {
	h := financetest.SimulatedHistory(9, 80, 4)
	unlimited := slices.Repeat([]float64{math.Inf(1)}, 4)
	for _, measure := range downsideMeasures {
		run := func(rules *mandate.Rules, shard, shards int) *Histograms {
			counts, _, err := Resample(t.Context(), h, rules, &ResampleOptions{Samples: 2, Points: 3, Shard: shard, Shards: shards, Target: &leastRisk})
			if err != nil {
				t.Fatal(err)
			}
			return counts
		}
		rules := &mandate.Rules{Measure: measure}
		bands, err := run(rules, 1, 1).Bands(1)
		if err != nil {
			t.Fatal(err)
		}
		// Each sample, written out as a history of its own, has the least risk that its band shows.
		var risks []float64
		for sample := range 2 {
			drawn, counts := *h, make([]float64, 80)
			drawPeriods(counts, 0, sample, 1)
			var rows []float64
			for period, count := range counts {
				rows = append(rows, slices.Repeat(h.Returns.RawRowView(period), int(count))...)
			}
			drawn.Returns = mat.NewDense(80, 4, rows)
			f, err := mandate.Trace(t.Context(), financetest.MustEstimate(t, &drawn, nil), rules, nil)
			if err != nil {
				t.Fatal(err)
			}
			risks = append(risks, f.Corners[0].Risk)
		}
		if b := bands.Chosen.Risk; bands.Measure != measure.Kind || math.Abs(b.Mean-floats.Sum(risks)/2) > 1e-10 || math.Abs(b.High-floats.Max(risks)) > 1e-5 {
			t.Errorf("%s: got %+v, want %v", measure.Kind, b, risks)
		}

		var first Histograms
		text, err := json.Marshal(run(rules, 1, 2))
		if err != nil || json.Unmarshal(text, &first) != nil {
			t.Fatal("the shard cannot be saved and read")
		}
		if err := first.Merge(run(&mandate.Rules{Measure: mandate.Measure{Kind: measure.Kind}}, 2, 2)); err == nil || !strings.Contains(err.Error(), "another study") {
			t.Errorf("%s under another setting: %v", measure.Kind, err)
		}
		if err := first.Merge(run(rules, 2, 2)); err != nil {
			t.Fatal(err)
		}
		if merged, err := first.Bands(1); err != nil || !reflect.DeepEqual(merged, bands) {
			t.Errorf("%s: merged shards differ: %v", measure.Kind, err)
		}

		short := &mandate.Rules{Measure: measure, Upper: unlimited, Lower: floats.ScaleTo(make([]float64, 4), -1, unlimited)}
		if endless, err := run(short, 1, 1).Bands(1); err != nil || endless.Failed > 0 || !(endless.Points[2].Risk.Estimate >= 1.999*endless.Points[0].Risk.Estimate) {
			t.Errorf("%s without end: %+v, %v", measure.Kind, endless, err)
		}
	}
}

// With no net investment, cash earns the risk-free rate beside the positions, so no ratio and no choice depends on that rate.
func TestZeroBudgetRatiosIgnoreTheRate(t *testing.T) {
	h := financetest.SimulatedHistory(10, 100, 4)
	rules := &mandate.Rules{Budget: new(0.0), Lower: slices.Repeat([]float64{-0.5}, 4), MaxLeverage: new(1.0)}
	run := func(rate float64) *BacktestResult {
		return mustBacktest(t, h, rules, BacktestOptions{Window: 40, Every: 1, RiskFree: rate, Target: mandate.Target{Kind: mandate.MaxSharpe, Value: rate}})
	}
	none, high := run(0), run(0.5)
	if high.Strategy.Skipped > 0 || math.Abs(none.Strategy.Sharpe-high.Strategy.Sharpe) > 1e-9 || math.Abs(none.Strategy.Sortino-high.Strategy.Sortino) > 1e-9 {
		t.Errorf("%+v\n%+v", none.Strategy, high.Strategy)
	}
}
