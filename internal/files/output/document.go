// Package output writes results: tables for a terminal, JSON, CSV and xlsx, and files that appear whole or
// not at all. Large results are formatted on all cores and never held in memory.
package output

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/frontier/frontier/internal/files/exchange"
)

// Document is a result in each of the forms that it can take. A form that it lacks is nil.
type Document struct {
	// Text prints the short table for people.
	Text func(*Text)
	// JSON is a value for WriteJSON.
	JSON any
	// Sheets are the sheets of a workbook. The first is the CSV file.
	Sheets func() []Sheet
	// Summary fills one more sheet, for people. The workbook opens on it.
	Summary func(book *excelize.File, sheet string) error
	// Figure draws the named plot, or the default for "", as "png", "svg" or "pdf".
	Figure func(w io.Writer, plot, format string) error
	// Page writes the HTML report.
	Page func(io.Writer) error
}

// Format returns the format that a file's name asks for: its extension, in lower case and without the dot.
func Format(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// IsFigure reports whether a format is that of a picture.
func IsFigure(format string) bool { return format == "png" || format == "svg" || format == "pdf" }

// Save writes the document to a file, in the format of its extension. plot names the figure, if it is one.
func (d *Document) Save(path, plot string) error {
	return WriteFile(path, func(w io.Writer) error {
		switch format := Format(path); {
		case format == "json" && d.JSON != nil:
			return WriteJSON(w, d.JSON)
		case format == exchange.Format && d.JSON != nil:
			return writeExchange(w, d.JSON)
		case format == "csv" && d.Sheets != nil:
			return WriteCSV(w, d.Sheets()[0])
		case format == "xlsx" && d.Sheets != nil:
			return writeWorkbook(w, d.Sheets(), d.Summary)
		case format == "html" && d.Page != nil:
			return d.Page(w)
		case IsFigure(format) && d.Figure != nil:
			return d.Figure(w, plot, format)
		default:
			return fmt.Errorf("this result cannot be written as .%s", format)
		}
	})
}
