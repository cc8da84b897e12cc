package holdings

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/financetest"
	"github.com/frontier/frontier/internal/finance/mandate"
	"github.com/frontier/frontier/internal/finance/market"
)

func scoreFor(t mandate.Target, measure mandate.Measure, p mandate.Portfolio) float64 {
	term := p.Risk * p.Risk / 2
	if measure.Kind == mandate.CVaR {
		term = p.Risk
	}
	switch t.Kind {
	case mandate.TargetLambda:
		return term - t.Value*p.Return
	case mandate.TargetRisk:
		return -p.Return
	case mandate.RatioOver:
		return -(p.Return - t.Value) / p.Risk
	}
	return 2 * term
}

// bestOfEverySupport traces a frontier for each way to be out of, long in or short of each asset.
// A score is −Inf if it has no minimum.
func bestOfEverySupport(t *testing.T, seed uint64, m *market.Market, rules mandate.Rules, targets []mandate.Target, c Cardinality) []float64 {
	n := len(m.Assets())
	best := slices.Repeat([]float64{math.Inf(1)}, len(targets))
	unattained := slices.Clone(best)
	lower, upper := rules.WeightLimits(n)
	rules.Lower, rules.Upper = make([]float64, n), make([]float64, n)
	var visit func(i, held int)
	visit = func(i, held int) {
		if i < n {
			for k, side := range [][2]float64{{0, 0}, {c.MinPosition, math.Inf(1)}, {math.Inf(-1), -c.MinPosition}} {
				rules.Lower[i], rules.Upper[i] = max(lower[i], side[0]), min(upper[i], side[1])
				if rules.Lower[i] <= rules.Upper[i] && (k == 0 || c.MaxAssets == 0 || held < c.MaxAssets) && (k < 2 || lower[i] < 0) {
					visit(i+1, held+min(k, 1))
				}
			}
			return
		}
		f, err := mandate.Trace(t.Context(), m, &rules, nil)
		if err != nil && !mandate.HasNoPortfolio(err) {
			t.Fatalf("seed %d, weights from %v to %v: %v", seed, rules.Lower, rules.Upper, err)
		}
		for k := 0; k < len(targets) && err == nil; k++ {
			if p, err := f.Choose(targets[k]); err == nil {
				best[k] = min(best[k], scoreFor(targets[k], rules.Measure, p))
			} else if errors.Is(err, mandate.ErrNoMaximum) {
				// The ratio is unbounded where there is no risk, and otherwise tends to that of the ray.
				limit := math.Inf(-1)
				if least := f.Corners[0]; least.Volatility > 1e-7 || least.Return < targets[k].Value {
					far, _ := f.Choose(mandate.Target{Kind: mandate.TargetLambda, Value: f.Corners[len(f.Corners)-1].Lambda[0] + 1e12})
					limit = scoreFor(targets[k], rules.Measure, far)
				}
				unattained[k] = min(unattained[k], limit)
			}
		}
	}
	visit(0, 0)
	for k := range best {
		if unattained[k] < best[k] {
			best[k] = math.Inf(-1)
		}
	}
	return best
}

// mixedRules gives each kind of rule to about a third of its draws.
func mixedRules(random *rand.Rand, n int) (rules mandate.Rules) {
	some := func() bool { return random.IntN(3) == 0 }
	each := func(choices ...float64) []float64 {
		list := make([]float64, n)
		for i := range list {
			list[i] = choices[random.IntN(len(choices))]
		}
		return list
	}
	mix := func() []float64 {
		w := each(0, 1, 2, 3)
		w[0]++
		return floats.ScaleTo(w, 1/floats.Sum(w), w)
	}
	if some() {
		rules.Lower = each(math.Inf(-1), -1, -0.4, -0.4, -0.15, 0)
	} else if some() {
		rules.Lower = each(0, 0, 0, 0, 0, 0.05)
	}
	if some() {
		rules.Upper = each(0.15, 0.5, 0.6, 0.9, math.Inf(1))
	}
	if some() {
		rules.MaxLeverage = new(1.6)
	}
	if rules.Holding = mix(); some() {
		rules.MaxTurnover = new(0.6 + random.Float64())
	}
	if some() {
		rules.BuyCost, rules.SellCost = each(0, 0.01, 0.05), each(0, 0.02)
	}
	if some() {
		rules.Limits = append(rules.Limits, mandate.Limit{Attribute: "sector", Group: "Tech", Coefficients: each(0, 1), Min: 0.1, Max: 0.6})
	}
	if some() {
		rules.Limits = append(rules.Limits, mandate.Limit{Attribute: "beta", Coefficients: each(-0.2, 0.7, 1, 1.3), Min: math.Inf(-1), Max: 0.9})
	}
	if some() {
		rules.Benchmark = mix()
	}
	if random.IntN(9) == 0 {
		rules.Budget = new([]float64{0, 0.8}[random.IntN(2)])
	}
	return rules
}

