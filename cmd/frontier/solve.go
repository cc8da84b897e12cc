package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/document"
)

func newSolveCommand() *cobra.Command {
	var (
		problem problemFlags
		out     outputFlags
	)
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve a quadratic program, convex or not",
		Long: `Solve minimises ½xᵀHx + cᵀx + c0 subject to min ≤ Ax ≤ max and lower ≤ x ≤ upper.
FILE is a QPS, MPS or LP file, or a CSV with the header kind,row,column,value.
An infeasible or unbounded problem comes with a proof, and exits with status 3.`,
		Example: `  frontier solve model.csv
  frontier solve model.qps.gz --time-limit 60s --out solution.csv
  frontier solve tomorrow.lp --warm today.json --out tomorrow.json
  frontier solve nonconvex.csv --starts 200 --json`,
		Args: oneFile("a problem file"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := out.check(cmd, args); err != nil {
				return err
			}
			return solve(cmd, args[0], &problem, &out)
		},
	}
	problem.register(cmd)
	out.register(cmd, figureFormats)
	return cmd
}

func solve(cmd *cobra.Command, path string, flags *problemFlags, out *outputFlags) error {
	p, err := flags.load(cmd, path, "")
	if err != nil {
		return err
	}
	ctx, stop := flags.solver.start(cmd)
	bar, start := startProgress(cmd, "solving", 0), time.Now()
	result, err := activeset.Solve(ctx, p.Problem, flags.options(cmd, p))
	seconds, reason := time.Since(start).Seconds(), flags.solver.whyStopped(ctx)
	bar.stop()
	stop()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}

	doc := document.NewSolution(p.Problem, p.sense, result)
	doc.About, doc.Seconds = p.about, document.Seconds{Load: p.seconds, Solve: seconds}
	doc.Assumptions = append(doc.Assumptions, flags.describeStarts(result.Status)...)
	flags.doubtGuess(doc.Guessed, &doc.About)
	if doc.Objective == nil || len(doc.X) == 0 {
		out.dropPictures(cmd)
	}
	if err := out.emit(cmd, doc.Output(), &doc.About); err != nil {
		return err
	}
	switch result.Status {
	case activeset.Infeasible, activeset.Unbounded:
		return noSolution(path, result.Status, doc.Conflict)
	case activeset.Limit:
		return statusError{exitNotProven, fmt.Errorf("stopped without a proven answer: %s", reason)}
	case activeset.Numerical:
		return statusError{exitNotProven, errors.New("accuracy was lost; try another --method, or rescale the problem")}
	case activeset.DeadPoint:
		return statusError{exitNotProven, errors.New("stopped at a dead point; more --starts may find a proven minimiser")}
	}
	return nil
}

func noSolution(path string, status activeset.Status, conflict []document.Conflict) error {
	message := fmt.Sprintf("%s is %s", path, status)
	if len(conflict) > 0 {
		limits := make([]string, len(conflict))
		for k, limit := range conflict {
			limits[k] = limit.String()
		}
		message += ": these cannot all hold: " + output.List(limits, 8, ", ")
	}
	return statusError{exitNoSolution, errors.New(message)}
}
