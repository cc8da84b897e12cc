package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// pairColumns returns the columns of two names and a value, if the table has a row for each pair, or else nil.
func (s *square) pairColumns(f *table.Frame) []int {
	columns := f.Columns
	if len(columns) == 4 && table.IsRowNumbers(f.Header.Cell(columns[0]), f.Body, columns[0]) {
		columns = columns[1:]
	}
	if len(columns) != 3 {
		return nil
	}
	isPair := func(r table.Row) bool {
		_, first := s.names.Find(r.Cell(columns[0]))
		_, second := s.names.Find(r.Cell(columns[1]))
		// Where names are numbers, a few rows may as well be a small matrix.
		return first && second && table.IsNumber(r.Cell(columns[2])) && (table.IsText(r.Cell(columns[1])) || len(f.Body) > 3)
	}
	if isPair(f.Header) {
		f.Headless()
	}
	if !slices.ContainsFunc(f.Body, isPair) {
		return nil
	}
	return columns
}

// readPairs reads a covariance in long form. A pair may be given in either order or in both, but none is taken to be zero.
func (s *square) readPairs(f *table.Frame, columns []int) error {
	value, names := columns[2], s.names.Names
	numbers, err := f.Numbers(f.Body, columns[2:])
	if err != nil {
		return err
	}
	s.data = kernel.Floats(s.n * s.n)
	given := make([]int32, s.n*s.n) // the row of each element, counting from 1
	rowAt := func(i, j int) table.Row { return f.Body[cmp.Or(given[i*s.n+j], given[j*s.n+i], 1)-1] }
	var precision table.Precision
	var extra []string
	for k, r := range f.Body {
		var at [2]int
		for side, column := range columns[:2] {
			var found bool
			if at[side], found = s.names.Find(r.Cell(column)); r.Cell(column) == "" {
				return f.CellErrorf(r, column, "the row %s lacks a name", r.Text())
			} else if !found {
				at[side], extra = s.n, append(extra, r.Cell(column))
			}
		}
		i, j := at[0], at[1]
		if max(i, j) >= s.n || i != j && table.IsMissing(r.Cell(value)) {
			continue
		}
		n, err := table.Finite(f.Table, numbers, r, value, func() string { return fmt.Sprintf("the %s of %s and %s", s.what(), names[i], names[j]) })
		if err != nil {
			return err
		}
		v := n.Value
		if given[i*s.n+j] > 0 && s.data[i*s.n+j] != v {
			return f.CellErrorf(r, value, "%s with %s is %s here and %s on line %d; keep one", names[i], names[j], r.Cell(value), rowAt(i, j).Cell(value), rowAt(i, j).Line)
		}
		precision.Add(n.Precision)
		if s.data[i*s.n+j], given[i*s.n+j] = v, int32(k+1); given[j*s.n+i] == 0 {
			s.data[j*s.n+i] = v
		}
	}
	extra = slices.Compact(slices.Sorted(slices.Values(extra)))
	for i := range s.n {
		for j := i; j < s.n; j++ {
			if i == j && given[i*s.n+j] == 0 && s.deviations != nil {
				s.data[i*s.n+j] = math.NaN()
			} else if given[i*s.n+j] == 0 && given[j*s.n+i] == 0 {
				return fmt.Errorf("%s has a row for each pair, but none for %s with %s%s; give every pair, with 0 where that is meant",
					f.Name, names[i], names[j], table.Suggest(names[j], extra))
			}
		}
	}
	s.remarks.Note("%s has a row for each pair of names", f.Name)
	keyed.WarnOfExtra(s.remarks, f.Name, s.origin, extra)
	return s.checkElements(f.Table, precision, func(i, j int) (table.Row, int) { return rowAt(i, j), value })
}
