// Package page writes a result as one HTML file that works offline. Charts are drawn here, as SVG; the page's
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
	"math"
	"strings"

	"github.com/frontier/frontier/internal/report/paper"
)

//go:embed *.html *.css *.js
var files embed.FS

// maxSize is the size in bytes under which a page is kept, where storing fewer digits and columns can do that.
const maxSize = 9_500_000

// Report is everything on a page. All its strings are plain text.
type Report struct {
	Title, Subtitle               string
	Inputs, Assumptions, Warnings []string
	Checks                        []string
	// The first of Charts is the main one. Those that are a Curve come first.
	Charts []Chart
	Model  Model
	Rows   Rows
	// Paper, if set, is the page's text in place of the fields above Checks. Without Charts, that is all there is,
	// and the page has no script. With them, the slider stands in the section "proposal", and the charts that
	// no block names come before the section "assumptions".
	Paper *paper.Document
}

// OfFrontier starts the page of a *plots.Frontier, whose chosen portfolio it marks by the given name.
// Package plots sets it, and so need not export its charts.
var OfFrontier func(frontier any, chosenName string) (*Report, error)

// content is what the templates see.
type content struct {
	*Report
	Title, Hash, Storage        string
	Exact                       bool
	Figures                     []figure
	Style                       template.CSS
	Script, ModelJSON, RowsJSON template.JS
}

// Stop is the word for a breakpoint.
func (c *content) Stop() string {
	if c.Model.Frontier {
		return "corner"
	}
	return "breakpoint"
}

// Write writes the page.
func (r *Report) Write(w io.Writer) error {
	c := &content{Report: r, Title: r.Title}
	name, styles, tables := "page.html", []string{"page.css"}, "values.js"
	if r.Paper != nil {
		name, styles, tables, c.Title = "paper.html", append(styles, "paper.css"), "comparison.js", r.Paper.Title
	}
	width := func(length float64) string { return fmt.Sprintf("%.1f", 100*math.Abs(length)) }
	layout, err := template.New(name).Funcs(template.FuncMap{"width": width}).ParseFS(files, name, "parts.html")
	style, styleErr := read(styles...)
	script, scriptErr := read("rows.js", "model.js", "format.js", "view.js", tables, "controls.js")
	if err = cmp.Or(err, styleErr, scriptErr); err != nil {
		return err
	}
	if c.Style = template.CSS(style); len(r.Charts) > 0 {
		if err := c.addPath(script); err != nil {
			return fmt.Errorf("writing the page: %w", err)
		}
	}
	return layout.Execute(w, c)
}

// addPath adds the charts along the path, the script, and the script's data.
func (c *content) addPath(script string) error {
	figures, drawn, err := c.draw()
	if err != nil {
		return err
	}
	if c.Model.Comparison != nil {
		c.Model.Comparison.packProfile()
	}
	// Marshal writes <, > and & as escapes, so no name can end the script element that holds it.
	model, err := json.Marshal(c.Model)
	if err != nil {
		return err
	}
	packed := c.Rows.pack(max(maxSize-drawn-len(model)-len(c.Style)-len(script), maxSize/5))
	rows, err := json.Marshal(packed)
	hash := sha256.Sum256([]byte(script))
	c.Figures, c.Storage, c.Exact = figures, packed.Note, packed.Scales == nil
	c.Script, c.Hash = template.JS(script), base64.StdEncoding.EncodeToString(hash[:])
	c.ModelJSON, c.RowsJSON = template.JS(model), template.JS(rows)
	return err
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
