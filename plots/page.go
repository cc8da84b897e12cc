package plots

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/report/page"
	"github.com/frontier/frontier/portfolio"
)

// About is what a page says of where its result came from. Every field is optional.
type About struct {
	// Title replaces the page's own, and Subtitle is added to its summary.
	Title, Subtitle string
	// Inputs, Assumptions and Warnings hold a line of plain text each, as in "Prices: prices.csv, 20 assets".
	Inputs, Assumptions, Warnings []string
	// Method names the solver, and Residual is the worst relative residual; it is shown if Method is set or it is positive.
	Method   string
	Residual float64
}

// report starts a page. title serves where About gives none.
func (a *About) report(title, summary string, f *featured) *page.Report {
	if a == nil {
		a = &About{}
	}
	r := &page.Report{
		Title: cmp.Or(a.Title, title), Subtitle: sentences(summary+".", a.Subtitle),
		Inputs: a.Inputs, Assumptions: a.Assumptions, Warnings: a.Warnings,
		Model: page.Model{Landmarks: []page.Landmark{}},
		Rows:  page.Rows{Names: f.names, Colors: f.colors, X: f.x, Count: len(f.x), Row: f.row},
	}
	if a.Method != "" {
		r.Checks = append(r.Checks, "Method: "+a.Method+".")
	}
	if a.Method != "" || a.Residual > 0 {
		r.Checks = append(r.Checks, "Worst relative residual in the optimality conditions: "+number(a.Residual, 2)+".")
	}
	return r
}

// WritePage writes the interactive page. about may be nil.
func (p *Path) WritePage(w io.Writer, about *About) error {
	route, err := p.prepare()
	if err != nil {
		return err
	}
	r := about.report(route.heading(OverviewView), route.summary(), route.variables)
	for _, v := range p.Views()[1:] {
		c, err := route.chart(v, timelineRows)
		if err != nil {
			return err
		}
		for _, panel := range c.Panels {
			heading := cmp.Or(panel.Title, route.heading(v))
			panel.Title, panel.X.Label = "", route.parameter()
			if v != LimitsView {
				panel.Height = min(panel.Height, 240)
			}
			r.Charts = append(r.Charts, page.Chart{Heading: heading, Note: c.Note, Panel: panel})
		}
	}
	r.Charts[0].Note = sentences(r.Charts[0].Note, route.note())
	r.Model.Portfolio, r.Model.Endless, r.Rows.Weights = p.Portfolio, route.endless(), p.Portfolio
	r.Model.Limits = pageLimits(route.spells(), len(p.Segments))
	r.Model.Pieces, r.Model.Measures = route.pieces(), route.measures()
	if k, share, ok := route.now(); ok {
		r.Model.Landmarks = []page.Landmark{{Name: "Now", Piece: k, Share: share}}
	}
	return r.Write(w)
}

// pieces has a piece for each segment, and one of no length for the end of the last.
func (r *route) pieces() []page.Piece {
	var pieces []page.Piece
	for k, s := range r.Segments {
		piece := page.Piece{Row: r.starts[k], Jump: s.Jump, Events: words(s.Events)}
		switch {
		case r.bridges[k]:
			piece.Gap, piece.Events = true, r.gapWords(k)
		case r.bridges[k-1]:
			piece.Events = slices.Insert(piece.Events, 0, "The path resumes")
		case s.Jump:
			piece.Events = slices.Insert(piece.Events, 0, "The solution jumps")
		}
		pieces = append(pieces, piece)
	}
	pieces[0].Events = slices.Insert(pieces[0].Events, 0, "Start of the range")
	if what := beyond(r.Before); what != "" {
		pieces[0].Events[0] = what + " before this point"
	}
	if r.endless() {
		last := &pieces[len(pieces)-1]
		last.Events = append(last.Events, "No breakpoint follows")
		return pieces
	}
	end := "End of the range"
	if what := beyond(r.After); what != "" {
		end = what + " beyond this point"
	}
	return append(pieces, page.Piece{Row: len(r.variables.x) - 1, Events: []string{end}})
}

func (r *route) measures() []page.Measure {
	// terms rewrites polynomials in t − From as polynomials in the share of each piece.
	terms := func(of func(*Segment) [3]float64) [][3]float64 {
		var all [][3]float64
		for k := range r.Segments {
			p, length := of(&r.Segments[k]), r.edges[k+1]-r.edges[k]
			all = append(all, [3]float64{p[0], p[1] * length, p[2] * length * length})
		}
		if !r.endless() {
			all = append(all, [3]float64{evaluate(all[len(all)-1], 1)})
		}
		return all
	}
	t := page.Measure{Key: "t", Label: r.parameter(), Percent: r.Percent, Target: true}
	t.Terms = terms(func(s *Segment) [3]float64 { return [3]float64{s.From, 1} })
	if !r.endless() {
		t.Terms[len(r.Segments)][0] = r.edges[len(r.Segments)]
	}
	if !r.Portfolio {
		return []page.Measure{t, {Key: "objective", Label: "Objective", Terms: terms(func(s *Segment) [3]float64 { return s.Objective })}}
	}
	label := r.Measure.label(r.Tracking, r.Period)
	measures := []page.Measure{
		t,
		{Key: "return", Label: "Return", Percent: !r.Unitless, Terms: terms(func(s *Segment) [3]float64 { return s.Return })},
		{Key: "risk", Label: label.Volatility, Percent: !r.Unitless, Root: true, Terms: terms(func(s *Segment) [3]float64 { return s.Variance })},
	}
	if !label.Downside {
		return measures
	}
	measures[2].Key = "volatility"
	return slices.Insert(measures, 2,
		page.Measure{Key: "risk", Label: label.Heading(), Percent: true, Root: !label.Linear, Terms: terms(func(s *Segment) [3]float64 { return s.Risk })})
}

func words(events []Event) []string {
	var all []string
	for _, e := range events {
		all = append(all, e.String())
	}
	return all
}

// maxIdleNames is the number of limits of one sort that bind all the way and are still listed by name.
const maxIdleNames = 200

// pageLimits sorts spells into lists, with the limits on groups and rows first.
func pageLimits(spells []spell, pieces int) []page.Limits {
	slices.SortStableFunc(spells, func(a, b spell) int {
		return cmp.Or(trueFirst(!a.single(), !b.single()), cmp.Compare(b.state, a.state))
	})
	lists := []page.Limits{}
	idle := map[string]int{}
	subjects := map[string]string{
		string(portfolio.WeightRule): "Weights", string(portfolio.HoldingRule): "Weights",
		string(activeset.Variable): "Variables", string(activeset.Row): "Rows",
	}
	for _, s := range spells {
		label := cmp.Or(subjects[s.kind], "Rules") + " " + strings.ToLower(s.side())
		i := slices.IndexFunc(lists, func(l page.Limits) bool { return l.Label == label })
		if i < 0 {
			i, lists = len(lists), append(lists, page.Limits{Label: label})
		}
		l := &lists[i]
		if s.from == 0 && s.to == pieces {
			if idle[label]++; idle[label] > maxIdleNames {
				l.Unnamed++
				continue
			}
		}
		l.Names, l.From, l.To = append(l.Names, s.name), append(l.From, s.from), append(l.To, s.to)
	}
	return lists
}
