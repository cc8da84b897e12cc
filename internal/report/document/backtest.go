package document

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

// Backtest is the result of backtest.
type Backtest struct {
	Head
	Assets     []string    `json:"assets"`
	Window     int         `json:"window"`
	Every      int         `json:"every"`
	Target     string      `json:"target"`
	Rebalances []Rebalance `json:"rebalances"`
	// Skipped and Unproven count the rebalances that chose nothing, and those whose search was stopped.
	Skipped  int `json:"skipped"`
	Unproven int `json:"unproven"`
	// Dates has one element for each of a Performance's Wealth.
	Dates       []string    `json:"dates"`
	Strategy    Performance `json:"strategy"`
	EqualWeight Performance `json:"equal_weight"`
	RiskFree    float64     `json:"risk_free"`
	Period      string      `json:"period"`
	About
}

// Rebalance is a portfolio.Rebalance. Period counts the returns up to its date, and stands for the date where there is none.
type Rebalance struct {
	Date     string   `json:"date"`
	Period   int      `json:"period"`
	Weights  *Weights `json:"weights"`
	Turnover float64  `json:"turnover"`
	Cost     float64  `json:"cost"`
	Eligible int      `json:"eligible"`
	Delisted []string `json:"delisted,omitzero"`
	Skipped  string   `json:"skipped,omitzero"`
	Gap      float64  `json:"gap,omitzero"`
}

// Performance is portfolio.Performance with its names in JSON.
type Performance struct {
	Wealth      []float64 `json:"wealth"`
	Return      float64   `json:"return"`
	Mean        float64   `json:"mean"`
	Volatility  float64   `json:"volatility"`
	Sharpe      float64   `json:"sharpe"`
	MaxDrawdown float64   `json:"max_drawdown"`
	Turnover    float64   `json:"turnover"`
	Costs       float64   `json:"costs"`
}

// NewBacktest records a backtest, with warnings of what did not go to plan. target says in words what was chosen.
func NewBacktest(h *portfolio.History, o *portfolio.BacktestOptions, result *portfolio.BacktestResult, target string, setting Setting, about About) *Backtest {
	d := &Backtest{Head: Head{Format, "backtest"}, Assets: h.Assets, Window: o.Window, Every: o.Every, Target: target,
		Strategy: Performance(result.Strategy), EqualWeight: Performance(result.EqualWeight), RiskFree: o.RiskFree, Period: setting.Period, About: about}
	first, layout := o.Window-1, time.DateOnly
	times := plots.NewBacktest(h, result).Dates
	if days := convert(times, func(t time.Time) string { return t.Format(layout) }); len(slices.Compact(days)) < len(times) {
		layout = time.DateTime
	}
	for k := range d.Strategy.Wealth {
		if times == nil {
			d.Dates = append(d.Dates, fmt.Sprint(first+k+1))
		} else {
			d.Dates = append(d.Dates, times[k].Format(layout))
		}
	}
	var firstSkipped string
	var delisted []string
	for _, r := range result.Rebalances {
		date, gone := d.Dates[r.Period-first], convert(r.Delisted, func(i int) string { return h.Assets[i] })
		d.Rebalances = append(d.Rebalances, Rebalance{date, r.Period + 1, NewWeights(h.Assets, r.Weights), r.Turnover, r.Cost, r.Eligible, gone, r.Skipped, r.Gap})
		delisted = append(delisted, convert(gone, func(name string) string { return name + " on " + date })...)
		if r.Stopped {
			d.Unproven++
		}
		if r.Skipped != "" {
			if d.Skipped++; d.Skipped == 1 {
				firstSkipped = date + ": " + r.Skipped
			}
		}
	}
	if d.Skipped > 0 {
		d.Warnings = append(d.Warnings, fmt.Sprintf("%d of %s had no portfolio, and the holdings were kept; the first was %s",
			d.Skipped, output.Count(len(d.Rebalances), "window"), firstSkipped))
	}
	if delisted != nil {
		d.Warnings = append(d.Warnings, "holdings without a price at a rebalance became cash at their last price: "+output.List(delisted, 5, ", "))
	}
	if halts := d.halts(h, result.Rebalances); halts != nil {
		d.Warnings = append(d.Warnings, fmt.Sprintf("holdings that had no return for over %d periods earned nothing meanwhile, whatever their prices did: %s",
			longestPause, output.List(halts, 5, ", ")))
	}
	return d
}

// longestPause is the most missing prices in a row across which a ragged history still gives a return.
const longestPause = 5

// halts names the holdings that resume after a long gap between two rebalances, where nothing else would show it.
func (d *Backtest) halts(h *portfolio.History, rebalances []portfolio.Rebalance) (halts []string) {
	periods, _ := h.Returns.Dims()
	for _, r := range rebalances {
		for i, w := range r.Weights {
			missing := 0
			for t := r.Period + 1; w != 0 && t < periods && t-r.Period <= d.Every; t++ {
				if math.IsNaN(h.Returns.At(t, i)) {
					missing++
					continue
				}
				if missing > longestPause {
					halts = append(halts, h.Assets[i]+" until "+d.Dates[t-d.Window+1])
				}
				missing = 0
			}
		}
	}
	return halts
}

// Output returns the forms of the backtest.
func (d *Backtest) Output() *output.Document {
	return &output.Document{Text: d.print, JSON: d, Sheets: d.sheets, Figure: d.figure}
}

