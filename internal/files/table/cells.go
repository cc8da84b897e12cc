package table

import (
	"math"
	"slices"
	"strings"
)

// Finite reads a cell that must hold a finite number. Only on failure is what called, to say what the cell is.
func Finite(t *Table, numbers Numbers, r Row, j int, what func() string) (Number, error) {
	n, ok := numbers.Parse(r.Cell(j))
	switch {
	case !ok:
		return n, t.CellErrorf(r, j, "%s is %s", what(), numbers.Complaint(r.Cell(j)))
	case math.IsInf(n.Value, 0):
		return n, t.CellErrorf(r, j, "%s is %s; it must be finite", what(), Quote(r.Cell(j)))
	}
	n.Percent = n.Percent || t.ShownAsPercent(r, j)
	return n, nil
}

// HasNumbers tells whether any cell of a column is a number.
func HasNumbers(rows []Row, j int) bool {
	return slices.ContainsFunc(rows, func(r Row) bool { return IsNumber(r.Cell(j)) })
}

// HasText tells whether any cell of a column is neither a number nor missing.
func HasText(rows []Row, j int) bool {
	return slices.ContainsFunc(rows, func(r Row) bool { return IsText(r.Cell(j)) })
}

// IsText tells whether a cell is neither a number nor missing.
func IsText(cell string) bool { return !IsMissing(cell) && !IsNumber(cell) }

// IsFraction tells whether a cell is a number that cannot be a name or a count.
func IsFraction(cell string) bool { return strings.ContainsAny(cell, ".,%") && IsNumber(cell) }

// MarksMissing tells whether a number is one that data libraries write in place of a value.
func MarksMissing(v float64) bool {
	return v == -99.99 || v == -999 || v == -9999 || v == -999.99 || v == -99999
}

// Median reorders v. It is zero for no values.
func Median(v []float64) float64 {
	if len(v) == 0 {
		return 0
	}
	slices.Sort(v)
	return v[len(v)/2]
}
