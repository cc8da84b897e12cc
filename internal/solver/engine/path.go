package engine

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// Seek finds a minimiser at the least t in [from, to] that has one. It returns the outcome there, or nil
// if there is no such t, and what rules out the t before: Infeasible, Unbounded, or Optimal for nothing.
// Each certificate says how far it holds, and the search goes on from there.
func (s *Solver) Seek(from, to float64, solve func(t float64) *Result) (*Result, Status) {
	first, last := s.original.Span()
	t, edge, before := from, min(to, last), Optimal
	if first > from {
		t, before = first, Infeasible
	}
	for tries := 0; ; tries++ {
		// What ends within rounding of the range leaves the last point of that to be tried.
		if t > edge && t-edge <= closeness*max(math.Abs(edge), math.Abs(from)) && edge >= from {
			t = edge
		}
		if t > edge || math.IsInf(t, 1) {
			return nil, before
		}
		result := solve(t)
		if result.Status != Infeasible && result.Status != Unbounded {
			return result, before
		}
		next := s.certificateEnd(result.Status, 1)
		if t == edge {
			return nil, result.Status
		}
		if !(next > t) || tries > 100+10*len(s.u) {
			result.Status = Numerical
			return result, before
		}
		t, before = next, result.Status
	}
}

// certificateEnd returns the t, in the given direction, at which the last certificate stops holding.
func (s *Solver) certificateEnd(status Status, pace float64) float64 {
	s.export()
	var value, rate float64
	if status == Infeasible {
		var terms float64
		if _, value, rate, terms = s.checker.Farkas(s.result.Farkas, s.t); math.Abs(value) <= rounding*terms {
			value = 0
		}
	} else {
		_, curvature, slope := s.checker.Ray(s.result.X, s.result.Ray, s.t)
		if curvature < 0 {
			return math.Inf(int(pace))
		}
		rate = -kernel.Dot(s.result.Ray, s.original.DCost)
		if math.Abs(rate) <= closeness*kernel.MaxAbs(s.result.Ray)*kernel.MaxAbs(s.original.DCost) {
			rate = 0
		}
		value = -slope - s.t*rate
	}
	if pace*rate >= 0 {
		return math.Inf(int(pace))
	}
	return 0 - value/rate
}

// Follow traces the path from the minimiser that the solver holds to t = end, in either direction, and
// yields each segment. It returns Optimal if it got there, and otherwise what lies beyond its last t.
func (s *Solver) Follow(ctx context.Context, end float64, yield func(Segment) bool) Status {
	s.begin(ctx)
	if s.callLoans(every) {
		if err := s.resolve(); err != nil {
			return statusOf(err)
		}
	}
	s.exact.on = s.exactSuits() && len(s.u) <= smallModel
	defer func() { s.exact.on = false }()
	first, last := s.original.Span()
	stop := min(max(end, first), last)
	for stuck := 0; ; stuck++ {
		from := s.t
		err := s.follow(stop, yield)
		if s.t != from {
			stuck = 0
		}
		if err == nil && !math.IsInf(stop, 0) {
			if _, err = s.checkPoint(true); err == nil {
				err = s.show(s.t)
			}
		}
		if errors.Is(err, errInfeasible) && !s.endsHere(Infeasible) || errors.Is(err, errUnbounded) && !s.endsHere(Unbounded) {
			err = errUnsettled
		}
		if errors.Is(err, errUnsettled) && !errors.Is(err, errLimit) && stuck < 3 {
			if err = s.show(s.t); err == nil {
				err = s.regain(stop)
			}
			if err == nil {
				continue
			}
		}
		if err == nil && stop != end {
			return Infeasible
		}
		return statusOf(err)
	}
}

// endsHere reports whether the last certificate holds for every t beyond this one.
func (s *Solver) endsHere(status Status) bool {
	pace := s.path.pace
	end := s.certificateEnd(status, -pace)
	if status == Unbounded {
		if leaving, curvature, _ := s.checker.Ray(s.result.X, s.result.Ray, s.t); leaving > accepted || curvature > 0 {
			return false
		}
	}
	return math.Abs(end-s.t) <= accepted*s.span()
}

// span returns the size of a change in t that matters here.
func (s *Solver) span() float64 {
	natural := min(s.tol.xSize/max(kernel.MaxAbs(s.m.DLower), kernel.MaxAbs(s.m.DUpper)), s.tol.zSize/kernel.MaxAbs(s.m.DCost))
	if math.IsInf(natural, 1) {
		natural = 1
	}
	return max(natural, math.Abs(s.t))
}

// regain finds a working set on which the path goes on from t. A convex model's point that has merely
// strayed past its limits is solved for again where it stands.
func (s *Solver) regain(end float64) error {
	if s.m.Convex && !s.optimal() {
		saved := s.save()
		if s.resolve() == nil {
			return nil
		}
		s.restore(saved)
	}
	return s.stepPast(end)
}

// stepPast solves again a little past t, and traces back to t (Gould 1991, §5). Should the new segment
// begin after t, it tries again closer. It leaves the solver at t, on a working set that goes on.
func (s *Solver) stepPast(end float64) error {
	t, pace, span := s.t, s.path.pace, s.span()
	saved := s.save()
	// The odd factor keeps clear of breakpoints at round numbers.
	past := min(1e-4*span, math.Abs(end-t)) / math.Phi
	for past > 1e3*closeness*span || past > math.Abs(end-t)/2 && past > 0 {
		s.restore(saved)
		s.t = t + pace*past
		err := s.resolve()
		if status := statusOf(err); status == Infeasible || status == Unbounded {
			reached := pace * (s.certificateEnd(status, -pace) - t)
			if !s.proves(status) {
				reached = past / 4
			} else if reached <= accepted*span {
				s.restore(saved)
				return err
			}
			past = min(reached, past) / math.Phi
			continue
		}
		if err != nil {
			s.restore(saved)
			return err
		}
		s.aim(t)
		back := s.firstEvent(s.path.du, s.path.pace)
		if back.latest >= past*(1-accepted) {
			s.advance(past, t)
			return nil
		}
		past = (past - back.step) / math.Phi
	}
	s.restore(saved)
	return errNumerical
}

// snapshot is a working set with its point.
type snapshot struct {
	point
	side []Side
}

func (s *Solver) save() snapshot {
	return snapshot{point{s.t, slices.Clone(s.u), slices.Clone(s.held)}, slices.Clone(s.side)}
}

func (s *Solver) restore(saved snapshot) {
	changed := false
	for j, side := range saved.side {
		if side != s.side[j] || s.held[j] != saved.held[j] {
			changed = changed || (side == Free) != (s.side[j] == Free)
			s.setSide(j, side)
		}
	}
	s.t = saved.t
	copy(s.u, saved.u)
	copy(s.held, saved.held)
	s.forgetOutsiders()
	if changed {
		_ = s.refactor(knownPivot) // Whoever moves on from here settles the point first.
	}
}

// checkInside tests the inside of a nonconvex model's segment, where a multiplier that stays at zero
// may hide a way down.
func (s *Solver) checkInside(to float64) error {
	t := s.t
	kept := slices.Clone(s.u)
	step := min(math.Abs(to-t), s.span()) / math.Phi
	stalls := s.path.stalls
	s.advance(step, t+s.path.pace*step)
	direction, err := s.examine()
	s.advance(-step, t)
	copy(s.u, kept)
	s.path.stalls = stalls
	if direction != nil {
		return errUnsettled
	}
	return err
}
