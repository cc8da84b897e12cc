package market

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// facts is a table of means and volatilities, as asset managers publish them: under titles and a header of several rows, with
// headings between the assets, and perhaps with other tables beside or below it. Its Header joins the rows of the file's.
type facts struct {
	keyed.Rows
	labels       []int     // the columns that could name the assets, best first
	means, risks []int     // the columns that are headed as such
	aside        table.Row // the first of some figures below the table that are no assets
	saysPercent  bool      // in a title
}

func wordsOf(header string) []string {
	return strings.FieldsFunc(strings.ToLower(header), func(r rune) bool { return !unicode.IsLetter(r) })
}

func hasWord(header string, words ...string) bool {
	return slices.ContainsFunc(wordsOf(header), func(word string) bool { return slices.Contains(words, word) })
}

// isOtherFigure recognises the figures that are neither means nor volatilities, though their headers have those words.
func isOtherFigure(header string) bool {
	return table.Hints(header, "sharpe", "adjusted", "riskfree", "downside", "tracking", "volume", "correl", "covar", "uncertain", "percentile", "returnrisk", "riskreturn", "returnvol") ||
		hasWord(header, "ratio", "corr", "cov", "change", "error") || len(header) > 100
}

func isVariance(header string) bool {
	return table.Hints(header, "varian") || hasWord(header, "var") && !strings.Contains(header, "VaR") || strings.Contains(header, "²")
}

func headsRisk(header string) bool {
	return !isOtherFigure(header) && !table.Hints(header, "premi") &&
		(isVolatility(header) || isVariance(header) || hasWord(header, "sd", "σ", "sig", "dev", "écart", "risque", "risiko", "standardabweichung", "riesgo", "rischio"))
}

func headsMean(header string) bool {
	key, _ := table.CutUnit(header)
	return !isOtherFigure(header) && !headsRisk(header) && (slices.Contains(field.Means, key) || table.Hints(header, "return", "expret", "rendite", "rendement", "rendimento", "retorno", "rentabili") ||
		hasWord(header, "mean", "mu", "μ", "µ", "ret", "er", "arithmetic", "arith", "geometric", "geom", "cagr", "average", "avg"))
}

// plainWords make up the headers that no asset has for a name, as one may have Absolute Return or Low Volatility.
var plainWords = strings.Fields(`return returns ret mean mu μ µ e r er average avg arithmetic arith geometric geom compound cagr expected exp forecast nominal real gross net
	volatility vol risk sd std stdev stddev dev standard deviation sigma σ variance annual annualized annualised ann p a pa y yr year years of in pct percent bp bps`)

func isPlain(header string) bool {
	return !slices.ContainsFunc(wordsOf(header), func(word string) bool { return !slices.Contains(plainWords, word) })
}

// findFacts finds the table in either direction, or is nil.
func findFacts(t *table.Table) *facts {
	const mostRows = 2*keyed.MaxDenseAssets + 100
	if len(t.Rows) > mostRows {
		return nil
	}
	candidates := factsIn(t)
	if slices.ContainsFunc(t.Rows, func(r table.Row) bool { return isMeanCell(r.Cell(r.First())) && r.HasNumber(0) }) {
		if turned, err := t.Transpose(); err == nil {
			candidates = append(candidates, factsIn(turned)...)
		}
	}
	plain := slices.IndexFunc(candidates, func(f *facts) bool {
		return slices.ContainsFunc(f.means, func(j int) bool { return isPlain(f.Header.Cell(j)) })
	})
	return append(candidates, nil)[max(plain, 0)]
}

// factsIn tries the first few rows that could head a column of means.
func factsIn(t *table.Table) (found []*facts) {
	const mostTitles, mostTries = 60, 8
	tries := 0
	for h, r := range t.Rows {
		// Only a table that comes after the correlations begins far down.
		if h > mostTitles && r.HasNumber(0) || r.Filled() < 2 || holdsData(r) || !slices.ContainsFunc(r.Cells, isMeanCell) {
			continue
		}
		if f := factsUnder(t, h); f != nil {
			found = append(found, f)
		}
		if tries++; tries == mostTries {
			break
		}
	}
	return found
}

func isMeanCell(cell string) bool { return table.IsText(cell) && headsMean(cell) }

// holdsData tells a row of figures from a header, in which numbers count the columns or are years.
func holdsData(r table.Row) bool {
	count := 0
	for _, cell := range r.Cells {
		if n, err := strconv.Atoi(strings.Trim(cell, "().")); err == nil && n == count+1 {
			count++
		} else if (err != nil || n < 1900 || n > 2100) && table.IsNumber(cell) {
			return true
		}
	}
	return count == 1
}

