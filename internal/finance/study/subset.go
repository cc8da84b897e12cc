package study

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/mandate"
)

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

// restrictRules returns the rules for some of the assets, without holdings.
// The benchmark's weight in the others is spread over these in proportion.
func restrictRules(r *mandate.Rules, assets []int) *mandate.Rules {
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

// restrictOptions returns the options for some of the assets and the periods [from, to), without views that concern other assets.
func restrictOptions(o estimate.Options, assets []int, from, to int) *estimate.Options {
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
