// Package engine is the active-set iteration and the homotopy. Both work on a scaled qp.Model and know
// its linear algebra only as a kkt.System, whose inputs and outputs they share: u[j] is the value of a
// free variable, and the multiplier of a held one.
//
// Each part uses only those before it:
//
//	workingSet  which variables are held, and where
//	point       the outputs at some t, their limits and tolerances
//	equations   the System of the working set, with iterative refinement
//	iterate     a point and its equations, kept in step
//	primal, dual, homotopy, coneTest
//	            the ways to move an iterate
//	Solver      the starts, the ladder of ever sounder ways to solve, and the proofs
package engine

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/frontier/frontier/internal/solver/kkt"
)

// Status is what a solve proved.
type Status string

// The statuses.
const (
	Optimal      Status = "optimal"
	WeakMinimum  Status = "weak_minimum"
	LocalMinimum Status = "local_minimum"
	DeadPoint    Status = "dead_point"
	Infeasible   Status = "infeasible"
	Unbounded    Status = "unbounded"
	Limit        Status = "limit"
	Numerical    Status = "numerical"
)

// Solved reports whether the status proves a minimiser.
func (s Status) Solved() bool { return s == Optimal || s == WeakMinimum || s == LocalMinimum }

// The ways in which a piece of work can end early.
var (
	errLimit     = errors.New("out of time or iterations")
	errNumerical = errors.New("accuracy was lost")
	errDeadPoint = errors.New("dead point")
	// errStopped says that the caller has seen enough of a path.
	errStopped = errors.New("stopped")
	// errUnsettled says that the point is no longer known to be a minimiser on its working set.
	errUnsettled = errors.New("the point must be found again")
	errRefuted   = fmt.Errorf("the original data refute a segment, and %w", errUnsettled)
)

// infeasibleError holds the multipliers of the rows that prove it, and unboundedError a ray.
// Both are in scaled units, and not yet checked.
type (
	infeasibleError struct{ farkas []float64 }
	unboundedError  struct{ ray []float64 }
)

func (*infeasibleError) Error() string { return "infeasible" }
func (*unboundedError) Error() string  { return "unbounded" }

// statusOf returns the status that an outcome claims.
func statusOf(err error) Status {
	if err == nil {
		return Optimal
	}
	_, infeasible := errors.AsType[*infeasibleError](err)
	_, unbounded := errors.AsType[*unboundedError](err)
	switch {
	case errors.Is(err, errLimit), errors.Is(err, errStopped):
		return Limit
	case infeasible:
		return Infeasible
	case unbounded:
		return Unbounded
	case errors.Is(err, errDeadPoint):
		return DeadPoint
	}
	return Numerical
}

// Options adjusts a Solver.
type Options struct {
	Method        kkt.Method
	Guess         Guess
	MaxIterations int
	// Stability is where the automatic choice of method starts.
	Stability kkt.Stability
	// Log receives a line for each iteration, in which Name names the variables and then the rows.
	Log  io.Writer
	Name func(j int) string
	// Screen lets Follow leave the multipliers of a large factor model's variables out of date.
	Screen bool
}

// clock counts the iterations of a call from outside, and says when to stop.
type clock struct {
	ctx                context.Context
	iterations, budget int
	// patience, unless it is zero, is the iteration at which the present attempt is given up as lost.
	patience int
	log      func(what string, j int)
}

func (c *clock) tick(what string, j int) error {
	if c.iterations++; c.log != nil {
		c.log(what, j)
	}
	if c.iterations > c.budget || c.ctx.Err() != nil {
		return errLimit
	}
	if c.patience > 0 && c.iterations > c.patience {
		return errNumerical
	}
	return nil
}
