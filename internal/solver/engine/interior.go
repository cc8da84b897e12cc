package engine

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/solver/interior"
	"github.com/frontier/frontier/internal/solver/qp"
)

// Guess says how a cold start finds its first working set.
type Guess string

// The guesses.
const (
	GuessAuto     Guess = "auto"
	GuessInterior Guess = "interior"
	GuessNone     Guess = "none"
)

// interiorFrom is the size from which an interior-point guess costs less than the pivots that it saves.
const interiorFrom = 300

// costShift is the multiplier of a limit that holds at a degenerate minimiser, but depends on the working
// set and so cannot join it. Meanwhile the multiplier is taken out of the variable's cost. Pivoting it
// over to the working set would take an iteration, and a solve needs only that the limit still holds.
type costShift struct {
	j          int
	multiplier float64
}

// wantsGuess reports whether a cold start begins with the interior-point method.
func (s *Solver) wantsGuess() bool {
	_, sparse := s.m.H.(qp.Sparse)
	return s.opts.Guess == GuessInterior || s.opts.Guess != GuessNone && sparse && !s.m.Uniform && s.m.Convex && s.m.Size() >= interiorFrom
}

// interiorStart finds the minimiser of a convex model from the working set that an interior-point
// method guesses. It returns errNumerical if there is no guess worth having.
func (s *Solver) interiorStart() error {
	m := s.m
	var lower, upper []float64
	qp.Carve(m.Size(), &lower, &upper)
	for j := range lower {
		lower[j], upper[j] = m.Limits(j, s.t)
	}
	guess := interior.Guess(s.ctx, qp.Compress(m.H), m.A.Columns(), s.costs()[:m.N], lower, upper)
	if guess == nil || !guess.Converged {
		return errNumerical
	}
	s.result.Guess, s.result.GuessIterations = GuessInterior, guess.Iterations
	for j, x := range guess.X {
		side := Side(guess.Side[j])
		if lower[j] == upper[j] {
			side = Lower
		}
		s.put(j, side, min(max(x, lower[j]), upper[j]))
	}
	s.factorGuess()
	s.note("interior-point guess: %d iterations", guess.Iterations)
	for j, z := range guess.Z {
		if s.side[j] != Free {
			s.u[j] = z
		} else if z*float64(guess.Side[j]) < 0 || z != 0 && lower[j] == upper[j] {
			s.shifts, m.Cost[j] = append(s.shifts, costShift{j, z}), m.Cost[j]-z
		}
	}
	err := s.resolve()
	for err == nil && s.unshift(s.strayed) {
		err = s.resolve()
	}
	return err
}

// strayed reports whether a variable whose cost is shifted has left its limit.
func (s *Solver) strayed(shift costShift) bool {
	return math.Abs(s.value(shift.j)-s.limit(shift.j, sideOf(-shift.multiplier))) > 4*s.tol.x
}

// unshift gives the chosen variables their costs back, and leaves it to the next repair to do so
// gradually. It reports whether there were any.
func (s *Solver) unshift(chosen func(costShift) bool) bool {
	before := len(s.shifts)
	s.shifts = slices.DeleteFunc(s.shifts, func(shift costShift) bool {
		if !chosen(shift) {
			return false
		}
		s.m.Cost[shift.j] = s.original.Cost[shift.j] / s.scaling.Price[shift.j]
		if s.side[shift.j] == Free {
			s.leftover = append(s.leftover, shift)
		}
		return true
	})
	return len(s.shifts) < before
}

func everyShift(costShift) bool { return true }
