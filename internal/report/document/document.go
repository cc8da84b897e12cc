// Package document defines the results of the commands as they are saved in JSON. Every other form of a
// result (table, sheets, figures, page) is made from its document, so a saved result is shown as a new one is.
package document

import (
	"cmp"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/plots"
)

// Format is the version of the JSON. Fields may be added within a version, but never changed.
const Format = 1

// Head opens every document.
type Head struct {
	Format  int    `json:"format"`
	Command string `json:"command"`
}

// About says where a result came from.
type About struct {
	// Title replaces the heading of every figure, page and report.
	Title       string   `json:"title,omitzero"`
	Inputs      []string `json:"inputs"`
	Assumptions []string `json:"assumptions"`
	Warnings    []string `json:"warnings"`
	// Basis gives the main assumptions again, in sentences for a client.
	Basis []string `json:"basis,omitzero"`
	// Caption goes under every figure.
	Caption string `json:"caption,omitzero"`
}

// Source returns a itself, for the documents that embed it.
func (a *About) Source() *About { return a }

// Print adds the assumptions to a table for people. Warnings are for standard error.
func (a *About) Print(t *output.Text) {
	for _, line := range a.Assumptions {
		t.Line("  %s", line)
	}
}

// Sheet lists the inputs, assumptions and warnings, and then any further rows of two cells.
func (a *About) Sheet(more ...[]any) output.Sheet {
	var rows [][]any
	add := func(kind string, lines []string) {
		for _, line := range lines {
			rows = append(rows, []any{kind, line})
		}
	}
	add("input", a.Inputs)
	add("assumption", a.Assumptions)
	add("warning", a.Warnings)
	if rows = append(rows, more...); a.Title != "" {
		add("title", []string{a.Title})
	}
	return output.Sheet{Name: "assumptions", Header: []string{"kind", "value"}, Rows: slices.Values(rows)}
}

func (a *About) page(method activeset.Method, residual float64) *plots.About {
	return &plots.About{
		Title: a.Title, Subtitle: a.Caption, Inputs: a.Inputs, Assumptions: a.Assumptions, Warnings: a.Warnings,
		Method: string(method), Residual: residual,
	}
}

func (a *About) draw(w io.Writer, figure *plots.Figure, format string) error {
	if a.Caption != "" {
		figure.Note = a.Caption + " " + figure.Note
	}
	if a.Title != "" { // the figure's own title still says what it shows
		figure.Title, figure.Subtitle = a.Title, strings.TrimSuffix(figure.Title+". "+figure.Subtitle, " ")
	}
	return figure.Write(w, plots.Format(format))
}

// Extended is a number that may be +Inf, which JSON holds as null.
type Extended float64

// UnmarshalJSON reads null as +Inf.
func (e *Extended) UnmarshalJSON(text []byte) error {
	*e = Extended(math.Inf(1))
	return json.Unmarshal(text, (*float64)(e))
}

// Residuals is activeset.Residuals with its names in JSON.
type Residuals struct {
	Primal          float64 `json:"primal"`
	Dual            float64 `json:"dual"`
	Complementarity float64 `json:"complementarity"`
}

func (r Residuals) worst() float64 { return max(r.Primal, r.Dual, r.Complementarity) }

// Event is a change in what binds. Kind is an activeset.Kind or a portfolio.RuleKind.
type Event struct {
	Name string          `json:"name"`
	Kind string          `json:"kind"`
	From activeset.State `json:"from"`
	To   activeset.State `json:"to"`
	Text string          `json:"text,omitzero"`
}

// String says the event in words.
func (e Event) String() string { return e.plotted().String() }

func (e Event) plotted() plots.Event {
	return plots.Event{Kind: e.Kind, Name: e.Name, From: e.From, To: e.To, Text: e.Text}
}

// convert applies f to each element.
func convert[A, B any](from []A, f func(A) B) []B {
	if from == nil {
		return nil
	}
	to := make([]B, len(from))
	for k, element := range from {
		to[k] = f(element)
	}
	return to
}

// spaced picks at most count of n positions, evenly, with both ends.
func spaced(n, count int) []int {
	picks := make([]int, min(n, count))
	for k := 1; k < len(picks); k++ {
		picks[k] = k * (n - 1) / (len(picks) - 1)
	}
	return picks
}

// largest returns the positions of the greatest positive sizes, greatest first, and how many are left out.
func largest(sizes []float64, count int) (positions []int, others int) {
	for i, size := range sizes {
		if size > 0 {
			positions = append(positions, i)
		}
	}
	slices.SortStableFunc(positions, func(i, j int) int { return cmp.Compare(sizes[j], sizes[i]) })
	count = min(count, len(positions))
	return positions[:count], len(positions) - count
}
