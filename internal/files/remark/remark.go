// Package remark collects what a reader of files has to tell the user.
package remark

import (
	"fmt"
	"slices"

	"github.com/frontier/frontier/internal/files/output"
)

// Remarks is what a reader has to tell the user, as sentences without a full stop.
type Remarks struct {
	// Notes are assumptions that were made.
	Notes []string
	// Warnings are about what is legal but probably a mistake.
	Warnings []string
}

// Note adds an assumption.
func (r *Remarks) Note(format string, args ...any) {
	r.Notes = appendNew(r.Notes, fmt.Sprintf(format, args...))
}

// Warn adds a warning.
func (r *Remarks) Warn(format string, args ...any) {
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

// Add takes over other remarks, such as the notes of a table.
func (r *Remarks) Add(notes, warnings []string) {
	for _, note := range notes {
		r.Notes = appendNew(r.Notes, note)
	}
	for _, warning := range warnings {
		r.Warnings = appendNew(r.Warnings, warning)
	}
}

// Some lists the first few names.
func Some(names []string) string { return output.List(names, 5, ", ") }
