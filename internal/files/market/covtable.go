package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// readTable reads a matrix in any form, and names its faults.
func (s *square) readTable(t *table.Table) error {
	padTriangle(t.Rows)
	f, err := t.Frame()
	if err != nil {
		return err
	}
	if columns := s.pairColumns(f); columns != nil {
		s.remarks.Add(t.Notes, nil)
		return s.readPairs(f, columns)
	}
	k, err := s.label(f)
	if err != nil {
		return err
	}
	s.remarks.Add(t.Notes, nil)
	rowOf, err := k.MatchAll(s.names, s.origin, s.remarks)
	if err != nil {
		return err
	}
	columnOf, err := matchColumns(k, rowOf)
	if err != nil {
		return err
	}
	alignTriangle(k)
	rows := make([]table.Row, s.n)
	for i := range rows {
		rows[i] = k.Body[rowOf[i]]
	}
	return s.readCells(t, rows, columnOf)
}

// readCells reads the matrix, given each asset's row and column.
func (s *square) readCells(t *table.Table, rows []table.Row, columnOf []int) error {
	precision, err := s.fill(t, rows, columnOf)
	if err != nil {
		return err
	}
	if s.mirrorTriangle(columnOf) {
		s.remarks.Warn("%s has only zeros on one side of its diagonal, so it is read as one triangle of a %s matrix; a Cholesky factor must be multiplied out first", t.Name, s.what())
	}
	return s.checkElements(t, precision, func(i, j int) (table.Row, int) { return rows[i], columnOf[j] })
}

// checkElements names a negative variance or a pair that differs, given where each element stands in the file.
// It leaves a covariance.
func (s *square) checkElements(t *table.Table, precision table.Precision, place func(i, j int) (table.Row, int)) (err error) {
	names, correlations := s.names.Names, false
	if s.deviations != nil {
		if s.unitOfDiagonal() == 100 {
			precision.Place -= 2
		}
		if correlations, err = s.standardize(t, place); err != nil {
			return err
		}
	}
	if i := s.negativeVariance(); i >= 0 {
		row, column := place(i, i)
		return t.CellErrorf(row, column, "the variance of %s is %s, so the covariance is not positive semidefinite", names[i], row.Cell(column))
	}
	if i, j, symmetric := s.symmetrize(precision); !symmetric {
		row, column := place(i, j)
		mirrorRow, mirrorColumn := place(j, i)
		return t.CellErrorf(row, column, "the %s is not symmetric: %s with %s is %s, but %s with %s is %s on line %d; to give one triangle, leave the other empty",
			s.what(), names[i], names[j], row.Cell(column), names[j], names[i], mirrorRow.Cell(mirrorColumn), mirrorRow.Line)
	}
	if correlations {
		s.multiplyOut()
	}
	return nil
}

// mirrorTriangle completes a matrix that, in the order of the file's columns, has only zeros on just one side of its diagonal.
func (s *square) mirrorTriangle(columnOf []int) bool {
	var upper, lower bool
	for i := 0; i < s.n && (!upper || !lower); i++ {
		for j, v := range s.data[i*s.n:][:s.n] {
			upper, lower = upper || v != 0 && columnOf[j] > columnOf[i], lower || v != 0 && columnOf[j] < columnOf[i]
		}
	}
	if upper == lower {
		return false
	}
	for i := range s.n {
		for j := range i {
			sum := s.data[i*s.n+j] + s.data[j*s.n+i]
			s.data[i*s.n+j], s.data[j*s.n+i] = sum, sum
		}
	}
	return true
}

// padTriangle fills out a lower triangle that has no header, whose short first rows would pass for titles.
func padTriangle(rows []table.Row) {
	first := rows[0].Extent()
	if first > 2 || len(rows) > keyed.MaxDenseAssets || !table.IsNumber(rows[0].Cell(first-1)) {
		return
	}
	for i, r := range rows {
		if r.Extent() != first+i {
			return
		}
	}
	for i, r := range rows {
		rows[i].Cells = slices.Concat(r.Cells[:first+i], slices.Repeat([]string{"NA"}, len(rows)-1-i))
	}
}

// isNumbered tells whether the rows are only numbered, as pandas and R do for a bare matrix.
func (s *square) isNumbered(f *table.Frame) bool {
	_, named := s.names.Find(f.Header.Cell(f.Columns[len(f.Columns)-1]))
	last := strings.TrimLeft(f.Header.Cell(f.Columns[len(f.Columns)-1]), "VX")
	return !named && table.CountsUp(f.Body, f.Columns[0]) && last == f.Body[len(f.Body)-1].Cell(f.Columns[0])
}

