package plots_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/parametric"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

// simulatedMarket has n assets that share one factor.
func simulatedMarket(t *testing.T, n int) *portfolio.Market {
	random := rand.New(rand.NewPCG(5, 6))
	mean, beta, risk := make([]float64, n), make([]float64, n), mat.NewSymDense(n, nil)
	for j := range n {
		beta[j] = 0.5 + random.Float64()
		mean[j] = 0.07*beta[j] + 0.02*random.NormFloat64()
		risk.SetSym(j, j, 0.01+0.05*random.Float64())
	}
	risk.SymRankOne(risk, 0.02, mat.NewVecDense(n, beta))
	m, err := portfolio.NewMarket(numbered(n), mean, risk, nil)
	must(t, err)
	return m
}

func TestPageAgreesWithTheLibrarysFrontier(t *testing.T) {
	const n = 10
	each := func(v float64) []float64 { return slices.Repeat([]float64{v}, n) }
	tech := portfolio.Limit{Attribute: "sector", Group: "Tech", Coefficients: []float64{1, 0, 1, 0, 1, 0, 1, 0, 0, 0}, Min: math.Inf(-1), Max: 0.3}
	m := simulatedMarket(t, n)
	for name, rules := range map[string]*portfolio.Rules{
		"mandate":   {Lower: each(-0.05), Upper: each(0.25), Limits: []portfolio.Limit{tech}, Holding: each(0.1), BuyCost: each(0.003), SellCost: each(0.003)},
		"no limits": {Lower: each(math.Inf(-1)), Upper: each(math.Inf(1))},
	} {
		t.Run(name, func(t *testing.T) {
			f, err := portfolio.Trace(t.Context(), m, rules, nil)
			must(t, err)
			drawn := plots.NewFrontier(f, rules, 0.01)
			b := open(t, drawn, nil)
			b.wantText("#place", "Maximum Sharpe")
			b.wantValues(m.Assets(), drawn.MaxSharpe.Weights, 1e-12)

			for _, lambda := range []float64{0.03, 0.2, 0.9, 40} {
				want, err := f.Choose(portfolio.Target{Kind: portfolio.TargetLambda, Value: lambda})
				must(t, err)
				for quantity, target := range map[string]float64{"return": 100 * want.Return, "risk": 100 * want.Volatility, "lambda": lambda} {
					b.aim(quantity, exactly(target))
					b.wantValues(m.Assets(), want.Weights, 1e-11)
					b.wantMeasure("return", want.Return, 1e-12)
					b.wantMeasure("risk", want.Volatility, 1e-12)
				}
				b.aim("lambda", exactly(lambda))
				shown := evaluate[string](b, `[...document.querySelectorAll("#binding dd")].map((names) => names.textContent + ",").join("")`)
				for _, binding := range f.Binding(want) {
					if binding.Kind != portfolio.BudgetRule && !strings.Contains(shown, binding.Name+",") {
						t.Errorf("at λ = %g, %s, but the page lists %s", lambda, binding.Text, shown)
					}
				}
			}
			b.wantTidy()
		})
	}
}

// Each event must start from where Held and the events before it left its limit, or a timeline has gaps.
func TestHeldIsWhereTheEventsStartFrom(t *testing.T) {
	const n = 30
	each := func(v float64) []float64 { return slices.Repeat([]float64{v}, n) }
	half := slices.Concat(each(2.0 / n)[:n/2], each(0)[:n/2])
	m := simulatedMarket(t, n)
	for name, rules := range map[string]*portfolio.Rules{
		"turnover":            {Holding: each(1.0 / n), MaxTurnover: new(0.3)},
		"turnover and shorts": {Lower: each(-0.1), Holding: half, MaxTurnover: new(0.3)},
		"leverage":            {Lower: each(-0.1), MaxLeverage: new(1.1)},
		"all":                 {Lower: each(-0.1), Holding: half, MaxTurnover: new(0.8), MaxLeverage: new(1.1), BuyCost: each(0.002)},
	} {
		f, err := portfolio.Trace(t.Context(), m, rules, nil)
		must(t, err)
		drawn, rests := plots.NewFrontier(f, rules, 0), 0
		states := map[string]activeset.State{}
		for _, e := range drawn.Held {
			if states[e.Name] = e.To; e.To == activeset.Fixed && e.Kind != string(portfolio.BudgetRule) {
				rests++
			}
		}
		if rests == 0 {
			t.Errorf("%s: no weight rests at the start", name)
		}
		for _, e := range slices.Concat(drawn.Events[1:]...) {
			if state, seen := states[e.Name]; seen && e.From != state || !seen && e.From != activeset.Free {
				t.Errorf("%s: %s from %s, but it was %q", name, e, e.From, state)
			}
			states[e.Name] = e.To
		}
	}
}

func TestTimelineNamesRestsAtZero(t *testing.T) {
	rules := &portfolio.Rules{Lower: slices.Repeat([]float64{-0.1}, 10), MaxLeverage: new(1.1)}
	f, err := portfolio.Trace(t.Context(), simulatedMarket(t, 10), rules, nil)
	must(t, err)
	figure, err := plots.NewFrontier(f, rules, 0).Figure(plots.LimitsView)
	must(t, err)
	var picture strings.Builder
	if must(t, figure.Write(&picture, plots.SVG)); !strings.Contains(picture.String(), "At zero") {
		t.Error("the key does not say that weights rest at zero")
	}
}

