// Package layout finds the series of a history in a table, however it is laid out: where the dates are, which cells
// belong to which asset, and which of an asset's fields to take. It does not read the values.
package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// Finder collects the series of one table after another.
type Finder struct {
	*remark.Remarks
	Column string // --column
	Table  int    // --table
	// Listed says that the user named the assets, and NeedsDates that a flag chooses by date.
	Listed, NeedsDates bool

	Series []*Series
}

// Find adds the series of a table.
func (r *Finder) Find(t *table.Table) error {
	if t.Headings() > 0 {
		return r.addFrame(t)
	}
	blocks, err := r.findBlocks(t)
	if err != nil {
		return err
	}
	r.Add(t.Notes, nil)
	for _, b := range blocks {
		if err := r.addSeries(b); err != nil {
			return err
		}
	}
	return nil
}

// addSeries finds the assets in a block: one in each column, one in each group of columns, or one in each group of rows.
func (r *Finder) addSeries(b *Block) error {
	if len(b.columns) == 0 {
		return b.Errorf(b.Header(), "there are no prices or returns beside the dates in %s", b.Header().Text())
	}
	if err := b.checkRowLengths(); err != nil {
		return err
	}
	whole, err := r.newAxis(b)
	if err != nil {
		return err
	}
	var found []*Series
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
		if len(columns) == 0 || columns[len(columns)-1] != s.ValueColumn {
			columns = append(columns, s.ValueColumn)
		}
	}
	r.warnOfCut(b, columns)
	numbers, err := b.Numbers(b.body, columns)
	for _, s := range found {
		s.Parser = numbers
	}
	r.Series = append(r.Series, found...)
	return err
}

// checkRowLengths refuses a row that has lost or gained a cell, since its values may be in the wrong columns.
// A file that leaves out the empty cells at the ends of its rows does so in all of them.
func (b *Block) checkRowLengths() error {
	if b.beside || b.IsWorkbook() {
		return nil
	}
	last := b.columns[len(b.columns)-1]
	if len(b.above) > 0 && b.Header().Filled() > 1 {
		last = b.Header().Extent() - 1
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

func (b *Block) unheaded(j int) error {
	return b.Unheaded(b.body[max(0, slices.IndexFunc(b.body, func(r table.Row) bool { return r.Cell(j) != "" }))], j)
}

func (r *Finder) wideSeries(b *Block, whole *Axis) ([]*Series, error) {
	var text []string
	columns := slices.DeleteFunc(slices.Clone(b.columns), func(j int) bool {
		isWords := !table.HasNumbers(b.body, j) && table.HasText(b.body, j)
		if isWords {
			text = append(text, fmt.Sprintf("column %d (%s)", j+1, b.Header().Cell(j)))
		}
		return isWords
	})
	if len(columns) == 0 {
		j := b.columns[0]
		row := b.body[slices.IndexFunc(b.body, func(r table.Row) bool { return table.IsText(r.Cell(j)) })]
		return nil, b.CellErrorf(row, j, "%s is not a number, and no column holds prices or returns", table.Quote(row.Cell(j)))
	}
	assets, fields, err := r.readHeader(b, columns)
	if err != nil {
		return nil, err
	}
	if len(text) > 0 && fields == nil {
		r.Warn("%s: left out for holding no numbers: %s", b.Name, remark.Some(text))
	}
	var found []*Series
	if fields == nil {
		if r.Column != "" {
			return nil, b.Errorf(b.Header(), "each asset has one column here, so there is no --column %s; --only chooses assets", r.Column)
		}
		for k, j := range columns {
			found = append(found, &Series{Block: b, Axis: whole, Asset: assets[k], ValueColumn: j})
		}
		return found, nil
	}
	names, groups := keyed.GroupBy(assets)
	for _, name := range names {
		var own []string
		var places []int
		for _, k := range groups[name] {
			own, places = append(own, fields[k]), append(places, columns[k])
		}
		at, err := field.Pick(own, r.Column)
		if err != nil {
			return nil, b.Errorf(b.Header(), "%s: %w", name, err)
		}
		found = append(found, &Series{Block: b, Axis: whole, Asset: name, Field: own[at], ValueColumn: places[at], Activity: field.Activity(places, own)})
	}
	return found, nil
}

// warnOfCut looks for a file that stops within its last value, which then has fewer decimals than all those above it.
func (r *Finder) warnOfCut(b *Block, columns []int) {
	const compared = 20
	n := len(b.body) - 1
	if !b.OpenEnded || n < compared || b.body[n].Line != b.Rows[len(b.Rows)-1].Line {
		return
	}
	last, j := b.body[n], len(b.body[n].Cells)-1
	decimals := func(row table.Row) int {
		if k := strings.LastIndexAny(row.Cell(j), ".,"); k >= 0 {
			return len(row.Cell(j)) - k
		}
		return 0
	}
	usual := decimals(b.body[n-1])
	if slices.Contains(columns, j) && table.IsNumber(last.Cell(j)) && decimals(last) < usual &&
		!slices.ContainsFunc(b.body[n-compared:n], func(row table.Row) bool { return decimals(row) != usual }) {
		r.Warn("%v", b.CellErrorf(last, j, "the file ends in %s, which has fewer decimals than the values above; it may be cut short", last.Cell(j)))
	}
}
