package engine

import (
	"cmp"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/kkt"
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
	// strain sums the sizes of the columns behind those terms. drive is the largest slope of a cost or a limit.
	strain, drive float64
	// reach is the largest |t| since the point was checked.
	reach float64
	worst float64 // of the residuals found
}

func (g *guard) restart(s *Solver) {
	g.pivots, g.interval, g.reach = 0, 32, math.Abs(s.t)
	g.drive = max(kernel.MaxAbs(s.m.DCost), kernel.MaxAbs(s.m.DLower), kernel.MaxAbs(s.m.DUpper))
}

func (g *guard) steered(multiple, size float64) {
	g.peak, g.strain, g.freshSlopes = max(g.peak, math.Abs(multiple)*size), g.strain+size, false
	g.pivots++
}

// Drift returns the largest relative residual that the checks along the path have found.
func (s *Solver) Drift() float64 { return s.path.guard.worst }

// watchAccuracy checks the path every so many pivots, and at once when digits have cancelled: when the
// slopes are very steep or have shrunk, or t has.
func (s *Solver) watchAccuracy() error {
	g := &s.path.guard
	g.reach = max(g.reach, math.Abs(s.t))
	steepest := kernel.MaxAbs(s.path.du)
	switch {
	case g.pivots == 0:
	case len(s.u) <= smallModel, g.peak > 1e3*steepest, g.strain > mostStrain, float64(g.pivots)*steepest > mostStrain*g.drive:
		return s.correct()
	case g.pivots >= g.interval, g.reach > 30*math.Abs(s.t) && g.reach*kernel.MaxAbs(s.path.dcost) > s.tol.zSize:
		drifted, err := s.checkPoint(false)
		if g.interval = min(2*g.interval, max(64, len(s.u)/8)); drifted {
			g.interval = max(g.interval/4, 32)
			s.refreshSlopes()
		}
		return err
	}
	return nil
}

// closer is the factor by which t shrinks at each stage of an approach.
const closer = 16

// cancels reports whether the step to an event takes t so near to zero that the outputs lose digits.
func (s *Solver) cancels(e event) bool {
	if !(closer*math.Abs(e.t) < math.Abs(s.t)) {
		return false
	}
	copy(s.step, s.u)
	kernel.Axpy(s.step, e.step, s.path.du)
	return kernel.MaxAbs(s.u) > closer/2*kernel.MaxAbs(s.step)
}

// point is where the solver stands on a working set.
type point struct {
	t       float64
	u, held []float64
}

// swap exchanges the solver's point with p.
func (s *Solver) swap(p *point) { s.t, s.u, s.held, *p = p.t, p.u, p.held, point{s.t, s.u, s.held} }

// approach nears an event in stages, solving afresh at each, until it can be placed to full accuracy.
// It then yields the whole segment, and returns what is left of the step.
func (s *Solver) approach(e event, end float64) (event, error) {
	start := &s.path.start
	*start = point{s.t, append(start.u[:0], s.u...), append(start.held[:0], s.held...)}
	for stage := 0; stage < 10 && s.cancels(e); stage++ {
		s.advance(math.Abs(s.t-s.t/closer), s.t/closer)
		s.refine(s.u, s.held, s.costs())
		s.measure()
		s.path.guard.restart(s)
		var err error
		if e, err = s.nextBreakpoint(end); err != nil {
			s.swap(start)
			return e, err
		}
	}
	s.swap(start)
	err := s.emit(e.t)
	if err == nil {
		s.swap(start)
	}
	return e, err
}

// correct checks the point and solves for the slopes again.
func (s *Solver) correct() error {
	_, err := s.checkPoint(true)
	s.refreshSlopes()
	return err
}

// checkPoint measures the point's residual, and corrects it always, or else only if it has drifted.
// A tableau that drifts far is given up, or formed again.
func (s *Solver) checkPoint(always bool) (drifted bool, err error) {
	g := &s.path.guard
	g.pivots, g.reach = 0, math.Abs(s.t)
	f := s.residual(s.u, s.held, s.costs())
	// The point may have shrunk to nothing, so the residual is put in the units of the tolerances.
	f.xSize, f.zSize = max(f.xSize, s.tol.xSize), max(f.zSize, s.tol.zSize)
	drift := max(f.left(), f.xMoved/f.xSize, f.zMoved/f.zSize)
	g.worst = max(g.worst, drift)
	if drifted = !(drift <= driftAllowed); drifted || always {
		if !(drift <= 1e3*driftAllowed) && s.method == kkt.Tableau {
			err = s.commit(false)
		}
		s.nudge(f.left())
	}
	s.measure()
	// A limit that was met within the tolerances of a larger t may be missed within those of this one.
	if err == nil && (!(drift <= driftFatal) || !s.within(s.allowance())) {
		err = errUnsettled
	}
	return drifted, err
}

// allowance returns the number of tolerances by which a point on a path may be past a limit. Where
// costs dwarf the curvature, rounding in the multipliers alone misplaces breakpoints by more.
func (s *Solver) allowance() float64 {
	if s.hSize == 0 {
		return 4 * working
	}
	return min(max(4*working, 100*rounding*s.tol.zSize/s.hSize/s.tol.x), 100*working)
}

// nudge corrects the point from the residual in s.in. It makes no visible move for a residual that is
// only rounding, nor for a harmless one on a nearly singular working set.
func (s *Solver) nudge(residual float64) {
	s.system.Apply(s.column, s.in)
	move := s.largestMove(s.column)
	if move <= working*s.tol.x || residual > 1e2*closeness || residual > rounding && move <= mostGain*kernel.MaxAbs(s.in) {
		kernel.Axpy(s.u, 1, s.column)
	}
}

// refreshSlopes solves for the slopes from the data, and zeroes those that are only rounding.
func (s *Solver) refreshSlopes() {
	p := &s.path
	if s.refine(p.du, p.dheld, p.dcost) > closeness {
		clear(p.du)
		s.refine(p.du, p.dheld, p.dcost)
	}
	xSize, cost := kernel.MaxAbs(s.x), kernel.MaxAbs(p.dcost)
	zSize := max(cost, kernel.MaxAbs(s.rowWork))
	leastX, leastZ := noise/10*xSize+10*rounding*cost, noise/10*zSize+10*rounding*cmp.Or(s.hSize, 1)*xSize
	for j, v := range p.du {
		if s.side[j] == Free && math.Abs(v) <= leastX || s.side[j] != Free && math.Abs(v) <= leastZ {
			p.du[j] = 0
		}
	}
	p.guard.peak, p.guard.strain, p.guard.freshSlopes = kernel.MaxAbs(p.du), 0, true
}
