package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/table"
)

// nameColumn returns the column that names the asset of each row in a long table, or -1.
func (b *Block) nameColumn(whole *Axis) int {
	if b.date < 0 {
		return -1
	}
	repeats := whole.repeats()
	if j := b.headedAsNames(repeats); j >= 0 || !repeats || 2*len(slices.Compact(slices.Clone(whole.Moments))) > len(b.body)+1 {
		return j
	}
	// An exchange or a currency has fewer values than the names have.
	best, most := -1, 0
	for _, j := range b.columns {
		if first := b.body[0].Cell(j); table.IsText(first) && table.KindOfDate(first) == table.NoDate && !strings.Contains(first, ":") {
			if values := b.distinct(j); len(values) > most && !field.Are(values, "") {
				best, most = j, len(values)
			}
		}
	}
	return best
}

func (b *Block) headedAsNames(datesRepeat bool) int {
	if len(b.above) == 0 || len(b.columns) < 2 {
		return -1
	}
	keys := make([]string, len(b.columns))
	for k, j := range b.columns {
		keys[k] = table.Key(b.Header().Cell(j))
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
			!slices.ContainsFunc(b.body, func(r table.Row) bool { return table.IsFraction(r.Cell(j)) })
		if word == "permno" && isCode {
			return b.tickersFor(j)
		}
		if isCode || table.IsText(b.body[0].Cell(j)) && table.HasText(b.body[1:], j) {
			return j
		}
	}
	return -1
}

// distinct returns the values in column j.
func (b *Block) distinct(j int) (values []string) {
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
func (b *Block) tickersFor(j int) int {
	tickers := slices.IndexFunc(b.Header().Cells, func(header string) bool { return table.Key(header) == "ticker" })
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

func (r *Finder) longSeries(b *Block, whole *Axis, names int) ([]*Series, error) {
	model, wanted, err := b.longValues(names, r.Column)
	if err != nil {
		return nil, err
	}
	b.fillNamesDown(names)
	b.OneRowADate = !whole.repeats()
	byName := map[string]*Series{}
	var found []*Series
	for _, row := range b.body {
		name := row.Cell(names)
		if name == "" {
			return nil, b.CellErrorf(row, names, "the row names no asset")
		}
		if byName[name] == nil && wanted(row) {
			s := model
			s.Axis, s.Asset, s.NamedByRow, s.Codes = &Axis{}, norm.NFC.String(name), true, b.codesIn(row, names)
			byName[name], found = &s, append(found, &s)
		}
	}
	for i, row := range whole.Lines {
		if wanted(row) {
			a := byName[row.Cell(names)].Axis
			a.Lines, a.Moments = append(a.Lines, row), append(a.Moments, whole.Moments[i])
		}
	}
	if len(b.above) > 0 && len(found) > 1 {
		r.Note("%s has a row for each asset and date; the column %s names the assets", b.Name, cmp.Or(b.Header().Cell(names), fmt.Sprint(names+1)))
	}
	return r.joinSpellings(found), nil
}

// codeWords head what stays the same when a ticker changes.
var codeWords = strings.Fields(`permno isin cusip sedol gvkey secid figi wkn assetid securityid id cik name company companyname securityname conm comnam`)

// codesIn returns the codes of a row's asset, each with its header.
func (b *Block) codesIn(r table.Row, names int) (codes []string) {
	for _, j := range b.columns {
		if key, cell := table.Key(b.Header().Cell(j)), r.Cell(j); j != names && slices.Contains(codeWords, key) && !table.IsMissing(cell) && !field.Is(cell) {
			codes = append(codes, key+" "+cell)
		}
	}
	return codes
}

// longValues finds the column of values, and the rows that hold the field to take.
func (b *Block) longValues(names int, column string) (s Series, wanted func(table.Row) bool, err error) {
	var columns []int
	var fields []string
	for _, j := range b.columns {
		if j == names || !table.HasNumbers(b.body, j) {
			continue
		}
		field := fmt.Sprint(j + 1)
		if len(b.above) > 0 {
			if field = b.Header().Cell(j); field == "" {
				return s, nil, b.unheaded(j)
			}
		}
		columns, fields = append(columns, j), append(fields, field)
	}
	if len(columns) == 0 {
		return s, nil, b.Errorf(b.Header(), "there is no column of prices or returns in %s", b.Header().Text())
	}
	// A melted table has a row for each field too.
	melted := slices.IndexFunc(b.columns, func(j int) bool {
		return len(columns) == 1 && j != names && field.Is(b.body[0].Cell(j)) && field.Are(b.distinct(j), column)
	})
	if melted >= 0 {
		fields = b.distinct(b.columns[melted])
	}
	k, err := field.Pick(fields, column)
	switch {
	case err != nil:
		return s, nil, b.Errorf(b.Header(), "%w", err)
	case melted >= 0:
		return Series{Block: b, Field: fields[k], ValueColumn: columns[0]}, func(r table.Row) bool { return r.Cell(b.columns[melted]) == fields[k] }, nil
	}
	return Series{Block: b, Field: fields[k], ValueColumn: columns[k], Activity: field.Activity(columns, fields)}, func(table.Row) bool { return true }, nil
}

// fillNamesDown names every row where each name is written only once, above its rows, as merged cells are saved.
func (b *Block) fillNamesDown(j int) {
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
func (r *Finder) joinSpellings(all []*Series) []*Series {
	first := map[string]*Series{}
	return slices.DeleteFunc(all, func(s *Series) bool {
		other := first[table.Fold(s.Asset)]
		if other == nil {
			first[table.Fold(s.Asset)] = s
			return false
		}
		both := sortedAxis(slices.Concat(other.Lines, s.Lines), slices.Concat(other.Moments, s.Moments))
		if s.Asset != other.Asset && len(both.Days()) < len(other.Days())+len(s.Days()) {
			return false
		}
		if s.Asset != other.Asset {
			r.Note("%s: %s and %s are taken to be one asset", s.Name, table.Quote(other.Asset), table.Quote(s.Asset))
		}
		if len(s.Lines) > len(other.Lines) {
			other.Asset = s.Asset
		}
		other.Axis = both
		return true
	})
}
