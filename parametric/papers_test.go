package parametric_test

import (
	"math"
	"testing"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/solver/qptest"
	"github.com/frontier/frontier/parametric"
)

func tracePaper(t *testing.T, name string, to float64, method activeset.Method) *parametric.Path {
	t.Helper()
	f := qptest.Paper(t, name)
	path, err := parametric.Trace(t.Context(), f.Problem, f.Direction, 0, to, &activeset.Options{Method: method, Start: f.Start})
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func TestGouldsTable(t *testing.T) {
	ends := []float64{0.6667, 1.0, 1.7080, 1.7100, 1.8333, 3.4186, 3.4206, 4.1423, 4.1566, 4.5}
	for _, method := range qptest.Methods {
		path := tracePaper(t, "gould-table-6-2.csv", 5, method)
		if len(path.Segments) != len(ends) || path.After != parametric.Infeasible {
			t.Fatalf("%s: %d segments, and then %s", method, len(path.Segments), path.After)
		}
		for k, s := range path.Segments {
			if math.Abs(s.To-ends[k]) > 6e-5 {
				t.Errorf("%s: interval %d ends at %.5f, not %.4f", method, k+1, s.To, ends[k])
			}
		}
	}
}

func TestWolfesLongForm(t *testing.T) {
	s := tracePaper(t, "wolfe-long.csv", math.Inf(1), activeset.Wolfe).Segments
	if len(s) != 3 || s[0].Exact.To.RatString() != "1/3" || s[1].Exact.To.RatString() != "1/2" || s[2].Exact.To != nil {
		t.Fatalf("the segments are %+v", s)
	}
	for _, method := range qptest.Methods {
		s := tracePaper(t, "wolfe-long.csv", math.Inf(1), method).Segments
		if len(s) != 3 || !qptest.Near(s[0].To, 1.0/3) || !qptest.Near(s[1].To, 0.5) || !math.IsInf(s[2].To, 1) {
			t.Errorf("%s: the segments are %+v", method, s)
		}
	}
}
