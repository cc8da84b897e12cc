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

// Model is a parametric quadratic program.
// Its products share scratch space, so a Model serves one goroutine; see Copy.
type Model struct {
	N, M int
	H    Hessian
	A    Matrix
	Vectors
	// Convex says that H is positive semidefinite, and Definite that it is dense and clearly positive definite.
	Convex, Definite bool
	// Uniform says that the variables share a unit, so that scaling need not copy H.
	Uniform bool
	// Ordered says that H is a *Split whose pieces fill in order: a piece may leave its lower limit
	// only when those before it are at their upper limits. Costs and rows must make that optimal.
	Ordered bool
	// Arena, which may be nil, lends memory to whatever solves the model.
	Arena *Arena

	index []int32
	value []float64
}

// Vectors are the costs and limits of a model. Each has length N + M.
type Vectors struct {
	Cost, Lower, Upper    []float64
	DCost, DLower, DUpper []float64
}

// NewVectors returns vectors with no costs and no limits.
func NewVectors(size int, arena *Arena) Vectors {
	var v Vectors
	arena.Carve(size, &v.Cost, &v.Lower, &v.Upper, &v.DCost, &v.DLower, &v.DUpper)
	for j := range size {
		v.Lower[j], v.Upper[j] = math.Inf(-1), math.Inf(1)
	}
	return v
}

func (v *Vectors) all() [6][]float64 {
	return [6][]float64{v.Cost, v.Lower, v.Upper, v.DCost, v.DLower, v.DUpper}
}

// Limits returns the limits of variable j at t.
func (v *Vectors) Limits(j int, t float64) (lower, upper float64) {
	return v.Lower[j] + t*v.DLower[j], v.Upper[j] + t*v.DUpper[j]
}

// Fixed reports whether the limits of variable j are equal at every t.
func (v *Vectors) Fixed(j int) bool { return v.Lower[j] == v.Upper[j] && v.DLower[j] == v.DUpper[j] }

// Moves reports whether a limit of variable j moves with t.
func (v *Vectors) Moves(j int) bool { return v.DLower[j] != 0 || v.DUpper[j] != 0 }

// Span returns the interval of t on which no pair of limits crosses. It is empty if from > to.
func (v *Vectors) Span() (from, to float64) {
	from, to = math.Inf(-1), math.Inf(1)
	for j := range v.Cost {
		gap, rate := v.Upper[j]-v.Lower[j], v.DUpper[j]-v.DLower[j]
		if rate > 0 {
			from = max(from, -gap/rate)
		} else if rate < 0 {
			to = min(to, -gap/rate)
		}
	}
	return from, to
}

// New returns a model with no costs and no limits.
func New(h Hessian, a *sparse.Matrix) *Model { return newModel(h, sparseMatrix(a), nil) }

func newModel(h Hessian, a Matrix, arena *Arena) *Model {
	rows, cols := a.Dims()
	return &Model{N: cols, M: rows, H: h, A: a, Vectors: NewVectors(rows+cols, arena), Arena: arena}
}

// Size returns the number of variables, slacks included.
func (m *Model) Size() int { return m.N + m.M }

// Feasibility returns a model with the same limits and no objective.
func (m *Model) Feasibility() *Model {
	f := *m
	f.H, f.Convex, f.Definite = Zero(m.N), true, false
	if split, ok := m.H.(*Split); ok {
		f.H = NewSplit(Zero(split.Whole.Order()), split.Of)
	}
	Carve(m.Size(), &f.Cost, &f.DCost)
	return &f
}

// Regularised returns a model whose H, which must be a convex *Dense, has shift added to its diagonal.
func (m *Model) Regularised(shift float64) *Model {
	r, h := *m, m.H.(*Dense)
	shifted := &Dense{N: h.N, Stride: h.N, Data: make([]float64, h.N*h.N), Weight: 1}
	for j := range h.N {
		kernel.Scale(shifted.Row(j), h.Weight, h.Row(j))
		shifted.Row(j)[j] += shift
	}
	r.H, r.Definite = shifted, true
	return &r
}

// Times sets dst to Hx.
func (m *Model) Times(dst, x []float64) {
	dst, x = dst[:m.N], x[:m.N]
	switch h := m.H.(type) {
	case *Dense:
		if h.N <= smallDense {
			h.timesAll(dst, x)
			return
		}
	case Sparse:
		if len(h.Value) <= 8*m.N {
			h.timesAll(dst, x)
			return
		}
	}
	m.index, m.value = m.index[:0], m.value[:0]
	for j, v := range x {
		if v != 0 {
			m.index, m.value = append(m.index, int32(j)), append(m.value, v)
		}
	}
	m.H.Times(dst, m.index, m.value)
}

// Copy returns a model that shares m's data but not its scratch space.
func (m *Model) Copy() *Model {
	c := *m
	c.H, c.A, c.Arena, c.index, c.value = Share(m.H), m.A.share(), nil, nil, nil
	return &c
}
