package document

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/frontier/frontier/internal/report/paper"
)

const (
	// A table of up to wholeLines is shown whole, and a longer one in listedLines and the sum of the others.
	wholeLines, listedLines = 25, 15
	listedHoldings          = 10
	listedGroupings         = 3
	// Past this many positions, a report with no groups of its own sorts the assets into classes.
	classedPositions = 40
)

// A line is an asset or a group: its weight and share of risk, now and as proposed. The page's comparison.js
// writes tables of lines again as the slider moves, so a change here is a change there.
type line struct {
	name                                           string
	current, proposed, currentShare, proposedShare float64
	// sum says that the line stands for several, and has no bars. asset is the index of one that is no group.
	sum   bool
	asset int
}

// grouped is the assets' lines summed by group: asset j is in lines[of[j]].
type grouped struct {
	heading, label string
	lines          []line
	of             []int
	// given tells an attribute of the assets from classes that the report made.
	given bool
}

func (l *line) add(other line) {
	l.current, l.proposed = l.current+other.current, l.proposed+other.proposed
	l.currentShare, l.proposedShare = l.currentShare+other.currentShare, l.proposedShare+other.proposedShare
}

func summed(name string, lines []line) line {
	total := line{name: name, sum: true}
	for _, l := range lines {
		total.add(l)
	}
	return total
}

func isHeld(weight float64) bool { return math.Abs(weight) >= 1e-12 }

func (l line) extent() float64 { return max(math.Abs(l.current), math.Abs(l.proposed)) }

func (l line) matters() bool {
	return isHeld(l.extent()) || isHeld(l.currentShare) || isHeld(l.proposedShare)
}

// descending sorts lines by a number, and leaves in their order those that differ only by rounding.
func descending(lines []line, key func(line) float64) []line {
	return slices.SortedStableFunc(slices.Values(lines), func(a, b line) int { return cmp.Compare(math.Round(1e9*key(b)), math.Round(1e9*key(a))) })
}

// split returns the largest lines, which are all that matter if those are few, and the others.
func split(lines []line, whole, listed int) (shown, others []line) {
	ranked := descending(slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return !l.matters() }), line.extent)
	if len(ranked) <= whole {
		return ranked, nil
	}
	return ranked[:listed:listed], ranked[listed:]
}

func withOthers(shown, others []line) []line {
	if others == nil {
		return shown
	}
	return append(shown, summed(paper.Decimal(float64(len(others)), 0).Text+" others", others))
}

func (p *proposal) setLines() {
	before := cmp.Or(p.Current, new(Portfolio))
	weights, shares := [2][]float64{before.Weights.dense(), p.proposed.Weights.dense()}, [2][]float64{before.RiskShares.dense(), p.proposed.RiskShares.dense()}
	positions := 0
	for j, name := range p.Assets {
		l := line{name, element(weights[0], j, 0), weights[1][j], element(shares[0], j, 0), element(shares[1], j, 0), false, j}
		if p.lines = append(p.lines, l); isHeld(l.extent()) {
			positions++
		}
	}
	for _, g := range p.Groups[:min(len(p.Groups), listedGroupings)] {
		largest := descending(p.group(nil, g.Values).lines, func(l line) float64 { return l.proposed })
		by := p.group(convert(largest, func(l line) string { return l.name }), g.Values)
		by.heading, by.label, by.given = "By "+g.Attribute, capitalised(g.Attribute), true
		p.groups = append(p.groups, by)
	}
	if p.groups == nil && positions > classedPositions && len(p.Means) > 0 {
		byMean := paper.Fifths(p.Means, func(x float64) string { return p.rate(x).Text })
		by := p.group(byMean.Names, byMean.Of)
		by.heading, by.label = "By the assets' own expected return, in fifths", "Assets expected to return"
		p.groups = append(p.groups, by)
	}
}

// group sums the assets' lines by their values, in the order of names and then as they come.
func (p *proposal) group(names, values []string) (g grouped) {
	values = convert(values, func(value string) string { return cmp.Or(value, "No group") })
	position := map[string]int{}
	for _, name := range slices.Concat(names, values) {
		if _, seen := position[name]; !seen {
			position[name], g.lines = len(g.lines), append(g.lines, line{name: name})
		}
	}
	for j, value := range values {
		g.of = append(g.of, position[value])
		g.lines[g.of[j]].add(p.lines[j])
	}
	return g
}

