package plots

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/internal/report/paper"
)

const (
	// With more corners than this, their ticks would merge and hide the foot of a stack.
	tickedCorners = 150
	panelHeight   = 330
)

// Views lists the figures that can be drawn, the default first. [AssetsView] is a form of the first, and is not listed.
func (f *Frontier) Views() []View {
	if len(f.Groups) > 0 {
		return []View{FrontierView, WeightsView, GroupsView, LimitsView}
	}
	return []View{FrontierView, WeightsView, LimitsView}
}

func (f *Frontier) allViews() []View {
	if f.placesAssets() {
		return append(f.Views(), AssetsView)
	}
	return f.Views()
}

// Figure returns one view. The error for a view that is not in Views lists those that are.
func (f *Frontier) Figure(v View) (*Figure, error) {
	v, err := v.among(f.allViews())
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
	case FrontierView, AssetsView:
		title = "Efficient frontier"
		panel, note = c.frontierPanel(v == AssetsView)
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
		if v == WeightsView && len(c.Means) > 0 && weights.diffuse() {
			note = c.stackByMean(&panel)
		} else {
			note = weights.stack(&panel, noun)
		}
		if len(c.Corners) <= tickedCorners && !c.forClient() {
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

// stackByMean stacks weights that are spread too thinly to name, in five classes by expected return.
func (c *curve) stackByMean(panel *chart.Panel) string {
	classes := paper.Fifths(c.Means, c.show)
	sums := c.weights.byGroup(classes.Of)
	f := &featured{track: sums, selection: selection{colors: map[int]chart.Color{}}, scores: make([]float64, len(sums.names))}
	for k, name := range classes.Names {
		j := slices.Index(sums.names, name)
		f.members, f.colors[j], f.scores[j] = append(f.members, j), chart.Ramp[k], float64(len(classes.Names)-k)
	}
	f.stack(panel, "class")
	return "The weight is spread over " + count(len(c.weights.members)+c.weights.others, "asset") + ", which are shown in classes by their own expected return."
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
	if least, most := c.knots[0].Risk, c.knots[len(x)-1].Risk; least < most && x[0] < x[len(x)-1] {
		risk := chart.Axis{Label: riskAxisLabel(c.measure), Unit: returnUnit(c.Unitless), Min: least, Max: most}
		panel.Ruler = &chart.Ruler{Axis: risk, X: c.returnAt}
	}
	return panel
}

// addLandmarkRules shows where the maximum-Sharpe and chosen portfolios cut a stack.
func (c *curve) addLandmarkRules(panel *chart.Panel) {
	for _, l := range c.landmarks() {
		if l.Portfolio != c.Chosen && (l.Portfolio != c.MaxSharpe || c.forClient()) || !c.holds(l) {
			continue
		}
		panel.Rules = append(panel.Rules, chart.Rule{X: l.Return, Label: l.name})
	}
}

// holds reports whether a landmark is a portfolio of the frontier.
func (c *curve) holds(l landmark) bool {
	k, s := c.locate(l.Return)
	at := c.at(k, s)
	if math.Abs(at.X-c.point(l.Portfolio).X)+math.Abs(at.Y-l.Return) > 1e-6*(math.Abs(c.knots[len(c.knots)-1].Risk)+math.Abs(l.Return)) {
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
