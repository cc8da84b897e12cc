package plots

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/internal/report/page"
	"github.com/frontier/frontier/internal/report/paper"
	"github.com/frontier/frontier/internal/report/record"
	"github.com/frontier/frontier/portfolio"
)

// WritePage writes a report of the backtest as one HTML file. b must come from NewBacktest, and about may be nil.
func (b *Backtest) WritePage(w io.Writer, about *About) error {
	d, err := b.paper(about)
	if err != nil {
		return err
	}
	return (&page.Report{Paper: d}).Write(w)
}

// WriteReport writes the report of WritePage as a PDF.
func (b *Backtest) WriteReport(w io.Writer, about *About) error {
	d, err := b.paper(about)
	if err != nil {
		return err
	}
	return d.WritePDF(w)
}

func (b *Backtest) paper(about *About) (*paper.Document, error) {
	if err := b.check(); err != nil {
		return nil, err
	}
	if b.result == nil || len(b.result.Rebalances) == 0 {
		return nil, errors.New("a report needs the rebalances of a backtest: make it with NewBacktest")
	}
	about = cmp.Or(about, &About{})
	records := record.List(b.result, "")
	for k := range min(len(records), len(b.Wealth)) {
		records[k].Title = b.Wealth[k].Name
	}
	held, err := b.holdings()
	if err != nil {
		return nil, err
	}
	d := &paper.Document{Title: cmp.Or(about.Title, "Backtest"), Summary: b.summary(records, len(about.Warnings)),
		Subtitle: sentences(fmt.Sprintf("%s, %s.", count(len(b.assets), "asset"), b.span()), about.Subtitle)}
	for _, s := range []paper.Section{
		{ID: "growth", Heading: "How it grew", Blocks: []paper.Block{{Chart: new(b.growth(false))}}},
		{ID: "record", Heading: "Return and risk", Blocks: []paper.Block{{ID: "records", Table: recordTable("", records, record.Figures(records, b.Period, b.Interval)), Note: definitions(records)}}},
		{ID: "years", Heading: "Year by year", Blocks: b.years(records)},
		{ID: "held", Heading: "What it held", Blocks: held},
		{ID: "trading", Heading: "What it traded", Blocks: b.trading()},
		{ID: "assumptions", Heading: "Assumptions", Blocks: about.basis()},
	} {
		if s.Blocks != nil {
			d.Sections = append(d.Sections, s)
		}
	}
	return d, nil
}

// mainRival is the benchmark if there is one, and otherwise equal weights.
func mainRival(records []record.Record) int {
	return max(slices.IndexFunc(records, func(r record.Record) bool { return r.Key == record.Benchmark }), 1)
}

func (b *Backtest) summary(records []record.Record, warnings int) string {
	own, rival, name := records[0], records[mainRival(records)], "equal weights"
	if rival.Key == record.Benchmark {
		name = "the benchmark"
	}
	text := fmt.Sprintf("The strategy turned 1 into %s after costs. Its return was %s %s, and its greatest fall from a peak was %s. For %s, those two figures are %s and %s.",
		paper.Decimal(own.Wealth[len(own.Wealth)-1], 2), paper.Percent(own.Return, 1), cmp.Or(b.Period, "a period"), paper.Percent(own.MaxDrawdown, 1),
		name, paper.Percent(rival.Return, 1), paper.Percent(rival.MaxDrawdown, 1))
	if warnings > 0 {
		text += fmt.Sprintf(" Read this with the %s under Assumptions.", strings.TrimPrefix(count(warnings, "warning"), "1 "))
	}
	return text
}