func capitalised(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

func riskShare(x float64) paper.Cell {
	if !isHeld(x) {
		return paper.None
	}
	return paper.Percent(x, 1)
}

// lineTable fills columns by their keys.
func lineTable(columns []paper.Column, lines []line, total line, bars func(line) []float64) *paper.Table {
	longest := 1e-300
	for _, l := range lines {
		if !l.sum {
			longest = max(longest, l.extent())
		}
	}
	t := &paper.Table{Columns: columns, Total: true}
	for _, l := range append(lines, total) {
		cells := map[string]paper.Cell{
			"": paper.Text(l.name), "current": paper.Weight(l.current), "proposed": paper.Weight(l.proposed),
			"change": paper.Weight(l.proposed - l.current).Signed(), "currentShare": riskShare(l.currentShare), "proposedShare": riskShare(l.proposedShare),
		}
		if !l.sum {
			cells["bars"] = paper.Cell{Bars: convert(bars(l), func(w float64) float64 { return w / longest })}
		}
		t.Rows = append(t.Rows, convert(columns, func(c paper.Column) paper.Cell { return cells[c.Key] }))
	}
	return t
}

func (p *proposal) holdingTable(by grouped) *paper.Table {
	lines := convert(by.lines, func(l line) line { return line{name: l.name, current: l.current, currentShare: l.currentShare} })
	columns := []paper.Column{{Label: by.label}, {Key: "bars", Kind: paper.Bars}, {Key: "current", Label: "Weight"}}
	if p.Current.RiskShares != nil {
		columns = append(columns, paper.Column{Key: "currentShare", Label: "Share of risk"})
	}
	shown := lines // classes keep their order
	if by.given {
		shown = withOthers(split(lines, listedHoldings+2, listedHoldings))
	}
	return lineTable(columns, shown, summed("Total", lines), func(l line) []float64 { return []float64{l.current} })
}

func (p *proposal) comparisonTable(label string, lines []line) *paper.Table {
	columns := []paper.Column{
		{Label: label}, {Key: "bars", Label: "Grey now, blue after", Kind: paper.Bars, Minor: true},
		{Key: "current", Over: "Weight", Label: "Current"}, {Key: "proposed", Over: "Weight", Label: p.name},
		{Key: "change", Label: "Change", Minor: true},
		{Key: "currentShare", Over: "Share of risk", Label: "Current"}, {Key: "proposedShare", Over: "Share of risk", Label: p.name},
	}
	bars := func(l line) []float64 { return []float64{l.current, l.proposed} }
	if p.Current == nil {
		columns = []paper.Column{columns[0], {Key: "bars", Kind: paper.Bars}, {Key: "proposed", Label: "Weight"}, {Key: "proposedShare", Label: "Share of risk"}}
		bars = func(l line) []float64 { return []float64{l.proposed} }
	} else if p.Current.RiskShares == nil {
		columns = slices.Delete(columns, 5, 6)
	}
	return lineTable(columns, lines, summed("Total", p.lines), bars)
}

// listedAssets returns the assets that the report names, from the largest proposed weight down, and the others that matter.
func (p *proposal) listedAssets() (shown, others []line) {
	shown, others = split(p.lines, wholeLines, listedLines)
	return descending(shown, func(l line) float64 { return l.proposed }), others
}

func (p *proposal) changes() paper.Section {
	s := paper.Section{ID: "changes", Heading: "What changes"}
	for k, g := range p.groups {
		shown, others := split(g.lines, wholeLines, listedLines)
		inOrder := slices.DeleteFunc(slices.Clone(g.lines), func(l line) bool { return !slices.Contains(shown, l) })
		s.Blocks = append(s.Blocks, paper.Block{ID: "groups-" + strconv.Itoa(k), Heading: g.heading, Table: p.comparisonTable(g.label, withOthers(inOrder, others))})
	}
	shown, others := p.listedAssets()
	s.Blocks = append(s.Blocks, paper.Block{ID: "weights", Heading: "By asset", Table: p.comparisonTable("Asset", withOthers(shown, others)),
		Note: "A share of risk is the part of the portfolio's " + p.riskWord() + " that a holding causes. It is negative for one that offsets the others."})
	charted := len(s.Blocks) - 1
	if others != nil {
		s.Blocks[charted].Heading, charted = "The largest positions", 0
	}
	s.Blocks[charted].Charted = true
	if p.Current == nil {
		s.Heading = "What it holds"
	} else {
		s.Blocks = slices.Insert(s.Blocks, 0, paper.Block{ID: "figures", Table: p.figureTable()})
	}
	if p.Orders != nil {
		s.Blocks = append(s.Blocks, p.orders())
	} else if p.Current != nil && p.turnover() >= 5e-5 {
		s.Blocks = append(s.Blocks, p.trades())
	}
	return s
}

// trades sums up the changes of weight, where there is no account to give orders for.
func (p *proposal) trades() paper.Block {
	var assets [2]int
	var amounts [2]float64
	for _, l := range p.lines {
		if change := l.proposed - l.current; change > 1e-9 {
			assets[0], amounts[0] = assets[0]+1, amounts[0]+change
		} else if change < -1e-9 {
			assets[1], amounts[1] = assets[1]+1, amounts[1]-change
		}
	}
	text := fmt.Sprintf("Buy %s for %s of the portfolio's value, and sell %s for %s: a turnover of %s. ",
		count(assets[0], "asset"), paper.Percent(amounts[0], 2), count(assets[1], "asset"), paper.Percent(amounts[1], 2), paper.Percent(p.turnover(), 2))
	if p.cost() > 0 {
		text += "Trading costs " + p.rate(p.cost()).Text + " of the value, which is already taken off the expected return."
	} else {
		text += "No trading costs are counted."
	}
	return paper.Block{ID: "orders", Heading: "Orders", Text: text, Fixed: true}
}

func (p *proposal) orders() paper.Block {
	o, cents := p.Orders, func(x float64) paper.Cell { return paper.Decimal(x, 2) }
	trades := slices.DeleteFunc(slices.Clone(o.Trades), func(t Trade) bool { return t.Order == 0 })
	slices.SortStableFunc(trades, func(a, b Trade) int { return cmp.Compare(math.Abs(b.Amount), math.Abs(a.Amount)) })
	b := paper.Block{ID: "orders", Heading: "Orders", Text: "No whole share needs to be bought or sold.", Fixed: true}
	if len(o.Broken) > 0 {
		b.Note = "Rounding to whole shares breaks " + brokenRules(o.Broken) + "."
	}
	if len(trades) == 0 {
		return b
	}
	row := func(t Trade) []paper.Cell {
		price := cents(t.Price)
		if t.Price < 10 && math.Round(100*t.Price)/100 != t.Price {
			price = paper.Decimal(t.Price, 4)
		}
		return []paper.Cell{paper.Text(t.Asset), paper.Text(capitalised(t.side())), paper.Decimal(math.Abs(float64(t.Order)), 0), price,
			cents(math.Abs(t.Amount)), cents(t.Cost), paper.Decimal(float64(t.Shares), 0)}
	}
	sum := func(name string, trades []Trade) []paper.Cell {
		var amount, cost float64
		for _, t := range trades {
			amount, cost = amount+math.Abs(t.Amount), cost+t.Cost
		}
		return []paper.Cell{paper.Text(name), {}, {}, {}, cents(amount), cents(cost), {}}
	}
	columns := []paper.Column{{Label: "Asset"}, {Label: "Order", Kind: paper.Words}, {Label: "Shares"}, {Label: "Price", Minor: true},
		{Label: "Amount"}, {Label: "Cost"}, {Label: "Shares after", Minor: true}}
	b.Table = &paper.Table{Columns: columns, Rows: convert(trades, row), Total: true}
	if len(trades) > wholeLines {
		b.Rest = &paper.Table{Columns: columns, Rows: slices.Clone(b.Table.Rows[listedLines:])}
		b.Table.Rows = append(b.Table.Rows[:listedLines], sum(count(len(trades)-listedLines, "smaller order"), trades[listedLines:]))
	}
	total := sum("Total", trades)
	b.Table.Rows = append(b.Table.Rows, total)
	b.Text = fmt.Sprintf("The %s in whole shares for an account worth %s. So rounded, turnover is %s and trading costs %s, which leaves %s in cash.",
		map[bool]string{true: "order is", false: count(len(trades), "order") + " are"}[len(trades) == 1],
		cents(o.Value), paper.Percent(total[4].Value/o.Value, 2), cents(o.Costs), cents(o.CashLeft))
	return b
}
