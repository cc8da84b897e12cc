package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/report/document"
	"github.com/frontier/frontier/portfolio"
	"github.com/frontier/frontier/portfolio/load"
)

const ruleSection = "Rules (write 0.1 or 10%)"

// mostGroups is the most values that an attribute may have and still be summed by group unasked.
const mostGroups = 50

// ruleFlags give the rules that a portfolio must keep.
type ruleFlags struct {
	assets, limits, groupBy      string
	minWeight, maxWeight, budget number
	maxTurnover, maxLeverage     number
	riskFree                     number
	// value is trace's --cash, and attributes are the columns of --assets that flags name.
	value      float64
	attributes []string
}

func (r *ruleFlags) register(cmd *cobra.Command) {
	r.minWeight, r.maxWeight, r.budget = number{infinite: true}, number{value: 1, infinite: true}, number{value: 1}
	r.maxTurnover.infinite, r.maxLeverage.infinite = true, true
	section(cmd, ruleSection, func(flags *pflag.FlagSet) {
		flags.Var(&r.minWeight, "min-weight", "the least weight of an asset; negative or -inf allows short sales (default 0)")
		flags.Var(&r.maxWeight, "max-weight", "the greatest weight of an asset, or inf")
		flags.Var(&r.budget, "budget", "the sum of the weights")
		flags.StringVar(&r.assets, "assets", "",
			"`FILE` with a row for each asset, and any of the columns min, max, holding, shares, market_value, buy_cost, sell_cost, benchmark, price, and attributes such as sector")
		flags.StringVar(&r.limits, "limits", "", "`FILE` of limits on groups and exposures: attribute,group,min,max, where the group * is every group")
		flags.Var(&r.maxTurnover, "max-turnover", "the most that the absolute changes from the holdings may sum to")
		flags.Var(&r.maxLeverage, "max-leverage", "the most that the absolute weights may sum to; 1.6 is 130/30")
		flags.Var(&r.riskFree, "risk-free", "the rate for Sharpe ratios, in the units of the means (default 0)")
	})
}

func (r *ruleFlags) check() error {
	switch {
	case math.IsInf(r.minWeight.value, 1):
		return errors.New("--min-weight inf: no weight is that large; -inf removes the floor")
	case math.IsInf(r.maxWeight.value, -1):
		return errors.New("--max-weight -inf: no weight is that small; inf removes the cap")
	case r.maxTurnover.value < 0:
		return fmt.Errorf("--max-turnover %g: it cannot be negative", r.maxTurnover.value)
	case r.maxLeverage.value < 0:
		return fmt.Errorf("--max-leverage %g: it cannot be negative", r.maxLeverage.value)
	}
	return nil
}

// load reads the rules for the assets of s.
func (r *ruleFlags) load(s *study) (err error) {
	files := load.MandateFiles{Assets: load.Path(r.assets), Limits: load.Path(r.limits)}
	options := &load.MandateOptions{MinWeight: r.minWeight.value, MaxWeight: &r.maxWeight.value, Value: r.value, Attributes: r.attributes}
	if s.mandate, err = s.data.ReadMandate(files, options); err != nil {
		return err
	}
	rules := &s.mandate.Rules
	rules.Budget, rules.MaxTurnover, rules.MaxLeverage = &r.budget.value, r.maxTurnover.limit(), r.maxLeverage.limit()
	s.riskFree = r.riskFree.value
	s.addInput("Assets", r.assets)
	s.addInput("Limits", r.limits)
	s.takeRemarks()
	s.about.Assumptions = append(s.about.Assumptions, describeRules(rules, s.riskFree))
	if rules.MaxTurnover != nil && rules.Holding == nil {
		s.about.Warnings = append(s.about.Warnings, "no holdings are given, so turnover is measured from all cash; add a column holding, shares or market_value to --assets")
	}
	if slices.Min(rules.Lower) >= 0 && r.budget.value == 1 {
		s.doubtPercentage("--max-weight", r.maxWeight.value, 2, " and limits nothing")
		s.doubtPercentage("--max-turnover", r.maxTurnover.value, 3, "")
	}
	s.doubtPercentage("--max-leverage", r.maxLeverage.value, 100*max(1, math.Abs(r.budget.value)), "")
	s.setting.Tracking = slices.ContainsFunc(rules.Benchmark, func(w float64) bool { return w != 0 })
	s.setting.Groups, err = r.groupings(s.mandate)
	return err
}

// groupings picks the attributes that sort assets into groups, with that of --group-by first.
func (r *ruleFlags) groupings(mandate *load.Mandate) ([]document.Grouping, error) {
	var groups []document.Grouping
	var names []string
	found := r.groupBy == ""
	for _, attribute := range mandate.Attributes {
		names = append(names, attribute.Name)
		grouping := document.Grouping{Attribute: attribute.Name, Values: attribute.Values}
		distinct := len(slices.Compact(slices.Sorted(slices.Values(attribute.Values))))
		limited := slices.ContainsFunc(mandate.Rules.Limits, func(l portfolio.Limit) bool { return l.Attribute == attribute.Name && l.Group != "" })
		if strings.EqualFold(attribute.Name, r.groupBy) {
			groups, found = slices.Insert(groups, 0, grouping), true
		} else if limited || attribute.Numbers == nil && distinct <= mostGroups && distinct < len(attribute.Values) {
			groups = append(groups, grouping)
		}
	}
	if !found {
		return nil, fmt.Errorf("--group-by %s: --assets has no such column%s", r.groupBy, table.Suggest(r.groupBy, names))
	}
	return groups, nil
}

// describeRules sums the rules up in a line.
func describeRules(rules *portfolio.Rules, riskFree float64) string {
	share := func(x float64) string {
		if math.IsInf(x, 0) {
			return output.Number(x)
		}
		return output.Number(100*x) + "%"
	}
	weights := "weights within their own limits"
	if lower, upper := slices.Min(rules.Lower), slices.Max(rules.Upper); lower == slices.Max(rules.Lower) && upper == slices.Min(rules.Upper) {
		weights = fmt.Sprintf("weights from %s to %s", share(lower), share(upper))
		if math.IsInf(lower, -1) && math.IsInf(upper, 1) {
			weights = "weights without limits"
		}
	}
	parts := []string{weights + ", summing to " + share(*rules.Budget)}
	if len(rules.Limits) > 0 {
		parts = append(parts, output.Count(len(rules.Limits), "limit")+" on groups and exposures")
	}
	if rules.MaxTurnover != nil {
		parts = append(parts, "turnover at most "+share(*rules.MaxTurnover))
	}
	if rules.MaxLeverage != nil {
		parts = append(parts, "leverage at most "+share(*rules.MaxLeverage))
	}
	if rules.BuyCost != nil || rules.SellCost != nil {
		parts = append(parts, "returns net of trading costs")
	}
	if rules.Benchmark != nil {
		parts = append(parts, "risk against the benchmark")
	}
	return "rules: " + strings.Join(append(parts, "risk-free rate "+rate(riskFree)), "; ")
}