// label gives the matrix names on both sides, where the file has them on one side or on none.
func (s *square) label(f *table.Frame) (keyed.Rows, error) {
	corner := f.Header.Cell(f.Columns[0])
	_, cornerIsName := s.names.Find(corner)
	var names []string
	switch rows, columns := len(f.Body), len(f.Columns); {
	case cornerIsName && columns == rows+2 && f.Header.HasNumber(f.Columns[1]):
		f.Headless()
		f.Header.Cells = make([]string, f.Columns[columns-1]+1)
		for i, r := range f.Body {
			f.Header.Cells[f.Columns[i+1]] = r.Cell(f.Columns[0])
		}
		return keyed.Rows{Frame: f, Key: f.Columns[0]}, nil
	case cornerIsName && columns == rows:
		for _, j := range f.Columns {
			names = append(names, f.Header.Cell(j))
		}
	case table.IsNumber(corner) && columns == rows+1 && columns == s.n && s.n == len(s.names.Names):
		f.Headless()
		names = s.nameInOrder(f)
	case columns == rows+1 && rows == s.n && s.n == len(s.names.Names) && s.isNumbered(f):
		f.Columns = f.Columns[1:]
		names = s.nameInOrder(f)
	default:
		return keyed.New(f, s.names), nil
	}
	// The names go into a new last column, so that the others keep their numbers.
	last := f.Columns[len(f.Columns)-1] + 1
	for i := range f.Body {
		cells := make([]string, last+1)
		copy(cells, f.Body[i].Cells)
		cells[last], f.Body[i].Cells = names[i], cells
	}
	return keyed.Rows{Frame: f, Key: last}, nil
}

// nameInOrder heads the columns with the known names.
func (s *square) nameInOrder(f *table.Frame) []string {
	s.remarks.Warn("%s has no names, so its rows and columns are taken to be in the order of %s", f.Name, s.origin)
	f.Header.Cells = make([]string, f.Columns[len(f.Columns)-1]+1)
	for i, j := range f.Columns {
		f.Header.Cells[j] = s.names.Names[i]
	}
	return s.names.Names
}

// matchColumns returns the column that has the name of each of the given rows.
func matchColumns(k keyed.Rows, rows []int) ([]int, error) {
	labels, err := k.Labels()
	if err != nil {
		return nil, err
	}
	columnOf := slices.Repeat([]int{-1}, len(k.Body))
	for _, j := range k.Others() {
		name := k.Header.Cell(j)
		switch i, found := labels.Find(name); {
		case name == "":
			return nil, k.Unheaded(k.Body[slices.IndexFunc(k.Body, func(r table.Row) bool { return r.Cell(j) != "" })], j)
		case !found && !table.HasNumbers(k.Body, j) && table.HasText(k.Body, j):
		case !found && len(k.Columns) > 2 && slices.Contains(field.Means, table.Key(name)): // One sheet often holds both.
		case !found:
			return nil, k.CellErrorf(k.Header, j, "the column %s has no row of that name, so the table is not square%s", table.Quote(name), table.Suggest(name, labels.Names))
		case columnOf[i] >= 0:
			return nil, k.CellErrorf(k.Header, j, "%s is repeated from column %d; keep one", name, columnOf[i]+1)
		default:
			columnOf[i] = j
		}
	}
	if i := slices.Index(columnOf, -1); i >= 0 {
		return nil, k.Errorf(k.Body[i], "the row %s has no column of that name, so the table is not square", table.Quote(labels.Names[i]))
	}
	columns := make([]int, len(rows))
	for at, i := range rows {
		columns[at] = columnOf[i]
	}
	return columns, nil
}

// alignTriangle moves an upper triangle whose rows were written from the left to where it belongs.
func alignTriangle(k keyed.Rows) {
	columns, n := k.Others(), len(k.Body)
	if len(columns) != n || k.Key > columns[0] {
		return
	}
	for i, r := range k.Body {
		if r.Extent() != columns[n-1-i]+1 || r.Cell(columns[0]) == "" {
			return
		}
	}
	for i, r := range k.Body {
		cells := make([]string, columns[n-1]+1)
		for p, j := range columns[i:] {
			cells[j] = r.Cell(columns[p])
		}
		k.Body[i].Cells = cells
	}
}

// isBlank tells whether a cell gives no element. Printed triangles name each column just above its diagonal.
func (s *square) isBlank(cell string) bool {
	_, isName := s.names.Exact[cell]
	return table.IsMissing(cell) || isName && !table.IsNumber(cell)
}

// fill parses the matrix on all cores. An empty cell takes the value of its mirror image.
func (s *square) fill(t *table.Table, rows []table.Row, columns []int) (table.Precision, error) {
	var total table.Precision
	numbers, err := t.Numbers(rows, columns)
	if err != nil {
		return total, err
	}
	s.data = kernel.Floats(s.n * s.n)
	precisions, errs := make([]table.Precision, s.n), make([]error, s.n)
	kernel.Parallel(s.n, func(i int) {
		var precision table.Precision
		for j, column := range columns {
			r := rows[i]
			n, ok := numbers.Parse(r.Cell(column))
			if !ok && s.isBlank(r.Cell(column)) && !s.isBlank(rows[j].Cell(columns[i])) {
				r, column = rows[j], columns[i]
				n, ok = numbers.Parse(r.Cell(column))
			}
			// Correlations may leave out their diagonal, and an asset without risk has none.
			if !ok && s.deviations != nil && table.IsMissing(r.Cell(column)) && (i == j || s.deviations[i]*s.deviations[j] == 0) {
				if i == j {
					s.data[i*s.n+j] = math.NaN()
				}
				continue
			}
			if !ok || math.IsInf(n.Value, 0) {
				_, errs[i] = table.Finite(t, numbers, r, column, func() string {
					return fmt.Sprintf("the %s of %s and %s", s.what(), s.names.Names[i], s.names.Names[j])
				})
				return
			}
			s.data[i*s.n+j] = n.Value
			precision.Add(n.Precision)
		}
		precisions[i] = precision
	})
	for _, p := range precisions {
		total.Add(p)
	}
	return total, cmp.Or(errs...)
}
