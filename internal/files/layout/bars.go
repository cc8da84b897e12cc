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
	switch sample := b.sample(columns); {
	case r.Column != "":
	case len(rows) == 0 && b.date >= 0 && isOHLC(sample) && b.opensAtLastClose(sample[0], sample[3]):
		price := 3
		if copy(fields, []string{"Open", "High", "Low", "Close"}); len(sample) > 4 && isAdjusted(sample[3], sample[4]) {
			price, fields[4] = 4, "Adj Close"
		}
		r.Warn("%s has no header, and its values move like one asset's open, high, low and close, so column %d is its price (--column takes another number)", b.Name, columns[price]+1)
	default:
		open := "open, "
		if len(columns) == 3 {
			open = ""
		}
		return nil, nil, b.Errorf(b.Header(), "the columns %s move like one asset's %shigh, low and close; "+
			"choose its price with --column, or if they are assets, list them with --only", remark.Some(fields), open)
	}
	return slices.Repeat([]string{NameFromFile(b.Name)}, len(columns)), fields, nil
}

// sample returns the first values of some columns, or nil. What is no number is zero.
func (b *Block) sample(columns []int) (all [][]float64) {
	rows := b.body[:min(len(b.body), sampleRows)]
	numbers, err := b.Numbers(rows, columns)
	if err != nil {
		return nil
	}
	for _, j := range columns {
		values := make([]float64, len(rows))
		for i, r := range rows {
			n, _ := numbers.Parse(r.Cell(j))
			values[i] = n.Value
		}
		all = append(all, values)
	}
	return all
}

// isOHLC tells whether the first four series are an open, a high, a low and a close, in that order.
func isOHLC(series [][]float64) bool {
	if len(series) < 4 {
		return false
	}
	open, high, low, closing := series[0], series[1], series[2], series[3]
	for i := range open {
		if high[i] < max(open[i], closing[i]) || low[i] > min(open[i], closing[i]) {
			return false
		}
	}
	return true
}

// opensAtLastClose tells an open from a close: each date opens nearer to the last close than it closes to the last open.
func (b *Block) opensAtLastClose(open, closing []float64) bool {
	var overnight, reversed float64
	for i := 1; i < len(open); i++ {
		overnight, reversed = overnight+math.Abs(open[i]-closing[i-1]), reversed+math.Abs(closing[i]-open[i-1])
	}
	if moments, _, err := b.Dates(b.body, b.date); err == nil && moments[0] > moments[len(moments)-1] {
		return reversed <= 1.2*overnight
	}
	return overnight <= 1.2*reversed
}

// isAdjusted tells whether a series is the close times a factor that seldom moves.
func isAdjusted(closing, other []float64) bool {
	steady := 0
	for i := 1; i < len(closing); i++ {
		if math.Abs(other[i]/closing[i]/(other[i-1]/closing[i-1])-1) < 1e-3 && other[i] <= closing[i] {
			steady++
		}
	}
	return 3*steady > 2*len(closing)
}

// isFlat tells whether four neighbouring series are mostly equal, as are the bars of what is priced once a day.
func isFlat(series [][]float64) bool {
	for k := 3; k < len(series); k++ {
		equal := 0
		for i, v := range series[k] {
			if v > 0 && v == series[k-1][i] && v == series[k-2][i] && v == series[k-3][i] {
				equal++
			}
		}
		if 2*equal > len(series[k]) && slices.Min(series[k]) != slices.Max(series[k]) {
			return true
		}
	}
	return false
}

// risesAndFalls tells whether the close is both above and below the open at times.
func risesAndFalls(bars [][]float64) bool {
	above, below := false, false
	for i, open := range bars[0] {
		above, below = above || open > bars[3][i], below || open < bars[3][i]
	}
	return above && below
}

// holdsBars tells from the values alone whether a few columns include a high, a low and a close.
// Without a header, their usual order is evidence too.
func (b *Block) holdsBars(columns []int, headed bool) bool {
	if len(columns) < 3 || len(columns) > 12 {
		return false
	}
	all := b.sample(columns)
	if len(b.body) >= 3 && !headed && (isFlat(all) || isOHLC(all) && slices.Min(all[2]) >= 0 && isRange(all[2], all[1]) && risesAndFalls(all)) {
		return true
	} else if len(b.body) < 8 || headed && len(b.body) < 20 {
		return false
	}
	prices := slices.DeleteFunc(all, func(values []float64) bool { return slices.Min(values) < 0 || slices.Max(values) == 0 })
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

// crossWithin tells whether two series keep between low and high, and change places all the time, or one does so
// with their middle. Prices of different assets do not: one that is ahead tends to stay so.
func crossWithin(low, high []float64, prices [][]float64) bool {
	inside := slices.DeleteFunc(slices.Clone(prices), func(p []float64) bool {
		for i, v := range p {
			if v < low[i] || v > high[i] {
				return true
			}
		}
		return slices.Equal(p, low) || slices.Equal(p, high)
	})
	middle := make([]float64, len(low))
	for i := range middle {
		middle[i] = (low[i] + high[i]) / 2
	}
	inside = append(inside, middle)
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
