package portfolio

import (
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/finance/mandate"
)

// Rules are the limits that a portfolio must keep. The zero value and nil both mean long only and fully
// invested. A slice is nil, or has one element for each asset. A limit of size 1e20 or more is no limit.
type Rules struct {
	// Lower and Upper limit each weight, by default to 0 and 1. They may be infinite.
	Lower, Upper []float64
	// Budget is the sum of the weights; nil means 1.
	Budget *float64
	// Limits are limits on groups and exposures.
	Limits []Limit
	// Holding is the current portfolio, from which trades are measured.
	Holding []float64
	// BuyCost and SellCost are charged on each unit of weight traded, in the units of the means.
	BuyCost, SellCost []float64
	// Benchmark is the portfolio against which risk is measured.
	Benchmark []float64
	// MaxTurnover limits the sum of the absolute changes from Holding; nil means no limit.
	MaxTurnover *float64
	// MaxLeverage limits the sum of the absolute weights; nil means no limit.
	MaxLeverage *float64
	// Measure says what counts as risk; the zero value is the variance.
	Measure Measure
}

// Limit keeps the sum of Coefficients times weights between Min and Max, which may be infinite. [Rules.LimitGroup] makes one
// from the names of a group's members.
//
// A Max of zero below a positive Min has been left out, and is no cap; so Limit{Min: 0.1} is only a floor. Likewise
// Limit{Max: -0.1} is only a cap. Any other zero is a limit: Limit{Max: 0.3} has a floor of zero.
type Limit struct {
	// Attribute and Group name the limit, as in "sector" and "Tech". An exposure has no Group.
	Attribute, Group string
	// Coefficients are 1 for the members of a group, or each asset's exposure.
	Coefficients []float64
	Min, Max     float64
}

func (l Limit) inner() mandate.Limit {
	// Package load gives a zero that was written in a file as −0, which has not been left out.
	if l.Min > 0 && math.Float64bits(l.Max) == 0 {
		l.Max = math.Inf(1)
	} else if l.Max < 0 && math.Float64bits(l.Min) == 0 {
		l.Min = math.Inf(-1)
	}
	return mandate.Limit(l)
}

// LimitWeights keeps the weight of each of the assets between least and most, in place of Lower and Upper.
func (r *Rules) LimitWeights(assets []string, least, most float64) {
	r.Lower, r.Upper = slices.Repeat([]float64{least}, len(assets)), slices.Repeat([]float64{most}, len(assets))
}

// LimitGroup keeps the total weight of a group's members between least and most, which may be infinite.
// The members are named as in assets, which lists all the market's assets in order.
func (r *Rules) LimitGroup(assets []string, group string, least, most float64, members ...string) error {
	if len(members) == 0 {
		return fmt.Errorf("the group %s has no members", group)
	} else if !(least <= most) {
		return fmt.Errorf("the group %s cannot have a floor of %v and a cap of %v", group, least, most)
	}
	l := Limit{Attribute: "group", Group: group, Coefficients: make([]float64, len(assets)), Min: least, Max: most}
	for _, name := range members {
		i := slices.Index(assets, name)
		if i < 0 {
			return fmt.Errorf("the group %s names %q, which is not one of the assets", group, name)
		}
		l.Coefficients[i] = 1
	}
	r.Limits = append(slices.Clip(r.Limits), l)
	return nil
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

func (r *Rules) inner() *mandate.Rules {
	if r == nil {
		return nil
	}
	return &mandate.Rules{Lower: r.Lower, Upper: r.Upper, Budget: r.Budget,
		Limits:  convert(r.Limits, Limit.inner),
		Holding: r.Holding, BuyCost: r.BuyCost, SellCost: r.SellCost, Benchmark: r.Benchmark,
		MaxTurnover: r.MaxTurnover, MaxLeverage: r.MaxLeverage, Measure: r.Measure.inner()}
}
