package input

import (
	"fmt"
	"math"
	"time"

	"github.com/frontier/frontier/internal/files/table"
)

func dateText(day int) string { return table.DayTime(day).Format(time.DateOnly) }

// span returns the first and the last day of a year, a month or a day. Empty text is all time.
func span(flag, text string) (first, last int, err error) {
	if text == "" {
		return math.MinInt, math.MaxInt, nil
	}
	for _, form := range []struct {
		layout              string
		years, months, days int
	}{{"2006", 1, 0, 0}, {"2006-1", 0, 1, 0}, {"2006-1-2", 0, 0, 1}, {"2006/1/2", 0, 0, 1}, {"20060102", 0, 0, 1}, {"200601", 0, 1, 0}} {
		if t, err := time.Parse(form.layout, text); err == nil {
			return table.Moment(t.Unix()).Day(), table.Moment(t.AddDate(form.years, form.months, form.days).Unix()).Day() - 1, nil
		}
	}
	return 0, 0, fmt.Errorf("%s is %q; write a date as 2024-01-31, a month as 2024-01 or a year as 2024", flag, text)
}

// frequency is a way to group days.
type frequency struct {
	name              string
	perYear           float64
	shortest, longest int // of the usual step, in days
	period            func(day int) int
}

func months(n int) func(day int) int {
	return func(day int) int {
		year, month, _ := table.DayTime(day).Date()
		return (12*year + int(month) - 1) / n
	}
}

// week numbers the weeks from Monday to Sunday.
func week(day int) int {
	year, number := table.DayTime(day).ISOWeek()
	return 100*year + number
}

var frequencies = map[string]frequency{
	"daily":     {"daily", 252, 1, 3, func(day int) int { return day }},
	"weekly":    {"weekly", 52, 6, 8, week},
	"monthly":   {"monthly", 12, 27, 34, months(1)},
	"quarterly": {"quarterly", 4, 85, 96, months(3)},
	"yearly":    {"yearly", 1, 358, 372, months(12)},
}

// frequencyOf goes by the usual step between the days. It is false if that is none of the known ones.
func frequencyOf(days []int) (frequency, bool) {
	step := table.UsualStep(days)
	for _, f := range frequencies {
		if f.shortest <= step && step <= f.longest {
			return f, true
		}
	}
	return frequency{}, false
}

// tradesAllWeek tells whether Saturdays and Sundays both have about their share of the days.
func tradesAllWeek(days []int) bool {
	var weekdays [7]int
	for _, day := range days {
		weekdays[table.DayTime(day).Weekday()]++
	}
	return 14*min(weekdays[time.Saturday], weekdays[time.Sunday]) >= len(days)
}

func (r *historyReader) settlePeriodsPerYear(days []int) error {
	if r.PeriodsPerYear = r.opts.PeriodsPerYear; r.PeriodsPerYear > 0 {
		return nil
	}
	if !r.series[0].dated() {
		r.PeriodsPerYear = 1
		r.note("without dates, results are for one period (--periods-per-year makes them yearly)")
		return nil
	}
	f, known := frequencies[r.opts.Frequency]
	if !known {
		f, known = frequencyOf(days)
	}
	step := table.UsualStep(days)
	switch r.PeriodsPerYear = f.perYear; {
	case !known, f.name == "daily" && step > 1 && len(days) > 10:
		return fmt.Errorf("%s: the dates are usually %d days apart, which is not daily, weekly, monthly, quarterly or yearly; pass --periods-per-year or --frequency", r.where(), step)
	case f.name == "daily" && tradesAllWeek(days):
		r.PeriodsPerYear, f.name = 365, "daily with weekends"
	}
	r.note("the dates are %s, so a year has %s (--periods-per-year overrides this)", f.name, count(int(r.PeriodsPerYear), "period"))
	return nil
}