// factsUnder takes row h for the first of the header.
func factsUnder(t *table.Table, h int) *facts {
	const mostHeaders = 4
	start := h + 1
	for start < len(t.Rows) && !holdsData(t.Rows[start]) {
		start++
	}
	if start == len(t.Rows) || start-h > mostHeaders+1 {
		return nil
	}
	f := &facts{Rows: keyed.Rows{Frame: &table.Frame{Table: t}}}
	top := h
	if h > 0 && !t.Rows[h].AfterGap && !holdsData(t.Rows[h-1]) {
		top--
	}
	for _, r := range t.Rows[:start] {
		title := strings.ToLower(r.Cell(r.First()))
		f.saysPercent = f.saysPercent || r.Filled() == 1 && (strings.Contains(title, "(%") || strings.Contains(title, "in %") || hasWord(title, "percent"))
	}
	f.cutBody(t.Rows[start:])
	f.Columns = table.UsedColumns(f.Body)
	f.joinHeader(t.Rows[top:start], h-top)
	if f.means == nil || f.risks == nil {
		return nil
	}
	for _, j := range f.Columns {
		f.Key = j
		if _, err := f.Labels(); err == nil && !slices.ContainsFunc(f.Body, func(r table.Row) bool { return table.IsFraction(r.Cell(j)) }) &&
			(table.HasText(f.Body, j) || j == f.Columns[0] && table.IsNameWord(f.Header.Cell(j)) && !table.CountsUp(f.Body, j)) {
			f.labels = append(f.labels, j)
		}
	}
	if k := slices.Index(f.labels, f.Column("asset", "ticker", "symbol")); k > 0 {
		f.labels[0], f.labels[k] = f.labels[k], f.labels[0]
	}
	return f
}

// cutBody takes the rows of figures up to the next table, which after a break names no new asset, or is headed as correlations.
func (f *facts) cutBody(rows []table.Row) {
	seen, broken := map[string]bool{}, false
	for _, r := range rows {
		isNew, mentions := false, 0
		for _, cell := range r.Cells {
			if table.IsText(cell) {
				if isNew = isNew || !seen[looseName(cell)]; seen[looseName(cell)] {
					mentions++
				}
			}
		}
		switch broken = broken || r.AfterGap && f.Body != nil; {
		case f.Body != nil && !holdsData(r) && (mentions > 1 || table.Hints(r.Cell(r.First()), "correl", "covar", "korrel", "corrél")):
			return
		case f.Body != nil && !holdsData(r) && !lacksFigures(r, f.Body[len(f.Body)-1]):
			broken = true
		case broken && !isNew && mentions > 0:
			return
		case len(f.Body) > 1 && (r.AfterGap && r.Filled() == 2 || isSummary(r.Cell(r.First())) && r.Line == rows[len(rows)-1].Line):
			f.aside = r // such as the risk-free rate
			return
		default:
			f.Body, broken = append(f.Body, r), false
			for _, cell := range r.Cells {
				seen[looseName(cell)] = true
			}
		}
	}
}

func isSummary(label string) bool { return table.IsTotalWord(label) || table.Key(label) == "average" }

// lacksFigures tells an asset whose figures are missing, which is an error, from a heading or a note.
func lacksFigures(r, above table.Row) bool {
	label := r.Cell(r.First())
	return r.Filled() > 2 && !r.AfterGap && !r.HasNumber(0) && r.First() == above.First() && !table.IsNameWord(label) &&
		!strings.ContainsAny(label, ":*") && !slices.ContainsFunc(r.Cells[r.First()+1:], isMeanCell)
}

