package activeset

import "math/big"

// Status says what a solve proved.
type Status string

// The statuses.
const (
	Optimal      Status = "optimal"       // a global minimiser of a convex problem
	WeakMinimum  Status = "weak_minimum"  // a minimiser known not to be the only one nearby
	LocalMinimum Status = "local_minimum" // a proven local minimiser of a nonconvex problem
	DeadPoint    Status = "dead_point"    // meets the necessary conditions; neither proven nor escaped
	Infeasible   Status = "infeasible"    // proven by Result.Farkas
	Unbounded    Status = "unbounded"     // proven by Result.X and Result.Ray
	Limit        Status = "limit"         // out of time or iterations, or cancelled
	Numerical    Status = "numerical"     // accuracy was lost
)

// Solved reports whether the status proves a minimiser.
func (s Status) Solved() bool { return s == Optimal || s == WeakMinimum || s == LocalMinimum }

// State says where a variable or a row stands in the working set.
type State string

// The states.
const (
	Free    State = "free"
	AtLower State = "lower"
	AtUpper State = "upper"
	Fixed   State = "fixed" // its limits are equal
)

// Kind tells variables from rows.
type Kind string

// The kinds.
const (
	Variable Kind = "variable"
	Row      Kind = "row"
)

// Constraint is one side of the limits on a variable or a row.
type Constraint struct {
	Kind  Kind
	Index int
	Name  string
	Side  State // AtLower or AtUpper
	Value float64
}

// Residuals measures an answer against the problem as given. Each figure is the worst over all
// variables and rows, relative to one plus the size of the terms that make it up.
type Residuals struct {
	Primal          float64 // violation of a limit
	Dual            float64 // of Hx + c = Aᵀy + z
	Complementarity float64 // a multiplier on a limit that is not reached
}

// Result is the outcome of a solve.
type Result struct {
	Status Status
	// Method is the method that finished the solve; never Auto.
	Method     Method
	Objective  float64
	Iterations int
	// Guess is GuessInterior if the method started from an interior-point guess, and otherwise GuessNone.
	// GuessIterations counts that guess's iterations, which are not among Iterations.
	Guess           Guess
	GuessIterations int
	// X is the minimiser or, short of one, the last point reached. Y and Z are its multipliers.
	X, Y, Z []float64
	// Activity is Ax.
	Activity []float64
	// VariableStates and RowStates are the final working set.
	VariableStates, RowStates []State
	Residuals                 Residuals
	// Farkas proves Infeasible: with y = Farkas and z = −Aᵀy, the limits weighted by y and z
	// (lower ones where positive, upper ones where negative) have a positive sum.
	Farkas []float64
	// Conflict lists, for Infeasible, limits that cannot all hold.
	Conflict []Constraint
	// Ray proves Unbounded: from the feasible X, the objective falls without end along it.
	Ray []float64
	// Exact is set by the method Wolfe for a minimiser.
	Exact *Exact
}

// Exact is a minimiser in rational numbers.
type Exact struct {
	Objective *big.Rat
	X, Y, Z   []*big.Rat
}
