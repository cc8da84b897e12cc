package mandate

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// ruleColumns gives the headers of each column that sets a rule, as table.Key gives them.
var ruleColumns = [][]string{
	{"min", "minweight", "minimum", "minimumweight", "lower", "lowerbound", "lowerlimit", "minallocation"},
	{"max", "maxweight", "maximum", "maximumweight", "upper", "upperbound", "upperlimit", "maxallocation"},
	{"holding", "holdings", "currentweight"},
	{"buycost", "buycosts"},
	{"sellcost", "sellcosts"},
	{"benchmark", "benchmarkweight"},
	{"price", "lastprice"},
}

// ruleHeaders are the documented names of ruleColumns.
var ruleHeaders = []string{"min", "max", "holding", "buy_cost", "sell_cost", "benchmark", "price"}

// assetTable is the table of assets, matched to a universe.
type assetTable struct {
	keyed.Rows
	*remark.Remarks
	assets  *keyed.Index
	numbers table.Numbers
	// columns gives the column of each meaning: one of ruleHeaders, shares or market_value.
	columns map[string]int

	// rowsOf lists the rows of each asset. Only positions may have several, for several accounts or lots.
	rowsOf       [][]table.Row
	cash, totals []table.Row
	// noHoldings says that the table has positions which cannot be taken as the investor's.
	noHoldings bool
}

// column returns the column that has a meaning, or -1.
func (a *assetTable) column(meaning string) int {
	if j, found := a.columns[meaning]; found {
		return j
	}
	return -1
}

// number reads a row's cell in the column that has a meaning. It is NaN if there is no such column.
func (a *assetTable) number(r table.Row, meaning string) (table.Number, error) {
	return table.Optional(a.Frame, a.numbers, r, a.column(meaning), "the "+meaning+" of "+a.label(r))
}

// label is a row's name, or failing that its first cell.
func (a *assetTable) label(r table.Row) string {
	if name := r.Cell(a.Key); name != "" {
		return name
	}
	return r.Cell(r.First())
}

func (m *Mandate) readAssets(assets *keyed.Index) error {
	t, err := m.request.Assets.Read(table.MarketRole)
	if err != nil {
		return err
	}
	f, err := t.Frame(slices.Concat(slices.Concat(ruleColumns...), shareWords, valueWords, table.NameWords, []string{"sector", "industry", "country", "region"})...)
	if err != nil {
		return err
	}
	a := &assetTable{Rows: keyed.New(f, assets), Remarks: &m.Remarks, assets: assets, columns: map[string]int{}}
	if name := f.Header.Cell(a.Key); !table.IsNameWord(name) {
		if _, isAsset := assets.Exact[name]; isAsset {
			return f.Errorf(f.Header, "the first row is %s; the table needs a header, as in asset,min,max,sector", f.Header.Text())
		}
	}
	m.Add(t.Notes, nil)
	if err := a.findRules(); err != nil {
		return err
	}
	a.findPositions(m.request)
	if err := f.CheckHeader(a.Key); err != nil {
		return err
	}
	if a.numbers, err = t.Numbers(f.Body, slices.Sorted(maps.Values(a.columns))); err != nil {
		return err
	}
	if err := a.sortRows(m.request.Limits.Given()); err != nil {
		return err
	}
	if len(a.columns) == 0 && !m.request.Limits.Given() {
		m.Note("%s sets no rule, since it has none of the columns %s, shares, market_value", t.Name, strings.Join(ruleHeaders, ", "))
	}
	for _, meaning := range ruleHeaders {
		if a.column(meaning) >= 0 {
			if err := m.readColumn(a, meaning); err != nil {
				return err
			}
		}
	}
	for _, j := range a.Others() {
		if !slices.Contains(slices.Collect(maps.Values(a.columns)), j) {
			m.Attributes = append(m.Attributes, a.attribute(j))
		}
	}
	if a.holdsPositions() {
		if err := m.readPositions(a); err != nil {
			return err
		}
	}
	m.warnOfMisspeltColumns(a)
	return nil
}

// findRules finds the columns of ruleColumns.
func (a *assetTable) findRules() error {
	for k, words := range ruleColumns {
		j := table.ColumnIn(a.Frame, words)
		key, _ := table.CutUnit(a.Header.Cell(j))
		for _, other := range a.Others() {
			if otherKey, _ := table.CutUnit(a.Header.Cell(other)); other != j && j >= 0 && otherKey == key {
				return a.CellErrorf(a.Header, other, "%s means the same as %s; keep one", a.Header.Cell(other), a.Header.Cell(j))
			}
		}
		// Under another header than the documented one, text is an attribute. Brokers head the names Holding, too.
		isText := !table.HasNumbers(a.Body, j) && (key != words[0] || key == "holding" && table.HasText(a.Body, j))
		if j >= 0 && j != a.Key && !isText {
			a.columns[ruleHeaders[k]] = j
		}
	}
	return nil
}

