package qp

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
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
	gradient, left     []float64
	activity, rowTerms []float64
}

// NewChecker returns a checker for m.
func NewChecker(m *Model) *Checker {
	c := &Checker{m: m, sizes: m.H.Sizes(), rowSizes: make([]float64, m.M), gradient: make([]float64, m.N),
		left: make([]float64, m.N), activity: make([]float64, m.M), rowTerms: make([]float64, m.M)}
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
	rows := c.m.Rows()
	for i := range c.activity {
		c.activity[i], c.rowTerms[i] = combine(rows, i, x)
	}
}

// value returns variable j, taking a slack from the last multiply, and the size of its terms.
func (c *Checker) value(j int, x []float64) (value, terms float64) {
	if j < c.m.N {
		return x[j], math.Abs(x[j])
	}
	return c.activity[j-c.m.N], c.rowTerms[j-c.m.N]
}

// combine returns column j of a times y, and the size of its terms.
func combine(a *sparse.Matrix, j int, y []float64) (sum, terms float64) {
	index, value := a.Column(j)
	for p, i := range index {
		term := value[p] * y[i]
		sum, terms = sum+term, terms+math.Abs(term)
	}
	return sum, terms
}

// Measure returns the objective at x and t, and the residuals there with the multipliers z, of bounds
// and then rows.
func (c *Checker) Measure(x, z []float64, t float64) (objective float64, r Residuals) {
	m, n := c.m, c.m.N
	x, y, gradient := x[:n], z[n:], c.gradient[:n]
	c.multiply(x)
	m.Times(gradient, x)
	objective = kernel.Dot(x, gradient)/2 + kernel.Dot(x, m.Cost) + t*kernel.Dot(x, m.DCost)
	if !finite(objective) || !finite(kernel.Dot(z, z)) {
		return objective, Residuals{math.NaN(), math.NaN(), math.NaN()}
	}
	kernel.Axpy(gradient, 1, m.Cost)
	kernel.Axpy(gradient, t, m.DCost)
	floor := 1 + kernel.MaxAbs(gradient)
	cost, dcost, sizes := m.Cost[:n], m.DCost[:n], c.sizes[:n]
	kernel.Scale(c.left, -1, gradient)
	kernel.Axpy(c.left, 1, z)
	m.AddRows(c.left, y)
	size := func(j int) float64 {
		_, terms := combine(m.A, j, y)
		return max(floor, terms+math.Abs(cost[j])+math.Abs(t*dcost[j])+sizes[j]*math.Abs(x[j]))
	}
	for j, miss := range c.left {
		if miss = math.Abs(miss); miss > r.Dual*floor {
			r.Dual = max(r.Dual, miss/size(j))
		}
	}
	down, up := distances(c.left, x, m.Lower, m.DLower, t), distances(gradient, x, m.Upper, m.DUpper, t)
	for j, z := range z[:n] {
		if suspect(-down[j], up[j], z) {
			r.limit(-down[j], up[j], math.Abs(x[j]), z/size(j))
		}
	}
	for i, value := range c.activity {
		lower, upper := m.Limits(n+i, t)
		r.limit(value-lower, upper-value, c.rowTerms[i], y[i]*c.rowSizes[i]/floor)
	}
	return objective, r
}

// distances returns limit + t·slope − x, in dst.
func distances(dst, x, limit, slope []float64, t float64) []float64 {
	kernel.Scale(dst, t, slope)
	kernel.Axpy(dst, 1, limit)
	kernel.Axpy(dst, -1, x)
	return dst
}

// suspect is false where a variable is within its limits, and has a multiplier only on one that it is on.
// It has few branches, since which variables are on a limit cannot be predicted.
func suspect(below, above, z float64) bool {
	gap := [2]float64{below, above}[math.Float64bits(z)>>63]
	return below < 0 || above < 0 || gap*math.Abs(z) > 0
}

// limit takes in a value's distances to its limits, the size of its terms and its relative multiplier.
func (r *Residuals) limit(below, above, terms, multiplier float64) {
	room := above
	if multiplier > 0 {
		room = below
	}
	r.Primal = max(r.Primal, -below/(1+terms), -above/(1+terms))
	r.Complementarity = max(r.Complementarity, min(math.Abs(multiplier), room/(1+terms)))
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
			if combined, size := combine(m.A, j, z[m.N:]); math.Abs(combined) > rounding*size {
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
