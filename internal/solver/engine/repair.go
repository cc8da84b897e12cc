package engine

import (
	"errors"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/solver/qp"
)

// shifts returns the costs that the next repair starts without.
func (s *Solver) shifts() []float64 {
	if s.shifted == nil {
		s.shifted = qp.New(nil, s.m.A)
	}
	return s.shifted.DCost
}

// repair finds the minimiser of a convex model from a working set that is nearly right. It shifts costs
// and limits until that set is optimal, and follows the homotopy that takes the shifts away, at the
// price of about one pivot for each mistake. The shifts are uneven, which keeps breakpoints apart.
func (s *Solver) repair() error {
	real, t, shifts := s.m, s.t, s.shifts()
	m := s.shifted
	cost, lower, upper, dlower, dupper := m.Cost, m.Lower, m.Upper, m.DLower, m.DUpper
	*m = *real
	m.Cost, m.Lower, m.Upper, m.DCost, m.DLower, m.DUpper = cost, lower, upper, shifts, dlower, dupper
	copy(m.Cost, s.costs())
	for j := range s.u {
		m.Lower[j], m.Upper[j] = real.Limits(j, t)
	}
	clear(m.DLower)
	clear(m.DUpper)
	// The shifted model is the real one at t = 0, and the path runs from −1.
	s.m, s.t = m, -1
	defer func() {
		clear(shifts)
		s.m, s.t = real, t
	}()
	if err := s.refresh(); err != nil && !errors.Is(err, errUnsettled) {
		return err
	}
	wrong := false
	for j, u := range s.u {
		wrong = wrong || u < s.lo[j] || u > s.hi[j] || shifts[j] != 0
	}
	if !wrong {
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
			shifts[j], s.u[j] = u, 0
		case !m.Fixed(j):
			shifts[j] = float64(side) * max(float64(side)*u*(1+uneven/8)+1e4*s.tol.z*(1+uneven), 0)
			s.u[j] -= shifts[j]
		}
	}
	if err := s.follow(0, nil); err != nil {
		return err
	}
	return s.refresh()
}

// resolve finds a minimiser again, starting from the working set, after the model or t has changed.
func (s *Solver) resolve() error {
	s.forgetOutsiders()
	for j, side := range s.side {
		lower, upper := s.limits(j)
		if side == Free || side != Temporary && !math.IsInf(s.limit(j, side), 0) {
			continue
		}
		switch v := s.held[j]; {
		case v <= lower:
			s.put(j, Lower, lower)
		case v >= upper:
			s.put(j, Upper, upper)
		default:
			s.put(j, Temporary, v)
		}
	}
	if s.m.Convex {
		var err error
		for range 5 {
			if err = s.repair(); err == nil && s.optimal() {
				return nil
			}
			if err != nil && !errors.Is(err, errUnsettled) {
				break
			}
		}
		if errors.Is(err, errLimit) || errors.Is(err, errInfeasible) && s.provesInfeasible() {
			return err
		}
	}
	if err := s.refresh(); errors.Is(err, errNumerical) {
		return err
	}
	return s.minimise()
}

// optimal reports whether every output is within its limits, give or take a few tolerances.
func (s *Solver) optimal() bool { return s.within(4) }

// within reports whether no output is past its limits by more than so many tolerances.
func (s *Solver) within(tolerances float64) bool {
	past := func(j int) bool {
		slack := -tolerances * s.tolerance(j)
		return s.gap(j, -1) < slack || s.gap(j, 1) < slack
	}
	for j, u := range s.u {
		if (u < s.lo[j] || u > s.hi[j]) && past(j) {
			return false
		}
	}
	// The limits that move are not in lo and hi.
	return !slices.ContainsFunc(s.frees, func(j int32) bool { return (s.m.DLower[j] != 0 || s.m.DUpper[j] != 0) && past(int(j)) })
}
