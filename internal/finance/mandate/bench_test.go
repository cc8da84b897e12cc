package mandate

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/market"
)

// equities simulates a market with one common factor, 11 sectors (asset i is in i mod 11) and 8 styles.
func equities(t testing.TB, seed uint64, n int, dense bool) trial {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, 9))
	loadings, core := mat.NewDense(n, 20, nil), mat.NewSymDense(20, nil)
	mean, specific := make([]float64, n), make([]float64, n)
	for i := range n {
		row := loadings.RawRowView(i)
		row[0], row[1+i%11] = 0.16*(1+0.3*r.NormFloat64()), 0.08
		for f := 12; f < 20; f++ {
			row[f] = 0.03 * r.NormFloat64()
		}
		mean[i], specific[i] = 0.02+0.3*row[0]+0.03*r.NormFloat64(), math.Pow(0.15+0.35*r.Float64(), 2)
	}
	for f := range 20 {
		core.SetSym(f, f, 1)
	}
	factors, err := activeset.NewLowRank(loadings, core, specific)
	if err != nil {
		t.Fatal(err)
	}
	c := trial{cov: factors, rules: &Rules{Lower: fill(n, 0), Upper: fill(n, 50/float64(n))}}
	if dense {
		cov := mat.NewSymDense(n, nil)
		cov.SymOuterK(1, loadings)
		for i, v := range specific {
			cov.SetSym(i, i, cov.At(i, i)+v)
		}
		c.cov = cov
	}
	if c.market, err = market.New(nil, mean, c.cov, nil); err != nil {
		t.Fatal(err)
	}
	return c
}

// withMandate adds 11 sector limits, costs and a cap on turnover from equal weights.
func withMandate(rules Rules) *Rules {
	n := len(rules.Lower)
	rules.Holding, rules.BuyCost, rules.SellCost, rules.MaxTurnover = fill(n, 1/float64(n)), fill(n, 0.002), fill(n, 0.002), new(1.0)
	for sector := range 11 {
		l := Limit{Attribute: "sector", Group: strconv.Itoa(sector), Coefficients: make([]float64, n), Min: 0.07, Max: 0.11}
		for i := sector; i < n; i += 11 {
			l.Coefficients[i] = 1
		}
		rules.Limits = append(rules.Limits, l)
	}
	return &rules
}

func timeACorner(b *testing.B, m *market.Market, rules *Rules) float64 {
	b.Helper()
	start := time.Now()
	f, err := Trace(b.Context(), m, rules, nil)
	if err != nil {
		b.Fatal(err)
	}
	return time.Since(start).Seconds() / float64(len(f.Corners))
}

func BenchmarkTrace(b *testing.B) {
	for _, n := range []int{100, 2000, 50000} {
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			c := equities(b, 0, n, n <= 2000)
			b.ReportAllocs()
			for b.Loop() {
				timeACorner(b, c.market, c.rules)
			}
		})
	}
}

// BenchmarkMandate compares the time a corner of 1,000 assets under a mandate and under none.
func BenchmarkMandate(b *testing.B) {
	for _, form := range []string{"dense", "factors"} {
		b.Run(form, func(b *testing.B) {
			c := equities(b, 0, 1000, form == "dense")
			rules := withMandate(*c.rules)
			var with, without float64
			for b.Loop() {
				with, without = with+timeACorner(b, c.market, rules), without+timeACorner(b, c.market, c.rules)
			}
			b.ReportMetric(1e6*with/float64(b.N), "µs/corner")
			b.ReportMetric(with/without, "with/without")
		})
	}
}
