package history

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/internal/files/calendar"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// rhythm is when an asset has values.
type rhythm struct {
	// frequency is empty if the steps between the values are of no known length.
	frequency string
	// week is set only for a daily asset.
	week calendar.Week
}

// rhythms goes by the values that are there, so that a monthly column beside daily ones is monthly too.
func (p *panel) rhythms() []rhythm {
	tallies := make([]calendar.Tally, len(p.rows[0]))
	for t, row := range p.rows {
		for j, v := range row {
			if isPresent(v) {
				tallies[j].Add(p.days[t])
			}
		}
	}
	all := make([]rhythm, len(tallies))
	for j := range all {
		if all[j].frequency = tallies[j].Frequency(); all[j].frequency == "daily" {
			all[j].week = tallies[j].Week()
		}
	}
	return all
}

// align brings assets of different frequencies, or with different dates for one period, to one row for each period.
// It then applies --frequency.
func (r *reader) align(p *panel) error {
	rhythms := make([]rhythm, len(r.Assets))
	if r.series[0].Dated() && slices.ContainsFunc(p.rows, func(row []float64) bool { return slices.ContainsFunc(row, math.IsNaN) }) {
		rhythms = p.rhythms()
	}
	var coarsest calendar.Frequency
	var coarse, finer []string
	for _, own := range rhythms {
		if f := calendar.Frequencies[own.frequency]; f.Longest > coarsest.Longest {
			coarsest = f
		}
	}
	for j, own := range rhythms {
		if own.frequency == coarsest.Name {
			coarse = append(coarse, r.Assets[j])
		} else if own.frequency != "" {
			finer = append(finer, r.Assets[j])
		}
	}
	asked := calendar.Frequencies[r.opts.Frequency]
	switch {
	case asked.Name != "" && asked.Longest < coarsest.Longest:
		return fmt.Errorf("%s: the values of %s are %s, too far apart for --frequency %s", r.where(), remark.Some(coarse), coarsest.Name, asked.Name)
	case coarsest.Name == "" || r.kind == prices && asked.Longest > coarsest.Longest:
	case coarsest.Name == "daily":
		r.alignWeeks(p, rhythms)
	case finer != nil && asked.Name == "":
		r.Warn("the values of %s are %s, and those of %s more frequent, so all are taken %[2]s", remark.Some(coarse), coarsest.Name, remark.Some(finer))
		fallthrough
	case finer != nil, p.splitsPeriods(coarsest):
		r.alignPeriods(p, rhythms, coarsest)
	}
	if asked.Name == "" || asked.Name == r.frequency.Name {
		return nil
	}
	if step := table.UsualStep(p.days); step > asked.Longest {
		return fmt.Errorf("%s: the dates are usually %d days apart, too far for --frequency %s", r.where(), step, asked.Name)
	}
	p.coarsen(asked.Period, r.kind, make([]rhythm, len(rhythms)), "")
	if r.frequency = asked; r.kind == prices {
		r.Note("for %s returns, the last price of each period is taken; the final period ends on %s", asked.Name, calendar.Text(p.days[len(p.days)-1]))
	} else {
		r.Note("returns are compounded into %s ones; the first and the last period may be incomplete", asked.Name)
	}
	return nil
}

// alignWeeks leaves only the days of the week that all assets have. Otherwise a weekend's return would be lost, or a share's
// return be counted 365 times a year for standing beside a coin's. Prices on complete dates need nothing.
func (r *reader) alignWeeks(p *panel, rhythms []rhythm) {
	var some calendar.Week
	all := calendar.WholeWeek
	for _, own := range rhythms {
		if own.week != 0 {
			some, all = some|own.week, all&own.week
		}
	}
	if some == 0 || some == all || all == 0 || r.kind == prices && !r.opts.Ragged {
		return
	}
	p.coarsen(all.Next, r.kind, rhythms, "")
	r.Note("not all assets trade on %s, so the moves of those days count with the next day's", (some &^ all).String())
}

// splitsPeriods tells whether in some period no one date has all the assets that have a value in it.
func (p *panel) splitsPeriods(f calendar.Frequency) (split bool) {
	p.eachPeriod(f.Period, func(from, to int) {
		most, assets := 0, map[int]bool{}
		for _, row := range p.rows[from:to] {
			n := 0
			for j, v := range row {
				if to-from > 1 && isPresent(v) {
					assets[j], n = true, n+1
				}
			}
			most = max(most, n)
		}
		split = split || most < len(assets)
	})
	return split
}

