// Package record sets out the figures of a backtest, in the same rows for a terminal and for a page.
package record

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/frontier/frontier/internal/finance/compare"
	"github.com/frontier/frontier/portfolio"
)

// The keys of the records that are no allocation's.
const (
	Strategy    = "strategy"
	EqualWeight = "equal_weight"
	Benchmark   = "benchmark"
	Current     = "current"
)

// Record is one portfolio of a backtest. Key names it for programs, and Title for people.
type Record struct {
	Key, Title string
	*portfolio.Performance
}

// List returns the records of a result, each once, with the strategy first. benchmark is the index's name, or empty.
func List(r *portfolio.BacktestResult, benchmark string) []Record {
	list := []Record{{Strategy, "Strategy", &r.Strategy}, {EqualWeight, compare.EqualMethod.Title(), &r.EqualWeight}}
	if r.Benchmark != nil {
		list = append(list, Record{Benchmark, "Benchmark", r.Benchmark})
		if benchmark != "" {
			list[2].Title += " (" + benchmark + ")"
		}
	}
	if r.Current != nil {
		list = append(list, Record{Current, "Current holdings", r.Current})
	}
	for k, c := range r.Compared {
		if c.Allocation != portfolio.EqualWeight {
			list = append(list, Record{string(c.Allocation), compare.Method(c.Allocation).Title(), &r.Compared[k].Performance})
		}
	}
	return list
}

// Unit says how a figure is shown.
type Unit int

// The units.
const (
	Percent Unit = iota
	Ratio
	Growth
)

// Row is one figure of every record. It is NaN for a record that lacks it.
type Row struct {
	Label  string
	Unit   Unit
	Values []float64
}

func newRow(records []Record, label string, unit Unit, of func(Record) float64) Row {
	row := Row{Label: label, Unit: unit}
	for _, r := range records {
		row.Values = append(row.Values, of(r))
	}
	return row
}

// Figures returns the rows that sum the records up. period is the span of their rates, as in "a year", and
// interval that of one return, as in "a day". Either is empty if it is not known.
func Figures(records []Record, period, interval string) []Row {
	span := ", " + cmp.Or(period, "a period")
	var rows []Row
	add := func(label string, unit Unit, of func(Record) float64) {
		rows = append(rows, newRow(records, label, unit, of))
	}
	add("Growth of 1", Growth, func(r Record) float64 { return r.Wealth[len(r.Wealth)-1] })
	add("Compound return"+span, Percent, func(r Record) float64 { return r.Return })
	add("Volatility"+span, Percent, func(r Record) float64 { return r.Volatility })
	add("Sharpe ratio", Ratio, func(r Record) float64 { return r.Sharpe })
	if !math.IsNaN(records[0].CVaR) { // Results saved by earlier versions have neither.
		add("Sortino ratio", Ratio, func(r Record) float64 { return r.Sortino })
		add(fmt.Sprintf("CVaR at %.6g%%, %s", 100*records[0].Confidence, cmp.Or(interval, "a period")), Percent, func(r Record) float64 { return r.CVaR })
	}
	add("Greatest drawdown", Percent, func(r Record) float64 { return r.MaxDrawdown })
	if records[0].Active != nil {
		add("Tracking error"+span, Percent, func(r Record) float64 { return r.Against().TrackingError })
		add("Information ratio", Ratio, func(r Record) float64 { return r.Against().InformationRatio })
		add("Beta", Ratio, func(r Record) float64 { return r.Against().Beta })
	}
	add("Turnover"+span, Percent, func(r Record) float64 { return r.Turnover })
	add("Costs"+span, Percent, func(r Record) float64 { return r.Costs })
	return rows
}

// Against returns the figures against the benchmark, which are NaN without one.
func (r Record) Against() portfolio.ActivePerformance {
	if r.Active == nil {
		return portfolio.ActivePerformance{TrackingError: math.NaN(), InformationRatio: math.NaN(), Beta: math.NaN()}
	}
	return *r.Active
}

// Years returns a row for each calendar year. dates are those of the records' wealth; by them, a year that the
// test covers only in part is marked.
func Years(records []Record, dates []time.Time) (rows []Row) {
	if len(dates) < 2 {
		return nil
	}
	first, last := dates[0], dates[len(dates)-1]
	// A year is whole if it lacks no more than a long weekend. A monthly or quarterly period may be dated by its first day.
	slack := 4 * 24 * time.Hour
	if step := last.Sub(first) / time.Duration(len(dates)-1); step > slack {
		slack = step + 2*24*time.Hour
	}
	for _, year := range slices.Sorted(maps.Keys(records[0].ByYear)) {
		label, end := strconv.Itoa(year), time.Date(year, time.December, 31, 0, 0, 0, 0, last.Location())
		if first.Year() == year || end.Sub(last) > slack || last.Year() == year && last.Month() < time.December && last.Day() > 1 {
			label += " (part)"
		}
		rows = append(rows, newRow(records, label, Percent, func(r Record) float64 { return r.ByYear[year] }))
	}
	return rows
}
