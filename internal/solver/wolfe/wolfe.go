// Package wolfe solves and sweeps small convex quadratic programs in exact rational arithmetic, by
// P. Wolfe, "The simplex method for quadratic programming", Econometrica 27 (1959). It shares no code
// with the floating-point solvers, and so serves as their oracle.
//
//	minimise ½xᵀHx + (Cost + t·DCost)ᵀx
//	subject to Min + t·DRHS ≤ Ax ≤ Max + t·DRHS, Lower + t·DLower ≤ x ≤ Upper + t·DUpper
//
// The optimality conditions are one linear system (standard.go), and all the work is simplex pivots on it
// (tableau.go), under the side condition that a variable and its multiplier are never both basic. The short form
// (short.go) finds a feasible basis, and then drives the artificial terms of the gradient equations to zero.
// The long form (long.go) lets a parameter into the basis and raises it. Numbers in brackets are the paper's
// formulas; docs/methods.md lists them, and the departures from the paper.
package wolfe

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
)

// MaxSize is the greatest number of variables plus rows. At this size, dense data of 17 digits take seconds.
const MaxSize = 80

// The reasons for refusing a well-formed problem.
var (
	ErrNonconvex = errors.New("the problem is not convex: in exact arithmetic, H is not positive semidefinite")
	ErrTooLarge  = fmt.Errorf("exact arithmetic takes at most %d variables and rows together", MaxSize)
)

// Problem holds every part at full length. Limits may be infinite.
// Each number is read as its shortest decimal, so that 0.1 is 1/10.
type Problem struct {
	H, A                         [][]float64
	Cost, Min, Max, Lower, Upper []float64
	DCost, DRHS, DLower, DUpper  []float64
}

// Status says whether a minimiser exists, or why not.
type Status int

// The statuses. A problem with no feasible point is never called Unbounded.
const (
	Optimal Status = iota
	Infeasible
	Unbounded
)

func (s Status) String() string { return [...]string{"optimal", "infeasible", "unbounded"}[s] }

// Solution is a minimiser with its multipliers, or a proof that there is none.
type Solution struct {
	Status Status
	// X is a minimiser, or if Unbounded a feasible point. Objective is its value.
	X         []*big.Rat
	Objective *big.Rat
	// Y and Z satisfy Hx + c = Aᵀy + z, and are positive at a lower limit and negative at an upper one.
	Y, Z []*big.Rat
	// Farkas is a y that proves Infeasible with z = −Aᵀy, unless two limits of one variable or row cross.
	Farkas []*big.Rat
	// Ray is a direction from X along which the objective falls without end.
	Ray    []*big.Rat
	Pivots int
}

// Solve solves the problem at t = 0: by the short form if H is definite or the cost zero, and otherwise by the long.
func Solve(ctx context.Context, p *Problem) (*Solution, error) {
	s, err := standardise(p)
	if err != nil {
		return nil, err
	}
	tab, out, err := s.solveAt(ctx, new(big.Rat))
	if err != nil {
		return nil, err
	}
	solution := &Solution{Status: out.status, Pivots: tab.pivots}
	if out.status == Infeasible {
		solution.Farkas = s.rowMultipliers(out.certificate)
		return solution, nil
	}
	x, y, z := s.original(tab.values(), s.origin, s.cost)
	solution.X, solution.Objective = x, s.objective(x)
	if out.status == Unbounded {
		solution.Ray = s.displacement(out.certificate)
	} else {
		solution.Y, solution.Z = y, z
	}
	return solution, nil
}

func (p *Problem) validate() error {
	n, m := len(p.Cost), len(p.A)
	if n+m > MaxSize {
		return fmt.Errorf("%w, and this problem has %d", ErrTooLarge, n+m)
	}
	if len(p.H) != n {
		return fmt.Errorf("the matrix H has %d rows for %d variables", len(p.H), n)
	}
	type part struct {
		name   string
		values []float64
		length int
		absent float64 // the infinity that stands for no limit, or 0
	}
	inf := math.Inf(1)
	parts := []part{
		{"Cost", p.Cost, n, 0}, {"Lower", p.Lower, n, -inf}, {"Upper", p.Upper, n, inf},
		{"Min", p.Min, m, -inf}, {"Max", p.Max, m, inf},
		{"DCost", p.DCost, n, 0}, {"DLower", p.DLower, n, 0}, {"DUpper", p.DUpper, n, 0}, {"DRHS", p.DRHS, m, 0},
	}
	for i, row := range p.H {
		parts = append(parts, part{fmt.Sprintf("H[%d]", i), row, n, 0})
	}
	for i, row := range p.A {
		parts = append(parts, part{fmt.Sprintf("A[%d]", i), row, n, 0})
	}
	for _, part := range parts {
		if len(part.values) != part.length {
			return fmt.Errorf("%s has length %d, not %d", part.name, len(part.values), part.length)
		}
		if i := slices.IndexFunc(part.values, func(v float64) bool { return !finite(v) && v != part.absent }); i >= 0 {
			return fmt.Errorf("%s[%d] is %v", part.name, i, part.values[i])
		}
	}
	return nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
