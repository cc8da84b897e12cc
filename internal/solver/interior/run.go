package interior

import (
	"context"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

const (
	// Errors are relative. The iteration ends at enough if every side is clear, and otherwise at utmost.
	converged, accurate, enough, utmost = 1e-8, 1e-9, 1e-12, 1e-17
	// rounding is the residual that counts as none.
	rounding = 1e-13
	// Iterations allowed in all, without progress, and without progress from an accurate point.
	maxIterations, patience, finalPatience = 200, 30, 4
	// A jam is jamLength steps in a row, each shorter than shortStep and leaving this share of μ.
	jamLength, shortStep, jamShare = 4, 0.25, 0.85
	maxRestarts                    = 5
	// divergence is the growth in values or multipliers that shows there to be no solution.
	divergence = 1e18
)

// merit is the distance from a solution. It goes on falling with the gap once the residuals are rounding error.
func (p progress) merit() float64 { return p.gap + max(p.residual()-rounding, 0) }

// run iterates while that helps, and returns the best point met.
func (s *solver) run(ctx context.Context) *Point {
	s.start()
	s.measure()
	first, best, bestProgress := s.progress, s.newIterate(), progress{gap: math.Inf(1)}
	trend := newTrend(len(s.limits))
	var iterations, idle, jammed, restarts int
	for toBeat := math.Inf(1); ; iterations++ {
		merit := s.merit()
		if merit < bestProgress.merit() {
			best.set(s.iterate)
			bestProgress = s.progress
			trend.observe(s.t, s.z, s.mu)
		}
		if idle++; merit < toBeat {
			idle, toBeat = 0, 0.9*merit
		}
		near := bestProgress.merit() < accurate
		solved := merit < utmost || merit < enough && trend.unclear == 0
		stalled := idle > patience || near && idle > finalPatience || iterations == maxIterations
		if solved || stalled || s.divergedFrom(first) || ctx.Err() != nil {
			break
		}
		if jammed++; s.step() >= shortStep || kernel.Dot(s.t, s.z) <= jamShare*s.mu*float64(len(s.t)) {
			jammed = 0
		}
		if jammed >= jamLength && restarts < maxRestarts && !near {
			s.restart()
			jammed, restarts, toBeat = 0, restarts+1, math.Inf(1)
		}
		s.measure()
	}
	p := s.point(best, bestProgress, trend)
	// Residuals are relative, so they also fall where the iterates have merely run away.
	p.Iterations, p.Converged = iterations, p.Converged && !bestProgress.ranAway(first)
	return p
}

func (p progress) ranAway(first progress) bool {
	return p.primalSize*p.dualSize > divergence*max(first.primalSize, 1)*max(first.dualSize, 1)
}

func (p progress) divergedFrom(first progress) bool {
	return math.IsNaN(p.merit()) || max(p.primalSize, p.dualSize) > divergence*max(first.primalSize, first.dualSize, 1)
}

func (s *solver) point(it iterate, at progress, trend *trend) *Point {
	p := newPoint(len(it.v))
	p.Converged = max(at.gap, at.residual()) <= converged
	copy(p.X, it.v)
	for k, l := range s.limits {
		p.Z[l.of] += l.sign * it.z[k]
	}
	for k, l := range s.limits {
		if trend.atLimit(k, it.t[k]/at.primalSize, it.z[k]/at.dualSize) && l.sign*p.Z[l.of] > 0 {
			p.Side[l.of] = sideOf(l.sign)
		}
	}
	copy(p.Z[s.n:], it.y)
	return p
}
