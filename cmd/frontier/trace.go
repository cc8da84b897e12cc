package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/document"
	"github.com/frontier/frontier/portfolio"
)

var traceViews = []string{"frontier", "weights", "groups", "limits", "assets", document.ReturnsPlot, document.OrdersPlot, document.ReportPlot}

type traceCommand struct {
	market    marketFlags
	target    targetFlags
	decision  decisionFlags
	compare   compareFlag
	solver    solverFlags
	out       outputFlags
	noWeights bool
	// caption goes under the figures.
	caption string
}

func newTraceCommand() *cobra.Command { return new(traceCommand).command() }

func (c *traceCommand) command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trace [FILE...]",
		Short: "Trace the whole efficient frontier, corner by corner",
		Long: `Trace finds every corner portfolio from least risk to greatest return, and the portfolios
of minimum variance and maximum Sharpe ratio. Between corners the weights are linear, so
the frontier is exact. The market is a history of prices or returns (FILE, or - for standard
input), or --mean with --cov, or --mean with a factor model.`,
		Example: `  frontier trace prices.csv --max-weight 0.1 --out frontier.png
  frontier trace prices.csv --assets assets.csv --limits limits.csv --target-volatility 15%
  frontier trace --mean mean.csv --cov cov.csv --pick max-sharpe --out report.html
  frontier trace prices.csv --assets assets.csv --target-return 8% --title "Pension review" --out report.pdf --plot report`,
		RunE: c.run,
	}
	c.target.register(cmd)
	c.decision.register(cmd)
	c.compare.register(cmd, targetSection)
	c.market.register(cmd)
	c.solver.register(cmd)
	c.out.register(cmd, pageFormats, traceViews...)
	section(cmd, "Output", func(flags *pflag.FlagSet) {
		flags.BoolVar(&c.noWeights, "no-weights", false, "leave the corners' weights out")
	})
	return cmd
}

func (c *traceCommand) run(cmd *cobra.Command, args []string) error {
	target, err := c.target.target(c.market.rules.riskFree.value)
	if err = cmp.Or(err, c.decision.check(cmd, target), c.out.check(cmd, args)); err != nil {
		return err
	}
	if c.noWeights && (c.out.wants("html") || slices.ContainsFunc(c.out.plots, document.NeedsWeights)) {
		return document.ErrNoWeights
	}
	if budget := c.market.rules.budget.value; c.compare != nil && budget <= 0 {
		return fmt.Errorf("--compare needs a positive --budget, not %g: the well-known portfolios are long only", budget)
	}
	c.market.rules.value = c.decision.cash.value
	s, err := c.market.load(cmd, args)
	if err = cmp.Or(err, checkGroupPlot(&c.out, s)); err != nil {
		return err
	}
	if (target == nil || s.mandate.Value == 0) && slices.Contains(c.out.plots, document.OrdersPlot) {
		return errors.New("--plot orders needs --cash or positions in --assets, and a chosen portfolio")
	}
	if s.history == nil && slices.Contains(c.out.plots, document.ReturnsPlot) {
		return document.ErrNoReturns
	}
	target = c.target.inUnitsOf(s)
	doc, err := c.trace(cmd, s, target)
	if err != nil {
		return refuse(cmd, &c.out, s, err)
	}
	doc.RecordReturns()
	c.out.noteMissingLetters(cmd, doc.Assets)
	return cmp.Or(c.out.emit(cmd, doc.Output(), &doc.About), c.decision.unproven)
}

func (c *traceCommand) trace(cmd *cobra.Command, s *study, target *portfolio.Target) (*document.Trace, error) {
	ctx, stop := c.solver.start(cmd)
	defer stop()
	frontier, err := s.trace(ctx, cmd, &c.solver)
	if err != nil {
		return nil, err
	}
	doc, err := document.NewTrace(frontier, &s.mandate.Rules, s.setting, s.riskFree, !c.noWeights)
	if err != nil {
		return nil, err
	}
	doc.About, doc.Seconds = s.source(), s.seconds
	doc.Caption = strings.TrimSpace(c.caption + " " + doc.Caption)
	doc.Basis = c.market.basis(s)
	if v := c.market.estimator.blended; v.views != nil {
		doc.RecordViews(v.views, v.texts, v.prior)
	}
	if s.setting.Measure != "" {
		if doc.Risks, err = s.ownRisks(); err != nil {
			return nil, err
		}
	}
	if err := c.addCompared(ctx, s, doc); err != nil || target == nil {
		return doc, c.solver.explain(ctx, err)
	}
	return doc, c.decision.decide(ctx, cmd, &c.solver, s, frontier, *target, doc)
}

