package document

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/record"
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
	Dates       []string     `json:"dates"`
	Strategy    Performance  `json:"strategy"`
	EqualWeight Performance  `json:"equal_weight"`
	Benchmark   *Performance `json:"benchmark,omitzero"`
	// BenchmarkName is empty if the benchmark is given by its weights.
	BenchmarkName string        `json:"benchmark_name,omitzero"`
	Current       *Performance  `json:"current,omitzero"`
	Compared      []Performance `json:"compared,omitzero"`
	FinalWeights  *Weights      `json:"final_weights,omitzero"`
	RiskFree      float64       `json:"risk_free"`
	Setting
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
	Halted   []string `json:"halted,omitzero"`
	Skipped  string   `json:"skipped,omitzero"`
	Missed   string   `json:"missed,omitzero"`
	Gap      float64  `json:"gap,omitzero"`
}

// Performance is portfolio.Performance with its names in JSON. Only an allocation has a Name.
type Performance struct {
	Name             portfolio.Allocation `json:"name,omitzero"`
	Wealth           []float64            `json:"wealth"`
	Return           float64              `json:"return"`
	Mean             float64              `json:"mean"`
	Volatility       float64              `json:"volatility"`
	Sharpe           float64              `json:"sharpe"`
	Sortino          float64              `json:"sortino"`
	CVaR             float64              `json:"cvar"`
	Confidence       float64              `json:"confidence"`
	MaxDrawdown      float64              `json:"max_drawdown"`
	TrackingError    float64              `json:"tracking_error"`
	InformationRatio float64              `json:"information_ratio"`
	Beta             float64              `json:"beta"`
	Turnover         float64              `json:"turnover"`
	Costs            float64              `json:"costs"`
	ByYear           map[string]float64   `json:"by_year"`
	Skipped          int                  `json:"skipped"`
}

func newPerformance(p *portfolio.Performance) *Performance {
	if p == nil {
		return nil
	}
	active, years := record.Record{Performance: p}.Against(), map[string]float64{}
	for year, r := range p.ByYear {
		years[strconv.Itoa(year)] = r
	}
	return &Performance{"", p.Wealth, p.Return, p.Mean, p.Volatility, p.Sharpe, p.Sortino, p.CVaR, p.Confidence, p.MaxDrawdown,
		active.TrackingError, active.InformationRatio, active.Beta, p.Turnover, p.Costs, years, p.Skipped}
}

func (p *Performance) restore() *portfolio.Performance {
	if p == nil {
		return nil
	}
	r := &portfolio.Performance{Wealth: p.Wealth, Return: p.Return, Mean: p.Mean, Volatility: p.Volatility, Sharpe: p.Sharpe, Sortino: p.Sortino,
		CVaR: p.CVaR, Confidence: p.Confidence, MaxDrawdown: p.MaxDrawdown, Turnover: p.Turnover, Costs: p.Costs, ByYear: map[int]float64{}, Skipped: p.Skipped}
	if !math.IsNaN(p.TrackingError) {
		r.Active = &portfolio.ActivePerformance{TrackingError: p.TrackingError, InformationRatio: p.InformationRatio, Beta: p.Beta}
	}
	for text, gain := range p.ByYear {
		if year, err := strconv.Atoi(text); err == nil {
			r.ByYear[year] = gain
		}
	}
	return r
}

// UnmarshalJSON reads a null as undefined, and not as zero.
func (p *Performance) UnmarshalJSON(text []byte) error {
	type plain Performance
	nan := math.NaN()
	*p = Performance{"", nil, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nil, 0}
	return json.Unmarshal(text, (*plain)(p))
}

// NewBacktest records a backtest, with warnings of what did not go to plan. target says in words what was chosen.
func NewBacktest(h *portfolio.History, o *portfolio.BacktestOptions, result *portfolio.BacktestResult, target string, setting Setting, about About) *Backtest {
	d := &Backtest{Head: Head{Format, "backtest"}, Assets: h.Assets, Window: o.Window, Every: o.Every, Target: target,
		Strategy: *newPerformance(&result.Strategy), EqualWeight: *newPerformance(&result.EqualWeight),
		Benchmark: newPerformance(result.Benchmark), Current: newPerformance(result.Current),
		FinalWeights: NewWeights(h.Assets, result.FinalWeights), RiskFree: o.RiskFree, Setting: setting, About: about}
	for k, c := range result.Compared {
		d.Compared = append(d.Compared, *newPerformance(&c.Performance))
		d.Compared[k].Name = c.Allocation
	}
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
	names := func(assets []int) []string { return convert(assets, func(i int) string { return h.Assets[i] }) }
	for _, r := range result.Rebalances {
		d.Rebalances = append(d.Rebalances, Rebalance{d.Dates[r.Period-first], r.Period + 1, NewWeights(h.Assets, r.Weights), r.Turnover, r.Cost,
			r.Eligible, names(r.Delisted), names(r.Halted), r.Skipped, r.Missed, r.Gap})
		if r.Stopped {
			d.Unproven++
		}
		if r.Skipped != "" {
			d.Skipped++
		}
	}
	d.remark(h, o, result)
	return d
}

