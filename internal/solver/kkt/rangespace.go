package kkt

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// rangeSpace is Moraru's method for an H that need not be definite (his §4). It keeps the Cholesky factors
// of Ĥ = H + σΣaaᵀ on the free variables, the sum running over the held rows, and of V = AĤ⁻¹Aᵀ. If the
// working set is second-order consistent, Ĥ is positive definite: for any σ if H is semidefinite, and
// otherwise for a σ that is large enough.
type rangeSpace struct {
	reduced
	sigma       float64
	order, held sequence // the columns of hessian and of gram
	hessian     triangle // RᵀR = Ĥ; its tails are the rows of Y = R⁻ᵀAᵀ
	gram        triangle // of V = YᵀY on the held rows
	// gains and losses are rank-one changes of V that wait for the end of a pivot.
	gains, losses [][]float64
	changes       [2][]float64

	column, short, rowWork, onHeld []float64
	unit                           [1]int32
}

func newRangeSpace(m *qp.Model, free []bool) *rangeSpace {
	r := &rangeSpace{order: newSequence(m.N), held: newSequence(m.M), hessian: triangle{width: m.M},
		changes: [2][]float64{make([]float64, m.M), make([]float64, m.M)},
		column:  make([]float64, m.N), short: make([]float64, m.N),
		rowWork: make([]float64, m.M), onHeld: make([]float64, m.M)}
	r.reduced = newReduced(m, free, r.solveReduced)
	return r
}

var one = []float64{1}

// mostSigma is the largest σ that is tried. Beyond it Ĥ would keep too few digits of H.
const mostSigma = 1 << 24

// Reset raises σ until Ĥ is definite. The variables that even the largest σ leaves without curvature are held.
func (r *rangeSpace) Reset(tolerance float64) {
	if r.sigma = 1; !r.m.Convex {
		wanted := slices.Clone(r.free)
		r.sigma = mostSigma
		r.factor(tolerance)
		copy(wanted, r.free)
		for r.sigma = 1; r.sigma < mostSigma; r.sigma *= 16 {
			if r.factor(tolerance); slices.Equal(r.free, wanted) {
				return
			}
			copy(r.free, wanted)
		}
	}
	r.factor(tolerance)
}

func (r *rangeSpace) factor(tolerance float64) {
	for again := true; again; {
		r.order.empty()
		r.hessian.n = 0
		for j := range r.m.N {
			r.free[j] = r.free[j] && r.addVariable(j, tolerance, r.changes[0])
		}
		// A row that is let go leaves Ĥ, so Ĥ is formed again.
		again = !r.factorGram(tolerance)
	}
	r.list()
}

// factorGram factorises V afresh. It frees the rows that depend on others, and then returns false.
func (r *rangeSpace) factorGram(tolerance float64) bool {
	r.held.empty()
	r.gram.n = 0
	independent := true
	for i := range r.m.M {
		if j := r.m.N + i; !r.free[j] && !r.addRow(i, tolerance) {
			r.free[j], independent = true, false
		}
	}
	return independent
}

// addVariable borders the factor of Ĥ, and sets gain to the new row of Y.
func (r *rangeSpace) addVariable(j int, tolerance float64, gain []float64) bool {
	m := r.m
	r.unit[0] = int32(j)
	m.H.Times(r.column, r.unit[:], one)
	clear(gain)
	m.A.Columns().AddColumn(gain, j, 1)
	for i, v := range gain {
		if r.rowWork[i] = r.sigma * v; r.free[m.N+i] {
			r.rowWork[i] = 0
		}
	}
	m.A.AddRows(r.column, r.rowWork)
	w := r.short[:r.order.len()]
	kernel.Gather(w, r.column, r.order.items)
	tail, ok := r.hessian.border(w, r.column[j], tolerance*math.Abs(r.column[j]))
	if !ok {
		return false
	}
	for p, v := range w {
		kernel.Axpy(gain, -v, r.hessian.tails[p])
	}
	kernel.Scale(gain, 1/r.hessian.rows[len(w)][len(w)], gain)
	copy(tail, gain)
	r.order.add(j)
	return true
}

