package market

import (
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/table"
)

var (
	varianceWords   = []string{"variance", "specificvariance", "specific", "specificvar", "idiosyncraticvariance", "residualvariance", "var"}
	volatilityWords = []string{"volatility", "specificvolatility", "idiosyncraticvolatility", "residualvolatility", "specificrisk",
		"specificvol", "vol", "stdev", "stddev", "std", "sd", "sigma"}
)

// vector is a table with one number for each name.
type vector struct {
	keyed.Rows
	what    string
	values  int // their column
	numbers table.Numbers
	used    []int // the rows of the assets in use
	signed  bool  // read met percent signs, and applied them
}

// openVector finds the column of values: the one that has one of the words for a header, or else the only one.
func openVector(file table.File, what string, words []string, known *keyed.Index) (*vector, error) {
	t, err := file.Read(table.MarketRole)
	if err != nil {
		return nil, err
	}
	f, err := t.Frame(slices.Concat(words, table.NameWords)...)
	if err == nil && liesInARow(f, words) {
		f, err = turn(f)
	}
	if err != nil {
		return nil, err
	}
	if isData(f.Header, f.Columns) {
		f.Headless()
	}
	v := &vector{Rows: keyed.New(f, known), what: what, values: table.ColumnIn(f, words)}
	if len(f.Body) == 0 {
		return nil, f.Errorf(f.Header, "there is nothing below the header %s", f.Header.Text())
	}
	numeric := slices.DeleteFunc(v.Others(), func(j int) bool { return !table.HasNumbers(f.Body, j) })
	if len(numeric) > 1 && slices.Contains(words, "return") { // The means may be an "Annual return" beside a volatility.
		numeric = slices.DeleteFunc(numeric, func(j int) bool {
			header := f.Header.Cell(j)
			return !table.Hints(header, "return") || isVolatility(header) || table.Hints(header, "variance")
		})
	}
	if v.values < 0 && len(numeric) == 1 {
		v.values = numeric[0]
	}
	if v.values < 0 || v.values == v.Key || table.KindOfDate(f.Body[0].Cell(v.Key)) == table.WrittenDate {
		return nil, f.Errorf(f.Body[0], "the row %s is not a name and its %s; the table needs the columns asset,%s", f.Body[0].Text(), what, words[0])
	}
	if key := table.Key(f.Header.Cell(v.values)); !slices.Contains(words, key) && slices.Contains(slices.Concat(field.Means, varianceWords, volatilityWords), key) {
		return nil, f.CellErrorf(f.Header, v.values, "the column %s is not the %s; the table needs the columns asset,%s", f.Header.Cell(v.values), what, words[0])
	}
	if f.Header.Cell(v.values) != "" {
		if err := f.CheckHeader(v.Key); err != nil {
			return nil, err
		}
	}
	v.numbers, err = f.Numbers(f.Body, []int{v.values})
	return v, err
}

// liesInARow recognises a header of names with one row of values below it.
func liesInARow(f *table.Frame, words []string) bool {
	if len(f.Body) != 1 || f.Column(words...) >= 0 || isData(f.Header, f.Columns) {
		return false
	}
	first := f.Body[0].Cell(f.Columns[0])
	return len(f.Columns) > 2 || table.IsNumber(first) && table.IsFraction(first)
}

// turn exchanges the rows and columns of a frame.
func turn(f *table.Frame) (*table.Frame, error) {
	part := *f.Table
	part.Rows = append([]table.Row{f.Header}, f.Body...)
	t, err := part.Transpose()
	if err != nil {
		return nil, err
	}
	return t.Frame()
}

// isData tells whether the first row is a name and numbers. pandas heads an unnamed series with ",0".
func isData(first table.Row, columns []int) bool {
	name := first.Cell(columns[0])
	return name != "" && !table.IsNameWord(name) && first.HasNumber(columns[0]+1) &&
		(len(columns) == 2 || slices.ContainsFunc(first.Cells[columns[0]+1:], table.IsFraction))
}

// read returns the values in the given rows.
func (v *vector) read(rows []int) ([]float64, error) {
	values := make([]float64, len(rows))
	signed, bare := -1, -1
	for k, i := range rows {
		r := v.Body[i]
		n, err := table.Finite(v.Table, v.numbers, r, v.values, func() string { return "the " + v.what + " of " + r.Cell(v.Key) })
		if err != nil {
			return nil, err
		}
		switch values[k] = n.Value; {
		case table.MarksMissing(n.Value):
			return nil, v.CellErrorf(r, v.values, "the %s of %s is %s, which marks a missing value", v.what, r.Cell(v.Key), r.Cell(v.values))
		case n.Percent:
			signed = i
		case math.Abs(n.Value) >= 1:
			bare = i
		}
	}
	if v.signed = signed >= 0; v.signed && bare >= 0 {
		r, model := v.Body[bare], v.Body[signed]
		return nil, v.CellErrorf(r, v.values, "the %s of %s is %s, but that of %s is %s; give both a percent sign",
			v.what, r.Cell(v.Key), r.Cell(v.values), model.Cell(v.Key), model.Cell(v.values))
	}
	return values, nil
}

// volatilities returns the numbers in a column of volatilities beside the means, or nil.
func (v *vector) volatilities() []float64 {
	for _, j := range v.Others() {
		if header := v.Header.Cell(j); j != v.values && headsRisk(header) && !isVariance(header) {
			column := vector{Rows: v.Rows, values: j, numbers: v.numbers}
			values, _ := column.read(v.used)
			return values
		}
	}
	return nil
}

// isVolatility tells a header over standard deviations from one over variances.
func isVolatility(header string) bool {
	key := table.Key(header)
	squared := table.Hints(header, "var", "sq") || strings.Contains(header, "²") || strings.TrimRight(key, "0123456789")+"2" == key
	return slices.Contains(volatilityWords, key) || table.Hints(header, "vol", "std", "sigma", "deviation", "risk") && !squared
}
