package kkt

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// Definite is the System of a model whose H is positive definite. Any independent limits make a
// working set, the empty set too, so that the dual iteration can start at the unconstrained minimiser.
type Definite interface {
	System
	// Terms returns the size of the terms that cancelled in the diagonal element of the last column.
	Terms() float64
	// Focus makes Column far cheaper, by leaving zeros for the free variables that are not listed. An
	// empty list ends that. Many pivots can then share one update of all the values, by Effect.
	Focus(list []int32)
	// Effect sets dst to what the multipliers among the outputs u do to the value of every variable.
	Effect(dst, u []float64)
}

// gram is Moraru's method for a positive definite H = LLᵀ (his §2 and §3), with bounds as limits like any
// other. With nothing held T = −V, where V holds the inner products of the whitened normals L⁻¹a. Its
// block on the held limits has an updated Cholesky factor.
type gram struct {
	whitened
	free   []bool
	held   sequence
	slots  []int32 // of the held limits
	factor triangle
	focus  []int32
	// border is R⁻ᵀ times the held part of row borderOf of V, which Column leaves for Pivot.
	border   []float64
	borderOf int
	terms    float64

	multipliers, white, force []float64
}

func newGram(m *qp.Model, free []bool) *gram {
	n, size := m.N, m.Size()
	g := &gram{free: free, borderOf: -1}
	indices := slices.Repeat([]int32{-1}, 2*size+2*n)
	g.held.place, g.held.items, g.slots = indices[:size], indices[size:size:size+n], indices[size+n:size+n:size+2*n]
	qp.Carve(n, &g.border, &g.multipliers, &g.white, &g.force)
	g.whitened.init(m, indices[size+2*n:])
	g.factor.grow(min(n, 64))
	return g
}

func (g *gram) Terms() float64 { return g.terms }

func (g *gram) Focus(list []int32) {
	g.focus = list
	g.need(list)
}

// need makes sure of the normals of the listed limits.
func (g *gram) need(list []int32) {
	if g.crowded() {
		g.keepOnly(g.held.items, g.focus)
		for p, j := range g.held.items {
			g.slots[p] = g.slot[j]
		}
	}
	g.add(list)
}

// Reset holds the bounds first, since the rows are the limits that it may let go.
func (g *gram) Reset(tolerance float64) {
	g.held.empty()
	g.slots, g.factor.n, g.borderOf = g.slots[:0], 0, -1
	for j, free := range g.free {
		g.free[j] = free || !g.hold(j, max(tolerance, 1e-14))
	}
}

// project sets border for the free j, and returns it with V[j,j].
func (g *gram) project(j int) (border []float64, length float64) {
	if g.slot[j] < 0 {
		g.need([]int32{int32(j)})
	}
	products, border := g.products(j), g.border[:g.held.len()]
	if g.borderOf != j {
		kernel.Gather(border, products, g.slots)
		g.factor.solveT(border)
		g.borderOf = j
	}
	return border, products[g.slot[j]]
}

// hold borders the factor, unless the relative pivot is at most tolerance.
func (g *gram) hold(j int, tolerance float64) bool {
	border, length := g.project(j)
	square := length - kernel.Dot(border, border)
	if g.borderOf = -1; !(square > tolerance*length) || len(border) == g.n {
		return false
	}
	g.factor.append(border, math.Sqrt(square))
	g.held.add(j)
	g.slots = append(g.slots, g.slot[j])
	return true
}

func (g *gram) Pivot(j int, _ []float64) bool {
	if g.free[j] = !g.free[j]; !g.free[j] {
		return g.hold(j, 0)
	}
	p := g.held.remove(j)
	g.factor.remove(p)
	g.slots, g.borderOf = slices.Delete(g.slots, p, p+1), -1
	return true
}

func (g *gram) Exchange(enter, leave int, _, _ []float64) bool {
	return g.Pivot(enter, nil) && g.Pivot(leave, nil)
}

func (g *gram) Column(out []float64, j int) {
	z, own, diagonal := g.multipliers[:g.held.len()], 0.0, 0.0
	if g.free[j] {
		border, length := g.project(j)
		copy(z, border)
		own, diagonal, g.terms = -1, kernel.Dot(z, z)-length, length
	} else {
		clear(z)
		z[g.held.place[j]] = 1
		g.factor.solveT(z)
		diagonal, g.terms = kernel.Dot(z, z), 0
	}
	g.factor.solve(z)
	if len(g.focus) == 0 {
		kernel.Scale(g.white, own, g.normal(j))
		g.spread(out, z)
	} else {
		clear(out)
	}
	for _, k := range g.focus {
		if g.free[k] && int(k) != j {
			products := g.products(int(k))
			sum := own * products[g.slot[j]]
			for p, slot := range g.slots {
				sum += z[p] * products[slot]
			}
			out[k] = sum
		}
	}
	terms := 0.0
	for p, k := range g.held.items {
		out[k], terms = z[p], terms+z[p]*z[p]*g.lengths[g.slots[p]]
	}
	out[j], g.terms = diagonal, g.terms-own*terms
}

func (g *gram) Apply(out, in []float64) {
	n, z := g.n, g.multipliers[:g.held.len()]
	copy(out, in)
	for _, j := range g.held.items {
		out[j] = 0
	}
	kernel.Scale(g.force, -1, out)
	if kernel.MaxAbs(out[n:]) > 0 {
		kernel.Scale(out[n:], -1, out[n:])
		g.a.AddRows(g.force, out[n:])
	}
	g.whiten(g.white, g.force)
	for p, j := range g.held.items {
		z[p] = in[j] - kernel.Dot(g.white, g.normal(int(j)))
	}
	g.factor.solveT(z)
	g.factor.solve(z)
	g.spread(out, z)
	for p, j := range g.held.items {
		out[j] = z[p]
	}
}

func (g *gram) Effect(dst, u []float64) {
	z := g.multipliers[:g.held.len()]
	if len(z) == 0 {
		clear(dst)
		return
	}
	kernel.Gather(z, u, g.held.items)
	clear(g.white)
	g.spread(dst, z)
}

// spread adds the held normals, times z, to white, and sets out to the values of that point.
func (g *gram) spread(out, z []float64) {
	kernel.CombineRows(g.white, g.normals, g.n, g.slots, z)
	g.unwhiten(out[:g.n], g.white)
	g.a.Times(out[g.n:], out)
}
