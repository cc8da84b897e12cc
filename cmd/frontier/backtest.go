package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/report/document"
	"github.com/frontier/frontier/portfolio"
)

var backtestViews = []string{"growth", "report"}

type backtestCommand struct {
	market        marketFlags
	target        targetFlags
	cardinality   cardinalityFlags
	solver        solverFlags
	out           outputFlags
	window, every span
	compare       compareFlag
	nearest       bool
	searchLimit   timeLimit
}

func newBacktestCommand() *cobra.Command {
	c := &backtestCommand{searchLimit: timeLimit(10 * time.Second)}
	cmd := &cobra.Command{
		Use:   "backtest FILE...",
		Short: "Walk a choice of portfolio forward through a history",
		Long: `Backtest chooses a portfolio from each window of returns, holds it as it drifts until the next
rebalance, and compares the record with equal weights, a benchmark and your current holdings.
No decision sees a later price. Assets may list, halt and delist.`,
		Example: `  frontier backtest prices.csv --window 3y --every quarterly --pick min-variance --out backtest.html
  frontier backtest prices.csv index.csv --benchmark SP500 --compare risk-parity,hrp --target-return 8% --nearest
  frontier backtest prices.csv --assets assets.csv --max-turnover 10% --risk ledoit-wolf --lambda 0.05`,
		RunE: c.run,
	}
	section(cmd, "Schedule", func(flags *pflag.FlagSet) {
		flags.Var(&c.window, "window", "choose from this many returns, or those of a span such as 3y or 6m (default a year's, and at least 36)")
		flags.Var(&c.every, "every", "rebalance after this many periods, after a span such as 2w, or weekly, monthly, quarterly or yearly (default monthly)")
	})
	section(cmd, "Comparisons", func(flags *pflag.FlagSet) {
		flags.StringVar(&c.market.benchmark.name, "benchmark", "", "the `NAME` of a series in the history to compare with; it is never bought")
	})
	c.compare.register(cmd, "Comparisons")
	c.target.register(cmd)
	section(cmd, targetSection, func(flags *pflag.FlagSet) {
		flags.BoolVar(&c.nearest, "nearest", false, "where a window cannot meet the target, take the nearest portfolio in place of keeping the holdings")
	})
	c.cardinality.register(cmd)
	c.market.registerHistory(cmd)
	c.solver.register(cmd)
	section(cmd, "Solver", func(flags *pflag.FlagSet) {
		flags.Var(&c.searchLimit, "search-limit", "stop each search under --max-assets or --min-position after this long; 0 is never")
	})
	c.out.register(cmd, pageFormats, backtestViews...)
	return cmd
}

// registerHistory adds the flags of a market that can only be given as a history.
func (m *marketFlags) registerHistory(cmd *cobra.Command) {
	m.rules.register(cmd)
	m.measure.register(cmd)
	m.estimator.register(cmd)
	m.history.register(cmd)
}

