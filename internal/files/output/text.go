package output

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Text collects what is printed for people.
type Text struct{ b strings.Builder }

// String returns all that has been collected.
func (t *Text) String() string { return t.b.String() }

// Line adds one line.
func (t *Text) Line(format string, args ...any) {
	t.b.WriteString(Printable(fmt.Sprintf(format, args...)) + "\n")
}

// Heading adds a line, with an empty one before it unless it is the first.
func (t *Text) Heading(format string, args ...any) {
	t.Gap()
	t.Line(format, args...)
}

// Gap adds an empty line, except at the start.
func (t *Text) Gap() {
	if t.b.Len() > 0 {
		t.b.WriteByte('\n')
	}
}

// Table adds indented rows in aligned columns. align has a letter for each column, l or r.
// A row of one cell is a remark, and does not widen its column.
func (t *Text) Table(align string, rows [][]string) {
	widths := make([]int, len(align))
	for _, row := range rows {
		for k, cell := range row {
			if len(row) > 1 {
				widths[k] = max(widths[k], columns(cell))
			}
		}
	}
	for _, row := range rows {
		var line string
		for k, cell := range row {
			padding := strings.Repeat(" ", max(0, widths[k]-columns(cell)))
			if align[k] == 'r' && len(row) > 1 {
				line += "  " + padding + cell
			} else {
				line += "  " + cell + padding
			}
		}
		t.Line("%s", strings.TrimRight(line, " "))
	}
}

// columns is the width of s on a terminal.
func columns(s string) int {
	n := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// Printable replaces control characters, which a name from a file could use to drive the terminal.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// Number formats x to six significant digits.
func Number(x float64) string { return Digits(x, 6) }

// Digits formats x to a number of significant digits; NaN is a dash.
func Digits(x float64, digits int) string {
	switch {
	case math.IsNaN(x):
		return "-"
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	case x == 0:
		return "0"
	case math.Abs(x) >= math.Pow10(digits) && math.Abs(x) < 1e12:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}

// Percent formats a fraction with two decimals, or with two significant digits if that would hide it.
func Percent(x float64) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return Number(x)
	case size >= 1e6:
		return Number(100*x) + "%"
	case size < 1e-12:
		return "0.00%"
	case size < 1e-3:
		return strconv.FormatFloat(100*x, 'g', 2, 64) + "%"
	}
	return strconv.FormatFloat(100*x, 'f', 2, 64) + "%"
}

// Count gives a number with its noun, as in "1 corner" and "2 corners".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// List joins the first few items and counts the rest.
func List(items []string, most int, separator string) string {
	if len(items) <= most {
		return strings.Join(items, separator)
	}
	return fmt.Sprintf("%s%sand %d more", strings.Join(items[:most], separator), separator, len(items)-most)
}
