package plots

import (
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/report/chart"
)

const (
	// Up to this many assets, every one is labelled where there is room.
	labelledAssets = 40
	// With more corners than this, their ticks would merge and hide the foot of a stack.
	tickedCorners = 150
	panelHeight   = 330
)

// Views lists the figures that can be drawn, the default first.
func (f *Frontier) Views() []View {
	if len(f.Groups) > 0 {
		return []View{FrontierView, WeightsView, GroupsView, LimitsView}
	}
	return []View{FrontierView, WeightsView, LimitsView}
}

// Figure returns one view. The error for a view that is not in Views lists those that are.
func (f *Frontier) Figure(v View) (*Figure, error) {
	v, err := v.among(f.Views())
	if err != nil {
		return nil, err
	}
	c, err := f.prepare()
	if err != nil {
		return nil, err
	}
	return c.figure(v)
}

func (c *curve) summary() string {
	return count(len(c.Assets), "asset") + ", " + count(len(c.Corners), "corner portfolio")
}

// show writes a return or a volatility.
func (c *curve) show(v float64) string {
	if c.Unitless {
		return number(v, 3)
	}
	return percent(v)
}

func (c *curve) figure(v View) (*Figure, error) {
	title, panel, note := "Weights along the efficient frontier", c.returnPanel(), ""
	weights, noun := c.weights, "asset"
	switch v {
	case FrontierView:
		title = "Efficient frontier"
		panel, note = c.frontierPanel()
	case LimitsView:
		title = "Limits that bind along the efficient frontier"
		edges := append(slices.Clone(weights.x[:len(c.Corners)]), weights.x[len(weights.x)-1])
		if edges[0] == edges[len(edges)-1] {
			panel.X.Min, panel.X.Max = widened(edges[0])
			edges[0], edges[len(edges)-1] = panel.X.Min, panel.X.Max
		}
		note = weights.timeline(&panel, c.spells(), edges, timelineRows)
	case GroupsView:
		var err error
		if weights, err = weights.byGroup(c.Groups).feature(profile.prominence); err != nil {
			return nil, err
		}
		title, noun = "Weights by group along the efficient frontier", "group"
		fallthrough
	case WeightsView:
		if panel.Ruler == nil {
			return weights.still("Weights of the only efficient portfolio")
		}
		if note = weights.stack(&panel, noun); len(c.Corners) <= tickedCorners {
			note = sentences(note, "Ticks along the foot mark the corners.")
		} else {
			panel.Breaks = nil
		}
		c.addLandmarkRules(&panel)
	}
	if len(c.Ray) > 0 {
		note = sentences(note, "Return has no maximum: the frontier goes on past what is drawn.")
	}
	return newFigure(title, c.summary(), chart.Chart{Panels: []chart.Panel{panel}, Note: note}), nil
}

// widened is a range to draw round a single value.
func widened(x float64) (from, to float64) {
	if x == 0 {
		return -1, 1
	}
	return x - math.Abs(x)/10, x + math.Abs(x)/10
}

// still draws the weights of a track that has no length, where a stack would have no width.
func (f *featured) still(title string) (*Figure, error) {
	bars := Bars{Title: title, Label: "Weight", Percent: true, Names: f.names, Series: []Series{{Values: f.dense(0)}}}
	return bars.Figure()
}

// returnPanel runs along the frontier by return, in which weights are linear, and reads risk along the top.
func (c *curve) returnPanel() chart.Panel {
	x := c.weights.x
	panel := chart.Panel{Height: panelHeight, X: chart.Axis{Label: returnLabel(c.Period), Unit: returnUnit(c.Unitless), Min: x[0], Max: x[len(x)-1]}}
	panel.Breaks = x[:len(c.Corners)]
	if least, most := c.knots[0].Volatility, c.knots[len(x)-1].Volatility; least < most && x[0] < x[len(x)-1] {
		risk := chart.Axis{Label: withPeriod(riskName(c.Tracking), c.Period), Unit: returnUnit(c.Unitless), Min: least, Max: most}
		panel.Ruler = &chart.Ruler{Axis: risk, X: c.returnAt}
	}
	return panel
}

// addLandmarkRules shows where the maximum-Sharpe and chosen portfolios cut a stack.
func (c *curve) addLandmarkRules(panel *chart.Panel) {
	for _, l := range c.landmarks() {
		if l.Portfolio != c.MaxSharpe && l.Portfolio != c.Chosen || !c.holds(l) {
			continue
		}
		panel.Rules = append(panel.Rules, chart.Rule{X: l.Return, Label: l.name})
	}
}

// holds reports whether a landmark is a portfolio of the frontier.
func (c *curve) holds(l landmark) bool {
	k, s := c.locate(l.Return)
	at := c.at(k, s)
	if math.Abs(at.X-l.Volatility)+math.Abs(at.Y-l.Return) > 1e-6*(c.knots[len(c.knots)-1].Volatility+math.Abs(l.Return)) {
		return false
	}
	own := c.weights.between(k, s)
	for j, w := range l.Weights {
		if math.Abs(w-own[j]) > 1e-9*(1+math.Abs(w)) {
			return false
		}
	}
	return true
}

