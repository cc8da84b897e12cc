package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

// Solver holds an iterate on the scaled model, from one solve or stretch of path to the next.
type Solver struct {
	iterate
	original *qp.Model
	scaling  qp.Scaling
	checker  *qp.Checker
	opts     Options
	result   Result

	// shifts are in force, and leftover ones have been given back but not yet followed by the point.
	shifts, leftover []costShift
	// wide says that the rows have been widened.
	wide   bool
	frozen qp.Vectors
	path   pathProof
	// movers are made when they are first needed.
	movers struct {
		primal   *primal
		dual     *dual
		homotopy *homotopy
		coneTest *coneTest
	}
}

// New returns a solver for m, or says why the options cannot take it.
func New(m *qp.Model, opts Options) (*Solver, error) {
	if opts.Method == "" {
		opts.Method = kkt.Auto
	}
	if err := kkt.Check(opts.Method, m); err != nil {
		return nil, err
	}
	switch opts.Guess {
	case "", GuessAuto, GuessNone:
	case GuessInterior:
		if !m.Convex {
			return nil, errors.New("the interior-point guess needs a convex problem, and H is not positive semidefinite")
		}
	default:
		return nil, fmt.Errorf("there is no guess %q; the guesses are auto, interior and none", opts.Guess)
	}
	s := &Solver{original: m, checker: qp.NewChecker(m), opts: opts}
	var scaled *qp.Model
	scaled, s.scaling = m.Scaled()
	s.init(scaled, opts.Method)
	if opts.Log != nil {
		s.log = s.logIteration
	}
	return s, nil
}

func lazily[T any](part **T, build func(*iterate) *T, it *iterate) *T {
	if *part == nil {
		*part = build(it)
	}
	return *part
}

func (s *Solver) primal() *primal     { return lazily(&s.movers.primal, newPrimal, &s.iterate) }
func (s *Solver) dual() *dual         { return lazily(&s.movers.dual, newDual, &s.iterate) }
func (s *Solver) homotopy() *homotopy { return lazily(&s.movers.homotopy, newHomotopy, &s.iterate) }
func (s *Solver) coneTest() *coneTest { return lazily(&s.movers.coneTest, newConeTest, &s.iterate) }

// reload takes in the costs and limits of the model given to New, as they now stand.
func (s *Solver) reload() {
	s.scaling.Apply(s.m, s.original)
	s.shifts, s.wide = s.shifts[:0], false
}

// Method returns the method now in use.
func (s *Solver) Method() kkt.Method { return s.eq.method }

// begin starts the clock for a call from outside.
func (s *Solver) begin(ctx context.Context) {
	s.ctx, s.iterations, s.budget = ctx, 0, s.opts.MaxIterations
	if s.budget <= 0 {
		s.budget = 10000 + 200*s.m.Size()
	}
	s.result.Guess, s.result.GuessIterations = GuessNone, 0
}

func (s *Solver) logIteration(what string, j int) {
	if j >= 0 {
		what += " " + s.opts.Name(j)
	}
	s.note("%6d  %-18s %-28s freedom %d, limits unmet %d", s.iterations, s.eq.method, what, s.freeCount-s.m.M, s.violated.count)
}

// note writes a line to the log, if there is one.
func (s *Solver) note(format string, args ...any) {
	if s.opts.Log != nil {
		// A log that cannot be written is no reason to stop solving.
		_, _ = fmt.Fprintf(s.opts.Log, format+"\n", args...)
	}
}
