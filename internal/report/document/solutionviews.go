package document

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/plots"
)

// mostLines is the length past which a printed table is cut.
const mostLines = 20

// visibleResidual is the relative violation of a limit that shows in a table of six digits.
const visibleResidual = 1e-6

// Output returns the forms of the solution.
func (s *Solution) Output() *output.Document {
	return &output.Document{Text: s.print, JSON: s, Sheets: s.sheets, Figure: s.figure}
}

// Verdict says in words what the status means.
func (s *Solution) Verdict() string {
	extreme, moves := "minimum", "falls"
	if s.Sense == Maximise {
		extreme, moves = "maximum", "rises"
	}
	return cmp.Or(map[activeset.Status]string{
		activeset.Optimal:      "Optimal: a global " + extreme,
		activeset.WeakMinimum:  "Weak " + extreme + ": other points nearby are just as good",
		activeset.LocalMinimum: "Local " + extreme + " of a nonconvex problem",
		activeset.DeadPoint:    "Dead point: the necessary conditions hold, but a " + extreme + " could be neither proven nor ruled out",
		activeset.Infeasible:   "Infeasible: no point meets every limit",
		activeset.Unbounded:    "Unbounded: the objective " + moves + " without end",
		activeset.Limit:        "Stopped early: this is the last point reached, and it is not proven",
		activeset.Numerical:    "Accuracy was lost: this is the last point reached, and it is not proven",
	}[s.Status], string(s.Status))
}

func (s *Solution) print(t *output.Text) {
	t.Line("%s", s.Verdict())
	t.Line("  %s, %s; %s by %s", output.Count(len(s.Variables), "variable"), output.Count(len(s.Rows), "row"),
		output.Count(s.Iterations, "iteration"), s.by(s.Method))
	s.Print(t)
	if s.Status == activeset.Infeasible || s.Status == activeset.Unbounded {
		s.Certificate.print(t, s.Variables, s.X)
		return
	}
	var exact ExactSolution
	if s.Exact != nil {
		exact = *s.Exact
	}
	if s.Objective != nil {
		t.Heading("Objective %s (worst residual %.1g)", cmp.Or(short(exact.Objective), output.Digits(*s.Objective, 10)), s.Residuals.worst())
	}
	if s.Residuals.Primal > visibleResidual {
		t.Line("This point does not meet every limit.")
	}
	printValues(t, "Variable", s.Variables, s.VariableStates, newColumn(s.X, exact.X, s.X), newColumn(s.Z, exact.Z, s.Z, s.Y))
	printValues(t, "Row", s.Rows, s.RowStates, newColumn(s.Activity, nil, s.Activity, s.X), newColumn(s.Y, exact.Y, s.Z, s.Y))
}

// column is numbers to print, with their fractions where those are known.
type column struct {
	values    []float64
	fractions []string
	// dust is the size up to which a value is only rounding, and is printed as 0.
	dust float64
}

// newColumn takes the vectors whose rounding reaches the values.
func newColumn(values []float64, fractions []string, sources ...[]float64) column {
	c := column{values: values, fractions: fractions}
	for _, source := range sources {
		c.dust = max(c.dust, 1e-14*floats.Norm(source, math.Inf(1)))
	}
	return c
}

func (c column) rounded(i int) float64 {
	x := element(c.values, i, math.NaN())
	if math.Abs(x) < c.dust {
		return 0
	}
	return x
}

func (c column) at(i int) string {
	return cmp.Or(short(element(c.fractions, i, "")), output.Number(c.rounded(i)))
}

// short returns a fraction if a person could read it, and otherwise "".
func short(fraction string) string {
	if len(fraction) > 15 {
		return ""
	}
	return fraction
}

// element allows for the vectors that some statuses lack.
func element[T any](values []T, i int, absent T) T {
	if i < len(values) {
		return values[i]
	}
	return absent
}

