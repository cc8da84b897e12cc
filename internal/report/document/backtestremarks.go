package document

import (
	"fmt"
	"math"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/portfolio"
)

// remark adds the notes and warnings about how the test went.
func (d *Backtest) remark(h *portfolio.History, o *portfolio.BacktestOptions, result *portfolio.BacktestResult) {
	warn := func(format string, args ...any) { d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...)) }
	windows := output.Count(len(d.Rebalances), "window")
	var skipped, missed, delisted []string
	for _, r := range d.Rebalances {
		if r.Skipped != "" {
			skipped = append(skipped, r.Date+": "+r.Skipped)
		} else if r.Missed != "" {
			missed = append(missed, r.Date+": "+r.Missed)
		}
		delisted = append(delisted, convert(r.Delisted, func(name string) string { return name + " on " + r.Date })...)
	}
	if skipped != nil {
		warn("%d of %s had no portfolio, and the holdings were kept; the first was %s", len(skipped), windows, skipped[0])
	}
	if missed != nil {
		warn("%d of %s could not meet the target, and took the nearest portfolio; the first was %s", len(missed), windows, missed[0])
	}
	if delisted != nil {
		warn("holdings that were not listed at a rebalance became cash, with no further gain or loss: %s", output.List(delisted, 5, ", "))
	}
	if halts := d.halts(); halts != nil {
		warn("holdings without a price at a rebalance could not be traded, and were kept: %s", output.List(halts, 5, ", "))
	}
	for _, p := range d.Compared {
		if p.Name == portfolio.RiskParity && p.Skipped > d.EqualWeight.Skipped {
			warn("risk parity had no portfolio in %d of %s, and kept its holdings; a longer window makes it less likely that a mix of the assets seems riskless",
				p.Skipped, windows)
		}
	}
	holes := 0
	for t := o.Window; t < len(o.Benchmark); t++ {
		if math.IsNaN(o.Benchmark[t]) {
			holes++
		}
	}
	if holes > 0 {
		d.Assumptions = append(d.Assumptions, fmt.Sprintf("the benchmark has no price on %s; there, returns are compared up to its next price", output.Count(holes, "date")))
	}
	if result.AllSurvive && len(h.Assets) > 1 {
		d.Assumptions = append(d.Assumptions,
			"every asset survives to the end of the history; if they were picked from those that exist today, survivorship bias flatters the results")
	}
}

// halts names each run of rebalances through which a holding was halted.
func (d *Backtest) halts() []string {
	type run struct {
		asset       string
		first, last int
	}
	var runs []*run
	latest := map[string]*run{}
	for k, r := range d.Rebalances {
		for _, asset := range r.Halted {
			if latest[asset] == nil || latest[asset].last < k-1 {
				latest[asset] = &run{asset: asset, first: k}
				runs = append(runs, latest[asset])
			}
			latest[asset].last = k
		}
	}
	return convert(runs, func(r *run) string {
		if r.first == r.last {
			return r.asset + " on " + d.Rebalances[r.first].Date
		}
		return r.asset + " from " + d.Rebalances[r.first].Date + " to " + d.Rebalances[r.last].Date
	})
}
