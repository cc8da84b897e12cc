package engine

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// Value returns variable j and its slope in t, in the original's units.
func (s *Solver) Value(j int) (value, slope float64) {
	unit, h := s.scaling.Unit[j], s.homotopy()
	if s.side[j] == Free {
		return unit * s.u[j], unit * h.perT() * h.du[j]
	}
	return unit * s.held[j], unit * h.perT() * h.dheld[j]
}

// Multiplier returns the multiplier of variable j and its slope in t, in the original's units.
func (s *Solver) Multiplier(j int) (value, slope float64) {
	if !s.side[j].atLimit() {
		return 0, 0
	}
	h := s.homotopy()
	return s.multiplier(j), s.scaling.Price[j] * h.perT() * h.du[j]
}

// multiplier returns that of the held j, or zero for one that is only rounding or has the wrong sign.
func (s *Solver) multiplier(j int) float64 {
	z, side := s.u[j], s.side[j]
	if float64(side)*z > 0 && !s.m.Fixed(j) || side == Temporary {
		return 0
	}
	return withoutDust(z, s.tol.zSize, s.scaling.Price[j])
}

// withoutDust unscales v, but returns zero if it is lost in the rounding both of its typical size and of one.
func withoutDust(v, size, unit float64) float64 {
	if math.Abs(v) <= rounding*size && math.Abs(v*unit) <= rounding {
		return 0
	}
	return v * unit
}

// readPoint sets every variable and multiplier, in the original's units.
func (s *Solver) readPoint(v, z []float64) {
	unit := s.scaling.Unit
	clear(z)
	for _, j := range s.frees() {
		v[j] = withoutDust(s.u[j], s.tol.xSize, unit[j])
	}
	for _, j := range s.helds() {
		v[j], z[j] = unit[j]*s.held[j], s.multiplier(int(j))
	}
}

// readSlopes sets their slopes in t.
func (s *Solver) readSlopes(dv, dz []float64) {
	unit, h := s.scaling.Unit, s.homotopy()
	kernel.Mul(dv, h.dheld, unit)
	kernel.Mul(dz, h.du, s.scaling.Price)
	for _, j := range s.frees() {
		dv[j], dz[j] = unit[j]*h.du[j], 0
	}
	for j, side := range s.side {
		if side == Temporary {
			dz[j] = 0
		}
	}
	kernel.Scale(dv, h.perT(), dv)
	kernel.Scale(dz, h.perT(), dz)
}

// Resolution returns the change in a variable, in the original's units, that is only rounding: the
// solver's own, or that of rows which it has had to widen.
func (s *Solver) Resolution() float64 {
	change := working * s.tol.x
	if s.wide {
		change = 5 * working * qp.Margin * s.tol.xSize
	}
	return change * kernel.MaxAbs(s.scaling.Unit[:s.m.N])
}

// Drift returns the largest relative residual that the checks along the path have found.
func (s *Solver) Drift() float64 { return s.homotopy().guard.worst }

// Sides says where each variable is held. The slice is the solver's own.
func (s *Solver) Sides() []Side { return s.side }

// Side says where variable j is held.
func (s *Solver) Side(j int) Side { return s.side[j] }

// Frees returns the free variables, slacks included, in no order. The slice is the solver's own.
func (s *Solver) Frees() []int32 { return s.frees() }

// Changes calls visit for each variable that has been freed, held or moved while held since the last
// call. The first call only starts the record.
func (s *Solver) Changes(visit func(j int)) { s.drainChanges(visit) }

// T returns the parameter at which the solver stands.
func (s *Solver) T() float64 { return s.t }

// Outputs returns the solver's own outputs and their slopes along the way it is going, in scaled units.
// The variables of a Uniform model are not scaled.
func (s *Solver) Outputs() (values, slopes []float64) { return s.u, s.homotopy().du }
