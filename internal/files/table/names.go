package table

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Protect returns a name as it should be written to a CSV file: with an apostrophe before it if a
// spreadsheet would take it for a formula. Reading a table takes that apostrophe off again.
// It is not for numbers, nor for the text cells of a workbook.
func Protect(name string) string {
	if isFormula(name) {
		return "'" + name
	}
	return name
}

// isFormula looks past apostrophes, so that a name which begins with one reads back too.
func isFormula(name string) bool {
	name = strings.TrimLeft(name, "'")
	return name != "" && strings.IndexByte("=+-@\t\r", name[0]) >= 0
}

func unprotect(cell string) string {
	if strings.HasPrefix(cell, "'") && isFormula(cell) {
		return cell[1:]
	}
	return cell
}

// Key reduces a header to its letters and digits in lower case, so that "Adj. Close" and adj_close agree.
func Key(header string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, header)
}

// Fold removes what does not make a name another: case, spacing, a final stop, and how accents and widths are encoded.
func Fold(name string) string {
	return strings.TrimSuffix(strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(name)), " ")), ".")
}

// Suggest returns the end of a message, such as "; did you mean BOLT?", or "" if no name is near.
func Suggest(name string, names []string) string {
	if near := Nearest(name, names); near != "" {
		return fmt.Sprintf("; did you mean %s?", near)
	}
	return ""
}

// Nearest returns the name of which name is most likely a misspelling, or "".
func Nearest(name string, names []string) string {
	const longest = 100
	if len(name) > longest {
		return ""
	}
	lower := strings.ToLower(name)
	want := []rune(lower)
	best, least := "", min(len(want), 2+len(want)/6)
	for _, candidate := range names {
		if len(candidate) > longest {
			continue
		}
		other := strings.ToLower(candidate)
		d := distance(want, []rune(other))
		if isStem(lower, other) || isStem(other, lower) {
			d = min(d, 1)
		}
		if d < least {
			best, least = candidate, d
		}
	}
	return best
}

// isStem tells whether long is short with a suffix, as "AAPL US Equity" and AAPL.O are of AAPL.
func isStem(short, long string) bool {
	rest, found := strings.CutPrefix(long, short)
	return found && short != "" && rest != "" && strings.IndexByte(" ._-", rest[0]) >= 0
}

// distance counts insertions, deletions, changes and swaps of neighbours.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// Quote shows a cell in a message, cut short if it is long.
func Quote(cell string) string {
	const most = 60
	if utf8.RuneCountInString(cell) > most {
		return fmt.Sprintf("%.*q…", most, cell)
	}
	return fmt.Sprintf("%q", cell)
}

// Errorf returns an error that begins with a file's name and a line.
func Errorf(file string, line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", file, line, fmt.Errorf(format, args...))
}
