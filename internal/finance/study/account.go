package study

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/finance/mandate"
)

// account follows a portfolio through time. What its weights leave of 1 is cash.
type account struct {
	*listing
	// rules give the costs of trades.
	rules    *mandate.Rules
	interest float64 // on cash, in one period

	weights  []float64
	invested bool    // it has held something
	idle     float64 // the weight that delistings have turned to cash since the last trade
	owed     float64 // the cost of the last trade, which the next period's return bears

	wealth, gains   []float64
	turnover, costs float64
	skipped         int
}

// newAccount starts from the holdings of the rules.
func (b *backtester) newAccount(rules *mandate.Rules) *account {
	a := &account{listing: b.listing, rules: rules, interest: b.RiskFree / b.perYear,
		weights: make([]float64, len(b.history.Assets)), invested: anyNonZero(rules.Holding), wealth: []float64{1}}
	copy(a.weights, rules.Holding)
	return a
}

func (a *account) ruined() bool { return a.wealth[len(a.wealth)-1] == 0 }

// settle turns to cash the holdings that are not listed in period t, and finds those that are halted.
func (a *account) settle(t int) (delisted, halted []int) {
	for i, w := range a.weights {
		switch {
		case w == 0:
		case a.unlisted(t, i):
			a.idle += math.Abs(w)
			a.weights[i] = 0
			delisted = append(delisted, i)
		case !a.priced(t, i):
			halted = append(halted, i)
		}
	}
	return delisted, halted
}

// trade moves to the given weights of some assets, and to zero in the rest, but leaves the kept ones as they are.
func (a *account) trade(assets []int, weights []float64, kept []int) (turnover, cost float64) {
	target := make([]float64, len(a.weights))
	for k, i := range assets {
		target[i] = weights[k]
	}
	for _, i := range kept {
		target[i] = a.weights[i]
	}
	for i, w := range target {
		turnover += math.Abs(w - a.weights[i])
		cost += a.rules.TradeCost(i, w-a.weights[i])
	}
	if a.invested {
		a.turnover += turnover
	}
	a.costs += cost
	a.weights, a.invested, a.idle, a.owed = target, true, 0, cost
	return turnover, cost
}

// follow rebalances in period t to weights in the given proportions that sum to the budget, halted holdings included.
// With no proportions it keeps the holdings.
func (a *account) follow(t int, assets []int, proportions []float64, budget float64) {
	_, halted := a.settle(t)
	weights := slices.Clone(proportions)
	for k := range weights {
		if !a.priced(t, assets[k]) {
			weights[k] = 0
		}
	}
	if !anyNonZero(weights) || a.ruined() {
		a.skipped++
		return
	}
	total, left := floats.Sum(weights), budget-floats.Sum(elementsAt(a.weights, halted))
	if total != 0 { // A benchmark that is as short as it is long cannot be scaled to a sum.
		floats.Scale(left/total, weights)
	}
	a.trade(assets, weights, halted)
}

// earn lets period t pass.
func (a *account) earn(t int) {
	if a.ruined() {
		a.wealth = append(a.wealth, 0)
		return
	}
	gain := (1 - floats.Sum(a.weights)) * a.interest
	for i, r := range a.returns.RawRowView(t) {
		if !math.IsNaN(r) {
			gain += a.weights[i] * r
			a.weights[i] *= 1 + r
		}
	}
	net := gain - a.owed*(1+gain)
	if gain <= -1 || net <= -1 {
		net = -1
		clear(a.weights)
	} else {
		floats.Scale(1/(1+gain), a.weights)
		a.idle /= 1 + gain
	}
	a.owed = 0
	a.gains = append(a.gains, net)
	a.wealth = append(a.wealth, a.wealth[len(a.wealth)-1]*(1+net))
}
