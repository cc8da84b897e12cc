package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
)

// Block is a run of rows that share a column of dates.
type Block struct {
	*table.Table
	above   []table.Row // titles and header rows
	body    []table.Row
	date    int // the column of dates, or -1
	columns []int
	beside  bool // other blocks stand beside it

	// OneRowADate says that a table with a column of names never has two of them on one date.
	OneRowADate bool

	knownDays []int // what calendar found
}

// Header is the row just above the body, or the body's first if there is none.
func (b *Block) Header() table.Row {
	if len(b.above) == 0 {
		return b.body[0]
	}
	return b.above[len(b.above)-1]
}

// sampleRows is how many rows are looked at to tell the layout.
const sampleRows = 200

func (r *Finder) findBlocks(t *table.Table) ([]*Block, error) {
	if top := datesAcross(t); top >= 0 {
		err := checkOneRowOfDates(t, top)
		if err != nil {
			return nil, err
		}
		if t, err = t.Transpose(); err != nil {
			return nil, err
		}
	}
	r.unfoldYears(t)
	if err := joinDateParts(t); err != nil {
		return nil, err
	}
	spellOutDates(t)
	spellOutMonths(t)
	if err := r.spellOutYears(t); err != nil {
		return nil, err
	}
	date := findDateColumn(firstTable(t.Rows[:min(len(t.Rows), sampleRows)]))
	if date < 0 {
		b := &Block{Table: t, date: date}
		return []*Block{b}, r.cutUndated(b)
	}
	stacked, err := r.cutDated(t, date)
	if err != nil {
		return nil, err
	}
	var blocks []*Block
	for _, b := range stacked {
		if width := max(table.Width(b.body), b.Header().Extent()); width*len(b.body) > table.MaxCells {
			return nil, fmt.Errorf("%s has %d rows and %d columns, past the limit of %d million cells", b.Name, len(b.body), width, table.MaxCells/1_000_000)
		}
		b.dropUnits()
		b.findColumns()
		b.dropCalendarColumns()
		blocks = append(blocks, b.splitSideBySide()...)
	}
	return blocks, nil
}

func (b *Block) isDated(r table.Row) bool { return table.KindOfDate(r.Cell(b.date)) != table.NoDate }

// hasValues tells whether a row holds a number beside its date.
func (b *Block) hasValues(r table.Row) bool {
	return r.HasNumber(b.date+1) || slices.ContainsFunc(r.Cells[:min(max(b.date, 0), len(r.Cells))], table.IsFraction)
}

// findStart returns the first row of data, or -1. That row's date may be faulty.
func (b *Block) findStart(rows []table.Row) int {
	for i, r := range rows {
		lastOrFollowed := i+1 == len(rows) || b.isDated(rows[i+1])
		if !b.isDated(r) || !b.hasValues(r) && (!lastOrFollowed || i+1 == len(rows) || len(r.Cells) < 2 && i == 0) {
			continue
		}
		for ; i > 0 && !rows[i].AfterGap && b.hasValues(rows[i-1]) && rows[i-1].Filled() >= min(r.Filled()-1, 3); i-- {
			if above := rows[i-1]; !slices.ContainsFunc(above.Cells, table.IsFraction) && !strings.ContainsAny(above.Cell(b.date), "0123456789") {
				break
			}
		}
		return i
	}
	return -1
}

// readBody takes rows until another table begins. It returns the rows that are left, and those passed over as notes.
func (b *Block) readBody(rows []table.Row) (rest, skipped []table.Row, err error) {
	b.body = make([]table.Row, 0, len(rows))
	for i := 0; i < len(rows); {
		if b.isDated(rows[i]) {
			b.body, i = append(b.body, rows[i]), i+1
			continue
		}
		end := i
		for end < len(rows) && !b.isDated(rows[end]) {
			end++
		}
		between := rows[i:end]
		if len(b.body) > 0 && (b.dateColumnIn(rows[i:]) != b.date || end < len(rows) && b.beginsTable(between, rows[end])) {
			return rows[i:], skipped, nil
		}
		for _, r := range between {
			label := r.Cell(b.date)
			isSummary := end == len(rows) && len(b.body) > 0 && label != "" && (!resemblesDate(label) || r.Filled() < 2)
			switch {
			case b.repeatsHeader(r):
			case label == "" && b.continuesBeside(r):
				b.body = append(b.body, r)
			case b.hasValues(r) && !isSummary && !r.IsComment():
				return nil, nil, b.CellErrorf(r, b.date, "the row has values, but %s is not a date", table.Quote(label))
			default:
				skipped = append(skipped, r)
			}
		}
		i = end
	}
	if len(b.body) == 0 {
		return nil, nil, fmt.Errorf("%s has no row with a date and a value", b.Name)
	}
	return nil, skipped, nil
}

func (b *Block) repeatsHeader(r table.Row) bool {
	return slices.ContainsFunc(b.headings(), func(h table.Row) bool {
		return slices.Equal(h.Cells[:h.Extent()], r.Cells[:r.Extent()])
	})
}

