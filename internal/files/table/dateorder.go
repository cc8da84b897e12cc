package table

import (
	"cmp"
	"slices"
)

var orderNames = map[string]string{"dmy": "day first", "mdy": "month first", "ymd": "year first"}

// reading is a column of dates under one order of day, month and year.
type reading struct {
	order    string
	moments  []Moment
	failures int
	failed   int // the first row that is no date
	evenness float64
}

// Dates reads column j of one or more rows. Where the order of day and month is open, all the rows settle it,
// or failing that their spacing; the note then says which order was taken.
func (t *Table) Dates(rows []Row, j int) (moments []Moment, note string, err error) {
	stamps := make([]stamp, len(rows))
	open := -1
	for i, r := range rows {
		if stamps[i] = parseDate(r.Cell(j)); stamps[i].open && open < 0 {
			open = i
		}
	}
	orders := []string{"dmy", "mdy", "ymd"}
	if open < 0 || t.opts.Dates != "" {
		orders = []string{t.opts.Dates}
	}
	readings := make([]reading, len(orders))
	for k, order := range orders {
		readings[k] = t.readDates(stamps, order)
	}
	best := slices.MinFunc(readings, func(a, b reading) int { return a.failures - b.failures })
	if best.failures > 0 {
		how := ""
		if stamps[best.failed].open {
			how = " when read " + orderNames[best.order] + " like the others (see --dates)"
		}
		return nil, "", t.CellErrorf(rows[best.failed], j, "%s is not a date%s", Quote(rows[best.failed].Cell(j)), how)
	}
	if cell := rows[0].Cell(j); len(cell) == 6 && isDigits(cell) && len(rows) > 2 && Evenness(best.moments) < 0.3 {
		return nil, "", t.CellErrorf(rows[0], j, "dates such as %s are not evenly spaced months (YYYYMM); write the year in full, as in 2024-01-31", cell)
	}
	if len(orders) == 1 {
		return best.moments, "", nil
	}
	readings = slices.DeleteFunc(readings, func(r reading) bool { return r.failures > 0 })
	best, rival := bySpacing(readings, stamps[open].dashes)
	if rival != nil {
		i := 0
		for best.moments[i] == rival.moments[i] {
			i++
		}
		return nil, "", t.CellErrorf(rows[i], j, "%s may be %s or %s, and the other dates do not settle it; pass --dates %s or --dates %s",
			Quote(rows[i].Cell(j)), spelt(best.moments[i]), spelt(rival.moments[i]), best.order, rival.order)
	}
	return best.moments, "dates are read " + orderNames[best.order] + " (--dates overrides this)", nil
}

func spelt(m Moment) string { return m.time().Format("2 January 2006") }

func (t *Table) readDates(stamps []stamp, order string) reading {
	r := reading{order: order, moments: make([]Moment, len(stamps))}
	for i, s := range slices.Backward(stamps) {
		var ok bool
		if r.moments[i], ok = t.moment(s, order); !ok {
			r.failures, r.failed = r.failures+1, i
		}
	}
	if r.failures == 0 {
		mendCentury(r.moments)
	}
	return r
}

// mendCentury mends years of two digits that run through 1949 into 1950, in either direction. Read one by one,
// those before the turn fall a century late.
func mendCentury(moments []Moment) {
	const year = 366 * secondsPerDay
	for i := 1; i < len(moments); i++ {
		late, step := i-1, -1
		if moments[i] > moments[i-1] {
			late, step = i, 1
		}
		if gap := moments[late] - moments[late-step]; gap < 98*year || moments[late].time().Year() != 2049 {
			continue
		}
		// The run ends where the dates stop falling: there another asset's rows begin.
		for k, last := late, moments[late]; 0 <= k && k < len(moments) && moments[k] <= last && last-moments[k] < 2*year; k += step {
			last, moments[k] = moments[k], Moment(moments[k].time().AddDate(-100, 0, 0).Unix())
		}
	}
}

// bySpacing returns the most evenly spaced reading, and another if that is not clearly worse.
func bySpacing(readings []reading, dashes bool) (best reading, rival *reading) {
	for k := range readings {
		r := &readings[k]
		// A short year comes first almost only with dashes; otherwise that order must be much the better.
		if r.evenness = Evenness(r.moments); r.order == "ymd" && !dashes {
			r.evenness -= 0.3
		}
	}
	slices.SortStableFunc(readings, func(a, b reading) int { return cmp.Compare(b.evenness, a.evenness) })
	best = readings[0]
	for _, r := range readings[1:] {
		unlikely := r.order == "ymd" && !dashes
		if !slices.Equal(r.moments, best.moments) && !unlikely && (best.evenness < 0.7 || r.evenness > best.evenness-0.15) {
			return best, &r
		}
	}
	return best, nil
}

// Evenness is the share of the time from the first date to the last that passes in steps of the usual length.
func Evenness(moments []Moment) float64 {
	days := make([]int, len(moments))
	for i, m := range moments {
		days[i] = m.Day()
	}
	slices.Sort(days)
	days = slices.Compact(days)
	usual, even := UsualStep(days), 0
	for i := 1; i < len(days); i++ {
		if step := days[i] - days[i-1]; usual <= 3 && step <= 5 || 3*step >= 2*usual && 2*step <= 3*usual {
			even += step
		}
	}
	return float64(even) / float64(max(1, days[len(days)-1]-days[0]))
}

// UsualStep is the median step between days in rising order, or zero if there is no step.
func UsualStep(days []int) int {
	if len(days) < 2 {
		return 0
	}
	steps := make([]int, len(days)-1)
	for i := range steps {
		steps[i] = days[i+1] - days[i]
	}
	slices.Sort(steps)
	return steps[(len(steps)-1)/2]
}
