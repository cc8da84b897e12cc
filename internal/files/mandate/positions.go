package mandate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// What brokers call the columns of a position, as table.Key gives them, each list best first.
var (
	shareWords = strings.Fields(`shares quantity qty sharesheld unitsheld quantityheld numberofshares noofshares ofshares numshares sharesowned currentshares
		sharecount shareqty sharequantity totalshares totalquantity numberofunits units position pos stück stückzahl anzahl quantité cantidad quantità aantal antal 数量 持仓数量`)
	valueWords = strings.Fields(`marketvalue mktval mktvalue marketval currentvalue currentmarketvalue positionvalue holdingvalue totalvalue endingvalue curval
		mv valuation value amount balance marktwert kurswert wert valeur valorisation valor controvalore waarde marknadsvärde 市值 評価額`)
	priceWords = strings.Fields(`price lastprice currentprice marketprice shareprice pricepershare unitprice markprice closeprice closingprice latestprice
		last ltp close closing kurs aktuellerkurs cours precio prezzo koers`)
	// vagueWords may as well head a score or a weight.
	vagueWords = []string{"position", "pos", "value", "amount", "balance", "valuation", "wert", "valeur", "valor", "mv"}
)

// headerKeys gives the ways to read "Market Value (USD)", "Value in EUR" or "Qty (Quantity)". A share of something has none.
func headerKeys(header string) []string {
	if _, perOne := table.CutUnit(header); perOne != 1 {
		return nil
	}
	words := strings.FieldsFunc(header, func(r rune) bool { return strings.ContainsRune(" _()[]", r) })
	words = slices.DeleteFunc(words, func(word string) bool { return word == "in" || table.IsCurrency(strings.ToUpper(word)) })
	before, within, _ := strings.Cut(header, "(")
	if strings.ContainsAny(within, "0123456789") || table.Hints(within, "thousand", "million") || slices.Contains([]string{"k", "m", "mm", "mn", "bn"}, table.Key(within)) {
		before = "" // The amounts are scaled.
	}
	return []string{table.Key(strings.Join(words, "")), table.Key(before)}
}

func (a *assetTable) holdsPositions() bool {
	return a.column("shares") >= 0 || a.column("market_value") >= 0
}

// findPositions finds the columns of shares and market values, unless the holdings are given as weights.
func (a *assetTable) findPositions(request Request) {
	find := func(words []string) int {
		for _, word := range words {
			for _, j := range a.Others() {
				header := a.Header.Cell(j)
				if slices.Contains(headerKeys(header), word) && !request.uses(header) && table.HasNumbers(a.Body, j) && (!slices.Contains(vagueWords, word) || a.holdsAmounts(j)) {
					return j
				}
			}
		}
		return -1
	}
	shares, value := find(shareWords), find(valueWords)
	if j := a.column("holding"); j >= 0 {
		switch {
		case value < 0 && a.holdsMoney(j):
			value = j
		case shares < 0 && value >= 0 && a.holdsAmounts(j): // as British brokers head it
			shares = j
		default:
			return
		}
		delete(a.columns, "holding")
	}
	if shares < 0 && value < 0 {
		return
	}
	for meaning, j := range map[string]int{"shares": shares, "market_value": value, "price": find(priceWords)} {
		if j >= 0 && a.column(meaning) < 0 {
			a.columns[meaning] = j
		}
	}
	if a.cutOtherTable(); value < 0 && a.column("price") < 0 && request.Prices == nil {
		a.dropPositions("there are no prices to value them at; add a column price or market_value")
	}
}

// holdsMoney tells whether any number in a column has a currency sign.
func (a *assetTable) holdsMoney(j int) bool {
	numbers, _ := a.Numbers(a.Body, []int{j})
	return slices.ContainsFunc(a.Body, func(r table.Row) bool {
		n, _ := numbers.Parse(r.Cell(j))
		return n.Currency != ""
	})
}

// holdsAmounts tells shares and money from weights, which sum to 1 or 100, and from scores.
func (a *assetTable) holdsAmounts(j int) bool {
	numbers, _ := a.Numbers(a.Body, []int{j})
	sum, largest := 0.0, 0.0
	for _, r := range a.Body {
		n, _ := numbers.Parse(r.Cell(j))
		sum, largest = sum+n.Value, max(largest, n.Value)
	}
	return a.holdsMoney(j) || largest > 100 || sum > 101 && table.Key(a.Header.Cell(j)) != "value"
}

// cutOtherTable ends the body where a table of something else begins, such as the account's transactions.
func (a *assetTable) cutOtherTable() {
	for i, r := range a.Body {
		isHeader := !r.HasNumber(0) && (table.IsText(r.Cell(a.column("shares"))) || table.IsText(r.Cell(a.column("market_value"))))
		if _, isAsset := a.assets.Find(r.Cell(a.Key)); isHeader && !isAsset && slices.ContainsFunc(r.Cells, table.IsNameWord) {
			a.Warn("%s: another table begins on line %d, %s, and is not read", a.Name, r.Line, r.Text())
			a.Body = a.Body[:i]
			a.Columns = slices.DeleteFunc(a.Columns, func(j int) bool {
				return j != a.Key && a.Header.Cell(j) == "" && !table.HasText(a.Body, j) && !table.HasNumbers(a.Body, j)
			})
			return
		}
	}
}

