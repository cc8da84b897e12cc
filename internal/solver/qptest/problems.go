// Package qptest makes seeded quadratic programs for tests, and checks answers from their data alone.
package qptest

import (
	"flag"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/parametric"
)

// Seeds multiplies the number of seeds in a property test.
var Seeds = flag.Int("seeds", 1, "multiplies the number of seeds in the property tests")

// Methods are those that work in floating point.
var Methods = []activeset.Method{activeset.Auto, activeset.Tableau, activeset.RangeSpace, activeset.NullSpace,
	activeset.VariableReduction, activeset.BlockLU, activeset.ExtendedBasis}

// Shape says what kind of problem to draw.
type Shape struct {
	// Variables is the most variables; there are up to two thirds as many rows.
	Variables     int
	Convex, Boxed bool
}

// Case is a problem and the way it moves.
type Case struct {
	*activeset.Problem
	Direction parametric.Direction
	// Rounded says that rows depend on each other to within rounding, so that their multipliers may trade places.
	Rounded bool
}

// small draws a small integer, which is zero unless a draw falls within share.
func small(r *rand.Rand, share float64) float64 {
	if r.Float64() >= share {
		return 0
	}
	return float64(r.IntN(5) - 2)
}

func matrix(r *rand.Rand, rows, cols int, share float64) *mat.Dense {
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(_, _ int, _ float64) float64 { return small(r, share) }, a)
	return a
}

// Draw returns a problem of small integers, so that ties, dependent rows and singular Hessians are
// common. It may be infeasible or unbounded.
func Draw(r *rand.Rand, shape Shape) Case {
	n, m := 1+r.IntN(shape.Variables), r.IntN(2*shape.Variables/3+1)
	share, h := min(1, 6/float64(n)), mat.NewSymDense(n, nil)
	if rank := r.IntN(n + 2); !shape.Convex {
		b := matrix(r, n, n, 0.6*share)
		for i := range n {
			for j := range i + 1 {
				h.SetSym(i, j, b.At(i, j)+b.At(j, i))
			}
		}
	} else if rank > 0 {
		h.SymOuterK(1, matrix(r, n, rank, share))
	}
	p, inside := &activeset.Problem{H: h}, mat.NewVecDense(n, nil)
	c, d := Case{Problem: p}, &parametric.Direction{}
	widths := []float64{0, 1, 2, math.Inf(1)}
	if shape.Boxed {
		widths[3] = 3
	}
	for j := range n {
		v := float64(r.IntN(3) - 1)
		inside.SetVec(j, v)
		p.Cost, p.Lower, p.Upper = append(p.Cost, small(r, 0.7)), append(p.Lower, v-widths[r.IntN(4)]), append(p.Upper, v+widths[r.IntN(4)])
		d.Cost, d.Lower, d.Upper = append(d.Cost, small(r, 0.6)), append(d.Lower, small(r, 0.15*share)), append(d.Upper, small(r, 0.15*share))
	}
	if m > 0 {
		a := matrix(r, m, n, share)
		if r.Float64() < 0.3 {
			a.SetRow(m-1, a.RawRowView(0))
		}
		p.A, widths = a, []float64{0, 0, 1, math.Inf(1)}
		for i := range m {
			v := mat.Dot(a.RowView(i), inside) + 3*small(r, 0.15*share)
			p.Min, p.Max, d.RHS = append(p.Min, v-widths[r.IntN(4)]), append(p.Max, v+widths[r.IntN(4)]), append(d.RHS, small(r, 0.5*share))
		}
	}
	c.Direction = *d
	return c
}

// each returns f of each element of v.
func each(v []float64, f func(j int, x float64) float64) []float64 {
	var out []float64
	for j, x := range v {
		out = append(out, f(j, x))
	}
	return out
}

// At returns the problem at t.
func (c Case) At(t float64) *activeset.Problem {
	move := func(v, slope []float64) []float64 {
		return each(v, func(j int, x float64) float64 {
			if slope == nil {
				return x
			}
			return x + t*slope[j]
		})
	}
	p, d := *c.Problem, c.Direction
	p.Cost, p.Lower, p.Upper = move(p.Cost, d.Cost), move(p.Lower, d.Lower), move(p.Upper, d.Upper)
	p.Min, p.Max = move(p.Min, d.RHS), move(p.Max, d.RHS)
	return &p
}

// Rescaled returns the same case with each variable and row in a unit of its own, up to spread powers
// of ten from the old one. The objective keeps its value.
func (c Case) Rescaled(r *rand.Rand, spread float64) Case {
	draw := func(int, float64) float64 { return math.Pow(10, spread*(2*r.Float64()-1)) }
	p, d := *c.Problem, c.Direction
	unit, rowUnit := each(p.Cost, draw), each(p.Min, draw)
	h := mat.NewSymDense(len(unit), nil)
	for i := range unit {
		for j := range i + 1 {
			h.SetSym(i, j, p.H.At(i, j)*unit[i]*unit[j])
		}
	}
	if p.H = h; p.A != nil {
		var a mat.Dense
		a.Apply(func(i, j int, v float64) float64 { return v * unit[j] / rowUnit[i] }, p.A)
		p.A = &a
	}
	for _, v := range []*[]float64{&p.Cost, &d.Cost} {
		*v = each(*v, func(j int, x float64) float64 { return x * unit[j] })
	}
	for _, v := range []*[]float64{&p.Lower, &p.Upper, &d.Lower, &d.Upper} {
		*v = each(*v, func(j int, x float64) float64 { return x / unit[j] })
	}
	for _, v := range []*[]float64{&p.Min, &p.Max, &d.RHS} {
		*v = each(*v, func(i int, x float64) float64 { return x / rowUnit[i] })
	}
	return Case{Problem: &p, Direction: d}
}
