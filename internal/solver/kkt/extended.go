package kkt

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/sparse"
	"github.com/frontier/frontier/internal/solver/qp"
)

// extendedBasis is Gould's method (§3). It writes Hx − Aᵀy − z = 0 and Ax − s = 0 as one square system
// with a column for each output. A change of working set then replaces whole columns, as in the simplex
// method, and the sparse LU factors are updated.
type extendedBasis struct {
	m     *qp.Model
	free  []bool
	whole *sparse.Matrix // [H Aᵀ; A 0]
	lu    *sparse.LU
	place []int // of each variable's column
	work  []float64

	unit    [1]int32
	negated []float64
}

func newExtendedBasis(m *qp.Model, free []bool) *extendedBasis {
	return &extendedBasis{m: m, free: free, whole: saddleMatrix(m), place: make([]int, m.Size()), work: make([]float64, m.Size())}
}

var minusOne = []float64{-1}

// column returns the coefficients of the value of j, or else of its multiplier.
func (e *extendedBasis) column(j int, value bool) ([]int32, []float64) {
	if value != (j < e.m.N) {
		e.unit[0] = int32(j)
		return e.unit[:], minusOne
	}
	index, values := e.whole.Column(j)
	if j < e.m.N {
		return index, values
	}
	e.negated = e.negated[:0]
	for _, v := range values {
		e.negated = append(e.negated, -v)
	}
	return index, e.negated
}

func (e *extendedBasis) Reset(tolerance float64) {
	factorConsistent(e.m, e.whole, e.free, tolerance)
	if !e.factor() {
		for j := range e.free {
			e.free[j] = j >= e.m.N
		}
		e.factor()
	}
}

func (e *extendedBasis) factor() bool {
	size := e.m.Size()
	e.lu = sparse.FactorLU(gather(size, size, func(j int) ([]int32, []float64) {
		e.place[j] = j
		return e.column(j, e.free[j])
	}))
	return e.lu.Rank() == size
}

// moveInput carries an input to the right-hand side.
func (e *extendedBasis) moveInput(j int, in float64) {
	if !e.free[j] {
		in = -in
	}
	index, value := e.column(j, !e.free[j])
	for p, i := range index {
		e.work[i] += in * value[p]
	}
}

func (e *extendedBasis) finish(out []float64) {
	e.lu.Solve(e.work)
	for j, p := range e.place {
		out[j] = e.work[p]
	}
}

func (e *extendedBasis) Apply(out, in []float64) {
	clear(e.work)
	for j, v := range in {
		if v != 0 {
			e.moveInput(j, v)
		}
	}
	e.finish(out)
}

func (e *extendedBasis) Column(out []float64, j int) {
	clear(e.work)
	e.moveInput(j, 1)
	e.finish(out)
}

// replace brings in the column of j's new output.
func (e *extendedBasis) replace(j int) bool {
	index, value := e.column(j, e.free[j])
	return e.lu.Replace(e.place[j], index, value)
}

func (e *extendedBasis) Pivot(j int, _ []float64) bool {
	e.free[j] = !e.free[j]
	return e.replace(j) && !e.lu.Worn() || e.factor()
}

// Exchange replaces two columns. The matrix in between may be singular whichever goes first, and
// then each takes the other's place (equation 3.12).
func (e *extendedBasis) Exchange(enter, leave int, enterColumn, leaveColumn []float64) bool {
	e.free[enter], e.free[leave] = true, false
	a, b, d := math.Abs(enterColumn[enter]), math.Abs(enterColumn[leave]), math.Abs(leaveColumn[leave])
	first, second := enter, leave
	if max(a, d) < 10*b {
		e.place[enter], e.place[leave] = e.place[leave], e.place[enter]
	} else if d > a {
		first, second = leave, enter
	}
	return e.replace(first) && e.replace(second) && !e.lu.Worn() || e.factor()
}
