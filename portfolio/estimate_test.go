package portfolio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/activeset"
)

var (
	riskEstimators = []RiskEstimator{SampleRisk, LedoitWolfRisk, ConstantCorrelationRisk, OASRisk, EWMARisk, PCARisk}
	meanEstimators = []MeanEstimator{HistoricalMean, EWMAMean, BayesSteinMean, CAPMMean, BlackLittermanMean}
)

// simulatedHistory draws daily returns from three factors.
func simulatedHistory(seed uint64, periods, n int) *History {
	random := rand.New(rand.NewPCG(seed, 0))
	h := &History{Returns: mat.NewDense(periods, n, nil), PeriodsPerYear: 252}
	factors := mat.NewDense(periods, 3, nil)
	factors.Apply(func(_, _ int, _ float64) float64 { return 0.01 * random.NormFloat64() }, factors)
	for i := range n {
		h.Assets = append(h.Assets, fmt.Sprint("S", i))
		loadings := []float64{0.5 + random.Float64(), 0.4 * random.NormFloat64(), 0.3 * random.NormFloat64()}
		drift, noise := 0.0008*random.Float64(), 0.005+0.015*random.Float64()
		for t := range periods {
			h.Returns.Set(t, i, drift+floats.Dot(loadings, factors.RawRowView(t))+noise*random.NormFloat64())
		}
	}
	return h
}

