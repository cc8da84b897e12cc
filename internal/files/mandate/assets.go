// Package mandate reads what an investor brings to a market: tables of assets, of limits and of views.
package mandate

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/portfolio"
)

// Request names the files of rules, either of which may be empty, and the weight limits
// of assets for which they give none.
type Request struct {
	Assets, Limits       table.File // --assets, --limits
	MinWeight, MaxWeight float64    // --min-weight, --max-weight
}

// Mandate is the rules that the files give. Budget, MaxTurnover and MaxLeverage are left for the caller to set.
type Mandate struct {
	// Rules always has Lower and Upper. Its other slices are nil unless their column is there.
	Rules portfolio.Rules
	remark.Remarks
	// OwnMax marks the assets whose cap comes from the file and not from --max-weight.
	OwnMax []bool
	// Prices is the price column, NaN where empty, or nil.
	Prices []float64
	// Attributes are the other columns, in the file's order.
	Attributes []Attribute
}

// Attribute is a column of the table of assets.
type Attribute struct {
	Name string
	// Values holds each asset's cell, which may be empty.
	Values []string
	// Numbers is set if all the cells that are filled hold numbers. It is NaN for the others.
	Numbers []float64

	groups     []string // the cells of all the rows, with those of assets that were left out
	notNumbers error    // why Numbers is nil
}

// assetColumns gives each column that has a meaning its headers, as table.Key gives them.
var assetColumns = [][]string{
	{"min", "minweight", "minimum", "minimumweight", "lower", "lowerbound", "lowerlimit", "minallocation"},
	{"max", "maxweight", "maximum", "maximumweight", "upper", "upperbound", "upperlimit", "maxallocation"},
	{"holding", "holdings", "currentweight"},
	{"buycost", "buycosts"},
	{"sellcost", "sellcosts"},
	{"benchmark", "benchmarkweight"},
	{"price", "lastprice"},
}

var assetHeaders = []string{"min", "max", "holding", "buy_cost", "sell_cost", "benchmark", "price"}

// Read reads the tables of assets and of limits.
func Read(request Request, u keyed.Universe) (*Mandate, error) {
	n := len(u.Assets)
	m := &Mandate{OwnMax: make([]bool, n)}
	m.Rules.Lower, m.Rules.Upper = slices.Repeat([]float64{request.MinWeight}, n), slices.Repeat([]float64{request.MaxWeight}, n)
	if request.Assets.Given() {
		if err := m.readAssets(request.Assets, u.Index(), request.Limits.Given()); err != nil {
			return nil, err
		}
	}
	if request.Limits.Given() {
		if err := m.readLimits(request.Limits, u); err != nil {
			return nil, err
		}
	}
	m.warnOfMisspeltColumns()
	return m, nil
}

// assetTable is the table of assets, matched to a universe.
type assetTable struct {
	keyed.Rows
	assets  *keyed.Index
	rowOf   []int
	numbers table.Numbers
}

func (m *Mandate) readAssets(file table.File, assets *keyed.Index, limited bool) error {
	t, err := file.Read(table.MarketRole)
	if err != nil {
		return err
	}
	f, err := t.Frame(slices.Concat(slices.Concat(assetColumns...), table.NameWords, []string{"sector", "industry", "country", "region"})...)
	if err != nil {
		return err
	}
	a := assetTable{Rows: keyed.New(f, assets), assets: assets}
	if name := f.Header.Cell(a.Key); !table.IsNameWord(name) {
		if _, isAsset := assets.Exact[name]; isAsset {
			return f.Errorf(f.Header, "the first row is %s; the table needs a header, as in asset,min,max,sector", f.Header.Text())
		}
	}
	if err := cmp.Or(f.CheckHeader(a.Key), m.matchAssets(&a)); err != nil {
		return err
	}
	m.Add(t.Notes, nil)
	meanings, err := a.meanings()
	if err != nil {
		return err
	}
	numeric := slices.DeleteFunc(a.Others(), func(j int) bool { return meanings[j] == "" })
	if len(numeric) == 0 && !limited {
		m.Note("%s sets no rule, since it has none of the columns %s", t.Name, strings.Join(assetHeaders, ", "))
	}
	if a.numbers, err = t.Numbers(f.Body, numeric); err != nil {
		return err
	}
	for _, j := range a.Others() {
		if meanings[j] == "" {
			m.Attributes = append(m.Attributes, a.attribute(j))
		} else if err := m.readColumn(a, j, meanings[j]); err != nil {
			return err
		}
	}
	return nil
}

func (m *Mandate) matchAssets(a *assetTable) error {
	if last := len(a.Body) - 1; last > 0 {
		name := a.Body[last].Cell(a.Key)
		if _, isAsset := a.assets.Find(name); !isAsset && table.IsTotalWord(name) {
			m.Note("%s: the row %s is not an asset and is passed over", a.Name, name)
			a.Body = a.Body[:last]
		}
	}
	rowOf, strangers, err := a.Match(a.assets)
	if err != nil {
		return err
	}
	if len(strangers) > 0 {
		r := a.Body[strangers[0]]
		return a.CellErrorf(r, a.Key, "%w", a.assets.Unknown(r.Cell(a.Key)))
	}
	var absent []string
	for i, row := range rowOf[:a.assets.InUse] {
		if row < 0 {
			absent = append(absent, a.assets.Names[i])
		}
	}
	if a.rowOf = rowOf; len(absent) > 0 {
		m.Note("%s: the defaults apply to what has no row: %s", a.Name, remark.Some(absent))
	}
	return nil
}