// listsFund tells a fund's list of its holdings from an account's, given how many of them the market lacks.
func (a *assetTable) listsFund(strangers int) bool {
	for _, r := range a.Table.Rows {
		if r.Line > a.Header.Line {
			break
		}
		for _, cell := range r.Cells {
			key, _ := table.CutUnit(cell)
			isWeight := slices.Contains([]string{"weight", "weights", "weighting", "indexweight", "gewichtung"}, key) || table.Hints(cell, "offund")
			if table.Hints(cell, "fundholdingsasof", "ofnetassets", "notionalvalue") || isWeight && strangers > 0 {
				return true
			}
		}
	}
	return strangers > longList
}

// dropPositions leaves the columns of positions to be attributes.
func (a *assetTable) dropPositions(why string) {
	j := max(a.column("shares"), a.column("market_value"))
	a.Warn("%s: the column %s gives no holdings, since %s", a.Name, a.Header.Cell(j), why)
	delete(a.columns, "shares")
	delete(a.columns, "market_value")
	a.noHoldings = true
}

// position is some shares and what they are worth. Either may be NaN.
type position struct{ shares, value float64 }

// account adds up the positions of a table.
type account struct {
	*assetTable
	currency string
	repriced []string // the assets whose value is not their shares times their price
}

// read takes a row's market value, which is right also for a bond, or a price in pence or a foreign currency.
// Where it is the shares times the price to within its rounding, that product is exact.
func (c *account) read(r table.Row, lastPrice float64) (position, error) {
	shares, errShares := c.number(r, "shares")
	value, errValue := c.number(r, "market_value")
	price, errPrice := c.number(r, "price")
	if err := cmp.Or(errShares, errValue, errPrice); err != nil {
		return position{}, err
	}
	p, currency := position{shares.Value, value.Value}, value.Currency
	product := shares.Value * orElse(price.Value, lastPrice)
	switch difference := math.Abs(math.Abs(product) - math.Abs(p.value)); {
	case math.IsInf(p.shares, 0) || math.IsInf(p.value, 0) || shares.Percent || value.Percent:
		return p, c.Errorf(r, "the position in %s must be a finite number of shares or amount of money; head weights holding", c.label(r))
	case math.IsNaN(p.value):
		if p.value, currency = product, cmp.Or(price.Currency, r.Cell(c.currencyColumn())); currency == "GBX" || currency == "GBp" {
			return p, c.Errorf(r, "the price of %s is in pence; give it in pounds, or add a column market_value", c.label(r))
		}
	case difference <= 0.501*math.Pow10(min(0, value.Precision.Place)):
		p.value = math.Copysign(product, p.value)
	case difference > 0.01*math.Abs(p.value) && !math.IsNaN(price.Value):
		c.repriced = append(c.repriced, c.label(r))
	}
	if p.shares < 0 || p.value < 0 || strings.EqualFold(r.Cell(c.Column("side", "longshort", "direction")), "short") {
		p = position{-math.Abs(p.shares), -math.Abs(p.value)}
	}
	if c.currency = cmp.Or(c.currency, currency); currency != "" && sign(currency) != sign(c.currency) {
		return p, c.Errorf(r, "%s is valued in %s, and a position above it in %s; give a column market_value in one currency", c.label(r), currency, c.currency)
	}
	return p, nil
}

func sign(currency string) string {
	return cmp.Or(map[string]string{"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥"}[currency], currency)
}

// onlyAmount returns a row's amount of money, if it has just one.
func (c *account) onlyAmount(r table.Row) (float64, bool) {
	amounts := slices.DeleteFunc(slices.Clone(r.Cells), func(cell string) bool {
		return !table.IsNumber(cell) || strings.Contains(cell, "%") || !strings.ContainsAny(cell, ".,$€£") && r.Filled() > 2
	})
	n, ok := c.numbers.Parse(strings.Join(amounts, "\n"))
	return n.Value, ok && len(amounts) == 1 && !math.IsInf(n.Value, 0)
}

// readCash adds up the rows of cash. If the table has none, it takes the first line above or below that gives an amount of cash.
func (c *account) readCash() (cash float64, err error) {
	for _, r := range c.cash {
		p, err := c.read(r, 1)
		if err != nil {
			return 0, err
		}
		amount, found := c.onlyAmount(r)
		if !found && math.IsNaN(p.value) {
			c.Warn("%s:%d: the row %s gives no amount, and is not counted", c.Name, r.Line, c.label(r))
			continue
		}
		cash += orElse(p.value, amount)
	}
	for _, r := range c.Table.Rows {
		if c.cash != nil || len(c.Body) == 0 || c.Header.Line <= r.Line && r.Line <= c.Body[len(c.Body)-1].Line || !table.Hints(r.Cell(r.First()), cashWords...) {
			continue
		}
		if amount, found := c.onlyAmount(r); found {
			c.Notes = slices.DeleteFunc(c.Notes, func(note string) bool { return strings.Contains(note, r.Text()) })
			c.Note("%s: line %d, %s, gives the cash", c.Name, r.Line, r.Text())
			return amount, nil
		}
	}
	return cash, nil
}

