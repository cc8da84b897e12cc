package activeset_test

import (
	"math"
	"testing"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/solver/qptest"
)

func TestPapersExamples(t *testing.T) {
	for _, c := range []struct {
		file      string
		starts    int
		objective float64
	}{
		{"gould-1.csv", 1, -3485.333},
		// Gould prints 1.309070e-7, which is 0.03% below the minimum of the problem as he states it.
		{"gould-class-2-k50.csv", 1, 1.309408e-7},
		{"wolfe-short.csv", 1, -1.75},
		{"casas-pola-1.csv", 20, -621.487825},
		{"casas-pola-5.csv", 1, -0.5},
		{"casas-pola-6.csv", 1, 50.5},
		{"casas-pola-7.csv.gz", 1, -3125243.289},
		{"gill-wong-dead-point.csv", 1, -1},
	} {
		f := qptest.Paper(t, c.file)
		for _, method := range qptest.Methods {
			r, err := activeset.Solve(t.Context(), f.Problem, &activeset.Options{Method: method, Start: f.Start, Starts: c.starts})
			if err != nil {
				t.Fatalf("%s by %s: %v", c.file, method, err)
			}
			if err := qptest.Stationary(f.Problem, r.X, r.Y); err != nil {
				t.Errorf("%s by %s: %v", c.file, method, err)
			}
			if !r.Status.Solved() || math.Abs(r.Objective/c.objective-1) > 1e-6 || method != activeset.Auto && r.Method != method {
				t.Errorf("%s by %s: %s by %s at %v, not %v", c.file, method, r.Status, r.Method, r.Objective, c.objective)
			}
		}
	}
}

func TestNullSpaceNeedsNoArtificialLimits(t *testing.T) {
	f := qptest.Paper(t, "casas-pola-7.csv.gz")
	if r := mustSolve(t, f.Problem, &activeset.Options{Method: activeset.NullSpace, Start: f.Start}); r.Iterations > 3 {
		t.Errorf("example 7 took %d iterations", r.Iterations)
	}
}
