package plots

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/portfolio"
)

// Up to this many assets, every one is labelled where there is room.
const labelledAssets = 40

// A window is a range of risk and of return.
type window struct{ low, high chart.Point }

func (w window) with(p chart.Point) window {
	return window{chart.Point{X: min(w.low.X, p.X), Y: min(w.low.Y, p.Y)}, chart.Point{X: max(w.high.X, p.X), Y: max(w.high.Y, p.Y)}}
}

func (w window) holds(p chart.Point) bool { return w.with(p) == w }

func (w window) size() (width, height float64) { return w.high.X - w.low.X, w.high.Y - w.low.Y }

// padded adds a share of the window's size on each side, but does not take risk below zero unless it is there.
func (w window) padded(share float64) window {
	width, height := w.size()
	return window{
		chart.Point{X: max(w.low.X-share*width, min(0, 2*w.low.X)), Y: w.low.Y - share*height},
		chart.Point{X: w.high.X + share*width, Y: w.high.Y + share*height},
	}
}

// placesAssets is false against a benchmark: an asset's own volatility has no place on an axis of tracking error.
func (f *Frontier) placesAssets() bool {
	return len(f.Means) > 0 && !f.Tracking && (len(f.Risks) > 0 || !f.label().Downside)
}

func (f *Frontier) assetPoint(j int) chart.Point {
	p := portfolio.Portfolio{Return: f.Means[j], Volatility: f.Volatilities[j]}
	if len(f.Risks) > 0 {
		p.Risk = f.Risks[j]
	}
	return f.point(&p)
}

// fitted returns the window round the frontier and its landmarks. It returns false where taking in every asset
// would cost the frontier little room, or the frontier has no extent to fit.
func (c *curve) fitted() (window, bool) {
	start := c.at(0, 0)
	w := window{start, start}.with(c.at(len(c.Corners)-1, 1))
	for _, l := range c.marked() {
		w = w.with(c.point(l.Portfolio))
	}
	whole := w
	for j := 0; c.placesAssets() && j < len(c.Assets); j++ {
		whole = whole.with(c.assetPoint(j))
	}
	width, height := w.size()
	wholeWidth, wholeHeight := whole.size()
	flat := width <= 1e-6*wholeWidth || height <= 1e-6*wholeHeight
	return w.padded(0.08), !flat && (width < 0.7*wholeWidth || height < 0.5*wholeHeight)
}

// frontierPanel draws return against risk: fitted to the frontier, or zoomed out to every asset and to zero risk.
func (c *curve) frontierPanel(zoomedOut bool) (chart.Panel, string) {
	panel := chart.Panel{
		Height: panelHeight,
		X:      chart.Axis{Label: riskAxisLabel(c.measure), Unit: returnUnit(c.Unitless), Zero: zoomedOut},
		Y:      chart.Axis{Label: returnLabel(c.Period), Unit: returnUnit(c.Unitless)},
		Keys:   []chart.Key{{Label: "Efficient frontier", Shape: chart.Stroke, Color: chart.Ink}},
	}
	view, cropped := c.fitted()
	if cropped = cropped && !zoomedOut; cropped {
		panel.X.Min, panel.X.Max, panel.Y.Min, panel.Y.Max = view.low.X, view.high.X, view.low.Y, view.high.Y
	}
	note := c.addAssets(&panel, func(p chart.Point) bool { return !cropped || view.holds(p) })

	if !c.forClient() {
		note = sentences(note, c.addCorners(&panel))
		c.addMarketLine(&panel, zoomedOut)
	}
	panel.Lines = append(panel.Lines, c.line())

	for _, l := range c.marked() {
		panel.Marks = append(panel.Marks, chart.Mark{Point: c.point(l.Portfolio), Shape: l.shape, Radius: l.radius, Color: l.color, Label: l.name, Bold: l.shape != chart.Square})
		panel.Keys = append(panel.Keys, chart.Key{Label: c.key(l), Shape: l.shape, Color: l.color})
	}
	return panel, note
}

// key sums a landmark up in the legend.
func (c *curve) key(l landmark) string {
	if c.forClient() {
		return l.name
	}
	risk := c.point(l.Portfolio).X
	text := fmt.Sprintf("%s: return %s, risk %s", l.name, c.show(l.Return), c.show(risk))
	if c.measure.Downside {
		text = fmt.Sprintf("%s: return %s, %s %s%%, %s %s", l.name, c.show(l.Return), c.measure.Word, number(100*risk, 3),
			strings.ToLower(c.measure.Volatility), c.show(l.Volatility))
	} else if l.Portfolio == c.best() && risk > 0 {
		text += fmt.Sprintf(", ratio %.2f", (l.Return-c.hurdle())/risk)
	}
	return text
}

