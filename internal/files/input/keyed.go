package input

import (
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/table"
)

// keyed is a table with a row for each name.
type keyed struct {
	*table.Frame
	names int // the column of names
}

// newKeyed takes as names the column that holds most of the known ones, if any are known,
// and otherwise goes by the header.
func newKeyed(f *table.Frame, known *index) keyed {
	k := keyed{f, f.Column(table.NameWords...)}
	if k.names < 0 || known == nil && f.Header.Cell(f.Columns[0]) == "" {
		k.names = f.Columns[0]
	}
	if known == nil {
		return k
	}
	sample := f.Body[:min(len(f.Body), 100)]
	hits := func(j int) (n int) {
		for _, r := range sample {
			if _, found := known.exact[r.Cell(j)]; found {
				n++
			}
		}
		return n
	}
	most := hits(k.names)
	for _, j := range f.Columns {
		if most < len(sample) && hits(j) > most {
			k.names, most = j, hits(j)
		}
	}
	return k
}

// others lists the columns but that of the names.
func (k keyed) others() []int {
	return slices.DeleteFunc(slices.Clone(k.Columns), func(j int) bool { return j == k.names })
}

// labels returns the rows' names, which must be there and differ.
func (k keyed) labels() (*index, error) {
	if len(k.Body) == 0 {
		return nil, k.Errorf(k.Header, "there is nothing below the header %s", k.Header.Text())
	}
	names := make([]string, len(k.Body))
	for i, r := range k.Body {
		if names[i] = r.Cell(k.names); names[i] == "" {
			return nil, k.CellErrorf(r, k.names, "the row %s has no name", r.Text())
		}
	}
	x := newIndex(names, len(names))
	if first, second, found := x.repeat(); found {
		return nil, k.repeated(first, second)
	}
	return x, nil
}

func (k keyed) repeated(first, second int) error {
	line, _ := k.Place(k.Body[first], k.names)
	return k.CellErrorf(k.Body[second], k.names, "%s is repeated from line %d; keep one", k.Body[second].Cell(k.names), line)
}

// match returns for each known name its row, or -1, and the rows of other names.
func (k keyed) match(known *index) (rowOf, strangers []int, err error) {
	rowOf = slices.Repeat([]int{-1}, len(known.names))
	for i, r := range k.Body {
		switch at, found := known.find(r.Cell(k.names)); {
		case !found:
			strangers = append(strangers, i)
		case rowOf[at] >= 0:
			return nil, nil, k.repeated(rowOf[at], i)
		default:
			rowOf[at] = i
		}
	}
	if len(strangers) > 0 || len(k.Body) == 0 {
		_, err = k.labels()
	}
	return rowOf, strangers, err
}

// matchAll is match for a table that must have a row for each name in use, which came from the file origin.
func (k keyed) matchAll(known *index, origin string, remarks *Remarks) ([]int, error) {
	rowOf, strangers, err := k.match(known)
	if err != nil {
		return nil, err
	}
	extra := make([]string, len(strangers))
	for i, row := range strangers {
		extra[i] = k.Body[row].Cell(k.names)
	}
	if at := slices.Index(rowOf[:known.inUse], -1); at >= 0 {
		name := known.names[at]
		if i := slices.Index(extra, table.Nearest(name, extra)); i >= 0 {
			return nil, k.CellErrorf(k.Body[strangers[i]], k.names, "%s is not in %s; did you mean %s?", table.Quote(extra[i]), origin, name)
		}
		if len(extra) > 0 {
			return nil, k.CellErrorf(k.Body[strangers[0]], k.names, "%s is not in %s, and there is no row for %s, which is", table.Quote(extra[0]), origin, table.Quote(name))
		}
		return nil, fmt.Errorf("%s has no row for %s, which is in %s", k.Name, name, origin)
	}
	warnOfExtra(remarks, k.Name, origin, extra)
	return rowOf[:known.inUse], nil
}

func warnOfExtra(remarks *Remarks, file, origin string, extra []string) {
	if len(extra) > 0 {
		remarks.warn("%s: left out, since not in %s: %s", file, origin, some(extra))
	}
}

// finite reads a cell that must hold a finite number. Only on failure is what called, to say what the cell is.
func finite(t *table.Table, numbers table.Numbers, r table.Row, j int, what func() string) (table.Number, error) {
	n, ok := numbers.Parse(r.Cell(j))
	switch {
	case !ok:
		return n, t.CellErrorf(r, j, "%s is %s", what(), numbers.Complaint(r.Cell(j)))
	case math.IsInf(n.Value, 0):
		return n, t.CellErrorf(r, j, "%s is %s; it must be finite", what(), table.Quote(r.Cell(j)))
	}
	return n, nil
}

// hasNumbers tells whether any cell of a column is a number.
func hasNumbers(rows []table.Row, j int) bool {
	return slices.ContainsFunc(rows, func(r table.Row) bool { return table.IsNumber(r.Cell(j)) })
}

// hasText tells whether any cell of a column is neither a number nor missing.
func hasText(rows []table.Row, j int) bool {
	return slices.ContainsFunc(rows, func(r table.Row) bool { return isText(r.Cell(j)) })
}

func isText(cell string) bool { return !table.IsMissing(cell) && !table.IsNumber(cell) }

func (r *Remarks) takeNotes(t *table.Table) {
	for _, note := range t.Notes {
		r.note("%s", note)
	}
}
