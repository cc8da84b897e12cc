package qp

import (
	"math"

	"github.com/frontier/frontier/internal/kernel"
)

// Residuals are the worst errors in the first-order conditions, each relative to one plus the size of
// the terms that make it up.
type Residuals struct{ Primal, Dual, Complementarity float64 }

// Worst returns the largest of the three, or NaN if one is NaN.
func (r Residuals) Worst() float64 { return max(r.Primal, r.Dual, r.Complementarity) }

// Join returns the worse of each residual.
func (r Residuals) Join(o Residuals) Residuals {
	return Residuals{max(r.Primal, o.Primal), max(r.Dual, o.Dual), max(r.Complementarity, o.Complementarity)}
}

// Checker measures answers against a model, from its data alone.
type Checker struct {
	m                  *Model
	sizes, rowSizes    []float64
	gradient           []float64
	activity, rowTerms []float64
}

// NewChecker returns a checker for m.
func NewChecker(m *Model) *Checker {
	c := &Checker{m: m, sizes: m.H.Sizes(), rowSizes: make([]float64, m.M), gradient: make([]float64, m.N),
		activity: make([]float64, m.M), rowTerms: make([]float64, m.M)}
	for p, i := range m.A.Index {
		c.rowSizes[i] = max(c.rowSizes[i], math.Abs(m.A.Value[p]))
	}
	for i, size := range c.rowSizes {
		if size == 0 {
			c.rowSizes[i] = 1 // An empty row can still be infeasible.
		}
	}
	return c
}

// multiply finds Ax and |A||x|.
func (c *Checker) multiply(x []float64) {
	clear(c.activity)
	clear(c.rowTerms)
	for j, v := range x[:c.m.N] {
		index, value := c.m.A.Column(j)
		for p, i := range index {
			c.activity[i] += value[p] * v
			c.rowTerms[i] += math.Abs(value[p] * v)
		}
	}
}

// value returns variable j, taking a slack from the last multiply, and the size of its terms.
func (c *Checker) value(j int, x []float64) (value, terms float64) {
	if j < c.m.N {
		return x[j], math.Abs(x[j])
	}
	return c.activity[j-c.m.N], c.rowTerms[j-c.m.N]
}

// combine returns column j of A times y, and the size of its terms.
func (c *Checker) combine(j int, y []float64) (sum, terms float64) {
	index, value := c.m.A.Column(j)
	for p, i := range index {
		sum += value[p] * y[i]
		terms += math.Abs(value[p] * y[i])
	}
	return sum, terms
}

// Objective returns the objective at x and t.
func (c *Checker) Objective(x []float64, t float64) float64 {
	x = x[:c.m.N]
	c.m.Times(c.gradient, x)
	return kernel.Dot(x, c.gradient)/2 + kernel.Dot(x, c.m.Cost) + t*kernel.Dot(x, c.m.DCost)
}

// Residuals measures x and the multipliers z, of bounds and then rows, at t.
func (c *Checker) Residuals(x, z []float64, t float64) Residuals {
	m := c.m
	c.multiply(x)
	m.Times(c.gradient, x)
	kernel.Axpy(c.gradient, 1, m.Cost)
	kernel.Axpy(c.gradient, t, m.DCost)
	floor := 1 + kernel.MaxAbs(c.gradient)
	var r Residuals
	for j := range m.Size() {
		value, terms := c.value(j, x)
		lower, upper := m.Limits(j, t)
		r.Primal = max(r.Primal, (lower-value)/(1+terms), (value-upper)/(1+terms))
		var weight float64
		if j < m.N {
			sum, size := c.combine(j, z[m.N:])
			size = max(floor, size+math.Abs(m.Cost[j])+math.Abs(t*m.DCost[j])+c.sizes[j]*terms)
			r.Dual = max(r.Dual, math.Abs(c.gradient[j]-sum-z[j])/size)
			weight = math.Abs(z[j]) / size
		} else {
			weight = math.Abs(z[j]) * c.rowSizes[j-m.N] / floor
		}
		room := upper - value
		if z[j] > 0 {
			room = value - lower
		}
		r.Complementarity = max(r.Complementarity, min(weight, room/(1+terms)))
	}
	return r
}

// Farkas completes the row multipliers y with z = −Aᵀy, bounds first, and drops what is only rounding.
// It returns them with the sum of the limits that they weight, as a constant and a rate in t, and the
// size of that sum's terms. The model is infeasible wherever the sum is clearly positive.
func (c *Checker) Farkas(y []float64, t float64) (z []float64, sum, rate, terms float64) {
	const rounding = 1e-10
	m := c.m
	z = append(make([]float64, m.N), y...)
	largest := 0.0
	for i, v := range y {
		largest = max(largest, math.Abs(v)*c.rowSizes[i])
	}
	for i, v := range y {
		if math.Abs(v)*c.rowSizes[i] <= 1e-13*largest {
			z[m.N+i] = 0
		}
	}
	for j := range z {
		if j < m.N {
			if combined, size := c.combine(j, z[m.N:]); math.Abs(combined) > rounding*size {
				z[j] = -combined
			}
		}
		limit, slope := m.Upper[j], m.DUpper[j]
		if z[j] > 0 {
			limit, slope = m.Lower[j], m.DLower[j]
		}
		if z[j] != 0 {
			sum, rate, terms = sum+z[j]*limit, rate+z[j]*slope, terms+math.Abs(z[j]*limit)+math.Abs(t*z[j]*slope)
		}
	}
	return z, sum, rate, terms
}

// Ray measures the direction d from x at t. It returns the worst relative rate at which d leaves a
// limit, and its curvature and slope, each set to zero if it is only rounding.
func (c *Checker) Ray(x, d []float64, t float64) (leaving, curvature, slope float64) {
	const rounding = 1e-12
	m := c.m
	d = d[:m.N]
	c.multiply(d)
	length := kernel.MaxAbs(d)
	for j := range m.Size() {
		rate, _ := c.value(j, d)
		if rate < 0 && finite(m.Lower[j]) || rate > 0 && finite(m.Upper[j]) {
			size := length
			if j >= m.N {
				size *= c.rowSizes[j-m.N]
			}
			leaving = max(leaving, math.Abs(rate)/size)
		}
	}
	m.Times(c.gradient, d)
	curvatureTerms, slopeTerms := 0.0, 0.0
	for j, v := range d {
		cost := m.Cost[j] + t*m.DCost[j]
		curvature, slope = curvature+v*c.gradient[j], slope+v*cost+x[j]*c.gradient[j]
		curvatureTerms += c.sizes[j] * math.Abs(v) * length
		slopeTerms += math.Abs(v*m.Cost[j]) + math.Abs(v*t*m.DCost[j]) + math.Abs(x[j]*c.gradient[j])
	}
	if math.Abs(curvature) <= rounding*curvatureTerms {
		curvature = 0
	}
	if math.Abs(slope) <= rounding*slopeTerms {
		slope = 0
	}
	return leaving, curvature, slope
}
