package engine

import "math"

// coldStart finds a minimiser from a guess at x, in the original's units, which may be nil or hold NaNs.
func (s *Solver) coldStart(guess []float64) error {
	s.standAt(guess)
	if s.eq.prepare(); s.eq.definite != nil {
		// The dual iteration needs no feasible point, and starts best with nothing held in vain.
		for j := 0; len(guess) == 0 && j < len(s.u); j++ {
			s.put(j, Free, s.value(j))
		}
		s.factorGuess()
		return s.resolve()
	}
	s.factorGuess()
	return s.minimise()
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
	for j, v := range x {
		near := 0.0
		if j >= n {
			near = 4 * rounding * math.Abs(v)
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