func (m *Mandate) readColumn(a *assetTable, meaning string) error {
	rules := &m.Rules
	target := map[string]*[]float64{"min": &rules.Lower, "max": &rules.Upper, "holding": &rules.Holding, "buy_cost": &rules.BuyCost,
		"sell_cost": &rules.SellCost, "benchmark": &rules.Benchmark, "price": &m.Prices}[meaning]
	if meaning == "price" {
		m.makePrices()
	} else if *target == nil {
		*target = make([]float64, a.assets.InUse)
	}
	var lost []string
	for i, rows := range a.rowsOf {
		if rows == nil {
			continue
		}
		r, j, name := rows[0], a.column(meaning), a.assets.Names[i]
		n, err := a.number(r, meaning)
		switch v, fault := n.Value, faultIn(meaning, n.Value); {
		case i >= a.assets.InUse:
			if math.Abs(v) > 0 && (meaning == "holding" || meaning == "benchmark") {
				lost = append(lost, name)
			}
		case err != nil:
			return err
		case fault != "":
			return a.CellErrorf(r, j, "the %s of %s is %s; it %s", meaning, name, r.Cell(j), fault)
		case strings.HasSuffix(meaning, "cost") && m.request.Percent && v > 0:
			if (*target)[i] = inPercent(n); !n.Percent && v < 0.02 {
				m.Warn("%s: the means are in percent, and so is a cost with no unit; for a tenth of a percent write 0.1, 0.1%% or 10bp", a.Name)
			}
		case !math.IsNaN(v):
			(*target)[i] = v
			m.OwnMax[i] = m.OwnMax[i] || meaning == "max"
		}
	}
	a.warnOfLost(meaning, lost)
	m.checkUnits(a.Name, meaning, *target)
	if meaning != "price" && !strings.HasSuffix(meaning, "cost") && len(a.Body) < 50 {
		warnOfFractions(a.Frame, a.numbers, a.column(meaning), a.Remarks)
	}
	return nil
}

// inPercent is a rate in the units of means that are in percent, where 7% is 7.
func inPercent(n table.Number) float64 {
	if n.Percent {
		return 100 * n.Value
	}
	return n.Value
}

func (a *assetTable) warnOfLost(meaning string, lost []string) {
	if len(lost) > 0 {
		a.Warn("%s: the %s of what --only or --exclude left out is not counted: %s", a.Name, meaning, remark.Some(lost))
	}
}

// warnOfFractions looks for weights that are read in percent, as they are headed, though none is as large as 1.
func warnOfFractions(f *table.Frame, numbers table.Numbers, j int, remarks *remark.Remarks) {
	largest := 0.0
	for _, r := range f.Body {
		if n, _ := numbers.Parse(r.Cell(j)); !n.Percent && !f.ShownAsPercent(r, j) {
			largest = max(largest, math.Abs(n.Value))
		}
	}
	if _, perOne := table.CutUnit(f.Header.Cell(j)); perOne == 100 && 0 < largest && largest < 1 {
		remarks.Warn("%s: under %s, %g is read as %[3]g%%; if it is a fraction, take the unit out of the header", f.Name, f.Header.Cell(j), largest)
	}
}

func faultIn(meaning string, v float64) string {
	switch {
	case meaning == "min" && math.IsInf(v, -1), meaning == "max" && math.IsInf(v, 1):
	case math.IsInf(v, 0):
		return "must be finite"
	case meaning == "price" && v <= 0:
		return "must be positive"
	case strings.HasSuffix(meaning, "cost") && v < 0:
		return "cannot be negative"
	}
	return ""
}

// checkUnits warns of weights that look like percentages, shares or money.
func (m *Mandate) checkUnits(file, meaning string, values []float64) {
	sum, largest := 0.0, 0.0
	for _, v := range values {
		if !math.IsInf(v, 0) {
			sum, largest = sum+v, max(largest, v)
		}
	}
	switch {
	case meaning == "holding" && sum > 3:
		m.Warn("%s: the column holding sums to %.6g; it is read as weights, in which 5%% is 0.05, unless it is headed holding (%%), shares or market_value", file, sum)
	case meaning == "benchmark" && sum > 3:
		m.Warn("%s: the column benchmark sums to %.6g; it is read as weights, in which 5%% is 0.05", file, sum)
	case meaning == "max" && largest >= 5:
		m.Warn("%s: the column max goes up to %g; it is read as weights, in which 5%% is 0.05", file, largest)
	}
}
