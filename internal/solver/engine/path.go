package engine

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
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
	stop, h, screen, lowest := min(max(end, first), last), s.homotopy(), s.newScreen(), warm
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
				lowest = warm
			}
			if status = s.stepPast(stop, lowest); status == Optimal && s.t != stop {
				lowest = min(lowest+1, rewidened)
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
		if ray := s.checker.Ray(r.X, r.Ray, s.t); ray.Leaving > accepted || ray.Curvature > 0 {
			return false
		}
	}
	return math.Abs(s.certificateEnd(-pace)-s.t) <= accepted*s.span()
}

// span returns the size of a change in t that matters here.
func (s *Solver) span() float64 { return max(min(s.naturalSpan(), s.path.span), math.Abs(s.t)) }

// naturalSpan returns the change in t that would change the costs or the limits by the point's own size.
func (s *Solver) naturalSpan() float64 {
	natural := min(s.tol.xSize/max(kernel.MaxAbs(s.m.DLower), kernel.MaxAbs(s.m.DUpper)), s.tol.zSize/kernel.MaxAbs(s.m.DCost))
	if !(natural < math.Inf(1)) {
		return 1
	}
	return natural
}

// stepPast carries a path on where pivots cannot (Gould 1991, §5). It climbs the ladder a little past t,
// traces back, and yields the start of the segment that it finds at t. If the way back is barred too, it
// tries again closer. It returns Optimal once it has moved on, and otherwise what lies beyond t.
func (s *Solver) stepPast(end float64, lowest rung) Status {
	h := s.homotopy()
	t, pace, span, left := s.t, h.pace, s.span(), math.Abs(end-s.t)
	if err := s.yieldSegment(Segment{t, t}); err != nil {
		return Limit
	}
	s.forgetNaNs()
	s.measureResult()
	saved, guess, nearest := s.save(), slices.Clone(s.result.X[:s.m.N]), 1e3*closeness*span
	// The odd factor keeps clear of breakpoints at round numbers.
	for past := min(1e-4*span, left) / math.Phi; ; {
		last := past <= nearest
		if s.t = t + pace*max(past, nearest); left <= 2*nearest {
			s.t, last = end, true
		}
		s.note("solving at t = %.12g, just past a breakpoint", s.t)
		status, reached := s.climb(lowest, guess), past
		switch {
		case status == Infeasible || status == Unbounded:
			if reached = pace * (s.certificateEnd(-pace) - t); reached <= accepted*span || last {
				s.restore(saved)
				return status
			}
			s.restore(saved)
		case status.Solved():
			var err error
			if reached, err = s.bridge(t, nearest, last); !errors.Is(err, errUnsettled) {
				return statusOf(err)
			}
			if !last {
				break
			}
			if status = Numerical; lowest < rewidened {
				lowest++
				continue
			}
			fallthrough
		default:
			s.restore(saved)
			return status
		}
		past = min(reached, past) / math.Phi
	}
}

// bridge joins the minimiser that the solver holds to the path, which has come as far as t. Unless the
// two are adjacent it first traces back, past all but the breakpoints nearest to t. If that fails, it
// returns errUnsettled and the distance left.
func (s *Solver) bridge(t, nearest float64, adjacent bool) (left float64, err error) {
	h, to := s.homotopy(), s.t
	if to == t {
		return 0, nil
	}
	if !adjacent {
		near := t + math.Copysign(nearest, to-t)
		err := h.follow(near, func(segment Segment) error {
			if segment.From != segment.To {
				to = near + (segment.From-near)/2
			}
			return nil
		}, nil)
		if status := statusOf(err); status == Limit {
			return 0, err
		} else if status != Optimal {
			return math.Abs(s.t - t), errUnsettled
		}
	}
	length := math.Abs(to - t)
	found := s.save()
	h.aim(math.Copysign(math.Inf(1), to-t))
	h.advance(-math.Abs(s.t-t), t)
	proven := s.verify(Segment{t, to})
	s.tighten(!proven)
	if !proven && adjacent {
		// So short a stretch needs no slopes, which may be too steep to carry back.
		s.restore(found)
		h.stop()
		s.t = t
		proven = s.verify(Segment{t, to})
	}
	if !proven {
		return 0, errUnsettled
	}
	if err := s.yieldSegment(Segment{t, to}); err != nil {
		return length, err
	}
	h.advance(length, to)
	return 0, nil
}
