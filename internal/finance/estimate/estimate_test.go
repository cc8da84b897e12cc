package estimate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/financetest"
	"github.com/frontier/frontier/internal/finance/market"
)

func TestSteadySeriesHasNoRisk(t *testing.T) {
	for _, ragged := range []bool{false, true} {
		h := financetest.WithGap(financetest.SimulatedHistory(1, 50, 5), 0, 0, 9)
		price := 100.0
		for k := range 50 {
			h.Returns.Set(k, 1, 0.0001)
			h.Returns.Set(k, 2, price*1.0003/price-1)
			price *= 1.0003
		}
		for _, risk := range []estimate.RiskEstimator{estimate.SampleRisk, estimate.ConstantCorrelationRisk, estimate.EWMARisk, estimate.PCARisk} {
			m := financetest.MustEstimate(t, h, &estimate.Options{Risk: risk, Ragged: ragged, Mean: estimate.BayesSteinMean, Factors: 1})
			if floats.Norm(mat.Row(nil, 1, m.Risk()), 1) != 0 || floats.Norm(mat.Row(nil, 2, m.Risk()), 1) != 0 || m.Mean()[1] != 252*h.Returns.At(0, 1) {
				t.Errorf("%s, ragged %v: means %v, risk\n%v", risk, ragged, m.Mean(), mat.Formatted(m.Risk()))
			}
		}
	}
}

func TestRaggedRiskIsSemidefinite(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		periods, n := 8+random.IntN(40), 2+random.IntN(20)
		h := financetest.SimulatedHistory(seed, periods, n)
		for i := range n {
			from := random.IntN(periods - 1)
			financetest.WithGap(financetest.WithGap(h, i, 0, from), i, from+2+random.IntN(periods-from-1), periods)
		}
		for _, risk := range financetest.RiskEstimators {
			m := financetest.MustEstimate(t, h, &estimate.Options{Risk: risk, Ragged: true})
			var eigen mat.EigenSym
			if !eigen.Factorize(m.Risk(), false) || !(eigen.Values(nil)[0] >= -1e-14*eigen.Values(nil)[n-1]) {
				t.Fatalf("seed %d, %s: eigenvalues %v", seed, risk, eigen.Values(nil))
			}
			for i := 0; i < n && risk == estimate.SampleRisk; i++ {
				want := 252 * stat.Variance(slices.DeleteFunc(mat.Col(nil, i, h.Returns), math.IsNaN), nil)
				if got := m.Risk().At(i, i); math.Abs(got-want) > 1e-13*want {
					t.Errorf("seed %d: asset %d has variance %v, but its own history has %v", seed, i, got, want)
				}
			}
		}
	}
}

func TestCountsEqualRepeatedPeriods(t *testing.T) {
	for _, ragged := range []bool{false, true} {
		h := financetest.SimulatedHistory(2, 60, 6)
		if ragged {
			financetest.WithGap(h, 2, 0, 20)
		}
		counts := make([]float64, 60)
		for k := range 60 {
			counts[k*k%59]++
		}
		var rows []float64
		for k, count := range counts {
			rows = append(rows, slices.Repeat(h.Returns.RawRowView(k), int(count))...)
		}
		repeated := &estimate.History{Assets: h.Assets, Returns: mat.NewDense(60, 6, rows), PeriodsPerYear: 252}
		for _, risk := range financetest.RiskEstimators {
			for _, mean := range financetest.MeanEstimators {
				// A repeated period keeps its own age, so exponential weights agree only when they are flat.
				opts := &estimate.Options{Risk: risk, Mean: mean, Ragged: ragged, Factors: 2, HalfLife: 1e18}
				e, err := estimate.NewEstimator(h, opts)
				if err != nil {
					t.Fatal(err)
				}
				got, err := e.Market(counts)
				if err != nil {
					t.Fatal(err)
				}
				want := financetest.MustEstimate(t, repeated, opts)
				if !floats.EqualApprox(got.Mean(), want.Mean(), 1e-11) || !mat.EqualApprox(got.Risk(), want.Risk(), 1e-13) {
					t.Errorf("%s and %s, ragged %v: counts and repeats differ", risk, mean, ragged)
				}
			}
		}
	}
}

