package output

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/xuri/excelize/v2"
)

// MaxColumns is the width of a workbook's sheet.
const MaxColumns = excelize.MaxColumns

func writeWorkbook(w io.Writer, sheets []Sheet) (err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}
	if err := book.SetSheetName(book.GetSheetName(0), sheets[0].Name); err != nil {
		return err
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
	err = errors.Join(
		stream.SetColWidth(1, len(header), 16),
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
		if err := stream.SetRow(fmt.Sprintf("A%d", line), cells); err != nil {
			return err
		}
	}
	return stream.Flush()
}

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
