package engine

import (
	"cmp"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

const (
	// smallModel is the size up to which the path is checked against the data at every breakpoint.
	smallModel = 64
	// mostStrain calls for a check of any model. Large columns and steep slopes show an ill-conditioned
	// working set, in which each pivot adds an error of about their size times the unit roundoff.
	mostStrain = 1e6
	// mostGain is the ratio of a correction to its residual above which a working set is nearly singular.
	mostGain = 1e4
)

// guard decides when the recurred point and slopes are checked against the data.
type guard struct {
	pivots, interval int
	// peak is the largest term that has gone into the slopes since they were fresh.
	peak        float64
	freshSlopes bool
	// strain sums the sizes of the columns behind those terms.
	strain float64
	// costDrive and limitDrive are the largest slopes of a cost and of a limit.
	costDrive, limitDrive float64
	// reach is the largest |t| since the point was checked.
	reach float64
	worst float64 // of the residuals found
}

func (g *guard) restart(m *qp.Model, t float64) {
	g.pivots, g.interval, g.reach = 0, 32, math.Abs(t)
	g.costDrive, g.limitDrive = kernel.MaxAbs(m.DCost), max(kernel.MaxAbs(m.DLower), kernel.MaxAbs(m.DUpper))
}

func (g *guard) steered(multiple, size float64) {
	g.peak, g.strain, g.freshSlopes = max(g.peak, math.Abs(multiple)*size), g.strain+size, false
	g.pivots++
}

// watchAccuracy checks the path every so many pivots, and at once when digits have cancelled: when the
// slopes are very steep or have shrunk, or t has.
func (h *homotopy) watchAccuracy() error {
	g := &h.guard
	g.reach = max(g.reach, math.Abs(h.t))
	steepest := kernel.MaxAbs(h.du)
	switch {
	case g.pivots == 0:
	case len(h.u) <= smallModel, g.peak > 1e3*steepest, g.strain > mostStrain, float64(g.pivots)*steepest > mostStrain*max(g.costDrive, g.limitDrive):
		return h.correct()
	case g.pivots >= g.interval, g.reach > 30*math.Abs(h.t) && g.reach*g.costDrive > h.tol.zSize:
		drifted, err := h.checkPoint(false)
		if g.interval = min(2*g.interval, max(64, len(h.u)/8)); drifted {
			g.interval = max(g.interval/4, 32)
			h.refreshSlopes()
		}
		return err
	}
	return nil
}

// closer is the factor by which t shrinks at each stage of an approach.
const closer = 16

// cancels reports whether the step to an event takes t so near to zero that the outputs lose digits.
func (h *homotopy) cancels(e event) bool {
	if !(closer*math.Abs(e.t) < math.Abs(h.t)) {
		return false
	}
	copy(h.direction, h.u)
	kernel.Axpy(h.direction, e.step, h.du)
	return kernel.MaxAbs(h.u) > closer/2*kernel.MaxAbs(h.direction)
}

// approach nears an event in stages, solving afresh at each, until it can be placed to full accuracy.
// It then yields the whole segment, and returns what is left of the step.
func (h *homotopy) approach(e event, end float64) (event, error) {
	h.start = position{h.t, append(h.start.u[:0], h.u...), append(h.start.held[:0], h.held...)}
	swap := func() { h.position, h.start = h.start, h.position }
	for stage := 0; stage < 10 && h.cancels(e); stage++ {
		h.advance(math.Abs(h.t-h.t/closer), h.t/closer)
		h.refine()
		h.measure()
		h.guard.restart(h.m, h.t)
		var err error
		if e, err = h.nextBreakpoint(end); err != nil {
			swap()
			return e, err
		}
	}
	swap()
	err := h.showStep(math.Abs(h.t-h.start.t)+e.step, e)
	if err == nil {
		swap()
	}
	return e, err
}

// correct checks the point and solves for the slopes again.
func (h *homotopy) correct() error {
	_, err := h.checkPoint(true)
	h.refreshSlopes()
	return err
}

// checkPoint measures the point's residual, and corrects it always, or else only if it has drifted.
// A tableau that drifts far is given up, or formed again.
func (h *homotopy) checkPoint(always bool) (drifted bool, err error) {
	g := &h.guard
	g.pivots, g.reach = 0, math.Abs(h.t)
	f := h.eq.residual(h.u, h.held, h.costs())
	// The point may have shrunk to nothing, so the residual is put in the units of the tolerances.
	f.xSize, f.zSize = max(f.xSize, h.tol.xSize), max(f.zSize, h.tol.zSize)
	drift := max(f.left(), f.xMoved/f.xSize, f.zMoved/f.zSize)
	g.worst = max(g.worst, drift)
	if drifted = !(drift <= driftAllowed); drifted || always {
		if !(drift <= 1e3*driftAllowed) && h.eq.method == kkt.Tableau {
			err = h.commit(false)
		}
		h.nudge(f)
	}
	h.measure()
	// A limit that was met within the tolerances of a larger t may be missed within those of this one.
	if err == nil && (!(drift <= driftFatal) || !h.within(h.allowance())) {
		err = errUnsettled
	}
	return drifted, err
}

// allowance returns the number of tolerances by which a point on a path may be past a limit. Where
// costs dwarf the curvature, rounding in the multipliers alone misplaces breakpoints by more.
func (h *homotopy) allowance() float64 {
	if h.eq.hSize == 0 {
		return 4 * working
	}
	return min(max(4*working, 100*rounding*h.tol.zSize/h.eq.hSize/h.tol.x), 100*working)
}

// nudge corrects the point for a misfit. It makes no visible move for a residual that is only rounding,
// nor for a harmless one on a nearly singular working set.
func (h *homotopy) nudge(f misfit) {
	h.eq.system.Apply(h.direction, f.correction)
	move, residual := kernel.MaxAbs(h.direction), f.left()
	invisible := h.eq.largestMove(h.direction) <= working*h.tol.x && move <= working*max(h.tol.x, h.tol.z)
	if invisible || residual > 1e2*closeness || residual > rounding && move <= mostGain*kernel.MaxAbs(f.correction) {
		kernel.Axpy(h.u, 1, h.direction)
	}
}

// refreshSlopes solves for the slopes from the data, and zeroes those that are only rounding.
func (h *homotopy) refreshSlopes() {
	f := h.eq.refine(h.du, h.dheld, h.dcost)
	if !(f.left() <= closeness) {
		clear(h.du)
		f = h.eq.refine(h.du, h.dheld, h.dcost)
	}
	xSize, cost := kernel.MaxAbs(f.values), kernel.MaxAbs(h.dcost)
	leastX, leastZ := noise/10*xSize+10*rounding*cost, noise/10*max(cost, f.ySize)+10*rounding*cmp.Or(h.eq.hSize, 1)*xSize
	if h.strict {
		leastX, leastZ = leastX/1e3, leastZ/1e3
	}
	for j, v := range h.du {
		if h.side[j] == Free && math.Abs(v) <= leastX || h.side[j] != Free && math.Abs(v) <= leastZ {
			h.du[j] = 0
		}
	}
	h.guard.peak, h.guard.strain, h.guard.freshSlopes = kernel.MaxAbs(h.du), 0, true
}
