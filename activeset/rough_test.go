package activeset_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/solver/qptest"
)

func TestRowsThatDependOnEachOtherWithinRoundingAreSolved(t *testing.T) {
	for _, method := range qptest.Methods {
		for seed := range uint64(40 * *qptest.Seeds) {
			r := rand.New(rand.NewPCG(seed, 5))
			exact := qptest.Dense(r, 6+r.IntN(10), 8, 4, 6+r.IntN(12), 0)
			c := exact.WithRoundedRows(r, 4, 1+r.IntN(3), 11+r.IntN(5))
			got, want := mustSolve(t, c.Problem, &activeset.Options{Method: method}), mustSolve(t, exact.Problem, nil)
			if got.Status == activeset.Unbounded && want.Status == got.Status {
				continue
			}
			if err := qptest.Result(c.Problem, got); err != nil || !got.Status.Solved() {
				t.Errorf("%s, seed %d: %s: %v", method, seed, got.Status, err)
			}
		}
	}
}

func TestInfeasibleNeedsAMargin(t *testing.T) {
	for gap, want := range map[float64]activeset.Status{1e-12: activeset.Optimal, 5e-10: activeset.Optimal, 1e-7: activeset.Infeasible} {
		p := &activeset.Problem{H: mat.NewSymDense(2, []float64{1, 0, 0, 1}), Cost: []float64{1, 2},
			A: mat.NewDense(2, 2, []float64{1, 1, 1, 1}), Min: []float64{1, 1 + gap}, Max: []float64{1, 1 + gap}}
		if r := mustSolve(t, p, nil); r.Status != want {
			t.Errorf("equations %g apart are %s", gap, r.Status)
		}
	}
}

func TestHugeLimitsAreNone(t *testing.T) {
	p := &activeset.Problem{Cost: []float64{1, -1}, Lower: []float64{-1e20, 0}, Upper: []float64{0, 1e30}}
	if r := mustSolve(t, p, nil); r.Status != activeset.Unbounded || p.Lower[0] != -1e20 {
		t.Errorf("%s, with the lower limits %v", r.Status, p.Lower)
	}
}

func TestDenseShapesAreProven(t *testing.T) {
	for _, shape := range []struct {
		n, rows, equations, rank int
		spread                   float64
	}{{40, 120, 0, 60, 0}, {40, 120, 15, 60, 3}, {10, 900, 0, 20, 0}, {40, 120, 0, 40, 8}, {60, 150, 5, 40, 0}, {3, 12, 1, 5, 0}} {
		for seed := range uint64(5 * *qptest.Seeds) {
			t.Run(fmt.Sprint(shape, seed), func(t *testing.T) {
				r := rand.New(rand.NewPCG(seed, 6))
				p := qptest.Dense(r, shape.n, shape.rows, shape.equations, shape.rank, shape.spread).Problem
				solver, err := activeset.NewSolver(p, nil)
				for step := 0; err == nil && step < 12; step++ {
					var got *activeset.Result
					if got, err = solver.Solve(t.Context()); err == nil {
						err = qptest.Result(p, got)
					}
					for j := range p.Cost {
						p.Cost[j] = 10 * math.Sin(float64(step*j)+r.Float64())
					}
				}
				if err != nil {
					t.Error(err)
				}
			})
		}
	}
}

func TestWarmDenseSolvesAllocateNothing(t *testing.T) {
	p := qptest.Dense(rand.New(rand.NewPCG(1, 7)), 30, 60, 0, 40, 0).Problem
	solver, err := activeset.NewSolver(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	step, pivots := 0, 0
	solve := func() {
		step++
		p.Cost[step%5] *= -1
		r, _ := solver.Solve(t.Context())
		pivots += r.Iterations
	}
	for range 20 {
		solve()
	}
	if pivots = 0; testing.AllocsPerRun(20, solve) > 0 || pivots < 20 {
		t.Errorf("%d pivots, and %v allocations a solve", pivots, testing.AllocsPerRun(20, solve))
	}
}

func TestTheGuessIsReportedAndCanBeTurnedOff(t *testing.T) {
	p, _ := knots(t, 150, true)
	guessed, alone := mustSolve(t, p, nil), mustSolve(t, p, &activeset.Options{Guess: activeset.GuessNone})
	if guessed.Guess != activeset.GuessInterior || guessed.GuessIterations == 0 {
		t.Errorf("the guess is %s, of %d iterations", guessed.Guess, guessed.GuessIterations)
	}
	if alone.Guess != activeset.GuessNone || alone.GuessIterations != 0 || alone.Iterations == 0 || agree(alone, guessed) != nil {
		t.Errorf("without a guess: %+v", alone)
	}
}
