package history

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/frontier/frontier/internal/files/calendar"
	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/layout"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// series is the values of one asset in one table, which are NaN where missing.
type series struct {
	*layout.Series
	place int // among the chosen assets

	values   []float64
	percent  bool // its cells have percent signs, which have been applied
	money    bool // its cells have currency signs
	adjusted bool // its prices were multiplied by factors in other columns
	halts    int  // how many prices of zero mark a date without trading
	marks    int  // how many cells hold a number that marks a missing value
}

// eachAxis calls fn once for each axis, which the series of a wide table share.
func (r *reader) eachAxis(fn func(s *series)) {
	for k, s := range r.series {
		if k == 0 || s.Axis != r.series[k-1].Axis {
			fn(s)
		}
	}
}

// parseSeries reads the cells between --since and --until, on all cores.
func (r *reader) parseSeries() error {
	first, last, left := math.MaxInt, math.MinInt, 0
	r.eachAxis(func(s *series) {
		if n := len(s.Lines); s.Dated() {
			first, last = min(first, s.Day(0)), max(last, s.Day(n-1))
			from, to := sort.Search(n, func(i int) bool { return s.Day(i) >= r.since }), sort.Search(n, func(i int) bool { return s.Day(i) > r.until })
			s.Lines, s.Moments = s.Lines[from:to], s.Moments[from:to]
		}
		left += len(s.Lines)
	})
	if left == 0 {
		return fmt.Errorf("%s: --since and --until leave no date; the dates run from %s to %s", r.where(), calendar.Text(first), calendar.Text(last))
	}
	const batch = 16 // neighbours share cache lines
	errs := make([]error, len(r.series))
	kernel.Parallel((len(r.series)+batch-1)/batch, func(part int) {
		for k := part * batch; k < min(len(r.series), (part+1)*batch); k++ {
			errs[k] = r.series[k].parse()
		}
	})
	marks, halts := 0, 0
	for _, s := range r.series {
		marks, halts = marks+s.marks, halts+s.halts
	}
	if halts > 0 {
		r.Note("a price of zero on a date without trading is taken as missing, in %s", output.Count(halts, "cell"))
	}
	if marks > 0 {
		r.Note("codes such as -99.99 and -999 are taken as missing, in %s", output.Count(marks, "cell"))
	}
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	return r.adjustPrices()
}

func (s *series) parse() error {
	key := field.Key(s.Field)
	crspReturn, crspPrice := slices.Contains([]string{"ret", "retx", "dlyret", "mthret"}, key), key == "prc"
	s.values = make([]float64, len(s.Lines))
	model, modelRow := table.Number{}, -1
	for i := range s.Lines {
		if v, plain := s.PlainValue(i); plain && (v != 0 || s.Activity == nil) {
			s.values[i] = v
			continue
		}
		cell := s.Cell(i)
		n, ok := s.Parser.Parse(cell)
		switch v := n.Value; {
		case !ok && (table.IsMissing(cell) || crspReturn && len(cell) == 1): // CRSP gives a letter for the reason.
			s.values[i] = math.NaN()
			continue
		case !ok:
			return s.ValueErrorf(i, "the value of %s is %s", s.Asset, s.Parser.Complaint(cell))
		case math.IsInf(v, 0):
			return s.ValueErrorf(i, "the value of %s is %s; it must be finite", s.Asset, cell)
		case table.MarksMissing(v) || crspReturn && slices.Contains([]float64{-66, -77, -88, -99}, v):
			s.values[i] = math.NaN()
			s.marks++
			continue
		case v == 0 && s.isIdle(i):
			s.values[i] = math.NaN()
			s.halts++
			continue
		case crspPrice: // CRSP negates the mean of bid and ask, which stands in where there was no trade.
			n.Value = math.Abs(v)
		}
		if s.values[i] = n.Value; n.Value == 0 {
			continue
		}
		if modelRow >= 0 && (n.Percent != model.Percent || n.Currency != model.Currency && n.Currency != "" && model.Currency != "") {
			return s.ValueErrorf(i, "%s has %s here but %s on line %d; a column must keep to one unit", s.Asset, cell, s.Cell(modelRow), s.Lines[modelRow].Line)
		}
		if modelRow < 0 || n.Currency != model.Currency && n.Currency != "" {
			model, modelRow = n, i
		}
	}
	s.percent, s.money = model.Percent, model.Currency != ""
	return nil
}

// isIdle tells whether the volume, or another price of the date, shows that a price of zero stands for no trade.
func (s *series) isIdle(i int) bool {
	return !field.IsReturn(s.Field) && slices.ContainsFunc(s.Activity, func(j int) bool {
		n, ok := s.Parser.Parse(s.Lines[i].Cell(j))
		return ok && n.Value == 0
	})
}

// adjustment is a column by which a vendor's raw price is multiplied or divided, to allow for splits and dividends.
type adjustment struct {
	factor  string
	divides bool
}

// adjustments are those of Compustat, CRSP and Tushare, by the field that they apply to.
var adjustments = map[string][]adjustment{
	"prccd": {{"ajexdi", true}, {"trfd", false}},
	"prccm": {{"ajexm", true}, {"trfm", false}},
	"prc":   {{"cfacpr", true}},
	"close": {{"adjfactor", false}},
}

// adjustPrices applies the factors that stand beside a raw price, unless --column asked for that price.
func (r *reader) adjustPrices() error {
	for _, s := range r.series {
		for _, a := range adjustments[field.Key(s.Field)] {
			cells := s.Header().Cells
			isFactor := func(header string) bool { return table.Key(header) == a.factor }
			j := slices.IndexFunc(cells, isFactor)
			if j < 0 || r.opts.Column != "" || slices.ContainsFunc(cells[j+1:], isFactor) || !table.HasNumbers(s.Lines, j) {
				continue
			}
			if err := s.adjust(j, a.divides); err != nil {
				return err
			}
			r.Note("%s is adjusted by %s (--column %[1]s takes it raw)", s.Field, cells[j])
		}
	}
	return nil
}

// adjust leaves a price missing where its factor is.
func (s *series) adjust(j int, divides bool) error {
	s.adjusted = true
	for i, row := range s.Lines {
		n, ok := s.Parser.Parse(row.Cell(j))
		switch {
		case table.IsMissing(row.Cell(j)) || ok && n.Value == 0:
			s.values[i] = math.NaN()
		case !ok || n.Value < 0 || math.IsInf(n.Value, 0):
			return s.CellErrorf(row, j, "the factor that adjusts %s is %s; it must be a positive number", s.Asset, table.Quote(row.Cell(j)))
		case divides:
			s.values[i] /= n.Value
		default:
			s.values[i] *= n.Value
		}
	}
	return nil
}
