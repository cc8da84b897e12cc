package interior

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
)

var inf = math.Inf(1)

func matrix(cols int, rows ...[]float64) *sparse.Matrix {
	var entries []sparse.Entry
	for i, row := range rows {
		for j, v := range row {
			entries = append(entries, sparse.Entry{Row: i, Col: j, Value: v})
		}
	}
	return sparse.New(len(rows), cols, entries)
}

func (p problem) solve(ctx context.Context) *Point {
	return Guess(ctx, p.h, p.a, p.cost, p.lower, p.upper)
}

// violation is the worst breach of the optimality conditions, and of what Side claims.
func violation(p problem, g *Point) float64 {
	n, worst := p.a.Cols, 0.0
	primalSize, dualSize := max(1, kernel.MaxAbs(g.X)), max(1, kernel.MaxAbs(g.Z))
	for j, c := range p.cost {
		worst = max(worst, math.Abs(p.h.DotColumn(j, g.X)+c-p.a.DotColumn(j, g.Z[n:])-g.Z[j])/dualSize)
	}
	for j, v := range g.X {
		z := g.Z[j] / dualSize
		above, below := (v-p.lower[j])/primalSize, (p.upper[j]-v)/primalSize
		worst = max(worst, -above, -below)
		switch g.Side[j] {
		case AtLower:
			worst = max(worst, above, -z)
		case AtUpper:
			worst = max(worst, below, z)
		default:
			worst = max(worst, math.Abs(z))
		}
	}
	return worst
}

// planted builds a small integer program around a known solution. Fixed variables, dependent,
// forcing and singleton rows, zero multipliers and singular Hessians are all common.
func planted(rng *rand.Rand, n, m int) problem {
	random := func(rows int) *sparse.Matrix {
		var entries []sparse.Entry
		for i := range rows {
			for range rng.IntN(5) {
				entries = append(entries, sparse.Entry{Row: i, Col: rng.IntN(n), Value: float64(rng.IntN(5) - 2)})
			}
		}
		return sparse.New(rows, n, entries)
	}
	root := random(rng.IntN(2 * n)).Transpose()
	var entries []sparse.Entry
	for k := range root.Cols {
		index, value := root.Column(k)
		for p, i := range index {
			for q, j := range index {
				entries = append(entries, sparse.Entry{Row: int(i), Col: int(j), Value: value[p] * value[q]})
			}
		}
	}
	p := problem{h: sparse.New(n, n, entries), a: random(m)}
	v, z := make([]float64, n+m), make([]float64, n+m)
	for j := range n {
		v[j] = float64(rng.IntN(7) - 3)
	}
	p.a.AddProduct(v[n:], 1, v)
	for j := range v {
		room := []float64{0, 1, inf}
		below, above := room[rng.IntN(3)], room[rng.IntN(3)]
		p.lower, p.upper = append(p.lower, v[j]-below), append(p.upper, v[j]+above)
		if below == 0 {
			z[j] += float64(rng.IntN(4))
		}
		if above == 0 {
			z[j] -= float64(rng.IntN(4))
		}
	}
	for j := range n {
		p.cost = append(p.cost, z[j]+p.a.DotColumn(j, z[n:])-p.h.DotColumn(j, v))
	}
	return p
}

func TestPlantedPrograms(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 3000 {
		n, m := 1+rng.IntN(8), rng.IntN(8)
		if trial%30 == 0 {
			n, m = 50+rng.IntN(100), rng.IntN(150)
		}
		p := planted(rng, n, m)
		// Where a distance and its multiplier both vanish, each is only the root of the gap.
		if g := p.solve(t.Context()); !g.Converged || violation(p, g) > 1e-6 {
			t.Errorf("trial %d: converged %v after %d, violation %g", trial, g.Converged, g.Iterations, violation(p, g))
		}
	}
}

