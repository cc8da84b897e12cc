package study

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/compare"
	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/financetest"
	"github.com/frontier/frontier/internal/finance/holdings"
	"github.com/frontier/frontier/internal/finance/mandate"
)

var leastRisk = mandate.Target{Kind: mandate.MinVariance}

// The figures wanted are from pandas, on the same two series.
func TestFiguresMatchPandas(t *testing.T) {
	h := &estimate.History{Assets: []string{"A"}, Returns: mat.NewDense(32, 1, nil), PeriodsPerYear: 12}
	var index []float64
	for k := range 32 {
		index = append(index, 0.004+0.03*math.Sin(float64(k*k)))
		h.Returns.Set(k, 0, 0.002+0.8*index[k]+0.02*math.Cos(float64(5*k)))
		h.Dates = append(h.Dates, time.Date(2020, time.Month(k+2), 0, 0, 0, 0, 0, time.UTC))
	}
	figures := func() []float64 {
		p := mustBacktest(t, h, nil, BacktestOptions{Window: 2, Every: 5, Target: leastRisk, RiskFree: 0.02, Benchmark: index}).Strategy
		return []float64{p.Active.TrackingError, p.Active.InformationRatio, p.Active.Beta, p.Sortino, p.CVaR, p.ByYear[2020], p.ByYear[2021], p.ByYear[2022]}
	}
	want := []float64{0.0530972362525, 0.438133905068, 0.739268254738, -0.214433945274, 0.0337575020017, 0.00157701473403, 0.00549731883565, 0.00962350753747}
	if got := figures(); !floats.EqualApprox(got, want, 1e-11) {
		t.Errorf("got %v, want %v", got, want)
	}

	// An index that misses a price still tracks itself.
	index = mat.Col(nil, 0, h.Returns)
	index[10], index[11] = math.NaN(), (1+index[10])*(1+index[11])-1
	if got := figures(); got[0] != 0 || !math.IsNaN(got[1]) || math.Abs(got[2]-1) > 1e-12 {
		t.Errorf("against itself: %v", got[:3])
	}
}

func TestBenchmarkMustCoverTheTest(t *testing.T) {
	h := financetest.SimulatedHistory(1, 60, 2)
	for want, gap := range map[string][2]int{"first return is in period 31": {0, 30}, "last return is in period 50": {50, 60}, "no return": {0, 60}} {
		index := mat.Col(nil, 0, financetest.WithGap(financetest.SimulatedHistory(2, 60, 1), 0, gap[0], gap[1]).Returns)
		if _, err := Backtest(t.Context(), h, nil, &BacktestOptions{Window: 20, Every: 5, Target: leastRisk, Benchmark: index}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestComparedPortfoliosEarnWhatTheirWeightsDo(t *testing.T) {
	h, methods := financetest.SimulatedHistory(3, 50, 7), []compare.Method{compare.HRPMethod, compare.RiskParityMethod, compare.InverseVolatilityMethod, compare.EqualMethod}
	opts := BacktestOptions{Window: 30, Every: 1, Target: leastRisk, Compare: methods, Estimate: estimate.Options{Risk: estimate.LedoitWolfRisk}}
	got := mustBacktest(t, h, &mandate.Rules{Budget: new(0.9), Upper: slices.Repeat([]float64{0.15}, 7)}, opts)
	for k, method := range methods {
		wealth := 1.0
		for end := 30; end < 50; end++ {
			part := &estimate.History{Assets: h.Assets, Returns: mat.DenseCopyOf(h.Returns.Slice(end-30, end, 0, 7))}
			weights, err := method.Weights(t.Context(), financetest.MustEstimate(t, part, &opts.Estimate))
			if err != nil {
				t.Fatal(err)
			}
			wealth *= 1 + 0.9*floats.Dot(weights, h.Returns.RawRowView(end))
		}
		if math.Abs(got.Compared[k].Wealth[20]-wealth) > 1e-12 {
			t.Errorf("%s: got %v, want %v", method, got.Compared[k].Wealth[20], wealth)
		}
	}
}

func TestNearestIsTheEndOfTheFrontier(t *testing.T) {
	h := financetest.SimulatedHistory(7, 90, 6)
	rules := &mandate.Rules{Upper: slices.Repeat([]float64{0.4}, 6)}
	greatest := mandate.Target{Kind: mandate.TargetLambda, Value: 1e6}
	for _, few := range []holdings.Cardinality{{}, {MaxAssets: 3, MinPosition: 0.25}} {
		for target, end := range map[mandate.Target]mandate.Target{
			{Kind: mandate.TargetVolatility, Value: 0.001}: leastRisk, {Kind: mandate.TargetReturn, Value: 50}: greatest, {Kind: mandate.MaxSharpe, Value: 50}: greatest,
		} {
			want := mustBacktest(t, h, rules, BacktestOptions{Window: 40, Every: 10, Target: end, Cardinality: few})
			for k, r := range mustBacktest(t, h, rules, BacktestOptions{Window: 40, Every: 10, Target: target, Cardinality: few, Nearest: true}).Rebalances {
				if r.Missed == "" || r.Skipped != "" || !floats.EqualApprox(r.Weights, want.Rebalances[k].Weights, 1e-8) {
					t.Errorf("%v, %v: got %+v, want %v", target, few, r, want.Rebalances[k].Weights)
				}
			}
		}
	}
}