// alignPeriods goes by the period that a date is in, since vendors date a month's close by its first day or by its last.
func (r *reader) alignPeriods(p *panel, rhythms []rhythm, f calendar.Frequency) {
	isCoarse := func(j int) bool { return rhythms[j].frequency == f.Name }
	var coarseDays []int
	early := make([]int, len(rhythms)) // by how many an asset's dates at the start of a period outnumber its others
	for t, row := range p.rows {
		vote := -1
		if f.Begins(p.days[t]) || f.Name == "weekly" && table.DayTime(p.days[t]).Weekday() == time.Sunday {
			vote = 1
		}
		for j, v := range row {
			if isPresent(v) && isCoarse(j) {
				coarseDays, early[j] = append(coarseDays, p.days[t]), early[j]+vote
			}
		}
	}
	coarseDays = slices.Compact(coarseDays)
	within := slices.DeleteFunc(slices.Clone(coarseDays), func(day int) bool { return f.Begins(day) || f.Ends(day) })
	period := f.Period
	// Wednesdays, or the 15th of each month, are true dates: each closes a period.
	if 10*len(within) > 9*len(coarseDays) && !p.splitsAmong(f, isCoarse) {
		period = func(day int) int {
			start := f.Start(day)
			k, _ := slices.BinarySearch(coarseDays, start)
			if closing := coarseDays[min(k, len(coarseDays)-1)]; day-start > closing-f.Start(closing) {
				return f.Period(start + f.Longest)
			}
			return f.Period(day)
		}
	}
	p.dropPartialPeriods(rhythms, f, period, r.kind, coarseDays[len(coarseDays)-1])
	p.coarsen(period, r.kind, rhythms, f.Name)
	if r.frequency = f; r.kind == prices {
		r.Note("assets are matched by period and not by the date printed, each with its last %s price", f.Name)
	} else {
		r.Note("assets are matched by period and not by the date printed, with more frequent returns compounded into %s ones", f.Name)
	}
	r.checkLags(p, early)
	p.keep(func(row []float64) bool { return slices.ContainsFunc(row, isPresent) })
}

// splitsAmong is splitsPeriods for some of the assets.
func (p *panel) splitsAmong(f calendar.Frequency, chosen func(j int) bool) bool {
	part := panel{days: p.days, rows: make([][]float64, len(p.rows))}
	for t, row := range p.rows {
		for j, v := range row {
			if chosen(j) {
				part.rows[t] = append(part.rows[t], v)
			}
		}
	}
	return part.splitsPeriods(f)
}

// dropPartialPeriods removes a finer asset's values from a period that they cover only in part: its first if they are returns,
// and the last of its file, unless the coarse values end by then too.
func (p *panel) dropPartialPeriods(rhythms []rhythm, f calendar.Frequency, period func(day int) int, k kind, lastCoarse int) {
	first, last, end := slices.Repeat([]int{-1}, len(rhythms)), make([]int, len(rhythms)), map[rhythm]int{}
	for t, row := range p.rows {
		for j, v := range row {
			if isPresent(v) {
				if last[j] = t; first[j] < 0 {
					first[j] = t
				}
			}
		}
	}
	for j, own := range rhythms {
		end[own] = max(end[own], last[j])
	}
	for j, own := range rhythms {
		if own.frequency == "" || own.frequency == f.Name {
			continue
		}
		// The longest step that misses no value.
		step := max(4, int(math.Ceil(365/calendar.Frequencies[own.frequency].PerYear)))
		from, to := p.days[first[j]], p.days[last[j]]
		lateStart := k != prices && period(from-min(step, f.Longest/3)) == period(from) && (own.frequency == "daily" || period(from-step) == period(from))
		earlyEnd := last[j] == end[own] && period(to+step) == period(to) && lastCoarse > to
		for t := first[j]; lateStart && t <= last[j] && period(p.days[t]) == period(from); t++ {
			p.rows[t][j] = math.NaN()
		}
		for t := last[j]; earlyEnd && t >= first[j] && period(p.days[t]) == period(to); t-- {
			p.rows[t][j] = math.NaN()
		}
	}
}

// checkLags looks at the assets whose dates begin their periods, or are Sundays, and so may belong to a neighbouring period.
// One that foretells the others is moved, which nothing else can explain. One that follows them may only be slow.
func (r *reader) checkLags(p *panel, early []int) {
	moves := func(j int) []float64 {
		all := make([]float64, len(p.rows))
		for t, row := range p.rows {
			if all[t] = row[j]; r.kind == prices {
				all[t] = row[j]/p.rows[max(t-1, 0)][j] - 1
			}
		}
		return all
	}
	others, counts := make([]float64, len(p.rows)), make([]float64, len(p.rows))
	for j := range early {
		for t, v := range moves(j) {
			if early[j] <= 0 && isPresent(v) {
				others[t], counts[t] = others[t]+v, counts[t]+1
			}
		}
	}
	var ahead, behind []string
	for j := range early {
		if early[j] <= 0 {
			continue
		}
		own := moves(j)
		// score is the correlation with the others' mean, so many periods later, in standard errors.
		score := func(lag int) float64 {
			var x, y []float64
			for t := 2; t < len(own)-1; t++ {
				if isPresent(own[t]) && counts[t+lag] > 0 {
					x, y = append(x, own[t]), append(y, others[t+lag]/counts[t+lag])
				}
			}
			if len(x) < 12 {
				return 0
			}
			return math.Abs(math.Atanh(min(stat.Correlation(x, y, nil), 0.999))) * math.Sqrt(float64(len(x)-3))
		}
		switch least := score(0) + 3; {
		case score(1) > least && r.frequency.Name == "weekly":
			for t := len(p.rows) - 1; t > 0; t-- {
				p.rows[t][j] = p.rows[t-1][j]
			}
			p.rows[0][j], ahead = math.NaN(), append(ahead, r.Assets[j])
		case score(-1) > least:
			behind = append(behind, r.Assets[j])
		}
	}
	if ahead != nil {
		r.Warn("these move with the others' next week, so each Sunday is taken to stand for the week that it begins: %s", remark.Some(ahead))
	}
	if behind != nil {
		r.Warn("these move with the others' previous period; if their values are from the start of each period, date them by the end of the one before: %s", remark.Some(behind))
	}
}