func TestSidesAtAnyScale(t *testing.T) {
	for _, scale := range []float64{1e-4, 1, 1e6, 1e10} {
		p := problem{
			h: matrix(3, []float64{1}, []float64{0, 1}, []float64{0, 0, 1}), a: matrix(3, []float64{1, 1, 1}),
			cost:  []float64{scale, -2 * scale, -9 * scale},
			lower: []float64{0, 0, -1e30, -inf}, upper: []float64{1e30, inf, 2 * scale, 3 * scale},
		}
		g := p.solve(t.Context())
		if want := []int8{AtLower, Free, AtUpper, AtUpper}; !g.Converged || !slices.Equal(g.Side, want) {
			t.Errorf("scale %g: sides %v, converged %v", scale, g.Side, g.Converged)
		}
		if math.Abs(g.X[1]/scale-1) > 1e-9 || math.Abs(g.Z[3]/scale+1) > 1e-9 {
			t.Errorf("scale %g: x %v, z %v", scale, g.X, g.Z)
		}
	}
}

// Fitting a convex function to concave data gives a line. The multipliers dwarf the data,
// and the distances to the limits are tiny, so that both the start and the sides are hard.
func TestConvexFitHoldsEveryRow(t *testing.T) {
	const n = 3000
	var h, a []sparse.Entry
	p := problem{lower: slices.Repeat([]float64{-inf}, n), upper: slices.Repeat([]float64{inf}, 2*n-2)}
	for j := range n {
		h, p.cost = append(h, sparse.Entry{Row: j, Col: j, Value: 1}), append(p.cost, -math.Sin(math.Pi*float64(j)/n))
	}
	for i := range n - 2 {
		for d, v := range []float64{0.5, -1, 0.5} {
			a = append(a, sparse.Entry{Row: i, Col: i + d, Value: v})
		}
		p.lower = append(p.lower, 0)
	}
	p.h, p.a = sparse.New(n, n, h), sparse.New(n-2, n, a)
	if g := p.solve(t.Context()); !g.Converged || slices.Contains(g.Side[n:], Free) {
		t.Errorf("converged %v, first free row %d", g.Converged, slices.Index(g.Side[n:], Free))
	}
}

func TestSizesOverruleTrendsOnlyWhenPlain(t *testing.T) {
	r := newTrend(2)
	r.observe([]float64{1, 1}, []float64{1, 1}, 1)
	r.observe([]float64{0.01, 1}, []float64{1, 0.01}, 0.01)
	if r.unclear != 0 || !r.atLimit(0, 1e-4, 1e-8) || r.atLimit(1, 1e-8, 1e-4) {
		t.Error("the trends were not followed")
	}
	if r.atLimit(0, 0.3, 1e-16) || !r.atLimit(1, 1e-14, 0.3) {
		t.Error("the trends were followed against plain sizes")
	}
}

func TestNoSolutionDoesNotConverge(t *testing.T) {
	for name, p := range map[string]problem{
		"crossed bounds":    {a: matrix(1), cost: []float64{1}, lower: []float64{1}, upper: []float64{0}},
		"row out of reach":  {a: matrix(2, []float64{1, 1}), cost: []float64{1, 1}, lower: []float64{0, 0, 3}, upper: []float64{1, 1, inf}},
		"rows in conflict":  {a: matrix(2, []float64{1, -1}, []float64{1, -1}), cost: []float64{1, 1}, lower: []float64{0, 0, 1, -inf}, upper: []float64{inf, inf, inf, 0}},
		"unequal equations": {a: matrix(2, []float64{1, 1}, []float64{1, 1}), cost: []float64{0, 0}, lower: []float64{-inf, -inf, 1, 2}, upper: []float64{inf, inf, 1, 2}},
		"unbounded":         {a: matrix(2, []float64{1, -1}), cost: []float64{-1, 0}, lower: []float64{0, 0, 0}, upper: []float64{inf, inf, 1}},
		"unbounded, free":   {a: matrix(1), cost: []float64{1}, lower: []float64{-inf}, upper: []float64{inf}},
	} {
		g := p.solve(t.Context())
		if g.Converged || len(g.X) != len(p.lower) || slices.ContainsFunc(g.X, math.IsNaN) {
			t.Errorf("%s: %+v", name, g)
		}
	}
}

func TestCancellingReturnsTheStart(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if g := planted(rand.New(rand.NewPCG(2, 2)), 60, 30).solve(ctx); g.Converged || g.Iterations != 0 || len(g.Side) != 90 {
		t.Errorf("converged %v after %d", g.Converged, g.Iterations)
	}
}
