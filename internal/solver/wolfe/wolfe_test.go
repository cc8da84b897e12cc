package wolfe

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

var inf = math.Inf(1)

// blank returns a problem of zeros with x ≥ 0 and equations for rows.
func blank(n, m int) *Problem {
	floats := func(k int) []float64 { return make([]float64, k) }
	p := &Problem{
		Cost: floats(n), Lower: floats(n), Upper: slices.Repeat([]float64{inf}, n), Min: floats(m), Max: floats(m),
		DCost: floats(n), DLower: floats(n), DUpper: floats(n), DRHS: floats(m),
	}
	for range n {
		p.H = append(p.H, floats(n))
	}
	for range m {
		p.A = append(p.A, floats(n))
	}
	return p
}

func describe(path *Path) string {
	text := fmt.Sprint(path.Before)
	for _, s := range path.Segments {
		text += fmt.Sprint("; ", s.From, " to ", s.To, " x", s.X, " dx", s.DX, " side", s.Side)
	}
	return strings.ReplaceAll(text+"; "+path.After.String(), "/1", "")
}

func TestShortFormOnThePapersExample(t *testing.T) {
	p := papersExample()
	p.Cost = p.DCost
	s, err := Solve(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := fmt.Sprint(s.Status, s.X, s.Y, s.Z, s.Objective), "optimal [0/1 1/2 3/2] [-1/2] [3/2 0/1 0/1] -7/4"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestKnownPaths(t *testing.T) {
	// line minimises curvature·x²/2 + (cost + t·dCost)·x between bounds that move.
	line := func(curvature, cost, dCost, lower, dLower, upper, dUpper float64) *Problem {
		p := blank(1, 0)
		p.H[0][0], p.Cost[0], p.DCost[0] = curvature, cost, dCost
		p.Lower[0], p.DLower[0], p.Upper[0], p.DUpper[0] = lower, dLower, upper, dUpper
		return p
	}
	for _, c := range []struct {
		name     string
		p        *Problem
		from, to float64
		want     string
	}{
		{"the paper's example", papersExample(), 0, inf, "optimal; 0 to 1/3 x[1/2 0 1/2] dx[-3/2 0 3/2] side[0 -1 0 -1]" +
			"; 1/3 to 1/2 x[0 0 1] dx[0 0 0] side[-1 -1 0 -1]; 1/2 to <nil> x[0 0 1] dx[0 1 1] side[-1 0 0 -1]; optimal"},
		{"a range of one point", papersExample(), 0.25, 0.25, "optimal; 1/4 to 1/4 x[1/8 0 7/8] dx[0 0 0] side[0 -1 0 -1]; optimal"},
		{"a free variable passes zero", line(1, 1, -1, -inf, 0, inf, 0), 0, 3, "optimal; 0 to 3 x[-1] dx[1] side[0]; optimal"},
		{"a jump at a decimal", line(0, 0.15, -1, 0, 0, 1, 0), 0, 1,
			"optimal; 0 to 3/20 x[0] dx[0] side[-1]; 3/20 to 1 x[1] dx[0] side[1]; optimal"},
		{"bounds part", line(0, 1, 0, 0, 0, -2, 1), 0, inf, "infeasible; 2 to <nil> x[0] dx[0] side[-1]; optimal"},
		{"bounds cross", line(0, 1, 0, 0, 1, 2, 0), 0, inf, "optimal; 0 to 2 x[0] dx[1] side[-1]; infeasible"},
		{"bounded at one point", line(0, -2, 1, -inf, 0, inf, 0), 0, inf, "unbounded; 2 to 2 x[0] dx[0] side[0]; unbounded"},
		{"bounded only after the range", line(0, -2, 1, 0, 0, inf, 0), 0, 1, "unbounded; unbounded"},
		{"no variables", blank(0, 0), 0, 1, "optimal; 0 to 1 x[] dx[] side[]; optimal"},
	} {
		path, err := Sweep(t.Context(), c.p, c.from, c.to)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := describe(path); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

// Beale's linear program cycles under the simplex method's usual rules.
func TestBealesCyclingExample(t *testing.T) {
	p := blank(4, 3)
	p.Cost = []float64{-0.75, 150, -0.02, 6}
	p.A = [][]float64{{0.25, -60, -0.04, 9}, {0.5, -90, -0.02, 3}, {0, 0, 1, 0}}
	p.Min, p.Max = []float64{-inf, -inf, -inf}, []float64{0, 0, 1}
	s, err := Solve(t.Context(), p)
	if err != nil || s.Objective.String() != "-1/20" {
		t.Errorf("got %v, %v, want an objective of -1/20", s, err)
	}
}

func TestRefusals(t *testing.T) {
	for want, spoil := range map[string]func(*Problem){
		"not convex":             func(p *Problem) { p.H[0][1], p.H[1][0] = 1.000000000000001, 1.000000000000001 },
		"semidefinite":           func(p *Problem) { p.H[0][0], p.H[0][2], p.H[2][0] = 0, 1e-30, 1e-30 },
		"at most":                func(p *Problem) { *p = *blank(MaxSize, 1) },
		"A[0][1] is NaN":         func(p *Problem) { p.A[0][1] = math.NaN() },
		"Lower[2] is +Inf":       func(p *Problem) { p.Lower[2] = inf },
		"DRHS has length 0":      func(p *Problem) { p.DRHS = nil },
		"2 rows for 3 variables": func(p *Problem) { p.H = p.H[:2] },
	} {
		p := papersExample()
		spoil(p)
		if _, err := Solve(t.Context(), p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
	for _, r := range [][2]float64{{1, 0}, {-inf, 0}, {0, math.NaN()}} {
		if _, err := Sweep(t.Context(), papersExample(), r[0], r[1]); err == nil {
			t.Errorf("the range %v was accepted", r)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Sweep(ctx, papersExample(), 0, inf); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want context.Canceled", err)
	}
}
