package qp

import (
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
)

// Features describes the multipliers of a model whose H is a *LowRank. For a held variable,
//
//	z_j = p_jᵀθ + Cost_j + d_j·x_j,
//
// where p_j stacks column j of G, of A and of DCost, and θ = (Weight·Gx, −y, t) is short. With LLᵀ the
// mean of p_j·p_jᵀ, the first term is also the inner product of L⁻¹p_j and Lᵀθ.
type Features struct {
	m    *Model
	rows [][]float64 // element j of each makes up p_j
	root []float64   // L, by rows
	// Squares[j] is |L⁻¹p_j|².
	Squares []float64
}

// Features returns the features of a model whose H is a *LowRank, or nil if L cannot be found.
func (m *Model) Features() *Features {
	h := m.H.(*LowRank)
	f := &Features{m: m, Squares: make([]float64, m.N)}
	for k := range h.K {
		f.rows = append(f.rows, h.G[k*m.N:][:m.N])
	}
	for i := range m.M {
		f.rows = append(f.rows, m.A.Dense()[i*m.N:][:m.N])
	}
	f.rows = append(f.rows, m.DCost[:m.N])
	q := len(f.rows)
	f.root = make([]float64, q*q)
	for i, row := range f.rows {
		for k, other := range f.rows[:i+1] {
			f.root[i*q+k] = kernel.Dot(row, other) / float64(m.N)
		}
		// Any definite LLᵀ is valid, and features often depend on each other.
		f.root[i*q+i] += 1e-8*f.root[i*q+i] + 1e-100
	}
	if new(kernel.Workspace).Cholesky(f.root, q, q) < q {
		return nil
	}
	const width = 512
	block, coef := make([]float64, q*width), make([]float64, q)
	for from := 0; from < m.N; from += width {
		squares := f.Squares[from:min(from+width, m.N)]
		for i, row := range f.rows {
			white := block[i*width:][:len(squares)]
			kernel.Scale(white, 1/f.root[i*q+i], row[from:])
			kernel.Scale(coef[:i], -1/f.root[i*q+i], f.root[i*q:])
			kernel.Combine(white, block, width, coef[:i])
			for j, v := range white {
				squares[j] += v * v
			}
		}
	}
	return f
}

// Window returns the model in which only the awake variables move, and the others stay at x, which is
// zero for the awake ones. After them come probes: variables fixed at zero whose multipliers are Lᵀθ.
// offset is what the others add to each row.
func (f *Features) Window(awake []int32, x []float64) (window *Model, offset []float64) {
	m, h, q := f.m, f.m.H.(*LowRank), len(f.rows)
	n := len(awake) + q
	p := kernel.Floats(q * n)
	for i, row := range f.rows {
		kernel.Gather(p[i*n:], row, awake)
		copy(p[i*n+len(awake):], f.root[i*q:][:i+1])
	}
	part := &LowRank{N: n, K: h.K, G: p[:h.K*n], D: make([]float64, n), Weight: h.Weight,
		diagonal: make([]float64, n), exposure: make([]float64, h.K)}
	kernel.Gather(part.D, h.D, awake)
	kernel.Gather(part.diagonal, h.diagonal, awake)
	a := &sparse.Matrix{Rows: m.M, Cols: n, Start: make([]int, 1, n+1)}
	for j := range n {
		for i := range m.M {
			if v := p[(h.K+i)*n+j]; v != 0 {
				a.Index, a.Value = append(a.Index, int32(i)), append(a.Value, v)
			}
		}
		a.Start = append(a.Start, len(a.Index))
	}
	window, offset = New(part, a), make([]float64, m.M)
	window.Convex, window.Uniform = m.Convex, true
	whole := m.all()
	for k, v := range window.all() {
		clear(v)
		kernel.Gather(v, whole[k], awake)
		copy(v[n:], whole[k][m.N:])
	}
	copy(window.DCost, p[(q-1)*n:])
	kernel.Dots(part.exposure, h.G, m.N, x[:m.N])
	kernel.Scale(part.exposure, h.Weight, part.exposure)
	kernel.Combine(window.Cost[:n], part.G, n, part.exposure)
	m.A.Times(offset, x)
	kernel.Axpy(window.Lower[n:], -1, offset)
	kernel.Axpy(window.Upper[n:], -1, offset)
	return window, offset
}

// Constant returns the part of the multiplier of variable j, held at x, that does not depend on θ.
func (f *Features) Constant(j int, x float64) float64 {
	h := f.m.H.(*LowRank)
	return f.m.Cost[j] + h.Weight*h.D[j]*x
}