// addRow borders the factor of V.
func (r *rangeSpace) addRow(i int, tolerance float64) bool {
	clear(r.rowWork)
	for _, tail := range r.hessian.tails[:r.hessian.n] {
		kernel.Axpy(r.rowWork, tail[i], tail)
	}
	_, ok := r.gram.border(r.pick(r.rowWork), r.rowWork[i], tolerance*r.rowWork[i])
	if ok {
		r.held.add(i)
	}
	return ok
}

// pick returns the elements of v that belong to held rows.
func (r *rangeSpace) pick(v []float64) []float64 {
	picked := r.onHeld[:r.held.len()]
	kernel.Gather(picked, v, r.held.items)
	return picked
}

// row returns row i of A, times √σ, on the free variables.
func (r *rangeSpace) row(i int) []float64 {
	clear(r.column)
	r.m.A.Rows().AddColumn(r.column, i, math.Sqrt(r.sigma))
	a := r.short[:r.order.len()]
	kernel.Gather(a, r.column, r.order.items)
	return a
}

func (r *rangeSpace) Pivot(j int, _ []float64) bool {
	r.gains, r.losses = r.gains[:0], r.losses[:0]
	return r.change(j, r.changes[0]) && r.updateGram(j)
}

// Exchange holds before it frees, so that Ĥ stays definite on the way.
func (r *rangeSpace) Exchange(enter, leave int, _, _ []float64) bool {
	r.gains, r.losses = r.gains[:0], r.losses[:0]
	r.change(leave, r.changes[0])
	return r.change(enter, r.changes[1]) && r.updateGram(leave)
}

// change frees or holds j in the factor of Ĥ, and notes in v what that does to V.
func (r *rangeSpace) change(j int, v []float64) bool {
	r.flip(j)
	i := j - r.m.N
	switch {
	case i < 0 && r.free[j]:
		r.gains = append(r.gains, v)
		return r.addVariable(j, 0, v)
	case i < 0:
		copy(v, r.hessian.remove(r.order.remove(j)))
	case r.free[j]:
		r.gram.remove(r.held.remove(i))
		r.gains = append(r.gains, v)
		return r.hessian.downdate(r.row(i), v)
	default:
		r.hessian.update(r.row(i), v)
	}
	r.losses = append(r.losses, v)
	return true
}

// updateGram brings the factor of V up to date, gains first so that it stays definite, and adds the
// row of j if that has just been held.
func (r *rangeSpace) updateGram(j int) bool {
	for _, v := range r.gains {
		r.gram.update(r.pick(v), nil)
	}
	for _, v := range r.losses {
		if !r.gram.downdate(r.pick(v), nil) {
			return r.factorGram(0)
		}
	}
	return j < r.m.N || r.free[j] || r.addRow(j-r.m.N, 0)
}

// solveReduced is steps 1 to 6 of Moraru's §2.
func (r *rangeSpace) solveReduced(f, g []float64) {
	x := r.short[:r.order.len()]
	kernel.Gather(x, f, r.order.items)
	r.hessian.solveT(x)
	kernel.Scale(r.rowWork, -1, g)
	for p, v := range x {
		for _, i := range r.held.items {
			r.rowWork[i] += v * r.hessian.tails[p][i]
		}
	}
	w := r.pick(r.rowWork)
	r.gram.solveT(w)
	r.gram.solve(w)
	for p := range x {
		for q, i := range r.held.items {
			x[p] -= w[q] * r.hessian.tails[p][i]
		}
	}
	r.hessian.solve(x)
	for p, j := range r.order.items {
		f[j] = x[p]
	}
	for q, i := range r.held.items {
		g[i] = r.sigma*g[i] + w[q]
	}
}
