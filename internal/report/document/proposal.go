package document

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/internal/report/page"
	"github.com/frontier/frontier/internal/report/paper"
	"github.com/frontier/frontier/plots"
)

// ReportPlot names the report as a PDF of several pages.
const ReportPlot = "report"

// A proposal is a trace as a client reads it: what is held, what is proposed, what changes, and why.
type proposal struct {
	*Trace
	// proposed is the chosen portfolio or, without one, that of the best ratio or of least risk. name heads its columns.
	proposed *Portfolio
	name     string
	// lines has a line for each asset, and groups has the lines of each of the trace's groupings.
	lines  []line
	groups []grouped
	// places is the number of decimals of a return or a risk.
	places int
	// page has the frontier's charts, and is nil for a workbook, which shows none of them.
	page *page.Report
}

func (d *Trace) newProposal() *proposal {
	p := &proposal{Trace: d, proposed: d.focus(), name: "Proposed", places: 2}
	if d.Unitless || max(math.Abs(p.proposed.Return), math.Abs(d.Corners.at(d.Corners.count-1).Return)) < 0.01 {
		p.places = 3
	}
	p.setLines()
	return p
}

// drawnProposal returns the page of the report, whose Paper is the report itself.
func (d *Trace) drawnProposal() (r *page.Report, err error) {
	p, drawn := d.newProposal(), d.plotted()
	drawn.Chosen = p.proposed.plotted()
	if p.page, err = page.OfFrontier(drawn, p.name); err != nil {
		return nil, err
	}
	p.page.Paper = p.document()
	p.addComparison()
	p.page.Checks = []string{fmt.Sprintf("Method: %s. Worst relative residual in the optimality conditions: %.2g.", d.Method, d.Residual)}
	return p.page, nil
}

func (d *Trace) writePage(w io.Writer) error {
	if !d.hasWeights() {
		return ErrNoWeights
	} else if d.focus() == nil {
		return d.plotted().WritePage(w, d.page(d.Method, d.Residual))
	}
	r, err := d.drawnProposal()
	if err != nil {
		return err
	}
	return r.Write(w)
}

func (d *Trace) writeReport(w io.Writer) error {
	if d.focus() == nil {
		return errors.New("this result holds no portfolio to report on, only corners; trace it again")
	}
	r, err := d.drawnProposal()
	if err != nil {
		return err
	}
	return r.Paper.WritePDF(w)
}

func (p *proposal) document() *paper.Document {
	title := "Portfolio proposal"
	if p.Chosen == nil {
		title = "Efficient frontier"
	}
	doc := &paper.Document{Title: cmp.Or(p.Title, title), Subtitle: p.Caption, Summary: p.summary()}
	if l := p.label(); l.Linear {
		doc.Summary += " Risk here is " + p.Definition() + "."
	} else if l.Downside {
		doc.Summary += " " + l.Name + " is like " + strings.ToLower(l.Volatility) + ", but counts only shortfalls."
	}
	if p.Current != nil {
		doc.Sections = append(doc.Sections, p.holdings())
	}
	assumptions := p.assumptionSection()
	if p.Views == nil && len(p.Means) > 0 {
		assumptions.Blocks = slices.Insert(assumptions.Blocks, len(assumptions.Blocks)-1, p.estimates())
	}
	doc.Sections = append(doc.Sections, p.recommendation(), p.changes(), p.reasons(), assumptions)
	return doc
}

// rate shows a return or a risk.
func (p *proposal) rate(x float64) paper.Cell {
	if p.Unitless {
		return paper.Decimal(x, p.places)
	}
	return paper.Percent(x, p.places)
}

// perPeriod writes a return with its span of time: "8.20% a year".
func (p *proposal) perPeriod(x float64) string {
	return strings.TrimSpace(p.rate(x).Text + " " + p.Period)
}

func (p *proposal) riskWord() string { return p.label().Word }

// riskUnit is the span of time of a risk, where that is not the return's.
func (p *proposal) riskUnit() string {
	if l := p.label(); l.Linear {
		return "in " + l.Period
	}
	return ""
}

// outlook writes "expected return is 8.20% a year, and its volatility is 11.00%".
func (p *proposal) outlook(of *Portfolio) string {
	return strings.TrimSpace(fmt.Sprintf("expected return is %s, and its %s is %s %s", p.perPeriod(of.Return), p.riskWord(), p.rate(of.risk()), p.riskUnit()))
}