// joinHeader heads each column with the cells above it, of which the nearest that says so makes it a mean or a volatility.
// A cell in an upper row spans the columns up to the next, as merged cells are saved.
func (f *facts) joinHeader(rows []table.Row, main int) {
	first := f.Body[0]
	label := slices.IndexFunc(first.Cells, table.IsText)
	f.Header = table.Row{Line: rows[main].Line, Cells: make([]string, table.Width(f.Body))}
	// R writes no header cell above the names of its rows.
	if header := rows[main]; label == 0 && header.Extent() == first.Extent()-1 && isPlain(header.Cell(0)) && header.Cell(0) != "" {
		rows = []table.Row{{Cells: append([]string{""}, header.Cells...)}}
	}
	names := map[string]bool{}
	for _, r := range f.Body {
		for _, cell := range r.Cells[:min(len(r.Cells), label+3)] {
			names[looseName(cell)] = table.IsText(cell)
		}
	}
	spanning := make([]string, len(rows))
	for _, j := range f.Columns {
		var parts []string
		for k := len(rows) - 1; k >= 0; k-- {
			cell := rows[k].Cell(j)
			if cell == "" && parts != nil {
				cell = spanning[k]
			}
			if j > label && table.HasNumbers(f.Body, j) {
				spanning[k] = cell
			}
			// A heading such as Equities, or a title, may stand above the names.
			if cell != "" && (rows[k].Filled() > 1 || j > label) {
				parts = append(parts, cell)
			}
		}
		if k := slices.IndexFunc(parts, func(part string) bool { return headsMean(part) || headsRisk(part) || isOtherFigure(part) }); k >= 0 && table.HasNumbers(f.Body, j) && !names[looseName(parts[0])] {
			if headsRisk(parts[k]) {
				f.risks = append(f.risks, j)
			} else if headsMean(parts[k]) {
				f.means = append(f.means, j)
			}
		}
		slices.Reverse(parts)
		f.Header.Cells[j] = strings.Join(parts, " ")
	}
}

// setAside keeps the columns of correlations from being taken for means or volatilities, as that of Absolute Return would be.
func (f *facts) setAside(columns []int) {
	inMatrix := func(j int) bool { return slices.Contains(columns, j) }
	f.means, f.risks = slices.DeleteFunc(f.means, inMatrix), slices.DeleteFunc(f.risks, inMatrix)
}

// choose picks among several columns of means, and of volatilities. wanted is a part of a header.
func (f *facts) choose(wanted string, remarks *remark.Remarks) (mean, risk int, err error) {
	narrow := func(columns []int, keep func(header string) bool) []int {
		if some := slices.DeleteFunc(slices.Clone(columns), func(j int) bool { return !keep(f.Header.Cell(j)) }); len(some) > 0 {
			return some
		}
		return columns
	}
	prefer := func(columns []int, hints ...string) []int {
		return narrow(columns, func(header string) bool { return table.Hints(header, hints...) })
	}
	avoid := func(columns []int, hints ...string) []int {
		return narrow(columns, func(header string) bool { return !table.Hints(header, hints...) })
	}
	headers := func(columns []int) (all []string) {
		for _, j := range columns {
			all = append(all, table.Quote(f.Header.Cell(j)))
		}
		return all
	}
	means, risks := f.means, f.risks
	if len(means) == 0 || len(risks) == 0 {
		return 0, 0, f.Errorf(f.Header, "the table needs a column of means and one of volatilities beside its correlations")
	}
	if key := table.Key(wanted); wanted != "" {
		if !slices.ContainsFunc(slices.Concat(means, risks), func(j int) bool { return table.Hints(f.Header.Cell(j), key) }) {
			return 0, 0, f.Errorf(f.Header, "--column %s is not among %s", wanted, remark.Some(headers(slices.Concat(means, risks))))
		}
		if means, risks = prefer(means, key), prefer(risks, key); slices.Contains(means, f.Column(key)) {
			means = []int{f.Column(key)}
		}
	}
	compounded := []string{"geom", "compound", "cagr"}
	means = prefer(avoid(avoid(means, compounded...), "histor", "past", "prior", "previous", "excess", "real"), "arith")
	risks = avoid(avoid(risks, "histor", "past", "prior", "previous"), "varian")
	means, risks = narrow(means, isPlain), narrow(risks, isPlain)
	if horizon := strings.Map(digitsOnly, f.Header.Cell(means[0])); horizon != "" {
		risks = prefer(risks, horizon)
	}
	for _, columns := range [][]int{means, risks} {
		if len(columns) > 1 {
			return 0, 0, f.Errorf(f.Header, "there are several columns to choose from, %s; name one, or a part of its header, with --column", remark.Some(headers(columns)))
		}
	}
	taken := headers([]int{means[0], risks[0]})
	remarks.Note("%s: the means are the column %s, and the risk the column %s%s", f.Name, taken[0], taken[1], map[bool]string{true: " (--column chooses another)"}[len(f.means)+len(f.risks) > 2])
	if table.Hints(taken[0], compounded...) && !table.Hints(taken[0], "arith") {
		remarks.Warn("%s: the column %s is used as given, but holds compound returns; the arithmetic means, which a frontier needs, are higher by about half the variance", f.Name, taken[0])
	}
	return means[0], risks[0], nil
}

func digitsOnly(r rune) rune {
	if unicode.IsDigit(r) {
		return r
	}
	return -1
}
