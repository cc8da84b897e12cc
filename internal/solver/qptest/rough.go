package qptest

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
)

func normals(r *rand.Rand, rows, cols int) *mat.Dense {
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(int, int, float64) float64 { return r.NormFloat64() }, a)
	return a
}

// Dense returns a feasible problem with dense rows, of which some are equations, and an H of the given
// rank whose columns' sizes span spread powers of ten.
func Dense(r *rand.Rand, n, rows, equations, rank int, spread float64) Case {
	root, h, a, x := normals(r, n, rank), mat.NewSymDense(n, nil), normals(r, rows, n), normals(r, n, 1)
	root.Apply(func(_, k int, v float64) float64 { return v * math.Pow(10, -spread*float64(k)/float64(2*rank)) }, root)
	h.SymOuterK(1, root)
	c := Case{Problem: &activeset.Problem{H: h, A: a}}
	for j := range n {
		c.Cost, c.Direction.Cost = append(c.Cost, 10*r.NormFloat64()), append(c.Direction.Cost, r.NormFloat64())
		c.Lower, c.Upper = append(c.Lower, x.At(j, 0)-3*r.Float64()), append(c.Upper, math.Inf(1))
	}
	var activity mat.Dense
	activity.Mul(a, x)
	for i := range rows {
		width := 3 * r.Float64() * float64(min(max(i+1-equations, 0), 1))
		c.Min, c.Max = append(c.Min, activity.At(i, 0)-width), append(c.Max, activity.At(i, 0)+width)
	}
	return c
}

// WithRoundedRows adds mixes of a problem's first few rows, which must be equations, and then rounds all
// the rows to so many digits. The rows then depend on each other only to within that rounding.
func (c Case) WithRoundedRows(r *rand.Rand, equations, mixes, digits int) Case {
	round := func(_ int, v float64) float64 {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
		return rounded
	}
	p, weights := *c.Problem, normals(r, mixes, equations)
	var mixed, limits, a mat.Dense
	mixed.Mul(weights, mat.DenseCopyOf(p.A).Slice(0, equations, 0, len(p.Cost)))
	limits.Mul(weights, mat.NewVecDense(equations, p.Min[:equations]))
	a.Stack(p.A, &mixed)
	a.Apply(func(_, _ int, v float64) float64 { return round(0, v) }, &a)
	added := limits.RawMatrix().Data
	p.A, p.Min, p.Max = &a, each(slices.Concat(p.Min, added), round), each(slices.Concat(p.Max, added), round)
	return Case{Problem: &p, Direction: c.Direction, Rounded: true}
}
