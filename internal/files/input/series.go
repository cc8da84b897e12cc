package input

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// axis is rows in the order of their dates. Without dates, moments is nil.
type axis struct {
	rows    []table.Row
	moments []table.Moment
}

func (r *historyReader) newAxis(b *block) (*axis, error) {
	if b.date < 0 {
		return &axis{rows: b.body}, nil
	}
	moments, note, err := b.Dates(b.body, b.date)
	if err != nil {
		return nil, err
	}
	if note != "" {
		r.note("%s", note)
	}
	return sortedAxis(b.body, r.mendSwapped(b, moments)), nil
}

func sortedAxis(rows []table.Row, moments []table.Moment) *axis {
	if slices.IsSorted(moments) {
		return &axis{rows, moments}
	}
	order := make([]int, len(moments))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(moments[i], moments[j]), i-j) })
	a := &axis{make([]table.Row, len(order)), make([]table.Moment, len(order))}
	for k, i := range order {
		a.rows[k], a.moments[k] = rows[i], moments[i]
	}
	return a
}

func (a *axis) dated() bool { return a.moments != nil }

// day returns the date of row i, or without dates its number.
func (a *axis) day(i int) int {
	if !a.dated() {
		return i
	}
	return a.moments[i].Day()
}

// days returns the distinct dates.
func (a *axis) days() []int {
	days := make([]int, len(a.rows))
	for i := range days {
		days[i] = a.day(i)
	}
	return slices.Compact(days)
}

func (a *axis) repeats() bool { return len(a.days()) < len(a.rows) }

// series is the values of one asset in one table, which are NaN where missing.
type series struct {
	*block
	*axis
	name    string
	asset   int    // its place among the chosen assets
	field   string // the header of its column, if that is not its name
	unit    string // what followed the name in its header
	column  int
	numbers table.Numbers

	values   []float64
	percent  bool // its cells have percent signs, which have been applied
	money    bool // its cells have currency signs
	adjusted bool // its prices were multiplied by factors in other columns
	marks    int  // how many cells hold a number that marks a missing value
}

func (s *series) errorf(i int, format string, args ...any) error {
	return s.CellErrorf(s.rows[i], s.column, format, args...)
}

func (s *series) cell(i int) string { return s.rows[i].Cell(s.column) }

// eachAxis calls fn once for each axis, which the series of a wide table share.
func (r *historyReader) eachAxis(fn func(s *series)) {
	for k, s := range r.series {
		if k == 0 || s.axis != r.series[k-1].axis {
			fn(s)
		}
	}
}

// parseSeries reads the cells between --since and --until, on all cores.
func (r *historyReader) parseSeries() error {
	first, last, left := math.MaxInt, math.MinInt, 0
	r.eachAxis(func(s *series) {
		if n := len(s.rows); s.dated() {
			first, last = min(first, s.day(0)), max(last, s.day(n-1))
			from, to := sort.Search(n, func(i int) bool { return s.day(i) >= r.since }), sort.Search(n, func(i int) bool { return s.day(i) > r.until })
			s.rows, s.moments = s.rows[from:to], s.moments[from:to]
		}
		left += len(s.rows)
	})
	if left == 0 {
		return fmt.Errorf("%s: --since and --until leave no date; the dates run from %s to %s", r.where(), dateText(first), dateText(last))
	}
	const batch = 16 // neighbours share cache lines
	errs := make([]error, len(r.series))
	kernel.Parallel((len(r.series)+batch-1)/batch, func(part int) {
		for k := part * batch; k < min(len(r.series), (part+1)*batch); k++ {
			errs[k] = r.series[k].parse()
		}
	})
	marks := 0
	for _, s := range r.series {
		marks += s.marks
	}
	if marks > 0 {
		r.note("codes such as -99.99 and -999 are taken as missing, in %s", count(marks, "cell"))
	}
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	return r.adjustPrices()
}

func (s *series) parse() error {
	key := fieldKey(s.field)
	crspReturn, crspPrice := slices.Contains([]string{"ret", "retx", "dlyret", "mthret"}, key), key == "prc"
	s.values = make([]float64, len(s.rows))
	model, modelRow := table.Number{}, -1
	for i := range s.rows {
		cell := s.cell(i)
		n, ok := s.numbers.Parse(cell)
		switch v := n.Value; {
		case !ok && (table.IsMissing(cell) || crspReturn && len(cell) == 1): // CRSP gives a letter for the reason.
			s.values[i] = math.NaN()
			continue
		case !ok:
			return s.errorf(i, "the value of %s is %s", s.name, s.numbers.Complaint(cell))
		case math.IsInf(v, 0):
			return s.errorf(i, "the value of %s is %s; it must be finite", s.name, cell)
		case marksMissing(v) || crspReturn && slices.Contains([]float64{-66, -77, -88, -99}, v):
			s.values[i] = math.NaN()
			s.marks++
			continue
		case crspPrice: // CRSP negates the mean of bid and ask, which stands in where there was no trade.
			n.Value = math.Abs(v)
		}
		if s.values[i] = n.Value; n.Value == 0 {
			continue
		}
		if modelRow >= 0 && (n.Percent != model.Percent || n.Currency != model.Currency && n.Currency != "" && model.Currency != "") {
			return s.errorf(i, "%s has %s here but %s on line %d; a column must keep to one unit", s.name, cell, s.cell(modelRow), s.rows[modelRow].Line)
		}
		if modelRow < 0 || n.Currency != model.Currency && n.Currency != "" {
			model, modelRow = n, i
		}
	}
	s.percent, s.money = model.Percent, model.Currency != ""
	return nil
}

// marksMissing tells whether a number is one that data libraries write in place of a value.
func marksMissing(v float64) bool {
	return v == -99.99 || v == -999 || v == -9999 || v == -999.99 || v == -99999
}

// mentions tells whether the titles or the header above a series hold any of the words.
func (s *series) mentions(words ...string) bool {
	texts := []string{s.field, s.unit}
	for _, r := range s.above {
		if r.Filled() <= 3 && len(s.above) > 1 && !areFields(r.Cells, "") {
			texts = append(texts, r.Cells...)
		}
	}
	text := strings.ToLower(strings.Join(texts, " "))
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(text, word) })
}
