// Frontier traces efficient frontiers, and solves and sweeps quadratic programs. See docs/commands.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/portfolio"
)

// version is set by the release build.
var version string

func main() {
	paceCollector()
	if err := newRoot().Execute(); err != nil {
		for line := range strings.Lines("frontier: " + err.Error()) {
			fmt.Fprintln(os.Stderr, output.Printable(strings.TrimSuffix(line, "\n")))
		}
		os.Exit(exitStatus(err))
	}
}

func newRoot() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "frontier",
		Short: "Exact efficient frontiers and parametric quadratic programs",
		Long: `Frontier traces the whole efficient frontier of a market, corner by corner, and follows
the solution of any quadratic program as its costs and limits move.

Exit status: 0 an answer; 1 bad usage or input; 3 infeasible or unbounded;
4 stopped without a proven answer.`,
		Example: `  frontier demo
  frontier trace prices.csv --max-weight 0.1 --out frontier.png
  frontier sweep model.csv --to 5`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		newDemoCommand(),
		newTraceCommand(),
		newVaryCommand(),
		newEstimateCommand(),
		newBacktestCommand(),
		newResampleCommand(),
		newMergeCommand(),
		newSolveCommand(),
		newSweepCommand(),
		newReportCommand(),
	)
	setUpHelp(root)
	return root
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok {
		return info.Main.Version
	}
	return version
}

// The exit statuses other than success.
const (
	exitBadInput    = 1
	exitNoSolution  = 3 // infeasible or unbounded
	exitNotProven   = 4
	exitInterrupted = 130
)

// statusError is an error with its own exit status.
type statusError struct {
	status int
	error
}

func (e statusError) Unwrap() error { return e.error }

func exitStatus(err error) int {
	if withStatus, ok := errors.AsType[statusError](err); ok {
		return withStatus.status
	}
	_, infeasible := errors.AsType[*portfolio.InfeasibleError](err)
	_, unbounded := errors.AsType[*portfolio.UnboundedError](err)
	switch {
	case infeasible, unbounded, errors.Is(err, portfolio.ErrUnreachable):
		return exitNoSolution
	case errors.Is(err, portfolio.ErrNumerical), errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return exitNotProven
	}
	return exitBadInput
}
