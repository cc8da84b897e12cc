package history

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"sync"

	"github.com/frontier/frontier/internal/files/calendar"
	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/layout"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// periodInName matches what tells the files of one asset apart: years or dates at either end, or the number of a part or a download.
var periodInName = sync.OnceValue(func() *regexp.Regexp {
	const period = `(?:19|20)\d\d(?:[-_. ]?[QHqh]?\d\d?){0,2}`
	return regexp.MustCompile(`^` + period + `(?:[-_. ]+|$)|(?:[-_. ]*(?:to[-_ ])?` + period + `)+$|[-_ ]+(?i:part)[-_ ]?\d+$| ?\(\d+\)$`)
})

// unifyNames gives one name to ACME_2023.csv and ACME_2024.csv, or to ACME and acme, if they follow each other in time.
// Over the same dates they are different assets, as the bonds of 2030 and 2040 are.
func (r *reader) unifyNames() {
	stems, keys := make([]string, len(r.series)), make([]string, len(r.series))
	var fileName string
	for k, s := range r.series {
		if k == 0 || s.Table != r.series[k-1].Table {
			fileName = layout.NameFromFile(s.Name)
		}
		if stems[k] = s.Asset; s.Asset == fileName {
			stems[k] = periodInName().ReplaceAllString(s.Asset, "")
		}
		keys[k] = table.Fold(stems[k])
	}
	distinct, groups := keyed.GroupBy(keys)
	for _, key := range distinct {
		group := groups[key]
		first := r.series[group[0]]
		if !slices.ContainsFunc(group, func(k int) bool { return r.series[k].Asset != first.Asset }) {
			continue
		}
		var names []string
		var days [][]int
		for n, k := range group {
			own := r.series[k].Days()
			if n > 0 && r.series[k].Block == r.series[group[n-1]].Block || slices.ContainsFunc(days, func(other []int) bool { return calendar.Overlap(own, other) }) {
				break
			}
			names, days = append(names, r.series[k].Asset), append(days, own)
		}
		if len(names) < len(group) {
			continue
		}
		name := cmp.Or(stems[group[0]], first.Asset)
		for _, k := range group {
			r.series[k].Asset = name
		}
		r.Note("%s follow each other in time, and are taken to be one asset, %s", remark.Some(names), name)
	}
}

// checkPieces refuses a name that is repeated within one table.
func (r *reader) checkPieces(places []int) error {
	for n, k := range places[1:] {
		a, b := r.series[places[n]], r.series[k]
		if a.Table == b.Table && a.Header().Line == b.Header().Line && !a.NamedByRow {
			_, column := a.Place(a.Header(), a.ValueColumn)
			return b.CellErrorf(b.Header(), b.ValueColumn, "the name %s is repeated from column %d; rename or remove one", b.Asset, column)
		}
	}
	return nil
}

// pieces returns the series of each asset, earliest first. Each has a value.
func (r *reader) pieces() [][]*series {
	all := make([][]*series, len(r.Assets))
	for _, s := range r.series {
		all[s.place] = append(all[s.place], s)
	}
	for _, own := range all {
		slices.SortStableFunc(own, func(a, b *series) int { return a.Day(0) - b.Day(0) })
	}
	return all
}

// dropEmptyPieces passes over a file in which an asset has no value, if it has one in another.
func (r *reader) dropEmptyPieces() error {
	hasValue := func(s *series) bool { return slices.ContainsFunc(s.values, isPresent) }
	found := make([]bool, len(r.Assets))
	for _, s := range r.series {
		found[s.place] = found[s.place] || hasValue(s)
	}
	for _, s := range r.series {
		if !found[s.place] {
			return s.CellErrorf(s.Header(), s.ValueColumn, "%s has no values%s; leave it out with --exclude", s.Asset, r.inRange())
		}
	}
	r.series = slices.DeleteFunc(r.series, func(s *series) bool { return !hasValue(s) })
	return nil
}

// checkSeams looks at each place where one piece of an asset's history follows another.
func (r *reader) checkSeams() error {
	var joined, jumps []string
	for j, own := range r.pieces() {
		if len(own) > 1 {
			joined = append(joined, r.Assets[j])
		}
		for k, b := range own[1:] {
			a := own[k]
			if a.Field != "" && b.Field != "" && field.Key(a.Field) != field.Key(b.Field) {
				return b.CellErrorf(b.Header(), b.ValueColumn, "%s has the column %s here but %s in %s; choose one that both have with --column, or head them alike",
					b.Asset, b.Field, a.Field, a.Name)
			}
			if f, g, differ := calendar.Differ(a.Days(), b.Days()); differ && r.opts.Frequency == "" && min(len(a.Lines), len(b.Lines)) >= 6 {
				return b.Errorf(b.Header(), "%s has %s dates here but %s dates in %s; for prices, pass the longer as --frequency", b.Asset, g.Name, f.Name, a.Name)
			}
			if move := seamMove(a, b); r.kind == prices && move != 0 {
				jumps = append(jumps, fmt.Sprintf("%s %+.0f%% at %s:%d", b.Asset, 100*move, b.Name, b.Lines[0].Line))
			}
		}
	}
	if joined != nil {
		r.Note("joined on their dates from several files or tables: %s", remark.Some(joined))
	}
	if jumps != nil {
		r.Warn("prices jump where their pieces meet, which may be in other units or adjusted on other days: %s", remark.Some(jumps))
	}
	return nil
}

// seamMove is the return from the last price of a to the first of b, if it is far larger than any within them, or else zero.
// Pieces that overlap are compared date by date instead.
func seamMove(a, b *series) float64 {
	if a.Day(len(a.Lines)-1) >= b.Day(0) {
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
func (r *reader) conflict(s *series, i int) error {
	where := "another value elsewhere"
	for _, other := range r.series {
		for k := 0; other != s && other.place == s.place && k < len(other.Lines); k++ {
			if other.Day(k) == s.Day(i) && isPresent(other.values[k]) && other.values[k] != s.values[i] {
				line, _ := other.Place(other.Lines[k], other.ValueColumn)
				where = fmt.Sprintf("%s at %s:%d", other.Cell(k), other.Name, line)
			}
		}
	}
	return s.ValueErrorf(i, "the date %s is repeated: %s has %s here and %s; keep one, or rename one if they are different assets",
		calendar.Text(s.Day(i)), s.Asset, s.Cell(i), where)
}
