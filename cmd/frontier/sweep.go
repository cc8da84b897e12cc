package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/document"
	"github.com/frontier/frontier/parametric"
)

var sweepViews = []string{"overview", "variables", "multipliers", "objective", "limits"}

type sweepCommand struct {
	problem     problemFlags
	out         outputFlags
	direction   string
	from, to    number
	at          atFlag
	multipliers bool
}

func newSweepCommand() *cobra.Command {
	c := &sweepCommand{to: number{value: math.Inf(1), infinite: true}}
	cmd := &cobra.Command{
		Use:   "sweep FILE",
		Short: "Follow a quadratic program's solution as its costs and limits move",
		Long: `Sweep follows a minimiser exactly as t moves the costs, the rows' limits and the bounds,
and lists each t at which a limit starts or stops binding. How they move is given by
d_cost, d_rhs, d_lower and d_upper lines, in the problem's CSV or in --direction.`,
		Example: `  frontier sweep model.csv --to 5 --out path.png
  frontier sweep model.qps --direction moves.csv --from -1 --to 1 --json
  frontier sweep model.csv --at 0.5,3 --multipliers --out points.csv
  frontier sweep model.csv --method wolfe`,
		Args: oneFile("a problem file"),
		RunE: c.run,
	}
	section(cmd, "Range", func(flags *pflag.FlagSet) {
		flags.Var(&c.from, "from", "the first value of t (default 0)")
		flags.Var(&c.to, "to", "the last value of t")
		c.at.register(flags)
		flags.StringVar(&c.direction, "direction", "", "a CSV `FILE` of d_* lines, in place of any in the problem")
	})
	c.problem.register(cmd)
	c.out.register(cmd, pageFormats, sweepViews...)
	section(cmd, "Output", func(flags *pflag.FlagSet) {
		flags.BoolVar(&c.multipliers, "multipliers", false, "put the multipliers beside the variables in a CSV or a workbook")
	})
	return cmd
}

func checkRange(from, to float64) error {
	if to < from {
		return fmt.Errorf("--to %g is below --from %g; the range runs upward", to, from)
	}
	return nil
}

func (c *sweepCommand) run(cmd *cobra.Command, args []string) (err error) {
	if err := cmp.Or(c.out.check(cmd, args), c.at.read("t", c.problem.table),
		checkApplies(cmd, "multipliers", c.out.wants("csv") || c.out.wants("xlsx"), "--out path.csv or path.xlsx; the JSON always has them")); err != nil {
		return err
	}
	c.at.cover(&c.from, &c.to)
	if err := checkRange(c.from.value, c.to.value); err != nil {
		return err
	}
	p, err := c.problem.load(cmd, args[0], c.direction)
	if err != nil {
		return err
	}
	doc := document.NewSweep(p.Problem, p.sense, c.from.value, c.to.value)
	defer func() { err = errors.Join(err, doc.Segments.Close()) }()
	doc.About, doc.Seconds.Load = p.about, p.seconds
	doc.Assumptions, doc.MultiplierColumns = append(doc.Assumptions, c.at.notes...), c.multipliers
	doc.Ask(c.at.values)
	if !p.Moves() {
		doc.Warnings = append(doc.Warnings, "nothing in this problem moves with t; add d_cost, d_rhs, d_lower or d_upper lines, or pass --direction")
	}

	var failure error
	next, stop := iter.Pull(func(yield func(document.Segment) bool) { failure = c.follow(cmd, p, doc, yield) })
	defer stop()
	// Nothing is printed before the first segment, so that a refusal leaves standard output empty.
	first, ok := next()
	segments := func(yield func(document.Segment) bool) {
		for segment := first; ok && yield(segment); {
			segment, ok = next()
		}
	}
	switch {
	case ok && c.streams():
		doc.Segments.Follow(segments)
	case len(c.out.files) == 0 && len(doc.Variables) > document.PrintedVariables:
		segments(func(segment document.Segment) bool { doc.Segments.Outline(segment); return true })
	default:
		segments(func(segment document.Segment) bool { err = doc.Segments.Add(segment); return err == nil })
	}
	if err = cmp.Or(err, failure); err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	return cmp.Or(emitPath(cmd, &c.out, doc, args[0]), failure)
}

// streams reports whether the segments can go straight to standard output as they are found.
func (c *sweepCommand) streams() bool { return c.out.json && len(c.out.files) == 0 }

// follow yields each segment as it is found, and then completes doc.
func (c *sweepCommand) follow(cmd *cobra.Command, p *problem, doc *document.Path, yield func(document.Segment) bool) error {
	ctx, stop := c.problem.solver.start(cmd)
	defer stop()
	bar := startProgress(cmd, "sweeping, segments", 0)
	defer bar.stop()
	start, count := time.Now(), 0
	path, err := parametric.Stream(ctx, p.Problem, p.Direction, c.from.value, c.to.value, c.problem.options(cmd, p),
		func(segment parametric.Segment) bool {
			if count++; count == 1 {
				c.problem.solver.wait() // The segments so far are worth waiting for.
			}
			if bar.set(count); c.streams() {
				bar.stop() // the JSON shows the progress from here on
			}
			return yield(doc.Record(segment))
		})
	doc.Seconds.Solve = time.Since(start).Seconds()
	if err != nil {
		doc.After = parametric.Numerical
		return err
	}
	doc.End(path)
	c.problem.doubtGuess(doc.Guessed, &doc.About)
	c.problem.solver.warnIfIncomplete(ctx, doc)
	doc.Warnings = append(doc.Warnings, doc.PointWarnings()...)
	return c.settlePoints(ctx, p, doc)
}

// settlePoints solves at the points whose status the path leaves open: past a stretch that is unbounded may lie one that is infeasible.
func (c *sweepCommand) settlePoints(ctx context.Context, p *problem, doc *document.Path) error {
	options := &activeset.Options{Method: c.problem.solver.method(), Guess: activeset.Guess(c.problem.guess)}
	for k, point := range doc.Points {
		if point.Status != parametric.Unbounded && (point.Status != parametric.Infeasible || doc.Segments.Len() > 0) {
			continue
		}
		there, err := parametric.Trace(ctx, p.Problem, p.Direction, point.T, point.T, options)
		if err != nil {
			return err
		}
		if len(there.Segments) == 0 {
			doc.Points[k].Status = there.After
		}
	}
	return nil
}

// emitPath shows a path, and gives the exit status of one that has no segments.
func emitPath(cmd *cobra.Command, out *outputFlags, doc *document.Path, name string) error {
	if doc.Segments.Len() == 0 {
		out.dropPictures(cmd)
	}
	if err := out.emit(cmd, doc.Output(), &doc.About); err != nil || doc.Segments.Len() > 0 {
		return err
	}
	if doc.Stopped() {
		return statusError{exitNotProven, errors.New("stopped before the first segment")}
	}
	name = fmt.Sprintf("no t in the range has a solution; at t = %s, %s", output.Number(doc.From), name)
	return noSolution(name, cmp.Or(doc.Status, activeset.Status(doc.After)), doc.Conflict)
}
