package mandate

import (
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// longList is more unknown names than slips explain. Among so many, one is near any other name.
const longList = 20

// sortRows tells the rows of assets from those of cash and totals, and from those of assets that the market lacks.
func (a *assetTable) sortRows(limited bool) error {
	a.rowsOf = make([][]table.Row, len(a.assets.Names))
	var others, strangers []table.Row
	for _, r := range a.Body {
		i, found := a.assets.Find(r.Cell(a.Key))
		if !found {
			others = append(others, r)
		} else if err := a.addRow(i, r); err != nil {
			return err
		}
	}
	for _, r := range others {
		switch {
		case a.isTotal(r):
			a.totals = append(a.totals, r)
			a.Note("%s: the row %s is not an asset and is passed over", a.Name, a.label(r))
		case a.isCash(r):
			a.cash = append(a.cash, r)
			if !a.holdsPositions() {
				a.Note("%s: the row %s is cash, which is what the holdings leave over", a.Name, a.label(r))
			}
		default:
			strangers = append(strangers, r)
		}
	}
	return a.checkStrangers(a.matchPunctuated(strangers), limited)
}

// addRow allows an asset a second row only if that is another position in it, under the same rules.
func (a *assetTable) addRow(i int, r table.Row) error {
	if a.rowsOf[i] = append(a.rowsOf[i], r); len(a.rowsOf[i]) == 1 {
		return nil
	}
	first := a.rowsOf[i][0]
	differs := func(meaning string) bool {
		return meaning != "price" && r.Cell(a.column(meaning)) != first.Cell(a.column(meaning))
	}
	if !a.holdsPositions() || slices.Equal(r.Cells, first.Cells) || slices.ContainsFunc(ruleHeaders, differs) {
		return a.CellErrorf(r, a.Key, "%s is repeated from line %d; keep one", r.Cell(a.Key), first.Line)
	}
	return nil
}

// matchPunctuated gives an asset with no row the one that has its name but for punctuation, as BRK.B and BRK/B have that of BRK-B.
func (a *assetTable) matchPunctuated(strangers []table.Row) []table.Row {
	absent := map[string]int{}
	for i, name := range a.assets.Names {
		if _, taken := absent[table.Key(name)]; taken || a.rowsOf[i] != nil {
			i = -1
		}
		absent[table.Key(name)] = i
	}
	return slices.DeleteFunc(strangers, func(r table.Row) bool {
		name := r.Cell(a.Key)
		i, found := absent[table.Key(name)]
		if !found || i < 0 || a.rowsOf[i] != nil || name == "" {
			return false
		}
		a.rowsOf[i] = []table.Row{r}
		a.Note("%s: %s is taken to be %s", a.Name, name, a.assets.Names[i])
		return true
	})
}

func (a *assetTable) isTotal(r table.Row) bool {
	words := strings.Fields(strings.ToLower(a.label(r)))
	// A fund called Total Market has a price.
	sums := slices.ContainsFunc(words, func(word string) bool {
		return table.IsTotalWord(word) || strings.HasPrefix(table.Key(word), "subtotal")
	}) &&
		!table.IsNumber(r.Cell(a.column("price"))) && !a.setsLimit(r)
	unlabelled := a.holdsPositions() && r.Line == a.Body[len(a.Body)-1].Line && r.Cell(a.Key) == "" && !slices.ContainsFunc(r.Cells, table.IsText)
	return table.IsTotalWord(a.label(r)) || unlabelled || r.Cell(a.Key) == "" && slices.ContainsFunc(r.Cells, table.IsTotalWord) || sums && (r.Cell(a.Key) == "" || a.holdsPositions() && table.Nearest(a.label(r), a.assets.Names) == "" &&
		(a.column("price") >= 0 || !table.IsNumber(r.Cell(a.column("shares")))))
}

// cashWords are parts of what brokers call money in an account, as table.Key gives them.
var cashWords = []string{"cash", "moneymarket", "sweep", "pendingactivity", "settlementfund", "coreposition", "marginbalance", "margindebit", "bankdeposit", "liquidit", "guthaben", "barbestand",
	"espèces", "efectivo", "contanti", "现金", "現金"}

// isCash goes by a row's name or description. A company with such a name has shares and a price.
func (a *assetTable) isCash(r table.Row) bool {
	price, priced := a.numbers.Parse(r.Cell(a.column("price")))
	shares, counted := a.numbers.Parse(r.Cell(a.column("shares")))
	switch {
	case a.column("holding") < 0 && !a.holdsPositions() || a.setsLimit(r):
		return false
	case table.IsCurrency(a.label(r)) && (!priced || price.Value < 2):
		return true
	case priced && price.Value != 1 && (a.column("shares") < 0 || counted && shares.Value != 1):
		return false
	}
	for j, cell := range r.Cells {
		// The type of an account may be Cash, on every row.
		ofAssets := func(rows []table.Row) bool { return rows != nil && rows[0].Cell(j) == cell }
		if table.Hints(cell, cashWords...) && !slices.ContainsFunc(a.rowsOf, ofAssets) {
			return true
		}
	}
	return false
}

func (a *assetTable) setsLimit(r table.Row) bool {
	return !table.IsMissing(r.Cell(a.column("min"))) || !table.IsMissing(r.Cell(a.column("max")))
}

// has tells whether a row has anything but zero in one of the columns.
func (a *assetTable) has(r table.Row, meanings ...string) bool {
	return slices.ContainsFunc(meanings, func(meaning string) bool {
		n, err := a.number(r, meaning)
		return err != nil || math.Abs(n.Value) > 0
	})
}

// checkStrangers passes over rows that only describe an asset that the market lacks. One that sets a rule or a holding, or
// that nearly names an asset with no row, is probably misspelt.
func (a *assetTable) checkStrangers(strangers []table.Row, limited bool) error {
	var absent, names []string
	for i, rows := range a.rowsOf[:a.assets.InUse] {
		if rows == nil {
			absent = append(absent, a.assets.Names[i])
		}
	}
	isHeld := func(r table.Row) bool { return a.has(r, "shares", "market_value") }
	if a.holdsPositions() && a.listsFund(len(strangers)-len(slices.DeleteFunc(slices.Clone(strangers), isHeld))) {
		a.dropPositions("it is taken to list what a fund holds, and not what you do")
	}
	for _, r := range strangers {
		name := r.Cell(a.Key)
		switch {
		case a.setsLimit(r) || a.has(r, "holding", "benchmark") || isHeld(r):
			if name == "" {
				return a.CellErrorf(r, a.Key, "the row %s has no name", r.Text())
			}
			remedy := table.Suggest(name, a.assets.Names)
			if remedy == "" {
				remedy = "; it has a limit or is held, so add it to the market or remove its row"
			}
			return a.CellErrorf(r, a.Key, "there is no asset %s%s", table.Quote(name), remedy)
		case len(absent) == len(a.assets.Names), len(strangers) <= longList && table.Nearest(name, absent) != "":
			return a.CellErrorf(r, a.Key, "%w", a.assets.Unknown(name))
		case name != "" && r.Filled() > 1:
			names = append(names, name)
		}
	}
	if len(names) > 0 {
		a.Note("%s: passed over, since not in the market: %s", a.Name, remark.Some(names))
	}
	if len(absent) > 0 && len(names) > 0 && limited {
		a.Warn("%s names other assets, but has no row for these, which are therefore in no group: %s", a.Name, remark.Some(absent))
	} else if len(absent) > 0 {
		a.Note("%s: the defaults apply to what has no row: %s", a.Name, remark.Some(absent))
	}
	return nil
}
