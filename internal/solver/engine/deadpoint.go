package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

const (
	// exactUpTo is the number of limits with zero multipliers up to which every face of their cone is tried.
	exactUpTo = 12
	// mostWeak bounds the order of the dense matrix of curvatures.
	mostWeak = 2500
)

// coneTest looks at the limits whose multipliers are zero, where the first-order conditions say nothing.
type coneTest struct {
	*iterate
	column []float64
}

func newConeTest(it *iterate) *coneTest { return &coneTest{it, make([]float64, len(it.u))} }

// weak returns the held variables that could move and whose multipliers are zero.
func (ct *coneTest) weak(most int) []int {
	var list []int
	for j, side := range ct.side {
		if side != Free && math.Abs(ct.u[j]) <= 2*working*ct.tol.z && !ct.pinned(j) && !ct.waits(j) {
			if list = append(list, j); len(list) == most {
				break
			}
		}
	}
	return list
}

// pinned reports whether the limits of j leave it no room now.
func (ct *coneTest) pinned(j int) bool {
	lower, upper := ct.m.Limits(j, ct.t)
	return upper-lower <= ct.tol.x
}

// inward returns the sign of a move of j away from the limit that it is on, or zero if it is on none.
func (ct *coneTest) inward(j int) float64 {
	switch near := 2 * working * ct.tol.x; {
	case ct.room(j, -1) <= near:
		return 1
	case ct.room(j, 1) <= near:
		return -1
	}
	return 0
}

// hasRival reports whether the minimiser can be seen not to be the only one nearby: some limit with a
// zero multiplier can be left with no curvature, and without moving a variable whose cost is shifted.
// It tries only the first few.
func (ct *coneTest) hasRival(shifts []costShift) bool {
	for _, j := range ct.weak(8) {
		moved := func(shift costShift) bool { return shift.j == j || math.Abs(ct.column[shift.j]) > noise }
		if ct.eq.heldColumn(ct.column, j) != 0 || slices.ContainsFunc(shifts, moved) {
			continue
		}
		least, step := noise*ct.eq.largestMove(ct.column), 1e3*working*ct.tol.x
		for _, sign := range [2]float64{1, -1} {
			blocks := func(k int32) bool {
				rate := sign * ct.column[k]
				return math.Abs(rate) > least && ct.room(int(k), rate)+working*ct.tol.x < step*math.Abs(rate)
			}
			if ct.room(j, sign) > step && !slices.ContainsFunc(ct.frees(), blocks) {
				return true
			}
		}
	}
	return false
}

// examine is phase 3. At a point that meets the first-order conditions, it looks among the directions
// with zero slope for one with negative curvature, and returns the inputs that give it. If there is
// none, the point is a minimiser; errDeadPoint says that this could not be settled.
func (ct *coneTest) examine() ([]float64, error) {
	weak := ct.weak(mostWeak + 1)
	if len(weak) == 0 {
		return nil, nil
	}
	if len(weak) > mostWeak {
		return nil, errDeadPoint
	}
	var touching []int
	for _, j := range ct.frees() {
		if ct.inward(int(j)) != 0 {
			touching = append(touching, int(j))
		}
	}
	c := ct.criticalCone(weak, touching)
	q, settled := c.search()
	if q == nil && !settled {
		return nil, errDeadPoint
	}
	if q == nil {
		return nil, nil
	}
	in := make([]float64, len(ct.u))
	for p, j := range c.inputs {
		in[j] = q[p]
	}
	return in, nil
}

// criticalCone describes the directions with zero slope. Their coordinates are the inputs of the weak
// variables, and of the free variables that touch a limit and can be pushed off it.
func (ct *coneTest) criticalCone(weak, touching []int) *cone {
	c := &cone{inputs: slices.Clone(weak), loose: len(weak)}
	all := slices.Concat(weak, touching)
	var columns [][]float64
	var lengths []float64
	keep := func(length float64) {
		picked := make([]float64, len(all))
		for p, k := range all {
			picked[p] = ct.column[k] / length
		}
		columns, lengths = append(columns, picked), append(lengths, length)
	}
	for _, j := range weak {
		ct.eq.heldColumn(ct.column, j)
		keep(max(1, ct.eq.largestMove(ct.column)))
	}
	for _, j := range touching {
		if len(c.inputs) < mostWeak && ct.eq.freeColumn(ct.column, j) {
			keep(ct.eq.largestMove(ct.column))
			c.inputs = append(c.inputs, j)
		}
	}
	k := len(c.inputs)
	c.curvature, c.lengths, c.signs = mat.NewSymDense(k, nil), lengths, make([]float64, len(weak))
	for p := range k {
		for q := p; q < k && (p < len(weak)) == (q < len(weak)); q++ {
			v := columns[p][slices.Index(all[q:], c.inputs[q])+q] / lengths[q] / ct.eq.hSize
			if p >= len(weak) {
				v = -v
			}
			if math.Abs(v) > noise {
				c.curvature.SetSym(p, q, v)
			}
		}
	}
	for p, j := range weak {
		c.signs[p] = ct.inward(j)
	}
	for r, j := range touching {
		row := make([]float64, k)
		for p := range row {
			if v := columns[p][len(weak)+r]; math.Abs(v) > 100*noise {
				row[p] = ct.inward(j) * v
			}
		}
		switch size := kernel.MaxAbs(row); {
		case size == 0:
		case ct.pinned(j):
			kernel.Scale(row, 1/size, row)
			c.equal = append(c.equal, row)
		default:
			kernel.Scale(row, 1/size, row)
			c.others = append(c.others, row)
		}
	}
	return c
}

// escape moves along a direction of negative curvature, given by its inputs, as far as the limits allow.
func (ct *coneTest) escape(in []float64) error {
	if err := ct.tick("escape", -1); err != nil {
		return err
	}
	p, held, cost := ct.column, make([]float64, len(in)), make([]float64, len(in))
	for j, v := range in {
		if held[j], cost[j] = v, 0; ct.side[j] == Free {
			held[j], cost[j] = 0, v
		}
	}
	clear(p)
	copy(p, ct.eq.refine(p, held, cost).values)
	step, least := math.Inf(1), 1e3*noise*kernel.MaxAbs(p)
	for j, rate := range p {
		if math.Abs(rate) > least {
			step = min(step, ct.room(j, rate)/math.Abs(rate))
		}
	}
	if curvature, _ := ct.eq.curvatureOf(p); !(curvature < 0) || step*kernel.MaxAbs(p) <= ct.tol.x {
		return errDeadPoint
	}
	if math.IsInf(step, 1) {
		return &unboundedError{slices.Clone(p[:ct.m.N])}
	}
	for j, rate := range p {
		switch v := ct.value(j) + step*rate; {
		case ct.side[j] == Free:
			ct.u[j] = v
		case math.Abs(rate) > least:
			side := Temporary
			if math.Abs(ct.limit(j, sideOf(rate))-v) <= ct.tol.x {
				side = sideOf(rate)
			}
			ct.put(j, side, v)
		}
	}
	return nil
}
