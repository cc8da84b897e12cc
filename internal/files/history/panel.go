package history

import (
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/calendar"
	"github.com/frontier/frontier/internal/files/table"
)

// panel is the values of all the assets on one calendar: a row for each day, NaN where missing.
type panel struct {
	days []int
	rows [][]float64
}

func isPresent(v float64) bool { return !math.IsNaN(v) }

// join puts the series on the dates on which any of them has a value.
func (r *reader) join() (*panel, error) {
	place := map[int]int{}
	r.eachAxis(func(s *series) {
		for i := range s.Lines {
			place[s.Day(i)] = 0
		}
	})
	p, n := &panel{}, len(r.Assets)
	if len(place)*n > table.MaxCells {
		return nil, fmt.Errorf("%s: %d assets on %d dates are past the limit of %d million values; narrow them with --only, --since or --until",
			r.where(), n, len(place), table.MaxCells/1_000_000)
	}
	for day := range place {
		p.days = append(p.days, day)
	}
	slices.Sort(p.days)
	values := slices.Repeat([]float64{math.NaN()}, len(p.days)*n)
	for t, day := range p.days {
		place[day], p.rows = t, append(p.rows, values[t*n:][:n:n])
	}
	var rowOf []int
	for k, s := range r.series {
		if k == 0 || s.Axis != r.series[k-1].Axis {
			rowOf = rowOf[:0]
			for i := range s.Lines {
				rowOf = append(rowOf, place[s.Day(i)])
			}
		}
		previous := -1
		for i, v := range s.values {
			if !isPresent(v) {
				continue
			}
			if previous >= 0 && rowOf[previous] == rowOf[i] {
				if err := r.checkSameDay(s, previous, i); err != nil {
					return nil, err
				}
			} else if earlier := p.rows[rowOf[i]][s.place]; math.Abs(v-earlier) > 1e-12*math.Abs(v) {
				return nil, r.conflict(s, i)
			}
			p.rows[rowOf[i]][s.place], previous = v, i
		}
	}
	p.keep(func(row []float64) bool { return slices.ContainsFunc(row, isPresent) })
	return p, nil
}

// checkSameDay allows a second value on one date if it is a copy, or a later price of which --frequency asks for the last.
func (r *reader) checkSameDay(s *series, first, second int) error {
	line, _ := s.Place(s.Lines[first], s.ValueColumn)
	intraday := s.Moments[first] != s.Moments[second]
	switch {
	case intraday && r.kind == prices && r.opts.Frequency != "":
	case s.values[first] == s.values[second] && (!intraday || r.kind == prices):
		r.Note("%s repeats some dates with the same values; each counts once", s.Name)
	case intraday:
		return s.ValueErrorf(second, "%s has several values on %s, here and on line %d; for prices, --frequency daily takes the last of each day",
			s.Asset, calendar.Text(s.Day(second)), line)
	default:
		return s.ValueErrorf(second, "the date %s is repeated: %s has %s here and %s on line %d; keep one",
			calendar.Text(s.Day(second)), s.Asset, s.Cell(second), s.Cell(first), line)
	}
	return nil
}

// keep removes the other rows.
func (p *panel) keep(wanted func(row []float64) bool) {
	kept := 0
	for t, row := range p.rows {
		if wanted(row) {
			p.days[kept], p.rows[kept] = p.days[t], row
			kept++
		}
	}
	p.days, p.rows = p.days[:kept], p.rows[:kept]
}

// eachPeriod calls fn with each run of rows that are in one period.
func (p *panel) eachPeriod(period func(day int) int, fn func(from, to int)) {
	for from, to := 0, 1; from < len(p.rows); from, to = to, to+1 {
		for own := period(p.days[from]); to < len(p.rows) && period(p.days[to]) == own; {
			to++
		}
		fn(from, to)
	}
}

// coarsen leaves one row for each period: the last prices, or the compounded returns. A return is missing if the asset lacks one
// on a date on which another of its rhythm has one, unless it is of the given frequency, whose one value may be on any date.
func (p *panel) coarsen(period func(day int) int, k kind, rhythms []rhythm, frequency string) {
	classes, classOf := map[rhythm]int{}, make([]int, len(rhythms))
	for j, own := range rhythms {
		if _, seen := classes[own]; !seen {
			classes[own] = len(classes)
		}
		classOf[j] = classes[own]
	}
	kept, open, lacks := 0, make([]bool, len(classes)), make([]bool, len(rhythms))
	p.eachPeriod(period, func(from, to int) {
		total := p.rows[from]
		clear(lacks)
		for t, row := range p.rows[from:to] {
			clear(open)
			for j, v := range row {
				open[classOf[j]] = open[classOf[j]] || isPresent(v)
			}
			for j, v := range row {
				switch {
				case !isPresent(v):
					lacks[j] = lacks[j] || k != prices && open[classOf[j]] && (frequency == "" || rhythms[j].frequency != frequency)
				case k == prices || t == 0 || !isPresent(total[j]):
					total[j] = v
				default:
					total[j] += v + total[j]*v
				}
			}
		}
		for j := range total {
			if lacks[j] {
				total[j] = math.NaN()
			}
		}
		p.days[kept], p.rows[kept] = p.days[to-1], total
		kept++
	})
	p.days, p.rows = p.days[:kept], p.rows[:kept]
}

// longestBridge is the most dates in a row that a price may miss in a ragged history and still give a return across them.
const longestBridge = 5

// difference turns prices into returns, which have one row fewer. After a gap of up to longest dates,
// a return is from the last price known.
func (p *panel) difference(longest int) (bridged int) {
	last, when := p.rows[0], make([]int, len(p.rows[0]))
	p.days, p.rows = p.days[1:], p.rows[1:]
	for t, row := range p.rows {
		for j, price := range row {
			if !isPresent(price) {
				continue
			}
			switch row[j] = price/last[j] - 1; {
			case t-when[j] > longest:
				row[j] = math.NaN()
			case t > when[j] && isPresent(last[j]):
				bridged++
			}
			last[j], when[j] = price, t+1
		}
	}
	return bridged
}

// lastValues returns each asset's latest value.
func (p *panel) lastValues() []float64 {
	last := slices.Clone(p.rows[len(p.rows)-1])
	for j := range last {
		for t := len(p.rows) - 1; t >= 0 && !isPresent(last[j]); t-- {
			last[j] = p.rows[t][j]
		}
	}
	return last
}