func TestLargePCAMatchesSingularValues(t *testing.T) {
	for _, size := range [][2]int{{160, 300}, {300, 160}} {
		h := financetest.SimulatedHistory(3, size[0], size[1])
		loadings, core, _ := financetest.MustEstimate(t, h, &estimate.Options{Risk: estimate.PCARisk, Factors: 6}).Risk().(*activeset.LowRank).Parts()
		var pc stat.PC
		if !pc.PrincipalComponents(h.Returns, nil) {
			t.Fatal("no singular values")
		}
		var vectors, got, want mat.Dense
		pc.VectorsTo(&vectors)
		leading := vectors.Slice(0, size[1], 0, 6)
		want.Product(leading, mat.NewDiagDense(6, pc.VarsTo(nil)[:6]), leading.T())
		want.Scale(252, &want)
		if got.Product(loadings, core, loadings.T()); !mat.EqualApprox(&got, &want, 1e-12) {
			t.Errorf("%d periods of %d assets: the components differ", size[0], size[1])
		}
	}
}

func TestViewsOnAGivenMarket(t *testing.T) {
	m, err := market.New([]string{"A", "B"}, []float64{0.1, 0.06}, mat.NewSymDense(2, []float64{0.04, 0.01, 0.01, 0.02}), nil)
	if err != nil {
		t.Fatal(err)
	}
	// A moves by its share of the surprise of 0.1, and B by a quarter of that, its beta on A.
	for _, c := range []struct {
		view  estimate.View
		share float64
	}{{estimate.View{}, 0.5}, {estimate.View{Confidence: 1}, 1}, {estimate.View{Confidence: 0.2}, 0.2}, {estimate.View{Deviation: 0.1}, 0.002 / 0.012}} {
		c.view.Weights, c.view.Return = []float64{1, 0}, 0.2
		got, _, err := estimate.Revise(m, &estimate.Options{Views: []estimate.View{c.view}})
		if want := []float64{0.1 + 0.1*c.share, 0.06 + 0.025*c.share}; err != nil || !floats.EqualApprox(got.Mean(), want, 1e-15) {
			t.Errorf("%+v: got %v, %v; want %v", c.view, got, err, want)
		}
	}
	if m.Mean()[0] != 0.1 {
		t.Error("Revise changed its argument")
	}
}

func TestEstimateRefusals(t *testing.T) {
	sure := estimate.View{Weights: []float64{1, 0, 0, 0}, Confidence: 1}
	twins := sixteenMonths()
	twins.Returns.SetCol(1, mat.Col(nil, 0, twins.Returns))
	for want, c := range map[string]struct {
		history *estimate.History
		opts    estimate.Options
	}{
		"has no returns":             {&estimate.History{}, estimate.Options{}},
		"only 1 of the 16 periods":   {financetest.WithGap(sixteenMonths(), 2, 0, 15), estimate.Options{}},
		"C has 1 returns":            {financetest.WithGap(sixteenMonths(), 2, 0, 15), estimate.Options{Ragged: true}},
		"not an estimator of risk":   {sixteenMonths(), estimate.Options{Risk: "robust"}},
		"not an estimator of means":  {sixteenMonths(), estimate.Options{Mean: "median"}},
		"use a longer one":           {sixteenMonths(), estimate.Options{Risk: estimate.EWMARisk, HalfLife: 0.01}},
		"at most 4 principal":        {sixteenMonths(), estimate.Options{Risk: estimate.PCARisk, Factors: 5}},
		"need more than 6 periods":   {monthly(5, monthlyReturns[:20]), estimate.Options{Mean: estimate.BayesSteinMean}},
		"the covariance is singular": {twins, estimate.Options{Mean: estimate.BayesSteinMean}},
		"A has no beta":              {sixteenMonths(), estimate.Options{Mean: estimate.CAPMMean, MarketReturns: make([]float64, 16)}},
		"repeat or contradict":       {sixteenMonths(), estimate.Options{Views: []estimate.View{sure, sure}}},
		"not all zero":               {sixteenMonths(), estimate.Options{MarketWeights: make([]float64, 4)}},
	} {
		if _, _, err := estimate.Market(c.history, &c.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// BenchmarkEstimate takes ten years of days for 2,000 assets. In the ragged history, every other asset lists late.
func BenchmarkEstimate(b *testing.B) {
	const periods, n = 2520, 2000
	h := financetest.SimulatedHistory(1, periods, n)
	run := func(name string, opts *estimate.Options) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				financetest.MustEstimate(b, h, opts)
			}
		})
	}
	for _, risk := range financetest.RiskEstimators {
		run(string(risk), &estimate.Options{Risk: risk})
	}
	run("bayes-stein", &estimate.Options{Mean: estimate.BayesSteinMean})
	for i := 0; i < n; i += 2 {
		financetest.WithGap(h, i, 0, i)
	}
	run("ragged-pca", &estimate.Options{Ragged: true, Risk: estimate.PCARisk})
	run("ragged", &estimate.Options{Ragged: true})
}
