package interior

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// leastSize stands in for the size of values, multipliers or an objective that are all zero.
const leastSize = 1e-6

// limit is one finite limit of a variable or row that is not fixed: sign·(v[of] − value) ≥ 0.
type limit struct {
	of          int
	sign, value float64
}

// iterate is a point or a step. Each limit has a distance t and a multiplier z, both positive at a point.
type iterate struct {
	v, y, t, z []float64
}

type solver struct {
	problem
	n      int
	limits []limit
	iterate
	equations *newton

	primal  []float64 // Ax − v[n:]
	dual    []float64 // the gradient of the Lagrangian in v
	outside []float64 // sign·(v − value) − t
	theta   []float64 // Σ z/t over the limits of each v
	progress

	direction, trial             iterate
	target, force, rhs, solution []float64
}

// progress measures an iterate.
type progress struct {
	primalSize, dualSize float64
	mu                   float64 // the mean of t·z
	// The residuals and the sum of t·z, relative to their terms.
	primalError, dualError, gap float64
}

func (p progress) residual() float64 { return max(p.primalError, p.dualError) }

func newSolver(p problem) *solver {
	s := &solver{problem: p, n: p.a.Cols, equations: newNewton(p.h, p.a)}
	for j, lower := range p.lower {
		if s.equality(j) {
			continue
		}
		if !math.IsInf(lower, 0) {
			s.limits = append(s.limits, limit{j, 1, lower})
		}
		if !math.IsInf(p.upper[j], 0) {
			s.limits = append(s.limits, limit{j, -1, p.upper[j]})
		}
	}
	s.iterate, s.direction, s.trial = s.newIterate(), s.newIterate(), s.newIterate()
	for _, v := range []*[]float64{&s.dual, &s.theta, &s.force, &s.rhs, &s.solution} {
		*v = make([]float64, len(p.lower))
	}
	s.primal, s.outside, s.target = make([]float64, p.a.Rows), make([]float64, len(s.limits)), make([]float64, len(s.limits))
	return s
}

func (s *solver) equality(j int) bool { return s.lower[j] == s.upper[j] }

func (s *solver) newIterate() iterate {
	return iterate{make([]float64, len(s.lower)), make([]float64, s.a.Rows), make([]float64, len(s.limits)), make([]float64, len(s.limits))}
}

func (it iterate) set(from iterate) {
	copy(it.v, from.v)
	copy(it.y, from.y)
	copy(it.t, from.t)
	copy(it.z, from.z)
}

// measure computes the residuals and the progress.
func (s *solver) measure() {
	x := s.v[:s.n]
	objective := 0.0
	s.dualSize = max(kernel.MaxAbs(s.y), kernel.MaxAbs(s.cost), leastSize)
	for j, c := range s.cost {
		hx := s.h.DotColumn(j, x)
		s.dual[j] = hx + c - s.a.DotColumn(j, s.y)
		objective += math.Abs(x[j]*hx) + math.Abs(x[j]*c)
		if hx = math.Abs(hx); hx > s.dualSize {
			s.dualSize = hx
		}
	}
	for i, y := range s.y {
		s.primal[i], s.dual[s.n+i] = -s.v[s.n+i], y
		if s.equality(s.n + i) {
			s.dual[s.n+i] = 0
		}
	}
	s.a.AddProduct(s.primal, 1, x)
	s.primalSize = max(kernel.MaxAbs(s.v), leastSize)
	for k, l := range s.limits {
		s.dual[l.of] -= l.sign * s.z[k]
		// Outside is carried along, as z/t would magnify a new rounding error, until it has drifted.
		outside := l.sign*(s.v[l.of]-l.value) - s.t[k]
		if math.Abs(outside-s.outside[k]) > rounding*(s.primalSize+math.Abs(l.value)) {
			s.outside[k] = outside
		}
	}
	gap := kernel.Dot(s.t, s.z)
	s.mu, s.gap = gap/float64(max(len(s.t), 1)), gap/max(objective, leastSize)
	s.primalError, s.dualError = max(kernel.MaxAbs(s.primal), kernel.MaxAbs(s.outside))/s.primalSize, kernel.MaxAbs(s.dual)/s.dualSize
}
