package engine

import (
	"fmt"
	"math"

	"github.com/frontier/frontier/internal/solver/qp"
)

// StateOf returns the public word for where variable j stands. A temporary hold is the solver's own
// affair, and a variable with equal limits is fixed whether or not it is held.
func StateOf[S ~string](m *qp.Model, j int, side Side) S {
	if m.Fixed(j) {
		return "fixed"
	}
	return S(stateNames[side-Lower])
}

var stateNames = [...]string{"lower", "free", "upper", "free"}

// AdoptStates takes the working set of an earlier result, in public words, for a warm start. Both
// slices cover the variables and then the rows.
func AdoptStates[S ~string](s *Solver, states []S, x []float64) error {
	if len(states) != len(s.u) || len(x) != len(s.u) {
		return fmt.Errorf("the warm start has %d variables and rows, but the problem has %d", len(states), len(s.u))
	}
	sides := make([]Side, len(states))
	for j, state := range states {
		if math.IsNaN(x[j]) || math.IsInf(x[j], 0) {
			return fmt.Errorf("the warm start holds the value %v", x[j])
		}
		sides[j] = map[S]Side{"fixed": Lower, "lower": Lower, "upper": Upper}[state]
	}
	s.adopt(sides, x)
	return nil
}

// adopt takes a working set, with x covering variables and rows, for Resolve.
func (s *Solver) adopt(sides []Side, x []float64) {
	for j, side := range sides {
		s.put(j, side, x[j]/s.scaling.Unit[j])
	}
	s.factorGuess()
}
