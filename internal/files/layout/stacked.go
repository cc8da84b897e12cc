package layout

import (
	"fmt"
	"slices"

	"github.com/frontier/frontier/internal/files/calendar"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// cutDated finds the table that --table asks for, or else the first and those below that continue it.
func (r *Finder) cutDated(t *table.Table, date int) (taken []*Block, err error) {
	var numbers []string
	var last *Block
	found := 0
	for rest := t.Rows; len(rest) > 0 && (r.Table == 0 || taken == nil); {
		b := &Block{Table: t, date: date}
		if last != nil {
			b.date = last.dateColumnIn(rest)
		}
		start := b.findStart(rest)
		if start < 0 {
			break
		}
		found, last, b.above = found+1, b, rest[:start]
		related := taken == nil || taken[len(taken)-1].sharesHeading(b)
		var skipped []table.Row
		if rest, skipped, err = b.readBody(rest[start:]); err != nil && related {
			return nil, err
		} else if err != nil {
			break
		}
		if found < r.Table || !related || !b.continues(taken) {
			continue
		}
		if len(skipped) > 0 {
			r.Note("%s: passed over for having no date: %s, from line %d, %s", b.Name, output.Count(len(skipped), "row"), skipped[0].Line, skipped[0].Text())
		}
		taken, numbers = append(taken, b), append(numbers, fmt.Sprint(found))
		if len(rest) > 0 && r.Table > 0 {
			found++
		}
	}
	switch {
	case found == 0:
		return nil, fmt.Errorf("%s has no row with a date and a value", t.Name)
	case taken == nil:
		return nil, fmt.Errorf("%s holds %s, so there is no --table %d", t.Name, output.Count(found, "table"), r.Table)
	case len(taken) > 1:
		r.Note("%s holds %d tables; numbers %s continue each other, and are read by their own headers (--table chooses one)", t.Name, found, remark.Some(numbers))
	case found > 1:
		body := taken[0].body
		r.Note("%s holds several tables; number %s, on lines %d to %d, is read (--table chooses another)", t.Name, numbers[0], body[0].Line, body[len(body)-1].Line)
	}
	return taken, nil
}

// firstTable cuts the rows short where a later header has the word for the dates in another column.
func firstTable(rows []table.Row) []table.Row {
	top, date := -1, -1
	for i, r := range rows[:len(rows)-1] {
		j := slices.IndexFunc(r.Cells[:min(len(r.Cells), 30)], isDateWord)
		switch {
		case j < 0 || table.KindOfDate(rows[i+1].Cell(j)) == table.NoDate || r.HasNumber(0):
		case top < 0:
			top, date = i, j
		case j != date && r.Cell(j) == rows[top].Cell(date):
			return rows[:i]
		}
	}
	return rows
}

// headings are the rows above the body that may name columns.
func (b *Block) headings() []table.Row { return b.above[max(0, len(b.above)-4):] }

// movedDate returns the column of a row that has this block's heading of the dates, if that is another column, or else -1.
func (b *Block) movedDate(r table.Row) int {
	if word := b.Header().Cell(b.date); isDateWord(word) && r.Cell(b.date) != word && r.Filled() > 1 {
		return slices.Index(r.Cells, word)
	}
	return -1
}

// dateColumnIn returns the column of dates of the table that the rows begin with, below this block.
func (b *Block) dateColumnIn(rows []table.Row) int {
	for i := 0; i < len(rows)-1 && !b.isDated(rows[i]); i++ {
		if b.movesDates(rows[i], rows[i+1]) {
			return b.movedDate(rows[i])
		}
	}
	return b.date
}

func (b *Block) movesDates(header, next table.Row) bool {
	j := b.movedDate(header)
	return j >= 0 && table.KindOfDate(next.Cell(j)) != table.NoDate
}

func isReordered(a, b table.Row) bool {
	sorted := func(r table.Row) []string { return slices.Sorted(slices.Values(r.Cells[:r.Extent()])) }
	return a.Filled() > 1 && a.Extent() == b.Extent() && slices.Equal(sorted(a), sorted(b))
}

// altersHeader tells whether a row is one of the headings with its names reordered or replaced.
// Passed over as a note, it would leave the values below under the wrong names.
func (b *Block) altersHeader(r table.Row) bool {
	return !b.repeatsHeader(r) && slices.ContainsFunc(b.headings(), func(h table.Row) bool {
		relabelled := r.Filled() > 2 && h.Filled() > 2 && r.Cell(b.date) != "" && r.Cell(b.date) == h.Cell(b.date) && !b.hasValues(r)
		return relabelled || isReordered(h, r)
	})
}

// sharesHeading tells whether two tables have the name of a column of values in common.
func (b *Block) sharesHeading(other *Block) bool {
	names := map[string]bool{}
	for _, h := range b.headings() {
		for j, cell := range h.Cells {
			names[table.Fold(cell)] = j != b.date && cell != ""
		}
	}
	return slices.ContainsFunc(other.headings(), func(h table.Row) bool {
		return slices.ContainsFunc(h.Cells, func(cell string) bool { return names[table.Fold(cell)] })
	})
}

// continues tells more of the same history from another quantity or frequency, such as the yearly table below a monthly one.
// Dates that cannot be read count as more, so that their fault is reported.
func (b *Block) continues(earlier []*Block) bool {
	if earlier == nil || len(b.above) == 1 && isReordered(earlier[0].Header(), b.Header()) {
		return true
	}
	own := b.calendar()
	return !slices.ContainsFunc(earlier, func(other *Block) bool {
		_, _, differ := calendar.Differ(own, other.calendar())
		return differ || calendar.Overlap(own, other.calendar())
	})
}

// calendar returns the distinct dates of the body in order, or nil if they cannot be read.
func (b *Block) calendar() []int {
	if b.knownDays == nil {
		rows := slices.DeleteFunc(slices.Clone(b.body), func(r table.Row) bool { return !b.isDated(r) })
		if moments, _, err := b.Dates(rows, b.date); err == nil {
			b.knownDays = sortedAxis(rows, moments).Days()
		}
	}
	return b.knownDays
}

// checkOneRowOfDates refuses a second table with other dates across it, whose values would fall under the dates of the first.
func checkOneRowOfDates(t *table.Table, top int) error {
	header := t.Rows[top]
	for _, r := range t.Rows[top+2:] {
		last := r.Extent() - 1
		kind := table.KindOfDate(r.Cell(last))
		// Dates that are bare numbers may be prices, unless the row is labelled like the header.
		labelled := r.First() == header.First() && r.Cell(0) == header.Cell(0)
		isDates := kind == table.KindOfDate(r.Cell(last-1)) && (kind == table.WrittenDate || kind != table.NoDate && labelled)
		if isDates && !slices.Equal(r.Cells[:last+1], header.Cells[:header.Extent()]) {
			return t.Errorf(r, "a second table begins here, with other dates across it than line %d; put each table in a file of its own", header.Line)
		}
	}
	return nil
}