func (d *Backtest) check() error {
	n := len(d.Dates)
	if n == 0 || slices.ContainsFunc(record.List(d.performances(), ""), func(r record.Record) bool { return len(r.Wealth) != n }) {
		return errors.New("it must have dates, and each portfolio's wealth on every one")
	}
	position := positions(d.Assets)
	for k, r := range d.Rebalances {
		if at := r.Period - d.Window; at < 0 || at >= n || d.Dates[at] != r.Date || r.Weights == nil {
			return fmt.Errorf("rebalance %d must have weights, and a period that falls on its date", k+1)
		}
		if err := r.Weights.bind(d.Assets, position); err != nil {
			return err
		}
		for _, name := range slices.Concat(r.Delisted, r.Halted) {
			if _, known := position[name]; !known {
				return fmt.Errorf("rebalance %d names %q, which is not one of the assets", k+1, name)
			}
		}
	}
	if len(d.Rebalances) == 0 || d.Rebalances[0].Period != d.Window {
		return errors.New("it must have a rebalance on its first date")
	}
	return cmp.Or(d.FinalWeights.bind(d.Assets, position), d.fits(len(d.Assets)))
}

// performances returns the result without its rebalances.
func (d *Backtest) performances() *portfolio.BacktestResult {
	return &portfolio.BacktestResult{Strategy: *d.Strategy.restore(), EqualWeight: *d.EqualWeight.restore(),
		Benchmark: d.Benchmark.restore(), Current: d.Current.restore(),
		Compared: convert(d.Compared, func(p Performance) portfolio.AllocationPerformance {
			return portfolio.AllocationPerformance{Allocation: p.Name, Performance: *p.restore()}
		})}
}

func (d *Backtest) records() []record.Record { return record.List(d.performances(), d.BenchmarkName) }

// times returns the dates, or nil if the periods are only numbered.
func (d *Backtest) times() (times []time.Time) {
	for _, date := range d.Dates {
		t, err := time.Parse(time.DateTime[:min(max(len(date), len(time.DateOnly)), len(time.DateTime))], date)
		if err != nil {
			return nil
		}
		times = append(times, t)
	}
	return times
}

// Output returns the forms of the backtest.
func (d *Backtest) Output() *output.Document {
	return &output.Document{Text: d.print, JSON: d, Sheets: d.sheets, Figure: d.figure,
		Page: func(w io.Writer) error { return d.plotted().WritePage(w, d.aboutPage()) }}
}

func (d *Backtest) schedule() string {
	text := fmt.Sprintf("Chosen every %s from the last %d returns: %s", output.Count(d.Every, "period"), d.Window, d.Target)
	if d.Measure != "" || d.Tracking {
		text += ", where risk is " + d.label().Word
	}
	return text
}

func (d *Backtest) plotted() *plots.Backtest {
	result, position := d.performances(), positions(d.Assets)
	indices := func(names []string) []int { return convert(names, func(name string) int { return position[name] }) }
	result.FinalWeights = d.FinalWeights.dense()
	result.Rebalances = convert(d.Rebalances, func(r Rebalance) portfolio.Rebalance {
		return portfolio.Rebalance{Period: r.Period - d.Window, Weights: r.Weights.dense(), Turnover: r.Turnover, Cost: r.Cost, Eligible: r.Eligible,
			Delisted: indices(r.Delisted), Halted: indices(r.Halted), Skipped: r.Skipped, Missed: r.Missed, Gap: r.Gap}
	})
	b := plots.NewBacktest(&portfolio.History{Assets: d.Assets, Dates: d.times()}, result)
	b.Period, b.Interval, b.Groups = d.Period, d.Interval, d.drawnGroups()
	for k, r := range d.records() {
		b.Wealth[k].Name = r.Title
	}
	return b
}

func (d *Backtest) aboutPage() *plots.About {
	about := d.page("", 0)
	about.Subtitle = d.schedule() + "."
	about.Assumptions, about.Warnings = convert(about.Assumptions, withoutFlags), convert(about.Warnings, withoutFlags)
	return about
}

func (d *Backtest) figure(w io.Writer, plot, format string) error {
	switch {
	case plot == "report" && format == "pdf":
		return d.plotted().WriteReport(w, d.aboutPage())
	case plot == "report":
		return errors.New("--plot report has several pages, so it is written only as .pdf")
	case plot != "" && plot != "growth":
		return fmt.Errorf("a backtest has one figure, so there is no --plot %s; --plot report writes its report", plot)
	}
	figure, err := d.plotted().Figure()
	if err != nil {
		return err
	}
	figure.Subtitle = d.schedule()
	return d.draw(w, figure, format)
}
