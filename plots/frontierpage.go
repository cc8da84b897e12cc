package plots

import (
	"io"
	"iter"
	"slices"

	"github.com/frontier/frontier/internal/report/page"
)

func init() {
	page.OfFrontier = func(frontier any, chosenName string) (*page.Report, error) {
		f := *frontier.(*Frontier)
		f.chosenName = chosenName
		return f.page(nil)
	}
}

// WritePage writes the interactive page. about may be nil.
func (f *Frontier) WritePage(w io.Writer, about *About) error {
	r, err := f.page(about)
	if err != nil {
		return err
	}
	return r.Write(w)
}

func (f *Frontier) page(about *About) (*page.Report, error) {
	c, err := f.prepare()
	if err != nil {
		return nil, err
	}
	r := about.report("Efficient frontier", c.summary(), c.weights)
	for _, v := range f.allViews() {
		figure, err := c.figure(v)
		if err != nil {
			return nil, err
		}
		drawn := page.Chart{ID: string(v), Heading: figure.Title, Note: figure.chart.Note, Panel: figure.chart.Panels[0]}
		switch _, cropped := c.fitted(); {
		case v == FrontierView:
			drawn.Heading, drawn.Curve = "Return against risk", true
			r.Charts = append(r.Charts, drawn)
		case v == AssetsView && cropped:
			drawn.ID, drawn.Heading, drawn.Curve = string(FrontierView), "The frontier among all the assets", true
			r.Charts = slices.Insert(r.Charts, 1, drawn)
		case drawn.Panel.Ruler != nil: // a frontier of one portfolio has no length to chart, and so no ruler
			drawn.ID += "-along"
			r.Charts = append(r.Charts, drawn)
		}
	}

	m := &r.Model
	m.Frontier, m.Portfolio, m.RiskFree, m.Endless, r.Rows.Weights = true, true, f.hurdle(), len(f.Ray) > 0, true
	if !f.Tracking || f.Hurdle != nil {
		m.RatioLabel = c.measure.Ratio
	}
	m.Limits = pageLimits(c.spells(), len(f.Corners))
	m.Measures = []page.Measure{
		{Key: "return", Label: "Return", Percent: !f.Unitless, Target: true},
		{Key: "risk", Label: c.measure.Heading(), Percent: !f.Unitless, Root: !c.measure.Linear, Target: true},
		{Key: "lambda", Label: "λ", Target: true},
	}
	for k := range f.Corners {
		m.Pieces = append(m.Pieces, page.Piece{Row: k, Events: words(c.events(k))})
		ret, variance, lambda := c.piece(k)
		for i, terms := range [][3]float64{ret, variance, lambda} {
			m.Measures[i].Terms = append(m.Measures[i].Terms, terms)
		}
	}
	first, last := &m.Pieces[0], &m.Pieces[len(m.Pieces)-1]
	first.Events = slices.Insert(first.Events, 0, "Least risk")
	if m.Endless {
		last.Events = append(last.Events, "Return rises without limit from here")
	} else {
		last.Events = slices.Insert(last.Events, 0, "Greatest return")
	}
	c.addLandmarks(r)
	return r, nil
}

// addLandmarks places each landmark on the frontier, or else gives it a row of its own.
func (c *curve) addLandmarks(r *page.Report) {
	var extra [][]float64
	for _, l := range c.landmarks() {
		mark := page.Landmark{Name: l.name, Return: l.Return, Risk: c.point(l.Portfolio).X}
		mark.Piece, mark.Share = c.locate(l.Return)
		if !c.holds(l) {
			if len(l.Weights) == 0 {
				continue
			}
			mark.Row, extra = r.Rows.Count, append(extra, l.Weights)
			r.Rows.Count++
		}
		r.Model.Landmarks = append(r.Model.Landmarks, mark)
	}
	r.Rows.Row = func(k int) iter.Seq2[int, float64] {
		if k >= len(c.knots) {
			return nonZero(extra[k-len(c.knots)])
		}
		return c.weights.row(k)
	}
}
