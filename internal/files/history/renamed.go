package history

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/calendar"
	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/table"
)

// ticker is the rows of long tables that have one name.
type ticker struct {
	first, last *series
	succeeds    bool // it has taken over from another
}

func (t *ticker) start() int { return t.first.Day(0) }
func (t *ticker) end() int   { return t.last.Day(len(t.last.Lines) - 1) }

// tickers lists the names in long tables by their first dates, and by their codes.
func (r *reader) tickers() (all []*ticker, byCode map[string][]*ticker) {
	listed := slices.DeleteFunc(slices.Clone(r.series), func(s *series) bool { return !s.NamedByRow || len(s.Lines) == 0 })
	slices.SortStableFunc(listed, func(a, b *series) int { return a.Day(0) - b.Day(0) })
	byName, byCode := map[string]*ticker{}, map[string][]*ticker{}
	for _, s := range listed {
		if t := byName[s.Asset]; t != nil {
			t.last = s
			continue
		}
		t := &ticker{first: s, last: s}
		all, byName[s.Asset] = append(all, t), t
		for _, code := range s.Codes {
			byCode[code] = append(byCode[code], t)
		}
	}
	return all, byCode
}

// followRenames gives one name, the latest, to tickers that follow each other in time and are one security. They share a code
// such as an ISIN, or else one takes over from the other at about its price, and the history would be of no use otherwise.
func (r *reader) followRenames() {
	all, byCode := r.tickers()
	chosen := slices.Concat(r.opts.Only, r.opts.Exclude)
	// Each takes the name of its successor, which has taken that of its own.
	for _, a := range slices.Backward(all) {
		old := a.last.Asset
		if slices.ContainsFunc(chosen, func(name string) bool { return table.Fold(name) == table.Fold(old) }) {
			continue
		}
		follows := func(b *ticker) bool { return b != a && !b.succeeds && b.start() >= a.end() && b.start() > a.start() }
		var next *ticker
		for _, code := range a.last.Codes {
			if n := slices.IndexFunc(byCode[code], follows); n >= 0 && next == nil {
				next = byCode[code][n]
				r.Note("%s is taken to be the earlier name of %s, whose code it has", old, next.first.Asset)
			}
		}
		alone := a.last.OneRowADate
		if next == nil && (alone || !r.opts.Ragged && r.opts.Only == nil && a.last.Codes == nil && !field.IsReturn(a.last.Field)) {
			from, _ := slices.BinarySearchFunc(all, a.end(), func(b *ticker, day int) int { return b.start() - day })
			heirs := slices.DeleteFunc(slices.Clone(all[from:]), func(b *ticker) bool { return !follows(b) || !takesOver(a.last, b.first) })
			if len(heirs) == 1 {
				next = heirs[0]
				r.Warn("%s ends on %s and %s then takes over, so they are taken to be one asset that was renamed", old, calendar.Text(a.end()), next.first.Asset)
			}
		}
		if next != nil {
			next.succeeds = true
			r.rename(old, next.first.Asset)
		}
	}
}

func (r *reader) rename(old, name string) {
	for _, s := range r.series {
		if s.Asset == old {
			s.Asset = name
		}
	}
}

// takesOver tells whether b begins within a few dates of the end of a, and if they are prices, near its last.
func takesOver(a, b *series) bool {
	n := len(a.Lines) - 1
	if a.Block != b.Block || b.Day(0)-a.Day(n) > max(7, 3*(a.Day(n)-a.Day(max(n-1, 0)))/2) {
		return false
	}
	before, _ := a.Parser.Parse(a.Cell(n))
	after, _ := b.Parser.Parse(b.Cell(0))
	return field.IsReturn(a.Field) || math.Abs(math.Log(after.Value/before.Value)) < 0.15
}
