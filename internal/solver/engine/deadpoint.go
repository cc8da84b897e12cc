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

// weak returns the held variables that could move and whose multipliers are zero.
func (s *Solver) weak(most int) []int {
	var list []int
	for j, side := range s.side {
		if side != Free && math.Abs(s.u[j]) <= 2*working*s.tol.z && !s.pinned(j) && !s.waits(j) {
			if list = append(list, j); len(list) == most {
				break
			}
		}
	}
	return list
}

// pinned reports whether the limits of j leave it no room now.
func (s *Solver) pinned(j int) bool {
	lower, upper := s.limits(j)
	return upper-lower <= s.tol.x
}

// inward returns the sign of a move of j away from the limit that it is on, or zero if it is on none.
func (s *Solver) inward(j int) float64 {
	switch near := 2 * working * s.tol.x; {
	case s.room(j, -1) <= near:
		return 1
	case s.room(j, 1) <= near:
		return -1
	}
	return 0
}

// hasRival reports whether the minimiser can be seen not to be the only one nearby: some limit with a
// zero multiplier can be left with no curvature. It tries only the first few.
func (s *Solver) hasRival() bool {
	for _, j := range s.weak(8) {
		lifts := func(l loan) bool { return l.j == j || math.Abs(s.column[l.j]) > noise }
		if s.loadHeld(s.column, j) != 0 || slices.ContainsFunc(s.loans, lifts) {
			continue
		}
		for _, sign := range [2]float64{1, -1} {
			_, step := s.blocker(s.column, sign, s.room(j, sign), &expansion{})
			if step > 1e3*working*s.tol.x {
				return true
			}
		}
	}
	return false
}

// examine is phase 3. At a point that meets the first-order conditions, it looks among the directions
// with zero slope for one with negative curvature, and returns the inputs that give it. If there is
// none, the point is a minimiser; errDeadPoint says that this could not be settled.
func (s *Solver) examine() ([]float64, error) {
	weak := s.weak(mostWeak + 1)
	if len(weak) == 0 {
		return nil, nil
	}
	if len(weak) > mostWeak {
		return nil, errDeadPoint
	}
	var touching []int
	for _, j := range s.frees {
		if s.inward(int(j)) != 0 {
			touching = append(touching, int(j))
		}
	}
	c := s.criticalCone(weak, touching)
	q, settled := c.search()
	if q == nil && !settled {
		return nil, errDeadPoint
	}
	if q == nil {
		return nil, nil
	}
	in := make([]float64, len(s.u))
	for p, j := range c.inputs {
		in[j] = q[p]
	}
	return in, nil
}

// criticalCone describes the directions with zero slope. Their coordinates are the inputs of the weak
// variables, and of the free variables that touch a limit and can be pushed off it.
func (s *Solver) criticalCone(weak, touching []int) *cone {
	c := &cone{inputs: slices.Clone(weak), loose: len(weak)}
	all := slices.Concat(weak, touching)
	var columns [][]float64
	var lengths []float64
	keep := func(length float64) {
		picked := make([]float64, len(all))
		for p, k := range all {
			picked[p] = s.column[k] / length
		}
		columns, lengths = append(columns, picked), append(lengths, length)
	}
	for _, j := range weak {
		s.loadHeld(s.column, j)
		keep(max(1, s.largestMove(s.column)))
	}
	for _, j := range touching {
		if len(c.inputs) < mostWeak && s.loadFree(s.column, j) {
			keep(s.largestMove(s.column))
			c.inputs = append(c.inputs, j)
		}
	}
	k := len(c.inputs)
	c.curvature, c.lengths, c.signs = mat.NewSymDense(k, nil), lengths, make([]float64, len(weak))
	for p := range k {
		for q := p; q < k && (p < len(weak)) == (q < len(weak)); q++ {
			v := columns[p][slices.Index(all[q:], c.inputs[q])+q] / lengths[q] / s.hSize
			if p >= len(weak) {
				v = -v
			}
			if math.Abs(v) > noise {
				c.curvature.SetSym(p, q, v)
			}
		}
	}
	for p, j := range weak {
		c.signs[p] = s.inward(j)
	}
	for r, j := range touching {
		row := make([]float64, k)
		for p := range row {
			if v := columns[p][len(weak)+r]; math.Abs(v) > 100*noise {
				row[p] = s.inward(j) * v
			}
		}
		switch size := kernel.MaxAbs(row); {
		case size == 0:
		case s.pinned(j):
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
func (s *Solver) escape(in []float64) error {
	if err := s.tick("escape", -1); err != nil {
		return err
	}
	p, held, cost := s.column, s.other, s.cost
	for j, v := range in {
		if held[j], cost[j] = v, 0; s.side[j] == Free {
			held[j], cost[j] = 0, v
		}
	}
	clear(p)
	s.refine(p, held, cost)
	copy(p, s.x)
	step, least := math.Inf(1), 1e3*noise*kernel.MaxAbs(p)
	for j, rate := range p {
		if math.Abs(rate) > least {
			step = min(step, s.room(j, rate)/math.Abs(rate))
		}
	}
	if curvature, _ := s.curvatureOf(); !(curvature < 0) || step*kernel.MaxAbs(p) <= s.tol.x {
		return errDeadPoint
	}
	if math.IsInf(step, 1) {
		copy(s.ray, p)
		return errUnbounded
	}
	for j, rate := range p {
		switch v := s.value(j) + step*rate; {
		case s.side[j] == Free:
			s.u[j] = v
		case math.Abs(rate) > least:
			side := Temporary
			if math.Abs(s.limit(j, sideOf(rate))-v) <= s.tol.x {
				side = sideOf(rate)
			}
			s.put(j, side, v)
		}
	}
	return nil
}
