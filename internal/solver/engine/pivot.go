package engine

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/kkt"
)

// clearly reports whether diagonal element j of a column is too large to be rounding.
func clearly(column []float64, j int) bool {
	size := max(1, kernel.MaxAbs(column))
	return math.Abs(column[j]) > clearPivot*size*size
}

// curvatureOf returns pᵀHp for the direction in s.x, and the size of its terms.
func (s *Solver) curvatureOf() (curvature, terms float64) {
	p := s.x[:s.m.N]
	s.m.Times(s.product, p)
	curvature = kernel.Dot(p, s.product)
	kernel.Mul(s.product[:s.m.N], p, s.sizes)
	return curvature, kernel.Dot(p, s.product)
}

// loadHeld sets column to that of the held j. Its diagonal element, which it returns, is the curvature
// of freeing j, and exactly zero if that is only rounding.
func (s *Solver) loadHeld(column []float64, j int) float64 {
	s.system.Column(column, j)
	switch {
	case s.hSize == 0:
		column[j] = 0
	case !clearly(column, j):
		s.refineColumn(column, j)
		curvature, terms := s.curvatureOf()
		flat, length := flatNonconvex, kernel.MaxAbs(s.x[:s.m.N])
		if s.m.Convex {
			flat, curvature = flatConvex, max(curvature, 0)
		}
		if column[j] = curvature; math.Abs(curvature) <= flat*(terms+1e-2*s.hSize*length*length) {
			column[j] = 0
		}
	}
	return column[j]
}

// loadFree sets column to that of the free j, and reports whether a limit on j is independent of those
// held (Gill and Wong, result 3.3). If it is not, the column moves no variable.
func (s *Solver) loadFree(column []float64, j int) bool {
	s.system.Column(column, j)
	if len(s.frees) > s.m.M && column[j] < 0 && clearly(column, j) {
		return true
	}
	if size := kernel.MaxAbs(column); len(s.frees) > s.m.M && s.largestMove(column) > rounding*size {
		s.refineColumn(column, j)
		// A true move has the curvature −T[j,j]; rounding has a far smaller one.
		curvature, _ := s.curvatureOf()
		if s.largestMove(column) > dependent*size && math.Abs(curvature+column[j]) < curvature/2 {
			column[j] = -curvature
			return true
		}
	}
	for _, k := range s.frees {
		column[k] = 0
	}
	return false
}

// largestMove returns the largest change that a direction makes to a free variable.
func (s *Solver) largestMove(direction []float64) float64 {
	moves := s.step[:len(s.frees)]
	kernel.Gather(moves, direction, s.frees)
	return kernel.MaxAbs(moves)
}

// markFree records that the held j is freed where it stands.
func (s *Solver) markFree(j int) {
	s.u[j] = s.held[j]
	s.setSide(j, Free)
}

// markHeld records that the free j is held at a value, with a multiplier. If it has come from beyond
// its limits, its penalty ends (Gould 1991, §4).
func (s *Solver) markHeld(j int, side Side, value, multiplier float64) {
	if from := s.beyond[j]; from != Free && side != Temporary {
		side, multiplier = from, multiplier-s.penalty*float64(from)
		s.beyond[j] = Free
		s.outsiders--
	}
	s.held[j], s.u[j] = value, multiplier
	s.setSide(j, side)
}

// commit follows a change of the System, which returned ok. It factorises afresh if it must, or if
// another method now suits better.
func (s *Solver) commit(ok bool) error {
	s.wary = s.wary || !ok && s.method == kkt.Tableau
	if ok && s.choose() == s.method {
		return nil
	}
	return s.refactor(knownPivot)
}

func (s *Solver) choose() kkt.Method {
	if s.opts.Method != kkt.Auto {
		return s.opts.Method
	}
	return kkt.Choose(s.m, len(s.frees), s.method, s.wary)
}

// prepare makes sure of a System, for the working set in s.side.
func (s *Solver) prepare() {
	if method := s.choose(); method != s.method || s.system == nil {
		s.method, s.system = method, kkt.New(method, s.m, s.free)
	}
	for j, side := range s.side {
		s.free[j] = side == Free
	}
}

// refactor factorises the working set. It returns errUnsettled if that had to be repaired.
func (s *Solver) refactor(tolerance float64) error {
	s.prepare()
	s.system.Reset(tolerance)
	return s.adoptRepairs()
}

// adoptRepairs follows the changes that the System has made to the working set, without moving.
func (s *Solver) adoptRepairs() error {
	var err error
	for j, free := range s.free {
		switch {
		case free == (s.side[j] == Free):
			continue
		case free:
			s.markFree(j)
		default:
			s.markHeld(j, Temporary, s.u[j], 0)
		}
		err = errUnsettled
	}
	return err
}
