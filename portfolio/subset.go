package portfolio

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// weightLimits returns the limits on n weights with their defaults filled in.
func (r *Rules) weightLimits(n int) (lower, upper []float64) {
	lower, upper = make([]float64, n), slices.Repeat([]float64{1}, n)
	if r != nil {
		copy(lower, r.Lower)
		copy(upper, r.Upper)
	}
	return lower, upper
}

func (r *Rules) budgetOrOne() float64 {
	if r == nil || r.Budget == nil {
		return 1
	}
	return *r.Budget
}

// tradeCost is the cost of changing the weight of asset i.
func (r *Rules) tradeCost(i int, change float64) float64 {
	switch {
	case change > 0 && r.BuyCost != nil:
		return change * r.BuyCost[i]
	case change < 0 && r.SellCost != nil:
		return -change * r.SellCost[i]
	}
	return 0
}

func (r *Rules) checkLengths(n int) error {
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

// elementsAt picks the given elements of a list, which may be nil.
func elementsAt[T any](list []T, index []int) []T {
	if list == nil {
		return nil
	}
	picked := make([]T, len(index))
	for k, i := range index {
		picked[k] = list[i]
	}
	return picked
}

// restricted returns the rules for some of the assets, without holdings.
// The benchmark's weight in the others is spread over these in proportion.
func (r *Rules) restricted(assets []int) *Rules {
	part := *r
	part.Holding = nil
	for _, list := range []*[]float64{&part.Lower, &part.Upper, &part.BuyCost, &part.SellCost, &part.Benchmark} {
		*list = elementsAt(*list, assets)
	}
	if whole, left := floats.Sum(r.Benchmark), floats.Sum(part.Benchmark); whole*left > 0 {
		floats.Scale(whole/left, part.Benchmark)
	}
	part.Limits = slices.Clone(r.Limits)
	for k := range part.Limits {
		part.Limits[k].Coefficients = elementsAt(r.Limits[k].Coefficients, assets)
	}
	return &part
}

// restricted returns the options for some of the assets and the periods [from, to), without views that concern other assets.
func (o EstimateOptions) restricted(assets []int, from, to int) *EstimateOptions {
	if o.MarketReturns != nil {
		o.MarketReturns = o.MarketReturns[from:to]
	}
	o.MarketWeights = elementsAt(o.MarketWeights, assets)
	views := o.Views
	o.Views = nil
	for _, v := range views {
		whole := floats.Norm(v.Weights, 1)
		if v.Weights = elementsAt(v.Weights, assets); floats.Norm(v.Weights, 1) == whole {
			o.Views = append(o.Views, v)
		}
	}
	return &o
}
