package layout

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
)

// cutUndated takes a table without dates, whose rows are periods in order.
func (r *Finder) cutUndated(b *Block) error {
	f, err := b.Frame()
	if err != nil {
		return err
	}
	if slices.ContainsFunc(f.Header.Cells, table.IsFraction) || f.Header.HasNumber(0) && len(f.Body) > 0 && isLike(f.Header, f.Body[0]) {
		f.Headless()
	} else {
		b.above = []table.Row{f.Header}
	}
	if b.body, b.columns = f.Body, f.Columns; len(b.body) == 0 {
		return f.Errorf(f.Header, "there are no prices or returns below %s", f.Header.Text())
	}
	for len(b.columns) > 1 && table.IsRowNumbers(b.Header().Cell(b.columns[0]), b.body, b.columns[0]) {
		if j := b.columns[0]; len(b.body[0].Cell(j)) > 4 {
			return b.CellErrorf(b.body[0], j, "%s is neither a row number nor a known form of date; write dates as 2024-01-31, or remove the column", b.body[0].Cell(j))
		}
		b.columns = b.columns[1:]
	}
	for _, j := range b.columns {
		header := f.Header.Cell(j)
		isLabel := j == b.columns[0] && !table.HasNumbers(b.body, j) && table.HasText(b.body, j)
		if isDateWord(header) && (j == b.columns[0] || table.Key(header) == "date") || isLabel && resemblesDate(b.body[0].Cell(j)) {
			i := max(0, slices.IndexFunc(b.body, func(r table.Row) bool { return table.KindOfDate(r.Cell(j)) == table.NoDate }))
			return b.CellErrorf(b.body[i], j, "%s is not a date; write dates as 2024-01-31, or remove the column", table.Quote(b.body[i].Cell(j)))
		}
	}
	if j := b.columns[0]; len(b.columns) > 1 && countsTime(b.body, j) {
		return b.CellErrorf(b.body[0], j, "%s and the numbers below it run like dates, but in no known form; write dates as 2024-01-31, or remove the column", b.body[0].Cell(j))
	}
	if b.hasDiagonalOfOnes() {
		return b.Errorf(b.Header(), "the table holds correlations, so it is no history; pass it as --corr with --mean, or give it two columns headed mean and volatility")
	}
	if b.isSquare() {
		return b.Errorf(b.Header(), "the table is square like a covariance, and has no dates, so it is no history; pass it as --cov, with --mean")
	}
	if first := b.columns[0]; table.HasText(b.body, first) && (table.IsNameWord(f.Header.Cell(first)) || f.Column(assetFacts...) >= 0) {
		return f.Errorf(f.Header, "the table %s has a row for each asset and no dates, so it is no history; see --mean, --cov and --assets", f.Header.Text())
	}
	if r.NeedsDates {
		return fmt.Errorf("%s has no dates, which --since, --until and --frequency need", b.Name)
	}
	if b.DatesGiven() || r.Table > 1 {
		return fmt.Errorf("%s has no dates, which --dates and --table need", b.Name)
	}
	r.Note("%s has no dates; its rows are taken to be periods, oldest first", b.Name)
	return nil
}

// assetFacts are headers that describe assets, and that no asset has for a name.
var assetFacts = []string{"mean", "expectedreturn", "variance", "specificvariance", "volatility", "sector", "minweight", "maxweight",
	"holding", "holdings", "currentweight", "buycost", "buycosts", "sellcost", "sellcosts"}

// isSquare tells whether the rows have the names of the columns, or the cells mirror each other.
func (b *Block) isSquare() bool {
	n := len(b.body)
	if len(b.columns) != n+1 && (len(b.columns) != n || n < 3) {
		return false
	}
	columns := b.columns[len(b.columns)-n:]
	named, mirrored := len(b.columns) > n, n >= 3
	for i, r := range b.body {
		named = named && r.Cell(b.columns[0]) == b.Header().Cell(columns[i])
		for k := 0; k < i && mirrored; k++ {
			mirrored = r.Cell(columns[k]) == b.body[k].Cell(columns[i])
		}
	}
	return named || mirrored
}

// hasDiagonalOfOnes recognises correlations, which may have other columns beside them.
func (b *Block) hasDiagonalOfOnes() bool {
	isOne := func(cell string) bool {
		return cell == "1" || strings.TrimRight(cell, "0") == "1." || strings.TrimRight(cell, "0") == "1,"
	}
	n := len(b.body)
	for first := 0; first+n <= len(b.columns) && n > 1 && table.HasText(b.body, b.columns[0]); first++ {
		i := 0
		for i < n && isOne(b.body[i].Cell(b.columns[first+i])) {
			i++
		}
		if i == n {
			return true
		}
	}
	return false
}

// countsTime tells whether a column holds whole numbers that keep to one direction, mostly in steps of one, as no price does.
func countsTime(rows []table.Row, j int) bool {
	const fewest = 12
	var last, up, down, ones int
	for i, r := range rows {
		n, err := strconv.Atoi(r.Cell(j))
		switch {
		case err != nil:
			return false
		case i == 0:
		case n > last:
			up++
		case n < last:
			down++
		}
		if n-last == 1 || last-n == 1 {
			ones++
		}
		last = n
	}
	return len(rows) >= fewest && max(up, down) == len(rows)-1 && 3*ones > 2*len(rows)
}

// isLike tells whether a first row of whole numbers is data like the next. Numbers that name columns are 0, 1, 2, … or codes.
func isLike(first, next table.Row) bool {
	alike := 0
	for j, cell := range first.Cells {
		whole, _, _ := strings.Cut(strings.ReplaceAll(next.Cell(j), ",", "."), ".")
		if table.IsText(cell) {
			return false
		}
		if d := len(cell) - len(whole); -1 <= d && d <= 1 && cell != fmt.Sprint(j) && cell != fmt.Sprint(j-1) && cell != "" {
			alike++
		}
	}
	return 2*alike >= first.Filled()
}
