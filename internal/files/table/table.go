package table

import (
	"fmt"
	"slices"
	"strings"
)

// Table is the rows of a file that are not empty.
type Table struct {
	Name string
	Rows []Row
	// Notes says what was assumed in reading it.
	Notes []string
	// OpenEnded says that the text stops without a line end, as it does if it was cut short.
	OpenEnded bool

	opts      Options
	separator byte
	quoted    bool // some cell was in quotes
	workbook  bool
	headings  int            // the number of header rows, which only a table from Python states
	from1904  bool           // the workbook counts its dates from 1904
	percents  map[int][]bool // by line, the cells that the workbook shows as percentages
	lines     []int          // after Transpose, the line of each column
}

// Row is a row of cells, each without its quotes and padding. Rows may differ in length.
type Row struct {
	Line  int
	Cells []string
	// Values are numbers that go on from the cells, NaN where missing. Only a history from Python has them.
	Values []float64
	// AfterGap says that an empty row came before this one.
	AfterGap bool
}

// Cell returns cell j, which is empty beyond the end of the row.
func (r Row) Cell(j int) string {
	if j >= 0 && j < len(r.Cells) {
		return r.Cells[j]
	}
	return r.spelledValue(j - len(r.Cells))
}

// Extent is the length of the row without the empty cells at its end.
func (r Row) Extent() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return n
}

// Filled counts the cells that are not empty.
func (r Row) Filled() int {
	n := 0
	for _, cell := range r.Cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// First returns the first column that is not empty.
func (r Row) First() int {
	return slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" })
}

// HasNumber tells whether any cell from column j on holds a number.
func (r Row) HasNumber(j int) bool {
	return slices.ContainsFunc(r.Cells[min(j, len(r.Cells)):], IsNumber)
}

// IsComment tells whether the row begins with "# " or "//", or is one cell that begins with #.
func (r Row) IsComment() bool {
	first := r.Cell(0)
	return strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "//") || strings.HasPrefix(first, "#") && r.Filled() == 1
}

// Text joins the cells, for a message.
func (r Row) Text() string { return Quote(strings.Join(r.Cells[:r.Extent()], ", ")) }

// Table reads the whole source. The table has at least one row.
func (s *Source) Table() (*Table, error) {
	if s.IsExchange() {
		return s.spelledTable()
	}
	t := &Table{Name: s.Name, opts: s.opts, workbook: s.workbook}
	if s.workbook {
		if err := t.readWorkbook(s); err != nil {
			return nil, err
		}
	} else {
		text, err := s.Text()
		if s.guess != "" {
			t.note("%s", s.guess)
		}
		if err == nil {
			t.OpenEnded = !strings.HasSuffix(text, "\n")
			err = t.readText(text)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(t.Rows) == 0 {
		return nil, fmt.Errorf("%s is empty", t.Name)
	}
	return t, t.unwrap()
}

// unwrap splits a table again if each of its lines is a single cell, as happens when a spreadsheet
// opens a CSV file with the wrong separator and saves it.
func (t *Table) unwrap() error {
	var text strings.Builder
	line, joined := 1, 0
	for _, r := range t.Rows {
		if r.Extent() > 1 || !t.quoted && !t.workbook {
			return nil
		}
		if strings.ContainsAny(r.Cells[0], ",;\t") && !IsNumber(r.Cells[0]) {
			joined++
		}
		text.WriteString(strings.Repeat("\n", r.Line-line) + strings.ReplaceAll(r.Cells[0], "\n", " "))
		line = r.Line
	}
	if 2*joined <= len(t.Rows) {
		return nil
	}
	again := Table{Name: t.Name, Notes: t.Notes, opts: t.opts}
	err := again.readText(text.String())
	if err == nil && len(again.Rows) > 0 {
		*t = again
	}
	return err
}

// IsWorkbook tells whether the table is a sheet, whose dates may be serial numbers and whose rows end at their last value.
func (t *Table) IsWorkbook() bool { return t.workbook }

// DatesGiven tells whether the options settle the order of day and month.
func (t *Table) DatesGiven() bool { return t.opts.Dates != "" }

// Transpose exchanges rows and columns. Errors still name the places in the file.
func (t *Table) Transpose() (*Table, error) {
	width := Width(t.Rows)
	if width*len(t.Rows) > MaxCells {
		return nil, tooManyCells(t.Name)
	}
	turned := *t
	turned.Rows, turned.lines = nil, make([]int, len(t.Rows))
	for j := range width {
		row := Row{Line: j + 1, Cells: make([]string, len(t.Rows))}
		for i, r := range t.Rows {
			row.Cells[i], turned.lines[i] = r.Cell(j), r.Line
		}
		if row.Extent() > 0 {
			turned.Rows = append(turned.Rows, row)
		}
	}
	return &turned, nil
}

// Width is the greatest extent of the rows.
func Width(rows []Row) int {
	width := 0
	for _, r := range rows {
		width = max(width, r.Extent())
	}
	return width
}

// UsedColumns lists the columns in which any of the rows has a cell that is not empty.
func UsedColumns(rows []Row) (columns []int) {
	used := make([]bool, Width(rows))
	for _, r := range rows {
		for j, cell := range r.Cells[:r.Extent()] {
			used[j] = used[j] || cell != ""
		}
	}
	for j := range used {
		if used[j] {
			columns = append(columns, j)
		}
	}
	return columns
}

// Place returns the line and the column in the file, both counted from 1, of cell j of a row.
func (t *Table) Place(r Row, j int) (line, column int) {
	if t.lines != nil {
		return t.lines[max(0, min(j, len(t.lines)-1))], r.Line
	}
	return r.Line, j + 1
}

// Errorf returns an error that begins with the file and the line of a row.
func (t *Table) Errorf(r Row, format string, args ...any) error {
	line, _ := t.Place(r, 0)
	return Errorf(t.Name, line, format, args...)
}

// CellErrorf returns an error that begins with the file, the line and the column of cell j of a row.
func (t *Table) CellErrorf(r Row, j int, format string, args ...any) error {
	line, column := t.Place(r, j)
	return Errorf(t.Name, line, "column %d: %w", column, fmt.Errorf(format, args...))
}

func (t *Table) note(format string, args ...any) {
	t.Notes = append(t.Notes, t.Name+": "+fmt.Sprintf(format, args...))
}
