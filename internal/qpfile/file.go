// Package qpfile reads quadratic programs from the problem CSV and from QPS and MPS files.
package qpfile

import (
	"fmt"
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
	// Notes says what was assumed or passed over.
	Notes []string
}

// Read reads a problem in either format, which it tells from the content. The path "-" is standard input.
func Read(path string, opts table.Options) (*File, error) {
	source, err := table.Open(path, opts)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	return read(source)
}

func read(source *table.Source) (*File, error) {
	if !source.IsWorkbook() {
		text, err := source.Text()
		if err != nil {
			return nil, err
		}
		if isMPS(text) {
			return readMPS(source.Name, text)
		}
		if isLP(text) {
			return nil, fmt.Errorf("%s is in the LP format, which is not read; export the model as MPS", source.Name)
		}
	}
	return readCSV(source)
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
	return len(words) == 1 && (strings.HasPrefix(words[0], "MINIMI") || strings.HasPrefix(words[0], "MAXIMI")) &&
		strings.Contains(strings.ToLower(text), "subject to")
}

// Moves tells whether anything in the problem changes with t.
func (f *File) Moves() bool {
	d := f.Direction
	return d.Cost != nil || d.RHS != nil || d.Lower != nil || d.Upper != nil
}
