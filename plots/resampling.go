package plots

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/portfolio"
)

// Band is a quantity at each of a list of points: its Estimate from the whole history, and its
// quantiles over samples. Estimate and Median may be nil, and NaN marks a point without a value.
type Band struct {
	Estimate, Low, Median, High []float64
}

// Resampling is the spread of a frontier over bootstrap samples, at points from least risk to greatest return.
type Resampling struct {
	Samples int
	// Coverage is the share of samples between Low and High, such as 0.9.
	Coverage float64
	// Volatility and Return place each point. If the points are at fixed volatilities, give only Volatility.Estimate.
	Volatility, Return Band
	// Weights has one band for each of Assets. They are drawn against Volatility.Estimate.
	Assets  []string
	Weights []Band
	// Under a downside measure, Risk takes the place of Volatility.
	Risk Band
	// Measure, Tracking and Period are as in [Frontier].
	Measure  Measure
	Tracking bool
	Period   string
}

// NewResampling prepares the bands of a study by [portfolio.Resample]. Samples that gave no frontier are not counted.
// For CVaR at other than 95%, set Measure.Confidence afterwards.
func NewResampling(study *portfolio.Resampling) *Resampling {
	r := &Resampling{
		Samples: study.Samples - study.Failed, Coverage: study.Coverage, Tracking: study.Tracking,
		Assets: study.Assets, Weights: make([]Band, len(study.Assets)),
	}
	r.Measure.Kind = study.Measure
	for _, point := range study.Points {
		r.Return.extend(point.Return)
		r.Volatility.extend(point.Volatility)
		if r.Measure.label(false, "").Downside {
			r.Risk.extend(point.Risk)
		}
		for i, weight := range point.Weights {
			r.Weights[i].extend(weight)
		}
	}
	return r
}

func (b *Band) extend(point portfolio.Band) {
	b.Estimate, b.Median = append(b.Estimate, point.Estimate), append(b.Median, point.Median)
	b.Low, b.High = append(b.Low, point.Low), append(b.High, point.High)
}

// Views lists the figures that can be drawn, the default first.
func (r *Resampling) Views() []View {
	if len(r.Weights) == 0 {
		return []View{FrontierView}
	}
	return []View{FrontierView, WeightsView}
}

// Figure returns one view. The error for a view that is not in Views lists those that are.
func (r *Resampling) Figure(v View) (*Figure, error) {
	if r.Measure.label(r.Tracking, r.Period).Downside {
		onRisk := *r
		onRisk.Volatility, r = r.Risk, &onRisk
	}
	v, err := v.among(r.Views())
	if err = cmp.Or(err, r.check()); err != nil {
		return nil, err
	}
	subtitle := count(r.Samples, "bootstrap sample") + " of the history"
	if v == WeightsView {
		return newFigure("Sampling uncertainty in each weight", subtitle, r.weights()), nil
	}
	return newFigure("Sampling uncertainty in the efficient frontier", subtitle, r.frontier()), nil
}

func (r *Resampling) check() error {
	n := len(r.Volatility.Estimate)
	if n == 0 || len(r.Return.Low) == 0 || len(r.Weights) != 0 && len(r.Weights) != len(r.Assets) {
		return errors.New("cannot draw a resampling without volatilities, a band of returns, and a name for each band of weights")
	}
	for _, b := range append([]Band{r.Volatility, r.Return}, r.Weights...) {
		for _, values := range [][]float64{b.Estimate, b.Low, b.Median, b.High} {
			if len(values) != 0 && len(values) != n || len(b.Low) != len(b.High) {
				return fmt.Errorf("cannot draw a band that has not one value for each of the %d volatilities", n)
			}
			if slices.ContainsFunc(values, func(v float64) bool { return math.IsInf(v, 0) }) {
				return errors.New("cannot draw a band with an infinite value")
			}
		}
	}
	return nil
}

func joined(x, y []float64) []chart.Point {
	points := make([]chart.Point, len(y))
	for i := range points {
		points[i] = chart.Point{X: x[i], Y: y[i]}
	}
	return points
}

// add draws the band against x: its spread, its median and its estimate.
func (b *Band) add(panel *chart.Panel, x []float64, color chart.Color) {
	panel.Areas = append(panel.Areas, chart.Area{X: x[:len(b.Low)], Low: b.Low, High: b.High, Color: color.Tint()})
	panel.Lines = append(panel.Lines,
		chart.Line{Points: joined(x, b.Median), Color: color, Width: 1.3, Dashed: true},
		chart.Line{Points: joined(x, b.Estimate), Color: chart.Ink, Width: 1.6})
	if x[0] == x[len(x)-1] && len(b.Low) > 0 { // a frontier of one portfolio
		panel.Lines = append(panel.Lines, chart.Line{Points: []chart.Point{{X: x[0], Y: b.Low[0]}, {X: x[0], Y: b.High[0]}}, Color: color.Tint(), Width: 8})
		for _, at := range joined(x, b.Estimate) {
			panel.Marks = append(panel.Marks, chart.Mark{Point: at, Shape: chart.Dot, Radius: 3, Color: chart.Ink, Crowd: true})
		}
	}
}

