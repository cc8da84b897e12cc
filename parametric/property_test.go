package parametric_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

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
		if !(s.To > s.From) && len(path.Segments) > 1 {
			return fmt.Errorf("an empty segment at %g", s.From)
		}
		if k == 0 {
			continue
		}
		last := path.Segments[k-1]
		jumped := floats.Distance(last.At(s.From), s.X, math.Inf(1)) > 1e-6*(1+floats.Norm(s.X, math.Inf(1)))
		if last.To != s.From || s.Jump != jumped || !s.Jump && s.Events == nil {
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
