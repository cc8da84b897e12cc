package kkt

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/linalg/sparse"
	"github.com/frontier/frontier/internal/solver/qp"
)

func normals(r *rand.Rand, count int) []float64 {
	v := make([]float64, count)
	for i := range v {
		v[i] = r.NormFloat64()
	}
	return v
}

// definiteMatrix returns a well-conditioned positive definite matrix.
func definiteMatrix(r *rand.Rand, n int) *mat.SymDense {
	var a mat.SymDense
	a.SymOuterK(1/float64(n), mat.NewDense(n, 2*n, normals(r, 2*n*n)))
	return &a
}

func TestUpdatedFactorsSolveThePrincipalSubmatrix(t *testing.T) {
	const n = 50
	r := rand.New(rand.NewPCG(1, 1))
	a := definiteMatrix(r, n)
	var qr symmetricQR
	var inverse inverseFactor
	var members []int
	solve := func(v []float64) []float64 {
		half, x := make([]float64, len(v)), make([]float64, len(v))
		inverse.times(half, v)
		inverse.timesT(x, half)
		return x
	}
	for step := range 400 {
		j := r.IntN(n)
		if p := slices.Index(members, j); p < 0 {
			var border []float64
			for _, k := range members {
				border = append(border, a.At(k, j))
			}
			solution := solve(border)
			inverse.append(solution, a.At(j, j)-floats.Dot(border, solution))
			qr.append(append(border, a.At(j, j)))
			members = append(members, j)
		} else if step%3 == 0 && len(members) > 1 {
			qr.remove(p)
			inverse.remove(p)
			members = slices.Delete(members, p, p+1)
		}
		var block mat.SymDense
		block.SubsetSym(a, members)
		want, v := normals(r, len(members)), normals(r, len(members))
		var b mat.VecDense
		b.MulVec(&block, mat.NewVecDense(len(want), want))
		byInverse, byQR := solve(b.RawVector().Data), floats.AddScaledTo(make([]float64, len(v)), b.RawVector().Data, floats.Dot(v, want), v)
		qr.update(1, v)
		qr.solve(byQR)
		qr.update(-1, v)
		if !floats.EqualApprox(byInverse, want, 1e-9) || !floats.EqualApprox(byQR, want, 1e-9) {
			t.Fatalf("step %d: the solutions are %v and %v, want %v", step, byInverse, byQR, want)
		}
	}
}

func TestTheSchurComplementsConditionIsSeen(t *testing.T) {
	var qr symmetricQR
	qr.append([]float64{2})
	if qr.append([]float64{1, 0.5 + 1e-12}); qr.condition() < worstSchur {
		t.Errorf("a nearly singular matrix has the condition %g", qr.condition())
	}
	if qr.remove(0); qr.condition() > 3 {
		t.Errorf("what is left has the condition %g", qr.condition())
	}
}

func TestOnlyNegativeCurvatureIsHeldTemporarily(t *testing.T) {
	// Both the first and the last variable curve down, but the row x₁ = 0 takes the first out.
	var entries []sparse.Entry
	for j, v := range []float64{-1, 1, 1, 1, -1} {
		entries = append(entries, sparse.Entry{Row: j, Col: j, Value: v})
	}
	m := qp.New(qp.Sparse{Matrix: sparse.New(5, 5, entries)}, sparse.New(1, 5, []sparse.Entry{{Value: 1}}))
	for _, method := range []Method{BlockLU, ExtendedBasis, RangeSpace} {
		free := []bool{true, true, true, true, true, false}
		if New(method, m, free).Reset(1e-10); !slices.Equal(free, []bool{true, true, true, true, false, false}) {
			t.Errorf("%s leaves free %v", method, free)
		}
	}
}
