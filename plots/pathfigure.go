package plots

import (
	"cmp"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/parametric"
)

// Views lists the figures that can be drawn, the default first.
func (p *Path) Views() []View {
	views := []View{OverviewView}
	if p.Portfolio {
		views = append(views, WeightsView)
		if len(p.Groups) > 0 {
			views = append(views, GroupsView)
		}
	}
	views = append(views, VariablesView)
	if len(p.Segments) > 0 && len(p.Segments[0].Y)+len(p.Segments[0].Z) > 0 {
		views = append(views, MultipliersView)
	}
	return append(views, ObjectiveView, LimitsView)
}

// Figure returns one view. The error for a view that is not in Views lists those that are.
func (p *Path) Figure(v View) (*Figure, error) {
	r, err := p.prepare()
	if err != nil {
		return nil, err
	}
	if v, err = v.among(p.Views()); err != nil {
		return nil, err
	}
	if v == OverviewView {
		return r.overview()
	}
	c, err := r.chart(v, timelineRows)
	if err != nil {
		return nil, err
	}
	c.Note = sentences(c.Note, r.note())
	return newFigure(r.heading(v), r.summary(), c), nil
}

func (r *route) parameter() string { return cmp.Or(r.Parameter, "t") }

func (r *route) noun() string {
	if r.Portfolio {
		return "asset"
	}
	return "variable"
}

// value writes a value of the parameter.
func (r *route) value(t float64) string {
	if r.Percent {
		return number(100*t, 4) + "%"
	}
	return number(t, 5)
}

func (r *route) summary() string {
	from, to := r.value(r.edges[0]), " to "+r.value(r.edges[len(r.Segments)])
	if r.endless() {
		to = " up"
	}
	if r.point() {
		return r.parameter() + " at " + from + " only; " + count(len(r.Variables), r.noun())
	}
	return r.parameter() + " from " + from + to + "; " + count(len(r.Variables), r.noun()) + ", " + count(len(r.Segments)-1, "breakpoint")
}

// point reports whether the path covers a single t.
func (r *route) point() bool { return r.edges[0] == r.edges[len(r.edges)-1] }

func (r *route) heading(v View) string {
	if r.Portfolio {
		if heading, ok := map[View]string{
			OverviewView: "How the portfolio changes", VariablesView: "Each weight", ObjectiveView: "Return and risk",
		}[v]; ok {
			return heading
		}
	}
	return map[View]string{
		OverviewView: "Solution path", WeightsView: "Weights", GroupsView: "Weights by group", VariablesView: "Variables",
		MultipliersView: "Multipliers", ObjectiveView: "Optimal value", LimitsView: "Limits that bind",
	}[v]
}

func (r *route) note() string {
	var breaks, jumps, endless string
	if len(r.Segments) > 1 {
		breaks = "Ticks along the foot mark the breakpoints."
	}
	for k, s := range r.Segments {
		if s.Jump && !r.bridges[k-1] {
			jumps = "A jump runs from a hollow dot to a full one."
		}
	}
	if r.endless() {
		endless = "The last segment goes on for ever."
	}
	return sentences(breaks, jumps, endless)
}

// overview sets the main views one above another.
func (r *route) overview() (*Figure, error) {
	views := []View{VariablesView, MultipliersView, ObjectiveView, LimitsView}
	if r.Portfolio {
		views = []View{WeightsView, ObjectiveView}
	}
	var whole chart.Chart
	for _, v := range views {
		if !slices.Contains(r.Views(), v) {
			continue
		}
		c, err := r.chart(v, overviewRows)
		if err != nil {
			return nil, err
		}
		for _, panel := range c.Panels {
			panel.X.Label = ""
			if len(panel.Rules) > 0 && len(whole.Panels) > 0 {
				panel.Rules[0].Label = ""
			}
			if height, ok := map[View]float64{WeightsView: 240, VariablesView: 180, MultipliersView: 160, ObjectiveView: 95}[v]; ok {
				panel.Height = height
			}
			panel.Title, panel.Y.Label = cmp.Or(panel.Title, r.heading(v)), ""
			whole.Panels = append(whole.Panels, panel)
		}
		whole.Note = sentences(whole.Note, c.Note)
	}
	whole.Panels[len(whole.Panels)-1].X.Label = r.parameter()
	whole.Note = sentences(whole.Note, r.note())
	return newFigure(r.heading(OverviewView), r.summary(), whole), nil
}

