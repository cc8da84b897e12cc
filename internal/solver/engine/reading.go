package engine

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// Value returns variable j and its slope in t, in the original's units.
func (s *Solver) Value(j int) (value, slope float64) {
	unit := s.scaling.Unit[j]
	if s.side[j] == Free {
		return unit * s.u[j], unit * s.path.pace * s.path.du[j]
	}
	return unit * s.held[j], unit * s.path.pace * s.path.dheld[j]
}

// Multiplier returns the multiplier of variable j and its slope in t, in the original's units.
func (s *Solver) Multiplier(j int) (value, slope float64) {
	side := s.side[j]
	if side == Free || side == Temporary {
		return 0, 0
	}
	if value = s.u[j]; math.Abs(value) <= working*s.tol.z && float64(side)*value > 0 && !s.m.Fixed(j) {
		value = 0
	}
	return s.scaling.Multiplier(j, value), s.scaling.Multiplier(j, s.path.pace*s.path.du[j])
}

// Read sets every variable and multiplier, with their slopes, as Value and Multiplier give them.
func (s *Solver) Read(v, dv, z, dz []float64) {
	unit, pace := s.scaling.Unit, s.path.pace
	if s.prices == nil {
		for j := range unit {
			s.prices = append(s.prices, s.scaling.Multiplier(j, 1))
		}
	}
	kernel.Mul(v, s.held, unit)
	kernel.Mul(dv, s.path.dheld, unit)
	kernel.Mul(z, s.u, s.prices)
	kernel.Mul(dz, s.path.du, s.prices)
	least, sides := working*s.tol.z, s.side[:len(s.u)]
	for j, u := range s.u {
		if sides[j] == Temporary {
			z[j], dz[j] = 0, 0
		} else if math.Abs(u) <= least {
			z[j], _ = s.Multiplier(j)
		}
	}
	for _, j := range s.frees {
		v[j], dv[j], z[j], dz[j] = unit[j]*s.u[j], unit[j]*s.path.du[j], 0, 0
	}
	if pace < 0 {
		kernel.Scale(dv, pace, dv)
		kernel.Scale(dz, pace, dz)
	}
}

// Verify returns the residuals, against the original data, at the ends of the segment being yielded.
func (s *Solver) Verify(segment Segment) qp.Residuals {
	size := len(s.u)
	s.reading = slices.Grow(s.reading[:0], 4*size)[:4*size]
	point, slopes := s.reading[:2*size], s.reading[2*size:]
	s.Read(point[:size], slopes[:size], point[size:], slopes[size:])
	_, first := s.checker.Measure(point[:size], point[size:], segment.From)
	kernel.Axpy(point, Length(segment.From, segment.To), slopes)
	_, last := s.checker.Measure(point[:size], point[size:], segment.From+Length(segment.From, segment.To))
	return first.Join(last)
}

// Length returns to − from or, for a segment without end, a step far enough out to check it.
func Length(from, to float64) float64 {
	if math.IsInf(to, 0) {
		return math.Copysign(1000*(1+math.Abs(from)), to)
	}
	return to - from
}

// Resolution returns the change in a variable, in the original's units, that is only rounding.
func (s *Solver) Resolution() float64 {
	return working * s.tol.x * kernel.MaxAbs(s.scaling.Unit[:s.m.N])
}

// Sides says where each variable is held. The slice is the solver's own.
func (s *Solver) Sides() []Side { return s.side }

// Side says where variable j is held.
func (s *Solver) Side(j int) Side { return s.side[j] }

// Frees returns the free variables, slacks included, in no order. The slice is the solver's own.
func (s *Solver) Frees() []int32 { return s.frees }

// T returns the parameter at which the solver stands.
func (s *Solver) T() float64 { return s.t }

// Outputs returns the solver's own outputs and their slopes along the way it is going, in scaled units.
// The variables of a Uniform model are not scaled.
func (s *Solver) Outputs() (values, slopes []float64) { return s.u, s.path.du }
