package estimate

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/eigen"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// leastOverlap is the number of shared periods below which a pair's correlation says nothing: with two, it is ±1.
const leastOverlap = 3

// overlaps holds sums for each asset over the periods that it shares with each other asset.
type overlaps struct {
	// column is that of each asset in a row of sums. The assets without gaps share column 0.
	column []int
	width  int
	// The number of periods, the sum of their weights, and the weighted sums of the asset's centred returns and their squares.
	count, weight, first, second []float64
}

func (e *Estimator) overlaps() *overlaps {
	c, n, rows := &e.data, e.n, len(e.data.period)
	o := &overlaps{column: make([]int, n), width: len(e.gapped) + 1}
	for k, i := range e.gapped {
		o.column[i] = k + 1
	}
	present := slices.Repeat([]float64{1}, rows*o.width)
	for k, t := range c.period {
		for _, i := range e.missing[t] {
			present[k*o.width+o.column[i]] = 0
		}
	}
	scratch := make([]float64, rows*n)
	// sum adds up, for each column, the rows of terms that fill writes.
	sum := func(terms int, fill func(dst []float64, k int)) []float64 {
		scratch = resized(scratch, rows*terms)
		for k := range rows {
			fill(scratch[k*terms:(k+1)*terms], k)
		}
		sums := make([]float64, terms*o.width)
		e.work.Gemm(sums, o.width, terms, o.width, rows, 1, scratch, terms, present, o.width)
		return sums
	}
	o.count = sum(o.width, func(dst []float64, k int) { copy(dst, present[k*o.width:]) })
	o.weight = sum(o.width, func(dst []float64, k int) { kernel.Scale(dst, c.weight[k], present[k*o.width:]) })
	o.first = sum(n, func(dst []float64, k int) { kernel.Scale(dst, c.weight[k], c.row(k)) })
	o.second = sum(n, func(dst []float64, k int) {
		kernel.Scale(dst, c.weight[k], c.row(k))
		kernel.Mul(dst, dst, c.row(k))
	})
	return o
}

// correlation is that of assets i and j, whose weighted products sum to product. ok is false if they share too little.
func (o *overlaps) correlation(i, j int, product float64) (r float64, ok bool) {
	both, ij, ji := o.column[i]*o.width+o.column[j], i*o.width+o.column[j], j*o.width+o.column[i]
	weight := o.weight[both]
	vi, vj := o.second[ij]-o.first[ij]*o.first[ij]/weight, o.second[ji]-o.first[ji]*o.first[ji]/weight
	return (product - o.first[ij]*o.first[ji]/weight) / math.Sqrt(vi) / math.Sqrt(vj),
		o.count[both] >= leastOverlap && vi > 1e-12*o.second[ij] && vj > 1e-12*o.second[ji]
}

// pairwiseCorrelation correlates each pair over the periods that it shares, and makes the result semidefinite.
// products holds the weighted products of e.data. Both are lower triangles.
func (e *Estimator) pairwiseCorrelation(products []float64) ([]float64, error) {
	n, shared := e.n, e.overlaps()
	correlation := make([]float64, n*n)
	var unknown []int
	var sum, known float64
	for i := range n {
		correlation[i*n+i] = 1
		for j := range i {
			if products[i*n+i] == 0 || products[j*n+j] == 0 {
				continue
			}
			if r, ok := shared.correlation(i, j, products[i*n+j]); ok {
				correlation[i*n+j], sum, known = r, sum+r, known+1
			} else {
				unknown = append(unknown, i*n+j)
			}
		}
	}
	e.note("each correlation is from the periods that the pair shares")
	average := sum / max(known, 1)
	for _, pair := range unknown {
		correlation[pair] = average
	}
	if len(unknown) > 0 {
		e.note("pairs with too little shared history (%d, such as %s and %s) were given the average correlation, %.3g",
			len(unknown), e.assets[unknown[0]%n], e.assets[unknown[0]/n], average)
	}
	return correlation, e.repairCorrelation(correlation)
}

// repairCorrelation sets negative eigenvalues to zero and restores the unit diagonal (Rebonato and Jäckel 1999).
func (e *Estimator) repairCorrelation(correlation []float64) error {
	n, scratch := e.n, slices.Clone(correlation)
	if e.work.Cholesky(scratch, n, n) == n {
		return nil
	}
	copy(scratch, correlation)
	sp, err := eigen.New(scratch, n)
	if err != nil {
		return err
	}
	negative, _ := slices.BinarySearch(sp.Values, 0)
	if negative == 0 {
		return nil
	}
	vectors, lift := sp.Vectors(0, negative), make([]float64, negative)
	kernel.Scale(lift, -1, sp.Values)
	copy(scratch, correlation)
	e.work.UpdateLower(scratch, n, n, vectors, n, lift)
	scale := deviations(scratch, n)
	var change float64
	for i := range n {
		for j := range i {
			r := scratch[i*n+j] / scale[i] / scale[j]
			change = max(change, math.Abs(r-correlation[i*n+j]))
			correlation[i*n+j] = r
		}
	}
	if change > 1e-12 {
		e.note("those correlations contradicted each other (least eigenvalue %.3g), so negative eigenvalues were set to zero: "+
			"no correlation moved by more than %.3g, and no variance changed", sp.Values[0], change)
	}
	return nil
}
