package document

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/portfolio"
)

const (
	// A frontier of up to mostLines corners is printed whole, and a longer one in printedCorners lines.
	printedCorners = 12
	printedAssets  = 12
	printedRules   = 8
)

// Output returns the forms of the frontier.
func (d *Trace) Output() *output.Document {
	return d.addOrders(&output.Document{Text: d.print, JSON: d, Sheets: d.sheets, Figure: d.figure, Page: d.writePage, Summary: d.writeSummary})
}

// titled is a portfolio with its name for people and its key in JSON.
type titled struct {
	title, key string
	*Portfolio
}

func (d *Trace) portfolios() []titled {
	least, best := "Min variance", "Max Sharpe"
	if l := d.label(); l.Downside {
		least, best = l.Least, l.Best
	}
	return slices.DeleteFunc([]titled{
		{"Current", "current", d.Current}, {least, "min_variance", d.MinVariance}, {best, "max_sharpe", d.MaxSharpe},
		{"Max information", "max_information_ratio", d.MaxInformationRatio}, {"Chosen", "chosen", d.Chosen},
	}, func(p titled) bool { return p.Portfolio == nil })
}

func (d *Trace) print(t *output.Text) {
	t.Line("Efficient frontier of %s: %s", output.Count(len(d.Assets), "asset"), output.Count(d.Corners.count, "corner"))
	d.Print(t)
	d.printCorners(t)
	portfolios := slices.DeleteFunc(d.portfolios(), func(p titled) bool { return p.Portfolio == d.MaxSharpe && p.Portfolio != d.best() })
	if len(portfolios) == 0 {
		return
	}
	d.printPortfolios(t, portfolios)
	if l := d.label(); d.best() == nil && d.hasRatio() {
		ratio, hurdle := "Sharpe ratio", "the risk-free rate"
		if d.Tracking {
			ratio, hurdle = "information ratio", "the benchmark"
		}
		if l.Downside {
			ratio = "ratio of return to risk"
		}
		t.Line("  No portfolio has the greatest %s: none beats %s, or the ratio has no maximum.", ratio, hurdle)
	}
	focus := portfolios[len(portfolios)-1]
	if d.Chosen != nil {
		printGroups(t, d.Chosen.Groups)
	}
	d.printBinding(t, focus)
	d.printCompared(t)
}

func ratio(x float64) string {
	if math.IsNaN(x) {
		return "-"
	}
	return strconv.FormatFloat(x, 'f', 3, 64)
}

// share formats a weight with two decimals, so that a column lines up, unless they would hide it.
func share(x float64) string {
	if size := math.Abs(x); size >= 1e-4 && size < 1e-3 {
		return strconv.FormatFloat(100*x, 'f', 2, 64) + "%"
	}
	return output.Percent(x)
}

func (d *Trace) printCorners(t *output.Text) {
	ratioHeading := "Ratio"
	if d.Measure == "" {
		ratioHeading = strings.TrimSuffix(d.label().Ratio, " ratio")
	}
	add := func(rows [][]string, start []string, ratio, held, changes string) [][]string {
		if d.hasRatio() {
			start = append(start, ratio)
		}
		if d.hasWeights() {
			start = append(start, held)
		}
		return append(rows, append(start, changes))
	}
	rows := add(nil, append([]string{"Corner", "λ", "Return"}, d.riskHeadings()...), ratioHeading, "Held", "What changes as return rises")
	align := strings.Repeat("r", len(rows[0])-1) + "l"
	shown := d.Corners.count
	if shown > mostLines {
		shown = printedCorners
	}
	for _, k := range spaced(d.Corners.count, shown) {
		c, held := d.Corners.at(k), ""
		if c.Weights != nil {
			held = strconv.Itoa(c.Weights.count())
		}
		start := append([]string{strconv.Itoa(k + 1), output.Digits(float64(c.Lambda[0]), 4), d.show(c.Return)}, d.showRisks(c.risk(), c.Volatility)...)
		rows = add(rows, start, ratio(d.ratio(c.Return, c.risk())), held, output.List(convert(c.Events, Event.String), 2, "; "))
	}
	if shown < d.Corners.count {
		file := "corners.csv"
		if d.Orders != nil { // A CSV may hold the orders instead.
			file = "corners.xlsx"
		}
		rows = append(rows, []string{fmt.Sprintf("%d of %d corners are shown (--out %s has all)", shown, d.Corners.count, file)})
	}
	if d.Ray != nil && d.label().Linear {
		rows = append(rows, []string{"Return has no maximum: past the last corner it rises in step with risk."})
	} else if d.Ray != nil {
		rows = append(rows, []string{fmt.Sprintf("Return has no maximum: past the last corner it rises by %s for each unit of λ.", d.show(d.RayReturn))})
	}
	t.Gap()
	t.Table(align, rows)
}

