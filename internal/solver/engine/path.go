package engine

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/solver/qp"
)

// pathProof is what the segments of a path are checked with, before they are yielded.
type pathProof struct {
	// open says that a path is being followed, and every that all its segments are checked.
	open, every bool
	yield       func(Segment) bool
	// span is the natural one at the start, where the point is proven and so cannot be absurdly large.
	span    float64
	checker *qp.PathChecker
	piece   qp.Piece
	worst   qp.Residuals
}

// Follow traces the path from the minimiser that the solver holds to t = end, in either direction, and
// yields each segment. It returns Optimal if it got there, and otherwise what lies beyond its last t.
func (s *Solver) Follow(ctx context.Context, end float64, yield func(Segment) bool) Status {
	s.begin(ctx)
	s.path.open, s.path.yield = true, yield
	defer func() { s.path.open = false }()
	if s.unshift(everyShift) {
		if status := s.climb(warm, nil); !status.Solved() {
			return status
		}
	}
	defer s.extraPrecision(len(s.u) <= smallModel)()
	if s.path.span = s.naturalSpan(); end != s.t {
		s.path.span = min(s.path.span, math.Abs(end-s.t))
	}
	first, last := s.original.Span()
	stop, h, screen := min(max(end, first), last), s.homotopy(), s.newScreen()
	stuck := 0 // steps past t in a row, between which pivots got nowhere
	for {
		from := s.t
		err := h.follow(stop, s.yieldSegment, screen)
		if err == nil && !math.IsInf(stop, 0) {
			_, err = h.checkPoint(true)
		}
		status := statusOf(err)
		if status == Infeasible || status == Unbounded {
			if s.certify(err); !s.endsHere(h.pace) {
				status = Numerical
			}
		}
		if status == Numerical {
			s.note("pivots stop at t = %.12g: %v", s.t, err)
			s.tighten(errors.Is(err, errRefuted))
			if s.t != from {
				stuck = 0
			}
			if status = s.stepPast(stop, stuck); status == Optimal && s.t != stop {
				stuck++
				continue
			}
		}
		if status == Optimal && !math.IsInf(stop, 0) {
			status = statusOf(s.yieldSegment(Segment{s.t, s.t}))
		}
		if status == Optimal && stop != end {
			return Infeasible
		}
		return status
	}
}

// tighten gives the rest of the path strict tolerances and extra precision, if a segment has been refuted.
func (s *Solver) tighten(refuted bool) {
	if refuted {
		s.strict, s.eq.exact.on = true, s.exactSuits()
	}
}

// yieldSegment passes a segment on, if it is what it claims to be.
func (s *Solver) yieldSegment(segment Segment) error {
	if s.path.yield == nil {
		return nil
	}
	if segment.From != segment.To {
		if s.path.every && !s.verify(segment) {
			return errRefuted
		}
		if err := s.checkInside(segment.To); err != nil {
			return err
		}
	}
	if !s.path.yield(segment) {
		return errStopped
	}
	return nil
}

// verify checks the ends of the segment that starts at the point, against the original data.
func (s *Solver) verify(segment Segment) bool {
	p := &s.path
	if p.checker == nil {
		p.checker = qp.NewPathChecker(s.original)
		qp.Carve(len(s.u), &p.piece.V, &p.piece.DV, &p.piece.Z, &p.piece.DZ)
	}
	p.piece.From, p.piece.To = segment.From, segment.To
	s.readPoint(p.piece.V, p.piece.Z)
	s.readSlopes(p.piece.DV, p.piece.DZ)
	residuals := p.checker.Measure(&p.piece)
	if !(residuals.Worst() <= accepted || s.strict && residuals.Worst() <= acceptedOnPath) {
		s.note("the segment from t = %.12g to %.12g has the residuals %.1e", segment.From, segment.To, residuals)
		return false
	}
	p.worst = p.worst.Join(residuals)
	return true
}

// checkInside tests the inside of a nonconvex model's segment, where a multiplier that stays at zero
// may hide a way down.
func (s *Solver) checkInside(to float64) error {
	if s.m.Convex {
		return nil
	}
	h, t, kept := s.homotopy(), s.t, slices.Clone(s.u)
	step, stalls := min(math.Abs(to-t), s.span())/math.Phi, h.stalls
	h.advance(step, t+h.pace*step)
	direction, err := s.coneTest().examine()
	h.advance(-step, t)
	copy(s.u, kept)
	if h.stalls = stalls; direction != nil {
		return errUnsettled
	}
	return err
}

// endsHere reports whether the result's certificate holds just beyond t, in the given direction.
func (s *Solver) endsHere(pace float64) bool {
	if r := &s.result; r.Ray != nil {
		if ray := s.checker.Ray(r.X, r.Ray, s.t); !ray.KeepsLimits() || ray.Curvature > 0 {
			return false
		}
	}
	return math.Abs(s.certificateEnd(-pace)-s.t) <= accepted*s.span()
}
