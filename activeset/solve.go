package activeset

import (
	"context"
	"errors"
	"slices"

	"github.com/frontier/frontier/internal/solver/engine"
	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

// Solve finds a minimiser: a global one if the problem is convex, and otherwise a local one.
// Bad input, and a problem that the chosen method cannot take, are errors. Infeasibility and
// unboundedness are statuses, and so is cancellation, which gives Limit and the point reached.
func Solve(ctx context.Context, p *Problem, opts *Options) (*Result, error) {
	arena := qp.TakeArena()
	defer arena.Release()
	s, err := newSolver(p, opts, arena)
	if err != nil {
		return nil, err
	}
	return s.Solve(ctx)
}

// Solver solves a problem again and again as its costs and limits change. It keeps its factors and its
// memory from one solve to the next. It must not be used by two goroutines at once.
type Solver struct {
	data   *qp.Data
	opts   Options
	model  *qp.Model
	engine *engine.Solver // nil for Wolfe
	warm   bool
	result Result
	states []State
}

// NewSolver prepares to solve p. Between solves, the caller may change the Cost, Constant, Min, Max,
// Lower and Upper of p, but not its matrices.
func NewSolver(p *Problem, opts *Options) (*Solver, error) { return newSolver(p, opts, nil) }

func newSolver(p *Problem, opts *Options, arena *qp.Arena) (*Solver, error) {
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	s := &Solver{data: (*qp.Data)(p)}
	if opts != nil {
		s.opts = *opts
	}
	var err error
	if s.model, err = s.data.ModelIn(arena); err != nil || s.opts.Method == Wolfe {
		return s.orNil(err)
	}
	s.engine, err = engine.New(s.model, engine.Options{Method: kkt.Method(s.opts.Method), Guess: engine.Guess(s.opts.Guess), MaxIterations: s.opts.MaxIterations, Log: s.opts.Log, Name: s.data.Name})
	if err == nil {
		err = s.data.CheckStart(s.opts.Start, s.opts.Starts)
	}
	if w := s.opts.Warm; w != nil && err == nil {
		s.warm = true
		err = engine.AdoptStates(s.engine, slices.Concat(w.VariableStates, w.RowStates), slices.Concat(w.X, w.Activity))
	}
	return s.orNil(err)
}

func (s *Solver) orNil(err error) (*Solver, error) {
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Solve solves the problem as it now stands, starting from the last working set. The Result belongs to
// the Solver, and the next call overwrites it.
func (s *Solver) Solve(ctx context.Context) (*Result, error) {
	if err := s.data.Load(s.model); err != nil {
		return nil, err
	}
	if err := s.data.CheckOrder(s.model); err != nil {
		return nil, err
	}
	if s.engine == nil {
		return s.solveExactly(ctx)
	}
	r := s.engine.Best(ctx, 0, engine.Start{Warm: s.warm, Guess: s.opts.Start, Count: s.opts.Starts, Seed: s.opts.Seed})
	s.warm = true
	return s.report(ctx, r), nil
}

// report fills in the result from the engine's.
func (s *Solver) report(ctx context.Context, r *engine.Result) *Result {
	m, n, out := s.model, s.model.N, &s.result
	if s.states == nil {
		s.states = make([]State, m.Size())
	}
	*out = Result{Status: Status(r.Status), Method: Method(r.Method), Objective: r.Objective + s.data.Constant,
		Iterations: r.Iterations, Guess: Guess(r.Guess), GuessIterations: r.GuessIterations, Residuals: Residuals(r.Residuals),
		X: r.X[:n:n], Z: r.Z[:n:n], Y: r.Z[n:], Activity: r.X[n:], VariableStates: s.states[:n:n], RowStates: s.states[n:]}
	for j, side := range r.Side {
		s.states[j] = engine.StateOf[State](m, j, side)
	}
	switch out.Status {
	case Unbounded:
		out.Ray = r.Ray
	case Infeasible:
		out.Farkas = r.Farkas
		for j, z := range engine.Conflict(ctx, m, r.Farkas, 0, false) {
			c := Constraint{Kind: Variable, Index: j, Name: s.data.Name(j), Side: AtLower, Value: m.Lower[j]}
			if j >= n {
				c.Kind, c.Index = Row, j-n
			}
			if z < 0 {
				c.Side, c.Value = AtUpper, m.Upper[j]
			}
			if z != 0 {
				out.Conflict = append(out.Conflict, c)
			}
		}
	}
	return out
}
