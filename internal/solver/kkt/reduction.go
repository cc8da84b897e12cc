package kkt

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
	"github.com/frontier/frontier/internal/solver/qp"
)

// reduction is Gill and Wong's variable-reduction method (§5.1). The free columns of [A −I] are a
// square basis B, with sparse LU factors, and the superbasics S. The null space is Z = (−B⁻¹S, I), and
// ZᵀHZ has a dense Cholesky factor.
type reduction struct {
	reduced
	columns           *sparse.Matrix // [A −I]
	basic, superbasic sequence
	lu                *sparse.LU
	hessian           triangle
	sizes             []float64

	move, force, rowWork, short []float64
}

func newReduction(m *qp.Model, free []bool) *reduction {
	size := m.Size()
	r := &reduction{columns: withSlacks(m), basic: newSequence(size), superbasic: newSequence(size), sizes: m.H.Sizes(),
		move: make([]float64, size), force: make([]float64, size), rowWork: make([]float64, m.M), short: make([]float64, size)}
	r.reduced = newReduced(m, free, r.solveReduced)
	return r
}

// withSlacks returns [A −I].
func withSlacks(m *qp.Model) *sparse.Matrix {
	a := &sparse.Matrix{Rows: m.M, Cols: m.Size(), Start: slices.Clone(m.A.Columns().Start),
		Index: slices.Clone(m.A.Columns().Index), Value: slices.Clone(m.A.Columns().Value)}
	for i := range m.M {
		a.Index, a.Value = append(a.Index, int32(i)), append(a.Value, -1)
		a.Start = append(a.Start, len(a.Index))
	}
	return a
}

// gather returns the matrix of rows rows whose columns are column(0), …, column(count−1).
func gather(rows, count int, column func(p int) ([]int32, []float64)) *sparse.Matrix {
	a := &sparse.Matrix{Rows: rows, Cols: count, Start: make([]int, 1, count+1)}
	for p := range count {
		index, value := column(p)
		a.Index, a.Value = append(a.Index, index...), append(a.Value, value...)
		a.Start = append(a.Start, len(a.Index))
	}
	return a
}

func selectColumns(a *sparse.Matrix, list []int32) *sparse.Matrix {
	return gather(a.Rows, len(list), func(p int) ([]int32, []float64) { return a.Column(int(list[p])) })
}

// chooseBasis picks a basis among the free columns of [A −I]. It repairs a singular one by freeing
// slacks (§6). Free slacks are always in it.
func chooseBasis(m *qp.Model, free []bool) []int {
	var candidates, basis []int
	var entries []sparse.Entry
	for j, isFree := range free[:m.N] {
		if isFree {
			index, value := m.A.Columns().Column(j)
			for p, i := range index {
				if !free[m.N+int(i)] {
					entries = append(entries, sparse.Entry{Row: int(i), Col: len(candidates), Value: value[p]})
				}
			}
			candidates = append(candidates, j)
		}
	}
	chosen, uncovered := sparse.Basis(sparse.New(m.M, len(candidates), entries))
	for _, p := range chosen {
		basis = append(basis, candidates[p])
	}
	for _, i := range uncovered {
		basis, free[m.N+i] = append(basis, m.N+i), true
	}
	return basis
}

func (r *reduction) Reset(tolerance float64) {
	r.basic.empty()
	r.superbasic.empty()
	r.hessian.n = 0
	for _, j := range chooseBasis(r.m, r.free) {
		r.basic.add(j)
	}
	if !r.factorBasis() {
		// The basis is singular after all, and only the slacks are sure to do.
		for j := range r.free {
			r.free[j] = j >= r.m.N
		}
		r.Reset(tolerance)
		return
	}
	for j := range r.m.N {
		if r.free[j] && r.basic.place[j] < 0 {
			r.free[j] = r.addSuperbasic(j, tolerance)
		}
	}
	r.list()
}

func (r *reduction) factorBasis() bool {
	r.lu = sparse.FactorLU(selectColumns(r.columns, r.basic.items))
	return r.lu.Rank() == r.m.M
}

