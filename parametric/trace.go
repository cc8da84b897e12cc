package parametric

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/solver/engine"
	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

// Trace returns the path over from ≤ t ≤ to, where to may be +Inf. It covers every t in that range at
// which a minimiser exists. The options apply to the first solve, and the method to the whole path.
// Cancellation is not an error: it ends the path early, with After set to Limit.
func Trace(ctx context.Context, p *activeset.Problem, d Direction, from, to float64, opts *activeset.Options) (*Path, error) {
	var segments []Segment
	path, err := Stream(ctx, p, d, from, to, opts, func(s Segment) bool {
		segments = append(segments, s)
		return true
	})
	if err != nil {
		return nil, err
	}
	path.Segments = segments
	return path, nil
}

// Stream is Trace for paths too long to store. It passes each segment to yield, which may keep it or
// return false to stop, and returns a Path with no Segments.
func Stream(ctx context.Context, p *activeset.Problem, d Direction, from, to float64, opts *activeset.Options, yield func(Segment) bool) (*Path, error) {
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	if math.IsInf(from, 0) || !(from <= to) {
		return nil, fmt.Errorf("t cannot run from %v to %v: the range must start at a finite t, and not end before it", from, to)
	}
	if opts == nil {
		opts = &activeset.Options{}
	}
	data := (*qp.Data)(p)
	m, err := model(data, d)
	if err != nil {
		return nil, err
	}
	r := newRecorder(data, m, yield)
	if opts.Method == activeset.Wolfe {
		err = r.traceExactly(ctx, from, to)
	} else {
		err = r.trace(ctx, from, to, opts)
	}
	if err == nil && r.count == 0 {
		err = r.explain(ctx, p, from, opts)
	}
	if err != nil {
		return nil, err
	}
	return r.path, nil
}

func model(data *qp.Data, d Direction) (*qp.Model, error) {
	m, err := data.Model()
	if err != nil {
		return nil, err
	}
	err = errors.Join(data.Fill(m.DCost, 0, m.N, "the direction's Cost", d.Cost, 0),
		data.Fill(m.DLower, 0, m.N, "the direction's Lower", d.Lower, 0), data.Fill(m.DUpper, 0, m.N, "the direction's Upper", d.Upper, 0),
		data.Fill(m.DLower, m.N, m.M, "the direction's RHS", d.RHS, 0))
	if err != nil {
		return nil, err
	}
	copy(m.DUpper[m.N:], m.DLower[m.N:])
	return m, data.CheckOrder(m)
}

func endOf(status engine.Status) End {
	if status == engine.Optimal {
		return Range
	}
	return End(status)
}

func (r *recorder) trace(ctx context.Context, from, to float64, opts *activeset.Options) error {
	s, err := engine.New(r.m, engine.Options{Method: kkt.Method(opts.Method), Guess: engine.Guess(opts.Guess), MaxIterations: opts.MaxIterations, Log: opts.Log, Name: r.data.Name})
	if err == nil {
		err = r.data.CheckStart(opts.Start, opts.Starts)
	}
	if w := opts.Warm; w != nil && err == nil {
		err = engine.AdoptStates(s, slices.Concat(w.VariableStates, w.RowStates), slices.Concat(w.X, w.Activity))
	}
	if err != nil {
		return err
	}
	start := engine.Start{Warm: opts.Warm != nil, Guess: opts.Start, Count: opts.Starts, Seed: opts.Seed}
	sweep := s.Sweep(ctx, from, to, func(t float64) *engine.Result { return s.Best(ctx, t, start) }, func(p *qp.Piece) bool {
		return r.add(p, s.Sides(), s.Resolution(), nil)
	})
	r.finish()
	path := r.path
	path.Before, path.After, path.Method = endOf(sweep.Before), endOf(sweep.After), activeset.Method(s.Method())
	path.Guess, path.GuessIterations, path.Residuals = activeset.Guess(sweep.Guess), sweep.GuessIterations, activeset.Residuals(sweep.Residuals)
	for _, gap := range sweep.Gaps {
		path.Gaps = append(path.Gaps, Gap{From: gap.From, To: gap.To, Reason: Unbounded})
	}
	return nil
}

// explain gives a path with no segments the outcome at the start of its range.
func (r *recorder) explain(ctx context.Context, p *activeset.Problem, t float64, opts *activeset.Options) error {
	m, n := r.m, r.m.N
	cost, lower, upper := make([]float64, n), make([]float64, m.Size()), make([]float64, m.Size())
	unsettled := r.path.After == Limit || r.path.After == Numerical || r.path.After == DeadPoint
	for j := range m.Size() {
		if j < n {
			cost[j] = m.Cost[j] + t*m.DCost[j]
		}
		if lower[j], upper[j] = m.Limits(j, t); lower[j] > upper[j] && !unsettled {
			c := activeset.Constraint{Kind: activeset.Variable, Index: j, Name: r.data.Name(j), Side: activeset.AtLower, Value: lower[j]}
			other := c
			other.Side, other.Value = activeset.AtUpper, upper[j]
			r.path.Failure = &activeset.Result{Status: activeset.Infeasible, Method: r.path.Method, Conflict: []activeset.Constraint{c, other}}
			r.path.Before = Infeasible
			return nil
		}
	}
	if unsettled {
		r.path.Failure = &activeset.Result{Status: activeset.Status(r.path.After), Method: r.path.Method}
		return nil
	}
	at := *p
	at.Cost, at.Lower, at.Upper, at.Min, at.Max = cost, lower[:n], upper[:n], lower[n:], upper[n:]
	result, err := activeset.Solve(ctx, &at, opts)
	if err != nil {
		return err
	}
	if r.path.Failure = result; result.Status == activeset.Infeasible || result.Status == activeset.Unbounded {
		r.path.Before = End(result.Status)
	}
	return nil
}