// readPositions turns shares and market values into holdings, prices and the value of the account.
func (m *Mandate) readPositions(a *assetTable) error {
	c := &account{assetTable: a}
	values := make([]float64, a.assets.InUse)
	var invested, leftOut float64
	var lost, several []string
	for i, rows := range a.rowsOf {
		name, inUse := a.assets.Names[i], i < a.assets.InUse
		lastPrice := math.NaN()
		if inUse && m.Prices != nil {
			lastPrice = m.Prices[i]
		}
		var sum position
		for _, r := range rows {
			p, err := c.read(r, lastPrice)
			if err != nil {
				return err
			} else if math.IsNaN(p.value) && math.Abs(p.shares) > 0 && inUse {
				return a.Errorf(r, "the shares of %s have no price to value them at; give its price or market_value", name)
			}
			sum = position{sum.shares + p.shares, sum.value + orElse(p.value, 0)}
		}
		if !inUse {
			if leftOut += sum.value; sum.value != 0 || math.Abs(sum.shares) > 0 {
				lost = append(lost, name)
			}
			continue
		}
		if values[i], invested = sum.value, invested+sum.value; len(rows) > 1 {
			several = append(several, name)
		}
		if price := sum.value / sum.shares; price > 0 && !math.IsInf(price, 0) && !(math.Abs(price/lastPrice-1) < 1e-12) {
			m.makePrices()
			m.Prices[i] = price
		}
	}
	cash, err := c.readCash()
	if err != nil {
		return err
	}
	a.warnOfLost("position", lost)
	if several != nil {
		m.Note("%s: the rows of these assets are added up: %s", a.Name, remark.Some(several))
	}
	if c.repriced != nil {
		m.Note("%s: the market value is not the shares times the price, so the price is taken from it: %s", a.Name, remark.Some(c.repriced))
	}
	c.warnOfCurrencies()
	c.checkTotal(invested+leftOut, cash)
	return m.setHoldings(a, values, invested, cash)
}

// currencyColumn is the column that gives each position's currency, or -1.
func (c *account) currencyColumn() int { return c.Column("currency", "ccy", "währung") }

// warnOfCurrencies looks for market values that may each be in their own currency, since nothing says that they share one.
func (c *account) warnOfCurrencies() {
	var all []string
	j := c.currencyColumn()
	for _, r := range slices.Concat(slices.Concat(c.rowsOf...), c.cash) {
		if cell := r.Cell(j); cell != "" && !slices.Contains(all, cell) {
			all = append(all, cell)
		}
	}
	if len(all) > 1 && c.currency == "" {
		c.Warn("%s: the positions are in %s, but their market values are added up as if in one currency", c.Name, remark.Some(all))
	}
}

// checkTotal compares the positions with the file's own totals, of which the last, or all together, should be theirs.
func (c *account) checkTotal(invested, cash float64) {
	var last table.Row
	var stated, all float64
	for _, r := range c.totals {
		if n, err := c.number(r, "market_value"); err == nil && !math.IsNaN(n.Value) {
			last, stated, all = r, n.Value, all+n.Value
		}
	}
	for _, off := range []float64{stated - invested - cash, stated - invested, all - invested - cash, all - invested} {
		if math.Abs(off) <= 1e-3*math.Abs(stated) || last.Cells == nil {
			return
		}
	}
	c.Warn("%s:%d: the total is %s, but the rows add up to %s, which is used; --cash sets the account's value", c.Name, last.Line, money(stated), money(invested+cash))
}

func (m *Mandate) setHoldings(a *assetTable, values []float64, invested, cash float64) error {
	from := a.Header.Cell(a.column("market_value"))
	if from == "" {
		from = a.Header.Cell(a.column("shares"))
	}
	worth := invested + cash
	switch m.Value = cmp.Or(m.Value, worth); {
	case m.Value == 0 && !slices.ContainsFunc(values, func(v float64) bool { return v != 0 }):
		m.Rules.Holding = values
		return nil
	case m.Value <= 0:
		return fmt.Errorf("%s: the positions are worth %s in all; add a row for cash, or give the account's value with --cash", a.Name, money(worth))
	case m.Value < worth-0.005*max(1, math.Abs(worth)/1000):
		m.Warn("%s: the account is worth %s, but --cash says %s, so the difference is taken out; --cash is the whole account's value, and not its spare cash",
			a.Name, money(worth), money(m.Value))
	}
	m.Note("%s: the holdings follow from the column %s; the account is worth %s, of which %s is cash", a.Name, from, money(m.Value), money(m.Value-invested))
	for i := range values {
		values[i] /= m.Value
	}
	m.Rules.Holding = values
	return nil
}

func money(amount float64) string {
	return strconv.FormatFloat(math.Round(100*amount)/100, 'f', 2, 64)
}
