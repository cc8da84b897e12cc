package activeset_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/solver/qptest"
)

func mustSolve(t testing.TB, p *activeset.Problem, opts *activeset.Options) *activeset.Result {
	t.Helper()
	r, err := activeset.Solve(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// eachCase runs check on seeded problems with each method that takes them.
func eachCase(t *testing.T, seeds int, shape qptest.Shape, check func(*testing.T, *rand.Rand, qptest.Case, activeset.Method) error) {
	for _, method := range qptest.Methods {
		for seed := range seeds * *qptest.Seeds {
			t.Run(fmt.Sprint(method, "/", seed), func(t *testing.T) {
				r := rand.New(rand.NewPCG(uint64(seed), uint64(shape.Variables)))
				if err := check(t, r, qptest.Draw(r, shape), method); err != nil {
					t.Error(err)
				}
			})
		}
	}
}

func agree(got, want *activeset.Result) error {
	if got.Status.Solved() != want.Status.Solved() || got.Status.Solved() && !qptest.Near(got.Objective, want.Objective) ||
		!got.Status.Solved() && got.Status != want.Status {
		return fmt.Errorf("got %s at %g, want %s at %g", got.Status, got.Objective, want.Status, want.Objective)
	}
	return nil
}

func TestConvexAgreesWithExactArithmetic(t *testing.T) {
	eachCase(t, 200, qptest.Shape{Variables: 7, Convex: true}, func(t *testing.T, _ *rand.Rand, c qptest.Case, method activeset.Method) error {
		got := mustSolve(t, c.Problem, &activeset.Options{Method: method})
		if method != activeset.Auto && got.Method != method {
			return fmt.Errorf("%s did the work", got.Method)
		}
		if err := qptest.Result(c.Problem, got); err != nil {
			return err
		}
		return agree(got, mustSolve(t, c.Problem, &activeset.Options{Method: activeset.Wolfe}))
	})
}

func TestNonconvexGivesMinimisers(t *testing.T) {
	eachCase(t, 200, qptest.Shape{Variables: 7}, func(t *testing.T, _ *rand.Rand, c qptest.Case, method activeset.Method) error {
		got := mustSolve(t, c.Problem, &activeset.Options{Method: method})
		if err := qptest.Result(c.Problem, got); err != nil || !got.Status.Solved() {
			return err
		}
		return qptest.NoWayDown(c.Problem, got.X)
	})
}

func proven(t *testing.T, _ *rand.Rand, c qptest.Case, method activeset.Method) error {
	return qptest.Result(c.Problem, mustSolve(t, c.Problem, &activeset.Options{Method: method}))
}

func TestLargerConvexIsProven(t *testing.T) {
	eachCase(t, 30, qptest.Shape{Variables: 60, Convex: true}, proven)
}

func TestLargerNonconvexIsProven(t *testing.T) {
	eachCase(t, 30, qptest.Shape{Variables: 40, Boxed: true}, proven)
}

func TestLargestConvexIsProven(t *testing.T) {
	eachCase(t, 2, qptest.Shape{Variables: 400, Convex: true, Boxed: true}, proven)
}

func TestUnitsDoNotMatter(t *testing.T) {
	eachCase(t, 100, qptest.Shape{Variables: 10, Convex: true}, func(t *testing.T, r *rand.Rand, c qptest.Case, method activeset.Method) error {
		opts := &activeset.Options{Method: method}
		return agree(mustSolve(t, c.Rescaled(r, 3).Problem, opts), mustSolve(t, c.Problem, opts))
	})
}

func TestWarmStartsAgreeWithCold(t *testing.T) {
	eachCase(t, 50, qptest.Shape{Variables: 12, Convex: true}, func(t *testing.T, _ *rand.Rand, c qptest.Case, method activeset.Method) error {
		clear(c.Direction.Lower)
		clear(c.Direction.Upper)
		p := c.At(0)
		solver, err := activeset.NewSolver(p, &activeset.Options{Method: method})
		if err != nil {
			return err
		}
		var last *activeset.Result
		for _, at := range []float64{0, 0.25, -0.5, 2, 0} {
			*p = *c.At(at)
			cold := mustSolve(t, p, nil)
			again, err := solver.Solve(t.Context())
			if err != nil {
				return err
			}
			last = mustSolve(t, p, &activeset.Options{Method: method, Warm: last})
			for _, err := range []error{qptest.Result(p, again), qptest.Result(p, last), agree(again, cold), agree(last, cold)} {
				if err != nil {
					return fmt.Errorf("t = %g: %w", at, err)
				}
			}
		}
		return nil
	})
}
