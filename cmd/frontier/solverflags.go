package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/report/document"
	"github.com/frontier/frontier/parametric"
)

// solverFlags choose the method and limit its time.
type solverFlags struct {
	name      string
	timeLimit timeLimit
	began     time.Time
	// wait lets the work take as long as it needs to stop.
	wait func()
}

func (s *solverFlags) register(cmd *cobra.Command) {
	s.name = string(activeset.Auto)
	methods := oneOf(&s.name, "auto", "tableau", "range-space", "null-space", "variable-reduction", "block-lu", "extended-basis", "wolfe")
	section(cmd, "Solver", func(flags *pflag.FlagSet) {
		flags.Var(methods, "method", "auto, tableau, range-space, null-space, variable-reduction, block-lu, extended-basis or wolfe")
		flags.Var(&s.timeLimit, "time-limit", "stop after this long, as in 60s (default none)")
	})
	cmd.PreRun = s.begin
}

// begin starts the clock, so that the time limit holds for reading and estimating too.
func (s *solverFlags) begin(cmd *cobra.Command, _ []string) {
	s.began = time.Now()
	ctx, cancel := s.limit(cmd.Context())
	release := abandonAfter(ctx, cmd, s.whyStopped)
	s.wait = func() {
		release()
		cancel()
	}
}

func (s *solverFlags) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if s.timeLimit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, s.began.Add(time.Duration(s.timeLimit)))
}

func (s *solverFlags) method() activeset.Method { return activeset.Method(s.name) }

// start returns the context of the work, which ends at the time limit or at Ctrl-C. A second Ctrl-C,
// or one after stop, ends the program.
func (s *solverFlags) start(cmd *cobra.Command) (ctx context.Context, stop func()) {
	ctx, release := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, release)
	ctx, cancel := s.limit(ctx)
	s.wait()
	s.wait = abandonAfter(ctx, cmd, s.whyStopped)
	return ctx, func() {
		s.wait()
		cancel()
		release()
	}
}

// whyStopped says what cut the work short. It must be asked before the context is stopped.
func (s *solverFlags) whyStopped(ctx context.Context) string {
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return fmt.Sprintf("the time limit of %s was reached", &s.timeLimit)
	case ctx.Err() != nil:
		return "interrupted"
	}
	return "the limit on iterations was reached"
}

// explain puts the cause in place of a context's own error.
func (s *solverFlags) explain(ctx context.Context, err error) error {
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return statusError{exitNotProven, fmt.Errorf("stopped without an answer: %s", s.whyStopped(ctx))}
	}
	return err
}

// warnIfIncomplete says why a path stops short of what is known.
func (s *solverFlags) warnIfIncomplete(ctx context.Context, doc *document.Path) {
	switch doc.After {
	case parametric.Limit:
		doc.Warnings = append(doc.Warnings, "the path is not complete: "+s.whyStopped(ctx))
	case parametric.Numerical:
		doc.Warnings = append(doc.Warnings, "the path is not complete: accuracy was lost; try another --method")
	case parametric.DeadPoint:
		doc.Warnings = append(doc.Warnings, "the path is not complete: it stops at a dead point; a sweep from just beyond it, or with more --starts, may go on")
	}
}
