package engine

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

// Status is what a solve proved.
type Status string

// The statuses.
const (
	Optimal      Status = "optimal"
	WeakMinimum  Status = "weak_minimum"
	LocalMinimum Status = "local_minimum"
	DeadPoint    Status = "dead_point"
	Infeasible   Status = "infeasible"
	Unbounded    Status = "unbounded"
	Limit        Status = "limit"
	Numerical    Status = "numerical"
)

// Solved reports whether the status proves a minimiser.
func (s Status) Solved() bool { return s == Optimal || s == WeakMinimum || s == LocalMinimum }

func statusOf(err error) Status {
	switch {
	case err == nil:
		return Optimal
	case errors.Is(err, errLimit), errors.Is(err, errStopped):
		return Limit
	case errors.Is(err, errInfeasible):
		return Infeasible
	case errors.Is(err, errUnbounded):
		return Unbounded
	case errors.Is(err, errDeadPoint):
		return DeadPoint
	}
	return Numerical
}

// Result is an outcome in the original's units. It is the solver's own, and lasts until its next call.
type Result struct {
	Status     Status
	Method     kkt.Method
	T          float64
	Objective  float64
	Iterations int
	// Guess says whether the interior-point method ran, and GuessIterations for how long.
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
	c.Ray, c.Farkas = slices.Clone(r.Ray), slices.Clone(r.Farkas)
	return &c
}

// Solve finds a minimiser at t from a guess at x, which may be nil or hold NaNs.
func (s *Solver) Solve(ctx context.Context, t float64, guess []float64) *Result {
	s.begin(ctx)
	s.t, s.wary = t, false
	s.Reload()
	if err := s.interiorStart(); !errors.Is(err, errNumerical) {
		if result := s.conclude(err); result.Status != Numerical {
			return result
		}
	}
	s.Reload()
	err := s.coldStart(guess)
	if err == nil {
		err = s.minimise()
	}
	return s.conclude(err)
}

// adopt takes the working set of an earlier result, with x covering variables and rows, for Resolve.
func (s *Solver) adopt(sides []Side, x []float64) {
	for j, side := range sides {
		s.put(j, side, x[j]/s.scaling.Unit[j])
	}
	s.forgetOutsiders()
	_ = s.refactor(guessPivot) // Repairs are expected of a guess.
}

// Resolve finds a minimiser at t from the present working set.
func (s *Solver) Resolve(ctx context.Context, t float64) *Result {
	if s.system == nil {
		return s.Solve(ctx, t, nil)
	}
	s.begin(ctx)
	s.t = t
	s.callLoans(every)
	if result := s.conclude(s.resolve()); result.Status != Numerical {
		return result
	}
	return s.Solve(ctx, t, nil)
}

// conclude polishes the outcome, and gives it the status that the original data bear out.
func (s *Solver) conclude(err error) *Result {
	status := statusOf(err)
	if status == Optimal {
		status = statusOf(s.polish())
	}
	if status == Optimal {
		if !s.m.Convex {
			status = LocalMinimum
		}
		if s.hasRival() {
			status = WeakMinimum
		}
	}
	s.export()
	r := &s.result
	r.Objective, r.Residuals = s.checker.Measure(r.X, r.Z, s.t)
	if r.Status = status; !s.proves(status) {
		r.Status = Numerical
	}
	return r
}

// polish takes out what the working tolerance has let in, and refines in extra precision.
func (s *Solver) polish() error {
	for j, side := range s.side {
		if (side == Lower || side == Upper) && s.held[j] != s.limit(j, side) {
			if err := s.refresh(); errors.Is(err, errNumerical) {
				return err
			}
			break
		}
	}
	if s.m.Convex && !s.optimal() {
		if err := s.resolve(); err != nil {
			return err
		}
	}
	if s.exact.on = s.exactSuits(); s.exact.on {
		s.refine(s.u, s.held, s.costs())
		s.exact.on = false
	}
	return nil
}

// exactSuits reports whether residuals in extra precision are cheap enough.
func (s *Solver) exactSuits() bool {
	_, sparse := s.m.H.(qp.Sparse)
	return !s.original.Uniform && (sparse || s.m.N <= 200)
}

// export writes the point and the certificates into the result.
func (s *Solver) export() {
	r, n, size := &s.result, s.m.N, s.m.Size()
	r.Method, r.T, r.Iterations, r.Side = s.method, s.t, s.iterations, append(r.Side[:0], s.side...)
	if r.Guess, r.GuessIterations = GuessNone, s.guessed; s.guessed > 0 {
		r.Guess = GuessInterior
	}
	r.X, r.Z = slices.Grow(r.X[:0], size)[:size], slices.Grow(r.Z[:0], size)[:size]
	r.Ray, r.Farkas = append(r.Ray[:0], s.ray[:n]...), append(r.Farkas[:0], s.farkas...)
	for j := range size {
		r.X[j], _ = s.Value(j)
		r.Z[j], _ = s.Multiplier(j)
		if lower, upper := s.original.Limits(j, s.t); j < n && s.beyond[j] == Free {
			r.X[j] = min(max(r.X[j], lower), upper)
		}
	}
	for _, l := range s.loans {
		r.Z[l.j] += s.scaling.Multiplier(l.j, l.multiplier)
		r.Side[l.j] = sideOf(-l.multiplier)
	}
	normalise(r.Ray, func(j int, v float64) float64 { return v * s.scaling.Unit[j] })
	normalise(r.Farkas, func(i int, v float64) float64 { return s.scaling.Multiplier(n+i, v) })
}

// normalise drops the rounding from a certificate, unscales it, and makes its largest element one.
func normalise(v []float64, unscale func(int, float64) float64) {
	least := noise / 100 * kernel.MaxAbs(v)
	for j, x := range v {
		if v[j] = 0; math.Abs(x) > least {
			v[j] = unscale(j, x)
		}
	}
	largest := kernel.MaxAbs(v)
	for j := 0; largest > 0 && j < len(v); j++ {
		v[j] /= largest
	}
}

// proves checks a status against the original data, from the exported result.
func (s *Solver) proves(status Status) bool {
	r := &s.result
	switch status {
	case Limit, Numerical:
		return true
	case Infeasible:
		_, sum, rate, terms := s.checker.Farkas(r.Farkas, s.t)
		return sum+s.t*rate > closeness*terms
	case Unbounded:
		leaving, curvature, slope := s.checker.Ray(r.X, r.Ray, s.t)
		_, residuals := s.checker.Measure(r.X, r.Z, s.t)
		return residuals.Primal <= accepted && leaving <= working*noise && (curvature < 0 || curvature == 0 && slope < 0)
	}
	return r.Residuals.Worst() <= accepted
}

func (s *Solver) provesInfeasible() bool {
	s.export()
	return s.proves(Infeasible)
}
