package qp

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
)

// Semidefinite is the most negative eigenvalue, of a matrix scaled to a unit diagonal, that counts as zero.
const Semidefinite = 1e-11

// definite is the least eigenvalue, of a matrix scaled to a unit diagonal, that is clearly positive.
const definite = 10 * Semidefinite

// Convexity reports whether h is positive semidefinite, and whether it is dense and clearly definite.
func Convexity(h Hessian) (convex, isDefinite bool) {
	switch h := h.(type) {
	case *Dense:
		isDefinite = h.firstBadPivot(-definite, nil) < 0
		return isDefinite || h.FirstIndefinite(nil) < 0, isDefinite
	case Sparse:
		return h.semidefinite(), false
	}
	return true, false
}

// FirstIndefinite returns the least k for which the leading block of order k+1 is not positive
// semidefinite even with slack[j] added to diagonal element j, or -1. A nil slack adds nothing.
func (h *Dense) FirstIndefinite(slack []float64) int { return h.firstBadPivot(Semidefinite, slack) }

// firstBadPivot is FirstIndefinite with the given share of each diagonal element added to it.
func (h *Dense) firstBadPivot(share float64, slack []float64) int {
	stride, room := h.N, h.N*h.N
	if h.N > smallDense {
		stride, room = h.N|8, h.N+h.N/256+8 // with room for a tableau of a few rows
		room *= room + 16
	}
	work := h.Scratch(room)
	if h.N > smallDense {
		defer func() {
			h.spare = make(chan []float64, 1)
			h.spare <- work
		}()
	}
	for j := range h.N {
		row := work[j*stride:][:j+1]
		copy(row, h.Row(j))
		row[j] += share * row[j]
		if slack != nil {
			row[j] += slack[j]
		}
		if row[j] == 0 && kernel.MaxAbs(h.Row(j)) == 0 {
			row[j] = share
		}
	}
	cholesky := kernel.SmallCholesky
	if h.N > kernel.SmallOrder {
		cholesky = new(kernel.Workspace).Cholesky
	}
	if k := cholesky(work, stride, h.N); k < h.N {
		return k
	}
	return -1
}

func (h Sparse) semidefinite() bool {
	scale, dominant := make([]float64, h.Cols), true
	for j := range h.Cols {
		index, value := h.Column(j)
		diagonal, others := 0.0, 0.0
		for p, i := range index {
			if int(i) == j {
				diagonal = value[p]
			} else {
				others += math.Abs(value[p])
			}
		}
		if len(index) > 0 && diagonal <= 0 {
			return false
		}
		scale[j], dominant = 1/math.Sqrt(diagonal), dominant && others <= diagonal
	}
	if dominant {
		return true
	}
	unit := scaleMatrix(h.Matrix, scale, scale)
	for j := range unit.Cols {
		index, value := unit.Column(j)
		for p, i := range index {
			if int(i) == j {
				value[p] += Semidefinite
			}
		}
	}
	_, negative, _ := sparse.Analyze(unit).Factor(unit, sparse.LDLOptions{}).Inertia()
	return negative == 0
}