func (p *proposal) summary() string {
	after, held := p.proposed, count(p.proposed.held(), "asset")
	if p.Current == nil {
		return fmt.Sprintf("The proposed portfolio holds %s, of %s considered. Its %s.", held, paper.Decimal(float64(len(p.Assets)), 0), p.outlook(after))
	}
	if p.turnover() < 5e-5 {
		return "No change is proposed. Your portfolio's " + p.outlook(after) + "."
	}
	move := func(what string, from, to float64, unit string) string {
		if p.rate(from).Text == p.rate(to).Text {
			return strings.TrimSpace(fmt.Sprintf("keeps %s at %s %s", what, p.rate(to), unit))
		}
		verb := map[bool]string{true: "raises", false: "lowers"}[to > from]
		return strings.TrimSpace(fmt.Sprintf("%s %s from %s to %s %s", verb, what, p.rate(from), p.rate(to), unit))
	}
	text := fmt.Sprintf("The proposal %s, and %s. ",
		move("your expected return", p.Current.Return, after.Return, p.Period), move(p.riskWord(), p.Current.risk(), after.risk(), p.riskUnit()))
	if len(p.Current.Broken) > 0 {
		text += "It brings the portfolio within its rules. "
	}
	text += fmt.Sprintf("Purchases and sales together come to %s of the portfolio's value", paper.Percent(p.turnover(), 1))
	if p.cost() > 0 {
		text += ", and cost " + p.rate(p.cost()).Text + " of it"
	}
	return text + "."
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return paper.Decimal(float64(n), 0).Text + " " + noun
}

// held counts the weights that are more than rounding.
func (p *Portfolio) held() (n int) {
	for _, weight := range p.Weights.nonZero {
		if isHeld(weight) {
			n++
		}
	}
	return n
}

func (p *proposal) turnover() (sum float64) {
	for _, l := range p.lines {
		sum += math.Abs(l.proposed - l.current)
	}
	return sum
}

// cost is what trading takes off the proposed portfolio's return.
func (p *proposal) cost() float64 {
	if len(p.Means) == 0 {
		return 0
	}
	if cost := floats.Dot(p.Means, p.proposed.Weights.dense()) - p.proposed.Return; cost > 1e-9*math.Abs(p.proposed.Return)+1e-14 {
		return cost
	}
	return 0
}

func (p *proposal) holdings() paper.Section {
	worth := ""
	if p.Orders != nil {
		worth = " in an account worth " + paper.Decimal(p.Orders.Value, 0).Text
	}
	text := fmt.Sprintf("You hold %s%s. The portfolio's %s.", count(p.Current.held(), "asset"), worth, p.outlook(p.Current))
	by := grouped{label: "Asset", lines: p.lines, given: true}
	if len(p.groups) > 0 {
		by = p.groups[0]
	}
	top := slices.MaxFunc(by.lines, func(a, b line) int { return cmp.Compare(a.currentShare, b.currentShare) })
	if by.given && top.currentShare > 0 && !p.Tracking {
		text += fmt.Sprintf(" The largest source of risk is %s, with %s of the value and %s of the risk.",
			top.name, paper.Percent(top.current, 1), paper.Percent(top.currentShare, 1))
	}
	blocks := []paper.Block{{Text: text, Table: p.holdingTable(by)}}
	if broken := p.Current.Broken; len(broken) > 0 {
		blocks = append(blocks, paper.Block{Text: "As it stands, the portfolio breaks " + brokenRules(broken) + "."})
	}
	return paper.Section{ID: "holdings", Heading: "What you hold", Blocks: blocks}
}

func brokenRules(broken []string) string {
	const most = 3
	text := strings.Join(broken[:min(len(broken), most)], "; ")
	if len(broken) > most {
		return fmt.Sprintf("%s, among them: %s", count(len(broken), "rule"), text)
	}
	return count(len(broken), "rule") + ": " + text
}

var (
	searchEffort = regexp.MustCompile(` \(\d+ problems? solved\)$`)
	atLambda     = regexp.MustCompile(`the best at λ = [^;]*?(;|\. |$)`)
)

// aim says how the proposed portfolio was picked.
func (p *proposal) aim() string {
	switch {
	case p.proposed == p.best():
		return "No target was set, so this report shows the portfolio with the best ratio of reward to risk."
	case p.proposed == p.MinVariance:
		return "No target was set, so this report shows the portfolio of least risk."
	case p.Chosen.Target == "":
		return ""
	}
	target := atLambda.ReplaceAllString(p.Chosen.Target, "the best balance of return and risk for your tolerance of risk$1")
	return "The aim is " + searchEffort.ReplaceAllString(target, "") + "."
}

