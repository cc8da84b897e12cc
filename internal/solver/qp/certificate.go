package qp

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// Margin is the share of its terms by which the sum in a proof of infeasibility must exceed zero.
// A smaller sum shows only that some rows depend on each other, to within their rounding.
const Margin = 1e-9

// Farkas is a weighted sum of limits that no point can meet wherever Sum + t·Rate is positive.
type Farkas struct {
	// Z holds the weights, bounds first: a positive one weights a lower limit.
	Z         []float64
	Sum, Rate float64
	// SumTerms and RateTerms are the sizes of the terms in Sum and in Rate.
	SumTerms, RateTerms float64
}

// Proves reports whether the model is infeasible at t by the margin.
func (f Farkas) Proves(t float64) bool {
	return f.Sum+t*f.Rate > Margin*(f.SumTerms+math.Abs(t)*f.RateTerms)
}

// Farkas completes the row multipliers y with z = −Aᵀy, and drops what is only rounding.
func (c *Checker) Farkas(y []float64) Farkas {
	const rounding, dust = 1e-10, 1e-13
	m, n := c.m, c.m.N
	f := Farkas{Z: append(make([]float64, n, m.Size()), y...)}
	y, largest := f.Z[n:], 0.0
	for i, v := range y {
		largest = max(largest, math.Abs(v)*c.sizes[n+i])
	}
	for i, v := range y {
		if math.Abs(v)*c.sizes[n+i] <= dust*largest {
			y[i] = 0
		}
	}
	m.A.AddRows(f.Z, y)
	for j, z := range f.Z {
		if j < n {
			if z = -z; z != 0 && math.Abs(z) <= max(rounding*m.A.columnTerms(j, y), dust*largest) {
				z = 0
			}
			f.Z[j] = z
		}
		limit, slope := m.Upper[j], m.DUpper[j]
		if z > 0 {
			limit, slope = m.Lower[j], m.DLower[j]
		}
		if z != 0 {
			f.Sum, f.SumTerms = f.Sum+z*limit, f.SumTerms+math.Abs(z*limit)
			f.Rate, f.RateTerms = f.Rate+z*slope, f.RateTerms+math.Abs(z*slope)
		}
	}
	return f
}

// Ray describes a direction d from a point x at some t. What is only rounding is zero.
type Ray struct {
	// Leaving is the worst relative rate at which d leaves a limit.
	Leaving          float64
	Curvature, Slope float64
	// Rate is the change in Slope with t while x stays where it is.
	Rate float64
	// Tilt is Hd, by which Slope changes with x, or nil if that is zero.
	Tilt []float64
}

// KeepsLimits reports whether the direction keeps every limit, to within the margin.
func (r Ray) KeepsLimits() bool { return r.Leaving <= Margin }

// Falls reports whether the objective falls without end along the direction.
func (r Ray) Falls() bool { return r.Curvature < 0 || r.Curvature == 0 && r.Slope < 0 }

// Ray measures the direction d from x at t.
func (c *Checker) Ray(x, d []float64, t float64) Ray {
	const rounding = 1e-12
	m, r := c.m, Ray{}
	d = d[:m.N]
	length := kernel.MaxAbs(d)
	for j, rate := range c.extend(d) {
		if rate < 0 && finite(m.Lower[j]) || rate > 0 && finite(m.Upper[j]) {
			size := length
			if j >= m.N {
				size *= c.sizes[j]
			}
			// A small move is judged by its own terms, since a far larger one may depend on it.
			r.Leaving = max(r.Leaving, math.Abs(rate)/(c.Terms(j, d)+1e-4*size))
		}
	}
	tilt := make([]float64, m.N)
	m.Times(tilt, d)
	var curvatureTerms, slopeTerms, rateTerms float64
	for j, v := range d {
		r.Curvature, curvatureTerms = r.Curvature+v*tilt[j], curvatureTerms+c.sizes[j]*math.Abs(v)*length
		r.Slope += v*(m.Cost[j]+t*m.DCost[j]) + x[j]*tilt[j]
		slopeTerms += math.Abs(v*m.Cost[j]) + math.Abs(v*t*m.DCost[j]) + math.Abs(x[j]*tilt[j])
		r.Rate, rateTerms = r.Rate+v*m.DCost[j], rateTerms+math.Abs(v*m.DCost[j])
		if !m.Convex && math.Abs(tilt[j]) > rounding*c.sizes[j]*length {
			r.Tilt = tilt
		} else {
			tilt[j] = 0
		}
	}
	beyondRounding := func(v, terms float64) float64 {
		if math.Abs(v) <= rounding*terms {
			return 0
		}
		return v
	}
	r.Curvature, r.Slope, r.Rate = beyondRounding(r.Curvature, curvatureTerms), beyondRounding(r.Slope, slopeTerms), beyondRounding(r.Rate, rateTerms)
	return r
}
