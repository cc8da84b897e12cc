package study

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/mandate"
)

// Performance is the record of a strategy, net of costs.
type Performance struct {
	Wealth                   []float64
	Return, Mean, Volatility float64
	Sharpe                   float64
	MaxDrawdown              float64
	Turnover, Costs          float64
}

// account follows a portfolio through time. What its weights leave of 1 is cash.
type account struct {
	rules             *mandate.Rules
	perYear, riskFree float64

	weights  []float64
	invested bool    // it has held something
	idle     float64 // the weight that delistings have turned to cash since the last trade
	owed     float64 // the cost of the last trade, which the next period's return bears

	wealth, returns []float64
	turnover, costs float64
}

func (b *backtester) newAccount() *account {
	a := &account{rules: b.rules, perYear: cmp.Or(b.history.PeriodsPerYear, 1), riskFree: b.RiskFree,
		weights: make([]float64, len(b.listed)), invested: anyNonZero(b.rules.Holding), wealth: []float64{1}}
	copy(a.weights, b.rules.Holding)
	return a
}

func (a *account) ruined() bool { return a.wealth[len(a.wealth)-1] == 0 }

// settle turns to cash the holdings that have no return in the latest period.
func (a *account) settle(returns []float64) (delisted []int) {
	for i, w := range a.weights {
		if w != 0 && math.IsNaN(returns[i]) {
			a.idle += math.Abs(w)
			a.weights[i] = 0
			delisted = append(delisted, i)
		}
	}
	return delisted
}

func (a *account) weightOutside(assets []int) float64 {
	return floats.Norm(a.weights, 1) - floats.Norm(elementsAt(a.weights, assets), 1)
}

// trade moves to the given weights of some assets, and to zero in the rest.
func (a *account) trade(assets []int, weights []float64) (turnover, cost float64) {
	target := make([]float64, len(a.weights))
	for k, i := range assets {
		target[i] = weights[k]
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

// earn lets one period pass.
func (a *account) earn(returns []float64) {
	if a.ruined() {
		a.wealth = append(a.wealth, 0)
		return
	}
	gain := (1 - floats.Sum(a.weights)) * a.riskFree / a.perYear
	for i, r := range returns {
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
	a.returns = append(a.returns, net)
	a.wealth = append(a.wealth, a.wealth[len(a.wealth)-1]*(1+net))
}

func (a *account) performance() Performance {
	last := len(a.wealth) - 1
	years := float64(last) / a.perYear
	mean, deviation := stat.MeanStdDev(a.returns, nil)
	if deviation <= estimate.RoundingOfReturns {
		deviation = 0
	}
	p := Performance{Wealth: a.wealth, Return: math.Pow(a.wealth[last], 1/years) - 1, Mean: mean * a.perYear,
		Volatility: deviation * math.Sqrt(a.perYear), Sharpe: math.NaN(), Turnover: a.turnover / years, Costs: a.costs / years}
	if p.Volatility > 0 {
		p.Sharpe = (p.Mean - a.riskFree) / p.Volatility
	}
	peak := 0.0
	for _, w := range a.wealth {
		peak = max(peak, w)
		p.MaxDrawdown = max(p.MaxDrawdown, 1-w/peak)
	}
	return p
}