// addCompared places the well-known portfolios. One that does not exist in this market does not cost the user the frontier.
func (c *traceCommand) addCompared(ctx context.Context, s *study, doc *document.Trace) error {
	for _, name := range c.compare {
		weights, err := portfolio.Allocate(ctx, s.market, name)
		if err != nil && ctx.Err() == nil {
			doc.Warnings = append(doc.Warnings, fmt.Sprintf("%s is left out of the comparison: %v", name, err))
			continue
		} else if err != nil {
			return err
		}
		floats.Scale(*s.mandate.Rules.Budget, weights)
		if err := doc.Compare(name, weights, c.decision.value()); err != nil {
			return err
		}
	}
	return nil
}

// source says where the study's result came from, with the span of its history first and under each figure.
func (s *study) source() document.About {
	about := s.about
	if s.history == nil {
		return about
	}
	periods, _ := s.history.Returns.Dims()
	span := "returns over " + output.Count(periods, "period")
	if dates := s.history.Dates; dates != nil {
		span += " from " + cmp.Or(s.data.Start, dates[0]).Format(time.DateOnly) + " to " + dates[len(dates)-1].Format(time.DateOnly)
	}
	about.Assumptions = slices.Concat([]string{span}, about.Assumptions)
	for k, note := range about.Assumptions {
		if estimator, ok := strings.CutPrefix(note, "risk: "); ok && s.setting.Measure != "" {
			about.Assumptions[k] = "volatility: " + estimator
		}
	}
	about.Caption = "Estimated from " + s.historyInWords() + "."
	return about
}

// trace traces the study's frontier and times it.
func (s *study) trace(ctx context.Context, cmd *cobra.Command, solver *solverFlags) (*portfolio.Frontier, error) {
	bar := startProgress(cmd, "tracing, corners", 0)
	defer bar.stop()
	options := &portfolio.Options{Method: solver.method(), Progress: bar.set}
	start := time.Now()
	frontier, err := portfolio.Trace(ctx, s.market, &s.mandate.Rules, options)
	s.seconds.Trace = time.Since(start).Seconds()
	return frontier, solver.explain(ctx, err)
}

func checkGroupPlot(out *outputFlags, s *study) error {
	if s != nil && len(s.setting.Groups) == 0 && slices.Contains(out.plots, "groups") {
		return errors.New("--plot groups needs an attribute such as sector in --assets; --group-by names one")
	}
	return nil
}

// refuse reports why a study has no answer. Its warnings may hold the cause, and a script still gets JSON.
func refuse(cmd *cobra.Command, out *outputFlags, s *study, err error) error {
	tell(cmd, "warning", s.about.Warnings...)
	refusal := document.Refusal{Head: document.Head{Format: document.Format, Command: cmd.Name()}, Reason: err.Error()}
	_, unbounded := errors.AsType[*portfolio.UnboundedError](err)
	switch status := exitStatus(err); {
	case unbounded:
		refusal.Status = activeset.Unbounded
	case status == exitNoSolution:
		refusal.Status = activeset.Infeasible
	case errors.Is(err, portfolio.ErrNumerical):
		refusal.Status = activeset.Numerical
	case status == exitNotProven:
		refusal.Status = activeset.Limit
	default:
		return err
	}
	if infeasible, ok := errors.AsType[*portfolio.InfeasibleError](err); ok {
		refusal.Conflict = infeasible.Conflict
	}
	// Work that was only stopped must not replace a result saved earlier.
	out.keepFiles(cmd, "there is no answer", func(format string) bool { return format == "json" && exitStatus(err) == exitNoSolution })
	return errors.Join(err, out.emit(cmd, &output.Document{JSON: refusal, Text: func(*output.Text) {}}, new(document.About)))
}
