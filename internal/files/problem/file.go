// Package problem reads quadratic programs from the problem CSV and from QPS, MPS and LP files, and writes the first two.
package problem

import (
	"path/filepath"
	"strings"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/parametric"
)

// File is what a problem file holds.
type File struct {
	// Problem is always a minimisation. Its matrices are dense if it is small, and otherwise sparse.
	Problem *activeset.Problem
	// Start is nil, or a guess at x with NaN where none is given.
	Start []float64
	// Direction has nil slices for what does not move.
	Direction parametric.Direction
	// Maximize says that the file maximises, so that Problem and Direction hold its objective negated.
	Maximize bool
	// Notes says what was assumed or passed over, and Warnings what is probably a mistake.
	Notes, Warnings []string
}

// Read reads a problem in any of the formats, which it tells from the content.
func Read(file table.File) (*File, error) {
	source, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer source.Close()
	if source.IsExchange() {
		return readExchange(source)
	}
	if source.IsWorkbook() {
		return readCSV(source)
	}
	text, err := source.Text()
	switch {
	case err != nil:
		return nil, err
	case isLP(text):
		return readOrCSV(source, text, readLP)
	case isMPS(text):
		return readOrCSV(source, text, readMPS)
	case filepath.Ext(strings.TrimSuffix(strings.ToLower(source.Name), ".gz")) == ".lp":
		return readOrCSV(source, text, readLP)
	}
	return readCSV(source)
}

// readOrCSV allows for a CSV whose title, such as "Minimise cost" or "Name: blend", looks like the start of another format.
func readOrCSV(source *table.Source, text string, read func(file, text string) (*File, error)) (*File, error) {
	f, err := read(source.Name, text)
	if err == nil {
		return f, nil
	}
	if f, csvErr := readCSV(source); csvErr == nil || strings.Contains(table.Key(text[:min(len(text), 1<<12)]), strings.Join(header, "")) {
		return f, csvErr
	}
	return nil, err
}

// firstWords returns the words of the first line that is not empty or a comment.
func firstWords(text string) []string {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" && !strings.ContainsAny(line[:1], `*#\`) {
			return strings.Fields(strings.ToUpper(line[:min(len(line), 200)]))
		}
	}
	return nil
}

func isMPS(text string) bool {
	words := firstWords(text)
	if words == nil {
		return false
	}
	first := strings.TrimSuffix(words[0], ":")
	return first == "NAME" || first == "ROWS" || first == "OBJSENSE" || first == "OBJNAME" ||
		strings.Contains(text, "\nROWS") && strings.Contains(text, "\nCOLUMNS")
}

func isLP(text string) bool {
	words := firstWords(text)
	if words == nil {
		return false
	}
	_, isSense := maximizes(strings.TrimSuffix(words[0], ":"))
	return isSense
}

// maximizes reads a word for the sense of an objective.
func maximizes(word string) (maximize, isSense bool) {
	switch strings.ToLower(word) {
	case "max", "maximize", "maximise", "maximum":
		return true, true
	case "min", "minimize", "minimise", "minimum":
		return false, true
	}
	return false, false
}

// Moves tells whether anything in the problem changes with t.
func (f *File) Moves() bool {
	d := f.Direction
	return d.Cost != nil || d.RHS != nil || d.Lower != nil || d.Upper != nil
}
