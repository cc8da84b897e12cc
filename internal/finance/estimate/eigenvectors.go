package estimate

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/linalg/eigen"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// leadingEigenvectors returns up to want eigenvectors of a semidefinite matrix, by falling eigenvalue,
// but none whose eigenvalue is lost in rounding. It may overwrite the matrix.
func leadingEigenvectors(a []float64, n, want int) ([][]float64, error) {
	if n > 100 && want < n/8 {
		if vectors := lanczos(a, n, want); vectors != nil {
			return vectors, nil
		}
	}
	_, vectors, err := denseEigenvectors(a, n, want)
	return vectors, err
}

func denseEigenvectors(a []float64, n, want int) (largest float64, vectors [][]float64, err error) {
	sp, err := eigen.New(a, n)
	if err != nil {
		return 0, nil, err
	}
	for j := n - 1; j >= n-want && sp.Values[j] > 1e-13*sp.Values[n-1]; j-- {
		vectors = append(vectors, sp.Vectors(j, j+1))
	}
	return sp.Values[n-1], vectors, nil
}

// lanczos finds leading eigenvectors to full precision in O(n²) work a step, with full reorthogonalisation.
// It returns nil if its space closes or grows large before they converge.
func lanczos(a []float64, n, want int) [][]float64 {
	random, v := rand.New(rand.NewPCG(1, 1)), make([]float64, n)
	for i := range v {
		v[i] = random.Float64() - 0.5
	}
	var basis, diagonal, off []float64
	norm := floats.Norm(v, 2)
	for steps, check := 1, 2*want+20; steps < 3*n/4; steps++ {
		kernel.Scale(v, 1/norm, v)
		basis = append(basis, v...)
		last, along := basis[(steps-1)*n:], make([]float64, steps)
		kernel.Dots(v, a, n, last)
		diagonal = append(diagonal, kernel.Dot(v, last))
		for range 2 {
			kernel.Dots(along, basis, n, v)
			kernel.Scale(along, -1, along)
			kernel.Combine(v, basis, n, along)
		}
		if norm = floats.Norm(v, 2); !(norm > 1e-12*floats.Max(diagonal)) {
			return nil
		}
		if off = append(off, norm); steps == check {
			if vectors := ritzVectors(basis, diagonal, off, want); vectors != nil {
				return vectors
			}
			check += check / 2
		}
	}
	return nil
}

// ritzVectors returns the leading vectors of a Lanczos space if they have all converged, or else nil.
func ritzVectors(basis, diagonal, off []float64, want int) [][]float64 {
	steps := len(diagonal)
	n, projected := len(basis)/steps, make([]float64, steps*steps)
	for k, d := range diagonal {
		projected[k*steps+k] = d
		if k > 0 {
			projected[k*steps+k-1] = off[k-1]
		}
	}
	largest, vectors, err := denseEigenvectors(projected, steps, want)
	if err != nil {
		return nil
	}
	for f, y := range vectors {
		if off[steps-1]*math.Abs(y[steps-1]) > 1e-15*largest {
			return nil
		}
		vectors[f] = make([]float64, n)
		kernel.Combine(vectors[f], basis, n, y)
	}
	return vectors
}
