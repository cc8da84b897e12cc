package engine

import (
	"errors"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// firstStep is the share of the span by which stepPast first steps.
const firstStep = 1e-4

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
// The more often it has been needed in a row, the higher it starts on the ladder and the farther it steps.
func (s *Solver) stepPast(end float64, stuck int) Status {
	h, lowest := s.homotopy(), min(rung(stuck), rewidened)
	t, pace, span, left := s.t, h.pace, s.span(), math.Abs(end-s.t)
	if err := s.yieldSegment(Segment{t, t}); err != nil {
		return Limit
	}
	s.forgetNaNs()
	s.measureResult()
	saved, guess, nearest := s.save(), slices.Clone(s.result.X[:s.m.N]), 1e3*closeness*span
	// The odd factor keeps clear of breakpoints at round numbers.
	for past := min(firstStep*span*float64(1+stuck*stuck), left) / math.Phi; ; {
		last := past <= nearest
		if s.t = t + pace*max(past, nearest); left <= 2*nearest {
			s.t, last = end, true
		}
		s.note("solving at t = %.12g, just past a breakpoint", s.t)
		var reached float64
		switch status := s.climb(lowest, guess); {
		case status == Infeasible || status == Unbounded:
			reached = pace * (s.certificateEnd(-pace) - t)
			if s.restore(saved); reached <= accepted*span || last {
				return status
			}
		case !status.Solved():
			s.restore(saved)
			return status
		default:
			var err error
			if reached, err = s.bridge(t, nearest, last); !errors.Is(err, errUnsettled) {
				return statusOf(err)
			}
			if last && lowest == rewidened {
				s.restore(saved)
				return Numerical
			} else if last {
				lowest++
			}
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
	if !proven && length > firstStep*s.span() {
		return length / 4, errUnsettled
	} else if !proven {
		return 0, errUnsettled
	}
	if err := s.yieldSegment(Segment{t, to}); err != nil {
		return length, err
	}
	h.advance(length, to)
	return 0, nil
}