func (d *Backtest) print(t *output.Text) {
	t.Line("Backtest of %s from %s to %s: %s", output.Count(len(d.Assets), "asset"), d.Dates[0], d.Dates[len(d.Dates)-1], output.Count(len(d.Rebalances), "rebalance"))
	d.Print(t)
	t.Line("  Chosen every %s from the last %d returns: %s", output.Count(d.Every, "period"), d.Window, d.Target)
	span := ", " + d.Period
	if d.Period == "" {
		span = ", a period"
	}
	line := func(label string, cell func(Performance) string) []string {
		return []string{label, cell(d.Strategy), cell(d.EqualWeight)}
	}
	t.Gap()
	t.Table("lrr", [][]string{
		{"", "Strategy", "Equal weights"},
		line("Growth of 1", func(p Performance) string { return output.Digits(p.Wealth[len(p.Wealth)-1], 4) }),
		line("Compound return"+span, func(p Performance) string { return output.Percent(p.Return) }),
		line("Volatility"+span, func(p Performance) string { return output.Percent(p.Volatility) }),
		line("Sharpe ratio", func(p Performance) string { return ratio(p.Sharpe) }),
		line("Greatest drawdown", func(p Performance) string { return output.Percent(p.MaxDrawdown) }),
		line("Turnover"+span, func(p Performance) string { return output.Percent(p.Turnover) }),
		line("Costs"+span, func(p Performance) string { return output.Percent(p.Costs) }),
	})

	const shown = 8
	rows := [][]string{{"Date", "Eligible", "Held", "Turnover", "Largest weights"}}
	for _, k := range spaced(len(d.Rebalances), shown) {
		r := d.Rebalances[k]
		weights := r.Weights.dense()
		top, _ := largest(convert(weights, math.Abs), 3)
		remark := strings.Join(convert(top, func(i int) string { return d.Assets[i] + " " + output.Percent(weights[i]) }), ", ")
		if r.Skipped != "" {
			remark = "no portfolio; holdings kept"
		}
		rows = append(rows, []string{r.Date, fmt.Sprint(r.Eligible), fmt.Sprint(r.Weights.count()), output.Percent(r.Turnover), remark})
	}
	if len(d.Rebalances) > shown {
		rows = append(rows, []string{fmt.Sprintf("%d of %d rebalances are shown (--out rebalances.csv has all)", shown, len(d.Rebalances))})
	}
	t.Gap()
	t.Table("lrrrl", rows)
}

func (d *Backtest) sheets() []output.Sheet {
	rebalances := func(yield func([]any) bool) {
		for _, r := range d.Rebalances {
			k := r.Period - d.Window
			if !yield([]any{r.Date, d.Strategy.Wealth[k], d.EqualWeight.Wealth[k], r.Turnover, r.Cost, r.Eligible, r.Gap,
				strings.Join(r.Delisted, "; "), r.Skipped, r.Weights.dense()}) {
				return
			}
		}
	}
	wealth := func(yield func([]any) bool) {
		for k := 0; k < len(d.Dates) && yield([]any{d.Dates[k], d.Strategy.Wealth[k], d.EqualWeight.Wealth[k]}); k++ {
		}
	}
	summary := func(name string, p Performance) []any {
		return []any{name, p.Return, p.Mean, p.Volatility, p.Sharpe, p.MaxDrawdown, p.Turnover, p.Costs}
	}
	header := []string{"date", "wealth", "equal_weight_wealth", "turnover", "cost", "eligible", "gap", "delisted", "skipped"}
	return []output.Sheet{
		{Name: "rebalances", Header: append(header, d.Assets...), Rows: rebalances},
		{Name: "summary", Header: []string{"portfolio", "return", "mean", "volatility", "sharpe", "max_drawdown", "turnover", "costs"},
			Rows: slices.Values([][]any{summary("strategy", d.Strategy), summary("equal_weight", d.EqualWeight)})},
		{Name: "wealth", Header: []string{"date", "strategy", "equal_weight"}, Rows: wealth},
		d.Sheet([]any{"target", d.Target}, []any{"window", d.Window}, []any{"every", d.Every}),
	}
}

func (d *Backtest) plotted() *plots.Backtest {
	b := &plots.Backtest{Wealth: []plots.Series{{Name: "Strategy", Values: d.Strategy.Wealth}, {Name: "Equal weights", Values: d.EqualWeight.Wealth}}}
	for _, date := range d.Dates {
		t, err := time.Parse(time.DateTime[:min(max(len(date), len(time.DateOnly)), len(time.DateTime))], date)
		if err != nil { // The periods are only numbered.
			b.Dates = nil
			break
		}
		b.Dates = append(b.Dates, t)
	}
	for _, r := range d.Rebalances {
		if r.Skipped != "" {
			b.Skipped = append(b.Skipped, r.Period-d.Window)
		}
	}
	return b
}

func (d *Backtest) figure(w io.Writer, plot, format string) error {
	if plot != "" {
		return fmt.Errorf("a backtest has one figure, so there is no --plot %s", plot)
	}
	figure, err := d.plotted().Figure()
	if err != nil {
		return err
	}
	figure.Subtitle = fmt.Sprintf("Chosen every %s from the last %d returns: %s", output.Count(d.Every, "period"), d.Window, d.Target)
	return d.draw(w, figure, format)
}
