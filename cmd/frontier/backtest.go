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

type backtestCommand struct {
	market        marketFlags
	target        targetFlags
	cardinality   cardinalityFlags
	solver        solverFlags
	out           outputFlags
	window, every int
	searchLimit   timeLimit
}

func newBacktestCommand() *cobra.Command {
	c := &backtestCommand{searchLimit: timeLimit(10 * time.Second)}
	cmd := &cobra.Command{
		Use:   "backtest FILE...",
		Short: "Walk a choice of portfolio forward through a history",
		Long: `Backtest chooses a portfolio from each window of returns, holds it as it drifts until the next
rebalance, and compares the record with that of equal weights. No decision sees a later price.
Assets may list and delist. A window with no portfolio is reported, and the holdings are kept.`,
		Example: `  frontier backtest prices.csv --window 252 --every 21 --pick min-variance --out growth.png
  frontier backtest prices.csv --assets assets.csv --max-turnover 10% --risk ledoit-wolf --lambda 0.05`,
		RunE: c.run,
	}
	section(cmd, "Schedule", func(flags *pflag.FlagSet) {
		flags.IntVar(&c.window, "window", 0, "choose from the last `N` returns (default a year's, and at least 36)")
		flags.IntVar(&c.every, "every", 0, "rebalance every `K` periods (default a month's, and at least 1)")
	})
	c.target.register(cmd)
	c.cardinality.register(cmd)
	c.market.registerHistory(cmd)
	c.solver.register(cmd)
	section(cmd, "Solver", func(flags *pflag.FlagSet) {
		flags.Var(&c.searchLimit, "search-limit", "stop each search under --max-assets or --min-position after this long; 0 is never")
	})
	c.out.register(cmd, figureFormats)
	return cmd
}

// registerHistory adds the flags of a market that can only be given as a history.
func (m *marketFlags) registerHistory(cmd *cobra.Command) {
	m.rules.register(cmd)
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
	case cmd.Flags().Changed("window") && c.window < 2:
		return fmt.Errorf("--window %d: risk needs at least 2 returns", c.window)
	case cmd.Flags().Changed("every") && c.every < 1:
		return fmt.Errorf("--every %d: it must be at least 1", c.every)
	}
	c.market.history.options.Ragged = true
	s, err := c.market.read(cmd, args)
	if err != nil {
		return err
	}
	s.doubtHistoryRates(target)
	// Here a first purchase out of cash is exempt from the cap on turnover.
	s.about.Warnings = slices.DeleteFunc(s.about.Warnings, func(line string) bool { return strings.HasPrefix(line, "no holdings are given") })
	perYear := s.history.PeriodsPerYear
	options := &portfolio.BacktestOptions{
		Window: cmp.Or(c.window, max(int(perYear), 36)), Every: cmp.Or(c.every, max(int(math.Round(perYear/12)), 1)),
		Target: *target, Cardinality: c.cardinality.value(), SearchLimit: time.Duration(c.searchLimit),
		RiskFree: s.riskFree, Method: c.solver.method(),
	}
	if options.Estimate, err = c.market.estimator.options(s); err != nil {
		return err
	}
	c.market.estimator.warnIfShort(s, options.Window)
	s.addNotes(fmt.Sprintf("each window: %s means, %s risk", cmp.Or(options.Estimate.Mean, portfolio.HistoricalMean), cmp.Or(options.Estimate.Risk, portfolio.SampleRisk)))
	result, err := c.backtest(cmd, s, options)
	if err != nil {
		return refuse(cmd, &c.out, s, err)
	}
	doc := document.NewBacktest(s.history, options, result, c.cardinality.describe(*target), s.setting, s.about)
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
