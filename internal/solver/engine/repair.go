package engine

import (
	"errors"
	"math"
)

// resolve finds a minimiser again, starting from the working set, after the model or t has changed.
func (s *Solver) resolve() error {
	s.dropLostLimits()
	if s.eq.definite != nil {
		if err := s.dual().minimise(); err == nil || s.final(err) {
			return err
		}
	}
	return s.regain()
}

// regain is resolve by the homotopy and then the primal iteration, which take any model.
func (s *Solver) regain() error {
	for round := 0; s.m.Convex && round < 5; round++ {
		err := s.repair()
		if err == nil && s.optimal() || s.final(err) {
			return err
		}
		if err != nil && !errors.Is(err, errUnsettled) {
			break
		}
	}
	if err := s.refresh(); errors.Is(err, errNumerical) {
		return err
	}
	return s.minimise()
}

// final reports whether an error leaves nothing for another iteration to try.
func (s *Solver) final(err error) bool {
	status := statusOf(err)
	return status == Limit || status == Infeasible && s.certify(err)
}

// repair finds the minimiser of a convex model from a working set that is nearly right. It shifts costs
// and limits until that set is optimal, and follows the homotopy that takes the shifts away, at the
// price of about one pivot for each mistake. The shifts are uneven, which keeps breakpoints apart.
func (s *Solver) repair() error {
	defer s.freeze()()
	// The shifted model is the real one at t = 0, and the path runs from −1.
	m := s.m
	s.t, s.following = -1, false
	wrong := len(s.leftover) > 0
	for _, shift := range s.leftover {
		m.DCost[shift.j] = shift.multiplier
	}
	s.leftover = s.leftover[:0]
	if err := s.refresh(); err != nil && !errors.Is(err, errUnsettled) {
		return err
	}
	if !wrong && s.within(1) {
		return nil
	}
	for j, u := range s.u {
		_, uneven := math.Modf(float64(j+1) * math.Phi)
		switch side := s.side[j]; {
		case side == Free:
			margin := 1e4 * s.tol.x * (1 + uneven)
			m.DLower[j] = max((m.Lower[j]-u)*(1+uneven/8)+margin, 0)
			m.DUpper[j] = min((m.Upper[j]-u)*(1+uneven/8)-margin, 0)
		case side == Temporary:
			m.DCost[j], s.u[j] = m.DCost[j]+u, 0
		case !m.Fixed(j):
			shift := float64(side) * max(float64(side)*u*(1+uneven/8)+1e4*s.tol.z*(1+uneven), 0)
			m.DCost[j], s.u[j] = m.DCost[j]+shift, u-shift
		}
	}
	if err := s.homotopy().follow(0, nil, nil); err != nil {
		return err
	}
	return s.refresh()
}
