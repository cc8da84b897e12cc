package engine

import (
	"context"
	"math"

	"github.com/frontier/frontier/internal/solver/qp"
)

// Sweep is what lies around and between the segments of a path.
type Sweep struct {
	// Before and After are Optimal where the path reaches the end of its range.
	Before, After Status
	// Gaps are the stretches between segments on which a nonconvex model is unbounded.
	Gaps     []Segment
	Segments int
	// Guess and GuessIterations are those of the solve that found the first point.
	Guess           Guess
	GuessIterations int
	// Residuals is the worst found at the ends of the segments.
	Residuals qp.Residuals
}

// Sweep yields segments that cover every t in [from, to] at which a global minimiser exists. Each has been
// checked against the original data, and has a positive length unless it stands alone. solve finds the
// first point of a stretch. Where it finds none, its certificate says from which t the search goes on.
func (s *Solver) Sweep(ctx context.Context, from, to float64, solve func(t float64) *Result, yield func(*qp.Piece) bool) Sweep {
	out := Sweep{Before: Optimal, Guess: GuessNone}
	first, last := s.original.Span()
	t, edge, reached := from, min(to, last), math.NaN()
	if first > from {
		t, out.Before = first, Infeasible
	}
	out.After = Infeasible
	s.path.every, s.path.worst = true, qp.Residuals{}
	defer func() { s.path.every = false }()
	take := func(segment Segment) bool {
		if segment.From > reached {
			out.Gaps = append(out.Gaps, Segment{reached, segment.From})
		}
		reached, out.Segments, out.Residuals = segment.To, out.Segments+1, s.path.worst
		return yield(&s.path.piece)
	}
	for tries := 0; ; tries++ {
		// What ends within rounding of the range leaves the last point of that to be tried.
		if t > edge && t-edge <= closeness*max(math.Abs(edge), math.Abs(from)) && edge >= from {
			t = edge
		}
		if t > edge || math.IsInf(t, 1) {
			return out
		}
		result := solve(t)
		status := result.Status
		switch {
		case status.Solved() || status == DeadPoint:
			if out.Segments == 0 {
				out.Guess, out.GuessIterations = result.Guess, result.GuessIterations
			}
			if out.After = s.sweepFrom(ctx, to, take); out.After != Unbounded || s.m.Convex {
				return out
			}
			t = s.t
		case status == Unbounded || status == Infeasible:
			if out.Segments == 0 {
				out.Before = status
			}
			if status == Unbounded {
				out.After = Unbounded
			}
		default:
			out.After = status
			return out
		}
		if t == edge {
			return out
		}
		next := s.certificateEnd(1)
		if !(next > t) || tries > 100+10*len(s.u) {
			out.After = Numerical
			return out
		}
		t = next
	}
}

// sweepFrom follows the path from a solved point, and yields that point alone if the path leads nowhere.
func (s *Solver) sweepFrom(ctx context.Context, to float64, yield func(Segment) bool) Status {
	t, solved, alone := s.t, s.result.Status.Solved(), true
	var saved snapshot
	if len(s.shifts) == 0 {
		saved = s.save()
	}
	after := s.Follow(ctx, to, func(segment Segment) bool {
		if saved.side == nil {
			saved = s.save()
		}
		alone = alone && segment.From == segment.To
		return segment.From == segment.To || yield(segment)
	})
	if alone && solved {
		if saved.side != nil {
			s.restore(saved)
		}
		s.homotopy().stop()
		if !s.verify(Segment{t, t}) {
			return Numerical
		}
		if !yield(Segment{t, t}) {
			return Limit
		}
	}
	return after
}
