package input

import (
	"fmt"
	"slices"

	"github.com/frontier/frontier/internal/files/table"
)

// addSeries finds the assets in a block: one in each column, one in each group of columns, or one in each group of rows.
func (r *historyReader) addSeries(b *block) error {
	if len(b.columns) == 0 {
		return b.Errorf(b.header(), "there are no prices or returns beside the dates in %s", b.header().Text())
	}
	if err := b.checkRowLengths(); err != nil {
		return err
	}
	whole, err := r.newAxis(b)
	if err != nil {
		return err
	}
	var found []*series
	if names := b.nameColumn(whole); names >= 0 {
		found, err = r.longSeries(b, whole, names)
	} else {
		found, err = r.wideSeries(b, whole)
	}
	if err != nil {
		return err
	}
	var columns []int
	for _, s := range found {
		if len(columns) == 0 || columns[len(columns)-1] != s.column {
			columns = append(columns, s.column)
		}
	}
	r.warnOfCut(b, columns)
	numbers, err := b.Numbers(b.body, columns)
	for _, s := range found {
		s.numbers = numbers
	}
	r.series = append(r.series, found...)
	return err
}

// checkRowLengths refuses a row that has lost or gained a cell, since its values may be in the wrong columns.
// A file that leaves out the empty cells at the ends of its rows does so in all of them.
func (b *block) checkRowLengths() error {
	if b.beside || b.IsWorkbook() {
		return nil
	}
	last := b.columns[len(b.columns)-1]
	if len(b.above) > 0 && b.header().Filled() > 1 {
		last = b.header().Extent() - 1
	}
	short, first, padded := 0, 0, false
	for i, r := range slices.Backward(b.body) {
		if len(r.Cells) <= last && b.hasValues(r) {
			short, first = short+1, i
		}
		padded = padded || len(r.Cells) == last+1 && r.Cells[last] == ""
	}
	if r := b.body[first]; short == 1 || short > 0 && padded {
		return b.Errorf(r, "the row has %d cells and the others have %d, so its values may be in the wrong columns; leave a missing value empty", len(r.Cells), last+1)
	}
	return nil
}

func (b *block) unheaded(j int) error {
	return b.Unheaded(b.body[max(0, slices.IndexFunc(b.body, func(r table.Row) bool { return r.Cell(j) != "" }))], j)
}

func (r *historyReader) wideSeries(b *block, whole *axis) ([]*series, error) {
	var text []string
	columns := slices.DeleteFunc(slices.Clone(b.columns), func(j int) bool {
		isWords := !hasNumbers(b.body, j) && hasText(b.body, j)
		if isWords {
			text = append(text, fmt.Sprintf("column %d (%s)", j+1, b.header().Cell(j)))
		}
		return isWords
	})
	if len(columns) == 0 {
		j := b.columns[0]
		row := b.body[slices.IndexFunc(b.body, func(r table.Row) bool { return isText(r.Cell(j)) })]
		return nil, b.CellErrorf(row, j, "%s is not a number, and no column holds prices or returns", table.Quote(row.Cell(j)))
	}
	assets, fields, err := r.readHeader(b, columns)
	if err != nil {
		return nil, err
	}
	if len(text) > 0 && fields == nil {
		r.warn("%s: left out for holding no numbers: %s", b.Name, some(text))
	}
	var found []*series
	if fields == nil {
		if r.opts.Column != "" {
			return nil, b.Errorf(b.header(), "each asset has one column here, so there is no --column %s; --only chooses assets", r.opts.Column)
		}
		for k, j := range columns {
			found = append(found, &series{block: b, axis: whole, name: assets[k], column: j})
		}
		return found, nil
	}
	names, groups := groupBy(assets)
	for _, name := range names {
		var own []string
		for _, k := range groups[name] {
			own = append(own, fields[k])
		}
		at, err := pickField(own, r.opts.Column)
		if err != nil {
			return nil, b.Errorf(b.header(), "%s: %w", name, err)
		}
		found = append(found, &series{block: b, axis: whole, name: name, field: own[at], column: columns[groups[name][at]]})
	}
	return found, nil
}

// groupBy returns the distinct names in order, and the places of each.
func groupBy(names []string) (distinct []string, places map[string][]int) {
	places = map[string][]int{}
	for k, name := range names {
		if places[name] == nil {
			distinct = append(distinct, name)
		}
		places[name] = append(places[name], k)
	}
	return distinct, places
}
