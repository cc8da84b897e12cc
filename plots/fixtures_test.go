package plots_test

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"time"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/parametric"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

var hostileNames = []string{
	`</script><script>window.broken = true</script>`,
	`<img src=x onerror="window.broken = true">`,
	`"quoted", with a comma`,
	`=SUM(A1:A9)`,
	`]]><!-- &amp; style="fill:#FFFFFF"`,
	"Société Générale – Łódź Żółć Ελλάς Газпром",
	"トヨタ自動車",
	"two\nlines\x00\u2028",
	"__proto__",
	"Global Developed Markets Small Capitalisation Value Index Fund, Accumulating, Class A",
	"Global Developed Markets Small Capitalisation Value Index Fund, Accumulating, Class B",
}

func numbered(n int) []string {
	names := make([]string, n)
	for j := range names {
		names[j] = fmt.Sprintf("Asset %d", j+1)
	}
	return names
}

// uncorrelated is the long-only frontier of simulated, uncorrelated assets whose means rise with their index.
// It has a closed form: asset j holds (λ·μ_j + γ)/σ_j², and leaves at corner j+1.
func uncorrelated(names []string) *plots.Frontier {
	n, random := len(names), rand.New(rand.NewPCG(1, 2))
	f := &plots.Frontier{Assets: names, Period: "a year", RiskFree: 0.02, Events: make([][]plots.Event, n)}
	for j := range n {
		share := (float64(j) + random.Float64()) / float64(n)
		f.Means = append(f.Means, 0.09+0.015*math.Log(share/(1-share)))
		f.Volatilities = append(f.Volatilities, 0.1+0.15*share+0.15*random.Float64())
		f.Groups = append(f.Groups, []string{"Energy", "Health", "Tech"}[j%3])
	}
	means, volatilities := f.Means, f.Volatilities
	// unscaled is asset j's weight at corner k, before the weights are made to sum to 1.
	unscaled := func(k, j int) float64 {
		if k == 0 {
			return 1 / (volatilities[j] * volatilities[j])
		}
		return (means[j] - means[k-1]) / (volatilities[j] * volatilities[j])
	}
	totals := make([]float64, n)
	f.Weights = func(k int) iter.Seq2[int, float64] {
		return func(yield func(int, float64) bool) {
			for j := k; j < n && yield(j, unscaled(k, j)/totals[k]); j++ {
			}
		}
	}
	for k := range n {
		for j := k; j < n; j++ {
			totals[k] += unscaled(k, j)
		}
		var c portfolio.Corner
		for j, w := range f.Weights(k) {
			c.Return, c.Volatility = c.Return+w*f.Means[j], math.Hypot(c.Volatility, w*f.Volatilities[j])
		}
		if k > 0 {
			c.Lambda = [2]float64{1 / totals[k], 1 / totals[k]}
			f.Events[k] = []plots.Event{{Kind: "asset", Name: names[k-1], From: activeset.Free, To: activeset.AtLower}}
		}
		f.Corners = append(f.Corners, c)
	}
	f.Corners[n-1].Lambda[1] = math.Inf(1)
	f.MinVariance = corner(f, 0)
	return f
}

func corner(f *plots.Frontier, k int) *portfolio.Portfolio {
	p := &portfolio.Portfolio{Return: f.Corners[k].Return, Volatility: f.Corners[k].Volatility, Weights: make([]float64, len(f.Assets))}
	for j, w := range f.Weights(k) {
		p.Weights[j] = w
	}
	return p
}

// jumping is a made-up path that is infeasible before 1, jumps at 2 and is unbounded after 4.
func jumping() *plots.Path {
	event := func(kind, name string, from, to activeset.State) []plots.Event {
		return []plots.Event{{Kind: kind, Name: name, From: from, To: to}}
	}
	return &plots.Path{
		Variables: []string{"steam", "power"}, Rows: []string{"boiler"},
		From: 0, To: 5, Before: parametric.Infeasible, After: parametric.Unbounded,
		Held: event("variable", "steam", activeset.Free, activeset.AtLower),
		Segments: []plots.Segment{
			{From: 1, To: 2, X: []float64{0, 1}, DX: []float64{0, 2}, Y: []float64{0}, DY: []float64{0}, Objective: [3]float64{5, -1, 0.5}},
			{
				From: 2, To: 3, X: []float64{4, -1}, DX: []float64{-1, 1}, Y: []float64{0}, DY: []float64{0}, Objective: [3]float64{2, -2, 0},
				Jump: true, Events: event("variable", "steam", activeset.AtLower, activeset.Free),
			},
			{
				From: 3, To: 4, X: []float64{3, 0}, DX: []float64{0.5, -0.5}, Y: []float64{0}, DY: []float64{-3}, Objective: [3]float64{0, -2, -1},
				Events: event("row", "boiler", activeset.Free, activeset.AtUpper),
			},
		},
	}
}

func simulatedBacktest(days int) *plots.Backtest {
	random := rand.New(rand.NewPCG(3, 4))
	b := &plots.Backtest{Wealth: []plots.Series{{Name: "Maximum Sharpe"}, {Name: "Equal weights"}}, Skipped: []int{days / 2}}
	wealth := []float64{1, 1}
	for day := range days {
		b.Dates = append(b.Dates, time.Date(2001, 3, 1+day, 0, 0, 0, 0, time.UTC))
		market := 0.0003 + 0.008*random.NormFloat64()
		for i := range wealth {
			b.Wealth[i].Values = append(b.Wealth[i].Values, wealth[i])
			wealth[i] *= 1 + market + 0.003*random.NormFloat64()
		}
	}
	return b
}

// simulatedResampling puts bands of a fixed relative width round a frontier.
func simulatedResampling(f *plots.Frontier) *plots.Resampling {
	r := &plots.Resampling{Samples: 1000, Coverage: 0.9, Assets: f.Assets, Weights: make([]plots.Band, len(f.Assets)), Period: f.Period}
	add := func(b *plots.Band, v, width float64) {
		b.Estimate, b.Median = append(b.Estimate, v), append(b.Median, v*(1+width/5))
		b.Low, b.High = append(b.Low, v*(1-width)), append(b.High, v*(1+width))
	}
	for k, c := range f.Corners {
		add(&r.Volatility, c.Volatility, 0.1)
		add(&r.Return, c.Return, 0.3)
		for j, w := range corner(f, k).Weights {
			add(&r.Weights[j], w, 0.5)
		}
	}
	return r
}
