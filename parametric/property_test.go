package parametric_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/solver/qptest"
	"github.com/frontier/frontier/parametric"
)

type tracer func(c qptest.Case, method activeset.Method) *parametric.Path

// eachCase runs check on seeded problems with each method that takes them.
func eachCase(t *testing.T, seeds int, shape qptest.Shape, check func(*rand.Rand, qptest.Case, activeset.Method, tracer) error) {
	for _, method := range qptest.Methods {
		for seed := range seeds * *qptest.Seeds {
			t.Run(fmt.Sprint(method, "/", seed), func(t *testing.T) {
				r, to := rand.New(rand.NewPCG(uint64(seed), uint64(shape.Variables))), 3.0
				if seed%2 == 0 {
					to = math.Inf(1)
				}
				err := check(r, qptest.Draw(r, shape), method, func(c qptest.Case, method activeset.Method) *parametric.Path {
					path, err := parametric.Trace(t.Context(), c.Problem, c.Direction, -2, to, &activeset.Options{Method: method})
					if err != nil {
						t.Fatal(err)
					}
					return path
				})
				if err != nil {
					t.Error(err)
				}
			})
		}
	}
}

// inside returns the ends of a segment and a point between them.
func inside(s parametric.Segment) []float64 {
	length := s.To - s.From
	if math.IsInf(length, 1) {
		length = 1000
	}
	return []float64{s.From, s.From + 0.37*length, s.From + length}
}

// prove checks that the segments meet, are stationary throughout, and end only where something changes.
func prove(c qptest.Case, path *parametric.Path) error {
	if path.After == parametric.Numerical || path.After == parametric.Limit {
		return fmt.Errorf("the path ends with %s after %d segments", path.After, len(path.Segments))
	}
	for k, s := range path.Segments {
		for _, t := range inside(s) {
			y := slices.Clone(s.Y)
			floats.AddScaled(y, t-s.From, s.DY)
			if err := qptest.Stationary(c.At(t), s.At(t), y); err != nil {
				return fmt.Errorf("t = %g: %w", t, err)
			}
			if want := qptest.Objective(c.At(t), s.At(t)); t < 100 && !qptest.Near(s.Value(t), want) {
				return fmt.Errorf("t = %g: the value is %g, not %g", t, want, s.Value(t))
			}
		}
		if k == 0 || slices.Contains(path.Gaps, parametric.Gap{From: path.Segments[k-1].To, To: s.From, Reason: parametric.Unbounded}) {
			continue
		}
		last := path.Segments[k-1]
		if !(s.To > s.From && last.To > last.From) {
			return fmt.Errorf("an empty segment at %g", s.From)
		}
		jumped := floats.Distance(last.At(s.From), s.X, math.Inf(1)) > 1e-6*(1+floats.Norm(s.X, math.Inf(1)))
		if last.To != s.From || s.Jump != jumped || !s.Jump && s.Events == nil && !c.Rounded {
			return fmt.Errorf("at %g, after %g: jump is %t and the events are %v", s.From, last.To, s.Jump, s.Events)
		}
	}
	return nil
}

// sameRange checks that two paths cover the same t.
func sameRange(got, want *parametric.Path) error {
	ends := func(p *parametric.Path) []float64 {
		if len(p.Segments) == 0 {
			return nil
		}
		return []float64{p.Segments[0].From, p.Segments[len(p.Segments)-1].To}
	}
	if !slices.EqualFunc(ends(got), ends(want), qptest.Near) {
		return fmt.Errorf("covers %v, want %v", ends(got), ends(want))
	}
	return nil
}

func sameValues(got, want *parametric.Path) error {
	for _, s := range want.Segments {
		t := min(inside(s)[1], s.From+1)
		if value, ok := got.Value(t); ok && !qptest.Near(value, s.Value(t)) {
			return fmt.Errorf("t = %g: the value is %g, want %g", t, value, s.Value(t))
		}
	}
	return sameRange(got, want)
}

func TestConvexAgreesWithExactArithmetic(t *testing.T) {
	eachCase(t, 200, qptest.Shape{Variables: 7, Convex: true}, func(_ *rand.Rand, c qptest.Case, method activeset.Method, trace tracer) error {
		got := trace(c, method)
		return errors.Join(prove(c, got), sameValues(got, trace(c, activeset.Wolfe)))
	})
}

func TestNonconvexFollowsMinimisers(t *testing.T) {
	eachCase(t, 200, qptest.Shape{Variables: 6, Boxed: true}, func(_ *rand.Rand, c qptest.Case, method activeset.Method, trace tracer) error {
		got, limits := trace(c, method), *c.Problem
		for _, s := range got.Segments {
			t := min(inside(s)[1], s.From+1)
			if err := qptest.NoWayDown(c.At(t), s.At(t)); err != nil {
				return fmt.Errorf("t = %g: %w", t, err)
			}
		}
		// In a box, a minimiser exists wherever the limits can be met.
		limits.H = nil
		return errors.Join(prove(c, got), sameRange(got, trace(qptest.Case{Problem: &limits, Direction: c.Direction}, activeset.Wolfe)))
	})
}