var selectionSeeds = flag.Uint64("selection-seeds", 120, "the number of markets on which to compare Select with enumeration")

func TestSelectMatchesEnumeration(t *testing.T) {
	for seed := range *selectionSeeds {
		random := rand.New(rand.NewPCG(seed, 4))
		n := 4 + random.IntN(4)
		c := []Cardinality{{1, 0}, {2, 0}, {3, 0.2}, {0, 0.25}, {4, 0.1}, {3, 0}}[random.IntN(6)]
		if c.MaxAssets == 3 && seed%3 == 0 {
			n += 5
		}
		h := financetest.SimulatedHistory(seed, 500, n)
		switch seed % 7 {
		case 1: // two assets are the same
			h.Returns.SetCol(1, mat.Col(nil, 2, h.Returns))
		case 2: // one is cash
			h.Returns.SetCol(1, slices.Repeat([]float64{0.0002 * (random.Float64() - 0.8)}, 500))
		}
		m := financetest.MustEstimate(t, h, &estimate.Options{Risk: []estimate.RiskEstimator{estimate.SampleRisk, estimate.PCARisk}[seed%2]})
		rules := mixedRules(random, n)
		targets := []mandate.Target{{Kind: mandate.MinVariance, Value: 0}, {Kind: mandate.RatioOver, Value: -0.02}, {Kind: mandate.TargetLambda, Value: 0.1 * random.Float64()},
			{Kind: mandate.TargetReturn, Value: floats.Sum(m.Mean())/float64(n) + 0.1*random.Float64()}, {Kind: mandate.TargetRisk, Value: 0.1 + 0.15*random.Float64()}}
		if seed%7 > 2 && n == 4 && !slices.Contains(rules.Lower, math.Inf(-1)) {
			h.Returns = mat.DenseCopyOf(h.Returns.Slice(0, 60, 0, n))
			m, rules.Measure.Kind = financetest.MustEstimate(t, h, nil), []mandate.MeasureKind{mandate.Semivariance, mandate.CVaR}[seed%2]
			targets[4].Value /= []float64{1.4, 8}[seed%2]
		}
		for k, want := range bestOfEverySupport(t, seed, m, rules, targets, c) {
			got, err := Select(t.Context(), m, &rules, targets[k], c, nil)
			if math.IsInf(want, 1) && mandate.HasNoPortfolio(err) || math.IsInf(want, -1) && errors.Is(err, mandate.ErrNoMaximum) {
				continue
			}
			if err != nil {
				t.Errorf("seed %d, %v: %v; enumeration gives %v", seed, targets[k], err, want)
				continue
			}
			checked, err := mandate.Evaluate(m, &rules, got.Weights)
			if score := scoreFor(targets[k], rules.Measure, checked); err != nil || !got.Proven || got.Gap != 0 || !(math.Abs(score-want) <= 1e-9*(1+math.Abs(score))) {
				t.Errorf("seed %d, %v: got %+v scoring %v (%v); enumeration gives %v", seed, targets[k], got, score, err, want)
			}
			if target := targets[k]; target.Kind == mandate.TargetReturn && checked.Return < target.Value-1e-10 ||
				target.Kind == mandate.TargetRisk && checked.Risk > target.Value+1e-10 || math.Abs(floats.Sum(got.Weights)-rules.BudgetOrOne()) > 1e-10 {
				t.Errorf("seed %d, %v: %+v misses the target or the budget", seed, target, checked)
			}
			if broken := BrokenRules(m.Assets(), got.Weights, rules.Holding, &rules, c); len(broken) > 0 {
				t.Errorf("seed %d, %v: %q", seed, targets[k], broken)
			}
		}
	}
}