func TestPageAgreesWithTheLibrarysVariation(t *testing.T) {
	m := simulatedMarket(t, 10)
	v, err := portfolio.Vary(t.Context(), m, nil, portfolio.Input{Kind: portfolio.VaryMaxWeight}, 0.5, 0.05, 0.5, nil)
	must(t, err)
	b := open(t, plots.NewVariation(m, v, "Cap on each weight"), nil)
	b.wantText("#breakpoints", "Infeasible before")
	for _, limit := range []float64{0.11, 0.17, 0.5} {
		weights, _ := v.Path.At(limit)
		want, err := m.Evaluate(weights, nil)
		must(t, err)
		b.aim("t", exactly(100*limit))
		b.wantValues(m.Assets(), weights, 1e-12)
		b.wantMeasure("return", want.Return, 1e-12)
		b.wantMeasure("risk", want.Volatility, 1e-12)
	}
	b.wantTidy()
}

func TestPageOpensAtAPresentValueFarPastTheLastBreakpoint(t *testing.T) {
	m := simulatedMarket(t, 10)
	v, err := portfolio.Vary(t.Context(), m, nil, portfolio.Input{Kind: portfolio.VaryMaxWeight}, 0.05, 0, math.Inf(1), nil)
	must(t, err)
	drawn := plots.NewVariation(m, v, "Cap on each weight")
	drawn.Now = new(10.0)
	b := open(t, drawn, nil)
	weights, _ := v.Path.At(10)
	b.wantText("#place", "Now")
	b.wantMeasure("t", 10, 1e-12)
	b.wantValues(m.Assets(), weights, 1e-12)
	b.wantTidy()
}

// Only the window of 10% and 30% has a mean that reaches the target; the two after it keep their holdings.
func TestNewBacktestStartsAtTheFirstRebalance(t *testing.T) {
	h := &portfolio.History{Assets: []string{"A", "Cash"}, Returns: mat.NewDense(5, 2, []float64{0.1, 0, 0.3, 0, -0.5, 0, -0.2, 0, 0.5, 0})}
	for year := range 5 {
		h.Dates = append(h.Dates, time.Date(2020+year, 12, 31, 0, 0, 0, 0, time.UTC))
	}
	target := portfolio.Target{Kind: portfolio.TargetReturn, Value: 0.1}
	result, err := portfolio.Backtest(t.Context(), h, nil, &portfolio.BacktestOptions{Window: 2, Every: 1, Target: target})
	must(t, err)
	b := plots.NewBacktest(h, result)
	if !slices.Equal(b.Dates, h.Dates[1:]) || !slices.Equal(b.Skipped, []int{1, 2}) ||
		!floats.EqualApprox(b.Wealth[0].Values, []float64{1, 0.75, 0.7, 0.8}, 1e-12) {
		t.Errorf("got %+v", b)
	}
	_, err = b.Figure()
	must(t, err)
}

func TestNewResamplingTurnsPointsIntoBands(t *testing.T) {
	band := func(x float64) portfolio.Band {
		return portfolio.Band{Estimate: x, Low: x - 2, Median: x - 1, High: x + 2}
	}
	point := func(x float64) portfolio.PortfolioBands {
		return portfolio.PortfolioBands{Return: band(x), Volatility: band(2 * x), Weights: []portfolio.Band{band(3 * x)}}
	}
	got := plots.NewResampling(&portfolio.Resampling{Assets: []string{"A"}, Samples: 10, Failed: 1, Coverage: 0.5, Points: []portfolio.PortfolioBands{point(10), point(20)}})
	along := func(x, y float64) plots.Band {
		return plots.Band{Estimate: []float64{x, y}, Low: []float64{x - 2, y - 2}, Median: []float64{x - 1, y - 1}, High: []float64{x + 2, y + 2}}
	}
	want := &plots.Resampling{Samples: 9, Coverage: 0.5, Assets: []string{"A"}, Return: along(10, 20), Volatility: along(20, 40), Weights: []plots.Band{along(30, 60)}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestPageAgreesWithTheLibrarysEndlessPath(t *testing.T) {
	problem := &activeset.Problem{
		H: mat.NewSymDense(3, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}), Cost: make([]float64, 3),
		A: mat.NewDense(1, 3, []float64{1, -1, 1}), Min: []float64{1}, Max: []float64{1}, Lower: make([]float64, 3),
	}
	path, err := parametric.Trace(t.Context(), problem, parametric.Direction{Cost: []float64{1, 0, -2}}, 0, math.Inf(1), nil)
	must(t, err)
	b := open(t, plots.NewPath(problem, path), nil)
	for _, at := range []float64{0, 0.1, 0.4, 0.6, 250} {
		x, _ := path.At(at)
		value, _ := path.Value(at)
		b.aim("t", exactly(at))
		b.wantValues([]string{"x1", "x2", "x3"}, x, 1e-12*(1+at))
		b.wantMeasure("objective", value, 1e-12*(1+at*at))
	}
	b.wantTidy()
}
