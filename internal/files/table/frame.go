package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Frame is the part of a table between its titles and its notes.
type Frame struct {
	*Table
	// Header is the first row of that part. If it turns out to hold data, call Headless.
	Header Row
	Body   []Row
	// Columns lists the columns that hold anything but row numbers.
	Columns []int
}

// Frame finds the header and the body. The header is the first row that has most of the given
// words, which are as Key gives them, or else the first row that does not look like a title.
func (t *Table) Frame(words ...string) (*Frame, error) {
	if t.headings > 0 {
		return t.exactFrame(), nil
	}
	top := t.headerByWords(words)
	if top < 0 {
		top = t.headerByShape()
	}
	f := &Frame{Table: t, Header: t.Rows[top], Body: t.Rows[top+1:]}
	for _, r := range t.Rows[:top] {
		if r.HasNumber(1) {
			t.note("line %d, %s, comes before the header and is not read", r.Line, r.Text())
		}
	}
	f.dropAsides()
	f.dropUnits()
	f.dropTotal()
	f.findColumns()
	if f.Header.Filled() == 0 || len(f.Columns) == 0 {
		return nil, fmt.Errorf("%s holds no table", t.Name)
	}
	return f, nil
}

const mostTitles = 50

func (t *Table) headerByWords(words []string) int {
	top, most := -1, 1
	for i, r := range t.Rows[:min(len(t.Rows), mostTitles)] {
		n := 0
		for _, cell := range r.Cells[:min(len(r.Cells), 100)] {
			if slices.Contains(words, Key(cell)) {
				n++
			}
		}
		if n > most {
			top, most = i, n
		}
	}
	return top
}

func (t *Table) headerByShape() int {
	sample := t.Rows[:min(len(t.Rows), 2*mostTitles)]
	numeric := slices.DeleteFunc(slices.Clone(sample), func(r Row) bool { return !r.HasNumber(1) })
	width := Width(numeric)
	if len(numeric) == 0 {
		width = Width(sample[len(sample)/2:])
	}
	for i, r := range sample[:len(sample)-1] {
		next := sample[i+1]
		nextIsHeader := next.Filled() > 1 && (!next.IsUnits() || r.Filled() < 2 || next.Cell(r.First()) != "") && next.Extent() >= width && len(numeric) > 0 && !next.HasNumber(1) &&
			next.Line < numeric[len(numeric)-1].Line && !slices.ContainsFunc(next.Cells[next.First()+1:next.Extent()], IsMissing)
		switch {
		case r.IsComment() && (r.Filled() < width-1 || !next.HasNumber(0)):
		case r.Filled() == 1 && width > 1 && (r.First() <= next.First() && next.First() < width-1 || width > 2):
		case r.Extent() < width-1, r.Extent() < width && next.AfterGap:
		case nextIsHeader && (!r.HasNumber(1) || r.Extent() < width || next.AfterGap):
		default:
			return i
		}
	}
	if len(sample) > 1 && sample[len(sample)-1].Filled() > 1 {
		return len(sample) - 1
	}
	return 0
}

// dropAsides removes comments, repeats of the header, and notes below the table.
func (f *Frame) dropAsides() {
	header := f.Header.Cells[:f.Header.Extent()]
	isAside := func(r Row) bool {
		return r.IsComment() && !r.HasNumber(1) || r.Cell(0) == header[0] && slices.Equal(r.Cells[:r.Extent()], header) && !r.HasNumber(1)
	}
	if slices.ContainsFunc(f.Body, isAside) {
		f.Body = slices.DeleteFunc(slices.Clone(f.Body), isAside)
	}
	if len(header) < 2 {
		return
	}
	// A note is prose in a short row. One word directly below the table may be a row whose values are missing.
	end := len(f.Body)
	for i := end - 1; i > 0; i-- {
		r := f.Body[i]
		label := r.Cells[r.First()]
		marked := strings.Contains(label, ": ") || strings.HasSuffix(label, ":") || strings.HasPrefix(label, "*") || strings.HasPrefix(label, "©")
		if r.HasNumber(r.First()+1) && !marked || r.Filled() > 1 && r.Extent() >= len(header) && !marked {
			break
		}
		if marked && !r.HasNumber(r.First()+1) || r.AfterGap && !f.Body[i-1].AfterGap && i > 1 || r.Filled() == 1 && (r.AfterGap || strings.Contains(label, " ")) {
			end = i
		}
	}
	if end < len(f.Body) {
		f.note("from line %d on, %s, is taken to be a note", f.Body[end].Line, f.Body[end].Text())
		f.Body = f.Body[:end]
	}
}

// dropUnits removes a row of units below the header.
func (f *Frame) dropUnits() {
	if len(f.Body) > 1 && f.Body[0].IsUnits() && f.Body[0].Cell(f.Body[1].First()) == "" {
		f.note("line %d, %s, is taken to give units and is not read", f.Body[0].Line, f.Body[0].Text())
		f.Body = f.Body[1:]
	}
}

// IsUnits tells whether the row holds nothing but units, such as %, EUR, (a year) and dashes.
func (r Row) IsUnits() bool {
	return !slices.ContainsFunc(r.Cells, func(cell string) bool {
		bracketed := strings.HasPrefix(cell, "(") && strings.HasSuffix(cell, ")") || strings.HasPrefix(cell, "[") && strings.HasSuffix(cell, "]")
		return !IsMissing(cell) && !IsCurrency(cell) && cell != "%" && (!bracketed || IsNumber(cell))
	})
}

