// Package qp holds a quadratic program in the form that the solver works on, scales it, and
// checks answers against it.
//
// Every row has a slack, so that the program has N + M variables v = (x, s) and only bounds:
//
//	minimise ½xᵀHx + (Cost + t·DCost)ᵀv
//	subject to Ax − s = 0, Lower + t·DLower ≤ v ≤ Upper + t·DUpper
//
// Each variable has a multiplier z. That of a slack with no cost is the multiplier y of its row.
package qp

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
)

// Model is a parametric quadratic program. Its vectors all have length N + M.
// Its products share scratch space, so a Model serves one goroutine; see Copy.
type Model struct {
	N, M                  int
	H                     Hessian
	A                     *sparse.Matrix
	Cost, Lower, Upper    []float64
	DCost, DLower, DUpper []float64
	// Convex says that H is positive semidefinite.
	Convex bool
	// Rounded says that H is indefinite only through rounding in its source, so that negative curvature
	// is followed where the path meets it, but never looked for.
	Rounded bool
	// Uniform says that the variables share a unit, so that scaling need not copy H.
	Uniform bool
	// Ordered says that H is a *Split whose pieces fill in order: a piece may leave its lower limit
	// only when those before it are at their upper limits. Costs and rows must make that optimal.
	Ordered bool

	rows  *sparse.Matrix // Aᵀ
	dense []float64      // A by rows, where it is short and well filled
	index []int32
	value []float64
}

// New returns a model with no costs and no limits.
func New(h Hessian, a *sparse.Matrix) *Model {
	size := a.Cols + a.Rows
	m := &Model{N: a.Cols, M: a.Rows, H: h, A: a}
	for _, v := range m.vectors() {
		*v = make([]float64, size)
	}
	for j := range size {
		m.Lower[j], m.Upper[j] = math.Inf(-1), math.Inf(1)
	}
	return m
}

func (m *Model) vectors() [6]*[]float64 {
	return [6]*[]float64{&m.Cost, &m.Lower, &m.Upper, &m.DCost, &m.DLower, &m.DUpper}
}

// Size returns the number of variables, slacks included.
func (m *Model) Size() int { return m.N + m.M }

// Limits returns the limits of variable j at t.
func (m *Model) Limits(j int, t float64) (lower, upper float64) {
	return m.Lower[j] + t*m.DLower[j], m.Upper[j] + t*m.DUpper[j]
}

// Fixed reports whether the limits of variable j are equal at every t.
func (m *Model) Fixed(j int) bool { return m.Lower[j] == m.Upper[j] && m.DLower[j] == m.DUpper[j] }

// Feasibility returns a model with the same limits and no objective.
func (m *Model) Feasibility() *Model {
	f := *m
	f.H, f.Convex = Zero(m.N), true
	if split, ok := m.H.(*Split); ok {
		f.H = NewSplit(Zero(split.Whole.Order()), split.Of)
	}
	f.Cost, f.DCost = make([]float64, m.Size()), make([]float64, m.Size())
	return &f
}

// Rows returns Aᵀ, whose columns are the rows of A.
func (m *Model) Rows() *sparse.Matrix {
	if m.rows == nil {
		m.rows = m.A.Transpose()
	}
	return m.rows
}

// DenseRows returns A as M rows of length N.
func (m *Model) DenseRows() []float64 {
	if m.dense == nil {
		m.dense = make([]float64, m.M*m.N)
		for j := range m.N {
			index, value := m.A.Column(j)
			for p, i := range index {
				m.dense[int(i)*m.N+j] = value[p]
			}
		}
	}
	return m.dense
}

// AddRows adds Aᵀw to dst.
func (m *Model) AddRows(dst, w []float64) {
	if m.M*m.N > 8*len(m.A.Value) {
		m.Rows().AddProduct(dst, 1, w)
		return
	}
	rows := m.DenseRows()
	for i, v := range w[:m.M] {
		if v != 0 {
			kernel.Axpy(dst[:m.N], v, rows[i*m.N:])
		}
	}
}

// Times sets dst to Hx.
func (m *Model) Times(dst, x []float64) {
	if h, ok := m.H.(Sparse); ok && len(h.Value) <= 8*m.N {
		// With so few elements to a column, looking for the zeros of x costs more than it saves.
		index, value, p := h.Index, h.Value[:len(h.Index)], 0
		for j, end := range h.Start[1:] {
			sum := 0.0
			for ; p < end; p++ {
				sum += value[p] * x[index[p]]
			}
			dst[j] = sum
		}
		return
	}
	m.index, m.value = m.index[:0], m.value[:0]
	for j, v := range x[:m.N] {
		if v != 0 {
			m.index, m.value = append(m.index, int32(j)), append(m.value, v)
		}
	}
	m.H.Times(dst[:m.N], m.index, m.value)
}

// Activity sets dst to Ax.
func (m *Model) Activity(dst, x []float64) {
	if m.M*m.N <= 8*len(m.A.Value) && m.N > 0 {
		kernel.Dots(dst[:m.M], m.DenseRows(), m.N, x[:m.N])
		return
	}
	clear(dst[:m.M])
	m.A.AddProduct(dst, 1, x)
}

// Span returns the interval of t on which no pair of limits crosses. It is empty if from > to.
func (m *Model) Span() (from, to float64) {
	from, to = math.Inf(-1), math.Inf(1)
	for j := range m.Size() {
		gap, rate := m.Upper[j]-m.Lower[j], m.DUpper[j]-m.DLower[j]
		if rate > 0 {
			from = max(from, -gap/rate)
		} else if rate < 0 {
			to = min(to, -gap/rate)
		}
	}
	return from, to
}

// Copy returns a model that shares m's data but not its scratch space.
func (m *Model) Copy() *Model {
	c := *m
	c.H, c.index, c.value = Share(m.H), nil, nil
	return &c
}