func (p *proposal) largestPositions() string {
	held := p.proposed.held()
	ranked := descending(p.lines, func(l line) float64 { return math.Abs(l.proposed) })
	top := ranked[:min(held, 3)]
	names := convert(top, func(l line) string { return fmt.Sprintf("%s (%s)", l.name, paper.Percent(l.proposed, 1)) })
	switch {
	case held == 0:
		return "The proposal holds nothing."
	case held == len(top):
		return "The proposal holds " + strings.Join(names, " and ") + "."
	case math.Abs(ranked[2].proposed)-math.Abs(ranked[3].proposed) < 1e-9: // no three lead
		return fmt.Sprintf("The proposal holds %s, none above %s.", count(held, "asset"), paper.Percent(math.Abs(ranked[0].proposed), 1))
	}
	return fmt.Sprintf("The proposal holds %s, led by %s, %s and %s.", count(held, "asset"), names[0], names[1], names[2])
}

func (p *proposal) recommendation() paper.Section {
	blocks := []paper.Block{{ID: "figures", Text: p.aim(), Table: p.figureTable()}}
	if p.Current != nil { // the figures are then among the changes
		blocks[0] = paper.Block{Text: strings.TrimSpace(p.aim() + " " + p.largestPositions()), Fixed: true}
	}
	blocks = p.appendChart(blocks, paper.Block{ID: string(plots.FrontierView), Heading: "Return against risk",
		Text: "The curve is the efficient frontier: the greatest expected return that your rules allow at each level of risk."}, 250)
	if p.Measure != "" && p.Returns != nil {
		histogram, caption := p.returnsChart(p.name)
		histogram.Panels[0].Height = 170
		blocks = append(blocks, paper.Block{ID: ReturnsPlot, Heading: "What its returns would have been", Text: caption, Chart: histogram, Fixed: true,
			Note: "The proposal was chosen with these same returns in view, so future losses are likely to be larger."})
	}
	return paper.Section{ID: "proposal", Heading: "What is proposed", Blocks: blocks}
}

// appendChart adds a block with the frontier's chart of the block's ID, if there is one. height is for paper.
func (p *proposal) appendChart(blocks []paper.Block, b paper.Block, height float64) []paper.Block {
	if p.page == nil {
		return blocks
	}
	for k, c := range p.page.Charts {
		if c.ID == b.ID {
			p.page.Charts[k].Panel.Height = 1.1 * height
			c.Panel.Height = height
			b.Chart = &chart.Chart{Panels: []chart.Panel{c.Panel}, Note: c.Note}
			return append(blocks, b)
		}
	}
	return blocks
}

// A figure is a row of the table that sums a portfolio up.
type figure struct {
	key, label    string
	before, after float64
	show          func(float64) paper.Cell
}

func (p *proposal) figures() []figure {
	before, after, l := cmp.Or(p.Current, p.proposed), p.proposed, p.label()
	decimals := func(places int) func(float64) paper.Cell {
		return func(x float64) paper.Cell { return paper.Decimal(x, places) }
	}
	rows := []figure{
		{"return", strings.TrimSpace("Expected return " + p.Period), before.Return, after.Return, p.rate},
		{"risk", l.Heading(), before.risk(), after.risk(), p.rate},
	}
	if l.Downside {
		rows = append(rows, figure{"volatility", l.Volatility, before.Volatility, after.Volatility, p.rate})
	}
	if p.hasRatio() {
		rows = append(rows, figure{"ratio", l.Ratio, p.ratio(before.Return, before.risk()), p.ratio(after.Return, after.risk()), decimals(2)})
	}
	rows = append(rows, figure{"held", "Assets held", float64(before.held()), float64(after.held()), decimals(0)})
	if p.Current != nil {
		rows = append(rows, figure{"turnover", "Turnover (purchases and sales)", math.NaN(), p.turnover(), func(x float64) paper.Cell { return paper.Percent(x, 2) }})
	}
	if p.cost() > 0 {
		rows = append(rows, figure{"cost", "Trading costs, taken off the return", math.NaN(), p.cost(), p.rate})
	}
	return rows
}

func (p *proposal) figureTable() *paper.Table {
	t := &paper.Table{Columns: []paper.Column{{}, {Key: "proposed", Label: p.name}}}
	if p.Current != nil {
		t.Columns = []paper.Column{{}, {Key: "current", Label: "Current"}, t.Columns[1], {Key: "change", Label: "Change"}}
	}
	for _, f := range p.figures() {
		row := []paper.Cell{paper.Text(f.label), f.show(f.after)}
		if p.Current != nil {
			row = []paper.Cell{row[0], f.show(f.before), row[1], f.show(f.after - f.before).Signed()}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