func (c *curve) addCorners(panel *chart.Panel) (note string) {
	radius := 2.6
	if len(c.Corners) > 100 {
		radius, note = 1.9, "Corners that would overlap are drawn once."
	}
	for k := range slices.Backward(c.Corners) { // of those that overlap the first is drawn, and the end must be
		panel.Marks = append(panel.Marks, chart.Mark{Point: c.at(k, 0), Shape: chart.Hollow, Radius: radius, Color: chart.Ink, Crowd: true})
	}
	panel.Keys = slices.Insert(panel.Keys, 1, chart.Key{Label: "Corner portfolio", Shape: chart.Hollow, Color: chart.Ink})
	return note
}

func (c *curve) line() chart.Line {
	line := chart.Line{Color: chart.Ink, Width: 1.8, Points: []chart.Point{c.at(0, 0)}}
	x := c.weights.x
	for k := range len(x) - 1 {
		steps := 1.0
		if x[k+1] > x[k] {
			steps = math.Ceil(400 * (x[k+1] - x[k]) / (x[len(x)-1] - x[0]))
		}
		for i := 1.0; i <= steps; i++ {
			line.Points = append(line.Points, c.at(k, i/steps))
		}
	}
	return line
}

// addAssets marks the assets in view, in the colours that the stack gives them, and returns a note on the others.
func (c *curve) addAssets(panel *chart.Panel, inView func(chart.Point) bool) (note string) {
	if !c.placesAssets() {
		return ""
	}
	add := func(j int, m chart.Mark) {
		if m.Point, m.Shape = c.assetPoint(j), chart.Dot; inView(m.Point) {
			panel.Marks = append(panel.Marks, m)
		}
	}
	crowded := len(c.Assets) > labelledAssets
	for j, name := range c.Assets {
		if _, named := c.weights.colors[j]; named {
			continue
		} else if crowded {
			add(j, chart.Mark{Radius: 1.6, Color: chart.Faint, Crowd: true})
		} else {
			add(j, chart.Mark{Radius: 3, Color: chart.Faint, Label: name})
		}
	}
	for _, j := range slices.Backward(c.weights.members) {
		add(j, chart.Mark{Radius: 3.4, Color: c.weights.colors[j], Label: c.Assets[j]})
	}

	switch {
	case len(panel.Marks) == 0:
		return "All the assets lie outside this view."
	case crowded:
		note = "The assets that weigh most along the frontier are coloured and, where there is room, named."
	case c.weights.others > 0:
		note = "The assets that weigh most along the frontier are coloured."
	case slices.ContainsFunc(panel.Marks, func(m chart.Mark) bool { return m.Color == chart.Faint }):
		note = "Assets in grey are never held."
	}
	panel.Keys = append(panel.Keys, chart.Key{Label: "Single asset", Shape: chart.Dot, Color: chart.Faint})
	if outside := len(c.Assets) - len(panel.Marks); outside > 0 {
		note = sentences(note, fmt.Sprintf("Outside this view: %s of %s.", grouped(outside), count(len(c.Assets), "asset")))
	}
	return note
}

// addMarketLine draws the line from the risk-free rate through the maximum-Sharpe portfolio, as far as the marks
// and the frontier reach or, if whole, from zero risk.
func (c *curve) addMarketLine(panel *chart.Panel, whole bool) {
	best := c.MaxSharpe
	if best == nil || c.Tracking || c.measure.Downside || c.hurdle() != c.RiskFree || best.Volatility <= 0 || best.Return <= c.RiskFree {
		return
	}
	reach := window{c.at(0, 0), c.at(0, 0)}.with(c.at(len(c.Corners)-1, 1))
	for _, m := range panel.Marks {
		reach = reach.with(m.Point)
	}
	slope := (best.Return - c.RiskFree) / best.Volatility
	from, to := max(reach.low.X, (reach.low.Y-c.RiskFree)/slope), min(reach.high.X, (reach.high.Y-c.RiskFree)/slope)
	if whole {
		from = 0
	}
	points := []chart.Point{{X: from, Y: c.RiskFree + slope*from}, {X: to, Y: c.RiskFree + slope*to}}
	panel.Lines = append(panel.Lines, chart.Line{Points: points, Color: chart.Vermilion, Width: 1, Dashed: true})
	label := "Capital market line, risk-free rate " + number(100*c.RiskFree, 4) + "%"
	if c.Unitless {
		label = "Capital market line, risk-free rate " + c.show(c.RiskFree)
	}
	panel.Keys = append(panel.Keys, chart.Key{Label: label, Shape: chart.Dashes, Color: chart.Vermilion})
}
