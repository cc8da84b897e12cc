package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/frontier/frontier/internal/files/exchange"
)

// frameFile is a table from Python. Its cells are text, and each row below the headings goes on with a row of Values.
type frameFile struct {
	Cells    [][]string     `json:"cells"`
	Headings int            `json:"headings"`
	Values   exchange.Array `json:"values"`

	reader *exchange.Reader
	width  int // of Values
}

// IsExchange tells whether the source is a file from the Python package.
func (s *Source) IsExchange() bool { return exchange.Is(s.content) }

// Exchange decodes the JSON of such a file into document.
func (s *Source) Exchange(document any) (*exchange.Reader, error) {
	r, err := exchange.Open(s.content, s.size, document)
	if err != nil {
		return nil, s.failed(err)
	}
	return r, nil
}

func (s *Source) frameFile() (f *frameFile, err error) {
	f = new(frameFile)
	if f.reader, err = s.Exchange(f); err != nil {
		return nil, err
	}
	rows := len(f.Cells) - f.Headings
	if f.Headings < 1 || rows < 1 {
		return nil, fmt.Errorf("%s is empty", s.Name)
	}
	f.width = f.Values.Len() / rows
	return f, nil
}

// Headings returns the number of header rows of a table from Python, and zero for any other.
func (t *Table) Headings() int { return t.headings }

// history reads a table of prices or returns. If it is from Python, its numbers stay in each row's Values, unless the
// rows have labels that are not dates. It is then read as any file would be, since it may be no history at all.
func (s *Source) history() (*Table, error) {
	if !s.IsExchange() {
		return s.TableAs(MarketRole)
	}
	t, err := s.exchangeTable()
	if err != nil {
		return nil, err
	}
	body := t.Rows[t.headings:]
	if body[0].Cell(0) != "" && !slices.ContainsFunc(body, func(r Row) bool { return KindOfDate(r.Cell(0)) != NoDate }) {
		t.spellValues()
		t.headings, t.Rows[0].Cells[0] = 0, "index"
	}
	return t, nil
}

func (s *Source) exchangeTable() (*Table, error) {
	f, err := s.frameFile()
	if err != nil {
		return nil, err
	}
	values, err := f.reader.Floats(nil, f.Values)
	if err != nil {
		return nil, s.failed(err)
	}
	t := &Table{Name: s.Name, opts: s.opts, separator: ',', headings: f.Headings}
	t.opts.Decimal = "point"
	for i, cells := range f.Cells {
		row := Row{Line: i + 1, Cells: cells}
		if i >= f.Headings {
			row.Values, values = values[:f.width], values[f.width:]
		}
		t.Rows = append(t.Rows, row)
	}
	return t, nil
}

// spelledTable reads a table from Python with every number as a cell, for the readers of small tables and for naming a fault.
func (s *Source) spelledTable() (*Table, error) {
	t, err := s.exchangeTable()
	if err == nil {
		t.spellValues()
	}
	return t, err
}

func (t *Table) spellValues() {
	for i := range t.Rows {
		r := &t.Rows[i]
		for k := range r.Values {
			r.Cells = append(r.Cells, r.spelledValue(k))
		}
		r.Values = nil
	}
}

func (r Row) spelledValue(k int) string {
	if k < 0 || k >= len(r.Values) || math.IsNaN(r.Values[k]) {
		return ""
	}
	return strconv.FormatFloat(r.Values[k], 'g', -1, 64)
}

// exactFrame is Frame for a table that is known to have a header and no titles, notes or row numbers.
func (t *Table) exactFrame() *Frame {
	f := &Frame{Table: t, Header: t.Rows[0], Body: t.Rows[1:]}
	f.Columns = UsedColumns(t.Rows)
	return f
}

// exchangeGrid returns nil unless the table is a name and then numbers on each row.
func (s *Source) exchangeGrid() *Grid {
	f, err := s.frameFile()
	if err != nil || f.Headings != 1 || f.width == 0 || len(f.Cells[0]) != 1+f.width {
		return nil
	}
	return &Grid{Header: f.Cells[0], frame: f}
}

// scan is Grid.Scan. Numbers that were rounded before they reached Python have the precision that they had as text.
func (f *frameFile) scan(use func(name string, values []float64) bool) (p Precision, clean bool) {
	const (
		doubleDigits = 15 // which hide an error of parsing in the last bit
		singleDigits = 7
	)
	var row []float64
	var err error
	numbers, single := numbersWith('.'), true
	for i, cells := range f.Cells[1:] {
		row, err = f.reader.Floats(row, f.Values.Slice(i*f.width, f.width))
		if err != nil || len(cells) != 1 || slices.ContainsFunc(row, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
			return p, false
		}
		for _, x := range row {
			if single = single && float64(float32(x)) == x; p.Digits < doubleDigits {
				n, _ := numbers.Parse(strconv.FormatFloat(x, 'g', doubleDigits, 64))
				p.Add(n.Precision)
			}
		}
		if !use(cells[0], row) {
			return p, false
		}
	}
	if single {
		p.Digits = min(p.Digits, singleDigits)
	}
	return p, true
}
