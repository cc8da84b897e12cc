package engine

import (
	"errors"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/kkt"
)

// descend goes from a point within the limits to a minimiser on a working set whose multipliers all
// have the right sign.
func (s *Solver) descend() error {
	for range 20 {
		err := s.settle()
		if err == nil {
			err = s.iterate()
		}
		if !errors.Is(err, errUnsettled) {
			return err
		}
	}
	return errNumerical
}

// iterate is Gill and Wong's algorithm 1. Every iterate is a minimiser on its working set.
func (s *Solver) iterate() error {
	var e expansion
	fresh, stalls, checks := true, 0, 0
	for {
		j := s.price(e.leastIndex)
		if j < 0 && fresh {
			return nil
		}
		if j < 0 || e.steps >= expandCycle {
			if err := s.refresh(); err != nil {
				return err
			}
			if j < 0 {
				if checks++; checks > 10 {
					return nil
				}
			}
			fresh, e.steps = true, 0
			continue
		}
		before := s.held[j]
		if err := s.release(j, &e); err != nil {
			return err
		}
		if stalls++; math.Abs(s.value(j)-before) > working*s.tol.x {
			stalls = 0
		}
		fresh, e.leastIndex = false, stalls > 100+2*len(s.u)
	}
}

// price returns the held variable whose multiplier is most wrong, or the first that is wrong, or -1.
func (s *Solver) price(first bool) int {
	best, worst := -1, (working-1)*s.tol.z
	for j, z := range s.u {
		if (s.lo[j]-z > worst || z-s.hi[j] > worst) && s.side[j] != Free {
			if best, worst = j, math.Abs(z); first {
				break
			}
		}
	}
	return best
}

// release drives the multiplier of the held j to zero along nonbinding directions. j stays in the
// working set meanwhile, so that no reduced Hessian has a nonpositive eigenvalue.
func (s *Solver) release(j int, e *expansion) error {
	sign, column, other := -math.Copysign(1, s.u[j]), s.column, s.other
	for {
		if err := s.tick("release", j); err != nil {
			return err
		}
		curvature := s.loadHeld(column, j)
		optimal, far := math.Inf(1), max(sign*(s.limit(j, sideOf(sign))-s.held[j]), 0)
		if curvature > 0 {
			optimal = max(-sign*s.u[j], 0) / curvature
		}
		r, step := s.blocker(column, sign, min(optimal, far), e)
		if math.IsInf(step, 1) {
			return s.unboundedAlong(column, j, sign)
		}
		kernel.Axpy(s.u, sign*step, column)
		s.held[j] += sign * step
		switch {
		case r < 0 && optimal < far:
			s.markFree(j)
			return s.commit(s.system.Pivot(j, column))
		case r < 0:
			s.markHeld(j, sideOf(sign), s.held[j], s.u[j])
			return nil
		}
		side := sideOf(sign * column[r])
		if !s.loadFree(other, r) {
			// Result 3.4b: the multiplier of j passes to the limit that depends on it.
			other[j] = column[r]
			shift := s.u[j] / other[j]
			kernel.Axpy(s.u, -shift, other)
			s.markHeld(r, side, s.u[r], shift)
			s.markFree(j)
			return s.commit(s.system.Exchange(j, r, column, other))
		}
		s.setSide(j, Temporary)
		s.markHeld(r, side, s.u[r], 0)
		if err := s.commit(s.system.Pivot(r, other)); err != nil {
			return err
		}
	}
}

// unboundedAlong records the direction of the held j as a ray.
func (s *Solver) unboundedAlong(column []float64, j int, sign float64) error {
	s.refineColumn(column, j)
	kernel.Scale(s.ray, sign, s.x)
	return errUnbounded
}

// settle takes Newton steps, holding what blocks them, until the point is a minimiser on its working
// set (Gill and Wong §6).
func (s *Solver) settle() error {
	var e expansion
	for {
		s.residual(s.u, s.held, s.costs())
		s.measure()
		p := s.column
		s.system.Apply(p, s.in)
		r, step := s.blocker(p, 1, 1, &e)
		for r >= 0 && !s.loadFree(s.other, r) {
			// A Newton step keeps the held limits, so it moves a dependent one only by rounding.
			p[r] = 0
			r, step = s.blocker(p, 1, 1, &e)
		}
		kernel.Axpy(s.u, step, p)
		if r < 0 {
			s.refine(s.u, s.held, s.costs())
			s.measure()
			return nil
		}
		s.markHeld(r, sideOf(p[r]), s.u[r], 0)
		if err := errors.Join(s.commit(s.system.Pivot(r, s.other)), s.tick("hold", r)); err != nil {
			return err
		}
	}
}

// descendOpen is Casas and Pola's iteration (§3, steps 3 to 6), which starts anywhere with no temporary
// limits: it follows negative, zero and positive curvature, and holds what blocks it, until the reduced
// Hessian is semidefinite and the reduced gradient zero.
func (s *Solver) descendOpen(d kkt.Descender) error {
	var e expansion
	n, p, g := s.m.N, s.column, s.other
	for {
		s.measure()
		for j := range n {
			s.x[j] = s.value(j)
		}
		cost := s.costs()
		s.m.Times(g, s.x)
		kernel.Axpy(g[:n], 1, cost)
		s.m.AddRows(g, cost[n:])
		reach := math.Inf(1)
		if d.Descend(p[:n], g[:n], working*s.tol.z) {
			reach = 1
		}
		s.m.Activity(p[n:], p)
		if reach == 1 && s.largestMove(p) <= s.tol.x {
			return nil
		}
		r, step := s.blocker(p, 1, reach, &e)
		if math.IsInf(step, 1) {
			copy(s.ray, p)
			return errUnbounded
		}
		for _, j := range s.frees {
			s.u[j] += step * p[j]
		}
		if r < 0 {
			return s.tick("Newton step", -1)
		}
		s.markHeld(r, sideOf(p[r]), s.u[r], 0)
		if !s.system.Pivot(r, nil) {
			return errUnsettled
		}
		if err := s.tick("hold", r); err != nil {
			return err
		}
	}
}
