package kkt

import (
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
	// empty list ends that. Many pivots can then share one update of all the values, by Values.
	Focus(list []int32)
	// Anchor sets the costs of the variables, for Values.
	Anchor(cost []float64)
	// Values sets dst to the value that every variable has with the multipliers among the outputs u.
	Values(dst, u []float64)
}

// gram is Moraru's method for a positive definite H = LLᵀ (his §2 and §3), with bounds as limits like any
// other. With nothing held T = −V, where V holds the inner products of the whitened normals L⁻¹a. Its
// block on the held limits has an updated Cholesky factor, kept as its inverse.
type gram struct {
	whitened
	free   []bool
	held   sequence
	slots  []int32 // of the held limits
	factor inverseFactor
	focus  []int32
	// multipliers and diagonal belong to the column of the free variable solved, or to none if that is -1.
	solved          int
	multipliers     []float64
	diagonal, terms float64

	half, white, whiteCost, force []float64
}

func newGram(m *qp.Model, free []bool) *gram {
	n, size := m.N, m.Size()
	g := &gram{free: free, solved: -1}
	indices := slices.Repeat([]int32{-1}, 2*size+2*n)
	g.held.place, g.held.items, g.slots = indices[:size], indices[size:size:size+n], indices[size+n:size+n:size+2*n]
	m.Arena.Carve(n, &g.half, &g.multipliers, &g.white, &g.whiteCost, &g.force)
	g.init(m, indices[size+2*n:])
	g.factor.stride = min(n, 32+n/2)
	g.factor.data = m.Arena.Floats(g.factor.stride * g.factor.stride)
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
	g.slots, g.factor.n, g.solved = g.slots[:0], 0, -1
	for j, free := range g.free {
		g.free[j] = free || !g.hold(j, max(tolerance, 1e-14))
	}
}

// solve overwrites z with V⁻¹z on the held limits, and returns zᵀV⁻¹z.
func (g *gram) solve(z []float64) float64 {
	half := g.half[:len(z)]
	g.factor.times(half, z)
	g.factor.timesT(z, half)
	g.solved = -1
	return kernel.Dot(half, half)
}

// project finds the multipliers and the diagonal element in the column of the free j, and returns V[j,j].
func (g *gram) project(j int) float64 {
	if g.slot[j] < 0 {
		g.need([]int32{int32(j)})
	}
	length := g.lengths[g.slot[j]]
	if g.solved != j {
		z := g.multipliers[:g.held.len()]
		kernel.Gather(z, g.products(j), g.slots)
		g.diagonal = g.solve(z) - length
		g.solved = j
	}
	return length
}

// hold borders the factor, unless the relative pivot is at most tolerance.
func (g *gram) hold(j int, tolerance float64) bool {
	length := g.project(j)
	if g.solved = -1; !(-g.diagonal > tolerance*length) || g.held.len() == g.n {
		return false
	}
	g.factor.append(g.multipliers, -g.diagonal)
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
	g.slots, g.solved = slices.Delete(g.slots, p, p+1), -1
	return true
}

func (g *gram) Exchange(enter, leave int, _, _ []float64) bool {
	return g.Pivot(enter, nil) && g.Pivot(leave, nil)
}

func (g *gram) Column(out []float64, j int) {
	z, own := g.multipliers[:g.held.len()], 0.0
	if g.terms = 0; g.free[j] {
		own, g.terms = -1, g.project(j)
	} else {
		clear(z)
		z[g.held.place[j]] = 1
		g.diagonal = g.solve(z)
	}
	if len(g.focus) == 0 {
		kernel.Scale(g.white, own, g.normal(j))
		g.spread(out, z)
	} else {
		clear(out)
	}
	bySlot, terms := g.bySlot[:g.used], 0.0
	clear(bySlot)
	for p, slot := range g.slots {
		out[g.held.items[p]], bySlot[slot], terms = z[p], z[p], terms+z[p]*z[p]*g.lengths[slot]
	}
	bySlot[g.slot[j]] += own
	for _, k := range g.focus {
		if g.free[k] && int(k) != j {
			out[k] = kernel.Dot(bySlot, g.products(int(k)))
		}
	}
	out[j], g.terms = g.diagonal, g.terms-own*terms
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
	g.inverse.times(g.white, g.force)
	for p, j := range g.held.items {
		z[p] = in[j] - kernel.Dot(g.white, g.normal(int(j)))
	}
	g.solve(z)
	g.spread(out, z)
	for p, j := range g.held.items {
		out[j] = z[p]
	}
}

func (g *gram) Anchor(cost []float64) { g.inverse.times(g.whiteCost, cost) }

func (g *gram) Values(dst, u []float64) {
	z := g.half[:g.held.len()]
	kernel.Gather(z, u, g.held.items)
	kernel.Scale(g.white, -1, g.whiteCost)
	g.spread(dst, z)
}

// spread adds the held normals, times z, to white, and sets out to the values of that point.
func (g *gram) spread(out, z []float64) {
	kernel.CombineRows(g.white, g.normals, g.n, g.slots, z)
	g.inverse.timesT(out[:g.n], g.white)
	g.a.Times(out[g.n:], out)
}
