package holdings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/finance/mandate"
)

// Order is the trade in one asset.
type Order struct {
	Asset       int
	Price       float64
	Held, Trade int64
	Cost        float64
}

// OrderList takes an account from its holdings to whole shares near a target.
type OrderList struct {
	Orders                      []Order
	Weights                     []float64
	CashBefore, CashLeft, Costs float64
	Distance                    float64
	Broken                      []string
}

// mostShares keeps numbers of shares exact in a float64.
const mostShares = 1e15

// halfCent is how far a statement's rounding can put a position's value from that of its shares.
const halfCent = 0.005

// Orders turns target weights into whole shares, for an account worth value in all: its cash and its holdings, which are
// Rules.Holding times value, to the nearest share. It minimises the squared differences from the target, spends no more than
// the budget with costs, and keeps the limits on single weights if it can. An asset that is neither held nor wanted needs no price.
// A position is never closed with more shares than it has: of 100.78, the order sells 100.
func Orders(assets []string, target, prices []float64, value float64, rules *mandate.Rules, c Cardinality) (*OrderList, error) {
	n := len(assets)
	rules = cmp.Or(rules, &mandate.Rules{})
	budget := rules.BudgetOrOne()
	switch {
	case len(target) != n || len(prices) != n:
		return nil, fmt.Errorf("there are %d weights and %d prices for %d assets", len(target), len(prices), n)
	case !(value > 0) || math.IsInf(value, 0):
		return nil, fmt.Errorf("the account's value is %v; it must be positive", value)
	case !(budget <= 1):
		return nil, fmt.Errorf("a budget of %v needs borrowed money, and orders spend only what the account has", budget)
	}
	if err := cmp.Or(rules.CheckLengths(n), c.Check()); err != nil {
		return nil, err
	}
	lots, err := newLots(assets, target, prices, value, rules, c.MinPosition)
	if err != nil {
		return nil, err
	}
	var shares []float64
	for again := true; again; again = shares != nil && uncountOversold(lots, shares) {
		// What rounding takes off the holdings is not cash to spend.
		roundedOff := floats.Sum(rules.Holding) * value
		for _, l := range lots {
			roundedOff -= l.held * l.price
		}
		// The allowance is for rounding in sums, so that an exact fit is not refused.
		shares = roundLots(lots, (budget+1e-14)*value-max(roundedOff, 0))
	}
	if shares == nil {
		return nil, errors.New("the account cannot pay the costs of these trades")
	}
	list := &OrderList{Weights: make([]float64, n), CashBefore: value, CashLeft: value}
	before := make([]float64, n)
	for k, l := range lots {
		list.Orders = append(list.Orders, Order{l.asset, l.price, int64(l.held), int64(shares[k] - l.held), l.cost(shares[k])})
		before[l.asset], list.Weights[l.asset] = l.held*l.price/value, shares[k]*l.price/value
		list.CashBefore -= l.held * l.price
		list.CashLeft -= l.spend(shares[k])
		list.Costs += l.cost(shares[k])
	}
	list.CashLeft = max(list.CashLeft, 0)
	list.Distance = floats.Distance(list.Weights, target, 1)
	list.Broken = BrokenRules(assets, list.Weights, before, rules, c)
	return list, nil
}

// uncountOversold finds the positions that shares would close with more than the account has, because they were rounded up.
// It rounds them towards zero instead, and reports whether there were any.
func uncountOversold(lots []lot, shares []float64) (found bool) {
	for k := range lots {
		if l := &lots[k]; shares[k] == 0 && (math.Abs(l.held)-math.Abs(l.owned))*l.price > halfCent+1e-12*math.Abs(l.held)*l.price {
			l.held, found = math.Trunc(l.owned), true
		}
	}
	return found
}

func newLots(assets []string, target, prices []float64, value float64, rules *mandate.Rules, minPosition float64) ([]lot, error) {
	lower, upper := rules.WeightLimits(len(assets))
	holding := make([]float64, len(assets))
	copy(holding, rules.Holding)
	var lots []lot
	for i, w := range target {
		if math.Abs(w) <= weightRounding && holding[i] == 0 {
			continue
		}
		perWeight := value / prices[i]
		switch {
		case math.IsNaN(prices[i]):
			return nil, fmt.Errorf("%s has no price", assets[i])
		case !(prices[i] > 0) || math.IsInf(prices[i], 0):
			return nil, fmt.Errorf("%s has a price of %v; it must be positive", assets[i], prices[i])
		case !(max(math.Abs(w), math.Abs(holding[i]))*perWeight < mostShares):
			return nil, fmt.Errorf("%s would need %g shares, which is too many to count", assets[i], max(math.Abs(w), math.Abs(holding[i]))*perWeight)
		}
		l := lot{asset: i, price: prices[i], target: w * value, held: math.Round(holding[i] * perWeight),
			owned: holding[i] * perWeight, buy: rules.TradeCost(i, 1), sell: rules.TradeCost(i, -1)}
		least, most := 0.0, 0.0
		if w > weightRounding {
			least, most = max(lower[i], minPosition), upper[i]
		} else if w < -weightRounding {
			least, most, l.floor = lower[i], min(upper[i], -minPosition), -mostShares
		}
		l.least = max(math.Ceil(least*perWeight-1e-9), -mostShares)
		l.most = min(math.Floor(most*perWeight+1e-9), mostShares)
		if l.least > l.most {
			l.least, l.most = l.most, l.least // no whole number keeps both limits
		}
		lots = append(lots, l)
	}
	return lots, nil
}

// BrokenRules describes the rules that w does not keep. That cash is left over is not one.
func BrokenRules(assets []string, w, before []float64, rules *mandate.Rules, c Cardinality) (broken []string) {
	check := func(name string, v, least, most float64, percent bool) {
		side, limit := "above its maximum", most
		if v < least {
			side, limit = "below its minimum", least
		}
		if (v >= least && v <= most) || math.Abs(v-limit) <= 1e-9 {
			return
		}
		scale, unit := 1.0, ""
		if percent {
			scale, unit = 100, "%"
		}
		digits := 4
		for fmt.Sprintf("%.*g", digits, scale*v) == fmt.Sprintf("%.*g", digits, scale*limit) && digits < 17 {
			digits++
		}
		broken = append(broken, fmt.Sprintf("%s is %.*g%s, %s of %.*g%s", name, digits, scale*v, unit, side, digits, scale*limit, unit))
	}
	lower, upper := rules.WeightLimits(len(w))
	held := 0
	for i, v := range w {
		check(assets[i], v, lower[i], upper[i], true)
		if v != 0 {
			held++
			check("the position in "+assets[i], math.Abs(v), c.MinPosition, math.Inf(1), true)
		}
	}
	if c.MaxAssets > 0 {
		check("the number of assets", float64(held), 0, float64(c.MaxAssets), false)
	}
	for _, l := range rules.Limits {
		check(strings.TrimSpace(l.Attribute+" "+l.Group), floats.Dot(l.Coefficients, w), l.Min, l.Max, l.Group != "")
	}
	if rules.MaxTurnover != nil {
		check("turnover", floats.Distance(w, before, 1), 0, *rules.MaxTurnover, true)
	}
	if rules.MaxLeverage != nil {
		check("leverage", floats.Norm(w, 1), 0, *rules.MaxLeverage, true)
	}
	return broken
}