func mustEstimate(t testing.TB, h *History, opts *EstimateOptions) *Market {
	t.Helper()
	m, _, err := Estimate(h, opts)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestSteadySeriesHasNoRisk(t *testing.T) {
	for _, ragged := range []bool{false, true} {
		h := withGap(simulatedHistory(1, 50, 5), 0, 0, 9)
		price := 100.0
		for k := range 50 {
			h.Returns.Set(k, 1, 0.0001)
			h.Returns.Set(k, 2, price*1.0003/price-1)
			price *= 1.0003
		}
		for _, risk := range []RiskEstimator{SampleRisk, ConstantCorrelationRisk, EWMARisk, PCARisk} {
			m := mustEstimate(t, h, &EstimateOptions{Risk: risk, Ragged: ragged, Mean: BayesSteinMean, Factors: 1})
			if anyNonZero(mat.Row(nil, 1, m.Risk())) || anyNonZero(mat.Row(nil, 2, m.Risk())) || m.Mean()[1] != 252*h.Returns.At(0, 1) {
				t.Errorf("%s, ragged %v: means %v, risk\n%v", risk, ragged, m.Mean(), mat.Formatted(m.Risk()))
			}
		}
	}
}

func TestRaggedRiskIsSemidefinite(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		periods, n := 8+random.IntN(40), 2+random.IntN(20)
		h := simulatedHistory(seed, periods, n)
		for i := range n {
			from := random.IntN(periods - 1)
			withGap(withGap(h, i, 0, from), i, from+2+random.IntN(periods-from-1), periods)
		}
		for _, risk := range riskEstimators {
			m := mustEstimate(t, h, &EstimateOptions{Risk: risk, Ragged: true})
			var eigen mat.EigenSym
			if !eigen.Factorize(m.Risk(), false) || !(eigen.Values(nil)[0] >= -1e-14*eigen.Values(nil)[n-1]) {
				t.Fatalf("seed %d, %s: eigenvalues %v", seed, risk, eigen.Values(nil))
			}
			for i := 0; i < n && risk == SampleRisk; i++ {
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
		h := simulatedHistory(2, 60, 6)
		if ragged {
			withGap(h, 2, 0, 20)
		}
		counts := make([]float64, 60)
		drawPeriods(counts, 1, 0, 1)
		var rows []float64
		for k, count := range counts {
			rows = append(rows, slices.Repeat(h.Returns.RawRowView(k), int(count))...)
		}
		repeated := &History{Assets: h.Assets, Returns: mat.NewDense(60, 6, rows), PeriodsPerYear: 252}
		for _, risk := range riskEstimators {
			for _, mean := range meanEstimators {
				// A repeated period keeps its own age, so exponential weights agree only when they are flat.
				opts := &EstimateOptions{Risk: risk, Mean: mean, Ragged: ragged, Factors: 2, HalfLife: 1e18}
				e, err := newEstimator(h, opts)
				if err != nil {
					t.Fatal(err)
				}
				got, err := e.market(counts)
				if err != nil {
					t.Fatal(err)
				}
				want := mustEstimate(t, repeated, opts)
				if !floats.EqualApprox(got.Mean(), want.Mean(), 1e-11) || !mat.EqualApprox(got.Risk(), want.Risk(), 1e-13) {
					t.Errorf("%s and %s, ragged %v: counts and repeats differ", risk, mean, ragged)
				}
			}
		}
	}
}

func TestLargePCAMatchesSingularValues(t *testing.T) {
	for _, size := range [][2]int{{160, 300}, {300, 160}} {
		h := simulatedHistory(3, size[0], size[1])
		loadings, core, _ := mustEstimate(t, h, &EstimateOptions{Risk: PCARisk, Factors: 6}).Risk().(*activeset.LowRank).Parts()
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
	m, err := NewMarket([]string{"A", "B"}, []float64{0.1, 0.06}, mat.NewSymDense(2, []float64{0.04, 0.01, 0.01, 0.02}), nil)
	if err != nil {
		t.Fatal(err)
	}
	// A moves by its share of the surprise of 0.1, and B by a quarter of that, its beta on A.
	for _, c := range []struct {
		view  View
		share float64
	}{{View{}, 0.5}, {View{Confidence: 1}, 1}, {View{Confidence: 0.2}, 0.2}, {View{Deviation: 0.1}, 0.002 / 0.012}} {
		c.view.Weights, c.view.Return = []float64{1, 0}, 0.2
		got, _, err := Revise(m, &EstimateOptions{Views: []View{c.view}})
		if want := []float64{0.1 + 0.1*c.share, 0.06 + 0.025*c.share}; err != nil || !floats.EqualApprox(got.Mean(), want, 1e-15) {
			t.Errorf("%+v: got %v, %v; want %v", c.view, got, err, want)
		}
	}
	if m.Mean()[0] != 0.1 {
		t.Error("Revise changed its argument")
	}
}

func TestEstimateRefusals(t *testing.T) {
	sure := View{Weights: []float64{1, 0, 0, 0}, Confidence: 1}
	twins := sixteenMonths()
	twins.Returns.SetCol(1, mat.Col(nil, 0, twins.Returns))
	for want, c := range map[string]struct {
		history *History
		opts    EstimateOptions
	}{
		"has no returns":             {&History{}, EstimateOptions{}},
		"only 1 of the 16 periods":   {withGap(sixteenMonths(), 2, 0, 15), EstimateOptions{}},
		"C has 1 returns":            {withGap(sixteenMonths(), 2, 0, 15), EstimateOptions{Ragged: true}},
		"not an estimator of risk":   {sixteenMonths(), EstimateOptions{Risk: "robust"}},
		"not an estimator of means":  {sixteenMonths(), EstimateOptions{Mean: "median"}},
		"use a longer one":           {sixteenMonths(), EstimateOptions{Risk: EWMARisk, HalfLife: 0.01}},
		"at most 4 principal":        {sixteenMonths(), EstimateOptions{Risk: PCARisk, Factors: 5}},
		"need more than 6 periods":   {monthly(5, monthlyReturns[:20]), EstimateOptions{Mean: BayesSteinMean}},
		"the covariance is singular": {twins, EstimateOptions{Mean: BayesSteinMean}},
		"A has no beta":              {sixteenMonths(), EstimateOptions{Mean: CAPMMean, MarketReturns: make([]float64, 16)}},
		"repeat or contradict":       {sixteenMonths(), EstimateOptions{Views: []View{sure, sure}}},
		"not all zero":               {sixteenMonths(), EstimateOptions{MarketWeights: make([]float64, 4)}},
	} {
		if _, _, err := Estimate(c.history, &c.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// BenchmarkEstimate takes ten years of days for 2,000 assets. In the ragged history, every other asset lists late.
func BenchmarkEstimate(b *testing.B) {
	const periods, n = 2520, 2000
	h := simulatedHistory(1, periods, n)
	run := func(name string, opts *EstimateOptions) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				mustEstimate(b, h, opts)
			}
		})
	}
	for _, risk := range riskEstimators {
		run(string(risk), &EstimateOptions{Risk: risk})
	}
	run("bayes-stein", &EstimateOptions{Mean: BayesSteinMean})
	for i := 0; i < n; i += 2 {
		withGap(h, i, 0, i)
	}
	run("ragged-pca", &EstimateOptions{Ragged: true, Risk: PCARisk})
	run("ragged", &EstimateOptions{Ragged: true})
}
