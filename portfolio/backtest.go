package portfolio

import (
	"cmp"
	"context"
	"time"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/compare"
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
	// Nearest takes the nearest end of the frontier where a window cannot meet the Target. Otherwise the holdings are kept.
	Nearest bool
	// Benchmark holds the return of an index in each period of the history, or NaN where it has no price. It is only
	// compared with, and changes no decision. If it is nil, any Rules.Benchmark is compared with instead.
	Benchmark []float64
	// Compare lists well-known portfolios to run beside the strategy, from the same estimates and at the same costs.
	// They are scaled to the budget, and follow no other rule.
	Compare []Allocation
}

// Rebalance is one decision of a backtest.
type Rebalance struct {
	// Period is the row of the history on which the window ends. The weights earn from the next row on.
	Period int
	// Weights are those chosen or, if Skipped, those kept.
	Weights []float64
	// Turnover is the sum of the absolute changes from the drifted holdings, and Cost the share of wealth paid for them.
	Turnover, Cost float64
	// Eligible counts the assets that could be bought.
	Eligible int
	// Delisted lists the holdings that became cash at their last price: those that have had no return for a week
	// (or one period, if that is longer) and never have one again, and at the start those that are not yet listed.
	Delisted []int
	// Skipped is empty, or says why no portfolio was chosen.
	Skipped string
	// Stopped says that the search for few holdings ran out of time, before or after it found a portfolio.
	Stopped bool
	// Gap is that of a Selection; it is zero unless the search was stopped.
	Gap float64
	// Halted lists the other holdings that had no return in Period. They could not be traded, and kept their weights.
	Halted []int
	// Missed is empty, or says why the target could not be met and the nearest portfolio was taken.
	Missed string
}

// BacktestResult is a strategy's record, beside that of equal weights rebalanced on the same dates at the same costs.
type BacktestResult struct {
	Rebalances            []Rebalance
	Strategy, EqualWeight Performance
	// Benchmark is the record of the options' Benchmark, or else of Rules.Benchmark rebalanced at no cost. It is nil without either.
	Benchmark *Performance
	// Current is the record of Rules.Holding, left alone from the start. It is nil if nothing is held.
	Current *Performance
	// Compared has a record for each of the options' Compare.
	Compared []AllocationPerformance
	// FinalWeights is what the strategy holds at the end of the history.
	FinalWeights []float64
	// AllSurvive says that no asset was delisted. If the assets were picked from those that exist today, every record is flattered.
	AllSurvive bool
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
	// Sortino is Mean less the risk-free rate, over the root mean square of the shortfalls below that rate, made yearly.
	// It is NaN if there is no shortfall.
	Sortino float64
	// CVaR is the mean loss in the worst 1 − Confidence of the periods. It is a loss in one period, and not a yearly figure.
	// Confidence is that of Rules.Measure, or else 0.95.
	CVaR, Confidence float64
	// Active is nil without a benchmark.
	Active *ActivePerformance
	// ByYear holds the compound return of the periods that end in each calendar year. It is nil without dates.
	ByYear map[int]float64
	// Skipped counts the rebalances at which there was no portfolio, so that the holdings were kept.
	Skipped int
}

// AllocationPerformance is the record of a well-known portfolio.
type AllocationPerformance struct {
	Allocation Allocation
	Performance
}

// ActivePerformance is a record against a benchmark. A ratio is NaN where its divisor is zero.
type ActivePerformance struct {
	// TrackingError is the yearly standard deviation of the returns less the benchmark's, and InformationRatio
	// is their yearly mean over that.
	TrackingError, InformationRatio float64
	// Beta is the slope of the returns on the benchmark's.
	Beta float64
}

// Backtest walks through a history, choosing a portfolio from each window under the rules and holding it, as it
// drifts, until the next. Rules.Holding is the portfolio at the start; without one, the first purchase is exempt from
// Rules.MaxTurnover, as is the reinvestment of a delisted asset. An asset without a return earns nothing and cannot
// be traded, and its next return should be from its last price: see BridgeGaps in package load.
// A downside measure counts such a period as a return of zero, and does not allow Estimate.Ragged.
// The result does not depend on the number of cores, unless SearchLimit stops a search.
func Backtest(ctx context.Context, h *History, rules *Rules, opts *BacktestOptions) (*BacktestResult, error) {
	o := cmp.Or(opts, &BacktestOptions{})
	r, err := study.Backtest(ctx, (*estimate.History)(h), rules.inner(), &study.BacktestOptions{
		Window: o.Window, Every: o.Every, Target: o.Target.inner(), Estimate: *o.Estimate.inner(), Cardinality: holdings.Cardinality(o.Cardinality),
		SearchLimit: o.SearchLimit, RiskFree: o.RiskFree, Method: o.Method, Progress: o.Progress, Nearest: o.Nearest, Benchmark: o.Benchmark,
		Compare: convert(o.Compare, func(a Allocation) compare.Method { return compare.Method(a) })})
	if err != nil {
		return nil, err
	}
	result := &BacktestResult{Rebalances: convert(r.Rebalances, func(r study.Rebalance) Rebalance { return Rebalance(r) }),
		Strategy: publicPerformance(r.Strategy), EqualWeight: publicPerformance(r.EqualWeight), FinalWeights: r.FinalWeights, AllSurvive: r.AllSurvive}
	for k, p := range r.Compared {
		result.Compared = append(result.Compared, AllocationPerformance{o.Compare[k], publicPerformance(p)})
	}
	if r.Benchmark != nil {
		result.Benchmark = new(publicPerformance(*r.Benchmark))
	}
	if r.Current != nil {
		result.Current = new(publicPerformance(*r.Current))
	}
	return result, nil
}

func publicPerformance(p study.Performance) Performance {
	return Performance{p.Wealth, p.Return, p.Mean, p.Volatility, p.Sharpe, p.MaxDrawdown, p.Turnover, p.Costs,
		p.Sortino, p.CVaR, p.Confidence, (*ActivePerformance)(p.Active), p.ByYear, p.Skipped}
}
