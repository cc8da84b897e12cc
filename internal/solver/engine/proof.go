package engine

import (
	"errors"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

// Result is an outcome in the original's units. It is the solver's own, and lasts until its next call.
type Result struct {
	Status     Status
	Method     kkt.Method
	T          float64
	Objective  float64
	Iterations int
	// Guess says whether the solve started from an interior-point guess, which took GuessIterations.
	Guess           Guess
	GuessIterations int
	// X, Z and Side cover the variables and then the rows. Ray covers the variables, and Farkas the rows.
	X, Z        []float64
	Side        []Side
	Ray, Farkas []float64
	Residuals   qp.Residuals
}

func (r *Result) clone() *Result {
	c := *r
	c.X, c.Z, c.Side = slices.Clone(r.X), slices.Clone(r.Z), slices.Clone(r.Side)
	return &c
}

// conclude polishes an outcome, and gives the result the status that the original data bear out.
func (s *Solver) conclude(err error) Status {
	r := &s.result
	if err == nil && s.eq.definite != nil && len(s.u) > tinyModel && !s.path.open {
		// Most such answers need no polish, and the check shows that as well as a residual would.
		if s.measureResult(); r.Residuals.Worst() <= closeness {
			r.Status = Optimal
			return Optimal
		}
	}
	if err == nil {
		err = s.polish()
	}
	switch r.Status = statusOf(err); r.Status {
	case Infeasible, Unbounded:
		if !s.certify(err) {
			r.Status = Numerical
		}
	case Optimal, DeadPoint:
		if s.measureResult(); !(r.Residuals.Worst() <= accepted) {
			r.Status = Numerical
		}
	default:
		s.forgetNaNs()
		s.measureResult()
	}
	if r.Status == Numerical {
		s.note("the outcome is not borne out (%v); the residuals are %.1e", statusOf(err), r.Residuals)
	}
	if r.Status == Optimal && !s.m.Definite && s.coneTest().hasRival(s.shifts) {
		r.Status = WeakMinimum
	} else if r.Status == Optimal && !s.m.Convex {
		r.Status = LocalMinimum
	}
	return r.Status
}

// measureResult writes the point into the result, with its residuals against the original data.
func (s *Solver) measureResult() {
	r, n := &s.result, s.m.N
	r.Method, r.T, r.Iterations, r.Side, r.Ray, r.Farkas = s.eq.method, s.t, s.iterations, append(r.Side[:0], s.side...), nil, nil
	if r.X == nil {
		qp.Carve(len(s.u), &r.X, &r.Z)
	}
	s.readPoint(r.X, r.Z)
	for j, x := range r.X[:n] {
		if lower, upper := s.original.Limits(j, s.t); x < lower {
			r.X[j] = lower
		} else if x > upper {
			r.X[j] = upper
		}
	}
	for _, shift := range s.shifts {
		r.Z[shift.j] += s.scaling.Price[shift.j] * shift.multiplier
		r.Side[shift.j] = sideOf(-shift.multiplier)
	}
	r.Objective, r.Residuals = s.checker.Measure(r.X, r.Z, s.t)
	copy(r.X[n:], s.checker.Activity())
}

// certify writes the certificate of an error into the result, and reports whether it holds at t.
func (s *Solver) certify(err error) bool {
	s.forgetNaNs()
	s.measureResult()
	r := &s.result
	if e, ok := errors.AsType[*infeasibleError](err); ok {
		r.Farkas = normalised(e.farkas, s.scaling.Price[s.m.N:])
		return s.checker.Farkas(r.Farkas).Proves(s.t)
	}
	e, _ := errors.AsType[*unboundedError](err)
	r.Ray = normalised(e.ray, s.scaling.Unit)
	for j, d := range r.Ray {
		// No part of the fall may come from crossing a bound, however slowly.
		if d < 0 && !math.IsInf(s.original.Lower[j], 0) || d > 0 && !math.IsInf(s.original.Upper[j], 0) {
			r.Ray[j] = 0
		}
	}
	ray := s.checker.Ray(r.X, r.Ray, s.t)
	return r.Residuals.Primal <= accepted && ray.KeepsLimits() && ray.Falls()
}

// normalised returns a certificate without its rounding, unscaled, and with a largest element of one.
func normalised(scaled, units []float64) []float64 {
	v, least := make([]float64, len(scaled)), 10*rounding*kernel.MaxAbs(scaled)
	for j, x := range scaled {
		if math.Abs(x) > least && !math.IsInf(x, 0) {
			v[j] = x * units[j]
		}
	}
	largest := kernel.MaxAbs(v)
	for j := 0; largest > 0 && j < len(v); j++ {
		v[j] /= largest
	}
	return v
}

// certificateEnd returns the t, in the given direction, at which the result's certificate stops holding.
func (s *Solver) certificateEnd(pace float64) float64 {
	r, never := &s.result, math.Inf(int(pace))
	var value, rate float64 // the certificate holds where value + t·rate is positive
	if r.Farkas != nil {
		f := s.checker.Farkas(r.Farkas)
		if math.Abs(f.Sum) > rounding*f.SumTerms {
			value = f.Sum
		}
		if math.Abs(f.Rate) > qp.Margin*f.RateTerms {
			rate = f.Rate
		}
	} else {
		ray := s.checker.Ray(r.X, r.Ray, r.T)
		if ray.Curvature < 0 {
			return never
		}
		if ray.Tilt != nil {
			return s.tiltedRayEnd(ray, pace)
		}
		value, rate = r.T*ray.Rate-ray.Slope, -ray.Rate
	}
	if pace*rate >= 0 {
		return never
	}
	return 0 - value/rate
}

// tiltedRayEnd is certificateEnd for a flat ray d whose slope changes with x, since Hd is not zero. The
// least slope over the feasible x is the value of a linear program, which is convex in t. So the ray
// holds on an interval, and following that program finds its end.
func (s *Solver) tiltedRayEnd(ray qp.Ray, pace float64) float64 {
	r, end := &s.result, math.Inf(int(pace))
	program := s.original.Copy().Feasibility()
	copy(program.Cost, ray.Tilt)
	lp, _ := New(program, Options{})
	if !lp.Solve(s.ctx, r.T, r.X[:s.m.N]).Status.Solved() {
		if lp.result.Status == Unbounded {
			return end
		}
		return r.T
	}
	constant := kernel.Dot(r.Ray, s.original.Cost)
	status := lp.Follow(s.ctx, end, func(segment Segment) bool {
		slope, rate := constant+segment.From*ray.Rate, ray.Rate
		terms, rateTerms := math.Abs(constant)+math.Abs(segment.From*ray.Rate), math.Abs(rate)
		for j, tilt := range ray.Tilt {
			x, dx := lp.Value(j)
			slope, rate = slope+tilt*x, rate+tilt*dx
			terms, rateTerms = terms+math.Abs(tilt*x), rateTerms+math.Abs(tilt*dx)
		}
		if step := -slope / rate; pace*rate > noise*rateTerms && pace*step <= math.Abs(segment.To-segment.From)+noise*terms/math.Abs(rate) {
			end = segment.From + pace*min(max(pace*step, 0), math.Abs(segment.To-segment.From))
		}
		return math.IsInf(end, 0)
	})
	if math.IsInf(end, 0) && status != Optimal && status != Infeasible {
		return lp.t
	}
	return end
}
