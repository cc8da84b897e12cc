package market

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/frontier/frontier/internal/files/table"
)

// placement says where a matrix stands among other things: the row and the column of each asset in use.
// A triangle without its diagonal lacks one of each, which are then empty and -1.
type placement struct {
	*table.Table
	rows    []table.Row
	columns []int
	extra   []string // the names of its other assets
}

var enumeration = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\(?\d{1,3}[.)]\s+|\s*(?:\(\d\)|\[\d]|[¹²³⁴⁵*†‡]+)$`)
})

// looseName is the same for US Equity, "1. U.S. Equity" and "US equity*".
func looseName(cell string) string { return table.Key(enumeration().ReplaceAllString(cell, "")) }

// finder returns a function that gives the asset which a cell names, or -1.
func (s *square) finder() func(cell string) int {
	loose := map[string]int{}
	for i, name := range s.names.Names {
		if _, taken := loose[looseName(name)]; taken {
			i = -1
		}
		loose[looseName(name)] = i
	}
	return func(cell string) int {
		if i, found := s.names.Exact[cell]; found {
			return i
		} else if !table.IsText(cell) {
			return -1
		} else if i, found = s.names.Find(cell); found {
			return i
		} else if i, found = loose[looseName(cell)]; found {
			return i
		}
		return -1
	}
}

// listing is one column of a table that lists the assets, each at most once.
type listing struct {
	column int
	rowOf  map[int]int
	first  int // row
	last   int
}

// listings finds every list of assets in a table, whether the lists stand side by side or one below another.
func listings(t *table.Table, find func(string) int) (all []*listing) {
	open := map[int]*listing{}
	for k, r := range t.Rows {
		var columns, assets []int
		for j, cell := range r.Cells {
			if i := find(cell); i >= 0 {
				columns, assets = append(columns, j), append(assets, i)
			}
		}
		if len(assets) > 1 && !holdsData(r) && slices.Min(assets) != slices.Max(assets) { // a header
			clear(open)
			continue
		}
		for n, j := range columns {
			l := open[j]
			if _, listed := l.row(assets[n]); l == nil || listed {
				l = &listing{column: j, rowOf: map[int]int{}, first: k}
				open[j], all = l, append(all, l)
			}
			l.rowOf[assets[n]], l.last = k, k
		}
	}
	return all
}

func (l *listing) row(asset int) (int, bool) {
	if l == nil {
		return 0, false
	}
	k, listed := l.rowOf[asset]
	return k, listed
}

// locate looks for a matrix beside a list of the assets. Its columns are known by the names above them, or else by the
// diagonal of ones, since headers are often numbers or abbreviations. A matrix with ones on its diagonal comes before any other.
func (s *square) locate(tables []*table.Table) {
	find := s.finder()
	var unit, others []*placement
	for _, t := range tables {
		for _, l := range slices.Backward(listings(t, find)) {
			p := s.byNames(t, l, find)
			if p == nil {
				p = s.byDiagonal(t, l, find)
			}
			isSame := func(q *placement) bool {
				return q.Table == t && q.columns[0] == p.columns[0] && q.rows[s.n-1].Line == p.rows[s.n-1].Line
			}
			switch {
			case p == nil || slices.ContainsFunc(unit, isSame):
			case p.hasUnitDiagonal():
				unit = append(unit, p)
			case !p.isPacked():
				others = append(others, p)
			}
		}
	}
	if all := slices.Concat(unit, others); len(all) > 0 {
		s.found = all[0]
	}
	if len(unit) > 1 {
		line, _ := s.found.Place(s.found.rows[s.n-1], s.found.columns[0])
		s.remarks.Warn("there are %d tables of correlations; that around %s:%d is taken, and --corr gives another", len(unit), s.found.Name, line)
	}
}

func isOne(cell string) bool {
	digits := strings.TrimSpace(strings.TrimSuffix(strings.Replace(cell, ",", ".", 1), "%"))
	n, ok := table.PlainNumbers().Parse(digits)
	return ok && (math.Abs(n.Value-1) < 1e-6 || math.Abs(n.Value-100) < 1e-4)
}

func (p *placement) hasUnitDiagonal() bool {
	for i, r := range p.rows {
		if cell := r.Cell(p.columns[i]); !isOne(cell) && !table.IsMissing(cell) {
			return false
		}
	}
	return !p.isPacked()
}

// isPacked recognises an upper triangle whose rows are written from the left, which readTable aligns.
func (p *placement) isPacked() bool {
	left := slices.Min(p.columns)
	return len(p.rows) > 1 && left >= 0 && !slices.ContainsFunc(p.rows, func(r table.Row) bool { return !isOne(r.Cell(left)) }) &&
		slices.ContainsFunc(p.rows, func(r table.Row) bool { return r.Extent() == left+1 })
}

func (s *square) place(t *table.Table, l *listing) (p *placement, absent int) {
	p = &placement{Table: t, rows: make([]table.Row, s.n), columns: slices.Repeat([]int{-1}, s.n)}
	for i := range s.n {
		if k, listed := l.rowOf[i]; listed {
			p.rows[i] = t.Rows[k]
		} else {
			p.rows[i].Line, absent = t.Rows[l.first].Line, absent+1
		}
	}
	return p, absent
}

// byNames takes the nearest row above a list that names its assets: to the right of it, unless nothing is there.
func (s *square) byNames(t *table.Table, l *listing, find func(string) int) *placement {
	p, absent := s.place(t, l)
	if absent > 1 {
		return nil
	}
	for k := l.first - 1; k >= 0; k-- {
		header, named := t.Rows[k], 0
		if find(header.Cell(l.column)) >= 0 && header.Extent() < table.Width(t.Rows[l.first:l.last+1]) { // R writes no header cell above the names of its rows.
			header.Cells = append([]string{""}, header.Cells...)
		}
		for n := range header.Cells {
			j := (l.column + 1 + n) % len(header.Cells)
			if j < l.column && l.column+1 < t.Rows[l.last].Extent() {
				break
			}
			if i := find(header.Cells[j]); 0 <= i && i < s.n && p.columns[i] < 0 {
				p.columns[i], named = j, named+1
			}
		}
		lacking := slices.Index(p.columns, -1)
		if named >= max(s.n-1, min(s.n, 2)) && (lacking < 0 || p.rows[lacking].Cells != nil && (absent > 0 || p.rows[lacking].Filled() >= s.n)) && (!holdsData(header) || !table.IsText(s.names.Names[0])) {
			for _, r := range t.Rows[k+1:] {
				if name := r.Cell(l.column); table.IsText(name) && find(name) < 0 && slices.Contains(header.Cells, name) && !slices.Contains(p.extra, name) {
					p.extra = append(p.extra, name)
				}
			}
			return p
		}
		for i := range p.columns {
			p.columns[i] = -1
		}
		if holdsData(header) && find(t.Rows[k].Cell(l.column)) >= 0 { // the list above
			break
		}
	}
	return nil
}

// byDiagonal takes the columns in which a diagonal of ones runs down the rows of a list.
func (s *square) byDiagonal(t *table.Table, l *listing, find func(string) int) *placement {
	p, absent := s.place(t, l)
	if absent > 0 || s.n < 2 {
		return nil
	}
	rows := slices.DeleteFunc(slices.Clone(t.Rows[l.first:l.last+1]), func(r table.Row) bool { return find(r.Cell(l.column)) < 0 && !holdsData(r) })
	columns := slices.DeleteFunc(table.UsedColumns(rows), func(j int) bool { return j <= l.column })
search:
	for c := len(columns) - len(rows); c >= 0; c-- {
		for k, r := range rows {
			if cell := r.Cell(columns[c+k]); !isOne(cell) && (cell == "" || !table.IsMissing(cell)) {
				continue search
			}
		}
		for k, r := range rows {
			if i := find(r.Cell(l.column)); i < 0 {
				p.extra = append(p.extra, r.Cell(l.column))
			} else if i < s.n {
				p.columns[i] = columns[c+k]
			}
		}
		return p
	}
	return nil
}

// unitOfDiagonal is 1 or 100 if the matrix has that all along its diagonal, and otherwise zero. What is missing there is NaN.
func (s *square) unitOfDiagonal() float64 {
	units := []float64{1, 100}
	for i := range s.n {
		units = slices.DeleteFunc(units, func(unit float64) bool { return math.Abs(s.data[i*s.n+i]/unit-1) > 1e-6 })
	}
	if len(units) == 2 && slices.ContainsFunc(s.data, func(v float64) bool { return math.Abs(v) > 2 }) {
		return 100
	}
	return append(units, 0)[0]
}

// follows tells whether f of each diagonal element is the asset's volatility, in the given unit, to within rounding.
func (s *square) follows(f func(float64) float64, unit float64) bool {
	for i, deviation := range s.deviations {
		if !(math.Abs(f(s.data[i*s.n+i])/unit-deviation) <= 0.02*slices.Max(s.deviations)) {
			return false
		}
	}
	return true
}

// standardize finds out what a matrix beside volatilities is. It leaves correlations as fractions, with ones on the diagonal,
// and is false for a covariance, which it leaves in the square of the volatilities' unit.
func (s *square) standardize(t *table.Table, place func(i, j int) (table.Row, int)) (correlations bool, err error) {
	unit, identity := s.unitOfDiagonal(), func(v float64) float64 { return v }
	switch {
	case unit != 0:
	case s.follows(identity, 1), s.follows(identity, 100): // Some tables put the volatilities there.
		unit = 1
	case s.follows(math.Sqrt, 1):
		return false, nil
	case s.follows(math.Sqrt, 100):
		for k := range s.data {
			s.data[k] /= 1e4
		}
		return false, nil
	default:
		i := 0
		for i < s.n-1 && !(math.Abs(s.data[i*s.n+i]-1) > 1e-6) {
			i++
		}
		row, column := place(i, i)
		return false, t.CellErrorf(row, column, "the correlation of %s with itself is %s, and not 1; pass a covariance as --cov", s.names.Names[i], row.Cell(column))
	}
	for k := range s.data {
		i, j := k/s.n, k%s.n
		if s.data[k] /= unit; i == j {
			s.data[k] = 1
		} else if math.Abs(s.data[k]) > 1+1e-6 {
			row, column := place(i, j)
			if table.IsMissing(row.Cell(column)) {
				row, column = place(j, i)
			}
			return false, t.CellErrorf(row, column, "the correlation of %s and %s is %s; it must lie between -%[4]g and %[4]g", s.names.Names[i], s.names.Names[j], row.Cell(column), unit)
		}
	}
	return true, nil
}

// multiplyOut turns correlations into covariances.
func (s *square) multiplyOut() {
	for k := range s.data {
		s.data[k] *= s.deviations[k/s.n] * s.deviations[k%s.n]
	}
}