func (r *Resampling) keys(b Band, color chart.Color, quantity string) []chart.Key {
	var keys []chart.Key
	if len(b.Estimate) > 0 {
		keys = append(keys, chart.Key{Label: "From the whole history", Shape: chart.Stroke, Color: chart.Ink})
	}
	if len(b.Median) > 0 {
		keys = append(keys, chart.Key{Label: "Median of the samples", Shape: chart.Dashes, Color: color})
	}
	return append(keys, chart.Key{Label: "Middle " + number(100*r.Coverage, 4) + "% of " + quantity, Color: color.Tint()})
}

func (r *Resampling) riskAxis() chart.Axis {
	return chart.Axis{Label: riskAxisLabel(r.Measure.label(r.Tracking, r.Period)), Unit: chart.Percent}
}

func (r *Resampling) frontier() chart.Chart {
	panel := chart.Panel{Height: panelHeight, X: r.riskAxis(), Y: chart.Axis{Label: returnLabel(r.Period), Unit: chart.Percent}}
	x := r.Volatility.Estimate
	if len(r.Volatility.Median) > 0 {
		x = r.Volatility.Median
	}
	r.Return.add(&panel, x, chart.Blue)
	panel.Lines[1].Points = joined(r.Volatility.Estimate, r.Return.Estimate)
	panel.Keys = r.keys(r.Return, chart.Blue, "returns")
	if len(r.Volatility.Low) == 0 || len(r.Return.Median) == 0 {
		return chart.Chart{Panels: []chart.Panel{panel}}
	}
	for i := 0; i < len(x); i += max((len(x)-1)/5, 1) {
		y := r.Return.Median[i]
		whisker := []chart.Point{{X: r.Volatility.Low[i], Y: y}, {X: r.Volatility.High[i], Y: y}}
		panel.Lines = append(panel.Lines, chart.Line{Points: whisker, Color: chart.Orange, Width: 1.3})
	}
	panel.Keys = append(panel.Keys, chart.Key{Label: "Middle " + number(100*r.Coverage, 4) + "% of risks", Shape: chart.Stroke, Color: chart.Orange})
	return chart.Chart{Panels: []chart.Panel{panel}, Note: "The band is drawn at the median risk of each point along the samples' frontiers. These tend to lie above the whole history's, since each is fitted to its own sample."}
}

// weights draws a small panel for each of the largest weights, on the same scale across a row.
func (r *Resampling) weights() chart.Chart {
	n := len(r.Weights)
	scores, lows, highs := make([]float64, n), make([]float64, n), make([]float64, n)
	for j, b := range r.Weights {
		for _, v := range slices.Concat(b.Estimate, b.Low, b.High) {
			if !math.IsNaN(v) {
				scores[j] += math.Abs(v)
				lows[j], highs[j] = min(lows[j], v), max(highs[j], v)
			}
		}
	}
	shown := newSelection(scores)
	c := chart.Chart{Columns: min(len(shown.members), 4), Keys: r.keys(r.Weights[0], chart.Muted, "weights")}
	if len(shown.members) == 5 || len(shown.members) == 6 || len(shown.members) == 9 {
		c.Columns = 3
	}
	for i, j := range shown.members {
		panel := chart.Panel{Title: r.Assets[j], Height: 100, X: r.riskAxis(), Y: chart.Axis{Unit: chart.Percent, Zero: true}}
		panel.X.Tight = true
		for _, peer := range shown.members[i-i%c.Columns : min(i-i%c.Columns+c.Columns, len(shown.members))] {
			panel.Y.Min, panel.Y.Max = min(panel.Y.Min, 1.04*lows[peer]), max(panel.Y.Max, 1.04*highs[peer])
		}
		if i+c.Columns < len(shown.members) {
			panel.X.Label = ""
		}
		if i%c.Columns == 0 {
			panel.Y.Label = "Weight"
		}
		r.Weights[j].add(&panel, r.Volatility.Estimate, shown.colors[j])
		c.Panels = append(c.Panels, panel)
	}
	if len(shown.members) < n {
		c.Note = fmt.Sprintf("The %d largest weights of %s are drawn.", len(shown.members), grouped(n))
	}
	if len(shown.members) > c.Columns {
		c.Note = sentences(c.Note, "Each row has its own scale.")
	}
	return c
}
