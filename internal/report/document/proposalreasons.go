package document

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/paper"
	"github.com/frontier/frontier/internal/report/risk"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

func (p *proposal) reasons() paper.Section {
	blocks := []paper.Block{{Text: p.efficiency(), Fixed: true}}
	if p.proposed.Binding != nil {
		blocks = append(blocks, p.bindingRules())
	}
	if p.Views != nil {
		blocks = append(blocks, p.views(), p.estimates())
	}
	if p.Compared != nil {
		blocks = append(blocks, p.alternatives())
	}
	view := plots.WeightsView
	if len(p.Groups) > 0 && len(p.Assets) > wholeLines {
		view = plots.GroupsView
	}
	if p.hasWeights() {
		blocks = p.appendChart(blocks, paper.Block{ID: string(view) + "-along", Heading: "How the mix would change with more risk, or less"}, 170)
	}
	return paper.Section{ID: "reasons", Heading: "Why", Blocks: blocks}
}

// points writes a positive difference of returns or of risks, with two digits at least.
func (p *proposal) points(x float64) string {
	unit := ""
	if !p.Unitless {
		x, unit = 100*x, " percentage points"
	}
	return paper.Decimal(x, max(2, 1-int(math.Floor(math.Log10(x))))).Text + unit
}

func (p *proposal) efficiency() string {
	text := "On the estimates below, no portfolio that keeps your rules has a greater expected return at the same risk."
	if p.proposed.Gap != nil {
		text = "The limits on the number and the size of positions can hold the proposal a little below the frontier, which is drawn without them."
	}
	if end := p.Corners.at(p.Corners.count - 1); p.Ray == nil && p.proposed.Return >= end.Return {
		text += " The rules allow no greater return at any risk."
	}
	if c := p.Current; c != nil && c.ReturnGivenUp != nil && *c.ReturnGivenUp > math.Pow10(-2-p.places) {
		text += fmt.Sprintf(" Your present portfolio lies below the frontier: at its level of risk, %s could be expected in place of %s.",
			p.perPeriod(c.Return+*c.ReturnGivenUp), p.rate(c.Return))
	}
	return text
}

func (p *proposal) bindingRules() paper.Block {
	b := paper.Block{ID: "rules", Heading: "The rules that shape it", Fixed: true}
	rules := p.proposed.costlyRules()
	if len(rules) == 0 {
		b.Text = "No cap or floor makes the proposal worse at this level of risk."
		return b
	}
	b.Text = "A rule that the proposal rests against has a price, which is what easing that rule alone would gain."
	b.Table = &paper.Table{Columns: []paper.Column{{Label: "Rule"}, {Label: "Its price", Kind: paper.Words}}}
	rows := convert(rules, func(r Binding) []paper.Cell {
		text := r.Text
		if r.Kind == portfolio.TurnoverRule || r.Kind == portfolio.LeverageRule { // a name keeps its spelling
			text = capitalised(text)
		}
		return []paper.Cell{paper.Text(text), paper.Text(p.price(r))}
	})
	if b.Table.Rows = rows; len(rows) > printedRules {
		b.Table.Rows, b.Rest = rows[:printedRules], &paper.Table{Columns: b.Table.Columns, Rows: rows[printedRules:]}
		b.Note = fmt.Sprintf("%d of the %s that bind are listed: those on groups, and then the dearest on single assets.", printedRules, count(len(rows), "rule"))
	}
	return b
}

// price says a shadow price in words. Return is concave in a limit, so the rate at the margin is a ceiling.
func (p *proposal) price(r Binding) string {
	const step = 0.01
	eased, noun := r.Value+step, "cap"
	switch r.Side {
	case activeset.AtLower:
		eased, noun = r.Value-step, "floor"
	case activeset.Fixed:
		noun = "level"
		if r.Multiplier > 0 {
			eased = r.Value - step
		}
	}
	amount := output.Number(math.Round(1e9*eased) / 1e9)
	if _, limit, _ := strings.Cut(r.Text, r.Name); strings.Contains(limit, "%") { // an exposure is a plain number
		amount = output.Number(math.Round(1e11*eased)/1e9) + "%"
	}
	change := fmt.Sprintf("A %s of %s would", noun, strings.Replace(amount, "-", "−", 1))
	switch worth := step * math.Abs(p.worth(p.proposed, r)); {
	case r.Multiplier == 0 || math.IsNaN(worth) || math.IsInf(worth, 0):
		return change + " gain nothing at this level of risk."
	case worth < math.Pow10(-3-p.places):
		return change + " gain almost nothing."
	case p.proposed.atLeastRisk():
		return fmt.Sprintf("%s lower %s by up to %s.", change, p.riskWord(), p.points(worth))
	default:
		return fmt.Sprintf("%s add up to %s of return at the same risk.", change, p.points(worth))
	}
}

