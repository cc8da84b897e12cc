package chart

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// Axis is a scale. Unless Min < Max, its range is found from what is drawn.
type Axis struct {
	Label    string
	Min, Max float64
	Unit     Unit
	// Zero keeps 0 in the range, and Tight leaves no margin round the data.
	Zero, Tight bool
	// Names makes a Y axis of rows: row i, counted from the top, is at y = −i.
	Names []string
}

// Unit says how an axis is spaced and labelled.
type Unit int

// The units.
const (
	Number      Unit = iota
	Percent          // 0.1 is 10%
	Logarithmic      // positive numbers
	Date             // seconds of Unix time, in UTC
	Whole            // whole numbers, such as years
)

// Ruler reads a second, rising quantity off an X axis.
type Ruler struct {
	Axis
	// X gives the x at which the quantity has a value.
	X func(value float64) float64
}

// ticks returns the roundest value in each of count equal parts of the X axis from left to right. Even steps
// of the value would not do: it may rise a hundred times as fast at one end as at the other.
func (r *Ruler) ticks(left, right float64, count int) []tick {
	valueAt := func(part float64) float64 {
		x, low, high := left+(right-left)*part/float64(count), r.Min, r.Max
		for range 60 {
			if middle := (low + high) / 2; r.X(middle) < x {
				low = middle
			} else {
				high = middle
			}
		}
		return low
	}
	var ticks []tick
	for part := range count {
		low, high := valueAt(float64(part)), valueAt(float64(part+1))
		if high-low > 1e-9*math.Abs(high) {
			value, step := roundest(low, high)
			ticks = append(ticks, tick{r.X(value), r.format(value, step)})
		}
	}
	return ticks
}

// roundest returns the first multiple from low to high of the largest round step that has one, and that step.
func roundest(low, high float64) (value, step float64) {
	for power := math.Ceil(math.Log10(max(math.Abs(low), math.Abs(high)))); ; power-- {
		for _, multiple := range []float64{5, 2, 1} {
			step = multiple * math.Pow(10, power)
			if value = math.Ceil(low/step)*step + 0; value <= high {
				return value, step
			}
		}
	}
}

type tick struct {
	value float64
	label string
}

// extent is the range of some numbers, NaN aside.
type extent struct{ min, max float64 }

func noExtent() extent { return extent{math.Inf(1), math.Inf(-1)} }

func (e *extent) add(values ...float64) {
	for _, v := range values {
		if !math.IsNaN(v) {
			e.min, e.max = min(e.min, v), max(e.max, v)
		}
	}
}

// cover sets the range to hold the data with a margin, given as a share of their spread.
func (a *Axis) cover(data extent, margin float64) {
	if a.Names != nil {
		a.Min, a.Max = 0.4-float64(len(a.Names)), 0.6
	}
	if a.Min < a.Max {
		return
	}
	if a.Zero || data.min > data.max {
		data.add(0)
	}
	if a.Unit == Logarithmic {
		factor := math.Pow(data.max/data.min, margin)
		a.Min, a.Max = data.min/factor, data.max*factor
		return
	}
	spread, size := data.max-data.min, max(-data.min, data.max)
	switch {
	case size == 0:
		a.Min, a.Max = -1, 1
	case a.Unit == Date && spread == 0:
		a.Min, a.Max = data.min-day, data.max+day
	case spread <= 1e-10*size: // constant but for rounding
		a.Min, a.Max = data.min-size/10, data.max+size/10
	case a.Tight:
		a.Min, a.Max = data.min, data.max
	default:
		a.Min, a.Max = data.min-margin*spread, data.max+margin*spread
		if a.Zero && data.min == 0 {
			a.Min = 0
		}
		if a.Zero && data.max == 0 {
			a.Max = 0
		}
	}
}

// share says how far along the axis a value lies, from 0 to 1.
func (a *Axis) share(v float64) float64 {
	if a.Unit == Logarithmic {
		return math.Log(v/a.Min) / math.Log(a.Max/a.Min)
	}
	return (v - a.Min) / (a.Max - a.Min)
}

// ticks returns round values within the range: about count of them, or fewer.
func (a *Axis) ticks(count float64) []tick {
	count = max(count, 3)
	switch {
	case a.Names != nil:
		ticks := make([]tick, len(a.Names))
		for i, name := range a.Names {
			ticks[i] = tick{-float64(i), name}
		}
		return ticks
	case a.Unit == Date:
		return a.dateTicks(count)
	case a.Unit == Logarithmic:
		return a.logTicks(count)
	}
	rough := (a.Max - a.Min) / count
	if a.Unit == Whole {
		rough = max(rough, 1)
	}
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, multiple := range []float64{1, 2, 5, 10} {
		if 1.25*multiple*step >= rough {
			step *= multiple
			break
		}
	}
	var ticks []tick
	first := math.Ceil(a.Min/step - 1e-6)
	for i := 0.0; i <= 2*count && first+i <= a.Max/step+1e-6; i++ {
		ticks = append(ticks, tick{(first + i) * step, a.format((first+i)*step, step)})
	}
	return ticks
}

// format writes a multiple of step with just the digits that tell it from its neighbours.
func (a *Axis) format(v, step float64) string {
	size, suffix := max(-a.Min, a.Max), ""
	if a.Unit == Percent {
		v, step, size, suffix = 100*v, 100*step, 100*size, "%"
	}
	place := int(math.Floor(math.Log10(step) + 1e-9))
	text := strconv.FormatFloat(v, 'f', max(-place, 0), 64)
	if size >= 1e7 || size < 1e-4 {
		text = strconv.FormatFloat(v, 'g', max(int(math.Floor(math.Log10(size)))-place+1, 1), 64)
	}
	return strings.ReplaceAll(text, "-", "−") + suffix
}

func (a *Axis) logTicks(count float64) []tick {
	decades := math.Log10(a.Max / a.Min)
	multiples := []float64{1, 2, 5}
	if 3*decades > 1.5*count {
		multiples = multiples[:1]
	}
	var ticks []tick
	for power := math.Floor(math.Log10(a.Min)); power <= math.Log10(a.Max); power += math.Ceil(decades / count) {
		for _, m := range multiples {
			if v := m * math.Pow(10, power); a.Min <= v && v <= a.Max {
				ticks = append(ticks, tick{v, strconv.FormatFloat(v, 'g', 6, 64)})
			}
		}
	}
	return ticks
}

const day = 24 * 60 * 60

func (a *Axis) dateTicks(count float64) []tick {
	start := time.Unix(int64(a.Min), 0).UTC()
	roughDays := (a.Max - a.Min) / day / count
	days, months, layout := int(math.Ceil(roughDays)), 0, "2 Jan 2006"
	at := start.Truncate(day * time.Second)
	if roughDays > 15 {
		for _, months = range []int{1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200} {
			if 1.25*30.4*float64(months) >= roughDays {
				break
			}
		}
		days, layout = 0, "Jan 2006"
		if months >= 12 {
			layout = "2006"
		}
		at = time.Date(start.Year()-start.Year()%max(months/12, 1), 1, 1, 0, 0, 0, 0, time.UTC)
	}
	var ticks []tick
	for ; float64(at.Unix()) <= a.Max; at = at.AddDate(0, months, days) {
		if v := float64(at.Unix()); v >= a.Min {
			ticks = append(ticks, tick{v, at.Format(layout)})
		}
	}
	return ticks
}
