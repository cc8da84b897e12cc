package eigen

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestSpectrumMatchesGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, element := range map[string]func(i, j int) float64{
		"random":   func(_, _ int) float64 { return random.NormFloat64() },
		"zero":     func(_, _ int) float64 { return 0 },
		"rank one": func(_, _ int) float64 { return 1 },
		"graded":   func(i, j int) float64 { return math.Pow(0.1, float64(i+j)) * random.NormFloat64() },
		"tiny":     func(_, _ int) float64 { return 1e-100 * random.NormFloat64() },
		"blocks":   func(i, j int) float64 { return float64(max(1-(i/3-j/3), 0)) },
	} {
		for _, n := range []int{1, 2, 3, 17, stripWidth + 70} {
			a := mat.NewSymDense(n, nil)
			for i := range n {
				for j := range i + 1 {
					a.SetSym(i, j, element(i, j))
				}
			}
			var want mat.EigenSym
			got, err := New(mat.DenseCopyOf(a).RawMatrix().Data, n)
			if err != nil || !want.Factorize(a, false) {
				t.Fatal(name, n, err)
			}
			tolerance := 1e-13 * mat.Norm(a, 1)
			if miss := floats.Distance(got.Values, want.Values(nil), math.Inf(1)); !(miss <= tolerance) {
				t.Errorf("%s, order %d: the values are off by %g", name, n, miss)
			}
			v := mat.NewDense(n, n, got.Vectors(0, n))
			var rebuilt, gram mat.Dense
			rebuilt.Product(v.T(), mat.NewDiagDense(n, got.Values), v)
			rebuilt.Sub(&rebuilt, a)
			gram.Mul(v, v.T())
			gram.Apply(func(i, j int, x float64) float64 { return x - float64(max(1-(i-j)*(i-j), 0)) }, &gram)
			if miss, skew := mat.Norm(&rebuilt, 1), mat.Norm(&gram, 1); !(miss <= tolerance && skew <= 1e-12) {
				t.Errorf("%s, order %d: the vectors miss the matrix by %g, and orthogonality by %g", name, n, miss, skew)
			}
		}
	}
}