func (p *proposal) views() paper.Block {
	t := &paper.Table{Columns: []paper.Column{{Label: "View on"}, {Label: "The view"}, {Label: "Confidence"},
		{Over: "Expected return", Label: "Before"}, {Over: "Expected return", Label: "After"}}}
	for _, v := range p.Views {
		confidence := paper.Percent(v.Confidence, 0)
		if v.Deviation > 0 {
			confidence = paper.Text("± " + p.rate(v.Deviation).Text)
		}
		t.Rows = append(t.Rows, []paper.Cell{paper.Text(v.Text), p.rate(v.Return), confidence, p.rate(v.Before), p.rate(v.After)})
	}
	return paper.Block{ID: "views", Heading: "The views behind it", Table: t,
		Text: "Each view pulls an expected return, or the gap between two, toward itself: the more confidence, the further. Assets that move together are pulled along."}
}

// estimates lists the expected returns of the assets that the report names or, if there are few, of all.
func (p *proposal) estimates() paper.Block {
	b := paper.Block{ID: "estimates", Heading: "The estimates for each asset"}
	listed := p.lines
	if len(listed) > wholeLines {
		listed, _ = p.listedAssets()
		b.Heading = "The estimates for the largest positions"
	}
	over := strings.TrimSpace("Expected return " + p.Period)
	b.Table = &paper.Table{Columns: []paper.Column{{Label: "Asset"}, {Label: over}, {Label: "Volatility"}}}
	if p.Views != nil {
		b.Table.Columns = slices.Replace(b.Table.Columns, 1, 2,
			paper.Column{Over: over, Label: "Before views"}, paper.Column{Over: over, Label: "After views"}, paper.Column{Over: over, Label: "Change"})
	}
	if p.Risks != nil {
		b.Table.Columns = append(b.Table.Columns, paper.Column{Label: risk.Describe(p.measure(), false, p.Period, p.Interval).Heading(), Minor: p.Views != nil})
	}
	for _, l := range listed {
		mean := element(p.Means, l.asset, math.NaN())
		row := []paper.Cell{paper.Text(l.name), p.rate(mean), p.rate(element(p.Volatilities, l.asset, math.NaN()))}
		if prior := element(p.PriorMeans, l.asset, math.NaN()); p.Views != nil {
			row = []paper.Cell{row[0], p.rate(prior), row[1], p.rate(mean - prior).Signed(), row[2]}
		}
		if p.Risks != nil {
			row = append(row, p.rate(element(p.Risks, l.asset, math.NaN())))
		}
		b.Table.Rows = append(b.Table.Rows, row)
	}
	return b
}

func (p *proposal) alternatives() paper.Block {
	b := paper.Block{ID: "compared", Heading: "Against well-known portfolios",
		Text: "These portfolios follow simple recipes that ignore expected returns. Each is set against the frontier, at its own risk and at its own return."}
	b.Table = &paper.Table{Columns: []paper.Column{{Label: "Portfolio"}, {Label: "Expected return"}, {Label: p.label().Heading()},
		{Label: "Return given up"}, {Label: "Extra risk"}, {Label: "Keeps the rules", Minor: true}}}
	if p.Measure != "" {
		b.Table.Columns = slices.Insert(b.Table.Columns, 3, paper.Column{Label: p.label().Volatility, Minor: true})
	}
	var notes []string
	for _, c := range p.Compared {
		keeps := "Yes"
		if len(c.Broken) > 0 {
			keeps, notes = "No", append(notes, c.title()+" breaks "+brokenRules(c.Broken)+".")
		}
		rates := slices.Concat([]float64{c.Return}, withVolatility(&p.Setting, c.risk(), c.Volatility), []float64{orNaN(c.ReturnGivenUp), orNaN(c.ExtraRisk)})
		b.Table.Rows = append(b.Table.Rows, slices.Concat([]paper.Cell{paper.Text(c.title())}, convert(rates, p.rate), []paper.Cell{paper.Text(keeps)}))
	}
	if slices.ContainsFunc(p.Compared, Compared.beyondFrontier) {
		notes = append(notes, beyondFrontierNote)
	}
	b.Note = strings.Join(notes, " ")
	return b
}
