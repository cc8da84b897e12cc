package qp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/linalg/sparse"
)

func draw(r *rand.Rand, count int) []float64 {
	v := make([]float64, count)
	for i := range v {
		v[i] = r.NormFloat64() * float64(r.IntN(4))
	}
	return v
}

func mustModel(t *testing.T, d Data) *Model {
	t.Helper()
	m, err := d.Model()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEveryMatrixAgreesWithItsElements(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	dense := &stored{m: 5, n: 7, dense: draw(r, 35), filled: true}
	thin := sparseMatrix(sparse.New(9, 11, []sparse.Entry{{Row: 1, Col: 2, Value: 3}, {Row: 8, Col: 2, Value: -1}, {Row: 4, Col: 10, Value: 2}}))
	rules := sparse.New(2, 4, []sparse.Entry{{Row: 0, Col: 1, Value: 1}, {Row: 1, Col: 3, Value: 2}})
	for name, a := range map[string]Matrix{"dense": dense, "sparse": thin, "rescaled": dense.scaled(draw(r, 5), draw(r, 7)),
		"scenarios": NewScenarios(Zero(10), rules, []int32{0, 1, 1, 2}, draw(r, 18), 6).A} {
		rows, cols := a.Dims()
		x, w, product, combined, row := draw(r, cols), draw(r, rows), make([]float64, rows), make([]float64, cols), make([]float64, cols)
		a.Times(product, x)
		a.AddRows(combined, w)
		a.Row(row, 1)
		rowTerms, columnTerms := a.rowTerms(rows-1, x), a.columnTerms(2, w)

		elements := mat.NewDense(rows, cols, a.Dense())
		var want, wantCombined mat.VecDense
		want.MulVec(elements, mat.NewVecDense(cols, x))
		wantCombined.MulVec(elements.T(), mat.NewVecDense(rows, w))
		fromColumns := make([]float64, rows)
		a.Columns().AddProduct(fromColumns, 1, x)
		got := slices.Concat(product, fromColumns, combined, row, []float64{rowTerms, columnTerms})
		floats.Mul(x, elements.RawRowView(rows-1))
		floats.Mul(w, mat.Col(nil, 2, elements))
		if !floats.EqualApprox(got, slices.Concat(want.RawVector().Data, want.RawVector().Data, wantCombined.RawVector().Data,
			elements.RawRowView(1), []float64{floats.Norm(x, 1), floats.Norm(w, 1)}), 1e-13) {
			t.Errorf("the products of the %s matrix are not those of its elements", name)
		}
	}
}

func TestScalingIsExactAndEvensOutTheSizes(t *testing.T) {
	for _, corner := range []float64{0, 4e-4} {
		m := mustModel(t, Data{H: mat.NewSymDense(2, []float64{3, 0, 0, corner}), Cost: []float64{0.1, 0.7},
			A: mat.NewDense(2, 2, []float64{1e5, 3e2, 2e-3, 0}), Min: []float64{0.3, 0.9}})
		scaled, s := m.Scaled()
		for j, unit := range s.Unit {
			if fraction, _ := math.Frexp(unit); fraction != 0.5 || scaled.Lower[j]*unit != m.Lower[j] || scaled.Cost[j]*s.Price[j] != m.Cost[j] {
				t.Errorf("variable %d has the unit %g and the price %g", j, unit, s.Price[j])
			}
		}
		norms := make([]float64, 2)
		if scaled.A.rowNorms(norms, nil); slices.Min(norms) < 0.7 || slices.Max(norms) > 1.5 {
			t.Errorf("the scaled rows have the norms %v", norms)
		}
	}
}

func TestConvexity(t *testing.T) {
	for corner, want := range map[float64][2]bool{4.1: {true, true}, 4: {true, false}, 4 - 1e-13: {true, false}, 3.9: {false, false}} {
		m := mustModel(t, Data{H: mat.NewSymDense(2, []float64{1, 2, 2, corner}), Cost: []float64{0, 0}})
		if got := [2]bool{m.Convex, m.Definite}; got != want {
			t.Errorf("with the corner %v, convex and definite are %v", corner, got)
		}
	}
}

// budget is ½|x|² − x₂ with x₁ + x₂ ≤ ½ and x ≥ 0, whose minimiser is (0, ½).
func budget(t *testing.T) *Model {
	return mustModel(t, Data{H: mat.NewSymDense(2, []float64{1, 0, 0, 1}), Cost: []float64{0, -1},
		A: mat.NewDense(1, 2, []float64{1, 1}), Max: []float64{0.5}, Lower: []float64{0, 0}, Upper: []float64{1e20, 1e30}})
}

func TestTheCheckerNamesWhatIsWrong(t *testing.T) {
	checker := NewChecker(budget(t))
	for _, c := range []struct {
		x, z  []float64
		wrong [3]bool
	}{
		{[]float64{0, 0.5}, []float64{0.5, 0, -0.5}, [3]bool{}},
		{[]float64{0, 1}, []float64{0, 0, 0}, [3]bool{true, false, false}},
		{[]float64{0, 0.5}, []float64{0, 0, -0.5}, [3]bool{false, true, false}},
		{[]float64{0, 0.25}, []float64{0.75, 0, -0.75}, [3]bool{false, false, true}},
		{[]float64{math.NaN(), 0}, []float64{0, 0, 0}, [3]bool{true, true, true}},
	} {
		if _, r := checker.Measure(c.x, c.z, 0); [3]bool{r.Primal > 0, r.Dual > 0, r.Complementarity > 0} != c.wrong {
			t.Errorf("x = %v and z = %v have the residuals %+v", c.x, c.z, r)
		}
	}
}

func TestCertificatesSayWhereTheyHold(t *testing.T) {
	m := budget(t)
	m.DUpper[2] = -1
	f := NewChecker(m).Farkas([]float64{-1})
	if f.Proves(0.4) || f.Proves(0.5+1e-10) || !f.Proves(0.5+1e-8) || !slices.Equal(f.Z, []float64{1, 1, -1}) {
		t.Errorf("the Farkas sum is %+v", f)
	}
	m = mustModel(t, Data{H: mat.NewSymDense(2, []float64{0, 1, 1, 0}), Cost: []float64{-1, 0}, Upper: []float64{math.Inf(1), 3}})
	checker := NewChecker(m)
	if ray := checker.Ray([]float64{0, 0.5}, []float64{1, 0}, 0); !ray.Falls() || ray.Leaving != 0 || !slices.Equal(ray.Tilt, []float64{0, 1}) {
		t.Errorf("the flat ray is %+v", ray)
	}
	if checker.Ray([]float64{0, 2}, []float64{1, 0}, 0).Falls() || checker.Ray([]float64{0, 0}, []float64{-1, 1}, 0).Leaving == 0 {
		t.Error("a ray that rises, or leaves a limit, passes")
	}
}

func TestAPieceIsCheckedAtItsFarEnd(t *testing.T) {
	m := budget(t)
	m.DUpper[2] = 1
	for to, right := range map[float64]bool{0.5: true, 0.6: false, math.Inf(1): false} {
		p := &Piece{To: to, V: []float64{0, 0.5, 0.5}, DV: []float64{0, 1, 1}, Z: []float64{0.5, 0, -0.5}, DZ: []float64{-1, 0, 1}}
		if r := NewPathChecker(m).Measure(p); (r.Worst() == 0) != right || p.Objective != -0.375 {
			t.Errorf("up to %g the residuals are %+v, from the objective %g", to, r, p.Objective)
		}
	}
}
