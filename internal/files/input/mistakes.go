package input

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/internal/files/table"
)

// warnOfSplits looks for a price that is divided or multiplied by about a whole number in one period,
// or that loses a third in a day.
func (r *historyReader) warnOfSplits() {
	if r.Dates != nil && r.PeriodsPerYear < 12 {
		return
	}
	var moves []string
	periods, _ := r.Returns.Dims()
	for t := range periods {
		for j, v := range r.Returns.RawRowView(t) {
			threeForTwo := r.PeriodsPerYear >= 252 && math.Abs(v+1.0/3) < 0.02
			if !(v < -0.47 || v > 0.9 || threeForTwo) || v == -1 {
				continue
			}
			if ratio := max(1+v, 1/(1+v)); threeForTwo || math.Abs(ratio/math.Round(ratio)-1) < 0.05 {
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

// warnOfLevels looks for returns of which each is close to the one before. Of true returns, only those of cash are.
func (r *historyReader) warnOfLevels() {
	if r.kind == prices {
		return
	}
	const fewest = 24
	var smooth []string
	sampled := 0
	for k := 0; k < len(r.series); k += 1 + len(r.series)/100 {
		values := slices.DeleteFunc(slices.Clone(r.series[k].values), math.IsNaN)
		if sampled++; len(values) >= fewest && stat.Correlation(values[1:], values[:len(values)-1], nil) > 0.8 {
			smooth = append(smooth, r.series[k].name)
		}
	}
	if 2*len(smooth) > sampled {
		r.warn("these change slowly, like cumulative returns or yields, but each value is taken as one period's return: %s", some(smooth))
	}
}

// warnOfShiftedDates looks for midnights east of Greenwich that were written in UTC, and so fall on the day before,
// beside dates that were not. Joined, they would set one asset's Tuesday against another's Monday.
func (r *historyReader) warnOfShiftedDates() {
	var shifted, plain *series
	r.eachAxis(func(s *series) {
		var weekdays [7]int
		late := true
		for _, m := range s.moments {
			day := table.DayTime(m.Day())
			weekdays[day.Weekday()]++
			late = late && int64(m)-day.Unix() >= 12*60*60
		}
		if weekdays[time.Friday] > 0 {
			plain = s
		} else if late && weekdays[time.Sunday] > 1 && weekdays[time.Thursday] > 1 {
			shifted = s
		}
	})
	if shifted != nil && plain != nil {
		r.warn("%s has values late on Sundays and none on Fridays, unlike %s; if its times are in UTC, its dates are a day early, so export them in local time",
			shifted.name, plain.name)
	}
}

// warnOfCut looks for a file that stops within its last value, which then has fewer decimals than all those above it.
func (r *historyReader) warnOfCut(b *block, columns []int) {
	const compared = 20
	n := len(b.body) - 1
	if !b.OpenEnded || n < compared || b.body[n].Line != b.Rows[len(b.Rows)-1].Line {
		return
	}
	last, j := b.body[n], len(b.body[n].Cells)-1
	decimals := func(row table.Row) int {
		if k := strings.LastIndexAny(row.Cell(j), ".,"); k >= 0 {
			return len(row.Cell(j)) - k
		}
		return 0
	}
	usual := decimals(b.body[n-1])
	if slices.Contains(columns, j) && table.IsNumber(last.Cell(j)) && decimals(last) < usual &&
		!slices.ContainsFunc(b.body[n-compared:n], func(row table.Row) bool { return decimals(row) != usual }) {
		r.warn("%v", b.CellErrorf(last, j, "the file ends in %s, which has fewer decimals than the values above; it may be cut short", last.Cell(j)))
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
