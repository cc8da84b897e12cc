package study

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/finance/holdings"
	"github.com/frontier/frontier/internal/finance/mandate"
)

// rebalance makes the strategy's trades at the end of a window.
func (b *backtester) rebalance(ctx context.Context, w *window, a *account) (Rebalance, error) {
	r := Rebalance{Period: w.end, Eligible: w.eligible}
	r.Delisted, r.Halted = a.settle(w.end)
	if a.ruined() {
		w.failure = errors.New("the portfolio has lost all its value")
	}
	var aside []int
	if w.failure == nil && w.waits {
		aside = b.setAside(w, a)
		few := holdings.Cardinality{MaxAssets: max(b.Cardinality.MaxAssets-len(aside), 0), MinPosition: b.Cardinality.MinPosition}
		if few.MaxAssets == 0 && b.Cardinality.MaxAssets > 0 {
			w.failure = errors.New("the holdings that cannot be traded leave no room for another asset")
		} else if err := b.choose(ctx, w, b.rulesNow(w, a, aside), few); err != nil {
			return r, err
		}
	}
	if w.failure != nil {
		r.Skipped, r.Stopped = w.failure.Error(), errors.Is(w.failure, context.DeadlineExceeded)
		a.skipped++
	} else {
		r.Gap, r.Stopped = w.chosen.Gap, w.chosen.Gap > 0
		r.Turnover, r.Cost = a.trade(w.assets, w.chosen.Weights, slices.Concat(r.Halted, aside))
	}
	if w.missed != nil && w.failure == nil {
		r.Missed = w.missed.Error()
	}
	r.Weights = slices.Clone(a.weights)
	return r, nil
}

// setAside lists the holdings that must stay as they are, but cannot be part of the window's problem. One that has
// too few returns to be judged stays if it is halted, or if its sale could break a cap on turnover. One that is halted
// below the least position would leave the search no portfolio at all.
func (b *backtester) setAside(w *window, a *account) (aside []int) {
	for i, weight := range a.weights {
		_, judged := slices.BinarySearch(w.assets, i)
		halted := b.halted(w.end, i)
		if weight != 0 && (!judged && (halted || b.rules.MaxTurnover != nil) || halted && math.Abs(weight) < b.Cardinality.MinPosition) {
			aside = append(aside, i)
		}
	}
	return aside
}

// rulesNow returns the rules for the window's assets, from the account's holdings.
func (b *backtester) rulesNow(w *window, a *account, aside []int) *mandate.Rules {
	rules := restrictRules(b.rules, w.assets)
	rules.Holding = elementsAt(a.weights, w.assets)
	if !a.invested {
		rules.MaxTurnover = nil
	} else if rules.MaxTurnover != nil {
		rules.MaxTurnover = new(*rules.MaxTurnover + a.idle) // What a delisting pays out is reinvested, whatever the cap.
	}
	for _, i := range aside {
		if k, judged := slices.BinarySearch(w.assets, i); judged {
			rules.Holding[k] = 0
		}
		b.deduct(rules, i, a.weights[i])
	}
	rules.Lower, rules.Upper = rules.WeightLimits(len(w.assets))
	stuck, net, gross := slices.Clone(aside), 0.0, 0.0
	for k, i := range w.assets {
		if weight := rules.Holding[k]; b.halted(w.end, i) {
			rules.Lower[k], rules.Upper[k] = weight, weight
			stuck, net, gross = append(stuck, i), net+weight, gross+math.Abs(weight)
		}
	}
	// A holding that has drifted past a limit and cannot be traded must not stop all other trading.
	for j, l := range b.rules.Limits {
		if anyNonZero(elementsAt(l.Coefficients, stuck)) {
			widen(&rules.Limits[j], rules.Lower, rules.Upper)
		}
	}
	if rules.MaxLeverage != nil && (gross > 0 || aside != nil) {
		rules.MaxLeverage = new(max(*rules.MaxLeverage, gross+math.Abs(rules.BudgetOrOne()-net)))
	}
	return rules
}

// deduct takes the part that a weight in asset i uses out of the budget and of each limit.
func (b *backtester) deduct(rules *mandate.Rules, i int, weight float64) {
	if rules.Budget = new(rules.BudgetOrOne() - weight); rules.MaxLeverage != nil {
		rules.MaxLeverage = new(*rules.MaxLeverage - math.Abs(weight))
	}
	for j, l := range b.rules.Limits {
		rules.Limits[j].Min -= l.Coefficients[i] * weight
		rules.Limits[j].Max -= l.Coefficients[i] * weight
	}
}

// widen eases a limit as far as the limits on single weights force it to be broken.
func widen(l *mandate.Limit, lower, upper []float64) {
	var least, most float64
	for k, c := range l.Coefficients {
		if c != 0 {
			least, most = least+min(c*lower[k], c*upper[k]), most+max(c*lower[k], c*upper[k])
		}
	}
	l.Min, l.Max = min(l.Min, most), max(l.Max, least)
}
