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
	// acceptedOnPath takes its place on a path so steep that strict tolerances cannot meet it: there the
	// last digit of t moves the outputs by more.
	acceptedOnPath = 1e-6
)

// tolerances are closeness in the units of values and of multipliers, and the sizes behind them.
type tolerances struct {
	x, z         float64
	xSize, zSize float64
}

// noise returns the share of a direction's largest move below which a move blocks nothing.
func (p *point) noise() float64 {
	if p.strict {
		return noise / 1e3
	}
	return noise
}

// measure sets the tolerances from the point, given the sizes of the columns of H, and then every limit on u.
func (p *point) measure(sizes []float64, hSize float64) {
	size, t, n := float64(len(p.u)), math.Abs(p.t), len(sizes)
	x, z, cost, dcost := p.excess, p.terms[:len(p.u)], p.m.Cost[:len(p.u)], p.m.DCost[:len(p.u)]
	copy(x, p.u)
	for j := range z {
		z[j] = math.Abs(cost[j]) + t*math.Abs(dcost[j])
	}
	for _, j := range p.helds() {
		if x[j] = p.held[j]; int(j) >= n {
			z[j] = math.Abs(p.u[j])
		}
	}
	for j, size := range sizes {
		z[j] += size * math.Abs(x[j])
	}
	var xSum, zSum float64
	for j, v := range x[:len(z)] {
		xSum, zSum = xSum+math.Abs(v), zSum+z[j]
	}
	xMax, zMax := kernel.MaxAbs(x), kernel.MaxAbs(z)
	tol := &p.tol
	tol.xSize, tol.zSize = max(xSum/size, 1e-2*xMax), max(zSum/size, 1e-2*zMax)
	if most := 1 / math.Sqrt(size); tol.xSize < most || tol.zSize < most*hSize {
		floor := p.leastSize(hSize) * most
		tol.xSize, tol.zSize = max(tol.xSize, floor), max(tol.zSize, floor*hSize)
	}
	if hSize == 0 && kernel.MaxAbs(cost) == 0 {
		// All that is left of the objective may vanish with t.
		tol.zSize = max(tol.zSize, 1e-3*cmp.Or(kernel.MaxAbs(dcost), 1))
	}
	if tol.x, tol.z = closeness*tol.xSize, closeness*tol.zSize; p.strict {
		tol.x, tol.z = tol.x/working, tol.z/working
	}
	p.watchAll()
}

// leastSize returns a size of at most one from the data, for a point that is too near the origin to have its own.
func (p *point) leastSize(hSize float64) float64 {
	least := func(constant, slope []float64, found float64) float64 {
		for j, v := range constant {
			if v = math.Abs(v) + math.Abs(p.t*slope[j]); v < found && v > 0 {
				found = v
			}
		}
		return found
	}
	limit := least(p.m.Lower, p.m.DLower, least(p.m.Upper, p.m.DUpper, 1))
	if hSize == 0 {
		return limit
	}
	return max(least(p.m.Cost, p.m.DCost, limit*hSize)/hSize, 1e-3*limit)
}
