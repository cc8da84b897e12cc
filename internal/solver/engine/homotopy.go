package engine

import (
	"errors"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// homotopy follows a minimiser as t moves. It adds slopes to an iterate.
type homotopy struct {
	*iterate
	// pace is +1 if t rises and −1 if it falls. The slopes are per unit of travel, not of t.
	pace float64
	// stretch is the ratio of a segment's step to its length once its end is rounded. A steep segment's
	// slopes are reported times this, so that they lead to its end.
	stretch          float64
	du, dheld, dcost []float64
	moving           []int32 // the variables whose limits move
	stalls           int     // pivots since t last moved
	yield            func(Segment) error
	guard            guard
	start            position // of a segment whose end is being approached

	column, other, direction []float64
}

func newHomotopy(it *iterate) *homotopy {
	h := &homotopy{iterate: it, stretch: 1}
	qp.Carve(len(it.u), &h.du, &h.dheld, &h.dcost, &h.column, &h.other, &h.direction)
	return h
}

// Segment is a stretch of path. While it is being yielded, the Solver stands at From.
// One of length zero shows the point before a jump, or the last point of a path.
type Segment struct{ From, To float64 }

// follow traces the minimiser from h.t to end, and yields each segment; yield and screen may be nil. It
// returns errUnsettled where pivots alone cannot carry the path on. An infinite end is not stepped to.
func (h *homotopy) follow(end float64, yield func(Segment) error, screen *screen) error {
	h.yield = yield
	h.aim(end)
	for {
		if err := screen.followWindow(h, end); err != nil {
			return err
		}
		next, err := h.nextBreakpoint(end)
		if err == nil && h.cancels(next) {
			next, err = h.approach(next, end)
		} else if err == nil && next.t != h.t {
			err = h.showStep(next.step, next)
		}
		if err != nil || math.IsInf(next.t, 0) {
			return err
		}
		h.advance(next.step, next.t)
		if next.j < 0 {
			return nil
		}
		if err := h.cross(next); err != nil {
			return err
		}
	}
}

// aim turns the path towards end, and finds its slopes.
func (h *homotopy) aim(end float64) {
	h.pace, h.moving, h.stalls, h.following = math.Copysign(1, end-h.t), h.moving[:0], 0, true
	kernel.Scale(h.dcost, h.pace, h.m.DCost)
	h.stop()
	for j := range h.du {
		if h.m.Moves(j) {
			h.moving, h.dheld[j] = append(h.moving, int32(j)), h.limitSlope(j, h.side[j])
		}
	}
	h.measure()
	h.refreshSlopes()
	h.guard.restart(h.m, h.t)
}

// perT converts a slope per unit of travel to one per unit of t.
func (h *homotopy) perT() float64 { return h.pace * h.stretch }

// stop zeroes the slopes.
func (h *homotopy) stop() {
	clear(h.du)
	clear(h.dheld)
}

// limitSlope returns the slope of variable j if it is held on the given side.
func (h *homotopy) limitSlope(j int, side Side) float64 {
	switch side {
	case Lower:
		return h.pace * h.m.DLower[j]
	case Upper:
		return h.pace * h.m.DUpper[j]
	}
	return 0
}

// nextBreakpoint returns the next event, or the step to end if none comes before it.
func (h *homotopy) nextBreakpoint(end float64) (event, error) {
	if err := h.watchAccuracy(); err != nil {
		return event{}, err
	}
	g, left := &h.guard, math.Abs(end-h.t)
	for {
		next := h.firstEvent(h.du, h.pace)
		doubtful := next.j >= 0 && math.Abs(next.rate) < 1e3*noise*g.peak || math.IsInf(next.step, 1)
		// beyond is the number of tolerances by which the model changes between the event and the end.
		beyond := math.Abs(left-next.step) * max(relative(g.costDrive, h.tol.z), relative(g.limitDrive, h.tol.x))
		nearEnd := next.j >= 0 && !math.IsInf(left, 1) && (math.Abs(next.step-left) < 1e3*noise*left || beyond < working*working)
		// A step that dwarfs both t and the outputs would magnify the error in the slopes.
		long := next.step > 2*math.Abs(h.t) && min(next.step, left)*g.peak > 2*kernel.MaxAbs(h.u)
		switch {
		case (doubtful || nearEnd || long) && !g.freshSlopes:
			if err := h.correct(); err != nil {
				return event{}, err
			}
		case next.latest >= left || next.step >= left-4*rounding*math.Abs(h.t):
			return event{j: -1, step: left, t: end}, nil
		case beyond <= 1 || beyond <= working && h.yield != nil:
			// Further pivots would only follow rounding. A path that is shown must not, for they may move x far.
			return event{j: -1, step: next.step, t: end}, nil
		default:
			if next.t = h.t + h.pace*next.step; math.Abs(next.t) <= 4*rounding*math.Abs(h.t) {
				next.t = 0
			}
			return next, nil
		}
	}
}

// show yields the segment from h.t to the given t.
func (h *homotopy) show(to float64) error {
	if h.yield == nil {
		return nil
	}
	return h.yield(Segment{h.t, to})
}

// showStep yields the segment that ends at an event, a step from h.t.
func (h *homotopy) showStep(step float64, e event) error {
	if length := math.Abs(e.t - h.t); step != length && (e.j < 0 || length < 1e-4*math.Abs(h.t)) {
		h.stretch = step / length
	}
	err := h.show(e.t)
	h.stretch = 1
	return err
}

// advance steps along the slopes, to the given t.
func (h *homotopy) advance(step, to float64) {
	if h.stalls++; to != h.t {
		h.stalls = 0
	}
	if step == 0 {
		return
	}
	kernel.Axpy(h.u, step, h.du)
	h.t = to
	for _, j := range h.moving {
		if side := h.side[j]; side.atLimit() {
			h.held[j] = h.limit(int(j), side)
		}
	}
}

// cross changes the working set at a breakpoint (Gould 1991, §5). Many pivots at one t may be a cycle,
// and in any case a solve just past t gets through them sooner.
func (h *homotopy) cross(e event) error {
	if h.stalls > 50+len(h.u)/20 {
		return errUnsettled
	}
	if h.side[e.j] == Free {
		return errors.Join(h.reach(e.j, sideOf(e.rate)), h.tick("hold", e.j))
	}
	if e.overtaken {
		h.eq.system.Column(h.column, e.j)
		h.moveHeld(e.j, sideOf(e.rate), h.column)
		return h.tick("hold", e.j)
	}
	return errors.Join(h.leave(e.j, -math.Copysign(1, e.rate)), h.tick("free", e.j))
}

// steer adds a multiple of a column to the slopes.
func (h *homotopy) steer(multiple float64, column []float64) {
	kernel.Axpy(h.du, multiple, column)
	h.guard.steered(multiple, kernel.MaxAbs(column))
}

// holdMoving holds the free j on a limit, with the given multiplier and its slope.
func (h *homotopy) holdMoving(j int, side Side, multiplier, slope float64) {
	if h.violated.has(j) {
		slope, h.dcost[j] = slope-h.dcost[j], 0
	}
	h.markHeld(j, side, h.limit(j, side), multiplier)
	h.dheld[j], h.du[j] = h.limitSlope(j, side), slope
}

// moveHeld puts the held j, whose multiplier is zero, on the limit that it has come to.
func (h *homotopy) moveHeld(j int, side Side, column []float64) {
	h.steer(h.limitSlope(j, side)-h.dheld[j], column)
	h.holdMoving(j, side, 0, h.du[j])
}

// freeMoving frees the held j, whose slope changes by the given amount.
func (h *homotopy) freeMoving(j int, change float64) {
	h.du[j], h.dheld[j] = h.dheld[j]+change, 0
	h.markFree(j)
}

// reach holds the free j, which has met a limit. If that limit depends on those held, it takes the
// place of the one whose multiplier it drives to zero first; if there is none, nothing is feasible beyond.
func (h *homotopy) reach(j int, side Side) error {
	column := h.other
	if h.eq.freeColumn(column, j) {
		push := (h.limitSlope(j, side) - h.du[j]) / column[j]
		h.steer(push, column)
		h.holdMoving(j, side, 0, -push)
		return h.commit(h.eq.system.Pivot(j, column))
	}
	direction := significant(h.direction, column, float64(side), 100*noise*kernel.MaxAbs(column))
	h.setSide(j, side) // for its neighbours, if it is a piece
	e := h.firstEvent(direction, 0)
	h.setSide(j, Free)
	if e.j < 0 {
		return h.eq.infeasibleAt(column, j, side)
	}
	kernel.Axpy(h.u, e.step*float64(side), column)
	h.eq.system.Column(h.column, e.j)
	h.column[j] = column[e.j]
	return h.exchange(e.j, j, h.column, column, side, -float64(side)*e.step)
}

// exchange frees enter, and holds leave on a side with a multiplier.
func (h *homotopy) exchange(enter, leave int, enterColumn, leaveColumn []float64, side Side, multiplier float64) error {
	a, b, d := enterColumn[enter], enterColumn[leave], leaveColumn[leave]
	zSlope, xSlope := -h.du[enter], h.limitSlope(leave, side)-h.du[leave]
	move, push := (d*zSlope-b*xSlope)/(a*d-b*b), (a*xSlope-b*zSlope)/(a*d-b*b)
	h.steer(move, enterColumn)
	h.steer(push, leaveColumn)
	h.holdMoving(leave, side, multiplier, -push)
	h.freeMoving(enter, move)
	return h.commit(h.eq.system.Exchange(enter, leave, enterColumn, leaveColumn))
}

// leave frees the held j, whose multiplier has reached zero and which would move with the given sign.
// With no curvature that way, x slides to the next limit: a jump. With negative curvature, or none in
// a nonconvex model, the minimiser must be found again.
func (h *homotopy) leave(j int, sign float64) error {
	column := h.column
	for {
		curvature := h.eq.heldColumn(column, j)
		if curvature > 0 {
			move := -h.du[j] / curvature
			h.steer(move, column)
			h.freeMoving(j, move)
			return h.commit(h.eq.system.Pivot(j, column))
		}
		if !h.m.Convex {
			return errUnsettled
		}
		direction := significant(h.direction, column, sign, h.noise()*max(1, h.eq.largestMove(column)))
		e, far := h.firstEvent(direction, 0), max(h.room(j, sign), 0)
		step := min(e.step, far)
		if math.IsInf(step, 1) {
			return h.eq.unboundedAlong(column, j, sign)
		}
		if step > 0 {
			if err := h.show(h.t); err != nil {
				return err
			}
			kernel.Axpy(h.u, sign*step, column)
			h.held[j] += sign * step
			h.stalls = 0
		}
		if far <= e.step {
			h.moveHeld(j, sideOf(sign), column)
			return nil
		}
		if h.side[e.j] == Free {
			h.eq.freeColumn(h.other, e.j)
			h.other[j] = column[e.j]
			return h.exchange(j, e.j, column, h.other, sideOf(e.rate), 0)
		}
		// Curvature too slight to count has still brought another multiplier to zero.
		h.setSide(j, Temporary)
		if h.eq.heldColumn(column, e.j) <= 0 {
			return errUnsettled
		}
		if err := h.leave(e.j, 0); err != nil {
			return err
		}
	}
}