func (c *backtestCommand) run(cmd *cobra.Command, args []string) error {
	target, err := c.target.target(c.market.rules.riskFree.value)
	switch err = cmp.Or(err, c.cardinality.check(cmd), c.out.check(cmd, args),
		checkApplies(cmd, "search-limit", c.cardinality.given(), "--max-assets or --min-position")); {
	case err != nil:
		return err
	case target == nil:
		return errNoTarget
	case c.nearest && (target.Kind == portfolio.MinVariance || target.Kind == portfolio.TargetLambda):
		return errors.New("--nearest needs a target that can be missed: a return, a risk, or the greatest of a ratio")
	}
	c.market.history.options.Ragged, c.market.history.options.BridgeGaps = true, true
	s, err := c.market.read(cmd, args)
	if err != nil {
		return err
	}
	s.doubtHistoryRates(target)
	// Here a first purchase out of cash is exempt from the cap on turnover.
	s.about.Warnings = slices.DeleteFunc(s.about.Warnings, func(line string) bool { return strings.HasPrefix(line, "no holdings are given") })
	options, err := c.options(s, *target)
	if err != nil {
		return err
	}
	result, err := c.backtest(cmd, s, options)
	if err != nil {
		return refuse(cmd, &c.out, s, err)
	}
	doc := document.NewBacktest(s.history, options, result, c.cardinality.describe(s, *target), s.setting, s.about)
	doc.BenchmarkName = c.market.benchmark.name
	if !c.nearest && slices.ContainsFunc(doc.Rebalances, missedTarget) {
		defer tell(cmd, "note", "--nearest takes the nearest portfolio where the target cannot be met")
	}
	if first := doc.Rebalances[0]; doc.Skipped == len(doc.Rebalances) {
		if doc.Unproven > 0 {
			return refuse(cmd, &c.out, s, statusError{exitNotProven, errors.New("no window found a portfolio in time; pass a longer --search-limit")})
		}
		return refuse(cmd, &c.out, s, statusError{exitNoSolution, fmt.Errorf("no window has a portfolio, so there is nothing to test; the first is %s: %s", first.Date, first.Skipped)})
	}
	if err := c.out.emit(cmd, doc.Output(), &doc.About); err != nil || doc.Unproven == 0 {
		return err
	}
	return statusError{exitNotProven, errors.New("not every portfolio is proven optimal; a longer --search-limit may close the gaps")}
}

func missedTarget(r document.Rebalance) bool {
	return strings.HasPrefix(r.Skipped, portfolio.ErrUnreachable.Error())
}

func (c *backtestCommand) options(s *study, target portfolio.Target) (o *portfolio.BacktestOptions, err error) {
	o = &portfolio.BacktestOptions{Target: target, Nearest: c.nearest, Cardinality: c.cardinality.value(), SearchLimit: time.Duration(c.searchLimit),
		RiskFree: s.riskFree, Method: c.solver.method(), Benchmark: c.market.benchmark.returns, Compare: c.compare}
	perYear := s.history.PeriodsPerYear
	if s.setting.Period == "" {
		perYear = 0
	}
	if o.Window, err = c.window.periods("window", perYear, 2, max(int(perYear), 36)); err != nil {
		return nil, err
	}
	if o.Every, err = c.every.periods("every", perYear, 1, max(int(math.Round(perYear/12)), 1)); err != nil {
		return nil, err
	}
	if o.Estimate, err = c.market.estimator.options(s); err != nil {
		return nil, err
	}
	if *s.mandate.Rules.Budget == 0 && s.riskFree != 0 {
		s.addNotes("with a budget of zero the account's cash earns the risk-free rate, so its returns include that rate and its ratios leave it out")
	}
	c.market.estimator.warnIfShort(s, o.Window)
	risk := cmp.Or(string(s.setting.Measure), string(cmp.Or(o.Estimate.Risk, portfolio.SampleRisk))+" risk")
	s.addNotes(fmt.Sprintf("each window: %s means, %s", cmp.Or(o.Estimate.Mean, portfolio.HistoricalMean), risk))
	return o, nil
}

func (c *backtestCommand) backtest(cmd *cobra.Command, s *study, options *portfolio.BacktestOptions) (*portfolio.BacktestResult, error) {
	ctx, stop := c.solver.start(cmd)
	defer stop()
	var stopBar func()
	options.Progress, stopBar = countedProgress(cmd, "rebalancing")
	defer stopBar()
	result, err := portfolio.Backtest(ctx, s.history, &s.mandate.Rules, options)
	return result, c.solver.explain(ctx, err)
}

// countedProgress is a bar whose length is first known when it is set.
func countedProgress(cmd *cobra.Command, label string) (set func(done, total int), stop func()) {
	bar := startProgress(cmd, label, 0)
	var once sync.Once
	set = func(done, total int) {
		once.Do(func() {
			bar.stop()
			bar = startProgress(cmd, label, total)
		})
		bar.set(done)
	}
	return set, func() { bar.stop() }
}
