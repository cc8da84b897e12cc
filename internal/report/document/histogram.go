package document

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/internal/report/risk"
	"github.com/frontier/frontier/portfolio"
)

// ReturnsPlot names the histogram of a portfolio's returns.
const ReturnsPlot = "returns"

// Histogram counts the returns, less any benchmark's, that a portfolio would have had in the periods of the history.
type Histogram struct {
	// Bin k holds the returns from Cutoff + (k − Tail)·Width up to the next bin, so the first Tail bins are the tail.
	Cutoff float64   `json:"cutoff"`
	Width  float64   `json:"width"`
	Tail   int       `json:"tail_bins"`
	Counts []float64 `json:"counts"`
	// Current counts the holdings' returns in the same bins.
	Current []float64 `json:"current,omitzero"`
	// CVaR is at the measure's confidence, or at 95% under the variance. Worst is the least return.
	CVaR  float64 `json:"cvar,omitzero"`
	Worst float64 `json:"worst"`
}

// RecordReturns adds the histogram of the portfolio that a report proposes, if the market has a history without gaps.
func (d *Trace) RecordReturns() {
	market, rules := d.frontier.Market(), *d.rules
	if !d.label().Downside {
		rules.Measure = portfolio.Measure{Kind: portfolio.CVaR}
	}
	weights := d.focus().Weights.dense()
	returns, cutoff, err := market.Tail(weights, &rules)
	if err != nil {
		return
	}
	var current []float64
	if d.Current != nil {
		current, _, _ = market.Tail(rules.Holding, &rules)
	}
	d.Returns = newHistogram(returns, current, cutoff)
	if p, _ := market.Evaluate(weights, &rules); rules.Measure.Kind == portfolio.CVaR {
		d.Returns.CVaR = p.Risk
	}
}

func newHistogram(returns, current []float64, cutoff float64) *Histogram {
	const mostBins, riskless = 120, 1e-5
	sorted := slices.Sorted(slices.Values(returns))
	all := slices.Concat(returns, current, []float64{cutoff})
	least, most := slices.Min(all), slices.Max(all)
	// Freedman and Diaconis's width, unless outliers would make too many bins.
	spread := stat.Quantile(0.75, stat.Empirical, sorted, nil) - stat.Quantile(0.25, stat.Empirical, sorted, nil)
	h := &Histogram{Cutoff: cutoff, Width: max(2*spread/math.Cbrt(float64(len(sorted))), (most-least)/mostBins, riskless), Worst: sorted[0]}
	// The frontier makes several returns tie at the cut-off, and rounding must not put some of them in the tail.
	offset := func(r float64) int { return int(math.Floor((r-cutoff)/h.Width + 1e-6)) }
	h.Tail = -offset(least)
	tally := func(values []float64) []float64 {
		counts := make([]float64, h.Tail+offset(most)+1)
		for _, r := range values {
			counts[h.Tail+offset(r)]++
		}
		return counts
	}
	if h.Counts = tally(returns); current != nil {
		h.Current = tally(current)
	}
	return h
}

func (h *Histogram) check() error {
	if h == nil {
		return nil
	} else if len(h.Counts) == 0 || !(h.Width > 0) || h.Tail < 0 || h.Tail > len(h.Counts) {
		return errors.New("the histogram of returns needs counts, a width and a tail within it")
	}
	return fits("the histogram's current", h.Current, len(h.Counts))
}

// returnsChart draws the histogram, and says in a sentence what its tail is.
func (d *Trace) returnsChart(name string) (c *chart.Chart, caption string) {
	h, unit := d.Returns, strings.TrimPrefix(cmp.Or(d.Interval, "a period"), "a ")
	axis := "Return in a " + unit
	if d.Tracking {
		axis += ", less the benchmark's"
	}
	panel := chart.Panel{Height: 260, X: chart.Axis{Label: axis, Unit: chart.Percent}, Y: chart.Axis{Label: capitalised(unit) + "s", Zero: true}}
	edge := func(k int) float64 { return h.Cutoff + float64(k-h.Tail)*h.Width }
	tallest := slices.Max(slices.Concat(h.Counts, h.Current))
	panel.Y.Max = 1.18 * tallest // room for the rules' labels
	visible := tallest / 150     // one crash among thousands of days must still show
	outline := chart.Line{Color: chart.Ink, Width: 0.8, Points: []chart.Point{{X: edge(0)}}}
	for k, n := range h.Counts {
		box := chart.Box{X0: edge(k) + h.Width/20, X1: edge(k+1) - h.Width/20, Y1: max(n, visible), Color: chart.Sky}
		if k < h.Tail {
			box.Color = chart.Vermilion
		}
		if n > 0 {
			panel.Boxes = append(panel.Boxes, box)
		}
		if h.Current != nil {
			outline.Points = append(outline.Points, chart.Point{X: edge(k), Y: h.Current[k]}, chart.Point{X: edge(k + 1), Y: h.Current[k]})
		}
	}
	panel.X.Min, panel.X.Max = edge(-1), edge(len(h.Counts)+1)
	panel.Keys = []chart.Key{{Label: name, Color: chart.Sky}, {Label: "Its tail", Color: chart.Vermilion}}
	if h.Current != nil {
		outline.Points = append(outline.Points, chart.Point{X: edge(len(h.Counts))})
		panel.Lines, panel.Keys = []chart.Line{outline}, append(panel.Keys, chart.Key{Label: "Current", Color: chart.Ink, Shape: chart.Stroke})
	}
	show := func(x float64) string { return strings.Replace(output.Percent(x), "-", "−", 1) }
	if d.Measure == portfolio.Semivariance {
		level := map[bool]string{true: "Mean", false: "Threshold"}[d.Threshold == nil]
		panel.Rules = []chart.Rule{{X: h.Cutoff, Label: level + ": " + show(h.Cutoff), Side: 1}}
		caption = fmt.Sprintf("The tail is the %ss that fell short of the %s. Only they count as risk.", unit, strings.ToLower(level))
	} else {
		panel.Rules = []chart.Rule{{X: h.Cutoff, Label: "Value at risk: " + show(-h.Cutoff), Side: 1}, {X: -h.CVaR, Label: "CVaR: " + show(h.CVaR), Side: -1}}
		caption = fmt.Sprintf("The tail is the worst %s%% of %ss, and CVaR is its average loss.", output.Number(100*(1-risk.Confidence(d.measure()))), unit)
	}
	return &chart.Chart{Panels: []chart.Panel{panel}}, fmt.Sprintf("%s The worst %s returned %s.", caption, unit, show(h.Worst))
}

// ErrNoReturns says that there is no histogram to draw.
var ErrNoReturns = errors.New("--plot returns needs a history of prices or returns in which no asset has gaps")

func (d *Trace) drawReturns(w io.Writer, format string) error {
	if d.Returns == nil || d.focus() == nil {
		return ErrNoReturns
	}
	names := d.portfolios()
	c, caption := d.returnsChart(names[slices.IndexFunc(names, func(p titled) bool { return p.Portfolio == d.focus() })].title)
	c.Title, c.Subtitle, c.Note = cmp.Or(d.Title, "The portfolio's returns over the history"), caption, d.Caption
	const width = 720
	return c.Write(w, format, width, 0)
}
