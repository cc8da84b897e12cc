package sparse

import "github.com/frontier/frontier/internal/linalg/kernel"

// LDL is a factorisation K⁻¹ = GᵀD⁻¹G, where G is the inverse of a symmetrically permuted unit
// triangle and D has blocks of order 1 and 2. Vectors keep the indexing of K at every stage.
// Solves share scratch space, so they may not run concurrently.
type LDL struct {
	columns etas    // the sparse columns of the triangle
	panels  []panel // the dense ones
	inverse []float64
	pairs   []pairInverse

	positive, negative int
	singular           []int
	gathered           []float64
	coef               [panelWidth + 1]float64
}

// panel holds consecutive columns of the triangle. Column t is value[t*len(index):],
// and its pivot is the t-th index from the end.
type panel struct {
	after int // how many sparse columns precede it
	width int
	index []int32
	value []float64
}

// pairInverse is the inverse [a b; b c] of the 2 × 2 pivot on i and j.
type pairInverse struct {
	i, j    int32
	a, b, c float64
}

// Inertia counts the eigenvalues of K by sign.
func (f *LDL) Inertia() (positive, negative, zero int) {
	return f.positive, f.negative, len(f.singular)
}

// Singular lists the indices of the zero pivots, in increasing order. K is nonsingular without them.
func (f *LDL) Singular() []int { return f.singular }

// Nonzeros is the number of entries stored.
func (f *LDL) Nonzeros() int {
	total := len(f.inverse) + len(f.pairs) + len(f.columns.index)
	for _, p := range f.panels {
		total += trapezoid(p.width, len(p.index)-p.width) - p.width
	}
	return total
}

// Solve overwrites x with K⁻¹x. If K is singular, the components in Singular come out 0,
// and the others solve the equations that are left.
func (f *LDL) Solve(x []float64) {
	f.Forward(x)
	f.Diagonal(x)
	f.Backward(x)
}

// Forward overwrites x with Gx, skipping zeros.
func (f *LDL) Forward(x []float64) {
	done := 0
	for at := range f.panels {
		p := &f.panels[at]
		f.columns.scatter(x, done, p.after)
		f.forwardPanel(x, p)
		done = p.after
	}
	f.columns.scatter(x, done, f.columns.len())
}

// Diagonal overwrites x with D⁻¹x.
func (f *LDL) Diagonal(x []float64) {
	for _, p := range f.pairs {
		x[p.i], x[p.j] = p.a*x[p.i]+p.b*x[p.j], p.b*x[p.i]+p.c*x[p.j]
	}
	x = x[:len(f.inverse)]
	kernel.Mul(x, x, f.inverse)
}

// Backward overwrites x with Gᵀx.
func (f *LDL) Backward(x []float64) {
	left := f.columns.len()
	for at := len(f.panels) - 1; at >= 0; at-- {
		p := &f.panels[at]
		f.columns.gatherBack(x, p.after, left)
		f.backwardPanel(x, p)
		left = p.after
	}
	f.columns.gatherBack(x, 0, left)
}

func (f *LDL) forwardPanel(x []float64, p *panel) {
	n := len(p.index)
	rest := n - p.width
	if allZero(x, p.index[rest:]) {
		return
	}
	w := f.gathered[:n]
	kernel.Gather(w, x, p.index)
	for t := range p.width {
		f.coef[t] = -w[n-1-t]
		kernel.Axpy(w[rest:n-1-t], f.coef[t], p.value[t*n+rest:])
	}
	kernel.Combine(w[:rest], p.value, n, f.coef[:p.width])
	for at, i := range p.index {
		x[i] = w[at]
	}
}

func (f *LDL) backwardPanel(x []float64, p *panel) {
	n := len(p.index)
	rest := n - p.width
	w := f.gathered[:n]
	kernel.Gather(w, x, p.index)
	kernel.Dots(f.coef[:p.width], p.value, n, w[:rest])
	for t := p.width - 1; t >= 0; t-- {
		at := n - 1 - t
		w[at] -= f.coef[t] + kernel.Dot(w[rest:at], p.value[t*n+rest:])
		x[p.index[at]] = w[at]
	}
}

func allZero(x []float64, index []int32) bool {
	for _, i := range index {
		if x[i] != 0 {
			return false
		}
	}
	return true
}
