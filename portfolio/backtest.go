package portfolio

import (
	"cmp"
	"context"
	"time"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/holdings"
	"github.com/frontier/frontier/internal/finance/study"
)

// BacktestOptions says how a backtest decides. Window, Every and Target are required.
type BacktestOptions struct {
	// Window is the number of returns behind each decision, and Every the number of periods between decisions.
	Window, Every int
	Target        Target
	// Estimate applies to each window. With Ragged, an asset may be held once it has returns for half a window;
	// otherwise it must have been listed for a whole one.
	Estimate    EstimateOptions
	Cardinality Cardinality
	// SearchLimit, if positive, stops each search under a Cardinality.
	SearchLimit time.Duration
	// RiskFree is the yearly rate that cash earns, and the base of Sharpe ratios.
	RiskFree float64
	// Method is as in Options.
	Method activeset.Method
	// Progress, if set, is called after each decision.
	Progress func(done, total int)
}

// Rebalance is one decision of a backtest.
type Rebalance struct {
	// Period is the row of the history on which the window ends. The weights earn from the next row on.
	Period int
	// Weights are those chosen or, if Skipped, those kept.
	Weights []float64
	// Turnover is the sum of the absolute changes from the drifted holdings, and Cost the share of wealth paid for them.
	Turnover, Cost float64
	// Eligible counts the assets that could be held.
	Eligible int
	// Delisted lists the assets that were held but had no return in Period, and so became cash at their last price.
	Delisted []int
	// Skipped is empty, or says why no portfolio was chosen.
	Skipped string
	// Stopped says that the search for few holdings ran out of time, before or after it found a portfolio.
	Stopped bool
	// Gap is that of a Selection; it is zero unless the search was stopped.
	Gap float64
}

// BacktestResult is a strategy's record, beside that of equal weights rebalanced on the same dates at the same costs.
type BacktestResult struct {
	Rebalances            []Rebalance
	Strategy, EqualWeight Performance
}

// Performance is the record of a strategy, net of costs.
type Performance struct {
	// Wealth is 1 at the first rebalance, and has one more element for each later period.
	Wealth []float64
	// Return is the compound yearly rate of growth. Mean and Volatility are those of the periods' returns, made yearly.
	Return, Mean, Volatility float64
	// Sharpe is Mean less the risk-free rate, over Volatility; NaN without volatility.
	Sharpe float64
	// MaxDrawdown is the greatest fall from a peak, as a positive fraction of the peak.
	MaxDrawdown float64
	// Turnover is the yearly sum of absolute changes in weights, apart from a first purchase out of cash.
	// Costs is the yearly share of wealth paid for all trades.
	Turnover, Costs float64
}

// Backtest walks through a history, choosing a portfolio from each window under the rules and holding it, as it
// drifts, until the next. Rules.Holding is the portfolio at the start; without one, the first purchase is exempt from
// Rules.MaxTurnover, as is the reinvestment of a delisted asset. A missing return earns nothing.
// The result does not depend on the number of cores, unless SearchLimit stops a search.
func Backtest(ctx context.Context, h *History, rules *Rules, opts *BacktestOptions) (*BacktestResult, error) {
	o := cmp.Or(opts, &BacktestOptions{})
	r, err := study.Backtest(ctx, (*estimate.History)(h), rules.inner(), &study.BacktestOptions{
		Window: o.Window, Every: o.Every, Target: o.Target.inner(), Estimate: *o.Estimate.inner(), Cardinality: holdings.Cardinality(o.Cardinality),
		SearchLimit: o.SearchLimit, RiskFree: o.RiskFree, Method: o.Method, Progress: o.Progress})
	if err != nil {
		return nil, err
	}
	rebalances := convert(r.Rebalances, func(r study.Rebalance) Rebalance { return Rebalance(r) })
	return &BacktestResult{rebalances, Performance(r.Strategy), Performance(r.EqualWeight)}, nil
}