// With no budget and no holdings, the empty portfolio has no risk, however the solver rounds its zeros.
func TestEmptyPortfolioLeavesNoGreatestSharpeRatio(t *testing.T) {
	for seed := range uint64(40) {
		m := financetest.MustEstimate(t, financetest.SimulatedHistory(seed, 500, 4), nil)
		rules := &mandate.Rules{Budget: new(0.0), Lower: []float64{-1, -0.4, math.Inf(-1), 0}, Holding: []float64{0.5, 0.2, 0.3, 0}, SellCost: []float64{0.02, 0, 0.02, 0}}
		if got, err := Select(t.Context(), m, rules, mandate.Target{Kind: mandate.RatioOver, Value: -0.02}, Cardinality{2, 0}, nil); !errors.Is(err, mandate.ErrNoMaximum) {
			t.Errorf("seed %d: got %+v and %v", seed, got, err)
		}
	}
}

// countdown is a context that ends after it has been asked a number of times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestStoppedSearchBracketsTheOptimum(t *testing.T) {
	m, c := financetest.MustEstimate(t, financetest.SimulatedHistory(7, 400, 30), nil), Cardinality{3, 0.05}
	rules := &mandate.Rules{Benchmark: slices.Repeat([]float64{1.0 / 30}, 30)}
	best, err := Select(t.Context(), m, rules, mandate.Target{Kind: mandate.MinVariance}, c, nil)
	if err != nil || !best.Proven {
		t.Fatal(best, err)
	}
	unproven := 0
	for steps := 1; steps < 4*best.Nodes; steps *= 2 {
		got, err := Select(&countdown{t.Context(), steps}, m, rules, mandate.Target{Kind: mandate.MinVariance}, c, nil)
		if errors.Is(err, context.DeadlineExceeded) {
			continue
		}
		if err != nil {
			t.Fatal(err)
		}
		found, least := got.Volatility*got.Volatility, best.Volatility*best.Volatility
		if got.Proven != (got.Gap == 0) || found < least*(1-1e-9) || found*(1-got.Gap) > least*(1+1e-9) {
			t.Errorf("after %d steps: variance %v with gap %v (proven %v), but the least is %v", steps, found, got.Gap, got.Proven, least)
		}
		if !got.Proven {
			unproven++
		}
	}
	if unproven == 0 {
		t.Error("no search was stopped with a portfolio")
	}
}

func TestSelectExplainsConflicts(t *testing.T) {
	m := financetest.MustEstimate(t, financetest.SimulatedHistory(1, 200, 60), nil)
	every := func(v float64) []float64 { return slices.Repeat([]float64{v}, 60) }
	for want, c := range map[string]struct {
		rules mandate.Rules
		Cardinality
	}{
		"the 9 greatest weights allowed sum to 0.9": {mandate.Rules{Upper: every(0.1)}, Cardinality{9, 0}},
		"no number of positions":                    {mandate.Rules{Upper: every(0.32)}, Cardinality{0, 0.3}},
		"force 60 assets":                           {mandate.Rules{Lower: every(0.01)}, Cardinality{10, 0}},
	} {
		var infeasible *mandate.InfeasibleError
		if _, err := Select(t.Context(), m, &c.rules, mandate.Target{Kind: mandate.MinVariance}, c.Cardinality, nil); !errors.As(err, &infeasible) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an InfeasibleError with %q", err, want)
		}
	}
}

