package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/document"
	"github.com/frontier/frontier/portfolio"
)

var resampleViews = []string{"frontier", "weights"}

type resampleCommand struct {
	market   marketFlags
	target   targetFlags
	solver   solverFlags
	out      outputFlags
	options  portfolio.ResampleOptions
	coverage number
	shard    string
}

func newResampleCommand() *cobra.Command {
	c := &resampleCommand{coverage: number{value: 0.9}}
	cmd := &cobra.Command{
		Use:   "resample FILE...",
		Short: "Show how much of a frontier and its weights is noise",
		Long: `Resample draws histories from yours with replacement, traces the frontier of each, and gives bands
for return, volatility and every weight at points from least risk to greatest return, and at the
chosen portfolio. A seed gives the same result on any number of cores, and in any number of shards.`,
		Example: `  frontier resample prices.csv --pick max-sharpe --out bands.png
  frontier resample prices.csv --samples 100000 --shard 3/8 --out shard-3.json`,
		RunE: c.run,
	}
	section(cmd, "Sampling", func(flags *pflag.FlagSet) {
		flags.IntVar(&c.options.Samples, "samples", 1000, "draw `N` samples in the whole study")
		flags.Uint64Var(&c.options.Seed, "seed", 0, "the `SEED` of the draws (default 0)")
		flags.IntVar(&c.options.Block, "block", 1, "draw runs of `N` consecutive periods")
		flags.IntVar(&c.options.Points, "points", 21, "read each frontier at `N` points")
		flags.Var(&c.coverage, "coverage", "the share of samples inside a band")
		flags.StringVar(&c.shard, "shard", "", "run only part `I/N`, from 1/N to N/N, and save it as JSON for merge")
	})
	c.target.register(cmd)
	c.market.registerHistory(cmd)
	c.solver.register(cmd)
	c.out.register(cmd, figureFormats, resampleViews...)
	return cmd
}

func checkCoverage(coverage float64) error {
	if coverage <= 0 || coverage > 1 {
		return fmt.Errorf("--coverage %g: it must be above 0 and at most 1, as in 0.9 or 90%%", coverage)
	}
	return nil
}

func (c *resampleCommand) check(cmd *cobra.Command) error {
	o := &c.options
	switch {
	case o.Samples < 2:
		return fmt.Errorf("--samples %d: it must be at least 2", o.Samples)
	case o.Points < 2:
		return fmt.Errorf("--points %d: it must be at least 2", o.Points)
	case o.Block < 1:
		return fmt.Errorf("--block %d: it must be at least 1", o.Block)
	case !cmd.Flags().Changed("shard"):
		return nil
	}
	part, whole, _ := strings.Cut(c.shard, "/")
	var errs [2]error
	o.Shard, errs[0] = strconv.Atoi(part)
	o.Shards, errs[1] = strconv.Atoi(whole)
	switch {
	case errors.Join(errs[:]...) != nil || o.Shard < 1 || o.Shard > o.Shards:
		return fmt.Errorf("--shard %s: write i/n, with i from 1 to n", c.shard)
	case !c.out.json && len(c.out.files) == 0, slices.ContainsFunc(c.out.files, func(file string) bool { return output.Format(file) != "json" }):
		return fmt.Errorf("a shard is saved as JSON alone, as in --out shard-%d.json; frontier merge makes the tables and figures", o.Shard)
	}
	return nil
}

func (c *resampleCommand) run(cmd *cobra.Command, args []string) (err error) {
	o := &c.options
	o.Target, err = c.target.target(c.market.rules.riskFree.value)
	if err = cmp.Or(err, c.check(cmd), checkCoverage(c.coverage.value), c.out.check(cmd, args)); err != nil {
		return err
	}
	s, err := c.market.read(cmd, args)
	if err != nil {
		return err
	}
	if err := c.market.checkRiskFree(cmd, o.Target); err != nil {
		return err
	}
	s.doubtHistoryRates(o.Target)
	if o.Estimate, err = c.market.estimator.options(s); err != nil {
		return err
	}
	c.market.estimator.warnIfShort(s, s.history.Returns.RawMatrix().Rows)
	tally, err := c.resample(cmd, s)
	if err != nil {
		return refuse(cmd, &c.out, s, err)
	}
	shard := document.NewShard(tally, c.coverage.value, s.setting, s.source())
	if o.Target != nil {
		shard.Target = s.describeTarget(*o.Target)
	}
	if o.Shards > 0 {
		return c.out.emit(cmd, shard.Output(o.Shard, o.Shards), &shard.About)
	}
	return emitBands(cmd, &c.out, shard)
}

func (c *resampleCommand) resample(cmd *cobra.Command, s *study) (*portfolio.Tally, error) {
	ctx, stop := c.solver.start(cmd)
	defer stop()
	var stopBar func()
	c.options.Progress, stopBar = countedProgress(cmd, "resampling")
	defer stopBar()
	c.options.Method = c.solver.method()
	tally, notes, err := portfolio.Resample(ctx, s.history, &s.mandate.Rules, &c.options)
	s.addNotes(notes...)
	return tally, c.solver.explain(ctx, err)
}

func emitBands(cmd *cobra.Command, out *outputFlags, whole *document.Shard) error {
	doc, err := whole.Summarise()
	if err != nil {
		return refuse(cmd, out, &study{about: whole.About}, err)
	}
	return out.emit(cmd, doc.Output(), &doc.About)
}
