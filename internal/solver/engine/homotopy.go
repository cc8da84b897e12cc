package engine

import (
	"errors"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// leastIndexAfter is the number of pivots at one t after which ties go to the least index.
const leastIndexAfter = 30

// pathState is what the homotopy adds to a point.
type pathState struct {
	// pace is +1 if t rises and −1 if it falls. The slopes are per unit of travel, not of t.
	pace             float64
	du, dheld, dcost []float64
	moving           []int32 // the variables whose limits move
	stalls           int     // pivots since t last moved
	yield            func(Segment) bool
	guard            guard
	start            point // of a segment whose end is being approached
}

// Segment is a stretch of path. While it is being yielded, the Solver stands at From.
// One of length zero shows the point before a jump, or the last point of a path.
type Segment struct{ From, To float64 }

// errStopped says that the caller has seen enough of a path.
var errStopped = errors.New("stopped")

// follow traces the minimiser from s.t to end, and yields each segment. It returns errUnsettled where
// pivots alone cannot carry the path on. An infinite end is not stepped to.
func (s *Solver) follow(end float64, yield func(Segment) bool) error {
	s.path.yield = yield
	s.aim(end)
	screen := s.newScreen()
	for {
		if err := s.sprint(screen, end); err != nil {
			return err
		}
		next, err := s.nextBreakpoint(end)
		if err == nil && s.cancels(next) {
			next, err = s.approach(next, end)
		} else if err == nil {
			err = s.emit(next.t)
		}
		if err != nil || math.IsInf(next.t, 0) {
			return err
		}
		s.advance(next.step, next.t)
		if next.j < 0 {
			return nil
		}
		if err := s.cross(next); err != nil {
			return err
		}
	}
}

// aim turns the path towards end, and finds its slopes.
func (s *Solver) aim(end float64) {
	p, m := &s.path, s.m
	p.pace, p.moving, p.stalls = math.Copysign(1, end-s.t), p.moving[:0], 0
	kernel.Scale(p.dcost, p.pace, m.DCost)
	clear(p.du)
	clear(p.dheld)
	for j := range p.du {
		if m.DLower[j] != 0 || m.DUpper[j] != 0 {
			p.moving, p.dheld[j] = append(p.moving, int32(j)), s.limitSlope(j, s.side[j])
		}
	}
	s.measure()
	s.refreshSlopes()
	p.guard.restart(s)
}

// limitSlope returns the slope of variable j if it is held on the given side.
func (s *Solver) limitSlope(j int, side Side) float64 {
	switch side {
	case Lower:
		return s.path.pace * s.m.DLower[j]
	case Upper:
		return s.path.pace * s.m.DUpper[j]
	}
	return 0
}

// nextBreakpoint returns the next event, or the step to end if none comes before it.
func (s *Solver) nextBreakpoint(end float64) (event, error) {
	if err := s.watchAccuracy(); err != nil {
		return event{}, err
	}
	p, left := &s.path, math.Abs(end-s.t)
	for {
		next := s.firstEvent(p.du, p.pace)
		doubtful := next.j >= 0 && math.Abs(next.rate) < 1e3*noise*p.guard.peak || math.IsInf(next.step, 1)
		nearEnd := next.j >= 0 && math.Abs(next.step-left) < 1e3*noise*left && !math.IsInf(left, 1)
		// A step that dwarfs both t and the outputs would magnify the error in the slopes.
		long := next.step > 2*math.Abs(s.t) && min(next.step, left)*p.guard.peak > 2*kernel.MaxAbs(s.u)
		switch {
		case (doubtful || nearEnd || long) && !p.guard.freshSlopes:
			if err := s.correct(); err != nil {
				return event{}, err
			}
		case next.latest >= left || next.step >= left-4*rounding*math.Abs(s.t):
			return event{j: -1, step: left, t: end}, nil
		default:
			if next.t = s.t + p.pace*next.step; math.Abs(next.t) <= 4*rounding*math.Abs(s.t) {
				next.t = 0
			}
			return next, nil
		}
	}
}

// emit yields the segment from s.t to the given t, unless it is empty.
func (s *Solver) emit(to float64) error {
	if s.path.yield == nil || to == s.t {
		return nil
	}
	if !s.m.Convex && !s.m.Rounded {
		if err := s.checkInside(to); err != nil {
			return err
		}
	}
	return s.show(to)
}

func (s *Solver) show(to float64) error {
	if s.path.yield != nil && !s.path.yield(Segment{s.t, to}) {
		return errStopped
	}
	return nil
}

// advance steps along the slopes, to the given t.
func (s *Solver) advance(step, to float64) {
	p := &s.path
	if p.stalls++; to != s.t {
		p.stalls = 0
	}
	if step == 0 {
		return
	}
	kernel.Axpy(s.u, step, p.du)
	s.t = to
	for _, j := range p.moving {
		if side := s.side[j]; side == Lower || side == Upper {
			s.held[j] = s.limit(int(j), side)
		}
	}
}

// cross changes the working set at a breakpoint (Gould 1991, §5).
func (s *Solver) cross(e event) error {
	if s.path.stalls > 10*leastIndexAfter+4*len(s.u) {
		return errUnsettled
	}
	if s.side[e.j] == Free {
		return errors.Join(s.reach(e.j, sideOf(e.rate)), s.tick("hold", e.j))
	}
	if e.overtaken {
		s.system.Column(s.column, e.j)
		s.moveHeld(e.j, sideOf(e.rate), s.column)
		return s.tick("hold", e.j)
	}
	return errors.Join(s.leave(e.j, -math.Copysign(1, e.rate)), s.tick("free", e.j))
}

// steer adds a multiple of a column to the slopes.
func (s *Solver) steer(multiple float64, column []float64) {
	kernel.Axpy(s.path.du, multiple, column)
	s.path.guard.steered(multiple, kernel.MaxAbs(column))
}

// holdMoving holds the free j on a limit, with the given multiplier and its slope.
func (s *Solver) holdMoving(j int, side Side, multiplier, slope float64) {
	s.markHeld(j, side, s.limit(j, side), multiplier)
	s.path.dheld[j], s.path.du[j] = s.limitSlope(j, side), slope
}

// moveHeld puts the held j, whose multiplier is zero, on the limit that it has come to.
func (s *Solver) moveHeld(j int, side Side, column []float64) {
	s.steer(s.limitSlope(j, side)-s.path.dheld[j], column)
	s.holdMoving(j, side, 0, s.path.du[j])
}

// freeMoving frees the held j, whose slope changes by the given amount.
func (s *Solver) freeMoving(j int, change float64) {
	s.path.du[j] = s.path.dheld[j] + change
	s.markFree(j)
}

// reach holds the free j, which has met a limit. If that limit depends on those held, it takes the
// place of the one whose multiplier it drives to zero first; if there is none, nothing is feasible beyond.
func (s *Solver) reach(j int, side Side) error {
	column := s.other
	if s.loadFree(column, j) {
		push := (s.limitSlope(j, side) - s.path.du[j]) / column[j]
		s.steer(push, column)
		s.holdMoving(j, side, 0, -push)
		return s.commit(s.system.Pivot(j, column))
	}
	direction, least := s.in, 100*noise*kernel.MaxAbs(column)
	for k, v := range column {
		if direction[k] = 0; math.Abs(v) > least {
			direction[k] = float64(side) * v
		}
	}
	s.setSide(j, side) // for its neighbours, if it is a piece
	e := s.firstEvent(direction, 0)
	s.setSide(j, Free)
	if e.j < 0 {
		s.refineColumn(column, j)
		for i := range s.farkas {
			if s.farkas[i] = 0; s.side[s.m.N+i] != Free {
				s.farkas[i] = float64(side) * column[s.m.N+i]
			}
		}
		if j >= s.m.N {
			s.farkas[j-s.m.N] = -float64(side)
		}
		return errInfeasible
	}
	kernel.Axpy(s.u, e.step*float64(side), column)
	s.system.Column(s.column, e.j)
	s.column[j] = column[e.j]
	return s.exchange(e.j, j, side, -float64(side)*e.step)
}

// exchange frees enter and holds leave, whose columns are in s.column and s.other.
func (s *Solver) exchange(enter, leave int, side Side, multiplier float64) error {
	a, b, d := s.column[enter], s.column[leave], s.other[leave]
	zSlope, xSlope := -s.path.du[enter], s.limitSlope(leave, side)-s.path.du[leave]
	move, push := (d*zSlope-b*xSlope)/(a*d-b*b), (a*xSlope-b*zSlope)/(a*d-b*b)
	s.steer(move, s.column)
	s.steer(push, s.other)
	s.holdMoving(leave, side, multiplier, -push)
	s.freeMoving(enter, move)
	return s.commit(s.system.Exchange(enter, leave, s.column, s.other))
}

// leave frees the held j, whose multiplier has reached zero and which would move with the given sign.
// With no curvature that way, x slides to the next limit: a jump. With negative curvature, or none in
// a nonconvex model, the minimiser must be found again.
func (s *Solver) leave(j int, sign float64) error {
	column := s.column
	for {
		curvature := s.loadHeld(column, j)
		if curvature > 0 {
			move := -s.path.du[j] / curvature
			s.steer(move, column)
			s.freeMoving(j, move)
			return s.commit(s.system.Pivot(j, column))
		}
		if curvature < 0 || !s.m.Convex && !s.m.Rounded {
			return errUnsettled
		}
		direction, least := s.in, noise*max(1, s.largestMove(column))
		for k, v := range column {
			if direction[k] = 0; math.Abs(v) > least {
				direction[k] = sign * v
			}
		}
		e, far := s.firstEvent(direction, 0), max(sign*(s.limit(j, sideOf(sign))-s.held[j]), 0)
		step := min(e.step, far)
		if math.IsInf(step, 1) {
			return s.unboundedAlong(column, j, sign)
		}
		if step > 0 {
			if err := s.show(s.t); err != nil {
				return err
			}
			kernel.Axpy(s.u, sign*step, column)
			s.held[j] += sign * step
			s.path.stalls = 0
		}
		if far <= e.step {
			s.moveHeld(j, sideOf(sign), column)
			return nil
		}
		if s.side[e.j] == Free {
			s.loadFree(s.other, e.j)
			s.other[j] = column[e.j]
			return s.exchange(j, e.j, sideOf(e.rate), 0)
		}
		// Curvature too slight to count has still brought another multiplier to zero.
		s.setSide(j, Temporary)
		if s.loadHeld(column, e.j) <= 0 {
			return errUnsettled
		}
		if err := s.leave(e.j, 0); err != nil {
			return err
		}
	}
}
