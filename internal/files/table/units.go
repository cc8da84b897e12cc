package table

import (
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/solver/qp"
)

// CutUnit returns a header's key without the unit that it names, and how many of that unit make one.
func CutUnit(header string) (key string, perOne float64) {
	key = Key(header)
	for _, unit := range []struct {
		suffix string
		perOne float64
	}{{"bps", 10_000}, {"bp", 10_000}, {"pct", 100}, {"percent", 100}} {
		if rest, found := strings.CutSuffix(key, unit.suffix); found && rest != "" {
			return rest, unit.perOne
		}
	}
	if strings.Contains(header, "%") {
		return key, 100
	}
	return key, 1
}

// ColumnIn is Frame.Column for headers that may name a unit.
func ColumnIn(f *Frame, words []string) int {
	for _, word := range words {
		for _, j := range f.Columns {
			if key, _ := CutUnit(f.Header.Cell(j)); key == word {
				return j
			}
		}
	}
	return -1
}

// Hints tells whether any of the words is part of a header.
func Hints(header string, words ...string) bool {
	key := Key(header)
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(key, word) })
}

// Optional reads a cell that may be empty, which gives NaN. A unit in the header holds for the cells that have none
// of their own, and is applied as a percent sign is. A size of 1e20 or more is infinite.
func Optional(f *Frame, numbers Numbers, r Row, j int, what string) (Number, error) {
	cell := r.Cell(j)
	if IsMissing(cell) && (!strings.HasPrefix(cell, "#") || strings.HasPrefix(strings.ToUpper(cell), "#N/A")) {
		return Number{Value: math.NaN()}, nil
	}
	n, ok := numbers.Parse(cell)
	if !ok {
		return n, f.CellErrorf(r, j, "%s is %s", what, numbers.Complaint(cell))
	}
	n.Value, n.Percent = qp.AsLimit(n.Value), n.Percent || f.ShownAsPercent(r, j)
	if _, perOne := CutUnit(f.Header.Cell(j)); !n.Percent && perOne != 1 {
		n.Value, n.Percent = n.Value/perOne, true
	}
	return n, nil
}