// dropTotal removes a last row called Total, if its numbers are the sums of those above. A company has that name too.
func (f *Frame) dropTotal() {
	if len(f.Body) < 3 {
		return
	}
	rows, last := f.Body[:len(f.Body)-1], f.Body[len(f.Body)-1]
	label := last.Cell(last.First())
	if !IsTotalWord(label) || slices.Contains(f.Header.Cells, label) {
		return
	}
	for j, cell := range last.Cells {
		if !IsNumber(cell) {
			continue
		}
		numbers, err := f.Numbers(f.Body, []int{j})
		total, _ := numbers.Parse(cell)
		rest, size := total.Value, 0.0
		for _, r := range rows {
			n, _ := numbers.Parse(r.Cell(j))
			rest, size = rest-n.Value, size+math.Abs(n.Value)
		}
		if err != nil || !(math.Abs(rest) <= 1e-3*size) {
			return
		}
	}
	f.note("line %d, %s, sums the rows above and is not read", last.Line, last.Text())
	f.Body = rows
}

// IsTotalWord tells whether a label is one that usually stands before a sum.
func IsTotalWord(label string) bool {
	return slices.Contains([]string{"total", "totals", "sum", "grandtotal", "summe", "gesamt", "totale", "totaal", "итого", "合计", "合計"}, Key(label))
}

func (f *Frame) findColumns() {
	// R writes no header cell above the names of its rows.
	n := len(f.Header.Cells)
	if len(f.Body) > 0 && f.Header.Cell(0) != "" && (f.separator != ',' || f.quoted) && !f.workbook &&
		!slices.ContainsFunc(f.Body, func(r Row) bool { return r.Extent() != n+1 }) && !f.Header.HasNumber(0) {
		f.Header.Cells = append([]string{""}, f.Header.Cells...)
	}
	f.Columns = UsedColumns(append([]Row{f.Header}, f.Body...))
	// Numbers before a column of numbers may be the only names that the rows have.
	for len(f.Columns) > 2 && len(f.Body) > 0 && IsRowNumbers(f.Header.Cell(f.Columns[0]), f.Body, f.Columns[0]) &&
		(!IsNumber(f.Body[0].Cell(f.Columns[1])) || IsNameWord(f.Header.Cell(f.Columns[1]))) {
		f.Columns = f.Columns[1:]
	}
}

// IsNameWord tells whether a header is one that usually stands above the names of assets.
func IsNameWord(header string) bool { return slices.Contains(NameWords, Key(header)) }

// NameWords are such headers, as Key gives them, with the most reliable first.
var NameWords = []string{"asset", "permno", "ticker", "symbol", "tic", "assets", "tickers", "symbols", "ric", "security",
	"instrument", "stock", "isin", "cusip", "sedol", "gvkey", "secid", "assetid", "code", "tscode", "fund", "name", "company", "factor", "id",
	"wertpapier", "aktie", "wkn", "titre", "activo", "titolo", "ativo", "тикер", "代码", "股票代码", "证券代码", "銘柄コード", "コード", "종목코드"}

// IsRowNumbers tells whether column j, under the given header, only counts the rows.
func IsRowNumbers(header string, rows []Row, j int) bool {
	key := Key(header)
	named := slices.Contains([]string{"", "index", "row", "rowid", "rownumber", "rowno", "no", "nr", "obs", "level0", "sno", "line"}, key) ||
		strings.HasPrefix(key, "unnamed")
	isOther := func(r Row) bool { return !isDigits(strings.TrimSuffix(r.Cell(j), ".")) }
	return CountsUp(rows, j) || named && len(rows) > 0 && !slices.ContainsFunc(rows, isOther)
}

// CountsUp tells whether column j runs 0, 1, 2, … or 1, 2, 3, ….
func CountsUp(rows []Row, j int) bool {
	first := 1
	if len(rows) > 0 && rows[0].Cell(j) == "0" {
		first = 0
	}
	for i, r := range rows {
		if strings.TrimSuffix(r.Cell(j), ".") != strconv.Itoa(first+i) {
			return false
		}
	}
	return len(rows) > 0
}

// Headless moves the header into the body.
func (f *Frame) Headless() {
	f.Body = append([]Row{f.Header}, f.Body...)
	f.Header = Row{Line: f.Header.Line}
}

// Column returns the column whose header is the earliest of the given words, or -1.
func (f *Frame) Column(words ...string) int {
	for _, word := range words {
		for _, j := range f.Columns {
			if Key(f.Header.Cell(j)) == word {
				return j
			}
		}
	}
	return -1
}

// CheckHeader refuses a header that names a column twice, and values that lie under no header.
// The column of row names, if there is one, needs none.
func (f *Frame) CheckHeader(names int) error {
	seen := map[string]int{}
	for _, j := range f.Columns {
		header := f.Header.Cell(j)
		if first, repeated := seen[strings.ToLower(header)]; repeated && header != "" {
			return f.CellErrorf(f.Header, j, "the header %s is also that of column %d", header, first+1)
		}
		if seen[strings.ToLower(header)] = j; header == "" && j != names {
			r := f.Body[slices.IndexFunc(f.Body, func(r Row) bool { return r.Cell(j) != "" })]
			return f.Unheaded(r, j)
		}
	}
	return nil
}

// Unheaded returns the error for a cell that lies under no header.
func (t *Table) Unheaded(r Row, j int) error {
	return t.CellErrorf(r, j, "%s has no header above it; name the column, or put quotes around a cell that holds the separator", Quote(r.Cell(j)))
}
