package holdings

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/finance/mandate"
)

func TestOrdersWorkedByHand(t *testing.T) {
	// The account has 5 A and 500 in cash. The nearest shares, 2 A and 12 B, would cost 1,040 before charges.
	rules := &mandate.Rules{Holding: []float64{0.5, 0, 0}, BuyCost: []float64{0, 0.01, 0}, SellCost: []float64{0.02, 0, 0},
		Limits: []mandate.Limit{{Attribute: "sector", Group: "Tech", Coefficients: []float64{0, 1, 0}, Min: 0.82, Max: 1}}}
	list, err := Orders([]string{"A", "B", "C"}, []float64{0.18, 0.82, 0}, []float64{100, 70, math.NaN()}, 1000, rules, Cardinality{})
	if err != nil {
		t.Fatal(err)
	}
	if len(list.Orders) != 2 || list.Orders[0] != (Order{0, 100, 5, -3, 6}) || list.Orders[1].Trade != 11 {
		t.Errorf("orders %+v", list.Orders)
	}
	if got := []float64{list.CashBefore, list.CashLeft, list.Costs, list.Distance}; !floats.EqualApprox(got, []float64{500, 16.3, 13.7, 0.07}, 1e-12) {
		t.Errorf("cash before and after, costs and distance are %v", got)
	}
	if want := []string{"sector Tech is 77%, below its minimum of 82%"}; !slices.Equal(list.Broken, want) {
		t.Errorf("broken rules: %q", list.Broken)
	}
}

func TestOrdersCloseAPositionWithNoMoreThanItHas(t *testing.T) {
	for _, c := range []struct {
		owned, target float64
		trade         int64
	}{
		{100.78, 0, -100}, {100.14, 0, -100}, {-100.78, 0, 100}, {0.6, 0, 0},
		{100.78, 1e-4, -100}, // The target is a tenth of a share.
		{100.9999, 0, -101},  // The value was rounded to cents.
		{100.78, 0.05, -51},
	} {
		const price, value = 10, 10_000
		rules := &mandate.Rules{Holding: []float64{c.owned * price / value, 0}}
		list, err := Orders([]string{"A", "B"}, []float64{c.target, 1 - c.target}, []float64{price, 1}, value, rules, Cardinality{})
		if err != nil {
			t.Fatal(err)
		}
		cash := value - (c.owned+float64(list.Orders[0].Trade))*price - float64(list.Orders[1].Trade)
		if list.Orders[0].Trade != c.trade || cash < 0 {
			t.Errorf("%+v: orders %+v leave %v", c, list.Orders, cash)
		}
	}
}

func TestOrdersMatchEnumeration(t *testing.T) {
	const n, value = 3, 1000
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 2))
		draw := func(from, to float64) []float64 {
			v := make([]float64, n)
			for i := range v {
				v[i] = from + (to-from)*random.Float64()
			}
			return v
		}
		prices, target := draw(50, 400), draw(0.1, 1)
		floats.Scale(1/floats.Sum(target), target)
		if seed%3 == 0 {
			target[0], target[1] = -0.3, target[0]+target[1]+0.3
		}
		rules := &mandate.Rules{Lower: []float64{-1, -1, -1}, Upper: []float64{2, 2, 2}, Holding: draw(0, 0.3), BuyCost: draw(0, 0.05), SellCost: draw(0, 0.05)}
		list, err := Orders(make([]string, n), target, prices, value, rules, Cardinality{})
		if err != nil {
			t.Fatal(err)
		}
		spend := func(w []float64) (sum float64) {
			for i, v := range w {
				trade := v - float64(list.Orders[i].Held)*prices[i]/value
				sum += v + max(trade*rules.BuyCost[i], -trade*rules.SellCost[i])
			}
			return sum
		}
		roundedOff := floats.Sum(rules.Holding)
		for i, o := range list.Orders {
			roundedOff -= float64(o.Held) * o.Price / value
			if owned := rules.Holding[i] * value / o.Price; float64(o.Held) != math.Round(owned) && float64(o.Held) != math.Floor(owned) {
				t.Errorf("seed %d: %v shares are counted as %d", seed, owned, o.Held)
			}
		}
		best, w := math.Inf(1), make([]float64, n)
		for code := range 30 * 30 * 30 {
			for i, shares := range []int{code % 30, code / 30 % 30, code / 900} {
				w[i] = math.Copysign(float64(shares)*prices[i]/value, target[i])
			}
			if spend(w) <= 1-max(roundedOff, 0) {
				best = min(best, floats.Distance(w, target, 2))
			}
		}
		got := floats.Distance(list.Weights, target, 2)
		if math.Abs(got-best) > 1e-12 || math.Abs(list.CashLeft-value*(1-spend(list.Weights))) > 1e-9 {
			t.Errorf("seed %d: distance %v, best %v; cash left %v of %v", seed, got, best, list.CashLeft, value*(1-spend(list.Weights)))
		}
	}
}

func TestOrdersKeepCapsAndNeverOverspend(t *testing.T) {
	const n = 300
	random := rand.New(rand.NewPCG(1, 3))
	prices, target := make([]float64, n), slices.Repeat([]float64{1.0 / n}, n)
	for i := range prices {
		prices[i] = math.Exp(10*random.Float64() - 3)
	}
	for _, value := range []float64{0.01, 500, 1e6, 1e10} {
		rules := &mandate.Rules{Upper: target, BuyCost: slices.Repeat([]float64{0.01}, n)}
		list, err := Orders(make([]string, n), target, prices, value, rules, Cardinality{})
		if err != nil {
			t.Fatal(err)
		}
		var spent float64
		for _, o := range list.Orders {
			spent += 1.01 * o.Price * float64(o.Trade)
		}
		if spent > value*(1+1e-13) || len(list.Broken) > 0 || value == 1e10 && list.CashLeft > 1000 {
			t.Errorf("of %v, %v is spent and %v left; broken: %q", value, spent, list.CashLeft, list.Broken)
		}
	}
}

func TestOrdersRefusals(t *testing.T) {
	for want, c := range map[string]struct {
		price, value float64
		rules        *mandate.Rules
	}{
		"A has no price":        {math.NaN(), 100, nil},
		"A has a price of -2":   {-2, 100, nil},
		"value is 0":            {1, 0, nil},
		"too many to count":     {1e-10, 1e10, nil},
		"needs borrowed money":  {1, 100, &mandate.Rules{Budget: new(1.5)}},
		"2 holdings for 1 asse": {1, 100, &mandate.Rules{Holding: []float64{1, 0}}},
	} {
		if _, err := Orders([]string{"A"}, []float64{1}, []float64{c.price}, c.value, c.rules, Cardinality{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
