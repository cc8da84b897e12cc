package kkt

import "github.com/frontier/frontier/internal/solver/qp"

// The thresholds of the automatic choice.
const (
	// smallModel is the size up to which orthogonal factors cost too little to matter.
	smallModel = 150
	// tableauShare: range-space reads n numbers a free variable at each step, and the tableau does n²
	// operations at matrix-product speed. They break even near one free variable in this many.
	tableauShare = 12
	// manyDegrees is where the dense reduced Hessian of variable reduction starts to cost more than
	// a sparse factorisation of the whole system (Gill and Wong §7.1).
	manyDegrees = 300
	// rowShare: with fewer rows than one for so many variables, bounds are most of the limits, and it
	// pays to leave the held variables out of the equations.
	rowShare = 8
	// mostOrthogonal is the number of variables up to which dense orthogonal factors are a last resort.
	mostOrthogonal = 2000
)

// Stability says how much speed the automatic choice gives up for accuracy.
type Stability int8

// The levels of stability.
const (
	Fast       Stability = iota
	Factored             // no explicit inverse, and no normal equations on all the limits
	Orthogonal           // the null-space method, where its dense factors are affordable
)

// Choose returns the method that suits a model with the given number of free variables, slacks included.
// current is the method in use, if any.
func Choose(m *qp.Model, free int, current Method, stability Stability) Method {
	if stability == Orthogonal && m.N <= mostOrthogonal {
		return NullSpace
	}
	if _, scenarios := m.A.(*qp.Scenarios); scenarios {
		return RangeSpace
	}
	degrees := free - m.M
	switch h := whole(m).(type) {
	case *qp.LowRank:
		return RangeSpace
	case *qp.Dense:
		if suitsGram(m) {
			if stability == Fast {
				return RangeSpace
			}
			return NullSpace
		}
		stable := NullSpace
		if m.Convex && (m.Uniform || m.Size() > smallModel) {
			stable = RangeSpace
		}
		pays := stable == RangeSpace && degrees > max(16, (h.N+m.M)/tableauShare) || stable == NullSpace && m.Size() > smallModel
		if stability == Fast && h.N+m.M <= maxDense && (m.Ordered || h.N == m.N) && (pays || current == Tableau) {
			return Tableau
		}
		return stable
	}
	switch {
	case m.Size() <= smallModel:
		return NullSpace
	case degrees > manyDegrees, current == BlockLU && degrees > manyDegrees/2:
		return BlockLU
	}
	return VariableReduction
}

// ManyRows reports whether the bounds of a model are best treated as its rows are, where H is definite.
func ManyRows(m *qp.Model) bool { return m.M*rowShare >= m.N || m.Size() <= smallModel }

func suitsGram(m *qp.Model) bool { return m.Definite && ManyRows(m) }
