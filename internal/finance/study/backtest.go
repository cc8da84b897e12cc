// Package study runs backtests and resampling studies.
// Package portfolio documents the fields of the types that it repeats.
package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/compare"
	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/holdings"
	"github.com/frontier/frontier/internal/finance/mandate"
)

// BacktestOptions says how a backtest decides.
type BacktestOptions struct {
	Window, Every int
	Target        mandate.Target
	Estimate      estimate.Options
	Cardinality   holdings.Cardinality
	SearchLimit   time.Duration
	RiskFree      float64
	Method        activeset.Method
	Progress      func(done, total int)
	Nearest       bool
	Benchmark     []float64
	Compare       []compare.Method
}

// Rebalance is one decision of a backtest.
type Rebalance struct {
	Period         int
	Weights        []float64
	Turnover, Cost float64
	Eligible       int
	Delisted       []int
	Skipped        string
	Stopped        bool
	Gap            float64
	Halted         []int
	Missed         string
}

// BacktestResult is a strategy's record, beside those of the portfolios that it is compared with.
type BacktestResult struct {
	Rebalances            []Rebalance
	Strategy, EqualWeight Performance
	Benchmark, Current    *Performance
	Compared              []Performance
	FinalWeights          []float64
	AllSurvive            bool
}

// Backtest walks through a history, choosing a portfolio from each window under the rules and holding it, as it
// drifts, until the next.
func Backtest(ctx context.Context, h *estimate.History, rules *mandate.Rules, opts *BacktestOptions) (*BacktestResult, error) {
	b, err := newBacktester(h, rules, opts)
	if err != nil {
		return nil, err
	}
	periods, n := h.Returns.Dims()
	var windows []*window
	for t := b.Window - 1; t < periods-1; t += min(b.Every, periods) {
		windows = append(windows, b.newWindow(t))
	}
	strategy, rivals := b.newAccount(b.rules), b.newRivals()
	result := &BacktestResult{AllSurvive: b.allSurvive()}
	cores := workers(b.Window, n, b.Estimate.Risk)
	for done := 0; done < len(windows); done = len(result.Rebalances) {
		batch := nextBatch(windows[done:], cores)
		if err := b.prepareAll(ctx, batch, cores); err != nil {
			return nil, err
		}
		for _, w := range batch {
			r, err := b.rebalance(ctx, w, strategy)
			if err != nil {
				return nil, err
			}
			rivals.rebalance(w)
			result.Rebalances = append(result.Rebalances, r)
			for t := w.end + 1; t < periods && t-w.end <= b.Every; t++ {
				strategy.earn(t)
				rivals.earn(t)
			}
			*w = window{estimated: w.estimated, failure: w.failure}
			if b.Progress != nil {
				b.Progress(len(result.Rebalances), len(windows))
			}
		}
	}
	if !slices.ContainsFunc(windows, func(w *window) bool { return w.estimated }) {
		return nil, fmt.Errorf("no window gives an estimate: %w", windows[len(windows)-1].failure)
	}
	result.FinalWeights = strategy.weights
	rivals.measure(result, strategy)
	return result, nil
}

// nextBatch takes several windows for each core, but only one of those that keep a covariance until their turn.
func nextBatch(windows []*window, cores int) []*window {
	size := 0
	for waiting := 0; size < min(len(windows), 8*cores) && waiting < cores; size++ {
		if windows[size].waits {
			waiting++
		}
	}
	return windows[:size]
}

func (b *backtester) prepareAll(ctx context.Context, batch []*window, cores int) error {
	var group errgroup.Group
	group.SetLimit(cores)
	errs := make([]error, len(batch))
	for k, w := range batch {
		group.Go(func() error {
			errs[k] = b.prepare(ctx, w)
			return errs[k]
		})
	}
	if group.Wait() != nil {
		return cmp.Or(errs...) // the earliest window's, whichever failed first
	}
	return nil
}

type backtester struct {
	BacktestOptions
	*listing
	history *estimate.History
	perYear float64
	rules   *mandate.Rules
}

func newBacktester(h *estimate.History, rules *mandate.Rules, opts *BacktestOptions) (*backtester, error) {
	if err := h.Check(); err != nil {
		return nil, err
	}
	periods, n := h.Returns.Dims()
	b := &backtester{BacktestOptions: *cmp.Or(opts, &BacktestOptions{}), history: h, perYear: cmp.Or(h.PeriodsPerYear, 1), rules: cmp.Or(rules, &mandate.Rules{})}
	switch {
	case b.Window < 2:
		return nil, fmt.Errorf("the window is %d periods; it must be at least 2", b.Window)
	case b.Window >= periods:
		return nil, fmt.Errorf("a window of %d periods leaves none of the history's %d to earn in; use a shorter one", b.Window, periods)
	case b.Every < 1:
		return nil, fmt.Errorf("the time between rebalances is %d periods; it must be at least 1", b.Every)
	case math.IsNaN(b.RiskFree) || math.IsInf(b.RiskFree, 0):
		return nil, fmt.Errorf("the risk-free rate is %v; it must be finite", b.RiskFree)
	case b.rules.Measure.Downside() && b.Estimate.Ragged:
		return nil, fmt.Errorf("%s needs each asset through the whole of a window; leave out --ragged (in Go, Ragged), and assets join once they have one",
			b.rules.Measure.Kind)
	}
	b.listing = newListing(h.Returns, b.perYear)
	return b, cmp.Or(b.Estimate.Check(periods, n), b.rules.CheckLengths(n), b.rules.Measure.Check(), b.Cardinality.Check(), b.checkCompare(), b.checkBenchmark())
}

// when names a period in a message.
func (b *backtester) when(t int) string {
	if b.history.Dates == nil {
		return fmt.Sprint("in period ", t+1)
	}
	return "on " + b.history.Dates[t].Format(time.DateOnly)
}

func anyNonZero(list []float64) bool {
	return slices.ContainsFunc(list, func(v float64) bool { return v != 0 })
}
