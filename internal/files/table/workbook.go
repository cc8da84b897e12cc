package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/files/xlsx"
)

// SheetsError says that a workbook has several tables, and that none was chosen.
type SheetsError struct {
	Name   string
	Sheets []string
	// Tables holds them all if the workbook is small, for a reader that can tell which it needs.
	Tables []*Table
}

func (e *SheetsError) Error() string {
	return fmt.Sprintf("%s has tables on the sheets %s; choose one with --sheet, or as %[1]s#%[3]s", e.Name, strings.Join(e.Sheets, ", "), e.Sheets[0])
}

func (t *Table) damaged(cause error) error {
	return fmt.Errorf("%s is a damaged workbook (%w)", t.Name, cause)
}

func (t *Table) readWorkbook(s *Source) error {
	book, err := xlsx.Open(s.content, s.size)
	if err != nil {
		return t.damaged(err)
	}
	t.from1904 = book.From1904
	sheet, err := t.chooseSheet(book, s.part)
	if several, ok := errors.AsType[*SheetsError](err); ok && s.size < 1<<20 {
		for _, sheet := range book.Sheets {
			own := &Table{Name: t.Name + "#" + sheet.Name, opts: t.opts, workbook: true, from1904: t.from1904}
			if slices.Contains(several.Sheets, sheet.Name) && own.readSheet(book, sheet, MaxCells) == nil {
				several.Tables = append(several.Tables, own)
			}
		}
		if len(several.Tables) < len(several.Sheets) {
			several.Tables = nil
		}
	}
	if err != nil {
		return err
	}
	if len(book.Sheets) > 1 {
		t.Name += "#" + sheet.Name
	}
	return t.readSheet(book, sheet, MaxCells)
}

func (t *Table) chooseSheet(book *xlsx.Book, part string) (xlsx.Sheet, error) {
	var sheets []string
	for _, sheet := range book.Sheets {
		sheets = append(sheets, sheet.Name)
	}
	want := cmp.Or(part, t.opts.Sheet)
	k := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, want) })
	if number, err := strconv.Atoi(want); k < 0 && err == nil && 1 <= number && number <= len(sheets) {
		k = number - 1
	}
	if k >= 0 {
		if part == "" && t.opts.SheetFound != nil {
			*t.opts.SheetFound = true
		}
		return book.Sheets[k], nil
	}
	switch {
	case len(sheets) == 0:
		return xlsx.Sheet{}, fmt.Errorf("%s is empty", t.Name)
	case len(sheets) == 1 && part == "":
		if want != "" { // --sheet may be meant for another of the command's files.
			t.note("there is no sheet %s; its only sheet, %s, is read", want, sheets[0])
		}
		return book.Sheets[0], nil
	case want != "":
		return xlsx.Sheet{}, fmt.Errorf("%s has no sheet %q, only %s%s", t.Name, want, strings.Join(sheets, ", "), Suggest(want, sheets))
	}
	return t.onlyTable(book)
}

// onlyTable passes over sheets that are hidden, empty or hold only notes.
func (t *Table) onlyTable(book *xlsx.Book) (xlsx.Sheet, error) {
	var tables, numeric []xlsx.Sheet
	for _, sheet := range book.Sheets {
		if sheet.Hidden {
			continue
		}
		top := Table{Name: t.Name}
		err := top.readSheet(book, sheet, mostTitles)
		if _, uncalculated := errors.AsType[*xlsx.UncalculatedError](err); err != nil && !uncalculated {
			return sheet, err
		}
		rows := slices.DeleteFunc(top.Rows, func(r Row) bool { return r.Filled() < 2 })
		if len(rows) > 1 {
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
		several := &SheetsError{Name: t.Name}
		for _, sheet := range tables {
			several.Sheets = append(several.Sheets, sheet.Name)
		}
		return xlsx.Sheet{}, several
	}
	sheet := append(tables, book.Sheets[0])[0]
	t.note("the sheet %s is read (--sheet chooses another)", sheet.Name)
	return sheet, nil
}

// readSheet reads up to the given number of rows.
func (t *Table) readSheet(book *xlsx.Book, sheet xlsx.Sheet, most int) error {
	t.percents = map[int][]bool{}
	cells, last := 0, &Row{}
	err := book.Read(sheet, func(c xlsx.Cell) bool {
		if c.Text = trim(c.Text); c.Text == "" {
			return true
		}
		if c.Line != last.Line || t.Rows == nil {
			if cells += len(last.Cells) + 1; len(t.Rows) == most || cells > MaxCells {
				return false
			}
			t.Rows = append(t.Rows, Row{Line: c.Line, AfterGap: c.Line > last.Line+1, Cells: make([]string, 0, len(last.Cells))})
			last = &t.Rows[len(t.Rows)-1]
		}
		if last.Cells = setAt(last.Cells, c.Column, c.Text); c.Percent {
			t.percents[c.Line] = setAt(t.percents[c.Line], c.Column, true)
		}
		return true
	})
	switch formula, uncalculated := errors.AsType[*xlsx.UncalculatedError](err); {
	case uncalculated:
		return Errorf(t.Name, formula.Line, "%w", err)
	case err != nil:
		return t.damaged(err)
	case cells > MaxCells:
		return tooManyCells(t.Name)
	}
	return nil
}

// setAt sets element j, and lengthens the list as far as that needs.
func setAt[T any](list []T, j int, v T) []T {
	list = append(list, make([]T, max(0, j+1-len(list)))...)
	list[j] = v
	return list
}

// ShownAsPercent tells whether cell j of a row is a fraction that a workbook shows as a percentage.
func (t *Table) ShownAsPercent(r Row, j int) bool {
	line, column := t.Place(r, j)
	return 0 < column && column <= len(t.percents[line]) && t.percents[line][column-1]
}
