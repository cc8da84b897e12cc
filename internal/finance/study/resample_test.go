package study

import (
	"encoding/json"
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
	"github.com/frontier/frontier/internal/finance/mandate"
)

func mustResample(t testing.TB, h *estimate.History, rules *mandate.Rules, opts ResampleOptions) *Histograms {
	t.Helper()
	tally, _, err := Resample(t.Context(), h, rules, &opts)
	if err != nil {
		t.Fatal(err)
	}
	return tally
}

func mustBands(t testing.TB, tally *Histograms) *Resampling {
	t.Helper()
	r, err := tally.Bands(0.9)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// With two assets the frontier runs straight from the formula for least risk to the better asset.
func TestResampleMatchesFormulaForTwoAssets(t *testing.T) {
	const samples = 200
	h := financetest.SimulatedHistory(8, 120, 2)
	got := mustBands(t, mustResample(t, h, nil, ResampleOptions{Samples: samples, Points: 3, Seed: 9, Target: &mandate.Target{Kind: mandate.TargetReturn, Value: 0}}))
	a, b, counts := mat.Col(nil, 0, h.Returns), mat.Col(nil, 1, h.Returns), make([]float64, 120)
	var weights, returns, volatilities [3][]float64
	reached := 0
	for sample := range samples {
		drawPeriods(counts, 9, sample, 1)
		ma, mb, va, vb, c := stat.Mean(a, counts), stat.Mean(b, counts), stat.Variance(a, counts), stat.Variance(b, counts), stat.Covariance(a, b, counts)
		least, best := min(max((vb-c)/(va+vb-2*c), 0), 1), 0.0
		if ma > mb {
			best = 1
		}
		if max(ma, mb) >= 0 {
			reached++
		}
		for k, w := range []float64{least, (least + best) / 2, best} {
			weights[k], returns[k] = append(weights[k], w), append(returns[k], 252*(w*ma+(1-w)*mb))
			volatilities[k] = append(volatilities[k], math.Sqrt(252*(w*w*va+2*w*(1-w)*c+(1-w)*(1-w)*vb)))
		}
	}
	for k, p := range got.Points {
		for j, want := range [][]float64{weights[k], returns[k], volatilities[k]} {
			band := []Band{p.Weights[0], p.Return, p.Volatility}[j]
			slices.Sort(want)
			if floats.Distance([]float64{band.Low, band.Median, band.High}, []float64{want[9], want[99], want[189]}, math.Inf(1)) > 0.5e-4 ||
				math.Abs(band.Mean-stat.Mean(want, nil)) > 1e-12 {
				t.Errorf("point %d, quantity %d: got %+v, want %v %v %v and mean %v", k, j, band, want[9], want[99], want[189], stat.Mean(want, nil))
			}
		}
	}
	if got.Chosen.Samples != reached || reached == samples {
		t.Errorf("%d samples reach the target, want %d, short of all", got.Chosen.Samples, reached)
	}
}

func TestDrawsCoverThePeriodsEvenly(t *testing.T) {
	for _, block := range []int{1, 7} {
		counts, total := make([]float64, 30), make([]float64, 30)
		for sample := range 4000 {
			if drawPeriods(counts, 0, sample, block); floats.Sum(counts) != 30 {
				t.Fatalf("a sample has %v periods", floats.Sum(counts))
			}
			floats.Add(total, counts)
		}
		if floats.Min(total) < 3700 || floats.Max(total) > 4300 {
			t.Errorf("block %d: periods were drawn %v times", block, total)
		}
	}
}

func TestShardsAndCoresDoNotChangeTheResult(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	h := financetest.WithGap(financetest.SimulatedHistory(9, 80, 7), 3, 0, 76) // some samples draw too few of these four returns
	rules := &mandate.Rules{Lower: slices.Repeat([]float64{math.Inf(-1)}, 7), Upper: slices.Repeat([]float64{math.Inf(1)}, 7)}
	opts := ResampleOptions{Samples: 50, Points: 5, Block: 2, Seed: 3, Target: &mandate.Target{Kind: mandate.MinVariance},
		Estimate: estimate.Options{Risk: estimate.LedoitWolfRisk, Ragged: true}}
	want := mustBands(t, mustResample(t, h, rules, opts))
	if want.Failed == 0 || want.Points[0].Samples != 50-want.Failed {
		t.Errorf("%d samples failed and %d were counted", want.Failed, want.Points[0].Samples)
	}
	runtime.GOMAXPROCS(4)
	var merged *Histograms
	for _, shard := range []int{3, 1, 2} {
		opts.Shard, opts.Shards = shard, 3
		text, err := json.Marshal(mustResample(t, h, rules, opts))
		var read Histograms
		if err != nil || json.Unmarshal(text, &read) != nil {
			t.Fatalf("shard %d does not survive JSON: %v", shard, err)
		}
		if merged == nil {
			merged = &read
		} else if err := merged.Merge(&read); err != nil {
			t.Fatal(err)
		}
	}
	if !reflect.DeepEqual(mustBands(t, merged), want) {
		t.Error("merged shards differ from the single run")
	}
}

func TestMergeRefusals(t *testing.T) {
	h := financetest.SimulatedHistory(1, 30, 3)
	first := mustResample(t, h, nil, ResampleOptions{Samples: 6, Shard: 1, Shards: 3})
	second := ResampleOptions{Samples: 6, Shard: 2, Shards: 3}
	_, missing := first.Bands(0.9)
	text, err := json.Marshal(first)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		err  error
		want string
	}{
		{missing, "2 of the 3 shards are missing: 2, 3"},
		{first.Merge(first), "shard 1/3 is repeated"},
		{first.Merge(mustResample(t, h, nil, ResampleOptions{Samples: 6, Shard: 2, Shards: 3, Seed: 1})), "with seed 1"},
		{first.Merge(mustResample(t, h, nil, ResampleOptions{Samples: 6, Shard: 2, Shards: 2})), "one of 2 shards"},
		{first.Merge(mustResample(t, financetest.SimulatedHistory(2, 30, 3), nil, second)), "another study"},
		{first.Merge(mustResample(t, h, &mandate.Rules{MaxLeverage: new(2.0)}, second)), "another study"},
		{json.Unmarshal([]byte(strings.Replace(string(text), `"samples":6`, `"samples":9`, 1)), &Histograms{}), "damaged"},
		{json.Unmarshal([]byte(`{"format": 1, "points": []}`), &Histograms{}), "not a shard"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", c.err, c.want)
		}
	}
}

// BenchmarkResample takes 1,000 samples of 100 assets and five years of days.
func BenchmarkResample(b *testing.B) {
	h := financetest.SimulatedHistory(1, 1260, 100)
	b.ReportAllocs()
	for b.Loop() {
		mustBands(b, mustResample(b, h, nil, ResampleOptions{}))
	}
}
