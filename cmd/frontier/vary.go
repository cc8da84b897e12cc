package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/report/document"
	"github.com/frontier/frontier/parametric"
	"github.com/frontier/frontier/portfolio"
)

var varyViews = []string{"overview", "weights", "groups", "variables", "objective", "limits"}

type varyCommand struct {
	market   marketFlags
	target   targetFlags
	solver   solverFlags
	out      outputFlags
	from, to number
	at       atFlag
}

func newVaryCommand() *cobra.Command {
	c := new(varyCommand)
	cmd := &cobra.Command{
		Use:   "vary WHAT [FILE...]",
		Short: "Show how a portfolio changes as one mean or one limit moves",
		Long: `Vary holds λ and moves one input, giving the exact weights at every value of it. WHAT is

  mean:ASSET              an asset's expected return
  max-weight              the cap on each weight that has no cap of its own
  max-turnover            the turnover allowed
  limit:ATTRIBUTE:GROUP   a group's cap; limit:ATTRIBUTE is the cap on an exposure

λ is --lambda, or that of the portfolio which another target picks with the input as it is now.`,
		Example: `  frontier vary mean:ACME prices.csv --lambda 0.2 --from 0 --to 0.2
  frontier vary max-weight prices.csv --pick max-sharpe --from 0.1 --to 0.5 --out cap.png
  frontier vary max-turnover prices.csv --assets assets.csv --lambda 0.2 --at 5%,10%,20%
  frontier vary limit:sector:Tech prices.csv --assets assets.csv --limits limits.csv --lambda 0.2`,
		RunE: c.run,
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveDefault
			}
			return []string{"mean:", "max-weight", "max-turnover", "limit:"}, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
		},
	}
	c.to.infinite = true
	section(cmd, "Range (by default, around the assets' means, or every value of a limit)", func(flags *pflag.FlagSet) {
		flags.Var(&c.from, "from", "the input's first value")
		flags.Var(&c.to, "to", "the input's last value")
		c.at.register(flags)
	})
	c.target.register(cmd)
	c.market.register(cmd)
	c.solver.register(cmd)
	c.out.register(cmd, pageFormats, varyViews...)
	return cmd
}

func (c *varyCommand) run(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return fmt.Errorf("say what to vary: %s", variableInputs)
	}
	locate, err := parseInput(args[0])
	target, targetErr := c.target.target(c.market.rules.riskFree.value)
	reading := &c.market.history.options
	if err = cmp.Or(err, targetErr, c.out.check(cmd, args), c.at.read(args[0], table.Options{Decimal: reading.Decimal, Encoding: reading.Encoding})); err != nil {
		return err
	} else if target == nil {
		return errNoTarget
	}
	if attribute, isLimit := strings.CutPrefix(args[0], "limit:"); isLimit {
		c.market.rules.attributes = strings.Split(attribute, ":")[:1]
	}
	s, err := c.market.load(cmd, args[1:])
	if err = cmp.Or(err, checkGroupPlot(&c.out, s)); err != nil {
		return err
	}
	if err := c.market.checkRiskFree(cmd, target); err != nil {
		return err
	}
	target = c.target.inUnitsOf(s)
	moving, err := locate(s)
	if err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	if err := c.setRange(s, moving); err != nil {
		return err
	}
	moving.What, moving.Setting = args[0], s.setting
	doc, err := c.vary(cmd, s, moving, *target)
	if err != nil {
		return refuse(cmd, &c.out, s, err)
	}
	return errors.Join(emitPath(cmd, &c.out, doc, "the portfolio problem"), doc.Segments.Close())
}

// setRange puts --from and --to in place of the input's own range.
func (c *varyCommand) setRange(s *study, moving *movingInput) error {
	if s.data.Percent && moving.input.Kind == portfolio.VaryMean {
		c.from.toPercent()
		c.to.toPercent()
		c.at.toPercent()
	}
	implausible := math.Inf(1)
	if moving.Percent {
		implausible = 3 * max(1, math.Abs(moving.from), math.Abs(*cmp.Or(finiteOrNil(moving.to), new(0.0))))
	}
	if c.from.given {
		moving.from = c.from.value
		s.doubtPercentage("--from", moving.from, implausible, "")
	}
	if c.to.given {
		moving.to = c.to.value
		s.doubtPercentage("--to", moving.to, implausible, "")
	}
	c.from.value, c.to.value = moving.from, moving.to
	c.at.cover(&c.from, &c.to)
	if moving.from, moving.to = c.from.value, c.to.value; len(c.at.values) > 0 {
		s.doubtPercentage("--at", slices.Max(c.at.values), implausible, "")
	}
	if moving.to < moving.from && c.from.given != c.to.given {
		return fmt.Errorf("the range would run down from %g to %g, one end being its default; give both --from and --to", moving.from, moving.to)
	}
	return checkRange(moving.from, moving.to)
}

func (c *varyCommand) vary(cmd *cobra.Command, s *study, moving *movingInput, target portfolio.Target) (*document.Path, error) {
	ctx, stop := c.solver.start(cmd)
	defer stop()
	moving.Lambda = target.Value
	if target.Kind != portfolio.TargetLambda {
		frontier, err := s.trace(ctx, cmd, &c.solver)
		if err != nil {
			return nil, err
		}
		chosen, err := frontier.Choose(target)
		if err != nil {
			return nil, err
		}
		which := s.describeTarget(target)
		if moving.Lambda = chosen.Lambda; s.setting.Measure == portfolio.CVaR && chosen.Lambda > 0 {
			moving.Lambda, which = steadyLambda(frontier, chosen), "the corner nearest to "+which
		}
		s.about.Assumptions = append(s.about.Assumptions,
			fmt.Sprintf("λ is held at %s, which gives %s with the input as it is now", output.Number(moving.Lambda), which))
	}

	if moving.Lambda == 0 && moving.input.Kind == portfolio.VaryMean {
		s.about.Warnings = append(s.about.Warnings, "at λ = 0 only risk counts, so no mean moves the portfolio; choose one with more return")
	}

	bar, start := startProgress(cmd, "varying, segments", 0), time.Now()
	defer bar.stop()
	options := &portfolio.Options{Method: c.solver.method(), Progress: bar.set}
	doc := document.NewVariation(s.market.Assets(), moving.Varied, moving.from, moving.to)
	doc.Ask(c.at.values)
	variation, err := portfolio.StreamVary(ctx, s.market, &s.mandate.Rules, moving.input, moving.Lambda, moving.from, moving.to, options,
		func(segment parametric.Segment) error { return doc.Segments.Add(doc.Record(segment)) })
	if err != nil {
		return nil, errors.Join(c.solver.explain(ctx, err), doc.Segments.Close())
	}
	doc.EndVariation(variation)
	doc.About = s.source()
	doc.Assumptions, doc.Warnings = append(doc.Assumptions, c.at.notes...), append(doc.Warnings, doc.PointWarnings()...)
	doc.Seconds = document.Seconds{Load: s.seconds.Load + s.seconds.Estimate, Solve: time.Since(start).Seconds()}
	c.solver.warnIfIncomplete(ctx, doc)
	return doc, nil
}
