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

// models returns a model for each kind of System that a method may stand for.
func models(t *testing.T, r *rand.Rand) map[string]*qp.Model {
	sparseModel := factorModel(t, r, 15, 4)
	sparseModel.H = qp.Sparse{Matrix: qp.Compress(sparseModel.H)}
	definite, err := (&qp.Data{H: definiteMatrix(r, 6), Cost: make([]float64, 6), A: mat.NewDense(90, 6, normals(r, 540))}).Model()
	if err != nil {
		t.Fatal(err)
	}
	all := map[string]*qp.Model{"factors": factorModel(t, r, 15, 4), "sparse": sparseModel, "definite": definite}
	const core, periods = 5, 42
	var diagonal []sparse.Entry
	for j := core; j < core+periods; j++ {
		diagonal = append(diagonal, sparse.Entry{Row: j, Col: j, Value: 1 + r.Float64()})
	}
	for name, h := range map[string]qp.Sparse{"curved shortfalls": {Matrix: sparse.New(core+periods, core+periods, diagonal)}, "flat shortfalls": qp.Zero(core + periods)} {
		r := rand.New(rand.NewPCG(3, 4))
		all[name] = qp.NewScenarios(h, factorModel(t, r, core, 2).A.Columns(), []int32{0, 1, 2, 3, 4}, normals(r, core*periods), periods)
		all[name].Convex = true
	}
	return all
}

func TestEverySystemSolvesItsEquations(t *testing.T) {
	for _, method := range []Method{Tableau, RangeSpace, NullSpace, VariableReduction, BlockLU, ExtendedBasis} {
		for name, m := range models(t, rand.New(rand.NewPCG(1, 2))) {
			r, free, out, other := rand.New(rand.NewPCG(1, 2)), make([]bool, m.Size()), make([]float64, m.Size()), make([]float64, m.Size())
			for j := range free {
				free[j] = j >= m.N
			}
			system := New(method, m, free)
			system.Reset(1e-10)
			for step := range 500 {
				in := normals(r, m.Size())
				system.Apply(out, in)
				applied, j, k := misfit(m, free, in, out), r.IntN(len(in)), r.IntN(len(in))
				clear(in)
				in[j] = 1
				system.Column(out, j)
				if worst := max(applied, misfit(m, free, in, out)); !(worst < 1e-9) {
					t.Fatalf("%s on %s, step %d: the misfit is %g", method, name, step, worst)
				}
				ok := step%100 != 99
				if size := floats.Norm(out, math.Inf(1)); math.Abs(out[j]) > 0.02*max(1, size) {
					ok = system.Pivot(j, out) && ok
				} else if name == "flat shortfalls" && !free[j] && free[k] && math.Abs(out[k]) > 0.2*size {
					system.Column(other, k)
					out[j], other[k] = 0, 0
					ok = system.Exchange(j, k, out, other) && ok
				}
				if !ok {
					system.Reset(1e-10)
				}
			}
		}
	}
}
