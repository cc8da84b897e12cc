package portfolio

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/kernel"
)

// leastOverlap is the number of shared periods below which a pair's correlation says nothing: with two, it is ±1.
const leastOverlap = 3

// pairwiseCorrelation correlates each pair over the periods that it shares, and makes the result semidefinite.
// products is the lower triangle of the weighted products of e.data.
func (e *estimator) pairwiseCorrelation(products []float64) (*mat.SymDense, error) {
	c, n, rows := &e.data, e.n, len(e.data.period)
	present, scratch := make([]float64, rows*n), make([]float64, rows*n)
	e.eachReturn(func(k, i int, _ float64) { present[k*n+i] = 1 })
	// overShared sums a term of asset i over the periods in which asset j has a return.
	overShared := func(term func(weight, x float64) float64) []float64 {
		e.eachReturn(func(k, i int, _ float64) { scratch[k*n+i] = term(c.weight[k], c.x[k*n+i]) })
		sums := make([]float64, n*n)
		e.work.Gemm(sums, n, n, n, rows, 1, scratch, n, present, n)
		return sums
	}
	shared := overShared(func(_, _ float64) float64 { return 1 })
	weight := overShared(func(w, _ float64) float64 { return w })
	first := overShared(func(w, x float64) float64 { return w * x })
	second := overShared(func(w, x float64) float64 { return w * x * x })

	correlation := mat.NewSymDense(n, nil)
	var unknown [][2]int
	var sum, known float64
	for i := range n {
		correlation.SetSym(i, i, 1)
		for j := range i {
			if products[i*n+i] == 0 || products[j*n+j] == 0 {
				continue
			}
			ij, ji := i*n+j, j*n+i
			vi, vj := second[ij]-first[ij]*first[ij]/weight[ij], second[ji]-first[ji]*first[ji]/weight[ij]
			if shared[ij] < leastOverlap || !(vi > 1e-12*second[ij] && vj > 1e-12*second[ji]) {
				unknown = append(unknown, [2]int{i, j})
				continue
			}
			r := (products[ij] - first[ij]*first[ji]/weight[ij]) / math.Sqrt(vi) / math.Sqrt(vj)
			correlation.SetSym(i, j, r)
			sum += r
			known++
		}
	}
	e.note("each correlation is from the periods that the pair shares")
	average := sum / max(known, 1)
	for _, pair := range unknown {
		correlation.SetSym(pair[0], pair[1], average)
	}
	if len(unknown) > 0 {
		e.note("pairs with too little shared history (%d, such as %s and %s) were given the average correlation, %.3g",
			len(unknown), e.assets[unknown[0][1]], e.assets[unknown[0][0]], average)
	}
	return correlation, e.repairCorrelation(correlation)
}

// repairCorrelation sets negative eigenvalues to zero and restores the unit diagonal (Rebonato and Jäckel 1999).
func (e *estimator) repairCorrelation(correlation *mat.SymDense) error {
	n := e.n
	repaired := make([]float64, n*n)
	loadLower := func() {
		for i := range n {
			for j := range i + 1 {
				repaired[i*n+j] = correlation.At(i, j)
			}
		}
	}
	loadLower()
	if e.work.Cholesky(repaired, n, n) == n {
		return nil
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(correlation, true) {
		return fmt.Errorf("the eigenvalues of the correlations did not converge: %w", ErrNumerical)
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	negative := 0
	for values[negative] < 0 {
		negative++
	}
	if negative == 0 {
		return nil
	}
	loadLower()
	lift := make([]float64, negative)
	kernel.Scale(lift, -1, values[:negative])
	e.work.UpdateLower(repaired, n, n, mat.DenseCopyOf(vectors.T()).RawMatrix().Data, n, lift)
	scale := deviations(repaired, n)
	var change float64
	for i := range n {
		for j := range i {
			r := repaired[i*n+j] / scale[i] / scale[j]
			change = max(change, math.Abs(r-correlation.At(i, j)))
			correlation.SetSym(i, j, r)
		}
	}
	if change > 1e-12 {
		e.note("those correlations contradicted each other (least eigenvalue %.3g), so negative eigenvalues were set to zero: "+
			"no correlation moved by more than %.3g, and no variance changed", values[0], change)
	}
	return nil
}
