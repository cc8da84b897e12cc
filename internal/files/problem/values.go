package problem

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
)

// ReadValues reads values of t (--at) from the column called t or name, or else from the file's only column or row of numbers.
func ReadValues(file table.File, name string) (values []float64, notes []string, err error) {
	source, err := file.Open()
	if err != nil {
		return nil, nil, err
	}
	defer source.Close()
	t, err := source.Table()
	if err == nil && len(t.Rows) == 1 {
		t, err = t.Transpose()
	}
	if err != nil {
		return nil, nil, err
	}
	header, body, j, err := findValues(t, name)
	if err != nil {
		return nil, nil, err
	}
	numbers, err := t.Numbers(body, []int{j})
	if err != nil {
		return nil, nil, err
	}
	inPercent := strings.Contains(header, "%")
	if notes = t.Notes; inPercent {
		notes = append(notes, fmt.Sprintf("%s: the values under %s are read as percentages", t.Name, table.Quote(header)))
	}
	for _, r := range body {
		n, ok := numbers.Parse(r.Cell(j))
		switch {
		case !ok:
			return nil, nil, t.CellErrorf(r, j, "the value of %s is %s", name, numbers.Complaint(r.Cell(j)))
		case math.IsInf(n.Value, 0):
			return nil, nil, t.CellErrorf(r, j, "the value of %s is %s; it must be finite", name, table.Quote(r.Cell(j)))
		case inPercent && !n.Percent:
			n.Value /= 100
		}
		values = append(values, n.Value)
	}
	return values, notes, nil
}

// findValues returns the column of values, its header if it has one, and the rows that hold them.
func findValues(t *table.Table, name string) (header string, body []table.Row, column int, err error) {
	words := []string{table.Key(name), "t"}
	for _, r := range t.Rows {
		if r.IsComment() && table.IsMissing(r.Cell(0)) { // alone on its row, a spreadsheet's error looks like a comment
			return "", nil, 0, t.CellErrorf(r, 0, "the value of %s is %s, which is not a number", name, table.Quote(r.Cell(0)))
		}
	}
	// In a table of one column, only the header shows where the titles end.
	if top := slices.IndexFunc(t.Rows, func(r table.Row) bool { return r.HasNumber(0) }) - 1; top > 0 && table.Width(t.Rows[top:]) == 1 &&
		slices.Contains(words, table.Key(t.Rows[top].Cell(0))) {
		t.Rows = t.Rows[top:]
	}
	f, err := t.Frame(words...)
	if err != nil {
		return "", nil, 0, err
	}
	if column = f.Column(words...); column >= 0 && len(f.Body) > 0 {
		return f.Header.Cell(column), f.Body, column, f.CheckHeader(f.Columns[0])
	}
	numeric := slices.DeleteFunc(slices.Clone(f.Columns), func(j int) bool {
		return !table.IsNumber(f.Header.Cell(j)) && !slices.ContainsFunc(f.Body, func(r table.Row) bool { return table.IsNumber(r.Cell(j)) })
	})
	if len(numeric) == 2 && f.Header.Cell(numeric[0]) == "" && table.CountsUp(f.Body, numeric[0]) { // the index that pandas writes
		return f.Header.Cell(numeric[1]), f.Body, numeric[1], nil
	}
	switch {
	case len(numeric) == 0:
		return "", nil, 0, fmt.Errorf("%s holds no value of %s", t.Name, name)
	case len(numeric) > 1:
		return "", nil, 0, t.Errorf(f.Header, "there are %d columns of numbers; put the header t above the one to use", len(numeric))
	case table.IsNumber(f.Header.Cell(numeric[0])):
		f.Headless()
	}
	return f.Header.Cell(numeric[0]), f.Body, numeric[0], nil
}
