package engine

import (
	"cmp"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

// coldStart finds a minimiser from a guess at x, in the original's units, which may be nil or hold NaNs.
func (s *Solver) coldStart(guess []float64) error {
	if s.m.Definite && len(guess) == 0 && kkt.ManyRows(s.m) && s.eq.choose() == kkt.RangeSpace {
		// The dual iteration needs no feasible point, and starts with nothing held.
		s.freeAll()
		s.factorGuess()
		return s.resolve()
	}
	s.standAt(guess)
	_, sparse := s.m.H.(qp.Sparse)
	_, dense := s.m.H.(*qp.Dense)
	large := s.m.Convex && len(guess) == 0 && len(s.u) > crashFrom && s.eq.stability == kkt.Fast
	if large && dense && !s.m.Definite && s.opts.Method == kkt.Auto && kkt.ManyRows(s.m) && s.proximalStart() {
		return s.resolve()
	}
	if large && sparse {
		if err := s.crash(); err != nil {
			return err
		}
	}
	if s.factorGuess(); s.eq.definite != nil {
		return s.resolve()
	}
	return s.minimise()
}

// crashFrom is the size from which it pays to look for a good first working set.
const crashFrom = 150

// proximalStart takes the working set of the model with a little added to the diagonal of H, which the
// dual iteration solves. It reports whether there was one.
func (s *Solver) proximalStart() bool {
	near, err := New(s.m.Regularised(1e-6*s.eq.hSize), Options{MaxIterations: s.opts.MaxIterations})
	if err != nil {
		return false
	}
	r := near.Solve(s.ctx, s.t, nil)
	if s.iterations += r.Iterations; !r.Status.Solved() {
		return false
	}
	s.note("proximal start: %d iterations", r.Iterations)
	for j, side := range r.Side {
		s.put(j, side, r.X[j])
	}
	s.factorGuess()
	return true
}

// crash changes the working set in blocks while that helps. It holds the equations, and in each round
// every variable that is beyond a limit, and frees every one whose multiplier is wrong. Unless that
// mends most of the mistakes, it goes back to the point that it started from, which keeps its bounds.
func (s *Solver) crash() error {
	best, first := s.save(), 0
	for j := s.m.N; j < len(s.u); j++ {
		if s.m.Fixed(j) {
			s.put(j, Lower, s.limit(j, Lower))
		}
	}
	var wrong []int
	for fewest, idle := math.MaxInt/10, 0; idle < 3; idle++ {
		if s.factorGuess(); s.refresh() != nil {
			break
		}
		kernel.Excess(s.excess, s.u, s.lo, s.hi)
		wrong = wrong[:0]
		for j, excess := range s.excess {
			if excess > working*s.tolerance(j) {
				wrong = append(wrong, j)
			}
		}
		if len(wrong) == 0 {
			return nil
		}
		if first = cmp.Or(first, len(wrong)); len(wrong) < fewest && 4*len(wrong) <= first {
			best = s.save()
		}
		if 10*len(wrong) < 9*fewest {
			idle = 0
		}
		fewest = min(fewest, len(wrong))
		for _, j := range wrong {
			if side := sideOf(s.u[j] - s.lo[j]); s.side[j] == Free {
				s.put(j, side, s.limit(j, side))
			} else {
				s.markFree(j)
			}
		}
		if err := s.tick("crash", -1); err != nil {
			return err
		}
	}
	s.restore(best)
	return nil
}

// standAt moves a guess within its bounds. It holds the variables and rows that are then on a limit.
func (s *Solver) standAt(guess []float64) {
	n, x := s.m.N, s.u
	for j := range n {
		if x[j] = 0; len(guess) > 0 && !math.IsNaN(guess[j]) {
			x[j] = guess[j] / s.scaling.Unit[j]
		}
		x[j] = min(max(x[j], s.limit(j, Lower)), s.limit(j, Upper))
	}
	s.m.A.Times(x[n:], x)
	near, size := 0.0, kernel.MaxAbs(x)
	for j, v := range x {
		if j == n {
			near = 4 * rounding * size
		}
		if lower := s.limit(j, Lower); math.Abs(v-lower) <= near {
			s.put(j, Lower, lower)
		} else if upper := s.limit(j, Upper); math.Abs(v-upper) <= near {
			s.put(j, Upper, upper)
		} else {
			s.put(j, Free, v)
		}
	}
}

// minimise goes from any point on a working set to a minimiser, and shows that there is no way down from it.
func (s *Solver) minimise() error {
	for {
		s.measure()
		if err := s.singlePhase(); err != nil || s.m.Convex {
			return err
		}
		direction, err := s.coneTest().examine()
		if direction == nil {
			return err
		}
		if err := s.coneTest().escape(direction); err != nil {
			return err
		}
	}
}
