// Package study runs backtests and resampling studies.
// Package portfolio documents the fields of the types that it repeats.
package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/holdings"
	"github.com/frontier/frontier/internal/finance/mandate"
	"github.com/frontier/frontier/internal/finance/market"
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
}

// BacktestResult is a strategy's record, beside that of equal weights rebalanced on the same dates at the same costs.
type BacktestResult struct {
	Rebalances            []Rebalance
	Strategy, EqualWeight Performance
}

// Backtest walks through a history, choosing a portfolio from each window under the rules and holding it, as it
// drifts, until the next. Rules.Holding is the portfolio at the start; without one, the first purchase is exempt from
// Rules.MaxTurnover, as is the reinvestment of a delisted asset. A missing return earns nothing.
// The result does not depend on the number of cores, unless SearchLimit stops a search.
func Backtest(ctx context.Context, h *estimate.History, rules *mandate.Rules, opts *BacktestOptions) (*BacktestResult, error) {
	b, err := newBacktester(h, rules, opts)
	if err != nil {
		return nil, err
	}
	periods, _ := h.Returns.Dims()
	var windows []*window
	for t := b.Window - 1; t < periods-1; t += min(b.Every, periods) {
		windows = append(windows, &window{end: t})
	}
	strategy, equal := b.newAccount(), b.newAccount()
	result := &BacktestResult{}
	cores := runtime.GOMAXPROCS(0)
	size := 8 * cores
	if b.usesHoldings {
		size = cores // each keeps a covariance until its turn
	}
	for batch := range slices.Chunk(windows, size) {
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
			return nil, cmp.Or(errs...) // the earliest window's, whichever failed first
		}
		for _, w := range batch {
			r, err := b.rebalance(ctx, w, strategy)
			if err != nil {
				return nil, err
			}
			b.equalise(w, equal)
			result.Rebalances = append(result.Rebalances, r)
			for t := w.end + 1; t < periods && t-w.end <= b.Every; t++ {
				strategy.earn(h.Returns.RawRowView(t))
				equal.earn(h.Returns.RawRowView(t))
			}
			if b.Progress != nil {
				b.Progress(len(result.Rebalances), len(windows))
			}
		}
	}
	if !slices.ContainsFunc(windows, func(w *window) bool { return w.estimated }) {
		return nil, fmt.Errorf("no window gives an estimate: %w", windows[len(windows)-1].failure)
	}
	result.Strategy, result.EqualWeight = strategy.performance(), equal.performance()
	return result, nil
}

type backtester struct {
	BacktestOptions
	history *estimate.History
	rules   *mandate.Rules
	listed  []int // the first period in which each asset has a return
	// usesHoldings says that each decision must wait for the one before.
	usesHoldings bool
}

// window is what is known at the end of one period.
type window struct {
	end       int
	assets    []int
	estimated bool
	market    *market.Market
	chosen    *holdings.Selection
	failure   error
}

func newBacktester(h *estimate.History, rules *mandate.Rules, opts *BacktestOptions) (*backtester, error) {
	if err := h.Check(); err != nil {
		return nil, err
	}
	periods, n := h.Returns.Dims()
	b := &backtester{BacktestOptions: *cmp.Or(opts, &BacktestOptions{}), history: h, rules: cmp.Or(rules, &mandate.Rules{})}
	switch {
	case b.Window < 2:
		return nil, fmt.Errorf("the window is %d periods; it must be at least 2", b.Window)
	case b.Window >= periods:
		return nil, fmt.Errorf("a window of %d periods leaves none of the history's %d to earn in; use a shorter one", b.Window, periods)
	case b.Every < 1:
		return nil, fmt.Errorf("the time between rebalances is %d periods; it must be at least 1", b.Every)
	case math.IsNaN(b.RiskFree) || math.IsInf(b.RiskFree, 0):
		return nil, fmt.Errorf("the risk-free rate is %v; it must be finite", b.RiskFree)
	}
	if err := cmp.Or(b.Estimate.Check(periods, n), b.rules.CheckLengths(n), b.Cardinality.Check()); err != nil {
		return nil, err
	}
	b.listed = make([]int, n)
	for i := range n {
		for b.listed[i] < periods && math.IsNaN(h.Returns.At(b.listed[i], i)) {
			b.listed[i]++
		}
	}
	b.usesHoldings = b.rules.MaxTurnover != nil || anyNonZero(b.rules.BuyCost) || anyNonZero(b.rules.SellCost)
	return b, nil
}

func anyNonZero(list []float64) bool {
	return slices.ContainsFunc(list, func(v float64) bool { return v != 0 })
}

