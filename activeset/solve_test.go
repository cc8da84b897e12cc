package activeset_test

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/solver/qptest"
)

// boxed returns a dense problem on the unit box, with a budget.
func boxed(n int, convex bool) *activeset.Problem {
	r := rand.New(rand.NewPCG(1, 2))
	h, ones := mat.NewSymDense(n, nil), slices.Repeat([]float64{1}, n)
	p := &activeset.Problem{H: h, A: mat.NewDense(1, n, ones), Min: []float64{float64(n) / 3}, Max: []float64{float64(n) / 3},
		Lower: make([]float64, n), Upper: slices.Clone(ones)}
	for i := range n {
		p.Cost = append(p.Cost, float64(n)*r.NormFloat64()/2)
		for j := range i + 1 {
			h.SetSym(i, j, r.NormFloat64())
		}
		if convex {
			h.SetSym(i, i, float64(n))
		}
	}
	return p
}

func TestBadInputIsAnError(t *testing.T) {
	type problem = *activeset.Problem
	type options = *activeset.Options
	for _, c := range []struct {
		says  string
		spoil func(p problem, o options)
	}{
		{"x2", func(p problem, _ options) { p.Cost[1] = math.NaN() }},
		{"x3", func(p problem, _ options) { p.Lower[2] = 2 }},
		{"x1", func(p problem, _ options) { p.Upper[0] = math.NaN() }},
		{"r1", func(p problem, _ options) { p.Min[0] = 9 }},
		{"Lower", func(p problem, _ options) { p.Lower = p.Lower[:2] }},
		{"H", func(p problem, _ options) { p.H = mat.NewSymDense(2, nil) }},
		{"H", func(p problem, _ options) { p.H.(*mat.SymDense).SetSym(0, 1, math.Inf(1)) }},
		{"A", func(p problem, _ options) { p.A = mat.NewDense(1, 3, nil) }},
		{"no method", func(_ problem, o options) { o.Method = "simplex" }},
		{"convex", func(_ problem, o options) { o.Guess = activeset.GuessInterior }},
		{"convex", func(_ problem, o options) { o.Method = activeset.Wolfe }},
		{"tart", func(_ problem, o options) { o.Start = []float64{1} }},
		{"warm", func(_ problem, o options) { o.Warm = &activeset.Result{} }},
	} {
		p, opts := boxed(6, false), &activeset.Options{}
		c.spoil(p, opts)
		if _, err := activeset.Solve(t.Context(), p, opts); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("the error is %v, which does not say %q", err, c.says)
		}
	}
}

func TestCancellingGivesThePointReached(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r, err := activeset.Solve(ctx, boxed(60, true), nil)
	if err != nil || r.Status != activeset.Limit || len(r.X) != 60 {
		t.Errorf("the result is %+v, with the error %v", r, err)
	}
}

func TestStartsDoNotDependOnCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	p, opts := boxed(30, false), &activeset.Options{Starts: 24, Seed: 5}
	one := mustSolve(t, p, opts)
	runtime.GOMAXPROCS(4)
	if four := mustSolve(t, p, opts); !slices.Equal(one.X, four.X) || one.Objective > mustSolve(t, p, nil).Objective {
		t.Errorf("one core gives %v, and four give %v", one.Objective, four.Objective)
	}
}

// repeated returns a function that changes a small problem's costs and solves it again.
func repeated(t testing.TB) (*activeset.Problem, func() *activeset.Result) {
	t.Helper()
	p, r := boxed(20, true), rand.New(rand.NewPCG(3, 4))
	s, err := activeset.NewSolver(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	ctx := t.Context()
	return p, func() *activeset.Result {
		p.Cost[r.IntN(20)] = 10 * r.NormFloat64()
		result, err := s.Solve(ctx)
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
}

func TestRepeatedSolvesAllocateNothing(t *testing.T) {
	p, solve := repeated(t)
	for range 200 {
		if err := qptest.Result(p, solve()); err != nil {
			t.Fatal(err)
		}
	}
	if count := testing.AllocsPerRun(200, func() { solve() }); count > 0 {
		t.Errorf("a solve allocates %v times", count)
	}
}

func BenchmarkRepeatedSolve(b *testing.B) {
	_, solve := repeated(b)
	b.ReportAllocs()
	for b.Loop() {
		solve()
	}
}

// At the origin no value and no multiplier has a size by which to judge its residual.
func TestDeadPointsAtTheOrigin(t *testing.T) {
	inf := math.Inf(1)
	for want, p := range map[float64]*activeset.Problem{
		-0.25: {H: mat.NewSymDense(1, []float64{-2}), Cost: []float64{0}, Lower: []float64{0},
			A: mat.NewDense(1, 1, []float64{2}), Min: []float64{-1}, Max: []float64{1}},
		0: {H: mat.NewSymDense(2, []float64{4, 2, 2, -4}), Cost: []float64{0, 0}, Lower: []float64{-inf, -1}, Upper: []float64{2, inf},
			A: mat.NewDense(2, 2, []float64{0, -1, 1, -1}), Min: []float64{0, 0}, Max: []float64{0, 1}},
	} {
		if r := mustSolve(t, p, nil); r.Status != activeset.LocalMinimum || !qptest.Near(r.Objective, want) {
			t.Errorf("%s at %v, not %v", r.Status, r.Objective, want)
		}
	}
}