func TestLargerConvexMethodsAgree(t *testing.T) {
	eachCase(t, 20, qptest.Shape{Variables: 80, Convex: true}, func(_ *rand.Rand, c qptest.Case, method activeset.Method, trace tracer) error {
		got := trace(c, method)
		return errors.Join(prove(c, got), sameValues(got, trace(c, activeset.NullSpace)))
	})
}

func TestLargerNonconvexIsProven(t *testing.T) {
	eachCase(t, 20, qptest.Shape{Variables: 25, Boxed: true}, func(_ *rand.Rand, c qptest.Case, method activeset.Method, trace tracer) error {
		return prove(c, trace(c, method))
	})
}

func TestUnitsDoNotMatter(t *testing.T) {
	eachCase(t, 100, qptest.Shape{Variables: 8, Convex: true}, func(r *rand.Rand, c qptest.Case, method activeset.Method, trace tracer) error {
		want := trace(c, method)
		if len(want.Segments) == 1 && want.Segments[0].From == want.Segments[0].To {
			return prove(c, want) // Rounding the data may leave no feasible t at all.
		}
		return sameValues(trace(c.Rescaled(r, 2), method), want)
	})
}

// Where a nonconvex sweep has no segment, a very large box must hold no point, or one that is very low.
func TestNonconvexWithMissingBoundsCoversEveryMinimiser(t *testing.T) {
	eachCase(t, 300, qptest.Shape{Variables: 3}, func(_ *rand.Rand, c qptest.Case, method activeset.Method, trace tracer) error {
		got := trace(c, method)
		for _, at := range []float64{-1.63, -0.41, 0.59, 1.43, 2.71} {
			p := c.At(at)
			if _, covered := got.At(at); covered || slices.ContainsFunc(floats.SubTo(make([]float64, len(p.Cost)), p.Upper, p.Lower), math.Signbit) {
				continue
			}
			for j := range p.Cost {
				p.Lower[j], p.Upper[j] = max(p.Lower[j], -1e6), min(p.Upper[j], 1e6)
			}
			r, err := activeset.Solve(t.Context(), p, &activeset.Options{Starts: 30})
			if err != nil || r.Status != activeset.Infeasible && r.Objective > -1e3 {
				return fmt.Errorf("t = %g is not covered, but the least value there is %g (%w)", at, r.Objective, err)
			}
			if r.Status != activeset.Infeasible && len(got.Segments) == 0 && got.Before != parametric.Unbounded && got.After != parametric.Unbounded {
				return fmt.Errorf("t = %g is feasible, but the ends are %s and %s", at, got.Before, got.After)
			}
		}
		return prove(c, got)
	})
}

func TestThePathResumesAfterAnUnboundedStretch(t *testing.T) {
	// The objective is x·(y − 1) with y ≥ |t|, so it is unbounded just where |t| < 1.
	h := mat.NewSymDense(2, []float64{0, 1, 1, 0})
	p := &activeset.Problem{H: h, Cost: []float64{-1, 0}, A: mat.NewDense(2, 2, []float64{0, 1, 0, 1}),
		Min: []float64{0, 0}, Max: []float64{math.Inf(1), math.Inf(1)}, Lower: []float64{0, 0}, Upper: []float64{math.Inf(1), 5}}
	path, err := parametric.Trace(t.Context(), p, parametric.Direction{RHS: []float64{1, -1}}, -3, 3, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, at := range []float64{-2.5, -1, 1, 2.5} {
		if value, ok := path.Value(at); !ok || value != 0 {
			t.Errorf("at %g the value is %g, %t", at, value, ok)
		}
	}
	if len(path.Gaps) > 1 || len(path.Gaps) == 1 && (path.Gaps[0].From < -1 || path.Gaps[0].To > 1) {
		t.Errorf("the gaps are %v", path.Gaps)
	}
}

func TestSweepsOfDenseAndRoundedRows(t *testing.T) {
	for seed := range uint64(30 * *qptest.Seeds) {
		r := rand.New(rand.NewPCG(seed, 8))
		c := qptest.Dense(r, 12+r.IntN(20), 40, 4, 40, 2)
		if seed%3 > 0 {
			c = c.WithRoundedRows(r, 4, 2, 11+r.IntN(5))
		}
		path, err := parametric.Trace(t.Context(), c.Problem, c.Direction, -20, 20, nil)
		if err = errors.Join(err, prove(c, path)); err != nil || path.Before != parametric.Range || path.After != parametric.Range {
			t.Errorf("seed %d: from %s to %s: %v", seed, path.Before, path.After, err)
		}
	}
}