// beginsTable tells a new table from a note or a page break, by the rows before the next dated one.
func (b *Block) beginsTable(between []table.Row, next table.Row) bool {
	if slices.ContainsFunc(between, b.altersHeader) {
		return true
	}
	header := between[len(between)-1]
	if !b.repeatsHeader(header) {
		isHeader := !b.hasValues(header) && !header.IsComment() && slices.ContainsFunc(header.Cells[min(b.date+1, len(header.Cells)):], table.IsText)
		return isHeader && header.Extent() >= next.Extent() && !strings.ContainsAny(header.Cell(b.date), "0123456789")
	}
	titled := slices.ContainsFunc(between, func(r table.Row) bool { return !b.repeatsHeader(r) })
	date := next.Cell(b.date)
	return titled && (table.KindOfDate(date) != table.KindOfDate(b.body[0].Cell(b.date)) ||
		slices.ContainsFunc(b.body[:min(len(b.body), 1000)], func(r table.Row) bool { return r.Cell(b.date) == date }))
}

// continuesBeside tells whether a row belongs to a longer block at the side of this one.
func (b *Block) continuesBeside(r table.Row) bool {
	return len(b.body) > 0 && r.First() > b.date && slices.Contains(b.otherDateColumns(), r.First())
}

// otherDateColumns lists the columns to the right that hold dates, under the same header as the first or under none.
func (b *Block) otherDateColumns() (columns []int) {
	first, header := b.body[0], table.Row{}
	if len(b.above) > 0 {
		header = b.Header()
	}
	for j := b.date + 2; j < len(first.Cells)-1; j++ {
		kind, word := table.KindOfDate(first.Cells[j]), header.Cell(j)
		sameHeader := strings.TrimRight(word, ".0123456789") == header.Cell(b.date)
		if kind == table.WrittenDate && (sameHeader || !isDateWord(header.Cell(b.date))) || kind != table.NoDate && sameHeader && isDateWord(word) {
			columns = append(columns, j)
		}
	}
	return columns
}

// dropUnits removes a row of units below a header that has the word for the dates.
func (b *Block) dropUnits() {
	if n := len(b.above); n > 1 && b.Header().IsUnits() && !b.Header().AfterGap &&
		isDateWord(b.above[n-2].Cell(b.date)) && b.above[n-2].Filled() > b.Header().Filled() {
		b.above = b.above[:n-1]
	}
}

// findColumns lists the columns of values: those with a header or a cell, but for dates and row numbers.
func (b *Block) findColumns() {
	if len(b.above) > 0 {
		b.alignShortHeader()
	}
	header := b.Header()
	rows := b.body
	if header.Filled() > 1 {
		rows = append([]table.Row{header}, rows...)
	}
	for _, j := range table.UsedColumns(rows) {
		if j != b.date && !b.countsRows(j) {
			b.columns = append(b.columns, j)
		}
	}
}

// countsRows tells whether a column holds row numbers. Unless it is before the dates and headed as such, they must run 1, 2, 3.
func (b *Block) countsRows(j int) bool {
	header := b.Header().Cell(j)
	switch {
	case len(b.above) == 0 || j > b.date && header == "":
		return table.CountsUp(b.body, j)
	case j > b.date:
		return slices.Contains([]string{"#", "No."}, header) && table.CountsUp(b.body, j)
	}
	return (!table.IsNameWord(header) || table.Key(header) == "id") && table.IsRowNumbers(header, b.body, j)
}

// alignShortHeader allows for R, which writes no header cell above the names of its rows.
func (b *Block) alignShortHeader() {
	header := b.Header()
	n := len(header.Cells)
	if header.Filled() == n && (b.date != 0 || !isDateWord(header.Cells[0])) && !isDateWord(header.Cell(b.date)) && (n > 1 || !strings.Contains(header.Cells[0], " ")) &&
		table.Width(b.body) == n+1 && !slices.ContainsFunc(b.body, func(r table.Row) bool { return len(r.Cells) != n+1 }) {
		b.above = slices.Clone(b.above)
		b.above[len(b.above)-1].Cells = append([]string{""}, header.Cells...)
	}
}

// splitSideBySide cuts a block at each further column of dates, as Bloomberg's add-in lays securities out.
func (b *Block) splitSideBySide() []*Block {
	dates := append([]int{b.date}, b.otherDateColumns()...)
	if len(dates) == 1 {
		return []*Block{b}
	}
	blocks := make([]*Block, len(dates))
	for k, date := range dates {
		part := &Block{Table: b.Table, above: b.above, date: date, beside: true}
		for _, j := range b.columns {
			if j > date && (k+1 == len(dates) || j < dates[k+1]) {
				part.columns = append(part.columns, j)
			}
		}
		for _, r := range b.body {
			if !table.IsMissing(r.Cell(date)) || slices.ContainsFunc(part.columns, func(j int) bool { return !table.IsMissing(r.Cell(j)) }) {
				part.body = append(part.body, r)
			}
		}
		blocks[k] = part
	}
	return blocks
}
