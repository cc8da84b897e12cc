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
	zSize, xSize         float64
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
// recomputes the outputs that the others determine, and leaves the values in s.x and the inputs that
// would correct the rest in s.in.
func (s *Solver) residual(u, held, cost []float64) misfit {
	m, n := s.m, s.m.N
	x, g, w := s.x, s.product, s.rowWork
	copy(x, held)
	for _, j := range s.frees {
		x[j] = u[j]
	}
	for i := range w {
		if w[i] = cost[n+i]; !s.free[n+i] {
			w[i] -= u[n+i]
		}
	}
	if s.exact.on {
		s.exact.multiply(m, g, x, w, cost)
	} else {
		m.Times(g, x)
		kernel.Axpy(g[:n], 1, cost)
		m.AddRows(g, w)
		m.Activity(g[n:], x)
		kernel.Axpy(g[n:], -1, x[n:])
	}
	var f misfit
	f.zSize = max(kernel.MaxAbs(cost), kernel.MaxAbs(w), s.hSize*kernel.MaxAbs(x))
	f.xSize = max(kernel.MaxAbs(x), rounding*f.zSize)

	clear(s.in)
	for _, j := range s.frees {
		if int(j) < n {
			s.in[j], g[j] = g[j], u[j]
		}
	}
	f.z = kernel.MaxAbs(s.in[:n])
	kernel.Axpy(u[:n], -1, g)
	f.zMoved = kernel.MaxAbs(u[:n])
	copy(u, g[:n])
	for j := n; j < len(u); j++ {
		if s.free[j] {
			u[j], f.xMoved = u[j]+g[j], max(f.xMoved, math.Abs(g[j]))
			x[j] = u[j]
		} else {
			s.in[j], f.x = -g[j], max(f.x, math.Abs(g[j]))
		}
	}
	return f
}

// refine corrects u until its residual stops falling, and returns that residual.
func (s *Solver) refine(u, held, cost []float64) float64 {
	enough, last := rounding, math.Inf(1)
	if s.exact.on {
		enough = 0
	}
	if kernel.MaxAbs(held) == 0 && kernel.MaxAbs(cost) == 0 {
		clear(u)
	}
	var xFloor, zFloor float64
	for round := 0; ; round++ {
		f := s.residual(u, held, cost)
		if round == 0 {
			// Outputs that should be zero shrink with their residual, and so cannot be its measure.
			xFloor, zFloor = rounding*f.xSize, rounding*f.zSize
		}
		f.xSize, f.zSize = max(f.xSize, xFloor), max(f.zSize, zFloor)
		left := f.left()
		// Two corrections are always tried: the first may be the solve itself, which changes the sizes.
		if left <= enough || round > 1 && !(left < last/4) || round == 8 {
			return left
		}
		last = left
		s.system.Apply(s.step, s.in)
		kernel.Axpy(u, 1, s.step)
	}
}

// refineColumn refines column j of the tableau, and leaves its values in s.x.
func (s *Solver) refineColumn(column []float64, j int) {
	clear(s.cost)
	s.cost[j] = 1
	if s.free[j] {
		s.refine(column, s.zeros, s.cost)
	} else {
		s.refine(column, s.cost, s.zeros)
	}
}

// costs returns the costs now, with the penalty on variables that are beyond a limit.
func (s *Solver) costs() []float64 {
	copy(s.cost, s.m.Cost)
	kernel.Axpy(s.cost, s.t, s.m.DCost)
	for j := 0; s.outsiders > 0 && j < len(s.cost); j++ {
		s.cost[j] += s.penalty * float64(s.beyond[j])
	}
	return s.cost
}

// refresh puts the held variables exactly on their limits, and solves for the rest from the data.
func (s *Solver) refresh() error {
	for j, side := range s.side {
		if side == Lower || side == Upper {
			s.held[j] = s.limit(j, side)
		}
	}
	left := s.refine(s.u, s.held, s.costs())
	if !(left <= closeness) {
		s.wary = true
		err := s.refactor(knownPivot)
		if left != left {
			clear(s.u)
		}
		if left = s.refine(s.u, s.held, s.costs()); err != nil {
			s.measure()
			return err
		}
	}
	s.measure()
	if !(left <= accepted) {
		return errNumerical
	}
	return nil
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
		sum, lost = addProducts(sum, lost, m.A, j, w)
		g[j] = sum + lost
	}
	for i := range m.M {
		sum, lost := addProducts(-x[m.N+i], 0, m.Rows(), i, x)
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
