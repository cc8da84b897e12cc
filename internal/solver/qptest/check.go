package qptest

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
)

// Tolerance is the relative error that the checks allow.
const Tolerance = 1e-8

// times returns a·x and |a|·|x|, where a may be nil.
func times(a mat.Matrix, rows int, x []float64) (product, terms []float64) {
	product, terms = make([]float64, rows), make([]float64, rows)
	for i := 0; a != nil && i < rows; i++ {
		for j, v := range x {
			product[i], terms[i] = product[i]+a.At(i, j)*v, terms[i]+math.Abs(a.At(i, j)*v)
		}
	}
	return product, terms
}

// stacked returns x and Ax together, the sizes of their terms, and their limits.
func stacked(p *activeset.Problem, x []float64) (v, terms, lower, upper []float64) {
	v, terms = times(p.A, len(p.Min), x)
	abs := each(x, func(_ int, x float64) float64 { return math.Abs(x) })
	return slices.Concat(x, v), slices.Concat(abs, terms), slices.Concat(p.Lower, p.Min), slices.Concat(p.Upper, p.Max)
}

func transposed(p *activeset.Problem, y []float64) (product, terms []float64) {
	if p.A == nil {
		return times(nil, len(p.Cost), y)
	}
	return times(p.A.T(), len(p.Cost), y)
}

// Objective returns the objective at x.
func Objective(p *activeset.Problem, x []float64) float64 {
	g, _ := times(p.H, len(x), x)
	return floats.Dot(g, x)/2 + floats.Dot(p.Cost, x) + p.Constant
}

func feasible(p *activeset.Problem, x []float64) error {
	v, terms, lower, upper := stacked(p, x)
	for j := range v {
		if miss := max(lower[j]-v[j], v[j]-upper[j]); !(miss <= Tolerance*(1+terms[j])) {
			return fmt.Errorf("limit %d is missed by %g", j, miss)
		}
	}
	return nil
}

// Stationary checks the first-order conditions at x, with the multipliers y of the rows.
func Stationary(p *activeset.Problem, x, y []float64) error {
	z, size := times(p.H, len(x), x)
	combined, terms := transposed(p, y)
	floats.Add(z, p.Cost)
	floats.Sub(z, combined)
	scale := 1 + floats.Max(size) + floats.Max(terms) + floats.Norm(p.Cost, math.Inf(1))
	v, terms, lower, upper := stacked(p, x)
	for j, multiplier := range append(z, y...) {
		room := upper[j] - v[j]
		if multiplier > 0 {
			room = v[j] - lower[j]
		}
		if !(min(math.Abs(multiplier)/scale, room/(1+terms[j])) <= Tolerance) {
			return fmt.Errorf("limit %d has the multiplier %g, and is %g away", j, multiplier, room)
		}
	}
	return feasible(p, x)
}

// NoWayDown probes the neighbourhood of a small problem's x, along short integer directions, for a
// feasible point that is better.
func NoWayDown(p *activeset.Problem, x []float64) error {
	const step = 1.0 / 8192
	r, trial, value := rand.New(rand.NewPCG(1, 1)), make([]float64, len(x)), Objective(p, x)
	g, _ := times(p.H, len(x), x)
	floats.Add(g, p.Cost)
	for range 200 {
		d := each(x, func(int, float64) float64 { return small(r, 0.7) })
		floats.AddScaledTo(trial, x, step, d)
		if change := Objective(p, trial) - value; floats.Dot(g, d) < 1e-10 && change < -step*step/4 && feasible(p, trial) == nil {
			return fmt.Errorf("the objective falls along %v", d)
		}
	}
	return nil
}

// Result checks whatever a result claims: a minimiser, or a certificate that there is none.
func Result(p *activeset.Problem, r *activeset.Result) error {
	switch {
	case r.Status == activeset.Infeasible:
		return farkas(p, r.Farkas)
	case r.Status == activeset.Unbounded:
		return errors.Join(feasible(p, r.X), ray(p, r.X, r.Ray))
	case !r.Status.Solved():
		return fmt.Errorf("the status is %s", r.Status)
	case !Near(r.Objective, Objective(p, r.X)):
		return fmt.Errorf("the objective is %g, not %g", Objective(p, r.X), r.Objective)
	}
	return Stationary(p, r.X, r.Y)
}

// Near reports whether two numbers agree within Tolerance.
func Near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= Tolerance*(1+min(math.Abs(a), math.Abs(b)))
}

func farkas(p *activeset.Problem, y []float64) error {
	z, terms := transposed(p, y)
	_, _, lower, upper := stacked(p, z)
	sum, size := 0.0, 0.0
	for j, v := range append(each(z, func(_ int, v float64) float64 { return -v }), y...) {
		if v == 0 || j < len(z) && math.Abs(v) <= Tolerance*terms[j] {
			continue
		}
		limit := upper[j]
		if v > 0 {
			limit = lower[j]
		}
		sum, size = sum+v*limit, size+math.Abs(v*limit)
	}
	if !(sum > 1e-11*size) {
		return fmt.Errorf("the certificate %v proves nothing", y)
	}
	return nil
}

func ray(p *activeset.Problem, x, d []float64) error {
	v, terms, lower, upper := stacked(p, d)
	for j, rate := range v {
		if math.Abs(rate) > Tolerance*(1+terms[j]) && (rate < 0 && lower[j] > math.Inf(-1) || rate > 0 && upper[j] < math.Inf(1)) {
			return fmt.Errorf("the ray leaves limit %d", j)
		}
	}
	g, terms := times(p.H, len(d), d)
	flat := 1e-11 * floats.Sum(terms)
	if curvature, slope := floats.Dot(g, d), floats.Dot(g, x)+floats.Dot(p.Cost, d); curvature > flat || curvature >= -flat && !(slope < 0) {
		return fmt.Errorf("the ray has curvature %g and slope %g", curvature, slope)
	}
	return nil
}
