package interior

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/sparse"
)

const (
	// Limits meet if they are this close, relative to the terms that they came from.
	meetWithin = 1e-13
	// Limits that cross by more than this, likewise, make the program infeasible.
	crossWithin = 1e-8
	maxPasses   = 20
)

// reduction removes what would leave a program no interior: fixed variables, and rows that are
// empty, redundant, a bound on one variable, or met only with all their variables at bounds.
type reduction struct {
	whole        problem
	rows         *sparse.Matrix // Aᵀ
	lower, upper []float64      // the bounds of x, tightened
	removed      []bool         // by row
	steps        []step
	infeasible   bool
	kept         []int // the variables and rows of the remainder
}

// step records a removed row that tightened bounds, so that it can take over their multipliers.
type step struct {
	row   int
	holds []hold
}

// hold says that a variable is at this side of its bounds when the row is at that one.
type hold struct {
	variable      int32
	coefficient   float64
	side, rowSide int8
}

func presolve(p problem) *reduction {
	n := p.a.Cols
	r := &reduction{whole: p, rows: p.a.Transpose(), lower: slices.Clone(p.lower[:n]),
		upper: slices.Clone(p.upper[:n]), removed: make([]bool, p.a.Rows)}
	for j, lower := range p.lower {
		if lower > p.upper[j] {
			r.infeasible = true
		}
	}
	for pass, changed := 0, true; changed && pass < maxPasses; pass++ {
		changed = false
		for i := range r.removed {
			if !r.removed[i] && !r.infeasible && r.reduceRow(i) {
				r.removed[i], changed = true, true
			}
		}
	}
	return r
}

func (r *reduction) fixed(j int32) bool { return r.lower[j] == r.upper[j] }

// reach is the range of a row over the bounds, apart from the constant that fixed variables give.
type reach struct {
	constant, least, most float64
	// The sizes of the terms in each sum.
	constantSize, leastSize, mostSize float64
	count, last                       int // of the entries whose variables are not fixed
}

func (r *reduction) reach(i int) (s reach) {
	index, value := r.rows.Column(i)
	for at, j := range index {
		least, most := value[at]*r.lower[j], value[at]*r.upper[j]
		if r.fixed(j) {
			s.constant, s.constantSize = s.constant+least, s.constantSize+math.Abs(least)
			continue
		}
		least, most = min(least, most), max(least, most)
		s.least, s.leastSize = s.least+least, s.leastSize+math.Abs(least)
		s.most, s.mostSize = s.most+most, s.mostSize+math.Abs(most)
		s.count, s.last = s.count+1, at
	}
	return s
}

// reduceRow reports whether row i can go.
func (r *reduction) reduceRow(i int) bool {
	s, n := r.reach(i), len(r.lower)
	lower, upper := r.whole.lower[n+i]-s.constant, r.whole.upper[n+i]-s.constant
	switch {
	case s.least >= lower && s.most <= upper:
	case r.meets(s.least, upper, s.leastSize+s.constantSize):
		r.force(i, AtUpper)
	case r.meets(lower, s.most, s.mostSize+s.constantSize):
		r.force(i, AtLower)
	case s.count == 1:
		r.bound(i, s.last, lower, upper)
	default:
		return false
	}
	return true
}

// meets reports whether low ≤ high leaves no room, and notes if it cannot hold at all.
func (r *reduction) meets(low, high, size float64) bool {
	if math.IsInf(size, 0) {
		return false
	}
	if low-high > crossWithin*max(size, 1) {
		r.infeasible = true
	}
	return high-low <= meetWithin*size
}

// force fixes the variables of a row that can only just reach its limit.
func (r *reduction) force(i int, rowSide int8) {
	s := step{row: i}
	index, value := r.rows.Column(i)
	for at, j := range index {
		if r.fixed(j) {
			continue
		}
		// The variable stays at one bound, so it is the other that the row has moved.
		h := hold{j, value[at], -rowSide * sideOf(value[at]), rowSide}
		if h.side == AtUpper {
			r.upper[j] = r.lower[j]
		} else {
			r.lower[j] = r.upper[j]
		}
		s.holds = append(s.holds, h)
	}
	r.steps = append(r.steps, s)
}

// bound turns a row with one variable left into bounds.
func (r *reduction) bound(i, at int, lower, upper float64) {
	index, value := r.rows.Column(i)
	j, a := index[at], value[at]
	lower, upper = min(lower/a, upper/a), max(lower/a, upper/a)
	s := step{row: i}
	if lower > r.lower[j] {
		r.lower[j], s.holds = min(lower, r.upper[j]), append(s.holds, hold{j, a, AtLower, sideOf(a)})
	}
	if upper < r.upper[j] {
		r.upper[j], s.holds = max(upper, r.lower[j]), append(s.holds, hold{j, a, AtUpper, -sideOf(a)})
	}
	r.steps = append(r.steps, s)
}

