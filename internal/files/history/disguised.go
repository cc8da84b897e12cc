package history

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// rateName matches what central banks and vendors call interest rates, in lower case, and fundName what only sounds like one.
var rateName, fundName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`yield|\byld\b|\bytm\b|\brates?\b|\binterest|zins|\btaux|spread|constant maturity|t-?bill|fed ?funds|[a-z]ibor|\b(sofr|sonia|eonia|estr|effr|dff|selic|rf|risk.?free|bunds?|gilts?|jgb|cmt)\b|` +
		`^(d?gs|wgs|ust|dtb|tb|dfii|dswp|t10y|mortgage|usgg|gt|gdbr|gukg)\d+[a-z]{0,3}\d?[my]?\b|^[dw]?(baa|prime)$|^(irlt|ir3t|irst|baml.*ey)|^\^(tnx|irx|fvx|tyx)|` +
		`^((short|medium|long)([ -]?(term|end))?|overnight)$|` +
		`(^[a-z]{0,3}| )\d+(\.\d)? ?-?(mo?s?|months?|wk|weeks?|yr?s?|years?)\b`)
}), sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`high.yield|floating|exchange|\bfx\b|\bfund\b|\betf\b|total return|\bnav\b`)
})

// warnOfRates looks for yields taken as prices, or yearly rates taken as the returns of shorter periods. The values of
// one do not tell it from a small price, so it goes by names, and by values only where a whole table looks so.
func (r *reader) warnOfRates() {
	var rates []string
	quoted := r.tablesQuotedLikeRates()
	for _, s := range r.series {
		if r.opts.Input != "" || !s.mayBeRate(r.kind, r.PeriodsPerYear) {
			continue
		}
		name := strings.ToLower(strings.ReplaceAll(s.Asset, "_", " "))
		fromFRED := (strings.Contains(s.Name, "fredgraph") || s.Header().Cell(0) == "observation_date") && !strings.HasPrefix(name, "dex") && !strings.HasPrefix(name, "ex")
		described := s.Unit != "" && r.kind == prices || s.Mentions("yield", "interest rate", "per annum") && !s.Mentions("fund", "high yield", "dividend")
		if (rateName().MatchString(name) || fromFRED || described || quoted[s.Table]) && !fundName().MatchString(name) {
			rates = append(rates, s.Asset)
		}
	}
	if rates = slices.Compact(rates); rates != nil {
		r.Warn("these look like interest rates or yields, but are taken as %s; use a total return index in their place, or leave them out with --exclude: %s",
			kindNames[r.kind], remark.Some(rates))
	}
}

// tablesQuotedLikeRates finds the tables of several series in which every one is quoted as a yield is.
func (r *reader) tablesQuotedLikeRates() map[*table.Table]bool {
	quoted := map[*table.Table]bool{}
	if r.kind != prices {
		return quoted
	}
	counts := map[*table.Table]int{}
	for _, s := range r.series {
		counts[s.Table]++
	}
	for t, count := range counts {
		quoted[t] = count > 1
	}
	for _, s := range r.series {
		quoted[s.Table] = quoted[s.Table] && s.isQuotedLikeRate()
	}
	return quoted
}

// isQuotedLikeRate tells whether the values are a few percent in whole basis points, and are not the growth of 1 or of 10.
func (s *series) isQuotedLikeRate() bool {
	values := slices.DeleteFunc(slices.Clone(s.values), math.IsNaN)
	if len(values) < 12 || values[0] == 1 || values[0] == 10 || slices.Contains(field.Prices, field.Key(s.Field)) {
		return false
	}
	return !slices.ContainsFunc(values, func(v float64) bool { return v > 20 || math.Abs(100*v-math.Round(100*v)) > 1e-6 }) && table.Median(values) < 9
}

func (s *series) mayBeRate(k kind, perYear float64) bool {
	if k == prices {
		return !s.money && !slices.ContainsFunc(s.values, func(v float64) bool { return v > 25 })
	}
	values := slices.DeleteFunc(slices.Clone(s.values), math.IsNaN)
	return math.Abs(stat.Mean(values, nil))*perYear > 0.1 && isSmooth(values, 6)
}

// isSmooth tells whether each value is close to the one before. Of true returns, only those of cash are.
func isSmooth(values []float64, fewest int) bool {
	return len(values) >= fewest && stat.Correlation(values[1:], values[:len(values)-1], nil) > min(0.8, 0.3+0.025*float64(len(values)))
}

// warnOfLevels looks for cumulative returns and yields among returns: most of the series, or one that cash could not earn.
func (r *reader) warnOfLevels() {
	if r.kind == prices {
		return
	}
	var smooth, large []string
	sampled := 0
	for k := 0; k < len(r.series); k += 1 + len(r.series)/100 {
		values := slices.DeleteFunc(slices.Clone(r.series[k].values), math.IsNaN)
		if sampled++; isSmooth(values, 24) {
			if smooth = append(smooth, r.series[k].Asset); math.Abs(stat.Mean(values, nil))*r.PeriodsPerYear > 0.2 {
				large = append(large, r.series[k].Asset)
			}
		}
	}
	if 2*len(smooth) > sampled {
		large = smooth
	}
	if large != nil {
		r.Warn("these change slowly, like cumulative returns or yields, but each value is taken as one period's return: %s", remark.Some(large))
	}
}

// warnOfOddPrices looks for series that jump about as volumes do, and for those that were carried forward from rarer dates.
func (r *reader) warnOfOddPrices() {
	periods, n := r.Returns.Dims()
	if r.kind != prices || periods < 20 {
		return
	}
	counts := make([]struct{ present, moves, jumps int }, n)
	for t := range periods {
		for j, v := range r.Returns.RawRowView(t) {
			c := &counts[j]
			switch {
			case v > 0.25 || v < -0.2:
				c.jumps++
				fallthrough
			case math.Abs(v) > 0:
				c.moves++
				fallthrough
			case isPresent(v):
				c.present++
			}
		}
	}
	var rough, stale []string
	lively := false
	for j, c := range counts {
		switch lively = lively || 2*c.moves > c.present; {
		case c.present >= 20 && 4*c.jumps > c.present && r.PeriodsPerYear >= 52:
			rough = append(rough, r.Assets[j])
		case c.moves >= 4 && 9*c.moves < 2*c.present:
			stale = append(stale, r.Assets[j])
		}
	}
	if rough != nil {
		r.Warn("these jump about like volumes, but are taken as prices; see --column and --exclude: %s", remark.Some(rough))
	}
	if stale != nil && lively {
		r.Warn("these keep their price on most dates, which understates their correlations; if they are priced less often, pass that as --frequency: %s", remark.Some(stale))
	}
}

// isGrowth recognises the growth of 1 or of 100, which is often kept under the name of the returns that it came from.
func (r *reader) isGrowth(l look, roughness float64) bool {
	starts := make([]float64, len(r.series))
	for k, s := range r.series {
		starts[k] = s.values[slices.IndexFunc(s.values, isPresent)]
	}
	start := table.Median(starts)
	return l.low > 0.05 && roughness < 0.35 && (math.Abs(start-1) < 0.25 || l.size > 15)
}
