package market

// A root of a matrix of order n is a matrix G, stored as rows of length n, that stands for GᵀG.
// A matrix made from its root is semidefinite whatever the root's errors are.

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/linalg/eigen"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// gram returns GᵀG.
func gram(root []float64, n int) *qp.Dense {
	h := &qp.Dense{N: n, Stride: n, Data: kernel.Floats(n * n), Weight: 1, Semidefinite: true}
	new(kernel.Workspace).UpdateLower(h.Data, n, n, root, n, slices.Repeat([]float64{1}, len(root)/n))
	FillUpperTriangle(h.Data, n)
	return h
}

// FillUpperTriangle copies the lower triangle across the diagonal, in tiles that fit the cache.
func FillUpperTriangle(s []float64, n int) {
	const tile = 32
	for top := 0; top < n; top += tile {
		for left := 0; left <= top; left += tile {
			for i := top; i < min(top+tile, n); i++ {
				for j := left; j < min(left+tile, i); j++ {
					s[j*n+i] = s[i*n+j]
				}
			}
		}
	}
}

// inUnits sets a to h with element (i, j) divided by units[i]·units[j], or zero where either is.
func inUnits(a []float64, h *qp.Dense, units []float64) []float64 {
	inverse := make([]float64, h.N)
	for i, s := range units {
		if s > 0 {
			inverse[i] = 1 / s
		}
	}
	for i := range h.N {
		row := a[i*h.N:][:h.N]
		kernel.Mul(row, h.Row(i), inverse)
		kernel.Scale(row, inverse[i], row)
	}
	return a
}

// scaleColumns multiplies column j of a root by scale[j].
func scaleColumns(root, scale []float64) []float64 {
	for row := range slices.Chunk(root, len(scale)) {
		kernel.Mul(row, row, scale)
	}
	return root
}

// restoreVariances scales the columns of a root, so that its matrix has the diagonal of h.
func restoreVariances(root []float64, h *qp.Dense) {
	scale := make([]float64, h.N)
	for row := range slices.Chunk(root, h.N) {
		for j, v := range row {
			scale[j] += v * v
		}
	}
	for j, variance := range scale {
		if variance > 0 {
			scale[j] = math.Sqrt(h.Row(j)[j] / variance)
		}
	}
	scaleColumns(root, scale)
}

// lowRankRoot returns the root of a matrix that differs from h only as rounding would, or nil if it finds none.
// Element (i, j) of h is off by at most units[i]·units[j]. The work is O(n²·rank).
//
// A pivoted Cholesky factor Ω spans the range of A, but leaves a remainder in which the rounding is magnified.
// The Nyström approximation AΩ(ΩᵀAΩ)⁻¹ΩᵀA leaves only the rounding itself (Halko, Martinsson and Tropp 2011, §5.4).
func lowRankRoot(h *qp.Dense, units []float64) []float64 {
	var work kernel.Workspace
	n := h.N
	a := inUnits(h.Scratch(n*n), h, units)
	span := pivotedCholesky(&work, a, n, n, 1)
	k := len(span) / n
	omega, width := kernel.Floats(n*k), k+n
	for p := range k {
		row := span[p*n:][:n]
		norm := floats.Norm(row, 2)
		for i, v := range row {
			omega[i*k+p] = v / norm
		}
	}
	// The rows of [ΩᵀAΩ  ΩᵀA], whose factor ends in the root.
	bordered, product := kernel.Floats(k*width), span
	clear(product)
	work.Gemm(product, k, n, k, n, 1, inUnits(a, h, units), n, omega, k)
	work.Gemm(bordered, width, k, k, n, 1, omega, k, product, k)
	for i := range n {
		for p, v := range product[i*k:][:k] {
			bordered[p*width+k+i] = v
		}
	}
	root := product[:0]
	for row := range slices.Chunk(pivotedCholesky(&work, bordered, k, width, noise(n)), width) {
		root = append(root, row[k:]...)
	}
	// Errors of at most 1 in a null space of dimension d have a norm of about 0.6·d, and no element far above 1.
	rank, largest, squares := len(root)/n, 0.0, 0.0
	work.UpdateLower(a, n, n, root, n, slices.Repeat([]float64{-1}, rank))
	for i := range n {
		left, own := a[i*n:][:i], a[i*n+i]
		largest, squares = max(largest, kernel.MaxAbs(left), math.Abs(own)), squares+2*kernel.Dot(left, left)+own*own
	}
	if !(largest <= 4 && math.Sqrt(squares) <= float64(n-rank+2)) {
		return nil
	}
	return scaleColumns(root, units)
}

