package engine

import (
	"errors"
	"math"

	"github.com/frontier/frontier/internal/solver/qp"
)

// violations marks the variables that are beyond a limit. In the elastic model such a variable has only
// that limit, reversed, and a cost of t for each unit that it lies beyond it.
type violations struct {
	side  []Side
	far   []float64 // the other limit
	count int
}

func (v *violations) has(j int) bool { return v.count > 0 && v.side[j] != Free }

func (v *violations) add(m *qp.Model, j int, side Side) {
	if v.side == nil {
		v.side, v.far = make([]Side, m.Size()), make([]float64, m.Size())
	}
	v.side[j], m.DCost[j] = side, float64(side)
	v.count++
	if side == Lower {
		v.far[j], m.Lower[j], m.Upper[j] = m.Upper[j], math.Inf(-1), m.Lower[j]
	} else {
		v.far[j], m.Lower[j], m.Upper[j] = m.Lower[j], m.Upper[j], math.Inf(1)
	}
}

func (v *violations) remove(m *qp.Model, j int) {
	if v.side[j] == Lower {
		m.Lower[j], m.Upper[j] = m.Upper[j], v.far[j]
	} else {
		m.Lower[j], m.Upper[j] = v.far[j], m.Lower[j]
	}
	v.side[j], m.DCost[j] = Free, 0
	v.count--
}

// markViolations brings the elastic model up to date with the point, and reports whether that changed it.
func (p *point) markViolations() (changed bool) {
	for j := range p.u {
		was := Free
		if p.violated.has(j) {
			was = p.violated.side[j]
			p.violated.remove(p.m, j)
		}
		side := Free
		if slack := 2 * working * p.tol.x; p.room(j, -1) < -slack {
			side = Lower
		} else if p.room(j, 1) < -slack {
			side = Upper
		}
		if changed = changed || side != was; side != Free {
			p.violated.add(p.m, j, side)
		}
	}
	p.watchAll()
	return changed
}

// farkas returns the proof of infeasibility in z, the multipliers of a least sum of violations.
func (p *point) farkas(z []float64) error {
	y := make([]float64, p.m.M)
	for i := range y {
		if j := p.m.N + i; p.side[j] == Free {
			y[i] = -p.m.DCost[j]
		} else {
			y[i] = z[j] - p.m.DCost[j]
		}
	}
	return &infeasibleError{y}
}

// singlePhase minimises the objective plus a penalty on the limits that are not met (Gould 1991, §4).
// The penalty is the t of the elastic model, and the homotopy raises it until all limits are met. Where
// no finite penalty will do, the objective is dropped, as he suggests.
func (s *Solver) singlePhase() error {
	defer s.freeze()()
	penalty := 100 * max(s.tol.zSize, s.eq.hSize*s.tol.xSize)
	s.markViolations()
	for round := range 12 {
		if s.violated.count == 0 {
			s.t = 0
			if err := s.primal().descend(); !s.markViolations() || statusOf(err) == Limit {
				return err
			}
			continue
		}
		s.t = max(s.t, penalty)
		err := s.primal().descend()
		if s.markViolations() && err == nil && s.violated.count == 0 {
			continue
		}
		if err == nil {
			err = s.raisePenalty(round)
		}
		if status := statusOf(err); status == Unbounded || status == Numerical {
			err = s.phase1()
		}
		if err != nil {
			return err
		}
	}
	return errNumerical
}

// raisePenalty follows the minimiser of the elastic model as the penalty grows without end.
func (s *Solver) raisePenalty(round int) error {
	h := s.homotopy()
	err := s.refresh()
	if err == nil {
		err = h.follow(math.Inf(1), nil, nil)
	}
	changed := s.markViolations()
	switch {
	case errors.Is(err, errLimit):
		return err
	case err == nil && !changed && s.violated.count > 0:
		return s.farkas(h.du)
	case errors.Is(err, errUnsettled) && round%3 < 2:
		// The minimiser jumps here, and is found again some way beyond.
		s.t *= 30
		return nil
	case err != nil:
		return errUnsettled
	}
	return nil
}

// phase1 minimises the sum of the violations alone. If that is not zero, its multipliers prove it.
func (s *Solver) phase1() (err error) {
	whole, t := *s.m, s.t
	*s.m, s.t = *whole.Feasibility(), 1
	s.m.DCost = whole.DCost
	s.eq.renew()
	s.factorGuess() // With no curvature, every superbasic variable is held.
	for changed := true; err == nil && changed && s.violated.count > 0; {
		before := s.violated.count
		err = s.primal().descend()
		changed = s.markViolations() && s.violated.count != before
	}
	switch status := statusOf(err); {
	case status == Limit:
	case s.violated.count == 0:
		err = nil
	case status == Optimal:
		err = s.farkas(s.u)
	default:
		err = errNumerical
	}
	*s.m, s.t = whole, t
	s.eq.renew()
	s.factorGuess()
	return err
}

// freeze turns to a copy of the costs and limits as they are at t, with no slopes, and sets t to zero.
// The caller may give them other slopes, and calls thaw to turn back.
func (s *Solver) freeze() (thaw func()) {
	real, t := s.m.Vectors, s.t
	if s.frozen.Cost == nil {
		s.frozen = qp.NewVectors(len(s.u), s.m.Arena)
	}
	v := &s.frozen
	copy(v.Cost, s.costs())
	for j := range s.u {
		v.Lower[j], v.Upper[j] = real.Limits(j, t)
	}
	clear(v.DCost)
	clear(v.DLower)
	clear(v.DUpper)
	s.m.Vectors, s.t = *v, 0
	return func() {
		clear(s.violated.side)
		s.m.Vectors, s.t, s.violated.count, s.following = real, t, 0, false
		// Limits that meet only at this t have been one limit meanwhile, and the multiplier says which holds.
		for j, side := range s.side {
			if lower, upper := real.Limits(j, t); side.atLimit() && lower >= upper && float64(side)*s.u[j] > s.tol.z && !real.Fixed(j) && !s.waits(j) {
				s.assign(j, -side)
			}
		}
		s.watchAll()
	}
}
