package parametric_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/solver/qptest"
	"github.com/frontier/frontier/parametric"
)

// chain returns a sparse problem: smooth a noisy series within the unit box, each run of ten having a cap.
func chain(t testing.TB, n int) qptest.Case {
	t.Helper()
	r := rand.New(rand.NewPCG(7, 8))
	p := &activeset.Problem{Lower: make([]float64, n), Upper: slices.Repeat([]float64{1}, n), Max: slices.Repeat([]float64{5}, n/10)}
	c := qptest.Case{Problem: p}
	var h, a []activeset.Entry
	for j := range n {
		h, a = append(h, activeset.Entry{Row: j, Col: j, Value: 3}), append(a, activeset.Entry{Row: j / 10, Col: j, Value: 1})
		if j > 0 {
			h = append(h, activeset.Entry{Row: j - 1, Col: j, Value: -1})
		}
		p.Cost, c.Direction.Cost = append(p.Cost, r.NormFloat64()-0.5), append(c.Direction.Cost, r.NormFloat64())
	}
	var err error
	if p.H, err = activeset.NewSparseSym(n, h); err != nil {
		t.Fatal(err)
	}
	if p.A, err = activeset.NewSparse(n/10, n, a); err != nil {
		t.Fatal(err)
	}
	return c
}

func TestSparseSweepsMatchColdSolves(t *testing.T) {
	c := chain(t, 800)
	for _, method := range []activeset.Method{activeset.Auto, activeset.VariableReduction, activeset.BlockLU, activeset.ExtendedBasis} {
		path, err := parametric.Trace(t.Context(), c.Problem, c.Direction, 0, 1, &activeset.Options{Method: method})
		if err != nil || path.After != parametric.Range {
			t.Fatalf("%s: %v", method, err)
		}
		for _, at := range []float64{0.1, 0.55, 1} {
			r, err := activeset.Solve(t.Context(), c.At(at), nil)
			if x, _ := path.At(at); err != nil || !slices.EqualFunc(x, r.X, qptest.Near) {
				t.Errorf("%s differs at t = %v: %v", method, at, err)
			}
		}
	}
}

func TestStreamStopsWhenAsked(t *testing.T) {
	c := chain(t, 100)
	for _, cancels := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		count := 0
		path, err := parametric.Stream(ctx, c.Problem, c.Direction, 0, 5, nil, func(parametric.Segment) bool {
			if count++; count == 3 && cancels {
				cancel()
			}
			return count < 3 || cancels
		})
		if cancel(); err != nil || path.After != parametric.Limit || count < 3 || count > 4 {
			t.Errorf("%d segments, then %+v and the error %v", count, path, err)
		}
	}
}

func TestBadSweepsAreErrors(t *testing.T) {
	c := chain(t, 10)
	for _, bad := range []struct {
		direction parametric.Direction
		from, to  float64
	}{
		{c.Direction, 1, 0}, {c.Direction, math.NaN(), 1}, {c.Direction, math.Inf(-1), 0},
		{parametric.Direction{Cost: []float64{1}}, 0, 1}, {parametric.Direction{RHS: []float64{math.NaN()}}, 0, 1},
	} {
		if _, err := parametric.Trace(t.Context(), c.Problem, bad.direction, bad.from, bad.to, nil); err == nil {
			t.Errorf("no error for %+v", bad)
		}
	}
}

// BenchmarkSparseSweep streams 1,000 breakpoints of 10,000 variables, and solves cold at ten of them.
func BenchmarkSparseSweep(b *testing.B) {
	const breakpoints, sample = 1000, 10
	c := chain(b, 10000)
	var swept, cold time.Duration
	for b.Loop() {
		var points []float64
		start := time.Now()
		_, err := parametric.Stream(b.Context(), c.Problem, c.Direction, 0, 1, nil, func(s parametric.Segment) bool {
			points = append(points, s.To)
			return len(points) < breakpoints
		})
		if swept += time.Since(start); err != nil || len(points) < breakpoints {
			b.Fatal(len(points), err)
		}
		for k := range sample {
			p := c.At(points[k*breakpoints/sample])
			start = time.Now()
			if r, err := activeset.Solve(b.Context(), p, nil); err != nil || !r.Status.Solved() {
				b.Fatal(r, err)
			}
			cold += time.Since(start) * breakpoints / sample
		}
	}
	b.ReportMetric(swept.Seconds()/float64(b.N), "s/sweep")
	b.ReportMetric(float64(cold)/float64(swept), "cold/sweep")
}
