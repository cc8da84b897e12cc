// Package mandate turns a market and its rules into a parametric QP, and traces or varies it.
// Package portfolio states the problem, and documents the fields of the types that it repeats.
package mandate

import (
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/solver/qp"
)

// Rules are the limits that a portfolio must keep.
type Rules struct {
	Lower, Upper      []float64
	Budget            *float64
	Limits            []Limit
	Holding           []float64
	BuyCost, SellCost []float64
	Benchmark         []float64
	MaxTurnover       *float64
	MaxLeverage       *float64
	Measure           Measure
}

// Limit keeps the sum of Coefficients times weights between Min and Max, which may be infinite.
type Limit struct {
	Attribute, Group string
	Coefficients     []float64
	Min, Max         float64
}

// RuleKind tells the rules apart.
type RuleKind string

// The kinds of rule.
const (
	WeightRule   RuleKind = "asset"    // the limits on one weight
	HoldingRule  RuleKind = "holding"  // a weight rests at its holding, where trading starts to cost
	BudgetRule   RuleKind = "budget"   // Rules.Budget
	LimitRule    RuleKind = "limit"    // one of Rules.Limits
	TurnoverRule RuleKind = "turnover" // Rules.MaxTurnover
	LeverageRule RuleKind = "leverage" // Rules.MaxLeverage
)

// InfeasibleError says that no portfolio keeps the rules.
type InfeasibleError struct {
	Reason   string
	Conflict []string
}

func (e *InfeasibleError) Error() string { return "no portfolio keeps the rules: " + e.Reason }

// UnboundedError says that the rules allow any return at no added risk, so that there is no frontier.
type UnboundedError struct {
	Trade  []float64
	Reason string
}

func (e *UnboundedError) Error() string { return "there is no efficient frontier: " + e.Reason }

// WeightLimits returns the limits on n weights with their defaults filled in.
func (r *Rules) WeightLimits(n int) (lower, upper []float64) {
	lower, upper = make([]float64, n), slices.Repeat([]float64{1}, n)
	if r != nil {
		copy(lower, r.Lower)
		copy(upper, r.Upper)
	}
	for i := range n {
		lower[i], upper[i] = qp.AsLimit(lower[i]), qp.AsLimit(upper[i])
	}
	return lower, upper
}

// BudgetOrOne returns the sum of the weights.
func (r *Rules) BudgetOrOne() float64 {
	if r == nil || r.Budget == nil {
		return 1
	}
	return *r.Budget
}

// TradeCost is the cost of changing the weight of asset i.
func (r *Rules) TradeCost(i int, change float64) float64 {
	switch {
	case change > 0 && r.BuyCost != nil:
		return change * r.BuyCost[i]
	case change < 0 && r.SellCost != nil:
		return -change * r.SellCost[i]
	}
	return 0
}

// CheckLengths reports a list that does not have one element for each of n assets.
func (r *Rules) CheckLengths(n int) error {
	lists := [][]float64{r.Lower, r.Upper, r.Holding, r.BuyCost, r.SellCost, r.Benchmark}
	for k, name := range []string{"lower limits", "upper limits", "holdings", "buy costs", "sell costs", "benchmark weights"} {
		if lists[k] != nil && len(lists[k]) != n {
			return fmt.Errorf("the rules have %d %s for %d assets", len(lists[k]), name, n)
		}
	}
	for _, l := range r.Limits {
		if len(l.Coefficients) != n {
			return fmt.Errorf("the limit on %s has %d coefficients for %d assets", l.Attribute, len(l.Coefficients), n)
		}
	}
	return nil
}

// check reports rules that are malformed. Rules that merely cannot be met are for the solver to find.
func (r *Rules) check(assets []string) error {
	if err := r.CheckLengths(len(assets)); err != nil {
		return err
	}
	lists := []struct {
		name        string
		values      []float64
		least, most float64
	}{
		{"minimum weight", r.Lower, math.Inf(-1), math.MaxFloat64}, {"maximum weight", r.Upper, -math.MaxFloat64, math.Inf(1)},
		{"holding", r.Holding, -math.MaxFloat64, math.MaxFloat64}, {"benchmark weight", r.Benchmark, -math.MaxFloat64, math.MaxFloat64},
		{"buy cost", r.BuyCost, 0, math.MaxFloat64}, {"sell cost", r.SellCost, 0, math.MaxFloat64},
	}
	for _, list := range lists {
		for i, v := range list.values {
			if size := qp.AsLimit(v); !(list.least <= size && size <= list.most) {
				return fmt.Errorf("the %s of %s cannot be %v", list.name, assets[i], v)
			}
		}
	}
	for _, l := range r.Limits {
		if !(qp.AsLimit(l.Min) <= math.MaxFloat64 && qp.AsLimit(l.Max) >= -math.MaxFloat64) {
			return fmt.Errorf("the limits on %s cannot be %v and %v", l.name(), l.Min, l.Max)
		}
		for i, v := range l.Coefficients {
			if !isFinite(v) {
				return fmt.Errorf("the coefficient of %s in the limit on %s cannot be %v", assets[i], l.name(), v)
			}
		}
	}
	switch {
	case !isFinite(r.BudgetOrOne()):
		return fmt.Errorf("the budget cannot be %v", *r.Budget)
	case !(orNone(r.MaxTurnover) >= 0):
		return fmt.Errorf("the turnover allowed cannot be %v", *r.MaxTurnover)
	case !(orNone(r.MaxLeverage) >= 0):
		return fmt.Errorf("the leverage allowed cannot be %v", *r.MaxLeverage)
	}
	return r.Measure.Check()
}

// orNone returns a cap, which is +Inf if there is none.
func orNone(limit *float64) float64 {
	if limit == nil {
		return math.Inf(1)
	}
	return qp.AsLimit(*limit)
}

// at returns element i of a list that is all zeros if it is nil.
func at(list []float64, i int) float64 {
	if list == nil {
		return 0
	}
	return list[i]
}
