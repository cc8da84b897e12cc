// Package interior guesses the solution of a convex quadratic program, and which limits hold there,
// by a primal-dual interior-point method. It proves nothing: an active-set method starts from its guess.
//
// The program is to minimise ½xᵀHx + cᵀx subject to lower ≤ v ≤ upper, where v = (x, Ax).
// Rows have multipliers y and bounds have multipliers z, with Hx + c = Aᵀy + z.
package interior

import (
	"context"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
	"github.com/frontier/frontier/internal/memory"
)

// The values of Point.Side.
const (
	AtLower int8 = -1
	Free    int8 = 0
	AtUpper int8 = 1
)

// Point is a guess. Each slice has the n variables and then the m rows.
type Point struct {
	// X holds x and Ax.
	X []float64
	// Z holds the multipliers, which are positive at a lower limit.
	Z []float64
	// Side is the limit thought to hold. Where the limits are equal it follows the multiplier's sign.
	// At a degenerate solution the limits named may be dependent, or too few to determine x.
	Side []int8
	// Converged says that the residuals and the gap are within about 1e-8 of their terms.
	// Otherwise the program is probably infeasible or unbounded, or time ran out.
	Converged  bool
	Iterations int
}

type problem struct {
	h, a               *sparse.Matrix
	cost, lower, upper []float64
}

// Guess returns the best point that it reaches before it stalls or ctx ends.
// h has both triangles, and may be nil or empty. The entries of h and a should be scaled to about 1.
func Guess(ctx context.Context, h, a *sparse.Matrix, cost, lower, upper []float64) *Point {
	if h == nil || len(h.Index) == 0 {
		h = sparse.New(a.Cols, a.Cols, nil)
	}
	p := problem{h, a, cost[:a.Cols], lower, upper}
	for far, before := farLimit, -1; ; far *= farLimit {
		near, dropped := p.withoutLimitsBeyond(far)
		if dropped == before {
			continue
		}
		point := near.guess(ctx)
		if dropped == 0 || ctx.Err() != nil || point.Converged && kernel.MaxAbs(point.X) < far {
			return point
		}
		before = dropped
	}
}

// farLimit is the size from which a limit probably stands for none, and is first left out.
// Iterates would drift halfway to it along any flat direction, and lose their digits.
const farLimit = 1e8

func (p problem) withoutLimitsBeyond(far float64) (near problem, dropped int) {
	p.lower, p.upper = slices.Clone(p.lower), slices.Clone(p.upper)
	for j, lower := range p.lower {
		if lower <= -far && !math.IsInf(lower, 0) && p.upper[j] > lower/2 {
			p.lower[j], dropped = math.Inf(-1), dropped+1
		}
		if upper := p.upper[j]; upper >= far && !math.IsInf(upper, 0) && lower < upper/2 {
			p.upper[j], dropped = math.Inf(1), dropped+1
		}
	}
	return p, dropped
}

func (p problem) guess(ctx context.Context) *Point {
	r := presolve(p)
	if r.infeasible {
		return r.restore(nil)
	}
	s := newSolver(r.remainder())
	// A factor takes some three numbers an element while it is being made. Small ones are taken on trust.
	if bytes := 24 * float64(s.equations.static.Nonzeros()); bytes > 1e8 {
		if _, fits := memory.Fits(bytes); !fits {
			return r.restore(nil)
		}
	}
	return r.restore(s.run(ctx))
}

func newPoint(size int) *Point {
	return &Point{X: make([]float64, size), Z: make([]float64, size), Side: make([]int8, size)}
}

func sideOf(multiplier float64) int8 {
	if multiplier < 0 {
		return AtUpper
	}
	return AtLower
}