// prepare does all of a decision that does not depend on the holdings. It reads no period after w.end.
func (b *backtester) prepare(ctx context.Context, w *window) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	start, returns := w.end+1-b.Window, b.history.Returns
	count := make([]int, len(b.listed))
	for t := start; t <= w.end; t++ {
		for i, r := range returns.RawRowView(t) {
			if !math.IsNaN(r) {
				count[i]++
			}
		}
	}
	for i, last := range returns.RawRowView(w.end) {
		if !math.IsNaN(last) && count[i] >= max(2, (b.Window+1)/2) && (b.Estimate.Ragged || b.listed[i] <= start) {
			w.assets = append(w.assets, i)
		}
	}
	if len(w.assets) == 0 {
		w.failure = errors.New("no asset has enough returns in the window")
		return nil
	}
	part := &estimate.History{Assets: elementsAt(b.history.Assets, w.assets), PeriodsPerYear: b.history.PeriodsPerYear,
		Returns: mat.NewDense(b.Window, len(w.assets), nil)}
	for t := range b.Window {
		from, to := returns.RawRowView(start+t), part.Returns.RawRowView(t)
		for k, i := range w.assets {
			to[k] = from[i]
		}
	}
	opts := restrictOptions(b.Estimate, w.assets, start, w.end+1)
	opts.Ragged = true // one asset's missing day must not cost the others theirs
	if w.market, _, w.failure = estimate.Market(part, opts); w.failure != nil {
		return nil
	}
	w.estimated = true
	if b.usesHoldings {
		return nil
	}
	return b.choose(ctx, w, restrictRules(b.rules, w.assets))
}

// choose sets w.chosen, or w.failure if the window has no portfolio.
func (b *backtester) choose(ctx context.Context, w *window, rules *mandate.Rules) (err error) {
	if b.Cardinality != (holdings.Cardinality{}) {
		limited, cancel := context.WithTimeout(ctx, cmp.Or(max(b.SearchLimit, 0), math.MaxInt64))
		defer cancel()
		w.chosen, err = holdings.Select(limited, w.market, rules, b.Target, b.Cardinality, &mandate.Options{Method: b.Method})
	} else {
		var f *mandate.Frontier
		if f, err = mandate.Trace(ctx, w.market, rules, &mandate.Options{Method: b.Method}); err == nil {
			w.chosen = &holdings.Selection{}
			w.chosen.Portfolio, err = f.Choose(b.Target)
		}
	}
	w.market = nil
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case mandate.HasNoPortfolio(err) || errors.Is(err, context.DeadlineExceeded):
		w.failure = err
	case err != nil && b.history.Dates != nil:
		return fmt.Errorf("the window that ends on %s: %w", b.history.Dates[w.end].Format(time.DateOnly), err)
	case err != nil:
		return fmt.Errorf("the window that ends in period %d: %w", w.end+1, err)
	}
	return nil
}

func (b *backtester) rebalance(ctx context.Context, w *window, a *account) (Rebalance, error) {
	r := Rebalance{Period: w.end, Eligible: len(w.assets), Delisted: a.settle(b.history.Returns.RawRowView(w.end))}
	if a.ruined() {
		w.failure = errors.New("the portfolio has lost all its value")
	}
	if w.failure == nil && b.usesHoldings {
		rules := restrictRules(b.rules, w.assets)
		rules.Holding = elementsAt(a.weights, w.assets)
		if !a.invested {
			rules.MaxTurnover = nil
		} else if rules.MaxTurnover != nil {
			// An asset that can no longer be held is sold, and its proceeds reinvested, whatever the cap.
			rules.MaxTurnover = new(*rules.MaxTurnover + a.idle + a.weightOutside(w.assets))
		}
		if err := b.choose(ctx, w, rules); err != nil {
			return r, err
		}
	}
	if w.failure != nil {
		r.Skipped, r.Stopped = w.failure.Error(), errors.Is(w.failure, context.DeadlineExceeded)
	} else {
		r.Gap, r.Stopped = w.chosen.Gap, w.chosen.Gap > 0
		r.Turnover, r.Cost = a.trade(w.assets, w.chosen.Weights)
	}
	r.Weights = slices.Clone(a.weights)
	w.market, w.chosen = nil, nil
	return r, nil
}

func (b *backtester) equalise(w *window, a *account) {
	a.settle(b.history.Returns.RawRowView(w.end))
	if n := len(w.assets); n > 0 && !a.ruined() {
		a.trade(w.assets, slices.Repeat([]float64{b.rules.BudgetOrOne() / float64(n)}, n))
	}
	w.assets = nil
}
