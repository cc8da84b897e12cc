package qp

import (
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
)

// Features describes the multipliers of a model whose H is a *LowRank, or a *Split of one. For a held variable,
//
//	z_j = p_jᵀθ + Cost_j + d_j·x_j,
//
// where p_j stacks column j of G, of A and of DCost, and θ = (Weight·Gx, −y, t) is short. With LLᵀ the
// mean of p_j·p_jᵀ, the first term is also the inner product of L⁻¹p_j and Lᵀθ.
type Features struct {
	m    *Model
	h    *LowRank
	of   []int32     // the variable of h that each of m's is a piece of
	rows [][]float64 // element j of each makes up p_j
	root []float64   // L, by rows
	// Squares[j] is |L⁻¹p_j|².
	Squares []float64
}

// Features returns the features of a factor model that has at least so many variables for each, or else nil.
func (m *Model) Features(least int) *Features {
	f := &Features{m: m}
	split, pieces := m.H.(*Split)
	if f.h, _ = m.H.(*LowRank); pieces && m.Ordered {
		f.h, _ = split.Whole.(*LowRank)
		f.of = split.Of
	}
	if f.h == nil || m.N < least*(f.h.K+m.M+1) {
		return nil
	}
	for j := len(f.of); j < m.N; j++ {
		f.of = append(f.of, int32(j))
	}
	f.Squares = make([]float64, m.N)
	for k := range f.h.K {
		row := f.h.G[k*f.h.N:][:f.h.N]
		if pieces {
			row = make([]float64, m.N)
			kernel.Gather(row, f.h.G[k*f.h.N:], f.of)
		}
		f.rows = append(f.rows, row)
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

// Pieces returns the range of the variables that are pieces of the same whole as j.
func (f *Features) Pieces(j int) (first, end int) {
	for first = j; first > 0 && f.of[first-1] == f.of[j]; {
		first--
	}
	for end = j + 1; end < len(f.of) && f.of[end] == f.of[j]; {
		end++
	}
	return first, end
}

// Window returns the model in which only the awake variables move, each with all its fellow pieces,
// and the others stay at x, which is
// zero for the awake ones. After them come probes: variables fixed at zero whose multipliers are Lᵀθ.
// offset is what the others add to each row.
func (f *Features) Window(awake []int32, x []float64) (window *Model, offset []float64) {
	m, h, q := f.m, f.h, len(f.rows)
	n := len(awake) + q
	p := kernel.Floats(q * n)
	for i, row := range f.rows {
		kernel.Gather(p[i*n:], row, awake)
		copy(p[i*n+len(awake):], f.root[i*q:][:i+1])
	}
	a := &sparse.Matrix{Rows: m.M, Cols: n, Start: make([]int, 1, n+1)}
	for j := range n {
		for i := range m.M {
			if v := p[(h.K+i)*n+j]; v != 0 {
				a.Index, a.Value = append(a.Index, int32(i)), append(a.Value, v)
			}
		}
		a.Start = append(a.Start, len(a.Index))
	}
	window, offset = New(f.windowHessian(awake, p), a), make([]float64, m.M)
	window.Convex, window.Uniform, window.Ordered = m.Convex, true, m.Ordered
	whole := m.all()
	for k, v := range window.all() {
		clear(v)
		kernel.Gather(v, whole[k], awake)
		copy(v[n:], whole[k][m.N:])
	}
	copy(window.DCost, p[(q-1)*n:])
	exposure := make([]float64, h.K)
	for k := range exposure {
		exposure[k] = h.Weight * kernel.Dot(f.rows[k], x)
	}
	kernel.Combine(window.Cost[:n], p, n, exposure)
	m.A.Times(offset, x)
	kernel.Axpy(window.Lower[n:], -1, offset)
	kernel.Axpy(window.Upper[n:], -1, offset)
	return window, offset
}

// windowHessian returns the Hessian of the awake variables and the probes, whose features are the rows of p.
func (f *Features) windowHessian(awake []int32, p []float64) Hessian {
	h, n := f.h, len(awake)+len(f.rows)
	var firsts, wholes []int32
	of := make([]int32, n)
	for k := range of {
		if k == 0 || k >= len(awake) || f.of[awake[k]] != f.of[awake[k-1]] {
			if firsts = append(firsts, int32(k)); k < len(awake) {
				wholes = append(wholes, f.of[awake[k]])
			}
		}
		of[k] = int32(len(firsts) - 1)
	}
	part := &LowRank{N: len(firsts), K: h.K, G: kernel.Floats(h.K * len(firsts)), Weight: h.Weight, exposure: make([]float64, h.K)}
	Carve(part.N, &part.D, &part.diagonal)
	for k := range h.K {
		kernel.Gather(part.G[k*part.N:], p[k*n:], firsts)
	}
	kernel.Gather(part.D, h.D, wholes)
	kernel.Gather(part.diagonal, h.diagonal, wholes)
	if f.m.Ordered {
		return NewSplit(part, of)
	}
	return part
}

// Constants sets dst to the part of each multiplier that does not depend on θ, for variables held at x.
func (f *Features) Constants(dst, x []float64) {
	for first := 0; first < len(f.of); {
		end, whole := first, 0.0
		for ; end < len(f.of) && f.of[end] == f.of[first]; end++ {
			whole += x[end]
		}
		for ; first < end; first++ {
			dst[first] = f.m.Cost[first] + f.h.Weight*f.h.D[f.of[first]]*whole
		}
	}
}
