package output

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/xuri/excelize/v2"
)

// MaxColumns is the width of a workbook's sheet.
const MaxColumns = excelize.MaxColumns

// PercentFormat shows a share as a percentage with two decimals.
const PercentFormat = "0.00%"

const summarySheet = "summary"

// writeWorkbook puts the summary, which may be nil, last: programs that read the first sheet expect the data there.
func writeWorkbook(w io.Writer, sheets []Sheet, summary func(*excelize.File, string) error) (err error) {
	scratch := scratchFolder() // Large sheets are spooled.
	defer discard(scratch)
	book := excelize.NewFile(excelize.Options{TmpDir: scratch})
	defer func() { err = errors.Join(err, book.Close()) }()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}
	if err := book.SetSheetName(book.GetSheetName(0), sheets[0].Name); err != nil {
		return err
	}
	if summary != nil {
		// A sheet that has been streamed cannot be changed, so the active one is set first.
		var last int
		for _, sheet := range append(slices.Clip(sheets), Sheet{Name: summarySheet}) {
			if last, err = book.NewSheet(sheet.Name); err != nil {
				return err
			}
		}
		book.SetActiveSheet(last)
		if err := summary(book, summarySheet); err != nil {
			return err
		}
	}
	for _, sheet := range sheets {
		if err := addSheet(book, sheet, bold); err != nil {
			return err
		}
	}
	return book.Write(w)
}

func addSheet(book *excelize.File, sheet Sheet, headerStyle int) error {
	if len(sheet.Header) > MaxColumns {
		return fmt.Errorf("the sheet %q needs %d columns and a workbook has %d; write .csv or .json",
			sheet.Name, len(sheet.Header), MaxColumns)
	}
	if _, err := book.NewSheet(sheet.Name); err != nil {
		return err
	}
	stream, err := book.NewStreamWriter(sheet.Name)
	if err != nil {
		return err
	}
	header := make([]any, len(sheet.Header))
	for k, name := range sheet.Header {
		header[k] = excelize.Cell{StyleID: headerStyle, Value: name}
	}
	styles, err := formatStyles(book, sheet.Formats)
	err = errors.Join(
		err,
		setWidths(stream, sheet),
		stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}),
		stream.SetRow("A1", header),
	)
	if err != nil {
		return err
	}
	line := 1
	var cells []any
	for row := range sheet.Rows {
		if line++; line > excelize.TotalRows {
			return fmt.Errorf("the sheet %q needs more than a workbook's %d rows; write .csv or .json",
				sheet.Name, excelize.TotalRows)
		}
		cells = spread(cells[:0], row)
		for k, cell := range cells {
			if style := styles[min(k, len(styles)-1)]; style != 0 && cell != nil {
				cells[k] = excelize.Cell{StyleID: style, Value: cell}
			}
		}
		if err := stream.SetRow(fmt.Sprintf("A%d", line), cells); err != nil {
			return err
		}
	}
	return stream.Flush()
}

// formatStyles returns a style for each number format, and at least one.
func formatStyles(book *excelize.File, formats []string) (styles []int, err error) {
	styles = make([]int, max(len(formats), 1))
	for k, format := range formats {
		if format != "" && err == nil {
			styles[k], err = book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		}
	}
	return styles, err
}

// setWidths fits the first few columns to their headers. Rows cannot be measured, since they are read only once.
func setWidths(stream *excelize.StreamWriter, sheet Sheet) (err error) {
	const usual, widest, measured = 16, 60, 40
	if len(sheet.Header) > measured {
		err = stream.SetColWidth(measured+1, len(sheet.Header), usual)
	}
	// The writer puts each range before the earlier ones, and Excel needs them in order.
	for k, name := range slices.Backward(sheet.Header[:min(len(sheet.Header), measured)]) {
		width := min(max(columns(name)+3, usual), widest)
		if slices.Contains(sentenceColumns, name) || sheet.Name == "assumptions" && k > 0 {
			width = widest
		}
		err = errors.Join(err, stream.SetColWidth(k+1, k+1, float64(width)))
	}
	return err
}

var sentenceColumns = []string{"changes", "text", "broken"}

// spread gives each number a cell of its own.
func spread(cells, row []any) []any {
	for _, cell := range row {
		switch cell := cell.(type) {
		case float64:
			cells = append(cells, numberCell(cell))
		case []float64:
			for _, x := range cell {
				cells = append(cells, numberCell(x))
			}
		default:
			cells = append(cells, cell)
		}
	}
	return cells
}

// numberCell spells out the infinities, which a workbook cannot hold as numbers.
func numberCell(x float64) any {
	switch {
	case math.IsNaN(x):
		return nil
	case math.IsInf(x, 0):
		return Number(x)
	}
	return x
}
