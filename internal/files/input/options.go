// Package input reads the files that describe a market and its rules: histories of prices or returns,
// means with a covariance or a factor model, and tables of assets, limits and views.
//
// Every reader says what it assumed, and stops with the name of a flag where a file can be read in two ways.
package input

import (
	"fmt"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
)

// Options holds the flags that affect reading. The zero value works. Messages name these flags.
type Options struct {
	// Options holds --sheet, --decimal, --dates and --encoding, and standard input.
	table.Options
	// Only (--only) and Exclude (--exclude) choose assets by name. The order of the files is kept.
	Only, Exclude []string

	// Input (--input) is prices, returns, percent or log-returns; empty detects it.
	Input string
	// Column (--column) names the field to take where an asset has several, such as Close.
	Column string
	// Table (--table) picks one of the tables stacked in a history file, counting from 1; zero means the first.
	Table int
	// Since (--since) and Until (--until) are YYYY, YYYY-MM or YYYY-MM-DD, both included.
	Since, Until string
	// Frequency (--frequency) is daily, weekly, monthly, quarterly or yearly; empty keeps the file's.
	Frequency string
	// PeriodsPerYear (--periods-per-year) overrides what the dates say; zero detects it.
	PeriodsPerYear float64
	// Ragged keeps dates on which only some assets have a value. The others' returns are NaN there.
	Ragged bool
}

// Remarks is what a reader has to tell the user, as sentences without a full stop.
type Remarks struct {
	// Notes are assumptions that were made.
	Notes []string
	// Warnings are about what is legal but probably a mistake.
	Warnings []string
}

func (r *Remarks) note(format string, args ...any) {
	r.Notes = appendNew(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Remarks) warn(format string, args ...any) {
	r.Warnings = appendNew(r.Warnings, fmt.Sprintf(format, args...))
}

// appendNew adds a remark unless it is there already. Hundreds of files must not give hundreds of remarks.
func appendNew(remarks []string, text string) []string {
	const most, more = 30, "further remarks are not shown"
	switch {
	case len(remarks) > most || slices.Contains(remarks, text):
		return remarks
	case len(remarks) == most:
		return append(remarks, more)
	}
	return append(remarks, text)
}

// some lists the first few names.
func some(names []string) string {
	const most = 5
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// count writes a number with its noun, as in "1 date" and "2 dates".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
