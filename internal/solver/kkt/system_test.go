package kkt

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/linalg/sparse"
	"github.com/frontier/frontier/internal/solver/qp"
)

// factorModel has a Hessian in which every third variable has no diagonal term of its own.
func factorModel(t *testing.T, r *rand.Rand, n, rows int) *qp.Model {
	t.Helper()
	const factors = 6
	loadings, core, specific := mat.NewDense(n, factors, nil), mat.NewSymDense(factors, nil), make([]float64, n)
	var entries []sparse.Entry
	for j := range n {
		for f := range factors {
			loadings.Set(j, f, r.NormFloat64())
			core.SetSym(f, f, 0.1)
		}
		for i := range rows {
			entries = append(entries, sparse.Entry{Row: i, Col: j, Value: r.NormFloat64()})
		}
		specific[j] = float64(j%3) / 4
	}
	h, err := qp.NewLowRank(loadings, core, specific, 0)
	if err != nil {
		t.Fatal(err)
	}
	m := qp.New(h, sparse.New(rows, n, entries))
	m.Convex = true
	return m
}

// misfit returns how far inputs and outputs are from z = Hx − Aᵀy and Ax = s.
func misfit(m *qp.Model, free []bool, in, out []float64) float64 {
	v, z := make([]float64, m.Size()), make([]float64, m.Size())
	for j := range v {
		if v[j], z[j] = in[j], out[j]; free[j] {
			v[j], z[j] = out[j], -in[j]
		}
	}
	left := make([]float64, m.Size())
	m.Times(left, v)
	m.A.AddRows(left, floats.ScaleTo(make([]float64, m.M), -1, z[m.N:]))
	m.A.Times(left[m.N:], v)
	floats.Sub(left[:m.N], z[:m.N])
	floats.Sub(left[m.N:], v[m.N:])
	return floats.Norm(left, math.Inf(1)) / (1 + floats.Norm(out, math.Inf(1)))
}

func TestEverySystemSolvesItsEquations(t *testing.T) {
	for _, method := range []Method{Tableau, RangeSpace, NullSpace, VariableReduction, BlockLU, ExtendedBasis} {
		for _, dense := range []bool{false, true} {
			r := rand.New(rand.NewPCG(1, 2))
			m := factorModel(t, r, 15, 4)
			if dense {
				m.H = qp.Sparse{Matrix: qp.Compress(m.H)}
			}
			free, out := make([]bool, m.Size()), make([]float64, m.Size())
			for j := range free {
				free[j] = j >= m.N
			}
			system := New(method, m, free)
			system.Reset(1e-10)
			for step := range 300 {
				in := make([]float64, m.Size())
				for j := range in {
					in[j] = r.NormFloat64()
				}
				system.Apply(out, in)
				applied, j := misfit(m, free, in, out), r.IntN(len(in))
				clear(in)
				in[j] = 1
				system.Column(out, j)
				if worst := max(applied, misfit(m, free, in, out)); !(worst < 1e-9) {
					t.Fatalf("%s, step %d: the misfit is %g", method, step, worst)
				}
				if math.Abs(out[j]) > 0.02 && !system.Pivot(j, out) {
					system.Reset(1e-10)
				}
			}
		}
	}
}
