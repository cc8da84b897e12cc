package calendar

import (
	"math/bits"
	"slices"
	"strings"
	"time"
)

// Week is a set of the days of the week.
type Week uint8

// WholeWeek has all seven.
const WholeWeek Week = 1<<7 - 1

// weekday counts from Sunday. 1 January 1970 was a Thursday.
func weekday(day int) int { return (day%7 + 11) % 7 }

// Next returns the first day in the set, from the given one on. The set must not be empty.
func (w Week) Next(day int) int {
	for w>>weekday(day)&1 == 0 {
		day++
	}
	return day
}

func (w Week) String() string {
	var names []string
	for d := 1; d <= 7; d++ {
		if w>>(d%7)&1 == 1 {
			names = append(names, time.Weekday(d%7).String()+"s")
		}
	}
	return strings.Join(names, " and ")
}

// Tally learns how often some days come, given them in rising order.
type Tally struct {
	days, last int
	steps      [len(byLength)]int
	weekdays   [7]int
}

// Add takes the next day.
func (t *Tally) Add(day int) {
	for k := 0; t.days > 0 && k < len(byLength); k++ {
		if f := &byLength[k]; f.Shortest <= day-t.last && day-t.last <= f.Longest {
			t.steps[k]++
			break
		}
	}
	t.days, t.last = t.days+1, day
	t.weekdays[weekday(day)]++
}

// Frequency names that of most of the steps, if there are at least two such, or else is "".
func (t *Tally) Frequency() string {
	for k, n := range t.steps {
		if n > 1 && 2*n >= t.days {
			return byLength[k].Name
		}
	}
	return ""
}

// Week leaves out the days of the week that hardly ever come. It is empty if there are too few days to tell.
func (t *Tally) Week() (w Week) {
	const fewest = 20
	for d, n := range t.weekdays {
		if t.days >= fewest && 10*n > slices.Max(t.weekdays[:]) {
			w |= 1 << d
		}
	}
	return w
}

// DailyPeriods returns how many periods a year of such days has, and how many of them a week has.
func DailyPeriods(days []int) (perYear float64, perWeek int) {
	var t Tally
	for _, day := range days {
		t.Add(day)
	}
	// A day counts if it has about half its share.
	var usual Week
	for d, n := range t.weekdays {
		if 14*n >= len(days) {
			usual |= 1 << d
		}
	}
	switch weekend := Week(1<<time.Saturday | 1<<time.Sunday); {
	case usual&weekend == weekend && (len(days) < 20 || usual == WholeWeek):
		return 365, 7
	case bits.OnesCount8(uint8(usual)) == 6:
		return 312, 6
	case bits.OnesCount8(uint8(t.Week())) == 4:
		return 202, 4
	}
	return 252, 5
}
