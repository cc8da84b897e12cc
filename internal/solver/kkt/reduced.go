package kkt

import (
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// reduced gives Apply and Column to a method that can solve the reduced equations
//
//	H_FF·x + A_WFᵀ·w = f,  A_WF·x = g
//
// for the free variables F and the held rows W (Gill and Wong, equation 5.1). w is −y.
type reduced struct {
	m    *qp.Model
	free []bool
	// solve overwrites f with x and g with w. It may read and write anything outside F and W.
	solve func(f, g []float64)

	variables sequence // F
	f, g      []float64
	index     []int32
	value     []float64
	w         []float64
}

func newReduced(m *qp.Model, free []bool, solve func(f, g []float64)) reduced {
	return reduced{m: m, free: free, solve: solve, variables: newSequence(m.N),
		f: make([]float64, m.N), g: make([]float64, m.M), w: make([]float64, m.M)}
}

// list rebuilds F from the working set.
func (r *reduced) list() {
	r.variables.empty()
	for j, free := range r.free[:r.m.N] {
		if free {
			r.variables.add(j)
		}
	}
}

// flip records that j is freed or held.
func (r *reduced) flip(j int) {
	r.free[j] = !r.free[j]
	switch {
	case j >= r.m.N:
	case r.free[j]:
		r.variables.add(j)
	default:
		r.variables.drop(j)
	}
}

func (r *reduced) Apply(out, in []float64) {
	n := r.m.N
	r.index, r.value = r.index[:0], r.value[:0]
	for j, v := range in[:n] {
		if v != 0 && !r.free[j] {
			r.index, r.value = append(r.index, int32(j)), append(r.value, v)
		}
	}
	for i, v := range in[n:] {
		r.g[i], r.w[i] = v, 0
		if r.free[n+i] {
			r.g[i], r.w[i] = 0, v
		}
	}
	r.moveHeld()
	for _, j := range r.variables.items {
		r.f[j] -= in[j]
	}
	r.finish(out)
}

func (r *reduced) Column(out []float64, j int) {
	n := r.m.N
	r.index, r.value = r.index[:0], r.value[:0]
	clear(r.g)
	clear(r.w)
	switch {
	case j < n && !r.free[j]:
		r.index, r.value = append(r.index, int32(j)), append(r.value, 1)
	case j >= n && r.free[j]:
		r.w[j-n] = 1
	case j >= n:
		r.g[j-n] = 1
	}
	r.moveHeld()
	if j < n && r.free[j] {
		r.f[j]--
	}
	r.finish(out)
}

// moveHeld carries the inputs of held variables and free slacks to the right-hand side.
func (r *reduced) moveHeld() {
	r.m.H.Times(r.f, r.index, r.value)
	r.m.A.AddRows(r.f, r.w)
	kernel.Scale(r.f, -1, r.f)
	for p, j := range r.index {
		r.m.A.Columns().AddColumn(r.g, int(j), -r.value[p])
	}
}

// finish solves, and prices the held variables.
func (r *reduced) finish(out []float64) {
	n := r.m.N
	r.solve(r.f, r.g)
	for _, j := range r.variables.items {
		if v := r.f[j]; v != 0 {
			r.index, r.value = append(r.index, j), append(r.value, v)
		}
	}
	r.m.H.Times(out[:n], r.index, r.value)
	clear(out[n:])
	for p, j := range r.index {
		r.m.A.Columns().AddColumn(out[n:], int(j), r.value[p])
	}
	for i, free := range r.free[n:] {
		if !free {
			r.w[i], out[n+i] = r.g[i], -r.g[i]
		}
	}
	r.m.A.AddRows(out, r.w)
	for _, j := range r.variables.items {
		out[j] = r.f[j]
	}
}
