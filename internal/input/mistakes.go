package input

import (
	"fmt"
	"math"
	"time"

	"github.com/frontier/frontier/internal/table"
)

// warnOfSplits looks for a price that is divided or multiplied by about a whole number in one period.
func (r *historyReader) warnOfSplits() {
	if r.Dates != nil && r.PeriodsPerYear < 12 {
		return
	}
	var moves []string
	periods, _ := r.Returns.Dims()
	for t := range periods {
		for j, v := range r.Returns.RawRowView(t) {
			if !(v < -0.47 || v > 0.9) || v == -1 {
				continue
			}
			if ratio := max(1+v, 1/(1+v)); math.Abs(ratio/math.Round(ratio)-1) < 0.05 {
				when := fmt.Sprint("in period ", t+1)
				if r.Dates != nil {
					when = "on " + r.Dates[t].Format(time.DateOnly)
				}
				moves = append(moves, fmt.Sprintf("%s %+.0f%% %s", r.Assets[j], 100*v, when))
			}
		}
	}
	if len(moves) > 0 {
		r.warn("moves like these may be splits that the prices were not adjusted for: %s", some(moves))
	}
}

// warnOfLongStep looks for a hole in the dates, across which one return would span many periods.
func (r *historyReader) warnOfLongStep(days []int) {
	longest := 1
	for t := 1; t < len(days); t++ {
		if days[t]-days[t-1] > days[longest]-days[longest-1] {
			longest = t
		}
	}
	if step := days[longest] - days[longest-1]; step > max(14, 4*table.UsualStep(days)) {
		r.warn("no date between %s and %s is used, so one return spans %d days", dateText(days[longest-1]), dateText(days[longest]), step)
	}
}

// warnOfDegenerateSeries looks for what makes the sample covariance singular.
func (r *historyReader) warnOfDegenerateSeries() {
	periods, n := r.Returns.Dims()
	hashes, low, high := make([]uint64, n), make([]float64, n), make([]float64, n)
	for j := range n {
		low[j], high[j] = math.Inf(1), math.Inf(-1)
	}
	for t := range periods {
		for j, v := range r.Returns.RawRowView(t) {
			// Single precision hides the last digits, in which a rescaled copy of a price differs.
			hashes[j] = (hashes[j]<<7 | hashes[j]>>57 ^ uint64(math.Float32bits(float32(v)))) * 0x9e3779b97f4a7c15
			if isPresent(v) {
				low[j], high[j] = min(low[j], v), max(high[j], v)
			}
		}
	}
	var constant, copies []string
	firstWith := map[uint64]int{}
	for j, name := range r.Assets {
		if first, seen := firstWith[hashes[j]]; high[j]-low[j] < 1e-14 {
			constant = append(constant, name)
		} else if seen {
			copies = append(copies, r.Assets[first]+" and "+name)
		} else {
			firstWith[hashes[j]] = j
		}
	}
	if len(constant) > 0 {
		r.warn("constant, and so taken as free of risk: %s", some(constant))
	}
	if len(copies) > 0 {
		r.warn("duplicated series, with the same returns: %s", some(copies))
	}
	if n > periods {
		r.warn("there are more assets (%d) than periods (%d), so the sample covariance is singular and understates risk; consider --risk ledoit-wolf", n, periods)
	}
}