// orLibraryProblem reads one of the markets of Chang, Meade, Beasley and Sharaiha, and spaces 50 targets along its frontier.
func orLibraryProblem(t testing.TB, name string) (*market.Market, []mandate.Target) {
	folder := os.Getenv("FRONTIER_DATA")
	if folder == "" {
		t.Skip("FRONTIER_DATA is not set")
	}
	text, err := os.ReadFile(filepath.Join(folder, "orlib", name+".txt"))
	if err != nil {
		t.Fatal(err)
	}
	var numbers []float64
	for field := range strings.FieldsSeq(string(text)) {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil {
			t.Fatal(err)
		}
		numbers = append(numbers, v)
	}
	n := int(numbers[0])
	assets, mean, risk := make([]string, n), make([]float64, n), mat.NewSymDense(n, nil)
	for i := range n {
		assets[i], mean[i] = fmt.Sprint(i+1), numbers[1+2*i]
	}
	for pair := range slices.Chunk(numbers[1+2*n:], 3) {
		i, j := int(pair[0]), int(pair[1])
		risk.SetSym(i-1, j-1, pair[2]*numbers[2*i]*numbers[2*j])
	}
	m, err := market.New(assets, mean, risk, nil)
	if err != nil {
		t.Fatal(err)
	}
	f, err := mandate.Trace(t.Context(), m, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	var targets []mandate.Target
	for _, r := range floats.Span(make([]float64, 50), f.Corners[0].Return, floats.Max(mean)) {
		targets = append(targets, mandate.Target{Kind: mandate.TargetReturn, Value: min(r, floats.Max(mean))})
	}
	return m, targets
}

func TestSelectProvesHangSeng(t *testing.T) {
	m, targets := orLibraryProblem(t, "port1")
	for _, target := range targets {
		got, err := Select(t.Context(), m, nil, target, Cardinality{10, 0.01}, nil)
		if err != nil || !got.Proven || got.Return < target.Value-1e-12 {
			t.Fatal(target, got, err)
		}
		if broken := BrokenRules(m.Assets(), got.Weights, nil, &mandate.Rules{}, Cardinality{10, 0.01}); len(broken) > 0 {
			t.Error(target, broken)
		}
	}
}

// BenchmarkSelect takes 50 return targets with at most 10 assets, none under 1%, and at most 10 s for each.
func BenchmarkSelect(b *testing.B) {
	for _, name := range []string{"port1", "port2", "port5"} {
		b.Run(name, func(b *testing.B) {
			m, targets := orLibraryProblem(b, name)
			var proven, nodes, gap float64
			for b.Loop() {
				proven, nodes, gap = 0, 0, 0
				for _, target := range targets {
					ctx, cancel := context.WithTimeout(b.Context(), 10*time.Second)
					got, err := Select(ctx, m, nil, target, Cardinality{10, 0.01}, nil)
					if cancel(); err != nil {
						b.Fatal(err)
					}
					if nodes, gap = nodes+float64(got.Nodes), max(gap, got.Gap); got.Proven {
						proven++
					}
				}
			}
			b.ReportMetric(proven, "proven")
			b.ReportMetric(nodes, "nodes")
			b.ReportMetric(100*gap, "worst-gap-%")
		})
	}
}

func TestGroupsThatNeedTooManyAssetsAreRefusedAtOnce(t *testing.T) {
	const n, groups = 88, 11
	m := financetest.MustEstimate(t, financetest.SimulatedHistory(1, 300, n), nil)
	for _, c := range []struct {
		floor, ceiling, each float64
		needed               int
	}{{0.03, 1, 1, 11}, {0.06, 1, 0.05, 22}, {0, 0.12, 1, 9}, {0, 0.1, 0.07, 19}} {
		rules := &mandate.Rules{Upper: slices.Repeat([]float64{c.each}, n)}
		for g := range groups {
			l := mandate.Limit{Attribute: "sector", Group: fmt.Sprint("S", g), Coefficients: make([]float64, n), Min: c.floor, Max: c.ceiling}
			for i := g; i < n; i += groups {
				l.Coefficients[i] = 1
			}
			rules.Limits = append(rules.Limits, l)
		}
		_, err := Select(&countdown{t.Context(), 10_000}, m, rules, mandate.Target{Kind: mandate.MinVariance}, Cardinality{MaxAssets: c.needed - 1}, nil)
		if !mandate.HasNoPortfolio(err) || !strings.Contains(err.Error(), fmt.Sprintf("need at least %d assets", c.needed)) {
			t.Errorf("%v gives %v", c, err)
		}
		if _, err := Select(&countdown{t.Context(), 50_000}, m, rules, mandate.Target{Kind: mandate.MinVariance}, Cardinality{MaxAssets: c.needed}, nil); err != nil {
			t.Errorf("%v, with enough assets, gives %v", c, err)
		}
	}
}
