package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/report/document"
	"github.com/frontier/frontier/portfolio"
	"github.com/frontier/frontier/portfolio/load"
)

const variableInputs = "mean:ASSET, max-weight, max-turnover or limit:ATTRIBUTE:GROUP"

// movingInput is what vary moves, with its default range.
type movingInput struct {
	input portfolio.Input
	document.Varied
	from, to float64
}

// parseInput checks the form of vary's first argument, and returns the function that finds it in a study.
func parseInput(what string) (func(*study) (*movingInput, error), error) {
	switch kind, name, _ := strings.Cut(what, ":"); {
	case kind == "mean" && name != "":
		return func(s *study) (*movingInput, error) { return movingMean(s, name) }, nil
	case kind == "limit" && name != "":
		return func(s *study) (*movingInput, error) { return movingLimit(s, name) }, nil
	case what == "max-weight":
		return movingCap, nil
	case what == "max-turnover":
		return movingTurnover, nil
	}
	return nil, fmt.Errorf("cannot vary %q; the first argument is %s", what, variableInputs)
}

func movingMean(s *study, asset string) (*movingInput, error) {
	i, err := s.data.Find(asset)
	if err != nil {
		return nil, err
	}
	mean := s.market.Mean()
	from, to := around(slices.Min(mean), slices.Max(mean))
	return &movingInput{
		input:  portfolio.Input{Kind: portfolio.VaryMean, Index: i},
		Varied: document.Varied{Label: "Expected return of " + s.data.Assets[i], Now: new(mean[i]), Percent: !s.setting.Unitless},
		from:   from, to: to,
	}, nil
}

// around widens an interval by half its length at each end, and on to round numbers.
func around(low, high float64) (from, to float64) {
	margin := cmp.Or(high-low, math.Abs(high), 1) / 2
	steps := math.Pow(10, -math.Floor(math.Log10(margin))) // in each unit
	return math.Floor((low-margin)*steps) / steps, math.Ceil((high+margin)*steps) / steps
}

func movingCap(s *study) (*movingInput, error) {
	m := &movingInput{
		input:  portfolio.Input{Kind: portfolio.VaryMaxWeight},
		Varied: document.Varied{Label: "Cap on each weight", Percent: true},
		to:     math.Inf(1),
	}
	own := s.mandate.OwnMax
	first := 0
	if slices.Contains(own, true) {
		if first = slices.Index(own, false); first < 0 {
			return nil, errors.New("every asset has a max of its own in --assets; empty the cells of those whose cap should move")
		}
		for _, fixed := range own {
			m.input.Assets = append(m.input.Assets, !fixed)
		}
		s.about.Assumptions = append(s.about.Assumptions, "assets with a max of their own in --assets keep it")
	}
	m.Now = finiteOrNil(s.mandate.Rules.Upper[first])
	return m, nil
}

func movingTurnover(s *study) (*movingInput, error) {
	if s.mandate.Rules.Holding == nil {
		return nil, errors.New("turnover is measured from holdings; pass --assets with a holding column")
	}
	return &movingInput{
		input:  portfolio.Input{Kind: portfolio.VaryMaxTurnover},
		Varied: document.Varied{Label: "Turnover allowed", Now: s.mandate.Rules.MaxTurnover, Percent: true},
		to:     math.Inf(1),
	}, nil
}

// movingLimit finds ATTRIBUTE:GROUP among the limits. One that is not there is added, without a floor,
// so that a cap can be priced before it is adopted.
func movingLimit(s *study, name string) (*movingInput, error) {
	rules := &s.mandate.Rules
	key := func(l portfolio.Limit) string { return strings.TrimSuffix(l.Attribute+":"+l.Group, ":") }
	name = strings.TrimSuffix(name, ":")
	candidates := slices.Concat(rules.Limits, possibleLimits(s.mandate.Attributes, name))
	k := slices.IndexFunc(candidates, func(l portfolio.Limit) bool { return key(l) == name })
	if k < 0 {
		k = slices.IndexFunc(candidates, func(l portfolio.Limit) bool { return strings.EqualFold(key(l), name) })
	}
	if k < 0 {
		var known []string
		for _, l := range rules.Limits {
			known = append(known, key(l))
		}
		for _, attribute := range s.mandate.Attributes {
			for _, group := range attribute.Values {
				known = append(known, attribute.Name+":"+group)
			}
		}
		if k := slices.IndexFunc(known, func(key string) bool { return strings.HasPrefix(key, name+":") }); k >= 0 {
			return nil, fmt.Errorf("name one of its groups, as in limit:%s", known[k])
		}
		return nil, fmt.Errorf("neither --limits nor --assets has such a group or exposure%s", table.Suggest(name, known))
	}
	limit := candidates[k]
	if k >= len(rules.Limits) {
		k, rules.Limits = len(rules.Limits), append(rules.Limits, limit)
	}
	m := &movingInput{
		input:  portfolio.Input{Kind: portfolio.VaryLimit, Index: k},
		Varied: document.Varied{Label: "Cap on " + limit.Group, Now: finiteOrNil(limit.Max), Percent: true},
		to:     math.Inf(1),
	}
	if limit.Group == "" {
		m.Label, m.Percent = "Cap on exposure to "+limit.Attribute, false
		m.from = slices.Min(limit.Coefficients)
	}
	return m, nil
}

// possibleLimits returns the unbounded limits that the attributes give for ATTRIBUTE or ATTRIBUTE:GROUP.
func possibleLimits(attributes []load.Attribute, name string) (limits []portfolio.Limit) {
	for _, attribute := range attributes {
		limit := portfolio.Limit{Attribute: attribute.Name, Min: math.Inf(-1), Max: math.Inf(1)}
		if attribute.Numbers != nil && !slices.ContainsFunc(attribute.Numbers, math.IsNaN) {
			limit.Coefficients = attribute.Numbers
			limits = append(limits, limit)
		}
		limit.Coefficients = make([]float64, len(attribute.Values))
		for i, group := range attribute.Values {
			if (limit.Group == "" || limit.Group == group) && strings.EqualFold(attribute.Name+":"+group, name) {
				limit.Group, limit.Coefficients[i] = group, 1
			}
		}
		if limit.Group != "" {
			limits = append(limits, limit)
		}
	}
	return limits
}

func finiteOrNil(x float64) *float64 {
	if math.IsInf(x, 0) {
		return nil
	}
	return &x
}
