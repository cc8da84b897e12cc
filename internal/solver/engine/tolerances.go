package engine

import (
	"cmp"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// Every tolerance is relative, and applies to the scaled model.
const (
	// closeness is how far a value or a multiplier may pass its limit, relative to their typical size.
	closeness = 1e-12
	// working widens closeness while the primal iteration runs on recurred values.
	working = 100
	// rounding is the residual that refinement cannot be expected to beat.
	rounding = 1e-15
	// driftAllowed is the residual at which a path is corrected, and driftFatal where it is not trusted.
	driftAllowed = 2e-13
	driftFatal   = 1e-7
	// noise is the share of the largest element below which an element of a direction counts as zero.
	noise = 1e-11
	// clearPivot is the size above which a pivot needs no second look.
	clearPivot = 1e-7
	// flatConvex and flatNonconvex are the curvatures that count as zero.
	flatConvex    = 2e-14
	flatNonconvex = 1e-12
	// dependent is the move below which a limit counts as depending on those held.
	dependent = 1e-10
	// guessPivot and knownPivot are the pivots that count as zero in a working set that is guessed,
	// and in one that the iteration has built.
	guessPivot = 1e-10
	knownPivot = 1e-15
	// negative is the least curvature, in a cone, that counts as a way down.
	negative = 1e-9
	// accepted is the largest residual against the original data that a status may rest on.
	accepted = 1e-7
)

// tolerances are closeness in the units of values and of multipliers, and the sizes behind them.
type tolerances struct {
	x, z         float64
	xSize, zSize float64
}

// measure sets the tolerances from the point, and then every limit on u.
func (s *Solver) measure() {
	m, size := s.m, float64(s.m.Size())
	leastLimit, leastCost := math.Inf(1), math.Inf(1)
	var xSum, xMax, zSum, zMax float64
	for j := range s.u {
		x, cost := math.Abs(s.value(j)), math.Abs(m.Cost[j])+math.Abs(s.t*m.DCost[j])
		for _, limit := range [2]float64{math.Abs(m.Lower[j]) + math.Abs(s.t*m.DLower[j]), math.Abs(m.Upper[j]) + math.Abs(s.t*m.DUpper[j])} {
			if limit > 0 && limit < leastLimit {
				leastLimit = limit
			}
		}
		if cost > 0 && cost < leastCost {
			leastCost = cost
		}
		if j < m.N {
			cost += s.sizes[j] * x
		} else if s.side[j] != Free {
			cost = math.Abs(s.u[j])
		}
		xSum, zSum = xSum+x, zSum+cost
		if x > xMax {
			xMax = x
		}
		if cost > zMax {
			zMax = cost
		}
	}
	// Near the origin the point has no size of its own, and the data must give one.
	floor := min(leastLimit, 1)
	if s.hSize > 0 {
		floor = min(floor, leastCost/s.hSize)
	}
	floor = max(floor, 1e-3*min(leastLimit, 1)) / math.Sqrt(size)
	tol := &s.tol
	tol.xSize = max(xSum/size, 1e-2*xMax, floor)
	tol.zSize = max(zSum/size, 1e-2*zMax, floor*s.hSize)
	if s.hSize == 0 && kernel.MaxAbs(m.Cost) == 0 {
		// All that is left of the objective may vanish with t.
		tol.zSize = max(tol.zSize, 1e-3*cmp.Or(kernel.MaxAbs(m.DCost), 1))
	}
	tol.zSize = max(tol.zSize, 1e-2*s.penalty)
	tol.x, tol.z = closeness*tol.xSize, closeness*tol.zSize
	for j := range s.u {
		s.watch(j)
	}
}