func (r *route) chart(v View, maxRows int) (chart.Chart, error) {
	panel, note := r.panel(), ""
	shown, noun := r.variables, r.noun()
	var err error
	switch v {
	case GroupsView:
		shown, err = shown.byGroup(r.Groups).feature(profile.prominence)
		noun = "group"
	case MultipliersView:
		shown, err = r.multipliers()
		noun = "multiplier"
	}
	if err != nil {
		return chart.Chart{}, err
	}
	switch {
	case v == ObjectiveView:
		return r.objective(), nil
	case v == LimitsView:
		edges := r.edges
		if len(panel.Rules) > 0 {
			panel.Rules[0].Label = "" // it would hide a row
		}
		if r.point() {
			half := (panel.X.Max - panel.X.Min) / 100
			edges = slices.Concat([]float64{edges[0] - half}, edges[1:len(edges)-1], []float64{edges[0] + half})
		}
		note = shown.timeline(&panel, r.spells(), edges, maxRows)
	case (v == WeightsView || v == GroupsView) && !r.point():
		note = shown.stack(&panel, noun)
	case v == MultipliersView:
		panel.Y = chart.Axis{Label: "Multiplier", Zero: true}
		note = shown.lines(&panel, noun)
	default:
		panel.Y = chart.Axis{Label: "Value"}
		if r.Portfolio {
			panel.Y = chart.Axis{Label: "Weight", Unit: chart.Percent, Zero: true}
		}
		note = shown.lines(&panel, noun)
	}
	return chart.Chart{Panels: []chart.Panel{panel}, Note: note}, nil
}

// beyond says in words what lies past an end of a path. It is empty at the end of the range.
func beyond(end parametric.End) string {
	return map[parametric.End]string{
		parametric.Infeasible: "Infeasible", parametric.Unbounded: "Unbounded",
		parametric.Limit: "Not reached", parametric.Numerical: "Accuracy lost", parametric.DeadPoint: "Dead point",
	}[end]
}

// panel runs along t, with breakpoints marked and the ranges without a minimiser shaded.
func (r *route) panel() chart.Panel {
	first, last := r.edges[0], r.edges[len(r.edges)-1]
	panel := chart.Panel{Height: panelHeight, X: chart.Axis{Label: r.parameter(), Min: first, Max: last}, Breaks: r.edges[1:len(r.Segments)]}
	if r.Percent {
		panel.X.Unit = chart.Percent
	}
	if _, share, ok := r.now(); ok && share <= 1 {
		panel.Rules = []chart.Rule{{X: *r.Now, Label: "Now " + r.value(*r.Now)}}
	}
	span := last - first
	if r.point() {
		panel.X.Min, panel.X.Max = widened(first)
		span = 7 * (panel.X.Max - first)
	}
	// A shade is wide enough to be seen, and never so wide as to squeeze the path.
	width := func(asked float64) float64 {
		if r.From == 0 && r.To == 0 || !(asked > 0) || math.IsInf(asked, 1) {
			return span / 7
		}
		return min(max(asked, span/30), span/2)
	}
	if label := beyond(r.Before); label != "" {
		panel.X.Min = first - width(first-r.From)
		panel.Shades = append(panel.Shades, chart.Shade{From: panel.X.Min, To: first, Label: label})
	}
	if label := beyond(r.After); label != "" && !r.endless() {
		panel.X.Max = last + width(r.To-last)
		panel.Shades = append(panel.Shades, chart.Shade{From: last, To: panel.X.Max, Label: label})
	}
	for _, g := range r.Gaps {
		panel.Shades = append(panel.Shades, chart.Shade{From: g.From, To: g.To, Label: beyond(g.Reason)})
	}
	return panel
}

func (r *route) objective() chart.Chart {
	draw := func(title string, y chart.Axis, value func(s *Segment, step float64) float64) chart.Panel {
		panel := r.panel()
		panel.Title, panel.Y = title, y
		var points []chart.Point
		for k := range r.Segments {
			if r.bridges[k] {
				points = append(points, penUp)
				continue
			}
			length, steps := r.edges[k+1]-r.edges[k], 1.0
			if length > 0 {
				steps = math.Ceil(400 * length / (r.edges[len(r.Segments)] - r.edges[0]))
			}
			for i := 0.0; i < steps; i++ {
				points = append(points, chart.Point{X: r.edges[k] + length*i/steps, Y: value(&r.Segments[k], length*i/steps)})
			}
			points = append(points, chart.Point{X: r.edges[k+1], Y: value(&r.Segments[k], length)})
		}
		addCurve(&panel, points, chart.Ink)
		return panel
	}
	if !r.Portfolio {
		value := draw("", chart.Axis{Label: "Objective"}, func(s *Segment, step float64) float64 { return evaluate(s.Objective, step) })
		return chart.Chart{Panels: []chart.Panel{value}}
	}
	y := chart.Axis{Unit: returnUnit(r.Unitless)}
	ret := draw(returnLabel(r.Period), y, func(s *Segment, step float64) float64 { return evaluate(s.Return, step) })
	measure := r.Measure.label(r.Tracking, r.Period)
	volatility := draw(withPeriod(measure.Volatility, r.Period), y, func(s *Segment, step float64) float64 {
		return math.Sqrt(max(evaluate(s.Variance, step), 0))
	})
	ret.X.Label, ret.Height, volatility.Height = "", 140, 140
	if !measure.Downside {
		return chart.Chart{Panels: []chart.Panel{ret, volatility}}
	}
	risk := draw(riskAxisLabel(measure), y, func(s *Segment, step float64) float64 { return measure.FromTerm(evaluate(s.Risk, step)) })
	risk.X.Label, ret.Height, risk.Height, volatility.Height = "", 100, 100, 100
	return chart.Chart{Panels: []chart.Panel{ret, risk, volatility}}
}
