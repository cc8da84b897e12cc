package table

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

func (t *Table) readWorkbook(s *Source) (err error) {
	damaged := func(cause any) error { return fmt.Errorf("%s is a damaged workbook (%v)", s.Name, cause) }
	// excelize indexes by what the file says, and so can panic on a damaged one.
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged(cause)
		}
	}()
	book, err := excelize.OpenReader(io.NewSectionReader(s.content, 0, s.size),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: s.unpackLimit(), UnzipXMLSizeLimit: s.unpackLimit()})
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = book.Close() }()
	if props, err := book.GetWorkbookProps(); err == nil && props.Date1904 != nil {
		t.from1904 = *props.Date1904
	}
	sheet, err := t.chooseSheet(book, s.part)
	if err != nil {
		return err
	}
	if t.Rows, err = t.readSheet(book, sheet, MaxCells); err != nil {
		return err
	}
	if book.SheetCount > 1 {
		t.Name += "#" + sheet
	}
	return t.checkFormulas(book, sheet)
}

func (t *Table) chooseSheet(book *excelize.File, part string) (string, error) {
	sheets, want := book.GetSheetList(), cmp.Or(part, t.opts.Sheet)
	k := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, want) })
	if number, err := strconv.Atoi(want); k < 0 && err == nil && 1 <= number && number <= len(sheets) {
		k = number - 1
	}
	if k >= 0 {
		if part == "" && t.opts.SheetFound != nil {
			*t.opts.SheetFound = true
		}
		return sheets[k], nil
	}
	switch {
	case len(sheets) == 0:
		return "", fmt.Errorf("%s is empty", t.Name)
	case len(sheets) == 1 && part == "":
		if want != "" { // --sheet may be meant for another of the command's files.
			t.note("there is no sheet %s; its only sheet, %s, is read", want, sheets[0])
		}
		return sheets[0], nil
	case want != "":
		return "", fmt.Errorf("%s has no sheet %q, only %s%s", t.Name, want, strings.Join(sheets, ", "), Suggest(want, sheets))
	}
	return t.onlyTable(book, sheets)
}

// onlyTable passes over sheets that are hidden, empty or hold only notes.
func (t *Table) onlyTable(book *excelize.File, sheets []string) (string, error) {
	var tables, numeric []string
	for _, sheet := range sheets {
		if visible, err := book.GetSheetVisible(sheet); err == nil && !visible {
			continue
		}
		rows, err := t.readSheet(book, sheet, 50)
		if err != nil {
			return "", err
		}
		if rows = slices.DeleteFunc(rows, func(r Row) bool { return r.Filled() < 2 }); len(rows) > 1 {
			tables = append(tables, sheet)
		}
		if rows = slices.DeleteFunc(rows, func(r Row) bool { return !r.HasNumber(0) }); len(rows) > 1 {
			numeric = append(numeric, sheet)
		}
	}
	if len(numeric) > 0 {
		tables = numeric
	}
	if len(tables) > 1 {
		return "", fmt.Errorf("%s has tables on the sheets %s; choose one with --sheet, or as %s#%s",
			t.Name, strings.Join(tables, ", "), t.Name, tables[0])
	}
	sheet := append(tables, sheets[0])[0]
	t.note("the sheet %s is read (--sheet chooses another)", sheet)
	return sheet, nil
}

// readSheet returns up to the given number of rows. Numbers and dates come as stored, not as shown.
func (t *Table) readSheet(book *excelize.File, sheet string, most int) ([]Row, error) {
	all, err := book.Rows(sheet)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	defer func() { _ = all.Close() }()
	var rows []Row
	cells, gap := 0, false
	for line := 1; len(rows) < most && all.Next(); line++ {
		row := Row{Line: line, AfterGap: gap}
		if row.Cells, err = all.Columns(excelize.Options{RawCellValue: true}); err != nil {
			return nil, Errorf(t.Name, line, "%w", err)
		}
		if cells += len(row.Cells) + 1; cells > MaxCells {
			return nil, tooManyCells(t.Name)
		}
		for j, cell := range row.Cells {
			row.Cells[j] = trim(cell)
		}
		if gap = row.Extent() == 0; !gap {
			rows = append(rows, row)
		}
	}
	if err := all.Error(); err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	return rows, nil
}

// checkFormulas refuses formulas that were never calculated, which would pass for empty cells.
// Programs that write them do so throughout a column, so the first empty cells are enough.
func (t *Table) checkFormulas(book *excelize.File, sheet string) error {
	left := 200
	for _, row := range t.Rows[:min(len(t.Rows), 200)] {
		for j, cell := range row.Cells {
			if cell != "" || left == 0 {
				continue
			}
			left--
			name, err := excelize.CoordinatesToCellName(j+1, row.Line)
			if err != nil {
				return t.Errorf(row, "%w", err)
			}
			if formula, err := book.GetCellFormula(sheet, name); err == nil && formula != "" && !strings.Contains(formula, `""`) {
				return t.Errorf(row, "the formula in %s, %s, has no stored value; open the workbook in a spreadsheet and save it", name, Quote(formula))
			}
		}
	}
	return nil
}
