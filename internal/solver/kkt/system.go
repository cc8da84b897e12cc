// Package kkt solves the equations of a working set, in several ways behind one interface.
//
// A working set says which variables of a qp.Model are free; the others are held. Each variable has
// an input and an output. A held variable's input is its value and its output is its multiplier z.
// A free variable's input is −z, normally zero, and its output is its value. With no costs the outputs
// are linear in the inputs, out = T·in, and T is symmetric: it is Wolfe's tableau, and [H Aᵀ; A 0] when
// only the slacks are free. A cost acts as an input of a free variable and adds to a held one's output.
//
// Column j of T is all that the iteration needs. For a held j it is Gill and Wong's nonbinding direction
// (their system 1), and T[j,j] is its curvature. For a free j it is their system 2, and T[j,j] is
// negative, or zero if a limit on j depends on those held.
//
// A working set is always second-order consistent: its limits are independent, and H is positive
// definite on the directions that keep them.
package kkt

import (
	"fmt"

	"github.com/frontier/frontier/internal/memory"
	"github.com/frontier/frontier/internal/solver/qp"
)

// System is T for a working set. It shares the slice of free variables with its caller and changes it.
type System interface {
	// Reset factorises the working set afresh. Where that is not second-order consistent, taking
	// relative pivots up to tolerance as zero, it frees slacks and holds variables until it is.
	Reset(tolerance float64)
	// Apply sets out to T·in.
	Apply(out, in []float64)
	// Column sets out to column j of T.
	Column(out []float64, j int)
	// Pivot frees j if it is held and holds it if it is free, given its column. It returns false if the
	// working set has changed but the factors could not follow, and need a Reset.
	Pivot(j int, column []float64) bool
	// Exchange frees enter and holds leave together, where one of them alone would be singular: its
	// column has a diagonal element of exactly zero. It returns false as Pivot does.
	Exchange(enter, leave int, enterColumn, leaveColumn []float64) bool
}

// Method names a kind of System.
type Method string

// The methods.
const (
	Auto              Method = "auto"
	Tableau           Method = "tableau"
	RangeSpace        Method = "range-space"
	NullSpace         Method = "null-space"
	VariableReduction Method = "variable-reduction"
	BlockLU           Method = "block-lu"
	ExtendedBasis     Method = "extended-basis"
)

// maxDense bounds the order of the dense matrices that a method may make: 1.8 GB each.
const maxDense = 15000

// Check says why a method cannot take a model, if it cannot.
func Check(method Method, m *qp.Model) error {
	_, factored := whole(m).(*qp.LowRank)
	_, scenarios := m.A.(*qp.Scenarios)
	switch method {
	case Auto:
		return nil
	case RangeSpace:
		if factored || scenarios {
			return nil
		}
	case VariableReduction, BlockLU, ExtendedBasis:
		if !factored || m.N <= maxDense/3 {
			return nil
		}
	case Tableau, NullSpace:
	default:
		return fmt.Errorf("there is no method %q; the methods are auto, tableau, range-space, null-space, "+
			"variable-reduction, block-lu, extended-basis and wolfe", method)
	}
	size := whole(m).Order() + m.M
	if size > maxDense || method != Tableau && factored && size > maxDense/3 {
		return fmt.Errorf("%s would form dense matrices of order %d, which is too large; use auto", method, size)
	}
	matrices := 1
	if method == NullSpace {
		matrices = 4
	}
	if !fits(matrices, size) {
		return fmt.Errorf("%s would form dense matrices of order %d, for which there is not enough memory; use auto", method, size)
	}
	return nil
}

// fits reports whether there is memory for so many square matrices of an order. Small ones are taken on trust.
func fits(matrices, order int) bool {
	if order <= mostOrthogonal {
		return true
	}
	_, ok := memory.Fits(8 * float64(matrices) * float64(order) * float64(order))
	return ok
}

// New returns a System that still needs its first Reset.
func New(method Method, m *qp.Model, free []bool) System {
	switch method {
	case Tableau:
		return overPieces(m, free, newTableau)
	case RangeSpace:
		if _, scenarios := m.A.(*qp.Scenarios); scenarios {
			return newShortfall(m, free)
		}
		if _, factored := whole(m).(*qp.LowRank); factored && (m.Ordered || whole(m) == m.H) {
			return overPieces(m, free, newWoodbury)
		}
		if suitsGram(m) {
			return newGram(m, free)
		}
		return newRangeSpace(m, free)
	case NullSpace:
		return newNullSpace(m, free)
	case VariableReduction:
		return newReduction(m, free)
	case BlockLU:
		return newBlockLU(m, free)
	}
	return newExtendedBasis(m, free)
}

// whole returns the Hessian of a model's variables before any split into pieces.
func whole(m *qp.Model) qp.Hessian {
	if split, ok := m.H.(*qp.Split); ok {
		return split.Whole
	}
	return m.H
}
