package mandate

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/frontier/frontier/internal/files/table"
)

// Attribute is a column of the table of assets that sets no rule.
type Attribute struct {
	Name string
	// Values holds each asset's cell, which may be empty. All the members of a group spell it alike.
	Values []string
	// Numbers is set if all the cells that are filled hold numbers. It is NaN for the others.
	Numbers []float64

	groups     []string // the cells of all the rows, with those of assets that are not in use
	notNumbers error    // why Numbers is nil
}

func (a *assetTable) attribute(j int) Attribute {
	at := Attribute{Name: a.Header.Cell(j), Values: make([]string, a.assets.InUse)}
	for _, r := range a.Body {
		at.groups = append(at.groups, r.Cell(j))
	}
	spelling := usualSpellings(at.groups)
	for k, cell := range at.groups {
		if at.groups[k] = spelling[cell]; spelling[cell] != cell {
			a.Note("%s: the %s %s is taken to be %s", a.Name, at.Name, table.Quote(cell), table.Quote(spelling[cell]))
		}
	}
	values := slices.Repeat([]float64{math.NaN()}, a.assets.InUse)
	numbers, err := a.Numbers(a.Body, a.Others())
	for i, rows := range a.rowsOf[:a.assets.InUse] {
		if rows == nil {
			continue
		}
		r := rows[0]
		if at.Values[i] = spelling[r.Cell(j)]; err == nil && !table.IsMissing(r.Cell(j)) {
			var n table.Number
			n, err = table.Finite(a.Table, numbers, r, j, func() string { return "the " + at.Name + " of " + a.assets.Names[i] })
			values[i] = n.Value
		}
	}
	if at.notNumbers = err; err == nil {
		at.Numbers = values
	}
	return at
}

var wordBreak = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(\pL)[-_. ]+(\pL)`) })

// groupKey is the same for Health Care, healthcare and HEALTH-CARE. It keeps the signs of A+ and A-, and of 1-3.
func groupKey(group string) string {
	return wordBreak().ReplaceAllString(strings.ReplaceAll(table.Fold(group), " & ", " and "), "$1$2")
}

// usualSpellings gives for each cell the commonest spelling of its group, or among equals one in mixed case.
func usualSpellings(cells []string) map[string]string {
	score, best, spelling := map[string]int{}, map[string]string{}, map[string]string{}
	var distinct []string
	for _, cell := range cells {
		if score[cell] == 0 {
			if distinct = append(distinct, cell); cell != strings.ToUpper(cell) && cell != strings.ToLower(cell) {
				score[cell]++
			}
		}
		score[cell] += 2
	}
	for _, cell := range distinct {
		spelling[cell] = groupKey(cell)
		if other, found := best[spelling[cell]]; !found || score[cell] > score[other] {
			best[spelling[cell]] = cell
		}
	}
	for cell, key := range spelling {
		spelling[cell] = best[key]
	}
	return spelling
}

// warnOfMisspeltColumns catches a header such as "maxx", which is legal as an attribute and would limit nothing.
func (m *Mandate) warnOfMisspeltColumns(a *assetTable) {
	for _, at := range m.Attributes {
		if at.Numbers == nil || m.request.uses(at.Name) {
			continue
		}
		near := table.Nearest(at.Name, ruleHeaders)
		if key := table.Key(at.Name); key == "weight" || key == "weights" || key == "current" {
			near = "holding"
		}
		for _, guess := range [][]string{{"min", "minw", "lower", "floor"}, {"max", "max", "upper", "limit"}, {"holding", "holding"},
			{"buy_cost and sell_cost", "cost"}, {"shares", "shares", "quantity", "qty"}, {"market_value", "marketval", "mktval"}} {
			if near == "" && table.Hints(at.Name, guess[1:]...) {
				near = guess[0]
			}
		}
		// A broker's export has many columns that only resemble ours, such as Cost Basis and Price Change.
		exported := (a.holdsPositions() || a.noHoldings) && near != "min" && near != "max" && !table.Hints(at.Name, "trad", "buy", "sell")
		if near != "" && !exported && (m.Rules.Holding == nil || near != "shares" && near != "market_value") {
			m.Warn("the column %s of --assets is only an attribute, and no limit uses it; did you mean %s?", at.Name, near)
		}
	}
}
