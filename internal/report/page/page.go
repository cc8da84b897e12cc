// Package page writes a path as one HTML file that works offline. Charts are drawn here, as SVG; the page's
// script moves a cursor over them and computes what is shown at the cursor from a [Model].
package page

import (
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/frontier/frontier/internal/report/chart"
)

//go:embed page.html page.css rows.js model.js format.js view.js controls.js
var files embed.FS

// maxSize is the size in bytes under which a page is kept, where storing fewer digits and columns can do that.
const maxSize = 9_500_000

// Report is everything on a page. All its strings are plain text.
type Report struct {
	Title, Subtitle               string
	Inputs, Assumptions, Warnings []string
	Checks                        []string
	// The first of Charts is the main one, and only it may be a Curve.
	Charts []Chart
	Model  Model
	Rows   Rows
}

// Chart is a chart along the path.
type Chart struct {
	Heading, Note string
	Panel         chart.Panel
	// Curve says that the axes are risk and return. Otherwise X is the model's first measure.
	Curve bool
}

// Model is a path as a list of pieces. A position on it is a piece and a share s of the way along that piece.
type Model struct {
	// Frontier tells a frontier from a path in t. Portfolio says that the rows are weights.
	Frontier  bool `json:"frontier"`
	Portfolio bool `json:"portfolio"`
	// Sharpe shows the Sharpe ratio over RiskFree.
	Sharpe   bool    `json:"sharpe"`
	RiskFree float64 `json:"riskFree"`
	// The last piece has no length, unless the path is Endless: then s may pass 1 on it.
	Pieces  []Piece `json:"pieces"`
	Endless bool    `json:"endless"`
	// The first of Measures rises along the path and is linear in s.
	Measures  []Measure  `json:"measures"`
	Limits    []Limits   `json:"limits"`
	Landmarks []Landmark `json:"landmarks"`
}

// Piece runs from one row to the next, and starts at a breakpoint.
type Piece struct {
	Row  int  `json:"row"`
	Jump bool `json:"jump,omitempty"`
	// Events says in words what happens at the breakpoint.
	Events []string `json:"events,omitempty"`
}

// Measure is a number that is shown at the cursor.
type Measure struct {
	// Key is "return", "risk", "lambda", "t" or "objective".
	Key     string `json:"key"`
	Label   string `json:"label"`
	Percent bool   `json:"percent"`
	// Target lets the reader ask for a value.
	Target bool `json:"target"`
	// Terms holds a polynomial in s for each piece, constant term first. For risk it is that of the variance.
	Terms [][3]float64 `json:"terms"`
}

// Limits lists when the limits of one sort bind: Names[i] does from piece From[i] up to, but not on, piece To[i].
type Limits struct {
	Label string   `json:"label"`
	Names []string `json:"names"`
	From  []int    `json:"from"`
	To    []int    `json:"to"`
	// Unnamed counts more that bind all the way.
	Unnamed int `json:"unnamed"`
}

// Landmark is a portfolio with a button. It lies on the path, or else has a Row of its own.
type Landmark struct {
	Name   string  `json:"name"`
	Piece  int     `json:"piece"`
	Share  float64 `json:"share"`
	Row    int     `json:"row,omitempty"`
	Return float64 `json:"return"`
	Risk   float64 `json:"risk"`
}

type drawing struct {
	Class, Frame string
	SVG          template.HTML
}

type figure struct {
	Heading, Note string
	Curve         bool
	Drawings      []drawing
}

// Write writes the page.
func (r *Report) Write(w io.Writer) error {
	layout, err := template.ParseFS(files, "page.html")
	if err != nil {
		return err
	}
	style, err := read("page.css")
	if err != nil {
		return err
	}
	script, err := read("rows.js", "model.js", "format.js", "view.js", "controls.js")
	if err != nil {
		return err
	}
	figures, drawn, err := r.draw()
	if err != nil {
		return err
	}
	// Marshal writes <, > and & as escapes, so no name can end the script element that holds it.
	model, err := json.Marshal(r.Model)
	if err != nil {
		return fmt.Errorf("writing the page: %w", err)
	}
	packed := r.Rows.pack(max(maxSize-drawn-len(model)-len(style)-len(script), maxSize/5))
	rows, err := json.Marshal(packed)
	if err != nil {
		return fmt.Errorf("writing the page: %w", err)
	}
	hash := sha256.Sum256([]byte(script))
	return layout.Execute(w, map[string]any{
		"Report": r, "Main": figures[0], "More": figures[1:], "Storage": packed.Note, "Exact": packed.Scales == nil,
		"Style": template.CSS(style), "Script": template.JS(script), "Hash": base64.StdEncoding.EncodeToString(hash[:]),
		"Model": template.JS(model), "Rows": template.JS(rows),
	})
}

// read joins embedded files. Browsers hash a script after dropping carriage returns, which a checkout may have added.
func read(names ...string) (string, error) {
	var text strings.Builder
	for _, name := range names {
		file, err := files.ReadFile(name)
		if err != nil {
			return "", err
		}
		text.WriteString("\n" + strings.ReplaceAll(string(file), "\r", ""))
	}
	return text.String(), nil
}

// draw lays out each chart for a wide screen and for a narrow one; the style sheet shows the one that suits.
// It also returns their size in bytes.
func (r *Report) draw() (figures []figure, size int, err error) {
	var charts []chart.Chart
	for _, c := range r.Charts {
		figures = append(figures, figure{Heading: c.Heading, Note: c.Note, Curve: c.Curve})
		c.Panel.Rules = nil // the cursor would be mistaken for them
		charts = append(charts, chart.Chart{Panels: []chart.Panel{c.Panel}})
	}
	alone := 0 // the curve has another X axis, and need not line up with the rest
	if r.Charts[0].Curve {
		alone = 1
	}
	for _, width := range []struct {
		class  string
		points float64
	}{{"wide", 620}, {"narrow", 310}} {
		first, err := chart.Inline(width.points, charts[:alone]...)
		rest, restErr := chart.Inline(width.points, charts[alone:]...)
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
