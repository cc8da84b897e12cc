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
)

// Choose returns the method that suits a model with the given number of free variables, slacks included.
// current is the method in use, or Auto; wary rules out the tableau.
func Choose(m *qp.Model, free int, current Method, wary bool) Method {
	degrees := free - m.M
	switch h := whole(m).(type) {
	case *qp.LowRank:
		return RangeSpace
	case *qp.Dense:
		stable := NullSpace
		if m.Convex && (m.Uniform || m.Size() > smallModel) {
			stable = RangeSpace
		}
		pays := stable == RangeSpace && degrees > max(16, (h.N+m.M)/tableauShare) || stable == NullSpace && m.Size() > smallModel
		if !wary && h.N+m.M <= maxDense && (m.Ordered || h.N == m.N) && (pays || current == Tableau) {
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
