package output

import (
	"fmt"
	"io"
	"iter"
	"math"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
)

// Sheet is a table for a spreadsheet.
type Sheet struct {
	Name   string
	Header []string
	// Formats are a workbook's number formats for the columns, with "" for none. The last serves the columns after it too.
	Formats []string
	// Rows yields cells: a string, a float64, an int, a bool, nil for an empty cell, or a []float64 for several.
	// NaN is empty too. A row must stay unchanged once it is yielded.
	Rows iter.Seq[[]any]
}

// WriteCSV writes a sheet with numbers that read back exactly.
func WriteCSV(w io.Writer, sheet Sheet) error {
	header := make([]any, len(sheet.Header))
	for k, name := range sheet.Header {
		header[k] = name
	}
	if _, err := w.Write(appendRecord(nil, 0, header)); err != nil {
		return err
	}
	return writeInOrder(w, sheet.Rows, appendRecord)
}

func appendRecord(dst []byte, _ int, cells []any) []byte {
	start := len(dst)
	for _, cell := range cells {
		switch cell := cell.(type) {
		case nil:
			dst = append(dst, ',')
		case string:
			dst = append(appendText(dst, cell), ',')
		case float64:
			dst = append(appendCell(dst, cell), ',')
		case []float64:
			for _, x := range cell {
				if x == 0 { // most weights of a large market
					dst = append(dst, '0', ',')
				} else {
					dst = append(appendCell(dst, x), ',')
				}
			}
		default:
			dst = append(fmt.Append(dst, cell), ',')
		}
	}
	return append(dst[:max(start, len(dst)-1)], '\n')
}

func appendCell(dst []byte, x float64) []byte {
	switch {
	case math.IsNaN(x):
		return dst
	case math.IsInf(x, 0):
		return append(dst, Number(x)...)
	}
	return AppendNumber(dst, x)
}

// appendText guards text that a spreadsheet would run as a formula, in a way that the table reader undoes.
func appendText(dst []byte, s string) []byte {
	s = table.Protect(s)
	if !strings.ContainsAny(s, ",;|\"\t\r\n") && s == strings.TrimSpace(s) {
		return append(dst, s...)
	}
	return append(append(append(dst, '"'), strings.ReplaceAll(s, `"`, `""`)...), '"')
}