// printPortfolios sets the portfolios side by side, with the chosen one's shares of risk.
func (d *Trace) printPortfolios(t *output.Text, portfolios []titled) {
	line := func(label string, cell func(titled) string) []string {
		return append([]string{label}, convert(portfolios, cell)...)
	}
	rows := [][]string{
		line("", func(p titled) string { return p.title }),
		line("Return", func(p titled) string { return d.show(p.Return) }),
	}
	for k, heading := range d.riskHeadings() {
		rows = append(rows, line(heading, func(p titled) string { return d.showRisks(p.risk(), p.Volatility)[k] }))
	}
	if d.hasRatio() {
		rows = append(rows, line(d.label().Ratio, func(p titled) string { return ratio(d.ratio(p.Return, p.risk())) }))
	}
	if d.Current != nil {
		rows = append(rows, line("Turnover", func(p titled) string { return output.Percent(*cmp.Or(p.Turnover, new(math.NaN()))) }))
	}
	columns := convert(portfolios, func(p titled) []float64 { return p.Weights.dense() })
	sizes := make([]float64, len(d.Assets))
	for c, weights := range columns {
		for i, w := range weights {
			// A chosen portfolio sets the order, and the others break its ties.
			if c == len(columns)-1 && d.Chosen != nil {
				sizes[i] = math.Abs(w) + 1e-9*sizes[i]
			} else {
				sizes[i] += math.Abs(w)
			}
		}
	}
	if d.Chosen != nil && d.Chosen.RiskShares != nil {
		rows[0] = append(rows[0], "Share of risk")
		columns = append(columns, d.Chosen.RiskShares.dense())
	}
	rows = append(append(rows, []string{""}), d.weightRows(columns, sizes)...)
	t.Gap()
	t.Table("l"+strings.Repeat("r", len(columns)), rows)
	if d.Chosen != nil && d.Chosen.Target != "" {
		t.Line("  Chosen: %s.", d.Chosen.Target)
	}
}

// weightRows lists the assets of greatest size, and sums the others.
func (d *Trace) weightRows(columns [][]float64, sizes []float64) (rows [][]string) {
	add := func(label string, weight func([]float64) float64) {
		rows = append(rows, append([]string{label}, convert(columns, func(column []float64) string {
			if w := weight(column); math.Abs(w) >= 1e-12 {
				return share(w)
			}
			return "-"
		})...))
	}
	shown, others := largest(sizes, printedAssets)
	if printedAssets+others <= mostLines {
		shown, others = largest(sizes, printedAssets+others)
	}
	for _, i := range shown {
		add(d.Assets[i], func(column []float64) float64 { return column[i] })
	}
	if others > 0 {
		add(fmt.Sprintf("%d others", others), func(column []float64) (sum float64) {
			for i, w := range column {
				if !slices.Contains(shown, i) {
					sum += w
				}
			}
			return sum
		})
	}
	return rows
}

func printGroups(t *output.Text, shares []Share) {
	if len(shares) == 0 {
		return
	}
	shown, others := largest(convert(shares, func(s Share) float64 { return math.Abs(s.Weight) + math.Abs(s.RiskShare) }), mostLines)
	slices.Sort(shown)
	rows := [][]string{{"Chosen, by group", "Weight", "Share of risk"}}
	for _, k := range shown {
		s := shares[k]
		rows = append(rows, []string{s.Attribute + ": " + cmp.Or(s.Group, "(none)"), share(s.Weight), share(s.RiskShare)})
	}
	if others > 0 {
		rows = append(rows, []string{fmt.Sprintf("and %d more (--json has all)", others)})
	}
	t.Gap()
	t.Table("lrr", rows)
}

// costlyRules lists the rules that bind, those on single weights last, and the dearest first. The budget is no news,
// nor are assets that are simply not held or whose limit costs nothing.
func (p *Portfolio) costlyRules() []Binding {
	rules := slices.DeleteFunc(slices.Clone(p.Binding), func(b Binding) bool {
		notHeld := b.Side == activeset.AtLower && b.Value == 0
		return b.Kind == portfolio.WeightRule && (notHeld || b.Multiplier == 0) || b.Kind == portfolio.BudgetRule || b.Kind == portfolio.HoldingRule
	})
	isWeight := map[portfolio.RuleKind]int{portfolio.WeightRule: 1}
	slices.SortStableFunc(rules, func(a, b Binding) int {
		return cmp.Or(isWeight[a.Kind]-isWeight[b.Kind], cmp.Compare(math.Abs(b.Multiplier), math.Abs(a.Multiplier)))
	})
	return rules
}

func (p *Portfolio) atLeastRisk() bool { return p.Lambda != nil && *p.Lambda == 0 }

// worth is the return gained for each unit by which a rule is eased. At λ = 0 return has no price, so it is the risk saved.
func (d *Trace) worth(p *Portfolio, b Binding) float64 {
	switch {
	case !p.atLeastRisk():
		return float64(b.Price)
	case d.label().Linear:
		return math.Abs(b.Multiplier)
	}
	return math.Abs(b.Multiplier) / p.risk()
}

func (d *Trace) printBinding(t *output.Text, p titled) {
	rules, effect := p.costlyRules(), "Return gained"
	if len(rules) == 0 {
		return
	} else if p.atLeastRisk() {
		effect = "Risk saved"
	}
	rows := [][]string{{"Rules that bind: " + p.title, effect + " if eased by 0.01"}}
	for _, b := range rules[:min(len(rules), printedRules)] {
		rows = append(rows, []string{b.Text, d.showChange(0.01 * d.worth(p.Portfolio, b))})
	}
	if len(rules) > printedRules {
		rows = append(rows, []string{fmt.Sprintf("and %d more (--json has all)", len(rules)-printedRules)})
	}
	t.Gap()
	t.Table("lr", rows)
}
