package mandate

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/market"
)

var moreSeeds = flag.Int("seeds", 1, "multiplies the number of seeds in the property tests")

// hardKinds are the kinds of market on which critical-line codes are known to fail.
var hardKinds = []string{"plain", "tied means", "equal means", "negative means", "zero means", "duplicates", "near duplicates",
	"short history", "two periods", "cash", "two kinds of cash", "identical assets", "caps that sum to one", "caps that divide one",
	"floors that sum to one", "fixed weights", "short sales", "short sales and short history", "no limits", "no floors", "market neutral",
	"daily scale", "huge scale", "mixed scales", "a fund of the others", "an exact hedge", "rounded", "rounded short history",
	"factors", "factors with no specific risk", "factors with little specific risk", "nearly equal means",
	"short sales and rounded short history", "market neutral and short history", "market neutral and rounded short history"}

// trial is a simulated market with its rules, and its covariance in full.
type trial struct {
	market *market.Market
	rules  *Rules
	cov    mat.Symmetric
}

func fill(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func hardTrial(t testing.TB, r *rand.Rand, kind string, n int) trial {
	t.Helper()
	mean := make([]float64, n)
	for i := range mean {
		mean[i] = 0.08 + 0.05*r.NormFloat64()
	}
	risk := hardRisk(t, r, kind, mean)
	scale := 1.0
	switch kind {
	case "daily scale":
		scale = 1.0 / 252
	case "huge scale":
		scale = 1e8
	}
	if cov, ok := risk.(*mat.SymDense); ok {
		cov.ScaleSym(scale, cov)
		if strings.Contains(kind, "rounded") {
			roundElements(cov, oneOf(r, "%.4f", "%.6f", "%.8f", "%.10f", "%.12f", "%.6g", "%.9g", "%.11g", "float32"))
		}
	}
	for i := range mean {
		switch mean[i] *= scale; kind {
		case "tied means", "rounded":
			mean[i] = math.Round(10*mean[i]) / 10
		case "equal means":
			mean[i] = 0.05
		case "nearly equal means":
			mean[i] = 1.05 + oneOf(r, 0, 1e-3, 1e-6, 1e-9)*mean[i]
		case "zero means":
			mean[i] = 0
		case "negative means":
			mean[i] -= 0.5
		case "identical assets":
			mean[i] = oneOf(r, 0.04, 0.06, 0.08)
		}
	}
	market, err := market.New(nil, mean, risk, nil)
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(kind, "rounded") {
		risk = market.Risk() // Package market tests that this is the matrix that the rounded one stands for.
	}
	return trial{market, hardRules(r, kind, n), risk}
}

func roundElements(cov *mat.SymDense, format string) {
	for i := range cov.SymmetricDim() {
		for j := range i + 1 {
			v := float64(float32(cov.At(i, j)))
			if format != "float32" {
				v, _ = strconv.ParseFloat(fmt.Sprintf(format, cov.At(i, j)), 64)
			}
			cov.SetSym(i, j, v)
		}
	}
}

// hardRisk returns a covariance, and sets the means of the assets that it ties to others.
func hardRisk(t testing.TB, r *rand.Rand, kind string, mean []float64) mat.Symmetric {
	n, periods := len(mean), 3*len(mean)+5
	switch kind {
	case "factors", "factors with no specific risk", "factors with little specific risk":
		return hardFactors(t, r, kind, n)
	case "two periods":
		periods = 2
	}
	if strings.HasSuffix(kind, "short history") {
		periods = max(2, n/3)
	}
	x := mat.NewDense(periods, n, nil)
	for p := range periods {
		common := 0.15 * r.NormFloat64()
		for i := range n {
			x.Set(p, i, common+0.2*r.NormFloat64())
		}
	}
	for i := range n {
		twin, size := i-(n-n/3), math.Pow(10, 3.7*r.Float64()-3)
		if twin >= 0 && r.Float64() < 0.7 && (kind == "duplicates" || kind == "near duplicates") {
			mean[i] = mean[twin]
		}
		noise := oneOf(r, 1e-4, 1e-6, 1e-6, 1e-8)
		for p := range periods {
			switch row := x.RawRowView(p); {
			case kind == "duplicates" && twin >= 0:
				row[i] = row[twin]
			case kind == "near duplicates" && twin >= 0:
				row[i] = row[twin] + noise*r.NormFloat64()
			case kind == "cash" && i == 0, kind == "two kinds of cash" && i < 2:
				row[i], mean[i] = 0, 0.02
			case kind == "mixed scales":
				row[i] *= size
			case kind == "a fund of the others" && i == n-1 && n > 1:
				row[i], mean[i] = stat.Mean(row[:i], nil), stat.Mean(mean[:i], nil)
			case kind == "an exact hedge" && i == 1:
				row[i] = -row[0]
			}
		}
	}
	var cov mat.SymDense
	stat.CovarianceMatrix(&cov, x, nil)
	for i := 0; i < n && kind == "identical assets"; i++ {
		for j := range i {
			cov.SetSym(i, j, 0.01)
		}
		cov.SetSym(i, i, 0.04)
	}
	return &cov
}

func hardFactors(t testing.TB, r *rand.Rand, kind string, n int) mat.Symmetric {
	k := 1 + r.IntN(6)
	loadings, core, specific := mat.NewDense(n, k, nil), mat.NewSymDense(k, nil), make([]float64, n)
	share := oneOf(r, 0.1, 0.5, 1)
	for i := range n {
		for f := range k {
			loadings.Set(i, f, r.NormFloat64()+1/float64(f+1))
			core.SetSym(f, f, 0.03/float64(f+1))
		}
		if specific[i] = 0.02 + 0.1*r.Float64(); kind != "factors" && r.Float64() < share {
			if specific[i] = 0; kind == "factors with little specific risk" {
				specific[i] = math.Pow(10, -3-9*r.Float64())
			}
		}
	}
	risk, err := activeset.NewLowRank(loadings, core, specific)
	if err != nil {
		t.Fatal(err)
	}
	return risk
}

func hardRules(r *rand.Rand, kind string, n int) *Rules {
	rules := &Rules{Lower: fill(n, 0), Upper: fill(n, oneOf(r, 1, 1, min(1, 4/float64(n))))}
	switch kind {
	case "caps that sum to one":
		rules.Upper = fill(n, 1/float64(n))
	case "caps that divide one":
		rules.Upper = fill(n, 1/float64(1+r.IntN(n)))
	case "floors that sum to one":
		rules.Lower = fill(n, 1/float64(n))
	case "fixed weights":
		for i := range min(2, n-1) {
			rules.Lower[i], rules.Upper[i] = 0.1, 0.1
		}
	case "short sales", "short sales and short history", "short sales and rounded short history":
		rules.Lower, rules.Upper = fill(n, -0.25), fill(n, max(0.5, 1/float64(n)))
	case "no limits":
		rules.Lower, rules.Upper = fill(n, math.Inf(-1)), fill(n, math.Inf(1))
	case "no floors":
		rules.Lower = fill(n, math.Inf(-1))
	case "market neutral", "market neutral and short history", "market neutral and rounded short history":
		rules.Lower, rules.Upper, rules.Budget = fill(n, -0.1), fill(n, 0.1), new(0.0)
	}
	return rules
}

// addMandate adds a random mix of rules, all of which the holding keeps.
func addMandate(r *rand.Rand, rules *Rules) {
	n, budget := len(rules.Lower), rules.BudgetOrOne()
	holding := make([]float64, n)
	spare := budget
	for i := range holding {
		holding[i] = max(rules.Lower[i], 0)
		spare -= holding[i]
	}
	for spare > 1e-14 {
		i := r.IntN(n)
		step := min(spare, 1.0/32, rules.Upper[i]-holding[i])
		holding[i], spare = holding[i]+step, spare-step
	}
	rules.Holding = holding
	limit := func(attribute, group string, coefficient func(i int) float64) {
		l, now := Limit{Attribute: attribute, Group: group, Coefficients: make([]float64, n)}, 0.0
		for i := range n {
			l.Coefficients[i] = coefficient(i)
			now += l.Coefficients[i] * holding[i]
		}
		if l.Min, l.Max = now-oneOf(r, 0, 0.125, math.Inf(1)), now+oneOf(r, 0, 0.125, 0.25); r.Float64() < 0.5 {
			rules.Limits = append(rules.Limits, l)
		}
	}
	for groups := 2; groups <= 3; groups++ {
		member := make([]int, n)
		for i := range member {
			member[i] = r.IntN(groups)
		}
		for g := range groups {
			limit("group of "+strconv.Itoa(groups), strconv.Itoa(g), func(i int) float64 { return float64(1 - min(1, (member[i]-g)*(member[i]-g))) })
		}
	}
	limit("beta", "", func(int) float64 { return math.Round(100+30*r.NormFloat64()) / 100 })
	if r.Float64() < 0.4 {
		for range n {
			rules.BuyCost, rules.SellCost = append(rules.BuyCost, oneOf(r, 0, 0.002, 0.01)), append(rules.SellCost, oneOf(r, 0, 0.002, 0.01))
		}
	}
	if r.Float64() < 0.3 {
		rules.Benchmark = oneOf(r, holding, fill(n, budget/float64(n)))
	}
	if r.Float64() < 0.4 {
		rules.MaxTurnover = new(oneOf(r, 0, 0.125, 0.25, 0.5))
	}
	if rules.Lower[0] < 0 && r.Float64() < 0.7 {
		rules.MaxLeverage = new(oneOf(r, 1, 1.6, 1.6))
	}
}