// remainder returns the program on the variables and rows that are left.
func (r *reduction) remainder() problem {
	w, n := r.whole, len(r.lower)
	x, columnPlace, rowPlace := make([]float64, n), slices.Repeat([]int32{-1}, n), slices.Repeat([]int32{-1}, w.a.Rows)
	for j := range int32(n) {
		if r.fixed(j) {
			x[j] = r.lower[j]
		} else {
			columnPlace[j], r.kept = int32(len(r.kept)), append(r.kept, int(j))
		}
	}
	columns := r.kept
	var p problem
	for _, j := range columns {
		p.cost = append(p.cost, w.cost[j]+w.h.DotColumn(j, x))
		p.lower, p.upper = append(p.lower, r.lower[j]), append(p.upper, r.upper[j])
	}
	for i, removed := range r.removed {
		if !removed {
			rowPlace[i], r.kept = int32(len(r.kept)-len(columns)), append(r.kept, n+i)
			constant := r.rows.DotColumn(i, x)
			p.lower, p.upper = append(p.lower, w.lower[n+i]-constant), append(p.upper, w.upper[n+i]-constant)
		}
	}
	p.h, p.a = submatrix(w.h, columnPlace, len(columns), columns), submatrix(w.a, rowPlace, len(r.kept)-len(columns), columns)
	return p
}

// submatrix keeps the given columns, and the rows whose place is not negative.
func submatrix(a *sparse.Matrix, place []int32, rows int, columns []int) *sparse.Matrix {
	if rows == a.Rows && len(columns) == a.Cols {
		return a
	}
	s := &sparse.Matrix{Rows: rows, Cols: len(columns), Start: []int{0}}
	for _, j := range columns {
		index, value := a.Column(j)
		for at, i := range index {
			if place[i] >= 0 {
				s.Index, s.Value = append(s.Index, place[i]), append(s.Value, value[at])
			}
		}
		s.Start = append(s.Start, len(s.Index))
	}
	return s
}

// restore extends a point of the remainder, or none, to the whole program.
func (r *reduction) restore(part *Point) *Point {
	w, n := r.whole, len(r.lower)
	p := newPoint(len(w.lower))
	if part != nil {
		p.Converged, p.Iterations = part.Converged, part.Iterations
		for at, j := range r.kept {
			p.X[j], p.Z[j], p.Side[j] = part.X[at], part.Z[at], part.Side[at]
		}
	}
	for j := range n {
		p.X[j] = max(r.lower[j], min(p.X[j], r.upper[j]))
	}
	for j := range n {
		if r.fixed(int32(j)) {
			p.Z[j] = w.cost[j] + w.h.DotColumn(j, p.X) - w.a.DotColumn(j, p.Z[n:])
			p.Side[j] = sideOf(p.Z[j])
		}
	}
	for _, s := range slices.Backward(r.steps) {
		r.undo(s, p)
	}
	for i := range r.removed {
		p.X[n+i] = r.rows.DotColumn(i, p.X)
	}
	for j, lower := range w.lower {
		if lower == w.upper[j] {
			p.Side[j] = sideOf(p.Z[j])
		}
	}
	return p
}

// undo gives a row the least multiplier that frees all the bounds which it had set.
func (r *reduction) undo(s step, p *Point) {
	var binding *hold
	y := 0.0
	for at, h := range s.holds {
		if ratio := p.Z[h.variable] / h.coefficient; p.Side[h.variable] == h.side && math.Abs(ratio) >= math.Abs(y) {
			binding, y = &s.holds[at], ratio
		}
	}
	if binding == nil {
		return
	}
	row := len(r.lower) + s.row
	p.Z[row], p.Side[row] = y, binding.rowSide
	index, value := r.rows.Column(s.row)
	for at, j := range index {
		p.Z[j] -= y * value[at]
		if r.fixed(j) && p.Side[j] != Free {
			p.Side[j] = sideOf(p.Z[j])
		}
	}
	// Rounding may not leave a variable on a bound that has gone.
	for _, h := range s.holds {
		if p.Side[h.variable] == h.side {
			p.Z[h.variable], p.Side[h.variable] = 0, -h.side
		}
	}
	p.Z[binding.variable], p.Side[binding.variable] = 0, Free
}