func printValues(t *output.Text, noun string, names []string, states []activeset.State, values, multipliers column) {
	if len(names) == 0 || len(values.values) == 0 {
		return
	}
	rows := [][]string{{noun, "Value", "Limit", "Multiplier"}}
	for i, name := range names[:min(len(names), mostLines)] {
		row := []string{name, values.at(i), "", ""}
		if state := element(states, i, activeset.Free); state != activeset.Free {
			row[2], row[3] = string(state), multipliers.at(i)
		}
		rows = append(rows, row)
	}
	if len(names) > mostLines {
		rows = append(rows, []string{fmt.Sprintf("and %d more (--out solution.csv has all)", len(names)-mostLines)})
	}
	t.Gap()
	t.Table("lrlr", rows)
}

func (c Conflict) String() string {
	if c.Side == activeset.AtUpper {
		return c.Name + " ≤ " + output.Digits(c.Value, 10)
	}
	return c.Name + " ≥ " + output.Digits(c.Value, 10)
}

func (c *Certificate) print(t *output.Text, variables []string, x []float64) {
	if len(c.Conflict) > 0 {
		t.Heading("These limits cannot all hold:")
		var rows [][]string
		for _, limit := range c.Conflict[:min(len(c.Conflict), mostLines)] {
			rows = append(rows, []string{string(limit.Kind), limit.String()})
		}
		if more := len(c.Conflict) - mostLines; more > 0 {
			rows = append(rows, []string{fmt.Sprintf("and %d more (--json has all)", more)})
		}
		t.Table("ll", rows)
	}
	if len(c.Ray) > 0 {
		t.Heading("No limit stops this move:")
		rows := [][]string{{"Variable", "From", "Direction"}}
		moving, others := largest(convert(c.Ray, math.Abs), mostLines)
		for _, j := range moving {
			rows = append(rows, []string{variables[j], output.Number(element(x, j, math.NaN())), output.Number(c.Ray[j])})
		}
		if others > 0 {
			rows = append(rows, []string{fmt.Sprintf("and %d more (--json has all)", others)})
		}
		t.Table("lrr", rows)
	}
}

func (s *Solution) sheets() []output.Sheet {
	rows := [][]any{{"status", nil, nil, nil, string(s.Status), nil}}
	if s.Objective != nil {
		rows = append(rows, []any{"objective", nil, *s.Objective, nil, nil, nil})
	}
	none := math.NaN()
	for j, name := range s.Variables {
		rows = append(rows, []any{"variable", name, element(s.X, j, none), element(s.Z, j, none),
			string(element(s.VariableStates, j, "")), element(s.Ray, j, none)})
	}
	for i, name := range s.Rows {
		rows = append(rows, []any{"row", name, element(s.Activity, i, none), element(s.Y, i, none),
			string(element(s.RowStates, i, "")), element(s.Farkas, i, none)})
	}
	return []output.Sheet{
		{Name: "solution", Header: []string{"kind", "name", "value", "multiplier", "state", "certificate"}, Rows: slices.Values(rows)},
		s.Sheet([]any{"method", s.by(s.Method)}, []any{"worst residual", s.Residuals.worst()}),
	}
}

func (s *Solution) figure(w io.Writer, plot, format string) error {
	if plot != "" && plot != string(plots.VariablesView) {
		return fmt.Errorf("a solution has no plot %q; its one plot is %q", plot, plots.VariablesView)
	}
	if s.Objective == nil || len(s.X) == 0 {
		return errors.New("there is no solution to draw")
	}
	bars := plots.Bars{Title: "Solution", Label: "Value", Names: s.Variables, Series: []plots.Series{{Name: "x", Values: s.X}}}
	figure, err := bars.Figure()
	if err != nil {
		return err
	}
	figure.Subtitle = fmt.Sprintf("Objective %s; %s", output.Number(*s.Objective), strings.ReplaceAll(string(s.Status), "_", " "))
	return s.draw(w, figure, format)
}
