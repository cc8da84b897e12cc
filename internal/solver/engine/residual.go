package engine

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
	"github.com/frontier/frontier/internal/solver/qp"
)

// misfit is how far some outputs are from the model's data, in multipliers (z) and in values (x).
type misfit struct {
	// z and x are left for a solve to correct; zMoved and xMoved have been corrected by recomputing.
	z, x, zMoved, xMoved float64
	// zSize and xSize are the sizes of their terms, and ySize that of the rows' multipliers.
	zSize, xSize, ySize float64
	// values holds every variable, and correction the inputs for that solve, until the next residual.
	values, correction []float64
}

func relative(part, size float64) float64 {
	if part == 0 {
		return 0
	}
	return part / size
}

// left returns the relative residual that a solve must correct.
func (f misfit) left() float64 { return max(relative(f.z, f.zSize), relative(f.x, f.xSize)) }

// residual checks the outputs u against the model's data, for the given held values and costs. It
// recomputes the outputs that the others determine.
func (e *equations) residual(u, held, cost []float64) misfit {
	m, n := e.m, e.m.N
	x, g, w, in := e.values, e.product, e.weights[:m.M], e.correction
	copy(x, held)
	for _, j := range e.set.frees() {
		x[j] = u[j]
	}
	for i := range w {
		if w[i] = cost[n+i]; !e.free[n+i] {
			w[i] -= u[n+i]
		}
	}
	if e.exact.on {
		e.exact.multiply(m, g, x, w, cost)
	} else {
		m.Times(g, x)
		kernel.Axpy(g[:n], 1, cost)
		m.A.AddRows(g, w)
		m.A.Times(g[n:], x)
		kernel.Axpy(g[n:], -1, x[n:])
	}
	f := misfit{values: x, correction: in, ySize: kernel.MaxAbs(w)}
	f.zSize = max(kernel.MaxAbs(cost), f.ySize, e.hSize*kernel.MaxAbs(x))
	f.xSize = max(kernel.MaxAbs(x), rounding*f.zSize)

	clear(in)
	for j, free := range e.free[:n] {
		if free {
			in[j], g[j] = g[j], u[j]
		}
	}
	f.z = kernel.MaxAbs(in[:n])
	kernel.Axpy(u[:n], -1, g)
	f.zMoved = kernel.MaxAbs(u[:n])
	copy(u, g[:n])
	for j := n; j < len(u); j++ {
		if e.free[j] {
			u[j] += g[j]
			x[j] = u[j]
		} else {
			in[j], g[j] = -g[j], 0
		}
	}
	f.x, f.xMoved = kernel.MaxAbs(in[n:]), kernel.MaxAbs(g[n:])
	if sum := kernel.Dot(u, u); sum != sum {
		f.x = sum
	}
	return f
}

// solve sets u from the held values and the costs, without refinement.
func (e *equations) solve(u, held, cost []float64) {
	copy(e.correction, cost)
	for _, j := range e.set.helds() {
		e.correction[j] = held[j]
	}
	e.system.Apply(u, e.correction)
	for _, j := range e.set.helds() {
		u[j] += cost[j]
	}
}

// refine corrects u until its residual stops falling, and returns that residual.
func (e *equations) refine(u, held, cost []float64) misfit {
	enough, last := rounding, math.Inf(1)
	if e.exact.on {
		enough = 0
	} else if e.definite != nil {
		enough = 10 * rounding
	}
	if kernel.MaxAbs(held) == 0 && kernel.MaxAbs(cost) == 0 {
		clear(u)
	}
	var xFloor, zFloor float64
	for round := 0; ; round++ {
		f := e.residual(u, held, cost)
		if round == 0 {
			// Outputs that should be zero shrink with their residual, and so cannot be its measure.
			xFloor, zFloor = rounding*f.xSize, rounding*f.zSize
		}
		f.xSize, f.zSize = max(f.xSize, xFloor), max(f.zSize, zFloor)
		left := f.left()
		// Two corrections are always tried: the first may be the solve itself, which changes the sizes.
		if left <= enough || round > 1 && !(left < last/4) || round == 8 {
			return f
		}
		last = left
		e.system.Apply(e.step, f.correction)
		kernel.Axpy(u, 1, e.step)
	}
}

// refineColumn refines column j of the tableau, and returns the move that it gives every variable.
func (e *equations) refineColumn(column []float64, j int) []float64 {
	held, cost := e.unit, e.zeros
	if e.free[j] {
		held, cost = cost, held
	}
	e.unit[j] = 1
	f := e.refine(column, held, cost)
	e.unit[j] = 0
	return f.values
}

// exactProducts computes residuals in twice the working precision, so that refinement can make the
// answer right to its last digits.
type exactProducts struct {
	on bool
	h  *sparse.Matrix
	of qp.Hessian
}

// multiply sets g to Hx + cost + Aᵀw, and then Ax − s.
func (e *exactProducts) multiply(m *qp.Model, g, x, w, cost []float64) {
	if e.of != m.H {
		e.h, e.of = qp.Compress(m.H), m.H
	}
	for j := range m.N {
		sum, lost := addProducts(cost[j], 0, e.h, j, x)
		sum, lost = addProducts(sum, lost, m.A.Columns(), j, w)
		g[j] = sum + lost
	}
	for i := range m.M {
		sum, lost := addProducts(-x[m.N+i], 0, m.A.Rows(), i, x)
		g[m.N+i] = sum + lost
	}
}

// addProducts adds column j of a times v to sum, and the rounding errors of doing so to lost.
func addProducts(sum, lost float64, a *sparse.Matrix, j int, v []float64) (float64, float64) {
	index, value := a.Column(j)
	for p, i := range index {
		product := float64(value[p] * v[i])
		next := sum + product
		part := next - sum
		lost += math.FMA(value[p], v[i], -product) + ((sum - (next - part)) + (product - part))
		sum = next
	}
	return sum, lost
}
