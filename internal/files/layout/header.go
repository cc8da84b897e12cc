package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/table"
)

// readHeader returns the asset of each column, and its field if assets have fields.
func (r *Finder) readHeader(b *Block, columns []int) (assets, fields []string, err error) {
	rows := b.headerRows(columns)
	if (len(rows) == 0 || !field.Are(rows[0], "")) && !r.Listed && b.holdsBars(columns, len(rows) > 0) {
		return r.readBarHeader(b, columns, rows)
	}
	if len(rows) == 0 || len(columns) == 1 && rows[0][0] == "0" { // pandas heads an unnamed series with 0.
		return r.inventNames(b, columns), nil, nil
	}
	nearest, wanted := rows[0], r.Column
	fieldsAbove := len(rows) > 1 && field.Are(rows[1], wanted) && (!field.Are(nearest, wanted) || isRepeated(nearest) && !isRepeated(rows[1]) && len(rows) == 2)
	if k := slices.Index(nearest, ""); k >= 0 && (!fieldsAbove || k == 0) {
		return nil, nil, b.unheaded(columns[k])
	}
	switch {
	case fieldsAbove:
		return fillRight(nearest), fillRight(rows[1]), nil
	case field.Are(nearest, wanted):
		return b.assetsAbove(rows, wanted), nearest, nil
	}
	// Codes or currencies may stand between the names and the values.
	for _, row := range rows {
		if isRepeated(nearest) && !isRepeated(row) && !slices.Contains(row, "") {
			nearest = row
		}
	}
	// So may descriptions or units, under a header that has the word for the dates.
	if n := len(b.above); len(rows) > 1 && b.Header().Cell(b.date) == "" && isDateWord(b.above[n-2].Cell(b.date)) &&
		!isRepeated(rows[1]) && !slices.Contains(rows[1], "") {
		nearest = rows[1]
	}
	if tickers := b.tickerRow(columns); tickers != nil {
		nearest = tickers
	}
	if assets, fields = splitHeaders(nearest); !field.Are(fields, wanted) {
		return nearest, nil, nil
	}
	return assets, fields, nil
}

// tickerRow returns the header row that is labelled as tickers, if there is one, since other files name assets by those.
func (b *Block) tickerRow(columns []int) (tickers []string) {
	for _, r := range b.above[max(0, len(b.above)-12):] {
		if key := table.Key(r.Cell(b.date)); key == "ticker" || key == "symbol" || key == "asset" {
			tickers = tickers[:0]
			for _, j := range columns {
				tickers = append(tickers, r.Cell(j))
			}
		}
	}
	if slices.Contains(tickers, "") || isRepeated(tickers) {
		return nil
	}
	return tickers
}

// splitHeaders reads a row in which each header joins an asset and a field, or else gives nil. A bare name
// beside "ACME return" or "ACME volume" is the asset's price.
func splitHeaders(headers []string) (assets, fields []string) {
	assets, fields = slices.Clone(headers), make([]string, len(headers))
	derived := map[string]bool{}
	for k, header := range headers {
		if asset, own, ok := field.Split(header); ok {
			assets[k], fields[k] = asset, own
			derived[asset] = derived[asset] || slices.Contains(field.Lesser, field.Key(own)) || strings.Contains(field.Key(own), "volume")
		}
	}
	for k, asset := range assets {
		if fields[k] == "" && !derived[asset] {
			return nil, nil
		}
		fields[k] = cmp.Or(fields[k], "price")
	}
	return assets, fields
}

// headerRows returns the cells above the given columns in the few rows that have any, nearest first.
func (b *Block) headerRows(columns []int) (rows [][]string) {
	const most = 5
	for _, r := range slices.Backward(b.above[max(0, len(b.above)-most):]) {
		cells := make([]string, len(columns))
		for k, j := range columns {
			if cells[k] = r.Cell(j); strings.HasPrefix(cells[k], "Unnamed: ") {
				cells[k] = ""
			}
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			rows = append(rows, cells)
		} else if len(rows) > 0 || !isDateWord(r.Cell(b.date)) && len(b.above) < 3 {
			break
		}
		if r.AfterGap && len(rows) > 0 {
			break
		}
	}
	return rows
}

func (r *Finder) inventNames(b *Block, columns []int) []string {
	if len(columns) == 1 {
		return []string{NameFromFile(b.Name)}
	}
	names := make([]string, len(columns))
	for k := range names {
		names[k] = fmt.Sprint("A", len(r.Series)+k+1)
	}
	r.Note("%s has no header; its assets are called %s to %s", b.Name, names[0], names[len(names)-1])
	return names
}

// assetsAbove names the assets of a row of fields.
func (b *Block) assetsAbove(rows [][]string, wanted string) []string {
	if isRepeated(rows[0]) {
		for _, row := range rows[1:] {
			if row[0] != "" && !field.Are(row, wanted) && len(slices.Compact(fillRight(row))) > 1 {
				return fillRight(row)
			}
		}
	}
	return slices.Repeat([]string{cmp.Or(b.soleAsset(rows, wanted), NameFromFile(b.Name))}, len(rows[0]))
}

// soleAsset finds above a block the name of the one asset in it: after a word such as Security, or over its columns.
func (b *Block) soleAsset(rows [][]string, wanted string) string {
	titles := b.above[max(0, len(b.above)-12) : len(b.above)-1]
	for _, r := range slices.Backward(titles) {
		if table.IsNameWord(r.Cell(b.date)) && r.Cell(b.date+1) != "" {
			return r.Cell(b.date + 1)
		}
	}
	for _, r := range slices.Backward(titles) {
		if name := cmp.Or(r.Cell(b.date), r.Cell(b.date+1)); b.beside && table.IsText(name) && !field.Is(name) {
			return name
		}
	}
	for _, row := range rows[1:] {
		// One name over every column is no title. Over a single column, Bloomberg's " Equity" or " Index" shows it.
		isCode := len(row) > 1 || strings.HasSuffix(row[0], " Equity") || strings.HasSuffix(row[0], " Index")
		if isCode && row[0] != "" && len(slices.Compact(slices.Clone(row))) == 1 && !field.Are(row, wanted) {
			return row[0]
		}
	}
	return ""
}

func isRepeated(cells []string) bool {
	_, _, found := keyed.NewIndex(fillRight(cells), len(cells)).Repeat()
	return found
}

// fillRight gives each empty cell the value on its left, which is how merged cells are saved.
func fillRight(cells []string) []string {
	filled := slices.Clone(cells)
	for k := 1; k < len(filled); k++ {
		filled[k] = cmp.Or(filled[k], filled[k-1])
	}
	return filled
}
