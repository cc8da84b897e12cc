package page

import (
	"cmp"
	"encoding/json"
	"html/template"
	"slices"

	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/internal/report/paper"
)

// Chart is a chart along the path.
type Chart struct {
	// A block of a report that has this ID shows the chart, with a cursor, in place of its own.
	// Of several with one ID, the second is shown on zooming out.
	ID            string
	Heading, Note string
	Panel         chart.Panel
	// Curve says that the axes are risk and return. Otherwise X is the model's first measure.
	Curve bool
}

// Each chart is laid out for a wide screen and for a narrow one; the style sheet shows the one that suits.
var widths = []struct {
	class  string
	points float64
}{{"wide", 620}, {"narrow", 310}}

type drawing struct {
	// Frame is empty for a chart without a cursor.
	Class, Frame string
	SVG          template.HTML
}

type figure struct {
	ID, Heading, Note string
	Curve             bool
	Drawings          []drawing
}

// draw lays out the charts along the path. It also returns their size in bytes.
func (r *Report) draw() (figures []figure, size int, err error) {
	var charts []chart.Chart
	curves := 0 // they have another X axis, and need not line up with the rest
	for _, c := range r.Charts {
		figures = append(figures, figure{ID: c.ID, Heading: c.Heading, Note: c.Note, Curve: c.Curve})
		c.Panel.Rules = nil // the cursor would be mistaken for them
		if charts = append(charts, chart.Chart{Panels: []chart.Panel{c.Panel}}); c.Curve {
			curves++
		}
	}
	for _, width := range widths {
		first, err := chart.Inline(width.points, charts[:curves]...)
		rest, restErr := chart.Inline(width.points, charts[curves:]...)
		if err = cmp.Or(err, restErr); err != nil {
			return nil, 0, err
		}
		for i, d := range append(first, rest...) {
			frame, err := json.Marshal(d.Frame)
			if err != nil {
				return nil, 0, err
			}
			figures[i].Drawings = append(figures[i].Drawings, drawing{width.class, string(frame), template.HTML(d.SVG)})
			size += len(d.SVG)
		}
	}
	return figures, size, nil
}

// FiguresOf returns the charts along the path that a block names, or else its own chart.
func (c *content) FiguresOf(b paper.Block) ([]figure, error) {
	named := slices.DeleteFunc(slices.Clone(c.Figures), func(f figure) bool { return f.ID != b.ID })
	if b.Chart == nil {
		return nil, nil
	} else if len(named) > 0 {
		return named, nil
	}
	still := *b.Chart
	f := figure{Heading: b.Heading, Note: still.Note}
	still.Note = ""
	for _, width := range widths {
		drawn, err := chart.Inline(width.points, still)
		if err != nil {
			return nil, err
		}
		f.Drawings = append(f.Drawings, drawing{Class: width.class, SVG: template.HTML(drawn[0].SVG)})
	}
	return []figure{f}, nil
}

// Unplaced returns the charts along the path that no block shows.
func (c *content) Unplaced() []figure {
	return slices.DeleteFunc(slices.Clone(c.Figures), func(f figure) bool {
		return slices.ContainsFunc(c.Paper.Sections, func(s paper.Section) bool {
			return slices.ContainsFunc(s.Blocks, func(b paper.Block) bool { return b.Chart != nil && b.ID == f.ID })
		})
	})
}
