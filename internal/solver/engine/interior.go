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

// loan is the multiplier of a limit that holds at a degenerate minimiser, but depends on the working
// set and so cannot join it. Meanwhile the multiplier is taken out of the variable's cost. Pivoting it
// over to the working set would take an iteration, and a solve needs only that the limit still holds.
type loan struct {
	j          int
	multiplier float64
}

// interiorStart finds the minimiser of a large sparse convex model from the working set that an
// interior-point method guesses. It returns errNumerical if it has no guess worth having.
func (s *Solver) interiorStart() error {
	m := s.m
	if _, sparse := m.H.(qp.Sparse); !m.Convex || s.opts.Guess == GuessNone || s.opts.Guess != GuessInterior && (!sparse || m.Size() < interiorFrom) {
		return errNumerical
	}
	lower, upper := s.column, s.other
	for j := range lower {
		lower[j], upper[j] = m.Limits(j, s.t)
	}
	s.forgetOutsiders()
	guess := interior.Guess(s.ctx, qp.Compress(m.H), m.A, s.costs()[:m.N], lower, upper)
	if guess == nil || !guess.Converged {
		return errNumerical
	}
	s.guessed = guess.Iterations
	for j, x := range guess.X {
		side := Side(guess.Side[j])
		if lower[j] == upper[j] {
			side = Lower
		}
		s.put(j, side, min(max(x, lower[j]), upper[j]))
	}
	_ = s.refactor(guessPivot) // Repairs are expected of a guess.
	for j, z := range guess.Z {
		if s.side[j] != Free {
			s.u[j] = z
		} else if z*float64(guess.Side[j]) < 0 || z != 0 && lower[j] == upper[j] {
			s.loans, m.Cost[j] = append(s.loans, loan{j, z}), m.Cost[j]-z
		}
	}
	err := s.resolve()
	for err == nil && s.callLoans(s.strayed) {
		err = s.resolve()
	}
	return err
}

// strayed reports whether a loan's variable has left its limit.
func (s *Solver) strayed(l loan) bool {
	return math.Abs(s.value(l.j)-s.limit(l.j, sideOf(-l.multiplier))) > 4*s.tol.x
}

// callLoans gives the chosen loans back to the costs, as shifts for the next repair to take away.
// It reports whether there were any.
func (s *Solver) callLoans(chosen func(loan) bool) bool {
	before := len(s.loans)
	s.loans = slices.DeleteFunc(s.loans, func(l loan) bool {
		if !chosen(l) {
			return false
		}
		s.m.Cost[l.j] = s.original.Cost[l.j] * s.scaling.Unit[l.j] * s.scaling.Weight
		if s.side[l.j] == Free {
			s.shifts()[l.j] = l.multiplier
		}
		return true
	})
	return len(s.loans) < before
}

func every(loan) bool { return true }
