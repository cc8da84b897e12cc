package layout

import (
	"cmp"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/table"
)

// Axis is rows in the order of their dates. Without dates, Moments is nil.
type Axis struct {
	Lines   []table.Row
	Moments []table.Moment
}

func (r *Finder) newAxis(b *Block) (*Axis, error) {
	if b.date < 0 {
		return &Axis{Lines: b.body}, nil
	}
	moments, note, err := b.Dates(b.body, b.date)
	if err != nil {
		return nil, err
	}
	if note != "" {
		r.Note("%s", note)
	}
	return sortedAxis(b.body, r.mendSwapped(b, moments)), nil
}

func sortedAxis(rows []table.Row, moments []table.Moment) *Axis {
	if slices.IsSorted(moments) {
		return &Axis{rows, moments}
	}
	order := make([]int, len(moments))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(moments[i], moments[j]), i-j) })
	a := &Axis{make([]table.Row, len(order)), make([]table.Moment, len(order))}
	for k, i := range order {
		a.Lines[k], a.Moments[k] = rows[i], moments[i]
	}
	return a
}

// Dated tells whether the rows have dates.
func (a *Axis) Dated() bool { return a.Moments != nil }

// Day returns the date of row i, or without dates its number.
func (a *Axis) Day(i int) int {
	if !a.Dated() {
		return i
	}
	return a.Moments[i].Day()
}

// Days returns the distinct dates.
func (a *Axis) Days() []int {
	days := make([]int, len(a.Lines))
	for i := range days {
		days[i] = a.Day(i)
	}
	return slices.Compact(days)
}

func (a *Axis) repeats() bool { return len(a.Days()) < len(a.Lines) }

// Series is the cells that hold the values of one asset in one table.
type Series struct {
	*Block
	*Axis
	Asset       string
	Field       string // the header of its column, if that is not its name
	Unit        string // what followed the name in its header
	ValueColumn int
	Parser      table.Numbers
	// Activity lists the asset's other columns that are zero on a date without trading.
	Activity []int
	// NamedByRow says that a column of the table names the asset. Codes are then its other names, such as an ISIN.
	NamedByRow bool
	Codes      []string
}

// ValueErrorf returns an error that begins with the place of value i.
func (s *Series) ValueErrorf(i int, format string, args ...any) error {
	return s.CellErrorf(s.Lines[i], s.ValueColumn, format, args...)
}

// Cell returns the text of value i.
func (s *Series) Cell(i int) string { return s.Lines[i].Cell(s.ValueColumn) }

// Mentions tells whether the titles or the header above a series hold any of the words.
func (s *Series) Mentions(words ...string) bool {
	texts := []string{s.Field, s.Unit}
	for _, r := range s.above {
		if r.Filled() <= 3 && len(s.above) > 1 && !field.Are(r.Cells, "") {
			texts = append(texts, r.Cells...)
		}
	}
	text := strings.ToLower(strings.Join(texts, " "))
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(text, word) })
}
