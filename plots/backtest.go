package plots

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/internal/report/record"
	"github.com/frontier/frontier/portfolio"
)

// Backtest is the growth of one or more strategies, the main one first.
type Backtest struct {
	// Dates is nil, when periods are counted from 0, or has one element for each value.
	Dates []time.Time
	// Wealth holds the value of each strategy, usually starting at 1. Drawdowns are computed from it.
	Wealth []Series
	// Skipped holds the indices of the dates on which no portfolio was feasible.
	Skipped []int
	// Period is the span of time of returns and volatilities, as in "a year", and Interval that of one return,
	// as in "a day". Either is empty if it is not known.
	Period, Interval string
	// Groups is nil, or names each asset's group, by which a page sums the weights.
	Groups []string

	// assets and result are for the page.
	assets []string
	result *portfolio.BacktestResult
}

// NewBacktest prepares the result of [portfolio.Backtest] on the history h, beside all that it is compared with.
func NewBacktest(h *portfolio.History, result *portfolio.BacktestResult) *Backtest {
	b := &Backtest{assets: h.Assets, result: result}
	if h.Dates != nil || h.PeriodsPerYear > 1 {
		b.Period = "a year"
	}
	for _, r := range record.List(result, "") {
		b.Wealth = append(b.Wealth, Series{r.Title, r.Wealth})
	}
	if len(result.Rebalances) == 0 {
		return b
	}
	first := result.Rebalances[0].Period
	if first < len(h.Dates) {
		b.Dates = h.Dates[first:]
	}
	for _, r := range result.Rebalances {
		if r.Skipped != "" {
			b.Skipped = append(b.Skipped, r.Period-first)
		}
	}
	return b
}

// Figure draws growth above drawdown.
func (b *Backtest) Figure() (*Figure, error) {
	if err := b.check(); err != nil {
		return nil, err
	}
	return newFigure("Backtest", b.span(), b.growth(true)), nil
}

func (b *Backtest) last() int { return len(b.Wealth[0].Values) - 1 }

func (b *Backtest) span() string {
	if len(b.Dates) == 0 {
		return count(b.last(), "period")
	}
	return b.Dates[0].Format("2 January 2006") + " to " + b.Dates[b.last()].Format("2 January 2006")
}

// x is the place of value k on the axis of time.
func (b *Backtest) x(k int) float64 {
	if len(b.Dates) == 0 {
		return float64(k)
	}
	return float64(b.Dates[k].Unix())
}

func (b *Backtest) timeAxis() chart.Axis {
	if len(b.Dates) == 0 {
		return chart.Axis{Label: "Period", Tight: true}
	}
	return chart.Axis{Unit: chart.Date, Tight: true}
}

// mostDrawdowns is how many series the lower panel can show before they hide each other.
const mostDrawdowns = 3

// growth charts every series. Where no table follows, its keys say how each ends.
func (b *Backtest) growth(alone bool) chart.Chart {
	axis, x := b.timeAxis(), b.x
	growth := chart.Panel{Title: "Growth of " + number(b.Wealth[0].Values[0], 6), Height: 240, X: axis}
	growth.X.Label = ""
	drawdown := chart.Panel{Title: "Drawdown", Height: 110, X: axis, Y: chart.Axis{Unit: chart.Percent, Zero: true}}

	var keys []chart.Key
	least, most := math.Inf(1), math.Inf(-1)
	for i, series := range b.Wealth {
		value := chart.Line{Color: chart.Palette[i%len(chart.Palette)], Width: 1.2}
		loss := chart.Line{Color: value.Color, Width: 0.9}
		peak, worst := 0.0, 0.0
		for k, v := range series.Values {
			peak = max(peak, v)
			worst = min(worst, v/peak-1)
			value.Points = append(value.Points, chart.Point{X: x(k), Y: v})
			loss.Points = append(loss.Points, chart.Point{X: x(k), Y: v/peak - 1})
		}
		least, most = min(least, slices.Min(series.Values)), max(most, peak)
		if i >= mostDrawdowns {
			value.Width = 0.7
		} else {
			drawdown.Lines = slices.Insert(drawdown.Lines, 0, loss)
		}
		growth.Lines = slices.Insert(growth.Lines, 0, value)
		label := series.Name
		if alone {
			label += fmt.Sprintf(": ends at %s, worst drawdown %s", number(series.Values[b.last()], 3), percent(-worst))
		}
		keys = append(keys, chart.Key{Label: label, Color: value.Color, Shape: chart.Stroke})
	}
	if least > 0 && most > 6*least {
		growth.Y.Unit, growth.Title = chart.Logarithmic, growth.Title+" (logarithmic scale)"
	}
	for _, k := range b.Skipped {
		at := chart.Point{X: x(k), Y: b.Wealth[0].Values[k]}
		growth.Marks = append(growth.Marks, chart.Mark{Point: at, Shape: chart.Triangle, Radius: 4, Color: chart.Ink, Crowd: true})
	}
	if len(b.Skipped) > 0 {
		keys = append(keys, chart.Key{Label: "No feasible portfolio: holdings kept", Shape: chart.Triangle, Color: chart.Ink})
	}
	if len(b.Wealth) > mostDrawdowns {
		drawdown.Title += " of the first three"
	}
	return chart.Chart{Panels: []chart.Panel{growth, drawdown}, Keys: keys}
}

func (b *Backtest) check() error {
	if len(b.Wealth) == 0 || len(b.Wealth[0].Values) == 0 {
		return errors.New("cannot draw a backtest without values")
	}
	n := len(b.Wealth[0].Values)
	if len(b.Dates) != 0 && len(b.Dates) != n {
		return fmt.Errorf("cannot draw a backtest with %d dates and %d values", len(b.Dates), n)
	}
	for _, series := range b.Wealth {
		if err := checkNumbers(series.Name, series.Values, n); err != nil {
			return err
		}
		if series.Values[0] <= 0 {
			return fmt.Errorf("cannot draw %s: it starts at %g, and must start above zero", series.Name, series.Values[0])
		}
	}
	for _, k := range b.Skipped {
		if k < 0 || k >= n {
			return fmt.Errorf("cannot mark date %d of %d as skipped", k, n)
		}
	}
	return checkGroups(b.Groups, len(b.assets))
}
