package input

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/frontier/frontier/internal/files/table"
)

// nameColumn returns the column that names the asset of each row in a long table, or -1.
func (b *block) nameColumn(whole *axis) int {
	if b.date < 0 {
		return -1
	}
	repeats := whole.repeats()
	if j := b.headedAsNames(repeats); j >= 0 || !repeats || 2*len(slices.Compact(slices.Clone(whole.moments))) > len(b.body)+1 {
		return j
	}
	// An exchange or a currency has fewer values than the names have.
	best, most := -1, 0
	for _, j := range b.columns {
		if first := b.body[0].Cell(j); isText(first) && table.KindOfDate(first) == table.NoDate && !strings.Contains(first, ":") {
			if values := b.distinct(j); len(values) > most && !areFields(values, "") {
				best, most = j, len(values)
			}
		}
	}
	return best
}

func (b *block) headedAsNames(datesRepeat bool) int {
	if len(b.above) == 0 || len(b.columns) < 2 {
		return -1
	}
	keys := make([]string, len(b.columns))
	for k, j := range b.columns {
		keys[k] = table.Key(b.header().Cell(j))
	}
	for _, word := range table.NameWords {
		k := slices.Index(keys, word)
		if k < 0 {
			continue
		}
		// Numbers are names, not prices, if they are whole and each serves for several dates.
		j := b.columns[k]
		steady := b.body[0].Cell(j) == b.body[len(b.body)/2].Cell(j) && word != "name"
		isCode := (datesRepeat || steady || word == "permno") && word != "stock" && word != "fund" &&
			!slices.ContainsFunc(b.body, func(r table.Row) bool { return isFraction(r.Cell(j)) })
		if word == "permno" && isCode {
			return b.tickersFor(j)
		}
		if isCode || isText(b.body[0].Cell(j)) && hasText(b.body[1:], j) {
			return j
		}
	}
	return -1
}

// distinct returns the values in column j.
func (b *block) distinct(j int) (values []string) {
	seen := map[string]bool{"": true}
	for _, r := range b.body {
		if cell := r.Cell(j); !seen[cell] {
			seen[cell], values = true, append(values, cell)
		}
	}
	return values
}

// tickersFor returns the column of tickers if they stand one to one for the codes in column j. Otherwise
// a ticker has changed or been reused, and it returns j.
func (b *block) tickersFor(j int) int {
	tickers := slices.IndexFunc(b.header().Cells, func(header string) bool { return table.Key(header) == "ticker" })
	tickerOf, codeOf := map[string]string{}, map[string]string{}
	for _, r := range b.body {
		code, ticker := r.Cell(j), r.Cell(tickers)
		if ticker == "" || cmp.Or(tickerOf[code], ticker) != ticker || cmp.Or(codeOf[ticker], code) != code {
			return j
		}
		tickerOf[code], codeOf[ticker] = ticker, code
	}
	return tickers
}

func (r *historyReader) longSeries(b *block, whole *axis, names int) ([]*series, error) {
	model, wanted, err := b.longValues(names, r.opts.Column)
	if err != nil {
		return nil, err
	}
	b.fillNamesDown(names)
	byName := map[string]*series{}
	var found []*series
	for _, row := range b.body {
		name := row.Cell(names)
		if name == "" {
			return nil, b.CellErrorf(row, names, "the row names no asset")
		}
		if byName[name] == nil && wanted(row) {
			s := model
			s.axis, s.name = &axis{}, norm.NFC.String(name)
			byName[name], found = &s, append(found, &s)
		}
	}
	for i, row := range whole.rows {
		if wanted(row) {
			a := byName[row.Cell(names)].axis
			a.rows, a.moments = append(a.rows, row), append(a.moments, whole.moments[i])
		}
	}
	if len(b.above) > 0 && len(found) > 1 {
		r.note("%s has a row for each asset and date; the column %s names the assets", b.Name, cmp.Or(b.header().Cell(names), fmt.Sprint(names+1)))
	}
	return r.joinSpellings(found), nil
}

// longValues finds the column of values, and the rows that hold the field to take.
func (b *block) longValues(names int, column string) (s series, wanted func(table.Row) bool, err error) {
	var columns []int
	var fields []string
	for _, j := range b.columns {
		if j == names || !hasNumbers(b.body, j) {
			continue
		}
		field := fmt.Sprint(j + 1)
		if len(b.above) > 0 {
			if field = b.header().Cell(j); field == "" {
				return s, nil, b.unheaded(j)
			}
		}
		columns, fields = append(columns, j), append(fields, field)
	}
	if len(columns) == 0 {
		return s, nil, b.Errorf(b.header(), "there is no column of prices or returns in %s", b.header().Text())
	}
	// A melted table has a row for each field too.
	melted := slices.IndexFunc(b.columns, func(j int) bool {
		return len(columns) == 1 && j != names && isField(b.body[0].Cell(j)) && areFields(b.distinct(j), column)
	})
	if melted >= 0 {
		fields = b.distinct(b.columns[melted])
	}
	k, err := pickField(fields, column)
	switch {
	case err != nil:
		return s, nil, b.Errorf(b.header(), "%w", err)
	case melted >= 0:
		return series{block: b, field: fields[k], column: columns[0]}, func(r table.Row) bool { return r.Cell(b.columns[melted]) == fields[k] }, nil
	}
	return series{block: b, field: fields[k], column: columns[k]}, func(table.Row) bool { return true }, nil
}

// fillNamesDown names every row where each name is written only once, above its rows, as merged cells are saved.
func (b *block) fillNamesDown(j int) {
	named := 0
	for _, r := range b.body {
		if j >= len(r.Cells) {
			return
		}
		if r.Cells[j] != "" {
			named++
		}
	}
	if 2*named > len(b.body) || named != len(b.distinct(j)) {
		return
	}
	for i := 1; i < len(b.body); i++ {
		b.body[i].Cells[j] = cmp.Or(b.body[i].Cells[j], b.body[i-1].Cells[j])
	}
}

// joinSpellings makes one series of ACME and "acme", unless they share a date: BCPC and BCpC are two securities.
func (r *historyReader) joinSpellings(all []*series) []*series {
	first := map[string]*series{}
	return slices.DeleteFunc(all, func(s *series) bool {
		other := first[table.Fold(s.name)]
		if other == nil {
			first[table.Fold(s.name)] = s
			return false
		}
		both := sortedAxis(slices.Concat(other.rows, s.rows), slices.Concat(other.moments, s.moments))
		if s.name != other.name && len(both.days()) < len(other.days())+len(s.days()) {
			return false
		}
		if s.name != other.name {
			r.note("%s: %s and %s are taken to be one asset", s.Name, table.Quote(other.name), table.Quote(s.name))
		}
		if len(s.rows) > len(other.rows) {
			other.name = s.name
		}
		other.axis = both
		return true
	})
}
