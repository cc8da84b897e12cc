package layout

import (
	"slices"
	"time"

	"github.com/frontier/frontier/internal/files/calendar"
	"github.com/frontier/frontier/internal/files/table"
)

// mendSwapped undoes what a program does that expects the other order of day and month: it exchanges them
// wherever the day is 12 or less, and leaves the other dates alone.
func (r *Finder) mendSwapped(b *Block, moments []table.Moment) []table.Moment {
	turns := reversals(moments)
	allEarly := !slices.ContainsFunc(moments, func(m table.Moment) bool { return table.DayTime(m.Day()).Day() > 12 })
	if turns < 2 && !allEarly {
		return moments
	}
	swapped, first := slices.Clone(moments), -1
	for i, m := range slices.Backward(moments) {
		written := table.DayTime(m.Day())
		if year, month, day := written.Date(); day <= 12 && day != int(month) {
			swapped[i] += table.Moment(time.Date(year, time.Month(day), int(month), 0, 0, 0, 0, time.UTC).Unix() - written.Unix())
			first = i
		}
	}
	// Days fall into order again. The firsts of the months, which had become 1 to 12 January, were never out of it.
	const fewest = 13
	ordered := turns >= 2 && 3*reversals(swapped) < turns && table.Evenness(swapped) >= table.Evenness(moments)
	if len(moments) < fewest || !ordered && (!allEarly || table.Evenness(moments) > 0.3 || table.Evenness(swapped) < 0.9) {
		return moments
	}
	line, _ := b.Place(b.body[first], b.date)
	outcome, taken := "they are put back (--dates takes them as they stand)", swapped
	if b.DatesGiven() {
		outcome, taken = "without --dates they are put back", moments
	}
	r.Warn("%s:%d: %s seems to stand for %s, as if a spreadsheet had exchanged day and month wherever it could; %s",
		b.Name, line, calendar.Text(moments[first].Day()), calendar.Text(swapped[first].Day()), outcome)
	return taken
}

// reversals counts the steps that go against the usual direction.
func reversals(moments []table.Moment) int {
	up, down := 0, 0
	for i := 1; i < len(moments); i++ {
		if moments[i] > moments[i-1] {
			up++
		} else if moments[i] < moments[i-1] {
			down++
		}
	}
	return min(up, down)
}
