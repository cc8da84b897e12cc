package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/paper"
	"github.com/frontier/frontier/portfolio"
)

var (
	meansInWords = map[string]string{
		"":                "Each asset's expected return is its average return in the past.",
		"ewma":            "Each asset's expected return is its average return in the past, with more weight on recent times.",
		"bayes-stein":     "Expected returns are past averages, drawn toward a common level because averages are unreliable.",
		"capm":            "Each asset's expected return follows from how strongly it has moved with the market.",
		"black-litterman": "Expected returns are those at which the market's own mix of these assets would be the best one to hold.",
	}
	riskInWords = map[string]string{
		"":                     ".",
		"ewma":                 ", with more weight on recent times.",
		"pca":                  ", summed up in a few common factors.",
		"ledoit-wolf":          ", with extreme estimates toned down.",
		"oas":                  ", with extreme estimates toned down.",
		"constant-correlation": ", with extreme correlations toned down.",
	}
)

// basis says what a result rests on, in the words of someone who has never run the program.
func (m *marketFlags) basis(s *study) []string {
	e := &m.estimator
	means := cmp.Or(meansInWords[e.means], meansInWords[""])
	risk := "Risk is estimated from how the assets moved in the past, alone and together" + cmp.Or(riskInWords[e.risk], ".")
	var lines []string
	if s.history == nil {
		if risk = "The risks of the assets were supplied, and not estimated here."; e.means == "" {
			means = "Expected returns were supplied, and not estimated here."
		}
	} else {
		lines = append(lines, "The estimates rest on "+s.historyInWords()+".")
	}
	if e.views != "" {
		means += " The views are then blended in."
	}
	switch s.setting.Measure {
	case portfolio.CVaR:
		risk = "Risk is measured on those same returns as " + s.setting.Definition() + ". Volatility, the usual size of all swings, is shown beside it."
	case portfolio.Semivariance:
		risk = "Risk counts only shortfalls, and not gains. It is measured on those same returns as " + s.setting.Definition() + "."
	default:
		if !s.setting.Tracking {
			risk += " Volatility is the usual size of the swings in a portfolio's return, up or down."
		}
	}
	ratio := fmt.Sprintf("A ratio of reward to risk counts the return above a risk-free rate of %s.", rate(s.riskFree))
	if s.setting.Tracking {
		risk += " All risks are measured against the benchmark: tracking error is the usual gap between its return and the portfolio's."
		ratio = "A ratio of reward to risk counts the return above the benchmark's."
	} else if *s.mandate.Rules.Budget == 0 {
		ratio = "The positions pay for each other, so the whole return counts in a ratio of reward to risk."
	}
	return slices.Concat(lines, []string{means, risk}, rulesInWords(&s.mandate.Rules), []string{ratio})
}

// historyInWords writes "1,303 daily returns from 2 January 2020 to 31 December 2024".
func (s *study) historyInWords() string {
	h := s.history
	frequency := map[float64]string{252: "daily ", 365: "daily ", 52: "weekly ", 12: "monthly ", 4: "quarterly "}[h.PeriodsPerYear]
	text := paper.Decimal(float64(h.Returns.RawMatrix().Rows), 0).Text + " " + frequency + "returns"
	if h.Dates == nil {
		return text
	}
	const layout = "2 January 2006"
	return text + " from " + cmp.Or(s.data.Start, h.Dates[0]).Format(layout) + " to " + h.Dates[len(h.Dates)-1].Format(layout)
}

func rulesInWords(r *portfolio.Rules) []string {
	const mostLimits = 12
	share := func(x float64) string { return output.Number(100*x) + "%" }
	lower, upper := slices.Min(r.Lower), slices.Max(r.Upper)
	weights := "Each asset has its own limits."
	if lower == slices.Max(r.Lower) && upper == slices.Min(r.Upper) {
		if weights = "Each asset's weight is " + between(lower, upper, share) + "."; lower == 0 && upper >= *r.Budget {
			weights = "No asset has a cap of its own."
		}
	}
	if lower < 0 {
		weights += " Short sales are allowed."
	} else {
		weights += " Nothing is sold short."
	}
	if *r.Budget != 1 {
		weights += " The weights add up to " + share(*r.Budget) + "."
	}
	lines := []string{weights}
	var limits []string
	for _, l := range r.Limits {
		if l.Group == "" {
			limits = append(limits, "the exposure to "+l.Attribute+" "+between(l.Min, l.Max, output.Number))
		} else {
			limits = append(limits, l.Group+" "+between(l.Min, l.Max, share))
		}
	}
	if r.MaxTurnover != nil {
		limits = append(limits, "purchases and sales together at most "+share(*r.MaxTurnover)+" of the portfolio")
	}
	if r.MaxLeverage != nil {
		limits = append(limits, "long and short positions together at most "+share(*r.MaxLeverage))
	}
	if limits != nil {
		lines = append(lines, "The rules keep "+output.List(limits, mostLimits, "; ")+".")
	}
	if r.BuyCost != nil || r.SellCost != nil {
		return append(lines, "Trading costs are taken off the expected return in full. Taxes and fees are not counted.")
	}
	return append(lines, "Trading costs, taxes and fees are not counted.")
}

func between(least, most float64, show func(float64) string) string {
	text := "between " + show(least) + " and " + show(most)
	switch {
	case math.IsInf(least, 0) && math.IsInf(most, 0):
		text = "unlimited"
	case least == most:
		text = "at exactly " + show(most)
	case math.IsInf(least, 0):
		text = "at most " + show(most)
	case math.IsInf(most, 0):
		text = "at least " + show(least)
	}
	return strings.ReplaceAll(text, " -", " −")
}