// pivotedCholesky eliminates on the largest diagonal element of the symmetric matrix that leads the m rows of a,
// while that is above least. It returns the rows of the factor, and overwrites a.
func pivotedCholesky(work *kernel.Workspace, a []float64, m, width int, least float64) (factor []float64) {
	const panel = 64
	diagonal := make([]float64, m)
	for i := range diagonal {
		diagonal[i] = a[i*width+i]
	}
	pending, coefficients := 0, make([]float64, panel) // the last rows of the factor are not yet taken off a
	for range m {
		p := floats.MaxIdx(diagonal)
		if !(diagonal[p] > least) {
			break
		}
		factor = append(factor, a[p*width:][:width]...)
		recent, row := factor[len(factor)-(pending+1)*width:], factor[len(factor)-width:]
		for q := range pending {
			coefficients[q] = -recent[q*width+p]
		}
		kernel.Combine(row, recent, width, coefficients[:pending])
		kernel.Scale(row, 1/math.Sqrt(diagonal[p]), row)
		for i, v := range row[:m] {
			diagonal[i] -= v * v
		}
		diagonal[p] = math.Inf(-1)
		if pending++; pending == panel {
			work.Gemm(a, width, m, width, panel, -1, recent, width, recent, width)
			pending = 0
		}
	}
	return factor
}

// clippedRoot is for a matrix whose true eigenvalues run down into its rounding. It drops the negative eigenvalues and
// the positive ones that are no larger. It returns nil if rounding cannot explain a negative one.
func clippedRoot(h *qp.Dense, units []float64) ([]float64, error) {
	n := h.N
	sp, err := eigen.New(inUnits(h.Scratch(n*n), h, units), n)
	if err != nil {
		return nil, err
	}
	// Errors of at most 1 move vᵀAv by at most ‖v‖₁², which is small if the fault lies in a few assets.
	negative, _ := slices.BinarySearch(sp.Values, -1)
	for k, v := range slices.Collect(slices.Chunk(sp.Vectors(0, negative), n)) {
		if norm := floats.Norm(v, 1); sp.Values[k] < -norm*norm {
			return nil, nil
		}
	}
	root := rootAbove(sp, min(-sp.Values[0], sp.Values[n-1]/2))
	scale := slices.Clone(units)
	for i := range scale {
		if h.Row(i)[i] == 0 {
			scale[i] = 0
		}
	}
	return scaleColumns(root, scale), nil
}

// rootAbove returns the root of the part of a matrix whose eigenvalues are positive and at least least.
func rootAbove(sp *eigen.Spectrum, least float64) []float64 {
	n := len(sp.Values)
	first, _ := slices.BinarySearch(sp.Values, max(least, math.SmallestNonzeroFloat64))
	root := sp.Vectors(first, n)
	for k, value := range sp.Values[first:] {
		kernel.Scale(root[k*n:][:n], math.Sqrt(value), root[k*n:][:n])
	}
	return root
}

// nearestRoot returns the root of the semidefinite matrix with the variances of h whose correlations C are nearest, in the
// sum of squares. That is the positive part of C + diag(y) for the y that gives it a unit diagonal (Malick 2004).
// The excess of that diagonal is the gradient of a convex function of y, which is minimised by Barzilai–Borwein steps.
func nearestRoot(h *qp.Dense) ([]float64, error) {
	const tolerance, mostSteps = 1e-10, 500
	n, deviations := h.N, h.Sizes()
	for i, variance := range deviations {
		deviations[i] = math.Sqrt(variance)
	}
	a, y, last, step := h.Scratch(n*n), make([]float64, n), []float64(nil), 1.0
	for steps := 0; ; steps++ {
		inUnits(a, h, deviations)
		for i := range n {
			a[i*n+i] = 1 + y[i]
		}
		sp, err := eigen.New(a, n)
		if err != nil {
			return nil, err
		}
		root, excess := rootAbove(sp, 0), slices.Repeat([]float64{-1}, n)
		for row := range slices.Chunk(root, n) {
			for j, v := range row {
				excess[j] += v * v
			}
		}
		if kernel.MaxAbs(excess) <= tolerance {
			restoreVariances(root, h)
			return root, nil
		} else if steps == mostSteps {
			return nil, errors.New("the repair of the covariance did not converge; check that its variances and covariances are in the same units")
		}
		if last != nil {
			change := floats.SubTo(make([]float64, n), last, excess)
			// A step of 1 always descends.
			if step *= kernel.Dot(last, change) / kernel.Dot(change, change); !(step >= 1) {
				step = 1
			}
		}
		kernel.Axpy(y, -step, excess)
		last = excess
	}
}
