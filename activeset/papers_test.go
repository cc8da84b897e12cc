package activeset_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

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

func TestNullSpaceRunsAsInCasasAndPola(t *testing.T) {
	for _, c := range []struct {
		file       string
		iterations int
		x          []float64 // the first elements
	}{
		{"casas-pola-1.csv", 7, []float64{-1, -2, -3.05, -4.15, -5.3, 6, 7, 8}},
		{"casas-pola-5.csv", 1, nil},
		{"casas-pola-6.csv", 1, []float64{0, -6.8, 2.6, 5, -5}},
		{"casas-pola-7.csv.gz", 2, nil},
	} {
		f := qptest.Paper(t, c.file)
		r := mustSolve(t, f.Problem, &activeset.Options{Method: activeset.NullSpace, Start: f.Start})
		if r.Iterations != c.iterations || !slices.EqualFunc(r.X[:len(c.x)], c.x, qptest.Near) {
			t.Errorf("%s ends at %v after %d iterations", c.file, r.X[:len(c.x)], r.Iterations)
		}
	}
}

// knots is Gould's problem class 2, or with pulled his class 3, and his start, with the knots at their lower bounds.
// The variables are k knots, and the k − 1 gaps between them.
func knots(t *testing.T, k int, pulled bool) (*activeset.Problem, []float64) {
	alpha := func(i int) float64 { return 1 + math.Pow(1.01, float64(i)) }
	p := &activeset.Problem{Cost: make([]float64, 2*k-1), Min: make([]float64, k-1), Max: make([]float64, k-1)}
	var h, a []activeset.Entry
	square := func(i, j int, sign, target float64) { // adds ½(x_i + sign·x_j − target)²
		h = append(h, activeset.Entry{Row: i, Col: i, Value: 1}, activeset.Entry{Row: j, Col: j, Value: 1}, activeset.Entry{Row: i, Col: j, Value: sign})
		p.Cost[i], p.Cost[j], p.Constant = p.Cost[i]-target, p.Cost[j]-sign*target, p.Constant+target*target/2
	}
	for i := range k {
		p.Lower, p.Upper = append(p.Lower, alpha(i)), append(p.Upper, alpha(i+1))
	}
	for i := range k - 1 {
		p.Lower, p.Upper = append(p.Lower, 0.4*(alpha(i+2)-alpha(i))), append(p.Upper, 0.6*(alpha(i+2)-alpha(i)))
		a = append(a, activeset.Entry{Row: i, Col: k + i, Value: 1}, activeset.Entry{Row: i, Col: i + 1, Value: -1}, activeset.Entry{Row: i, Col: i, Value: 1})
		if i > 0 {
			square(k+i, k+i-1, -1, 0)
		}
		if pulled {
			square(k-2-i, k+i, 1, alpha(k-1-i))
		}
	}
	var errH, errA error
	p.H, errH = activeset.NewSparseSym(2*k-1, h)
	p.A, errA = activeset.NewSparse(k-1, 2*k-1, a)
	if err := errors.Join(errH, errA); err != nil {
		t.Fatal(err)
	}
	start := slices.Clone(p.Lower)
	floats.SubTo(start[k:], start[1:k], start[:k-1])
	return p, start
}

func TestGouldsClasses2And3(t *testing.T) {
	opts := activeset.Options{Method: activeset.ExtendedBasis, Guess: activeset.GuessNone}
	// His table 6.4 gives the objective without its constant or its sign. Its figures lie within 0.02% of the
	// proven minima, but for the first, which is above the constant and so cannot be right.
	for row, want := range []float64{1.307696e2, 3.755771e2, 8.851590e2, 2.036007e3, 4.801736e3, 1.174076e4, 2.964436e4} {
		for _, pulled := range []bool{false, true} {
			var p *activeset.Problem
			p, opts.Start = knots(t, 50*(row+1), pulled)
			r := mustSolve(t, p, &opts)
			if err := qptest.Result(p, r); err != nil || pulled && row > 0 && math.Abs((p.Constant-r.Objective)/want-1) > 2e-4 {
				t.Errorf("k = %d: the objective is %.7g: %v", 50*(row+1), r.Objective, err)
			}
			t.Logf("k = %d, class 3: %t, %d iterations", 50*(row+1), pulled, r.Iterations)
		}
	}
}

// Gould's class 4 adds a diagonal H to linear programs whose names our scan has lost, so these are drawn.
func TestGouldsClass4(t *testing.T) {
	for seed := range uint64(20) {
		p := qptest.Draw(rand.New(rand.NewPCG(seed, 4)), qptest.Shape{Variables: 120, Boxed: true}).Problem
		for _, first := range []float64{1, -1} {
			diagonal := floats.Span(make([]float64, len(p.Cost)+1), first, 10)[:len(p.Cost)]
			p.H = mat.NewDiagDense(len(diagonal), diagonal)
			r := mustSolve(t, p, &activeset.Options{Method: activeset.ExtendedBasis, Guess: activeset.GuessNone})
			if err := qptest.Result(p, r); err != nil {
				t.Errorf("seed %d, diagonal from %g: %v", seed, first, err)
			}
		}
	}
}
