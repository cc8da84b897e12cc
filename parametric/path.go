// Package parametric follows the minimiser of a quadratic program whose costs and limits move with t:
//
//	minimise ½xᵀHx + (c + t·δc)ᵀx + c0
//	subject to Min + t·δb ≤ Ax ≤ Max + t·δb, Lower + t·δl ≤ x ≤ Upper + t·δu
//
// The minimiser is piecewise linear in t, and the path is found exactly, breakpoint by breakpoint.
// For a nonconvex problem it is a path of local minimisers, which may jump.
package parametric

import (
	"math"
	"math/big"
	"sort"

	"github.com/frontier/frontier/activeset"
)

// Direction says how a problem changes with a unit of t. A nil slice means no change.
type Direction struct {
	Cost         []float64 // δc
	RHS          []float64 // δb
	Lower, Upper []float64 // δl, δu
}

// Event is a change in the working set.
type Event struct {
	Kind     activeset.Kind
	Index    int
	Name     string
	From, To activeset.State
}

// Segment is a piece of the path on which x(t) = X + (t − From)·DX, and likewise the multipliers
// y of the rows and z of the bounds.
type Segment struct {
	From, To float64 // To may be +Inf
	X, DX    []float64
	Y, DY    []float64
	Z, DZ    []float64
	// Objective holds the optimal value as a polynomial in t − From, constant term first.
	Objective [3]float64
	// Jump is true where x does not continue from the segment before.
	Jump bool
	// Events lists what changed at From. The first segment has none: see Path.Held.
	Events []Event
	// Exact is set by the method Wolfe.
	Exact *ExactSegment
}

// ExactSegment is a segment in rational numbers. To is nil for +Inf.
type ExactSegment struct {
	From, To *big.Rat
	X, DX    []*big.Rat
}

// At returns x(t).
func (s *Segment) At(t float64) []float64 {
	x := make([]float64, len(s.X))
	for j := range x {
		x[j] = s.X[j] + (t-s.From)*s.DX[j]
	}
	return x
}

// Value returns the optimal value at t.
func (s *Segment) Value(t float64) float64 {
	step := t - s.From
	return s.Objective[0] + step*(s.Objective[1]+step*s.Objective[2])
}

// End says what lies beyond one end of a path.
type End string

// The ends.
const (
	Range      End = "range"      // the end of the range that was asked for
	Infeasible End = "infeasible" // no point meets the limits
	Unbounded  End = "unbounded"  // the objective falls without end
	Limit      End = "limit"      // unknown: out of time or iterations, cancelled, or stopped by the caller
	Numerical  End = "numerical"  // unknown: accuracy was lost
	DeadPoint  End = "dead_point" // unknown: a point could be neither proven a minimiser nor escaped
)

// Gap is a stretch of t between two segments on which a nonconvex problem has no global minimiser.
type Gap struct {
	From, To float64
	Reason   End
}

// Path is the minimiser as a function of t. Its segments have positive length and meet exactly, but for
// the gaps. A minimiser that exists at a single t gives a segment of length zero.
type Path struct {
	Segments      []Segment
	Before, After End
	Gaps          []Gap
	// Held lists the limits held on the first segment, as changes from Free.
	Held []Event
	// Method is the method that finished the path.
	Method activeset.Method
	// Guess and GuessIterations are those of the solve that found the first point.
	Guess           activeset.Guess
	GuessIterations int
	// Residuals is the worst found on the path, against the problem as given.
	Residuals activeset.Residuals
	// Failure is set where there are no segments: the outcome at the start of the range, with its certificate.
	Failure *activeset.Result
}

// At returns x(t), or false if the path does not cover t. At a jump it gives the later segment's x.
func (p *Path) At(t float64) ([]float64, bool) {
	if s := p.segment(t); s != nil {
		return s.At(t), true
	}
	return nil, false
}

// Value returns the optimal value at t, or false if the path does not cover t.
func (p *Path) Value(t float64) (float64, bool) {
	if s := p.segment(t); s != nil {
		return s.Value(t), true
	}
	return 0, false
}

func (p *Path) segment(t float64) *Segment {
	k := sort.Search(len(p.Segments), func(k int) bool { return p.Segments[k].From > t }) - 1
	if k < 0 || math.IsNaN(t) || math.IsInf(t, 0) || t > p.Segments[k].To {
		return nil
	}
	return &p.Segments[k]
}
