package history

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/table"
)

func isSummaryWord(name string) bool {
	return table.IsTotalWord(name) || slices.Contains([]string{"average", "avg", "mean", "mittelwert", "durchschnitt", "moyenne", "promedio", "media"}, table.Key(name))
}

// warnOfSummaries looks for a spreadsheet's sum or mean among the assets: under such a name, or else in the first or last column.
func (r *reader) warnOfSummaries(p *panel) {
	var named []int
	for j, name := range r.Assets {
		if isSummaryWord(name) {
			named = append(named, j)
		}
	}
	for _, j := range slices.Concat(named, []int{0, len(r.Assets) - 1}) {
		name := r.Assets[j]
		if what := p.summaryIn(j, named); what != "" {
			r.Warn("%s is the %s of the other columns, but is taken as an asset; leave it out with --exclude", name, what)
		} else if isSummaryWord(name) && len(r.Universe.Omitted) > 0 && len(r.opts.Only) == 0 {
			r.Warn("%s is taken as an asset; if it sums up the other columns, add it to --exclude", name)
		}
	}
}

// summaryIn returns "sum" or "mean" if column j is that of the columns not set aside, or else "". As in a spreadsheet, empty
// cells do not count. What is left over must be small beside the column's own variation, which allows for rounding.
func (p *panel) summaryIn(j int, aside []int) string {
	var offSum, offMean, variation float64
	previous, rows := math.NaN(), 0
	for t := 0; t < len(p.rows); t += 1 + len(p.rows)/200 {
		sum, n, v := 0.0, 0, p.rows[t][j]
		for k, other := range p.rows[t] {
			if k != j && isPresent(other) && !slices.Contains(aside, k) {
				sum, n = sum+other, n+1
			}
		}
		if n < 2 || !isPresent(v) {
			continue
		}
		if rows++; rows > 1 {
			variation += math.Abs(v - previous)
		}
		offSum, offMean, previous = offSum+math.Abs(v-sum), offMean+math.Abs(v-sum/float64(n)), v
	}
	switch allowed := 0.05 * variation; {
	case rows < 3:
	case offSum < allowed:
		return "sum"
	case offMean < allowed:
		return "mean"
	}
	return ""
}

// warnOfZeroStart looks for the zeros that stand in for returns on a table's first date, which has no price before it.
func (r *reader) warnOfZeroStart() {
	if r.kind == prices {
		return
	}
	for rest := r.series; len(rest) > 0; {
		n := slices.IndexFunc(rest, func(s *series) bool { return s.Block != rest[0].Block })
		if n < 0 {
			n = len(rest)
		}
		zeros, moves := true, false
		for _, s := range rest[:n] {
			zeros = zeros && s.values[slices.IndexFunc(s.values, isPresent)] == 0
			moves = moves || slices.ContainsFunc(s.values, func(v float64) bool { return math.Abs(v) > 0 })
		}
		if s := rest[0]; zeros && moves {
			r.Warn("%v", s.ValueErrorf(slices.IndexFunc(s.values, isPresent), "the first returns are all zero, and count as a period; if they only mark the start, remove them"))
		}
		rest = rest[n:]
	}
}
