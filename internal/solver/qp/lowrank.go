package qp

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// LowRank is Weight·(GᵀG + diag(D)), where G has K rows of length N.
type LowRank struct {
	N, K     int
	G, D     []float64
	Weight   float64
	diagonal []float64
	exposure []float64
	spread   []float64
}

// NewLowRank returns loadings·core·loadingsᵀ + diag(d), or says why that is not semidefinite.
// Negative eigenvalues of the core, scaled to a unit diagonal, count as zero down to −slack.
func NewLowRank(loadings *mat.Dense, core *mat.SymDense, d []float64, slack float64) (*LowRank, error) {
	n, k := loadings.Dims()
	root, err := squareRoot(core, slack)
	if err != nil {
		return nil, err
	}
	h := &LowRank{N: n, K: len(root) / k, D: d, Weight: 1, diagonal: make([]float64, n)}
	h.G, h.exposure = kernel.Floats(h.K*n), make([]float64, h.K)
	for j := range n {
		if !(d[j] >= 0) || math.IsInf(d[j], 0) {
			return nil, fmt.Errorf("element %d of the diagonal is %v; it must be finite and not negative", j+1, d[j])
		}
		kernel.Dots(h.exposure, root, k, loadings.RawRowView(j))
		for f, v := range h.exposure {
			h.G[f*n+j] = v
		}
		h.diagonal[j] = d[j] + kernel.Dot(h.exposure, h.exposure)
		if !finite(h.diagonal[j]) {
			return nil, fmt.Errorf("row %d of the loadings is not finite", j+1)
		}
	}
	return h, nil
}

// squareRoot returns the rows of a matrix R with RᵀR = core.
func squareRoot(core *mat.SymDense, slack float64) ([]float64, error) {
	k := core.SymmetricDim()
	deviation, unit := make([]float64, k), mat.NewSymDense(k, nil)
	for i := range k {
		if deviation[i] = math.Sqrt(math.Abs(core.At(i, i))); deviation[i] == 0 {
			deviation[i] = 1
		}
		for j := range i + 1 {
			if !finite(core.At(i, j)) {
				return nil, errors.New("the factor covariance is not finite")
			}
			unit.SetSym(i, j, core.At(i, j)/deviation[i]/deviation[j])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(unit, true) {
		return nil, errors.New("the eigenvalues of the factor covariance could not be found")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	var root []float64
	for f, value := range eigen.Values(nil) {
		if value < -max(slack, Semidefinite) {
			return nil, fmt.Errorf("the factor covariance is not positive semidefinite: its correlations have the eigenvalue %.3g", value)
		}
		for i := 0; value > 0 && i < k; i++ {
			root = append(root, math.Sqrt(value)*vectors.At(i, f)*deviation[i])
		}
	}
	return root, nil
}

// Order implements Hessian.
func (h *LowRank) Order() int { return h.N }

// Times implements Hessian.
func (h *LowRank) Times(dst []float64, index []int32, value []float64) {
	clear(dst)
	if len(index) > h.N/16 {
		for p, j := range index {
			dst[j] += value[p]
		}
		kernel.Dots(h.exposure, h.G, h.N, dst)
		clear(dst)
	} else {
		h.spread = append(h.spread[:0], value...)
		for f := range h.exposure {
			kernel.Gather(h.spread, h.G[f*h.N:][:h.N], index)
			h.exposure[f] = kernel.Dot(h.spread, value)
		}
	}
	kernel.Scale(h.exposure, h.Weight, h.exposure)
	kernel.Combine(dst, h.G, h.N, h.exposure)
	for p, j := range index {
		dst[j] += h.Weight * h.D[j] * value[p]
	}
}

// Sizes implements Hessian.
func (h *LowRank) Sizes() []float64 {
	sizes := make([]float64, h.N)
	kernel.Scale(sizes, h.Weight, h.diagonal)
	return sizes
}

func (h *LowRank) weighted(weight float64) Hessian {
	w := *h
	w.Weight, w.exposure, w.spread = h.Weight*weight, make([]float64, h.K), nil
	return &w
}

func finite(v float64) bool { return v-v == 0 }