// moveBasics adds B⁻¹·rowWork to the basic elements of move.
func (r *reduction) moveBasics() {
	r.lu.Solve(r.rowWork)
	for p, j := range r.basic.items {
		r.move[j] += r.rowWork[p]
	}
}

// reduce returns Zᵀ·force, and leaves B⁻ᵀ times its basic part in rowWork.
func (r *reduction) reduce() []float64 {
	kernel.Gather(r.rowWork, r.force, r.basic.items)
	r.lu.SolveT(r.rowWork)
	for p, j := range r.superbasic.items {
		r.short[p] = r.force[j] - r.columns.DotColumn(int(j), r.rowWork)
	}
	return r.short[:r.superbasic.len()]
}

// addSuperbasic borders the reduced Hessian, unless the relative pivot is at most tolerance.
func (r *reduction) addSuperbasic(j int, tolerance float64) bool {
	clear(r.move)
	clear(r.rowWork)
	r.move[j] = 1
	r.columns.AddColumn(r.rowWork, j, -1)
	r.moveBasics()
	clear(r.force[r.m.N:])
	r.m.Times(r.force, r.move)
	terms := 1e-6 * kernel.Dot(r.move, r.move)
	for k, size := range r.sizes {
		terms += size * r.move[k] * r.move[k]
	}
	_, ok := r.hessian.border(r.reduce(), kernel.Dot(r.move, r.force), tolerance*terms)
	if ok {
		r.superbasic.add(j)
	}
	return ok
}

// replace puts enter in the place of leave in the basis.
func (r *reduction) replace(leave, enter int) bool {
	p := int(r.basic.place[leave])
	r.basic.replace(leave, enter)
	index, value := r.columns.Column(enter)
	return r.lu.Replace(p, index, value) && !r.lu.Worn() || r.factorBasis()
}

// hold takes j out. A basic variable first changes places with the superbasic that moves it most.
func (r *reduction) hold(j int) bool {
	if r.superbasic.place[j] >= 0 {
		r.hessian.remove(r.superbasic.remove(j))
		return true
	}
	clear(r.force)
	r.force[j] = 1
	w := r.reduce()
	largest := kernel.MaxAbs(w)
	if !(largest > 0) {
		return false
	}
	q := slices.IndexFunc(w, func(v float64) bool { return math.Abs(v) == largest })
	kernel.Scale(w, -1/w[q], w)
	w[q] = 0
	r.hessian.eliminate(q, w)
	enter := int(r.superbasic.items[q])
	r.superbasic.remove(enter)
	return r.replace(j, enter)
}

func (r *reduction) Pivot(j int, _ []float64) bool {
	if r.flip(j); r.free[j] {
		return r.addSuperbasic(j, 0)
	}
	return r.hold(j)
}

func (r *reduction) Exchange(enter, leave int, _, leaveColumn []float64) bool {
	r.flip(enter)
	r.flip(leave)
	if leaveColumn[leave] == 0 {
		// No superbasic moves leave, so Z stays as it is.
		return r.basic.place[leave] >= 0 && r.replace(leave, enter)
	}
	return r.addSuperbasic(enter, math.Inf(-1)) && r.hold(leave)
}

// solveReduced follows equations 5.3.
func (r *reduction) solveReduced(f, g []float64) {
	n := r.m.N
	clear(r.move)
	for i, v := range g {
		if r.rowWork[i] = v; r.free[n+i] {
			r.rowWork[i] = 0
		}
	}
	r.moveBasics()
	v := r.residual(f)
	if len(v) > 0 {
		r.hessian.solveT(v)
		r.hessian.solve(v)
		clear(r.rowWork)
		for p, j := range r.superbasic.items {
			r.move[j] = v[p]
			r.columns.AddColumn(r.rowWork, int(j), -v[p])
		}
		r.moveBasics()
		r.residual(f)
	}
	copy(f, r.move)
	copy(g, r.rowWork)
}

// residual reduces f − H·move.
func (r *reduction) residual(f []float64) []float64 {
	force := r.force[:r.m.N]
	r.m.Times(force, r.move)
	kernel.Scale(force, -1, force)
	kernel.Axpy(force, 1, f)
	clear(r.force[r.m.N:])
	return r.reduce()
}
