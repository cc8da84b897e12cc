package market

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// rates is a column of means or volatilities, whose unit may be in the cells, in the header or nowhere.
type rates struct {
	values []float64
	header string
	perOne float64 // as the header says
	bare   []int   // the values that had no percent sign
}

func (f *facts) readRates(rows []int, j int, what string) (*rates, error) {
	numbers, err := f.Numbers(f.Body, f.Columns)
	if err != nil {
		return nil, err
	}
	c := &rates{values: make([]float64, len(rows)), header: f.Header.Cell(j)}
	_, c.perOne = table.CutUnit(c.header)
	for k, i := range rows {
		r := f.Body[i]
		n, err := table.Finite(f.Table, numbers, r, j, func() string { return "the " + what + " of " + r.Cell(f.Key) })
		if err != nil {
			return nil, err
		} else if table.MarksMissing(n.Value) {
			return nil, f.CellErrorf(r, j, "the %s of %s is %s, which marks a missing value", what, r.Cell(f.Key), r.Cell(j))
		}
		if c.values[k] = n.Value; !n.Percent {
			c.bare = append(c.bare, k)
		}
	}
	return c, nil
}

// takeRoots turns variances into volatilities.
func (c *rates) takeRoots() {
	for k, v := range c.values {
		c.values[k] = math.Sqrt(v)
	}
}

// settle makes fractions of the values, and tells whether the bare ones were in percent. large and small say that they are
// of a size that only percent, or only fractions, would have. Printed tables often have a sign only in their first row.
func (c *rates) settle(large, small bool, file string, remarks *remark.Remarks) bool {
	if c.bare == nil {
		return false
	}
	if len(c.bare) < len(c.values) {
		large = slices.ContainsFunc(c.bare, func(k int) bool { return math.Abs(c.values[k]) >= 0.5 })
		small = !large && slices.ContainsFunc(c.bare, func(k int) bool { return c.values[k] != 0 })
	}
	switch {
	case c.perOne == 1 && large:
		c.perOne = 100
		remarks.Note("%s: by its size, the column %s is in percent", file, table.Quote(c.header))
	case c.perOne == 100 && small: // as when a workbook's percentages are saved by a program
		c.perOne = 1
		remarks.Warn("%s: by their size, the numbers with no percent sign under %s are fractions; if they are in percent, give them the sign", file, table.Quote(c.header))
	}
	for _, k := range c.bare {
		c.values[k] /= c.perOne
	}
	return c.perOne == 100
}
