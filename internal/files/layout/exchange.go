package layout

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/table"
)

// addFrame adds the series of a table from Python, whose layout is known: a row of names, then a row for each level of
// those names if they have several, then a label and Values on each row. The labels are dates, or all empty.
func (r *Finder) addFrame(t *table.Table) error {
	b := &Block{Table: t, above: t.Rows[:t.Headings()], body: t.Rows[t.Headings():], date: -1}
	if slices.ContainsFunc(b.body, func(row table.Row) bool { return row.Cell(0) != "" }) {
		b.date = 0
	}
	axis, err := r.newAxis(b)
	if err != nil {
		return err
	}
	names := b.above[0].Cells
	for j := 1; j < len(names); j++ {
		b.columns = append(b.columns, j)
	}
	if len(b.above) > 1 {
		b.above = b.above[1:]
	}
	var found []*Series
	if r.Column != "" || slices.ContainsFunc(b.above, func(row table.Row) bool { return field.Are(row.Cells[1:], "") }) {
		if found, err = r.wideSeries(b, axis); err != nil {
			return err
		}
	} else {
		for _, j := range b.columns {
			if names[j] == "" {
				return b.CellErrorf(t.Rows[0], j, "a column has an empty name")
			}
			found = append(found, &Series{Block: b, Axis: axis, Asset: names[j], ValueColumn: j})
		}
	}
	for _, s := range found {
		s.Parser = table.PlainNumbers()
	}
	r.Series = append(r.Series, found...)
	return nil
}

// PlainValue returns value i if it came as a number that needs no second look. It is NaN if missing.
func (s *Series) PlainValue(i int) (v float64, plain bool) {
	row := &s.Lines[i]
	if row.Values == nil {
		return 0, false
	}
	v = row.Values[s.ValueColumn-len(row.Cells)]
	return v, !math.IsInf(v, 0) && !(v < 0 && (s.Field != "" || table.MarksMissing(v)))
}
