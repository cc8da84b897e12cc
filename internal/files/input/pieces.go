package input

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"sync"

	"github.com/frontier/frontier/internal/files/table"
)

// periodInName matches what tells the files of one asset apart: years or dates at either end, or the number of a part or a download.
var periodInName = sync.OnceValue(func() *regexp.Regexp {
	const period = `(?:19|20)\d\d(?:[-_. ]?[QHqh]?\d\d?){0,2}`
	return regexp.MustCompile(`^` + period + `(?:[-_. ]+|$)|(?:[-_. ]*(?:to[-_ ])?` + period + `)+$|[-_ ]+(?i:part)[-_ ]?\d+$| ?\(\d+\)$`)
})

// overlap tells whether most of the shorter of two runs of days lies within the other. The pieces of one history only touch.
func overlap(a, b []int) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	if len(a) == 0 {
		return false
	}
	from, _ := slices.BinarySearch(a, b[0])
	to, _ := slices.BinarySearch(a, b[len(b)-1]+1)
	return 2*(to-from) > len(a)
}

// unifyNames gives one name to ACME_2023.csv and ACME_2024.csv, or to ACME and acme, if they follow each other in time.
// Over the same dates they are different assets, as the bonds of 2030 and 2040 are.
func (r *historyReader) unifyNames() {
	stems, keys := make([]string, len(r.series)), make([]string, len(r.series))
	var fileName string
	for k, s := range r.series {
		if k == 0 || s.Table != r.series[k-1].Table {
			fileName = nameFromFile(s.Name)
		}
		if stems[k] = s.name; s.name == fileName {
			stems[k] = periodInName().ReplaceAllString(s.name, "")
		}
		keys[k] = table.Fold(stems[k])
	}
	distinct, groups := groupBy(keys)
	for _, key := range distinct {
		group := groups[key]
		first := r.series[group[0]]
		if !slices.ContainsFunc(group, func(k int) bool { return r.series[k].name != first.name }) {
			continue
		}
		var names []string
		var days [][]int
		for n, k := range group {
			own := r.series[k].days()
			if n > 0 && r.series[k].block == r.series[group[n-1]].block || slices.ContainsFunc(days, func(other []int) bool { return overlap(own, other) }) {
				break
			}
			names, days = append(names, r.series[k].name), append(days, own)
		}
		if len(names) < len(group) {
			continue
		}
		name := cmp.Or(stems[group[0]], first.name)
		for _, k := range group {
			r.series[k].name = name
		}
		r.note("%s follow each other in time, and are taken to be one asset, %s", some(names), name)
	}
}

// checkPieces refuses a name that is repeated within one table.
func (r *historyReader) checkPieces(places []int) error {
	for n, k := range places[1:] {
		a, b := r.series[places[n]], r.series[k]
		if a.Table == b.Table && a.header().Line == b.header().Line {
			_, column := a.Place(a.header(), a.column)
			return b.CellErrorf(b.header(), b.column, "the name %s is repeated from column %d; rename or remove one", b.name, column)
		}
	}
	return nil
}

// pieces returns the series of each asset, earliest first. Each has a value.
func (r *historyReader) pieces() [][]*series {
	all := make([][]*series, len(r.Assets))
	for _, s := range r.series {
		all[s.asset] = append(all[s.asset], s)
	}
	for _, own := range all {
		slices.SortStableFunc(own, func(a, b *series) int { return a.day(0) - b.day(0) })
	}
	return all
}

// dropEmptyPieces passes over a file in which an asset has no value, if it has one in another.
func (r *historyReader) dropEmptyPieces() error {
	hasValue := func(s *series) bool { return slices.ContainsFunc(s.values, isPresent) }
	found := make([]bool, len(r.Assets))
	for _, s := range r.series {
		found[s.asset] = found[s.asset] || hasValue(s)
	}
	for _, s := range r.series {
		if !found[s.asset] {
			return s.CellErrorf(s.header(), s.column, "%s has no values%s; leave it out with --exclude", s.name, r.inRange())
		}
	}
	r.series = slices.DeleteFunc(r.series, func(s *series) bool { return !hasValue(s) })
	return nil
}

// checkSeams looks at each place where one piece of an asset's history follows another.
func (r *historyReader) checkSeams() error {
	var joined, jumps []string
	for j, own := range r.pieces() {
		if len(own) > 1 {
			joined = append(joined, r.Assets[j])
		}
		for k, b := range own[1:] {
			a := own[k]
			if a.field != "" && b.field != "" && fieldKey(a.field) != fieldKey(b.field) {
				return b.CellErrorf(b.header(), b.column, "%s has the column %s here but %s in %s; choose one that both have with --column, or head them alike",
					b.name, b.field, a.field, a.Name)
			}
			if f, g, differ := differInFrequency(a.days(), b.days()); differ && r.opts.Frequency == "" && min(len(a.rows), len(b.rows)) >= 6 {
				return b.Errorf(b.header(), "%s has %s dates here but %s dates in %s; for prices, pass the longer as --frequency", b.name, g.name, f.name, a.Name)
			}
			if move := seamMove(a, b); r.kind == prices && move != 0 {
				jumps = append(jumps, fmt.Sprintf("%s %+.0f%% at %s:%d", b.name, 100*move, b.Name, b.rows[0].Line))
			}
		}
	}
	if joined != nil {
		r.note("joined on their dates from several files or tables: %s", some(joined))
	}
	if jumps != nil {
		r.warn("prices jump where their pieces meet, which may be in other units or adjusted on other days: %s", some(jumps))
	}
	return nil
}

func differInFrequency(a, b []int) (f, g frequency, differ bool) {
	f, knownA := frequencyOf(a)
	g, knownB := frequencyOf(b)
	return f, g, knownA && knownB && f.name != g.name
}

// seamMove is the return from the last price of a to the first of b, if it is far larger than any within them, or else zero.
// Pieces that overlap are compared date by date instead.
func seamMove(a, b *series) float64 {
	if a.day(len(a.rows)-1) >= b.day(0) {
		return 0
	}
	before, after := slices.DeleteFunc(slices.Clone(a.values), math.IsNaN), slices.DeleteFunc(slices.Clone(b.values), math.IsNaN)
	largest := 0.025
	for _, values := range [][]float64{before, after} {
		for i := 1; i < len(values); i++ {
			largest = max(largest, math.Abs(math.Log(values[i]/values[i-1])))
		}
	}
	if ratio := after[0] / before[len(before)-1]; math.Abs(math.Log(ratio)) > 2*largest {
		return ratio - 1
	}
	return 0
}

// conflict is the error for value i of s, whose date has another value in an earlier piece.
func (r *historyReader) conflict(s *series, i int) error {
	where := "another value elsewhere"
	for _, other := range r.series {
		for k := 0; other != s && other.asset == s.asset && k < len(other.rows); k++ {
			if other.day(k) == s.day(i) && isPresent(other.values[k]) && other.values[k] != s.values[i] {
				line, _ := other.Place(other.rows[k], other.column)
				where = fmt.Sprintf("%s at %s:%d", other.cell(k), other.Name, line)
			}
		}
	}
	return s.errorf(i, "the date %s is repeated: %s has %s here and %s; keep one, or rename one if they are different assets",
		dateText(s.day(i)), s.name, s.cell(i), where)
}
