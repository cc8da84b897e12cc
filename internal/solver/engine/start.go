package engine

import (
	"errors"
	"math"

	"github.com/frontier/frontier/internal/solver/kkt"
)

// coldStart moves a guess at x, in the original's units, within its bounds. It holds the variables that
// are then on a bound, and frees the rest as far as curvature allows.
func (s *Solver) coldStart(guess []float64) error {
	n := s.m.N
	s.forgetOutsiders()
	for j := range n {
		if s.x[j] = 0; len(guess) > 0 && !math.IsNaN(guess[j]) {
			s.x[j] = guess[j] / s.scaling.Unit[j]
		}
		lower, upper := s.limits(j)
		s.x[j] = min(max(s.x[j], lower), upper)
	}
	s.m.Activity(s.x[n:], s.x)
	for j, v := range s.x {
		side := Free
		if lower, upper := s.limits(j); j < n && v == lower {
			side = Lower
		} else if j < n && v == upper {
			side = Upper
		}
		s.put(j, side, v)
	}
	s.measure()
	s.markOutsiders()
	s.prepare()
	d, open := s.system.(kkt.Descender)
	if !open {
		_ = s.refactor(guessPivot) // Repairs are expected of a guess.
		return nil
	}
	d.Open(guessPivot * 1e-3)
	err := s.descendOpen(d)
	if errors.Is(err, errUnsettled) {
		s.system.Reset(guessPivot)
		err = nil
	} else {
		d.Close()
	}
	_ = s.adoptRepairs()
	if errors.Is(err, errUnbounded) && s.outsiders > 0 {
		return nil
	}
	return err
}

// put gives variable j a side and a value.
func (s *Solver) put(j int, side Side, value float64) {
	s.held[j], s.u[j] = value, 0
	if side == Free {
		s.held[j], s.u[j] = 0, value
	}
	s.setSide(j, side)
}

// markOutsiders gives a penalty to the free variables that are beyond a limit, and ends that of the rest.
func (s *Solver) markOutsiders() {
	s.outsiders = 0
	for j := range s.beyond {
		lower, upper := s.m.Limits(j, s.t)
		s.beyond[j] = Free
		if v := s.value(j); v < lower-2*working*s.tol.x {
			s.beyond[j] = Lower
		} else if v > upper+2*working*s.tol.x {
			s.beyond[j] = Upper
		} else {
			continue
		}
		s.outsiders++
	}
	if s.outsiders == 0 {
		s.penalty = 0
	} else if s.penalty == 0 {
		s.penalty = 100 * max(s.tol.zSize, s.hSize*s.tol.xSize)
	}
}

func (s *Solver) forgetOutsiders() {
	clear(s.beyond)
	s.outsiders, s.penalty = 0, 0
}

// singlePhase minimises the objective plus a rising penalty on the limits that are not met (Gould 1991,
// §4). Where no finite penalty will do, it drops the objective, as he suggests.
func (s *Solver) singlePhase() error {
	for round := 0; round < 12; round++ {
		s.markOutsiders()
		started := s.outsiders
		err := s.descend()
		if s.markOutsiders(); s.outsiders == 0 && (started == 0 || err != nil && !errors.Is(err, errUnbounded)) {
			return err
		}
		switch {
		case err != nil && !errors.Is(err, errUnbounded):
			return err
		case s.outsiders == 0:
		case err == nil && round%3 < 2:
			s.penalty *= 1000
		default:
			if err := s.reachLimits(); err != nil {
				return err
			}
		}
	}
	return errNumerical
}

// reachLimits minimises the sum of the violations alone. If that is not zero, its multipliers prove it.
func (s *Solver) reachLimits() error {
	m := s.m
	s.use(m.Feasibility())
	_ = s.refactor(guessPivot) // With no curvature, every superbasic variable is held.
	s.penalty = 1
	var err error
	for started := -1; err == nil && s.outsiders > 0 && s.outsiders != started; {
		started = s.outsiders
		err = s.descend()
		s.markOutsiders()
	}
	if err == nil && s.outsiders > 0 {
		for i := range s.farkas {
			if j := m.N + i; s.side[j] == Free {
				s.farkas[i] = -float64(s.beyond[j])
			} else {
				s.farkas[i] = s.u[j]
			}
		}
		err = errInfeasible
	}
	s.use(m)
	_ = s.refactor(guessPivot)
	return err
}

// minimise goes from any point on a working set to a minimiser, and proves it.
func (s *Solver) minimise() error {
	for {
		if err := s.singlePhase(); err != nil {
			return err
		}
		if s.m.Convex || s.m.Rounded {
			return nil
		}
		direction, err := s.examine()
		if direction == nil {
			return err
		}
		if err := s.escape(direction); err != nil {
			return err
		}
	}
}
