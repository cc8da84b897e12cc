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
	// Lengths returns −T[j,j] with nothing held: the squared length of each normal in the metric of H⁻¹.
	Lengths() []float64
	// Terms returns the size of the terms that cancelled in the diagonal element of the last column.
	Terms() float64
}

// gramMemory is the number of elements of V that are kept for limits that are no longer held.
const gramMemory = 1 << 24

// gram is Moraru's method for a positive definite H = LLᵀ (his §2 and §3), with bounds as limits like any
// other. The normals are the columns of C = [I Aᵀ], and Y = L⁻¹C is formed once. With nothing held
// T = −V, where V = YᵀY. The rows of V are formed when first needed, and its block on the held
// limits has an updated Cholesky factor.
type gram struct {
	free            []bool
	n, size, stride int
	y, lengths      []float64
	rows            []float64 // of V
	slot            []int32   // in rows, or -1
	held            sequence
	slots           []int32 // of the held limits' rows
	factor          triangle
	// border is R⁻ᵀ times the held part of row borderOf of V, which Column leaves for Pivot.
	border   []float64
	borderOf int
	terms    float64

	short, multipliers, masked []float64
}

func newGram(m *qp.Model, free []bool) *gram {
	n, size := m.N, m.Size()
	g := &gram{free: free, n: n, size: size, stride: (size + 7) &^ 7, held: newSequence(size), borderOf: -1}
	indices := slices.Repeat([]int32{-1}, size+2*n)
	g.slot, g.slots, g.held.items = indices[:size], indices[size:size:size+n], indices[size+n:size+n]
	qp.Carve(size, &g.lengths, &g.masked)
	qp.Carve(n, &g.border, &g.short, &g.multipliers)
	block := kernel.Floats((n + min(n, size)) * g.stride)
	g.y, g.rows = block[:n*g.stride], block[n*g.stride:][:0]
	g.whiten(m, g.rows[:n*n])
	return g
}

// whiten forms Y by forward substitution, in blocks of rows. It leaves L in root.
func (g *gram) whiten(m *qp.Model, root []float64) {
	const block = 32
	n, h := g.n, m.H.(*qp.Dense)
	for j := range n {
		kernel.Scale(root[j*n:][:j+1], h.Weight, h.Row(j))
	}
	var space kernel.Workspace
	space.Cholesky(root, n, n)
	kernel.Transpose(g.y[n:], g.stride, m.A.Dense(), n, m.M, n)
	var panel []float64
	for top := 0; top < n; top += block {
		count, rows := min(block, n-top), g.y[top*g.stride:]
		if top > 0 {
			panel = slices.Grow(panel[:0], n*block)[:top*count]
			kernel.Transpose(panel, count, root[top*n:], n, count, top)
			space.Gemm(rows, g.stride, count, top, top, -1, panel, count, g.y, g.stride)
			space.Gemm(rows[n:], g.stride, count, m.M, top, -1, panel, count, g.y[n:], g.stride)
		}
		for k := top; k < top+count; k++ {
			row, coef := g.y[k*g.stride:][:g.size], g.short[:k-top]
			row[k] = 1
			kernel.Scale(coef, -1, root[k*n+top:])
			kernel.Combine(row, rows, g.stride, coef)
			kernel.Scale(row, 1/root[k*n+k], row)
			kernel.Mul(g.masked, row, row)
			kernel.Axpy(g.lengths, 1, g.masked)
		}
	}
}

func (g *gram) Lengths() []float64 { return g.lengths }

func (g *gram) Terms() float64 { return g.terms }

// row returns row j of V.
func (g *gram) row(j int) []float64 {
	if g.slot[j] < 0 {
		if len(g.rows) > gramMemory+g.held.len()*g.stride {
			g.forget()
		}
		used := len(g.rows)
		g.slot[j], g.rows = int32(used/g.stride), slices.Grow(g.rows, g.stride)[:used+g.stride]
		clear(g.rows[used:])
		first := 0
		if j < g.n {
			first = j // L⁻¹ is triangular.
		}
		for k := first; k < g.n; k++ {
			g.short[k] = g.y[k*g.stride+j]
		}
		kernel.Combine(g.rows[used:][:g.size], g.y[first*g.stride:], g.stride, g.short[first:])
	}
	return g.rows[int(g.slot[j])*g.stride:][:g.size]
}

// forget drops the rows of the limits that are not held.
func (g *gram) forget() {
	kept := make([]float64, 0, cap(g.rows))
	for j := range g.slot {
		g.slot[j] = -1
	}
	for p, j := range g.held.items {
		kept = append(kept, g.rows[int(g.slots[p])*g.stride:][:g.stride]...)
		g.slot[j], g.slots[p] = int32(p), int32(p)
	}
	g.rows = kept
}

// Reset holds the bounds first, since the rows are the limits that it may let go.
func (g *gram) Reset(tolerance float64) {
	g.held.empty()
	g.slots, g.factor.n, g.borderOf = g.slots[:0], 0, -1
	for j, free := range g.free {
		g.free[j] = free || !g.hold(j, max(tolerance, 1e-14))
	}
}

// project sets border for the free j.
func (g *gram) project(j int) []float64 {
	row, border := g.row(j), g.border[:g.held.len()]
	if g.borderOf != j {
		kernel.Gather(border, row, g.held.items)
		g.factor.solveT(border)
		g.borderOf = j
	}
	return border
}

// hold borders the factor, unless the relative pivot is at most tolerance.
func (g *gram) hold(j int, tolerance float64) bool {
	border := g.project(j)
	square := g.lengths[j] - kernel.Dot(border, border)
	if g.borderOf = -1; !(square > tolerance*g.lengths[j]) || len(border) == g.n {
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
	z := g.multipliers[:g.held.len()]
	if !g.free[j] {
		clear(out)
		clear(z)
		z[g.held.place[j]] = 1
		g.factor.solveT(z)
		g.finish(out, z)
		g.terms = out[j]
		return
	}
	copy(z, g.project(j))
	kernel.Scale(out[:g.size], -1, g.row(j))
	g.finish(out, z)
	g.terms = g.lengths[j]
	for p, k := range g.held.items {
		g.terms += z[p] * z[p] * g.lengths[k]
	}
}

func (g *gram) Apply(out, in []float64) {
	out, forces, z := out[:g.size], g.masked, g.multipliers[:g.held.len()]
	copy(forces, in)
	for _, j := range g.held.items {
		forces[j] = 0
	}
	if kernel.MaxAbs(forces[g.n:]) == 0 {
		forces = forces[:g.n]
	}
	kernel.Dots(g.short, g.y, g.stride, forces)
	kernel.Scale(g.short, -1, g.short)
	clear(out)
	kernel.Combine(out, g.y, g.stride, g.short)
	for p, j := range g.held.items {
		z[p] = in[j] - out[j]
	}
	g.factor.solveT(z)
	g.finish(out, z)
}

// finish ends the solve for the multipliers z, and adds their effect to out.
func (g *gram) finish(out, z []float64) {
	g.factor.solve(z)
	kernel.CombineRows(out[:g.size], g.rows, g.stride, g.slots, z)
	for p, j := range g.held.items {
		out[j] = z[p]
	}
}
