package plots

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/report/chart"
)

// Format is a kind of picture file, named by its extension.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// Figure is a picture ready to be written. Its fields come filled in and may be changed.
type Figure struct {
	// Title and Subtitle go above the chart; Note, for a source or a caveat, goes below.
	Title, Subtitle, Note string
	// Width and Height are in points. A Height of zero gives the figure as much as it needs.
	Width, Height float64

	// chart holds the panels, and a note on what they leave out, which Note does not replace.
	chart chart.Chart
}

const figureWidth = 720

func newFigure(title, subtitle string, c chart.Chart) *Figure {
	return &Figure{Title: title, Subtitle: subtitle, Width: figureWidth, chart: c}
}

// Write draws the figure.
func (f *Figure) Write(w io.Writer, format Format) error {
	c := f.chart
	c.Title, c.Subtitle, c.Note = f.Title, f.Subtitle, sentences(c.Note, f.Note)
	return c.Write(w, string(format), f.Width, f.Height)
}

// Save writes the figure to a file in the format that its extension names.
func (f *Figure) Save(name string) error {
	var picture bytes.Buffer
	if err := f.Write(&picture, Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(name), ".")))); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return os.WriteFile(name, picture.Bytes(), 0o666)
}

// View names one of the figures of a frontier or a path. The empty View is the first of Views.
type View string

// The views.
const (
	FrontierView    View = "frontier"    // a frontier's return against its risk
	AssetsView      View = "assets"      // the same, zoomed out to every asset
	WeightsView     View = "weights"     // stacked weights, for a frontier or a portfolio's path
	GroupsView      View = "groups"      // stacked weights by group
	LimitsView      View = "limits"      // a timeline of the limits that bind
	OverviewView    View = "overview"    // a path's main views, one above another
	VariablesView   View = "variables"   // x(t) as lines
	MultipliersView View = "multipliers" // y(t) and z(t)
	ObjectiveView   View = "objective"   // the optimal value; for a portfolio, return and volatility
)

// among resolves the empty View, and refuses one that is not offered.
func (v View) among(views []View) (View, error) {
	if v == "" {
		return views[0], nil
	}
	if slices.Contains(views, v) {
		return v, nil
	}
	names := make([]string, len(views))
	for i, view := range views {
		names[i] = string(view)
	}
	return "", fmt.Errorf("there is no figure %q for this result: choose from %s", v, strings.Join(names, ", "))
}

// Series is a named list of numbers.
type Series struct {
	Name   string
	Values []float64
}
