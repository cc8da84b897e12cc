package problem

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/output"
)

// qpsWriter writes the free form. An error is kept by the bufio.Writer until it is flushed.
type qpsWriter struct {
	*listing
	out       *bufio.Writer
	objective string
	// opened is the last section whose header has been written.
	opened string
}

// WriteQPS writes the problem at t = 0 in the free form of QPS.
func (f *File) WriteQPS(w io.Writer) error {
	l, err := f.list()
	if err != nil {
		return err
	}
	l.Variables, l.Rows = qpsNames(l.Variables), qpsNames(l.Rows)
	if err := cmp.Or(checkNames("Variables", l.Variables, len(l.Variables)), checkNames("Rows", l.Rows, len(l.Rows))); err != nil {
		return fmt.Errorf("once spaces are written as _, %w", err)
	}
	for i, name := range l.Rows {
		if l.Min[i] > l.Max[i] {
			return fmt.Errorf("the limits of %s cross, which QPS cannot state: %v is above %v", name, l.Min[i], l.Max[i])
		}
	}
	q := &qpsWriter{listing: l, out: bufio.NewWriter(w), objective: "objective"}
	for slices.Contains(l.Rows, q.objective) {
		q.objective += "_"
	}
	q.open("NAME problem")
	if f.Maximize {
		q.line("OBJSENSE", "", "MAX")
	}
	q.writeRowsAndColumns()
	q.writeLimits()
	for _, e := range l.quadratic {
		q.line("QUADOBJ", "", l.Variables[e.Col], l.Variables[e.Row], exact(l.sign*e.Value))
	}
	q.open("ENDATA")
	return q.out.Flush()
}

// qpsNames puts _ for the spaces in names, and before a name that would open a comment.
func qpsNames(names []string) []string {
	plain := make([]string, len(names))
	for k, name := range names {
		if plain[k] = strings.Join(strings.Fields(name), "_"); strings.IndexAny(plain[k], "$*") == 0 {
			plain[k] = "_" + plain[k]
		}
	}
	return plain
}

func exact(v float64) string { return string(output.AppendNumber(nil, v)) }

func (q *qpsWriter) open(section string) {
	if section != q.opened {
		_, _ = q.out.WriteString(section + "\n")
		q.opened = section
	}
}

// line keeps to the columns of the fixed form where the names are short enough, for readers that guess the form from them.
func (q *qpsWriter) line(section, kind string, fields ...string) {
	q.open(section)
	text := fmt.Sprintf(" %-2s ", kind)
	for _, field := range fields {
		text += fmt.Sprintf("%-8s  ", field)
	}
	_, _ = q.out.WriteString(strings.TrimRight(text, " ") + "\n")
}

// row returns the type of a row, its right-hand side, and its range or zero.
func (q *qpsWriter) row(i int) (kind string, rhs, width float64) {
	lower, upper := q.Min[i], q.Max[i]
	switch width = upper - lower; {
	case width == 0:
		return "E", lower, 0
	case !finite(lower):
		return "L", min(upper, 1e30), 0
	case !finite(upper):
		return "G", lower, 0
	case math.Abs(lower) < math.Abs(upper): // the reader's sum rounds least if it gives the larger limit
		return "G", lower, width
	}
	return "L", upper, width
}

func (q *qpsWriter) writeRowsAndColumns() {
	q.line("ROWS", "N", q.objective)
	for i, name := range q.Rows {
		kind, _, _ := q.row(i)
		q.line("ROWS", kind, name)
	}
	rest := q.matrix
	for j, name := range q.Variables {
		if q.Cost[j] != 0 || len(rest) == 0 || rest[0].Col != j {
			q.line("COLUMNS", "", name, q.objective, exact(q.sign*q.Cost[j]))
		}
		for ; len(rest) > 0 && rest[0].Col == j; rest = rest[1:] {
			q.line("COLUMNS", "", name, q.Rows[rest[0].Row], exact(rest[0].Value))
		}
	}
}

func (q *qpsWriter) writeLimits() {
	if q.open("RHS"); q.Constant != 0 {
		q.line("RHS", "", "RHS", q.objective, exact(-q.sign*q.Constant))
	}
	for i, name := range q.Rows {
		if _, rhs, _ := q.row(i); rhs != 0 {
			q.line("RHS", "", "RHS", name, exact(rhs))
		}
	}
	for i, name := range q.Rows {
		if _, _, width := q.row(i); width != 0 {
			q.line("RANGES", "", "RANGE", name, exact(width))
		}
	}
	for j, name := range q.Variables {
		lower, upper := q.Lower[j], q.Upper[j]
		switch {
		case lower == upper:
			q.line("BOUNDS", "FX", "BOUND", name, exact(lower))
			continue
		case !finite(lower) && !finite(upper):
			q.line("BOUNDS", "FR", "BOUND", name)
		case !finite(lower):
			q.line("BOUNDS", "MI", "BOUND", name)
		case lower != 0 || upper < 0:
			q.line("BOUNDS", "LO", "BOUND", name, exact(lower))
		}
		if finite(upper) {
			q.line("BOUNDS", "UP", "BOUND", name, exact(upper))
		}
	}
}
