package engine

import (
	"context"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/solver/qp"
)

// conflictWork bounds the search for a smaller conflict, in solves times the model's size.
const conflictWork = 200_000

// Conflict returns the multipliers, bounds first, of a few limits that cannot all hold at t, given the
// rows' multipliers of a proof. It drops each limit in turn, if the rest still conflict; with rowsOnly
// the bounds are never tried. In a large model it stops early, with a conflict that may not be the least.
func Conflict(ctx context.Context, m *qp.Model, farkas []float64, t float64, rowsOnly bool) []float64 {
	checker := qp.NewChecker(m)
	proof := checker.Farkas(farkas).Z
	for j := range proof {
		if lower, upper := m.Limits(j, t); lower > upper {
			clear(proof)
			proof[j] = 1
			return proof
		}
	}
	trial := m.Feasibility()
	trial.Lower, trial.Upper, trial.Ordered = slices.Clone(m.Lower), slices.Clone(m.Upper), false
	solver, err := New(trial, Options{})
	if err != nil {
		return proof
	}
	work := 0
	for drop := m.Size() - 1; drop >= 0 && (drop >= m.N || !rowsOnly) && work < conflictWork; drop-- {
		if proof[drop] == 0 {
			continue
		}
		for j, z := range proof {
			trial.Lower[j], trial.Upper[j] = math.Inf(-1), math.Inf(1)
			always := rowsOnly && j < m.N
			if always || j != drop && z > 0 {
				trial.Lower[j] = m.Lower[j]
			}
			if always || j != drop && z < 0 {
				trial.Upper[j] = m.Upper[j]
			}
		}
		r := solver.Solve(ctx, t, nil)
		if work += m.Size(); r.Status == Infeasible {
			proof = checker.Farkas(r.Farkas).Z
		}
	}
	return proof
}
