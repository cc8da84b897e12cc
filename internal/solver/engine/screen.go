package engine

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

const (
	// screenFrom is the number of variables, for each feature, from which screening pays.
	screenFrom = 300
	// awakeShare says that about one held variable in this many stays awake.
	awakeShare = 20
	// worthwhile is the number of segments that repays the making of a window.
	worthwhile = 32
)

// screen lets most variables of a large factor model sleep. Each multiplier is the inner product of a
// fixed vector and a short moving one, θ (qp.Features), so it keeps its sign while θ turns by less than
// some angle. Until then the path is exactly that of a window: a small model of the variables whose
// angles are least, which a Solver of its own follows.
type screen struct {
	*qp.Features
	// due is the iteration at which to open the next window, and pause the wait after a poor one.
	due, pause int
	margins    []float64
	awake      []int32

	window *Solver
	offset []float64
	// axis is θ when the window opened. Its last element, which is constant, stands for Features.Constants.
	axis, theta []float64
	sine        float64 // of the angle by which θ may turn
}

// newScreen returns nil unless screening suits the path.
func (s *Solver) newScreen() *screen {
	if !s.opts.Screen || s.path.yield == nil || kernel.MaxAbs(s.m.DLower)+kernel.MaxAbs(s.m.DUpper) > 0 {
		return nil
	}
	if features := s.m.Features(screenFrom); features != nil {
		return &screen{Features: features, margins: make([]float64, s.m.N)}
	}
	return nil
}

// followWindow follows the path through a window, if one is due. It leaves the solver at the end of the last
// segment that it yields, and all that is unusual to the solver itself.
func (c *screen) followWindow(h *homotopy, end float64) error {
	if c == nil || h.iterations < c.due {
		return nil
	}
	var err error
	reached, count := h.t, 0
	if c.open(h) {
		_ = c.window.homotopy().follow(end, func(segment Segment) error {
			if length := math.Abs(segment.To - segment.From); length == 0 || !c.safe(0) || !c.safe(length) {
				return errStopped
			}
			c.mirror(h)
			reached, count, err = segment.To, count+1, h.show(segment.To)
			return err
		}, nil)
		h.iterations, h.guard.worst = h.iterations+count, max(h.guard.worst, c.window.Drift())
	}
	if c.pause = 2*c.pause + worthwhile; count >= worthwhile {
		c.pause = 1
	}
	if c.due = h.iterations + c.pause; count == 0 || err != nil {
		return err
	}
	h.advance(math.Abs(reached-h.t), reached)
	err = h.refactor(knownPivot)
	h.eq.residual(h.u, h.held, h.costs()) // brings the sleepers' multipliers up to date
	if err != nil {
		return err
	}
	return h.correct()
}

// choose lists the variables that stay awake. It returns the least margin of the others, which is
// |θ| times the sine of their angle, and the constant element of θ.
func (c *screen) choose(h *homotopy) (margin, constant float64) {
	m := h.m
	c.Constants(c.margins, h.held)
	constant = max(math.Sqrt(kernel.Dot(c.margins, c.margins)/float64(m.N)), 1e-100)
	var sample []float64
	for j, own := range c.margins {
		switch side := h.side[j]; {
		case side == Free || side == Temporary:
			c.margins[j] = math.Inf(-1)
			continue
		case m.Fixed(j) || h.waits(j):
			c.margins[j] = math.Inf(1)
		default:
			own /= constant
			c.margins[j] = -float64(side) * h.u[j] / math.Sqrt(c.Squares[j]+own*own+1e-100)
		}
		if j%37 == 0 {
			sample = append(sample, c.margins[j])
		}
	}
	if sample == nil {
		return 0, constant
	}
	slices.Sort(sample)
	margin, c.awake = sample[len(sample)/awakeShare], c.awake[:0]
	for j, v := range c.margins {
		if v <= margin && (len(c.awake) == 0 || int(c.awake[len(c.awake)-1]) < j) {
			for k, end := c.Pieces(j); k < end; k++ {
				c.awake = append(c.awake, int32(k))
			}
		}
	}
	return margin, constant
}

// open makes a window at the solver's point, and reports whether it is of any use.
func (c *screen) open(h *homotopy) bool {
	if h.freeCount > h.m.N/4 {
		return false
	}
	margin, constant := c.choose(h)
	if !(margin > 0) || len(c.awake) > h.m.N/3 {
		return false
	}
	asleep := append(c.margins[:0], h.held[:h.m.N]...)
	for _, j := range c.awake {
		asleep[j] = 0
	}
	var m *qp.Model
	m, c.offset = c.Window(c.awake, asleep)
	w, err := New(m, Options{Method: h.eq.method})
	if err != nil {
		return false
	}
	w.begin(h.ctx)
	w.t, c.window = h.t, w
	for k := range w.u {
		if j, offset := c.outer(h, k); j >= 0 {
			w.put(k, h.side[j], (h.value(j)-offset)/w.scaling.Unit[k])
		} else {
			w.put(k, Lower, 0)
		}
	}
	if w.refactor(knownPivot) != nil || w.refresh() != nil || !w.within(working) {
		return false
	}
	w.Changes(nil)
	c.axis = c.axis[:0]
	for k := len(c.awake); k < m.N; k++ {
		z, _ := w.Multiplier(k)
		c.axis = append(c.axis, z)
	}
	c.axis = append(c.axis, constant)
	c.theta = append(c.theta[:0], c.axis...)
	// The allowance covers the rounding in θ, and in the test of an angle that is not tiny.
	c.sine = min(0.99*margin/math.Sqrt(kernel.Dot(c.axis, c.axis)), 0.99)
	return c.sine > 1e-4
}

// outer returns the solver's index of the window's variable k, or -1 for a probe, and how much greater
// its value is there.
func (c *screen) outer(h *homotopy, k int) (j int, offset float64) {
	if i := k - c.window.m.N; i >= 0 {
		return h.m.N + i, c.offset[i]
	}
	if k < len(c.awake) {
		return int(c.awake[k]), 0
	}
	return -1, 0
}

// safe reports whether every sleeper's multiplier still has its sign, a step along the window's segment.
func (c *screen) safe(step float64) bool {
	for k := range len(c.theta) - 1 {
		z, slope := c.window.Multiplier(len(c.awake) + k)
		c.theta[k] = z + step*c.window.homotopy().pace*slope
	}
	cosine := kernel.Dot(c.theta, c.axis) / math.Sqrt(kernel.Dot(c.theta, c.theta)) / math.Sqrt(kernel.Dot(c.axis, c.axis))
	return cosine > math.Sqrt(1-c.sine*c.sine)
}

// mirror copies the window's working set, values and rows' multipliers to the solver.
func (c *screen) mirror(h *homotopy) {
	w, pace := c.window, h.pace
	h.t = w.t
	w.Changes(func(k int) {
		side := w.side[k]
		j, offset := c.outer(h, k)
		if value, _ := w.Value(k); j >= 0 && (side != h.side[j] || side == Temporary) {
			if value += offset; side == Lower || side == Upper {
				value = h.limit(j, side)
			}
			h.put(j, side, value)
		}
	})
	for _, k := range w.frees() {
		if int(k) < len(c.awake) {
			h.u[c.awake[k]], h.du[c.awake[k]] = w.u[k], w.homotopy().du[k]
		}
	}
	for i, offset := range c.offset {
		value, slope := w.Multiplier(w.m.N + i)
		if w.side[w.m.N+i] == Free {
			value, slope = w.Value(w.m.N + i)
			value += offset
		}
		h.u[h.m.N+i], h.du[h.m.N+i] = value, pace*slope
	}
}
