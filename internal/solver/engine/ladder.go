package engine

import (
	"context"
	"errors"
	"math"

	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

// rung is a way to find a minimiser. Each is sounder and dearer than the one before.
type rung int

const (
	warm       rung = iota // from the working set
	refactored             // the same, with fresh factors, strict tolerances and residuals in extra precision
	cold                   // from a point alone
	orthogonal             // the same, on orthogonal factors if the method is left to the solver
	widened                // with the limits of the rows moved apart by the margin
	rewidened              // the same, with that margin taken at a better point
)

var rungNames = [...]string{refactored: "with fresh factors", cold: "from a cold start", orthogonal: "with orthogonal factors",
	widened: "with widened rows", rewidened: "with widened rows"}

// Solve finds a minimiser at t from a guess at x, which may be nil or hold NaNs.
func (s *Solver) Solve(ctx context.Context, t float64, guess []float64) *Result {
	s.begin(ctx)
	s.t, s.eq.stability, s.strict = t, s.opts.Stability, false
	if s.reload(); s.wantsGuess() {
		if s.conclude(s.interiorStart()) != Numerical {
			return &s.result
		}
		s.reload()
		s.result.Guess, s.result.GuessIterations = GuessNone, 0
	}
	if err := s.coldStart(guess); s.conclude(err) == Numerical {
		s.climb(above(warm, err), guess)
	}
	return &s.result
}

// Resolve finds a minimiser at t from the present working set, with the costs and limits as they now stand.
func (s *Solver) Resolve(ctx context.Context, t float64) *Result {
	if s.eq.system == nil {
		return s.Solve(ctx, t, nil)
	}
	s.begin(ctx)
	s.t = t
	s.unshift(everyShift)
	s.reload()
	s.climb(warm, nil)
	return &s.result
}

// climb tries the rungs from the given one up, until the original data bear an outcome out. It serves
// solves and paths alike.
func (s *Solver) climb(from rung, guess []float64) Status {
	for r := from; r <= rewidened; {
		err := s.try(r, guess)
		if status := s.conclude(err); status != Numerical {
			if r >= widened && status.Solved() && !s.path.open && !s.path.every {
				s.narrow()
			}
			return status
		}
		r = above(r, err)
	}
	return Numerical
}

// above returns the rung to try after one whose outcome was not borne out. A proof of infeasibility
// that lacks the margin shows that rows depend on each other, which no accuracy will mend.
func above(r rung, err error) rung {
	if statusOf(err) == Infeasible && r >= refactored {
		return max(r+1, widened)
	}
	return r + 1
}

func (s *Solver) try(r rung, guess []float64) error {
	if s.path.open {
		// Next to a known point, an attempt that takes a good part of a whole solve has lost its way.
		s.patience = s.iterations + (100+len(s.u)/4)*[]int{1, 1, 10, 80, 80, 80}[r]
		defer func() { s.patience = 0 }()
	}
	if r == warm {
		return s.resolve()
	}
	s.note("solving again %s", rungNames[r])
	s.unshift(everyShift)
	s.forgetNaNs()
	s.eq.distrust(kkt.Factored)
	s.strict = true
	defer s.extraPrecision(true)()
	switch r {
	case refactored:
		s.factorGuess()
		return s.resolve()
	case orthogonal:
		s.eq.distrust(kkt.Orthogonal)
	case widened, rewidened:
		s.widen()
	}
	if s.leftover = s.leftover[:0]; s.path.open && r != orthogonal && s.wantsGuess() {
		err := s.interiorStart()
		if s.unshift(everyShift) && err == nil {
			err = s.resolve()
		}
		if s.leftover = s.leftover[:0]; statusOf(err) != Numerical {
			return err
		}
	}
	return s.coldStart(guess)
}

// extraPrecision turns residuals in twice the working precision on, if they are wanted and cheap enough,
// until undo is called.
func (s *Solver) extraPrecision(wanted bool) (undo func()) {
	was := s.eq.exact.on
	s.eq.exact.on = was || wanted && s.exactSuits()
	return func() { s.eq.exact.on = was }
}

func (s *Solver) exactSuits() bool {
	_, sparse := s.m.H.(qp.Sparse)
	return !s.m.Uniform && (sparse || s.m.N <= 200)
}

// widen moves the limits of each row apart by a few times the margin of its terms at the last result.
// Rows that depend on each other to within their rounding then leave room between them.
func (s *Solver) widen() {
	s.reload()
	s.wide = true
	for j := s.m.N; j < len(s.u); j++ {
		terms := s.checker.Terms(j, s.result.X) / s.scaling.Unit[j]
		s.m.Lower[j] -= 2 * qp.Margin * (terms + finiteSize(s.limit(j, Lower)))
		s.m.Upper[j] += 2 * qp.Margin * (terms + finiteSize(s.limit(j, Upper)))
	}
}

func finiteSize(v float64) float64 {
	if math.IsInf(v, 0) {
		return 0
	}
	return math.Abs(v)
}

// narrow puts the held rows of a widened model back on their true limits, unless that makes the answer worse.
func (s *Solver) narrow() {
	saved, before := s.save(), s.result.clone()
	s.reload()
	err := s.refresh()
	if s.measureResult(); err != nil || !(s.result.Residuals.Worst() <= before.Residuals.Worst()) {
		s.restore(saved)
		s.result = *before
		s.widen()
	}
}

// polish takes out what the working tolerance has let in, and refines in extra precision.
func (s *Solver) polish() error {
	if s.eq.definite != nil {
		if err := s.dual().polish(); s.final(err) {
			return err
		}
	}
	if s.snapHeld() {
		if err := s.refresh(); errors.Is(err, errNumerical) {
			return err
		}
	}
	if s.m.Convex && !s.optimal() {
		if err := s.regain(); err != nil {
			return err
		}
	}
	if (s.eq.definite == nil || len(s.u) <= tinyModel) && s.exactSuits() {
		defer s.extraPrecision(true)()
		s.refine()
	}
	return nil
}

// tinyModel is the size up to which even the fastest solves are refined to their last digit.
const tinyModel = 24
