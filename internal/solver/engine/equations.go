package engine

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

// equations is the System of a working set, with what makes its answers trustworthy: residuals against
// the model's data, refinement, and tests of whether a pivot is more than rounding.
type equations struct {
	m     *qp.Model
	set   *workingSet
	sizes []float64 // of the columns of H
	hSize float64

	system kkt.System
	// definite is the system too, if it is of that kind.
	definite kkt.Definite
	free     []bool
	// asked is the method asked for, and method the one in use.
	asked, method kkt.Method
	stability     kkt.Stability
	exact         exactProducts

	values, product, correction, step, unit, zeros, weights []float64
}

// renew follows a change of the model's Hessian.
func (e *equations) renew() {
	e.sizes, e.system, e.definite = e.m.H.Sizes(), nil, nil
	e.hSize = kernel.MaxAbs(e.sizes)
}

func (e *equations) choose() kkt.Method {
	if e.asked != kkt.Auto {
		return e.asked
	}
	return kkt.Choose(e.m, e.set.freeCount, e.method, e.stability)
}

// prepare makes sure of a System for the working set, which then needs a Reset.
func (e *equations) prepare() {
	if method := e.choose(); method != e.method || e.system == nil {
		e.method, e.system = method, kkt.New(method, e.m, e.free)
		e.definite, _ = e.system.(kkt.Definite)
	}
	for j, side := range e.set.side {
		e.free[j] = side == Free
	}
}

// distrust keeps the automatic choice, from now on, to methods that are at least so stable.
func (e *equations) distrust(least kkt.Stability) { e.stability = max(e.stability, least) }

// clearly reports whether diagonal element j of the last column is too large to be rounding.
func (e *equations) clearly(column []float64, j int) bool {
	if e.definite != nil {
		return math.Abs(column[j]) > dependent*e.definite.Terms()
	}
	size := max(1, kernel.MaxAbs(column))
	return math.Abs(column[j]) > clearPivot*size*size
}

// curvatureOf returns pᵀHp, and the size of its terms.
func (e *equations) curvatureOf(p []float64) (curvature, terms float64) {
	p = p[:e.m.N]
	e.m.Times(e.product, p)
	curvature = kernel.Dot(p, e.product)
	kernel.Mul(e.product[:e.m.N], p, e.sizes)
	return curvature, kernel.Dot(p, e.product)
}

// heldColumn sets column to that of the held j. Its diagonal element, which it returns, is the curvature
// of freeing j, and exactly zero if that is only rounding.
func (e *equations) heldColumn(column []float64, j int) float64 {
	e.system.Column(column, j)
	switch {
	case e.hSize == 0:
		column[j] = 0
	case !e.clearly(column, j) || e.m.Convex && column[j] < 0:
		direction := e.refineColumn(column, j)
		curvature, terms := e.curvatureOf(direction)
		flat, length := flatNonconvex, kernel.MaxAbs(direction[:e.m.N])
		if e.m.Convex {
			flat, curvature = flatConvex, max(curvature, 0)
		}
		if column[j] = curvature; math.Abs(curvature) <= flat*(terms+1e-2*e.hSize*length*length) {
			column[j] = 0
		}
	}
	return column[j]
}

// freeColumn sets column to that of the free j, and reports whether a limit on j is independent of those
// held (Gill and Wong, result 3.3). If it is not, the column moves no variable.
func (e *equations) freeColumn(column []float64, j int) bool {
	e.system.Column(column, j)
	freedom := e.set.freeCount > e.m.M
	if freedom && column[j] < 0 && e.clearly(column, j) {
		return true
	}
	if size := kernel.MaxAbs(column); freedom && e.largestMove(column) > rounding*size {
		// A true move has the curvature −T[j,j]; rounding has a far smaller one.
		curvature, _ := e.curvatureOf(e.refineColumn(column, j))
		if e.largestMove(column) > dependent*size && math.Abs(curvature+column[j]) < curvature/2 {
			column[j] = -curvature
			return true
		}
	}
	for _, k := range e.set.frees() {
		column[k] = 0
	}
	return false
}

// largestMove returns the largest change that a direction makes to a free variable.
func (e *equations) largestMove(direction []float64) float64 {
	moves := e.step[:e.set.freeCount]
	kernel.Gather(moves, direction, e.set.frees())
	return kernel.MaxAbs(moves)
}

// unboundedAlong returns the proof that the held j, whose column is given, can move for ever with a sign.
func (e *equations) unboundedAlong(column []float64, j int, sign float64) error {
	ray := make([]float64, e.m.N)
	kernel.Scale(ray, sign, e.refineColumn(column, j))
	return &unboundedError{ray}
}

// infeasibleAt returns the proof that the free j, whose column moves no variable, cannot be kept to a side.
func (e *equations) infeasibleAt(column []float64, j int, side Side) error {
	e.refineColumn(column, j)
	n, farkas := e.m.N, make([]float64, e.m.M)
	for i := range farkas {
		if !e.free[n+i] {
			farkas[i] = float64(side) * column[n+i]
		}
	}
	if j >= n {
		farkas[j-n] = -float64(side)
	}
	return &infeasibleError{farkas}
}
