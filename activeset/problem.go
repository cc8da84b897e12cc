// Package activeset solves quadratic programs, convex or not:
//
//	minimise ½xᵀHx + cᵀx + c0
//	subject to Min ≤ Ax ≤ Max, Lower ≤ x ≤ Upper
//
// H is symmetric and may be singular or indefinite. The multipliers y of the rows and z of the bounds
// satisfy Hx + c = Aᵀy + z; they are positive at a lower limit and negative at an upper one.
// A status is reported only after it has been checked against the problem as given.
package activeset

import (
	"io"

	"gonum.org/v1/gonum/mat"
)

// Problem is a quadratic program. Only Cost is required. Limits may be infinite, and a nil slice
// of limits means that there are none. Solving does not change a Problem.
type Problem struct {
	// H is nil for a linear program. A *mat.SymDense, *SparseSym or *LowRank is used in its own form.
	H mat.Symmetric
	// Cost is c. Its length is the number of variables.
	Cost []float64
	// Constant is c0.
	Constant float64
	// A has one row for each element of Min and Max. A *Sparse is never made dense.
	A            mat.Matrix
	Min, Max     []float64
	Lower, Upper []float64
	// Variables and Rows are names for messages; by default x1, x2, … and r1, r2, ….
	Variables, Rows []string
}

// Method is a way to solve the equations of a working set. A named method does the work itself
// or refuses with the reason; only Auto switches between them.
type Method string

// The methods. The zero value means Auto.
const (
	Auto              Method = "auto"
	Tableau           Method = "tableau"            // dense, with delayed updates
	RangeSpace        Method = "range-space"        // Moraru; dense
	NullSpace         Method = "null-space"         // Casas and Pola; dense
	VariableReduction Method = "variable-reduction" // Gill and Wong; sparse, few degrees of freedom
	BlockLU           Method = "block-lu"           // Gill and Wong; sparse, many degrees of freedom
	ExtendedBasis     Method = "extended-basis"     // Gould; sparse
	Wolfe             Method = "wolfe"              // exact rationals; small and convex only
)

// Guess says how the first working set is found when there is no warm start.
type Guess string

// The guesses. The zero value means GuessAuto.
const (
	GuessAuto     Guess = "auto"     // GuessInterior for a large sparse convex problem, and otherwise GuessNone
	GuessInterior Guess = "interior" // an interior-point method; convex problems only
	GuessNone     Guess = "none"     // the active-set method does all the work
)

// Options adjusts a solve. The zero value and nil both work.
type Options struct {
	Method Method
	Guess  Guess
	// Start is a guess at x, which need not be feasible. A NaN element means no guess.
	Start []float64
	// Warm is the result of a similar problem of the same size, whose working set is tried first.
	Warm *Result
	// Starts above one keeps the best of that many starts of a nonconvex problem, run on all cores.
	// The answer depends on Seed but not on the number of cores.
	Starts int
	Seed   uint64
	// MaxIterations stops the solve with status Limit. Zero chooses a limit from the problem's size.
	MaxIterations int
	// Log, if set, receives a line for each iteration.
	Log io.Writer
}
