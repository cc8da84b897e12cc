package interior

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// start follows Mehrotra (1992, §7): least squares for v and then for the multipliers, each shifted inside.
func (s *solver) start() {
	diagonal := s.theta
	for j := range s.v {
		s.v[j] = max(s.lower[j], min(0, s.upper[j]))
		s.rhs[j], diagonal[j] = s.v[j], 1
		if s.equality(j) {
			diagonal[j] = 0
		}
	}
	kernel.Axpy(s.rhs[:s.n], -1, s.cost)
	s.equations.factor(diagonal, 1, 1)
	s.equations.solve(s.solution, s.rhs, 1e-6*kernel.MaxAbs(s.rhs))
	copy(s.v, s.solution[:s.n])
	for j := s.n; j < len(s.v); j++ {
		s.v[j] += diagonal[j] * s.solution[j]
	}
	clear(s.rhs)
	for j, c := range s.cost {
		s.rhs[j] = -c - s.h.DotColumn(j, s.v)
	}
	s.equations.solve(s.solution, s.rhs, 1e-6*kernel.MaxAbs(s.rhs))
	kernel.Scale(s.y, -1, s.solution[s.n:])
	for k, l := range s.limits {
		s.t[k], s.z[k] = l.sign*(s.v[l.of]-l.value), -l.sign*s.solution[l.of]
	}
	s.shiftInside()
}

// shiftInside errs on the large side, which costs a step or two, where too small a start costs dozens.
func (s *solver) shiftInside() {
	primalSize, dualSize := max(kernel.MaxAbs(s.v), 1e-3), max(kernel.MaxAbs(s.solution), 1e-3)
	for _, l := range s.limits {
		primalSize = max(primalSize, 0.1*math.Abs(l.value))
	}
	tShift, zShift := 0.1*primalSize, dualSize
	for k := range s.t {
		tShift, zShift = max(tShift, -1.5*s.t[k]), max(zShift, -1.5*s.z[k])
	}
	var products, tSum, zSum float64
	for k := range s.t {
		t, z := s.t[k]+tShift, s.z[k]+zShift
		products, tSum, zSum = products+t*z, tSum+t, zSum+z
	}
	tShift, zShift = tShift+products/zSum/2, zShift+products/tSum/2
	for k := range s.t {
		s.t[k], s.z[k], s.outside[k] = s.t[k]+tShift, s.z[k]+zShift, -tShift
	}
}

// restart moves a jammed iterate well inside. A jam means that the solution is far larger than the iterate:
// its multipliers if it is the primal residual that lags, and otherwise its values.
func (s *solver) restart() {
	const stride = 100
	tShift, zShift := s.primalSize, stride*s.dualSize
	if s.dualError > stride*s.primalError {
		tShift, zShift = stride*s.primalSize, s.dualSize
	}
	for k := range s.t {
		s.t[k], s.z[k], s.outside[k] = s.t[k]+tShift, s.z[k]+zShift, s.outside[k]-tShift
	}
}
