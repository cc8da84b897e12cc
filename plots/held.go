package plots

import (
	"fmt"
	"math"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/portfolio"
)

// atRest is how near to its holding, or to zero, rounding may leave a weight that rests there.
const atRest = 1e-12

// heldAtStart lists what binds between a frontier's first corner and its second, or its ray.
func heldAtStart(f *portfolio.Frontier, rules *portfolio.Rules) []Event {
	lambda := 0.0
	if len(f.Corners) > 1 {
		lambda = (f.Corners[0].Lambda[1] + f.Corners[1].Lambda[0]) / 2
	} else if f.Ray != nil {
		lambda = 2*f.Corners[0].Lambda[1] + 1
	}
	p, err := f.Choose(portfolio.Target{Kind: portfolio.TargetLambda, Value: lambda})
	if err != nil {
		return nil
	}
	var held []Event
	atLimit := make([]bool, len(p.Weights))
	for _, b := range f.Binding(p) {
		held = append(held, Event{string(b.Kind), b.Name, activeset.Free, b.Side, b.Text})
		if b.Kind == portfolio.WeightRule {
			atLimit[b.Index] = true
		}
	}
	for i, name := range f.Market().Assets() {
		if rules == nil || atLimit[i] {
			continue
		}
		if kind, text := restOf(rules, i, p.Weights[i]); text != "" {
			held = append(held, Event{string(kind), name, activeset.Free, activeset.Fixed, name + text})
		}
	}
	return held
}

// restOf says in words where weight i rests, if a move either way has a price. Such a rest is no limit,
// and so is not among those that bind, but the events of later corners count on it.
func restOf(rules *portfolio.Rules, i int, weight float64) (kind portfolio.RuleKind, text string) {
	of := func(values []float64) float64 {
		if values == nil {
			return 0
		}
		return values[i]
	}
	holding, priced := of(rules.Holding), rules.MaxTurnover != nil || of(rules.BuyCost)+of(rules.SellCost) > 0
	switch {
	case math.Abs(weight) <= atRest && (rules.MaxLeverage != nil || priced && holding == 0):
		return portfolio.WeightRule, " is not held"
	case math.Abs(weight-holding) <= atRest && priced:
		return portfolio.HoldingRule, fmt.Sprintf(" rests at its %.6g%% holding", 100*holding)
	}
	return "", ""
}
