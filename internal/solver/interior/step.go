package interior

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

const (
	stepFraction = 0.995
	// Steps shorter than longStep get up to centringPasses corrections.
	longStep, centringPasses = 0.7, 2
	// A direction may add this share of the present error, within these bounds.
	errorShare, finestSolve, coarsestSolve = 1e-3, 1e-15, 1e-9
	// Static factors are given up when a solve misses its tolerance by this factor.
	missFactor = 100
)

// step takes one predictor-corrector step (Mehrotra 1992) and returns its length.
func (s *solver) step() float64 {
	tolerance := max(finestSolve, min(errorShare*max(s.gap, s.residual()), coarsestSolve))
	s.predict(tolerance)
	primal, dual := 1.0, 1.0
	if len(s.limits) > 0 {
		s.correct(tolerance)
		if primal, dual = s.stepLengths(s.direction, stepFraction); !s.mayDiffer(primal, dual) {
			primal, dual = min(primal, dual), min(primal, dual)
		}
	}
	kernel.Axpy(s.v, primal, s.direction.v)
	kernel.Axpy(s.t, primal, s.direction.t)
	kernel.Scale(s.outside, 1-primal, s.outside)
	kernel.Axpy(s.y, dual, s.direction.y)
	kernel.Axpy(s.z, dual, s.direction.z)
	return min(primal, dual)
}

// predict factorises, and finds the direction that aims straight at t·z = 0.
func (s *solver) predict(tolerance float64) {
	for k := range s.target {
		s.target[k] = -s.t[k] * s.z[k]
	}
	for {
		s.factor()
		if s.findDirection(s.direction, tolerance) <= missFactor*tolerance || !s.equations.startPivoting() {
			return
		}
	}
}

// correct allows for the predicted direction's second-order term, and aims less low where that was cut short.
func (s *solver) correct(tolerance float64) {
	d := s.direction
	primal, dual := s.stepLengths(d, 1)
	fall := min(s.muAfter(d, primal, dual)/s.mu, 1)
	mu := fall * fall * fall * s.mu
	for k := range s.target {
		s.target[k] += mu - d.t[k]*d.z[k]
	}
	s.findDirection(d, tolerance)
	s.centre(mu, tolerance)
}

// centre lengthens the step by pulling outlying products t·z towards mu (Gondzio 1996).
func (s *solver) centre(mu, tolerance float64) {
	primal, dual := s.stepLengths(s.direction, 1)
	for range centringPasses {
		if min(primal, dual) > longStep {
			return
		}
		d, wantPrimal, wantDual := s.direction, min(1, 1.5*primal+0.2), min(1, 1.5*dual+0.2)
		for k := range s.target {
			product := (s.t[k] + wantPrimal*d.t[k]) * (s.z[k] + wantDual*d.z[k])
			s.target[k] += max(max(0.1*mu, min(product, 10*mu))-product, -10*mu)
		}
		s.findDirection(s.trial, tolerance)
		newPrimal, newDual := s.stepLengths(s.trial, 1)
		if min(newPrimal, newDual) < 1.01*min(primal, dual) {
			return
		}
		s.direction, s.trial, primal, dual = s.trial, s.direction, newPrimal, newDual
	}
}

// mayDiffer reports whether unequal steps, which add (primal − dual)·H·dx to the dual residual,
// leave it no worse than equal ones would, or small beside the gap.
func (s *solver) mayDiffer(primal, dual float64) bool {
	after := s.rhs[:s.n]
	for j := range after {
		after[j] = (1-dual)*s.dual[j] + (primal-dual)*s.h.DotColumn(j, s.direction.v)
	}
	return kernel.MaxAbs(after) <= max((1-min(primal, dual))*kernel.MaxAbs(s.dual), errorShare*min(s.gap, 1)*s.dualSize)
}

func (s *solver) factor() {
	clear(s.theta)
	for k, l := range s.limits {
		s.theta[l.of] += s.z[k] / s.t[k]
	}
	// A row's slack is eliminated, which leaves 1/θ; an equality has none.
	for j := s.n; j < len(s.theta); j++ {
		if !s.equality(j) {
			s.theta[j] = 1 / s.theta[j]
		}
	}
	s.equations.factor(s.theta, s.primalSize, s.dualSize)
}

// findDirection sets d to the Newton step that clears the residuals and changes each t·z by its target.
// It returns the relative residual of the equations.
func (s *solver) findDirection(d iterate, tolerance float64) float64 {
	kernel.Scale(s.force, -1, s.dual)
	for k, l := range s.limits {
		s.force[l.of] += l.sign * (s.target[k] - s.z[k]*s.outside[k]) / s.t[k]
	}
	copy(s.rhs, s.force[:s.n])
	for i, r := range s.primal {
		s.rhs[s.n+i] = s.theta[s.n+i]*s.force[s.n+i] - r
	}
	residual := s.equations.solve(s.solution, s.rhs, tolerance)
	copy(d.v, s.solution[:s.n])
	for i, w := range s.solution[s.n:] {
		d.y[i], d.v[s.n+i] = -w, s.theta[s.n+i]*(s.force[s.n+i]+w)
	}
	for k, l := range s.limits {
		d.t[k] = l.sign*d.v[l.of] + s.outside[k]
		d.z[k] = (s.target[k] - s.z[k]*d.t[k]) / s.t[k]
	}
	return residual
}

// stepLengths goes the given fraction of the way to the boundary, or the whole step.
func (s *solver) stepLengths(d iterate, fraction float64) (primal, dual float64) {
	return min(1, fraction*toBoundary(s.t, d.t)), min(1, fraction*toBoundary(s.z, d.z))
}

func toBoundary(u, du []float64) float64 {
	length := math.MaxFloat64
	for k, v := range u {
		if v+length*du[k] < 0 {
			length = -v / du[k]
		}
	}
	return length
}

func (s *solver) muAfter(d iterate, primal, dual float64) float64 {
	sum := 0.0
	for k := range s.t {
		sum += (s.t[k] + primal*d.t[k]) * (s.z[k] + dual*d.z[k])
	}
	return sum / float64(len(s.t))
}
