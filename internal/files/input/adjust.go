package input

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/table"
)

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
func (r *historyReader) adjustPrices() error {
	for _, s := range r.series {
		for _, a := range adjustments[fieldKey(s.field)] {
			cells := s.header().Cells
			isFactor := func(header string) bool { return table.Key(header) == a.factor }
			j := slices.IndexFunc(cells, isFactor)
			if j < 0 || r.opts.Column != "" || slices.ContainsFunc(cells[j+1:], isFactor) || !hasNumbers(s.rows, j) {
				continue
			}
			if err := s.adjust(j, a.divides); err != nil {
				return err
			}
			r.note("%s is adjusted by %s (--column %[1]s takes it raw)", s.field, cells[j])
		}
	}
	return nil
}

// adjust leaves a price missing where its factor is.
func (s *series) adjust(j int, divides bool) error {
	s.adjusted = true
	for i, row := range s.rows {
		n, ok := s.numbers.Parse(row.Cell(j))
		switch {
		case table.IsMissing(row.Cell(j)) || ok && n.Value == 0:
			s.values[i] = math.NaN()
		case !ok || n.Value < 0 || math.IsInf(n.Value, 0):
			return s.CellErrorf(row, j, "the factor that adjusts %s is %s; it must be a positive number", s.name, table.Quote(row.Cell(j)))
		case divides:
			s.values[i] /= n.Value
		default:
			s.values[i] *= n.Value
		}
	}
	return nil
}
