package portfolio

import (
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

// Limit keeps the sum of Coefficients times weights between Min and Max, which may be infinite.
type Limit struct {
	// Attribute and Group name the limit, as in "sector" and "Tech". An exposure has no Group.
	Attribute, Group string
	// Coefficients are 1 for the members of a group, or each asset's exposure.
	Coefficients []float64
	Min, Max     float64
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
		Limits:  convert(r.Limits, func(l Limit) mandate.Limit { return mandate.Limit(l) }),
		Holding: r.Holding, BuyCost: r.BuyCost, SellCost: r.SellCost, Benchmark: r.Benchmark,
		MaxTurnover: r.MaxTurnover, MaxLeverage: r.MaxLeverage, Measure: r.Measure.inner()}
}
