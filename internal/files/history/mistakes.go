package history

import (
	"fmt"
	"math"
	"time"

	"github.com/frontier/frontier/internal/files/calendar"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/portfolio"
)

// warnOfSplits looks for a price that is divided or multiplied by about a whole number in one period,
// or that loses a third in a day.
func (r *reader) warnOfSplits() {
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
		r.Warn("moves like these may be splits that the prices were not adjusted for: %s", remark.Some(moves))
	}
}

// warnOfShiftedDates looks for midnights east of Greenwich that were written in UTC, and so fall on the day before,
// beside dates that were not. Joined, they would set one asset's Tuesday against another's Monday.
func (r *reader) warnOfShiftedDates() {
	var shifted, plain *series
	r.eachAxis(func(s *series) {
		var weekdays [7]int
		late := true
		for _, m := range s.Moments {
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
		r.Warn("%s has values late on Sundays and none on Fridays, unlike %s; if its times are in UTC, its dates are a day early, so export them in local time",
			shifted.Asset, plain.Asset)
	}
}

// warnOfLongStep looks for a hole in the dates, across which one return would span many periods.
func (r *reader) warnOfLongStep(days []int) {
	longest := 1
	for t := 1; t < len(days); t++ {
		if days[t]-days[t-1] > days[longest]-days[longest-1] {
			longest = t
		}
	}
	if step := days[longest] - days[longest-1]; step > max(14, 4*table.UsualStep(days)) {
		r.Warn("no date between %s and %s is used, so one return spans %d days", calendar.Text(days[longest-1]), calendar.Text(days[longest]), step)
	}
}

// warnOfDegenerateSeries looks for what makes the sample covariance singular.
func (r *reader) warnOfDegenerateSeries() {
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
		r.Warn("constant, and so taken as free of risk: %s", remark.Some(constant))
	}
	if len(copies) > 0 {
		r.Warn("duplicated series, with the same returns: %s", remark.Some(copies))
	}
}

// ShortnessWarning points out an estimate from so few periods that some portfolios seem to have no risk. Otherwise it is "".
func ShortnessWarning(periods, assets int, risk portfolio.RiskEstimator) string {
	if periods > assets || risk != "" && risk != portfolio.SampleRisk && risk != portfolio.EWMARisk {
		return ""
	}
	return fmt.Sprintf("%d returns are too few for the covariance of %d assets, so risk is understated; try --risk ledoit-wolf or --risk pca", periods, assets)
}