func (c *curve) frontierPanel() (chart.Panel, string) {
	panel := chart.Panel{
		Height: panelHeight,
		X:      chart.Axis{Label: withPeriod(riskName(c.Tracking), c.Period), Unit: returnUnit(c.Unitless), Zero: true},
		Y:      chart.Axis{Label: returnLabel(c.Period), Unit: returnUnit(c.Unitless)},
		Keys:   []chart.Key{{Label: "Efficient frontier", Shape: chart.Stroke, Color: chart.Ink}, {Label: "Corner portfolio", Shape: chart.Hollow, Color: chart.Ink}},
	}
	note := c.addAssets(&panel)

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
	radius := 2.6
	if len(c.Corners) > 100 {
		radius = 1.9
		note = sentences(note, "Corners that would overlap are drawn once.")
	}
	for k := range slices.Backward(c.Corners) { // of those that overlap the first is drawn, and the end must be
		panel.Marks = append(panel.Marks, chart.Mark{Point: c.at(k, 0), Shape: chart.Hollow, Radius: radius, Color: chart.Ink, Crowd: true})
	}
	c.addMarketLine(&panel)
	panel.Lines = append(panel.Lines, line)

	for _, l := range c.landmarks() {
		at := chart.Point{X: l.Volatility, Y: l.Return}
		panel.Marks = append(panel.Marks, chart.Mark{Point: at, Shape: l.shape, Radius: l.radius, Color: l.color, Label: l.name, Bold: true})
		text := fmt.Sprintf("%s: return %s, risk %s", l.name, c.show(l.Return), c.show(l.Volatility))
		if l.Portfolio == c.MaxSharpe && l.Volatility > 0 && !c.Tracking {
			text += fmt.Sprintf(", ratio %.2f", (l.Return-c.RiskFree)/l.Volatility)
		}
		panel.Keys = append(panel.Keys, chart.Key{Label: text, Shape: l.shape, Color: l.color})
	}
	return panel, note
}

// addAssets marks the assets, in the colours that the stack gives them, and returns a note on those not labelled.
func (c *curve) addAssets(panel *chart.Panel) string {
	if len(c.Means) == 0 || c.Tracking { // an asset's own volatility has no place on an axis of tracking error
		return ""
	}
	mark := func(j int) chart.Mark {
		return chart.Mark{Point: chart.Point{X: c.Volatilities[j], Y: c.Means[j]}, Shape: chart.Dot, Radius: 3, Color: chart.Faint, Label: c.Assets[j]}
	}
	crowded := len(c.Assets) > labelledAssets
	for j := range c.Assets {
		if _, named := c.weights.colors[j]; !named {
			m := mark(j)
			if crowded {
				m.Label, m.Radius, m.Crowd = "", 1.6, true
			}
			panel.Marks = append(panel.Marks, m)
		}
	}
	for _, j := range slices.Backward(c.weights.members) {
		m := mark(j)
		m.Color, m.Radius = c.weights.colors[j], 3.4
		panel.Marks = append(panel.Marks, m)
	}
	panel.Keys = append(panel.Keys, chart.Key{Label: "Single asset", Shape: chart.Dot, Color: chart.Faint})
	if crowded {
		return "The assets that weigh most along the frontier are coloured and, where there is room, named."
	} else if c.weights.others > 0 {
		return "The assets that weigh most along the frontier are coloured."
	} else if len(c.weights.members) < len(c.Assets) {
		return "Assets in grey are never held."
	}
	return ""
}

// addMarketLine draws the line from the risk-free rate through the maximum-Sharpe portfolio, to the edge of the data.
func (c *curve) addMarketLine(panel *chart.Panel) {
	best := c.MaxSharpe
	if best == nil || c.Tracking || best.Volatility <= 0 || best.Return <= c.RiskFree {
		return
	}
	last := c.knots[len(c.knots)-1]
	right, top := last.Volatility, last.Return
	for _, m := range panel.Marks {
		right, top = max(right, m.X), max(top, m.Y)
	}
	slope := (best.Return - c.RiskFree) / best.Volatility
	end := min(right, (top-c.RiskFree)/slope)
	points := []chart.Point{{X: 0, Y: c.RiskFree}, {X: end, Y: c.RiskFree + slope*end}}
	panel.Lines = append(panel.Lines, chart.Line{Points: points, Color: chart.Vermilion, Width: 1, Dashed: true})
	label := "Capital market line, risk-free rate " + number(100*c.RiskFree, 4) + "%"
	if c.Unitless {
		label = "Capital market line, risk-free rate " + c.show(c.RiskFree)
	}
	panel.Keys = append(panel.Keys, chart.Key{Label: label, Shape: chart.Dashes, Color: chart.Vermilion})
}
