package layout

import (
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// readBarHeader takes columns that are the fields of one asset, under headers that do not say which is the close.
func (r *Finder) readBarHeader(b *Block, columns []int, rows [][]string) (assets, fields []string, err error) {
	for k, j := range columns {
		if fields = append(fields, fmt.Sprint(j+1)); len(rows) > 0 && rows[0][k] != "" {
			fields[k] = rows[0][k]
		}
	}
	if r.Column == "" {
		return nil, nil, b.Errorf(b.Header(), "the columns %s move like one asset's open, high, low and close; "+
			"choose its price with --column, or if they are assets, list them with --only", remark.Some(fields))
	}
	return slices.Repeat([]string{NameFromFile(b.Name)}, len(columns)), fields, nil
}

// holdsBars tells from the values alone whether a few columns include an open, a high, a low and a close.
func (b *Block) holdsBars(columns []int) bool {
	rows := b.body[:min(len(b.body), sampleRows)]
	if len(columns) < 4 || len(columns) > 12 || len(rows) < 20 {
		return false
	}
	numbers, err := b.Numbers(rows, columns)
	var prices [][]float64
	for _, j := range columns {
		values := make([]float64, len(rows))
		for i, r := range rows {
			n, _ := numbers.Parse(r.Cell(j))
			values[i] = n.Value
		}
		if err == nil && slices.Min(values) >= 0 && slices.Max(values) > 0 {
			prices = append(prices, values)
		}
	}
	for h, high := range prices {
		for l, low := range prices {
			if h != l && isRange(low, high) && crossWithin(low, high, prices) {
				return true
			}
		}
	}
	return false
}

// isRange tells whether high is never below low, and above it by about what a price moves in a period.
func isRange(low, high []float64) bool {
	var spreads, moves []float64
	for i := 1; i < len(low); i++ {
		if high[i] < low[i] {
			return false
		}
		spreads, moves = append(spreads, high[i]-low[i]), append(moves, math.Abs(high[i]-high[i-1]))
	}
	spread := table.Median(spreads)
	return spread > 0 && spread < 6*table.Median(moves) && spread < 0.25*table.Median(slices.Clone(low))
}

// crossWithin tells whether two series keep between low and high, and change places all the time. Prices
// of different assets do not: one that is ahead tends to stay so.
func crossWithin(low, high []float64, prices [][]float64) bool {
	inside := slices.DeleteFunc(slices.Clone(prices), func(p []float64) bool {
		for i, v := range p {
			if v < low[i] || v > high[i] {
				return true
			}
		}
		return slices.Equal(p, low) || slices.Equal(p, high)
	})
	for k, a := range inside {
		for _, b := range inside[:k] {
			crossings := 0
			for i := 1; i < len(a); i++ {
				if (a[i]-b[i])*(a[i-1]-b[i-1]) < 0 {
					crossings++
				}
			}
			if 4*crossings > len(a) {
				return true
			}
		}
	}
	return false
}