// meanings gives for each column its header in assetHeaders, or "" for an attribute.
func (a assetTable) meanings() (map[int]string, error) {
	meanings := map[int]string{}
	for k, words := range assetColumns {
		j := table.ColumnIn(a.Frame, words)
		key, _ := table.CutUnit(a.Header.Cell(j))
		for _, other := range a.Others() {
			if otherKey, _ := table.CutUnit(a.Header.Cell(other)); other != j && j >= 0 && otherKey == key {
				return nil, a.CellErrorf(a.Header, other, "%s means the same as %s; keep one", a.Header.Cell(other), a.Header.Cell(j))
			}
		}
		// Under another header than the documented one, text is an attribute.
		if j >= 0 && (key == words[0] || table.HasNumbers(a.Body, j)) {
			meanings[j] = assetHeaders[k]
		}
	}
	return meanings, nil
}

func (m *Mandate) readColumn(a assetTable, j int, meaning string) error {
	rules := &m.Rules
	target := map[string]*[]float64{"min": &rules.Lower, "max": &rules.Upper, "holding": &rules.Holding, "buy_cost": &rules.BuyCost,
		"sell_cost": &rules.SellCost, "benchmark": &rules.Benchmark, "price": &m.Prices}[meaning]
	if meaning == "price" {
		*target = slices.Repeat([]float64{math.NaN()}, a.assets.InUse)
	} else if *target == nil {
		*target = make([]float64, a.assets.InUse)
	}
	var lost []string
	for i, row := range a.rowOf {
		if row < 0 {
			continue
		}
		r, name := a.Body[row], a.assets.Names[i]
		v, err := table.Optional(a.Frame, a.numbers, r, j, "the "+meaning+" of "+name)
		switch fault := faultIn(meaning, v); {
		case i >= a.assets.InUse:
			if math.Abs(v) > 0 && (meaning == "holding" || meaning == "benchmark") {
				lost = append(lost, name)
			}
		case err != nil:
			return err
		case fault != "":
			return a.CellErrorf(r, j, "the %s of %s is %s; it %s", meaning, name, r.Cell(j), fault)
		case !math.IsNaN(v):
			(*target)[i] = v
			m.OwnMax[i] = m.OwnMax[i] || meaning == "max"
		}
	}
	if len(lost) > 0 {
		m.Warn("%s: the %s of what --only or --exclude left out is not counted: %s", a.Name, meaning, remark.Some(lost))
	}
	m.checkUnits(a.Name, meaning, *target)
	return nil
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
	case (meaning == "holding" || meaning == "benchmark") && sum > 3:
		m.Warn("%s: the column %s sums to %.6g; it is read as weights, in which 5%% is 0.05", file, meaning, sum)
	case meaning == "max" && largest >= 5:
		m.Warn("%s: the column max goes up to %g; it is read as weights, in which 5%% is 0.05", file, largest)
	}
}

func (a assetTable) attribute(j int) Attribute {
	at := Attribute{Name: a.Header.Cell(j), Values: make([]string, a.assets.InUse)}
	for _, r := range a.Body {
		at.groups = append(at.groups, r.Cell(j))
	}
	values := slices.Repeat([]float64{math.NaN()}, a.assets.InUse)
	numbers, err := a.Numbers(a.Body, a.Others())
	for i, row := range a.rowOf[:a.assets.InUse] {
		if row < 0 {
			continue
		}
		r := a.Body[row]
		if at.Values[i] = r.Cell(j); err == nil && !table.IsMissing(r.Cell(j)) {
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

// warnOfMisspeltColumns catches a header such as "maxx", which is legal as an attribute and would limit nothing.
func (m *Mandate) warnOfMisspeltColumns() {
	for _, at := range m.Attributes {
		if at.Numbers == nil || slices.ContainsFunc(m.Rules.Limits, func(l portfolio.Limit) bool { return l.Attribute == at.Name }) {
			continue
		}
		near := table.Nearest(at.Name, assetHeaders)
		if key := table.Key(at.Name); key == "weight" || key == "weights" || key == "current" {
			near = "holding"
		}
		for _, guess := range [][]string{{"min", "minw", "lower", "floor"}, {"max", "max", "upper", "limit"}, {"holding", "holding"}, {"buy_cost and sell_cost", "cost"}} {
			if near == "" && table.Hints(at.Name, guess[1:]...) {
				near = guess[0]
			}
		}
		if near != "" {
			m.Warn("the column %s of --assets is only an attribute, and no limit uses it; did you mean %s?", at.Name, near)
		}
	}
}
