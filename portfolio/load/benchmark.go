package load

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// RemoveBenchmark is [Data.Remove] for the Benchmark of [portfolio.BacktestOptions]. It also drops the periods in which
// no other series has a return, so that an index with a longer history or other holidays changes no decision.
// Call it before any other series is removed.
func (d *Data) RemoveBenchmark(name string) ([]float64, error) {
	series, err := d.Remove(name)
	if err != nil {
		return nil, err
	}
	h, kept, carried := d.History, 0, math.NaN()
	for t, r := range series {
		if math.IsNaN(carried) {
			carried = r
		} else if !math.IsNaN(r) {
			carried += r * (1 + carried)
		}
		if row := h.Returns.RawRowView(t); slices.ContainsFunc(row, func(r float64) bool { return !math.IsNaN(r) }) {
			h.Returns.SetRow(kept, row)
			if h.Dates != nil {
				h.Dates[kept] = h.Dates[t]
			}
			series[kept], carried = carried, math.NaN()
			kept++
		} else if kept == 0 {
			if carried = math.NaN(); h.Dates != nil {
				d.Start = h.Dates[t]
			}
		}
	}
	if kept == 0 {
		return series, nil
	}
	if h.Returns = h.Returns.Slice(0, kept, 0, len(h.Assets)).(*mat.Dense); h.Dates != nil {
		h.Dates = h.Dates[:kept]
	}
	return series[:kept], nil
}
