package qp

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// Residuals are the worst errors in the first-order conditions, each relative to one plus the size of
// the terms that make it up.
type Residuals struct{ Primal, Dual, Complementarity float64 }

// Worst returns the largest of the three.
func (r Residuals) Worst() float64 { return max(r.Primal, r.Dual, r.Complementarity) }

// Join returns the worse of each residual.
func (r Residuals) Join(o Residuals) Residuals {
	return Residuals{max(r.Primal, o.Primal), max(r.Dual, o.Dual), max(r.Complementarity, o.Complementarity)}
}

// Checker measures answers against a model, from its data alone.
type Checker struct {
	m     *Model
	sizes []float64 // of the columns of H, and then of the rows of A
	// gradient and left cover the variables, and values the rows too.
	gradient, left, values []float64
}

// NewChecker returns a checker for m.
func NewChecker(m *Model) *Checker {
	c := &Checker{m: m}
	m.Arena.Carve(m.Size(), &c.sizes, &c.gradient, &c.left, &c.values)
	c.gradient, c.left = c.gradient[:m.N], c.left[:m.N]
	copy(c.sizes, m.H.Sizes())
	m.A.rowNorms(c.sizes[m.N:], nil)
	for j := m.N; j < m.Size(); j++ {
		if c.sizes[j] == 0 {
			c.sizes[j] = 1 // An empty row can still be infeasible.
		}
	}
	return c
}

// extend returns x followed by Ax.
func (c *Checker) extend(x []float64) []float64 {
	copy(c.values, x[:c.m.N])
	c.m.A.Times(c.values[c.m.N:], x)
	return c.values
}

// Activity returns Ax at the point last measured.
func (c *Checker) Activity() []float64 { return c.values[c.m.N:] }

// Terms returns the size of the terms that make up variable j, or the row of slack j, at x.
func (c *Checker) Terms(j int, x []float64) float64 {
	if j < c.m.N {
		return math.Abs(x[j])
	}
	return c.m.A.rowTerms(j-c.m.N, x)
}

// Measure returns the objective at x and t, and the residuals there with the multipliers z, of bounds
// and then rows. A point that is not finite has residuals of one.
func (c *Checker) Measure(x, z []float64, t float64) (objective float64, r Residuals) {
	m, n := c.m, c.m.N
	x, y, gradient := x[:n], z[n:], c.gradient
	values := c.extend(x)
	m.Times(gradient, x)
	objective = kernel.Dot(x, gradient)/2 + kernel.Dot(x, m.Cost) + t*kernel.Dot(x, m.DCost)
	if !finite(objective) || !finite(kernel.Dot(z, z)) {
		return 0, Residuals{1, 1, 1}
	}
	kernel.Axpy(gradient, 1, m.Cost)
	kernel.Axpy(gradient, t, m.DCost)
	floor := 1 + kernel.MaxAbs(gradient)
	kernel.Scale(c.left, -1, gradient)
	kernel.Axpy(c.left, 1, z)
	m.A.AddRows(c.left, y)
	// The sizes of terms are costly, and are found only for an error that could be the worst.
	size := func(j int) float64 {
		if j >= n {
			return floor / c.sizes[j]
		}
		return max(floor, m.A.columnTerms(j, y)+math.Abs(m.Cost[j])+math.Abs(t*m.DCost[j])+c.sizes[j]*math.Abs(x[j]))
	}
	if r.Dual = kernel.MaxAbs(c.left) / floor; r.Dual > negligible {
		r.Dual = negligible
		for j, miss := range c.left {
			if miss = math.Abs(miss); miss > r.Dual*floor {
				r.Dual = max(r.Dual, miss/size(j))
			}
		}
	}
	z, lower, upper, dLower, dUpper := z[:len(values)], m.Lower[:len(values)], m.Upper[:len(values)], m.DLower[:len(values)], m.DUpper[:len(values)]
	for j, v := range values {
		below, above := v-(lower[j]+t*dLower[j]), upper[j]+t*dUpper[j]-v
		// There are few branches here, since which variables are on a limit cannot be predicted.
		room := [2]float64{below, above}[math.Float64bits(z[j])>>63]
		if !(below < 0 || above < 0 || room*math.Abs(z[j]) > 0) {
			continue
		}
		if z[j] == 0 {
			room = 0
		}
		beyond, scale := max(-below, -above), 1+math.Abs(v)
		if beyond > max(r.Primal, negligible)*scale || room > max(r.Complementarity, negligible)*scale {
			scale = 1 + c.Terms(j, x)
			room = min(room, math.Abs(z[j])/size(j)*scale)
		}
		r.Primal, r.Complementarity = max(r.Primal, beyond/scale), max(r.Complementarity, room/scale)
	}
	return objective, r
}

// negligible is the residual below which a cheap bound on it is reported.
const negligible = 1e-14
