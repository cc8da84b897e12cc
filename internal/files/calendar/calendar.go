// Package calendar tells how often dates come, and groups them into periods. A date is a number of days since 1970.
package calendar

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/frontier/frontier/internal/files/table"
)

// Text writes a date as 2024-01-31.
func Text(day int) string { return table.DayTime(day).Format(time.DateOnly) }

// Span returns the first and the last day of a year, a month or a day. Empty text is all time.
func Span(flag, text string) (first, last int, err error) {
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

// Frequency is a way to group days.
type Frequency struct {
	Name              string
	PerYear           float64
	Shortest, Longest int // of the usual step, in days
	Period            func(day int) int
}

func months(n int) func(day int) int {
	return func(day int) int {
		year, month, _ := table.DayTime(day).Date()
		return (12*year + int(month) - 1) / n
	}
}

// week numbers the weeks from Monday to Sunday.
func week(day int) int { return (day - (weekday(day)+6)%7 + 3) / 7 }

var byLength = [...]Frequency{
	{"daily", 252, 1, 3, func(day int) int { return day }},
	{"weekly", 52, 6, 8, week},
	{"monthly", 12, 27, 34, months(1)},
	{"quarterly", 4, 85, 96, months(3)},
	{"yearly", 1, 358, 372, months(12)},
}

// Frequencies are the known ones, by name.
var Frequencies = map[string]Frequency{"daily": byLength[0], "weekly": byLength[1], "monthly": byLength[2], "quarterly": byLength[3], "yearly": byLength[4]}

// Begins tells whether a day may be the first on which a period has trading: a Monday, or one of a month's first four.
func (f Frequency) Begins(day int) bool { return f.Period(day-min(4, f.Shortest/6)) != f.Period(day) }

// Ends tells whether a day may be the last: from Friday on, or one of a month's last four.
func (f Frequency) Ends(day int) bool { return f.Period(day+min(4, f.Shortest/2)) != f.Period(day) }

// Start returns the first day of a day's period.
func (f Frequency) Start(day int) int {
	for own := f.Period(day); f.Period(day-1) == own; {
		day--
	}
	return day
}

// FrequencyOf goes by the usual step between the days. It is false if that is none of the known ones.
func FrequencyOf(days []int) (Frequency, bool) {
	step := table.UsualStep(days)
	for _, f := range Frequencies {
		if f.Shortest <= step && step <= f.Longest {
			return f, true
		}
	}
	return Frequency{}, false
}

// Overlap tells whether most of the shorter of two runs of days lies within the other. The pieces of one history only touch.
func Overlap(a, b []int) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	if len(a) == 0 {
		return false
	}
	from, _ := slices.BinarySearch(a, b[0])
	to, _ := slices.BinarySearch(a, b[len(b)-1]+1)
	return 2*(to-from) > len(a)
}

// Differ tells whether two runs of days are of different known Frequencies.
func Differ(a, b []int) (f, g Frequency, differ bool) {
	f, knownA := FrequencyOf(a)
	g, knownB := FrequencyOf(b)
	return f, g, knownA && knownB && f.Name != g.Name
}
