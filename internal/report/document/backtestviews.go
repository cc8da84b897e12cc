package document

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/record"
)

func (d *Backtest) print(t *output.Text) {
	t.Line("Backtest of %s from %s to %s: %s", output.Count(len(d.Assets), "asset"), d.Dates[0], d.Dates[len(d.Dates)-1], output.Count(len(d.Rebalances), "rebalance"))
	d.Print(t)
	t.Line("  %s", d.schedule())
	d.printRecords(t)
	d.printRebalances(t)
	if d.FinalWeights != nil {
		t.Heading("Held on %s: %s", d.Dates[len(d.Dates)-1], d.largestWeights(d.FinalWeights, 6))
	}
}

func (d *Backtest) printRecords(t *output.Text) {
	records := d.records()
	rows := [][]string{{""}, {""}}
	for _, r := range records {
		over, under, split := strings.Cut(r.Title, " ")
		if !split || len(records) <= 3 {
			over, under = "", r.Title
		}
		rows[0], rows[1] = append(rows[0], over), append(rows[1], under)
	}
	if len(records) <= 3 {
		rows = rows[1:]
	}
	add := func(figures []record.Row) {
		for _, f := range figures {
			show := map[record.Unit]func(float64) string{
				record.Percent: share, record.Ratio: ratio, record.Growth: func(x float64) string { return output.Digits(x, 4) }}[f.Unit]
			rows = append(rows, append([]string{f.Label}, convert(f.Values, show)...))
		}
	}
	add(record.Figures(records, d.Period, d.Interval))
	const shown = 10
	if years := record.Years(records, d.times()); years != nil {
		heading := "Return by year"
		if len(years) > shown {
			heading += fmt.Sprintf(": the last %d of %d (--out backtest.html has all)", shown, len(years))
		}
		rows = append(rows, []string{""}, []string{heading})
		add(years[max(0, len(years)-shown):])
	}
	t.Gap()
	t.Table("l"+strings.Repeat("r", len(records)), rows)
}

func (d *Backtest) printRebalances(t *output.Text) {
	const shown = 8
	rows := [][]string{{"Date", "Eligible", "Held", "Turnover", "Largest weights"}}
	for _, k := range spaced(len(d.Rebalances), shown) {
		r := d.Rebalances[k]
		remark := d.largestWeights(r.Weights, 3)
		if r.Skipped != "" {
			remark = "no portfolio; holdings kept"
		} else if r.Missed != "" {
			remark += " (nearest to the target)"
		}
		rows = append(rows, []string{r.Date, fmt.Sprint(r.Eligible), fmt.Sprint(r.Weights.count()), output.Percent(r.Turnover), remark})
	}
	if len(d.Rebalances) > shown {
		rows = append(rows, []string{fmt.Sprintf("%d of %d rebalances are shown (--out rebalances.csv has all)", shown, len(d.Rebalances))})
	}
	t.Gap()
	t.Table("lrrrl", rows)
}

func (d *Backtest) largestWeights(w *Weights, count int) string {
	weights := w.dense()
	top, others := largest(convert(weights, math.Abs), count)
	words := strings.Join(convert(top, func(i int) string { return d.Assets[i] + " " + output.Percent(weights[i]) }), ", ")
	if top == nil {
		return "nothing"
	} else if others > 0 && w == d.FinalWeights {
		return fmt.Sprintf("%s and %d more", words, others)
	}
	return words
}

func (d *Backtest) sheets() []output.Sheet {
	records := d.records()
	keys := convert(records, func(r record.Record) string { return r.Key })
	summary := convert(records, func(r record.Record) []any {
		active := r.Against()
		return []any{r.Key, r.Return, r.Mean, r.Volatility, r.Sharpe, r.MaxDrawdown, r.Turnover, r.Costs,
			r.Sortino, r.CVaR, active.TrackingError, active.InformationRatio, active.Beta}
	})
	wealth := func(yield func([]any) bool) {
		for k := 0; k < len(d.Dates) && yield([]any{d.Dates[k], wealthAt(records, k)}); k++ {
		}
	}
	years := convert(record.Years(records, d.times()), func(r record.Row) []any { return []any{r.Label, r.Values} })
	var final [][]any
	for i, w := range d.FinalWeights.dense() {
		if w != 0 {
			final = append(final, []any{d.Assets[i], w})
		}
	}
	return []output.Sheet{
		d.rebalanceSheet(records),
		{Name: "summary", Rows: slices.Values(summary), Header: []string{"portfolio", "return", "mean", "volatility", "sharpe", "max_drawdown", "turnover", "costs",
			"sortino", "cvar", "tracking_error", "information_ratio", "beta"}},
		{Name: "wealth", Header: append([]string{"date"}, keys...), Rows: wealth},
		d.Sheet([]any{"target", d.Target}, []any{"window", d.Window}, []any{"every", d.Every}),
		{Name: "years", Header: append([]string{"year"}, keys...), Rows: slices.Values(years)},
		{Name: "final_weights", Header: []string{"asset", "weight"}, Rows: slices.Values(final)},
	}
}

func wealthAt(records []record.Record, k int) []float64 {
	return convert(records, func(r record.Record) float64 { return r.Wealth[k] })
}

// rebalanceSheet is the CSV file. Scripts count its columns, so it has more only for portfolios that a flag names.
func (d *Backtest) rebalanceSheet(records []record.Record) output.Sheet {
	named := slices.DeleteFunc(slices.Clone(records[2:]), func(r record.Record) bool {
		return r.Key == record.Current || r.Key == record.Benchmark && d.BenchmarkName == ""
	})
	header := slices.Concat([]string{"date", "wealth", "equal_weight_wealth"},
		convert(named, func(r record.Record) string { return strings.ReplaceAll(r.Key, "-", "_") + "_wealth" }),
		[]string{"turnover", "cost", "eligible", "gap", "delisted", "skipped"}, d.Assets)
	return output.Sheet{Name: "rebalances", Header: header, Rows: func(yield func([]any) bool) {
		for _, r := range d.Rebalances {
			k := r.Period - d.Window
			if !yield([]any{r.Date, d.Strategy.Wealth[k], d.EqualWeight.Wealth[k], wealthAt(named, k), r.Turnover, r.Cost, r.Eligible, r.Gap,
				strings.Join(r.Delisted, "; "), r.Skipped, r.Weights.dense()}) {
				return
			}
		}
	}}
}
