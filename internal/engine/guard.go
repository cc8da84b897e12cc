package engine

import (
	"math"

	"github.com/frontier/frontier/internal/kernel"
	"github.com/frontier/frontier/internal/kkt"
)

// smallModel is the size up to which the path is checked against the data at every breakpoint.
const smallModel = 64

// guard decides when the recurred point and slopes are checked against the data.
type guard struct {
	pivots, interval int
	// peak is the largest term that has gone into the slopes since they were fresh.
	peak        float64
	freshSlopes bool
	// reach is the largest |t| since the point was checked.
	reach float64
	worst float64 // of the residuals found
}

func (g *guard) restart(s *Solver) {
	g.pivots, g.interval, g.reach = 0, 32, math.Abs(s.t)
}

func (g *guard) steered(size float64) {
	g.peak, g.freshSlopes = max(g.peak, size), false
	g.pivots++
}

// Drift returns the largest relative residual that the checks along the path have found.
func (s *Solver) Drift() float64 { return s.path.guard.worst }

// watchAccuracy checks the path every so many pivots, and at once when digits have cancelled: when the
// slopes have shrunk, or t has.
func (s *Solver) watchAccuracy() error {
	g := &s.path.guard
	g.reach = max(g.reach, math.Abs(s.t))
	switch {
	case g.pivots == 0:
	case len(s.u) <= smallModel, g.peak > 1e3*kernel.MaxAbs(s.path.du):
		return s.correct()
	case g.pivots >= g.interval, g.reach > 30*math.Abs(s.t) && g.reach*kernel.MaxAbs(s.path.dcost) > s.tol.zSize:
		drifted, err := s.checkPoint()
		if g.interval = min(2*g.interval, max(64, len(s.u)/8)); drifted {
			g.interval = max(g.interval/4, 32)
			s.refreshSlopes()
		}
		return err
	}
	return nil
}

// correct checks the point and solves for the slopes again.
func (s *Solver) correct() error {
	_, err := s.checkPoint()
	s.refreshSlopes()
	return err
}

// checkPoint measures the point's residual, and corrects it if it has drifted. A tableau that drifts
// far is given up, or formed again.
func (s *Solver) checkPoint() (drifted bool, err error) {
	g := &s.path.guard
	g.pivots, g.reach = 0, math.Abs(s.t)
	left, moved := s.residual(s.u, s.held, s.costs())
	// The point may have shrunk to nothing, so the residual is put in the units of the tolerances.
	share := min(1, kernel.MaxAbs(s.x)/s.tol.xSize)
	drift := max(left, moved) * share
	g.worst = max(g.worst, drift)
	if drifted = !(drift <= driftAllowed); drifted || s.exact.on {
		if !(drift <= 1e3*driftAllowed) && s.method == kkt.Tableau {
			err = s.commit(false)
		}
		s.nudge(left)
	}
	s.measure()
	if err == nil && !(drift <= driftFatal) {
		err = errUnsettled
	}
	return drifted, err
}

// nudge corrects the point from the residual in s.in, unless the working set is so nearly singular
// that a harmless residual would move it visibly.
func (s *Solver) nudge(residual float64) {
	s.system.Apply(s.column, s.in)
	if residual > 1e2*closeness || s.largestMove(s.column) <= 1e3*s.tol.x {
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
	leastX, leastZ := noise/10*xSize+10*rounding*cost, noise/10*zSize+10*rounding*s.hSize*xSize
	for j, v := range p.du {
		if s.side[j] == Free && math.Abs(v) <= leastX || s.side[j] != Free && math.Abs(v) <= leastZ {
			p.du[j] = 0
		}
	}
	p.guard.peak, p.guard.freshSlopes = kernel.MaxAbs(p.du), true
}