func recordTable(corner string, records []record.Record, rows []record.Row) *paper.Table {
	t := &paper.Table{Columns: []paper.Column{{Label: corner, Kind: paper.Words}}}
	for _, r := range records {
		t.Columns = append(t.Columns, paper.Column{Key: r.Key, Label: r.Title})
	}
	for _, row := range rows {
		cells := []paper.Cell{paper.Text(row.Label)}
		for _, v := range row.Values {
			if row.Unit == record.Percent {
				cells = append(cells, paper.Percent(v, 2))
			} else {
				cells = append(cells, paper.Decimal(v, 2))
			}
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}

func definitions(records []record.Record) string {
	text := "The Sharpe ratio is the mean return above the risk-free rate, divided by volatility."
	if !math.IsNaN(records[0].CVaR) {
		text += " The Sortino ratio counts only shortfalls as risk. CVaR is the mean loss in the worst " + number(100*(1-records[0].Confidence), 6) + "% of periods."
	}
	if records[0].Active != nil {
		text += " Tracking error is the volatility of the return less the benchmark's, and the information ratio is the mean of that difference divided by it."
	}
	if slices.ContainsFunc(records, func(r record.Record) bool { return r.Key == record.Current }) {
		text += " The current holdings are bought at the start, as far as they are listed then, and never traded."
	}
	return text + " Turnover counts purchases and sales."
}

// years charts the strategy beside its main rival, above a table of all.
func (b *Backtest) years(records []record.Record) []paper.Block {
	rows := record.Years(records, b.Dates)
	if rows == nil {
		return nil
	}
	block := paper.Block{ID: "by-year", Table: recordTable("Year", records, rows)}
	if len(rows) < 3 {
		return []paper.Block{block}
	}
	const width = 0.36
	panel := chart.Panel{Height: 130, X: chart.Axis{Unit: chart.Whole}, Y: chart.Axis{Unit: chart.Percent, Zero: true}}
	for side, k := range []int{0, mainRival(records)} {
		panel.Keys = append(panel.Keys, chart.Key{Label: records[k].Title, Color: chart.Palette[k]})
		for year, gain := range records[k].ByYear {
			left := float64(year) + width*float64(side-1)
			panel.Boxes = append(panel.Boxes, chart.Box{X0: left, X1: left + width, Y1: gain, Color: chart.Palette[k]})
		}
	}
	slices.SortFunc(panel.Boxes, func(a, b chart.Box) int { return cmp.Compare(a.X0, b.X0) })
	panel.X.Min, panel.X.Max = panel.Boxes[0].X0-width/2, panel.Boxes[len(panel.Boxes)-1].X1+width/2
	block.Chart = &chart.Chart{Panels: []chart.Panel{panel}}
	return []paper.Block{block}
}

// trading charts the turnover, and lists the rebalances that did not go to plan.
func (b *Backtest) trading() []paper.Block {
	rebalances := b.result.Rebalances
	panel := chart.Panel{Height: 100, X: b.timeAxis(), Y: chart.Axis{Unit: chart.Percent, Zero: true}}
	panel.X.Min, panel.X.Max = b.x(0), b.x(b.last())
	table := &paper.Table{Columns: []paper.Column{{Label: "Date", Kind: paper.Words}, {Label: "What happened", Kind: paper.Words}}}
	first := slices.IndexFunc(rebalances, func(r portfolio.Rebalance) bool { return r.Skipped == "" })
	for k, r := range rebalances {
		from, to := b.interval(k)
		if r.Turnover > 0 && (k > first || b.result.Current != nil) {
			panel.Boxes = append(panel.Boxes, chart.Box{X0: b.x(from), X1: b.x(from) + 0.8*(b.x(to)-b.x(from)), Y1: r.Turnover, Color: chart.Blue})
		}
		if text := b.incidents(r); text != "" {
			table.Rows = append(table.Rows, []paper.Cell{paper.Text(b.date(from)), paper.Text(text)})
		}
	}
	blocks := []paper.Block{{Text: "Nothing was traded after the first purchase."}}
	if panel.Boxes != nil {
		blocks[0] = paper.Block{Heading: "Turnover at each of " + count(len(rebalances), "rebalance"), Chart: &chart.Chart{Panels: []chart.Panel{panel}}}
		if b.result.Current == nil {
			blocks[0].Note = "The first purchase, out of cash, is left out."
		}
		if slices.ContainsFunc(rebalances, func(r portfolio.Rebalance) bool { return len(r.Delisted) > 0 }) {
			blocks[0].Note = sentences(blocks[0].Note, "The cash from a delisting is reinvested whatever the cap on turnover.")
		}
	}
	if table.Rows != nil {
		block := shortened(table, 8)
		block.ID, block.Heading = "incidents", count(len(table.Rows), "rebalance")+" did not go to plan"
		blocks = append(blocks, block)
	}
	return blocks
}

func (b *Backtest) incidents(r portfolio.Rebalance) string {
	names := func(assets []int) string {
		const most = 5
		var list []string
		for _, i := range assets[:min(len(assets), most)] {
			list = append(list, b.assets[i])
		}
		if len(assets) > most {
			list = append(list, grouped(len(assets)-most)+" more")
		}
		return strings.Join(list, ", ")
	}
	var parts []string
	if r.Skipped != "" {
		parts = append(parts, "The holdings were kept, as "+r.Skipped+".")
	}
	if r.Missed != "" {
		parts = append(parts, "The nearest portfolio was taken, as "+r.Missed+".")
	}
	if r.Gap > 0 && !math.IsInf(r.Gap, 0) {
		parts = append(parts, "The search was stopped with a gap of "+percent(r.Gap)+".")
	}
	if len(r.Halted) > 0 {
		parts = append(parts, "Without a price, so not traded: "+names(r.Halted)+".")
	}
	if len(r.Delisted) > 0 {
		parts = append(parts, "Not listed, so turned to cash: "+names(r.Delisted)+".")
	}
	return strings.Join(parts, " ")
}

// basis lists the warnings, the assumptions and the inputs.
func (a *About) basis() []paper.Block {
	var blocks []paper.Block
	for k, lines := range [][]string{a.Warnings, a.Assumptions, a.Inputs} {
		if len(lines) > 0 {
			blocks = append(blocks, paper.Block{Heading: []string{"Warnings", "How the test was run", "Sources"}[k], Items: lines})
		}
	}
	return append(blocks, paper.Block{Note: "These are simulated trades on past prices. They are no forecast of future returns."})
}
