package kkt

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

const (
	// leastSpecific is the least diagonal element of the scaled D that is safe to divide by.
	leastSpecific = 1e-6
	// The border costs the cube of its length at each pivot. Past longBorder, elements down to
	// tinySpecific are divided by too, and the engine's checks mend what that loses.
	longBorder   = 64
	tinySpecific = 1e-10
)

// woodbury is the range-space method for H = GᵀG + D, with H⁻¹ by Woodbury's identity. Let u_j be column
// j of G and A stacked, and ω = (Gx, −y). Then z_j = d_j·x_j + u_jᵀω, so a free x_j follows from ω, and
// ω from the small capacitance matrix C = diag(I, 0) + Σ u_j·u_jᵀ/d_j, summed over the free variables.
// Free variables with no d_j to speak of stay as unknowns, and border C.
type woodbury struct {
	wholeModel
	k, size int // the number of factors, and that plus the rows
	g, d    []float64
	root    float64 // G is root·g
	// gain is ∂out_j/∂(u_jᵀω): 1 for a held variable and −1/d_j for a free one.
	gain        []float64
	capacitance []float64
	unknown     []int32 // the elements of ω that are not inputs
	bordering   sequence
	cholesky    triangle // of C on the unknowns, if nothing borders it
	bordered    denseLU

	u, omega, rhs, small, weighted []float64
}

func newWoodbury(m wholeModel) System {
	h := m.h.(*qp.LowRank)
	size := h.K + m.m
	w := &woodbury{wholeModel: m, k: h.K, size: size, g: h.G, d: make([]float64, m.n), root: math.Sqrt(h.Weight),
		gain: make([]float64, m.n), capacitance: make([]float64, size*size), bordering: newSequence(m.n),
		u: make([]float64, size), omega: make([]float64, size), rhs: make([]float64, size), weighted: make([]float64, m.n)}
	kernel.Scale(w.d, h.Weight, h.D)
	return w
}

// load sets u to u_j.
func (w *woodbury) load(j int) []float64 {
	for f := range w.k {
		w.u[f] = w.root * w.g[f*w.n+j]
	}
	for i := range w.m {
		w.u[w.k+i] = w.rows[i*w.n+j]
	}
	return w.u
}

func (w *woodbury) Reset(tolerance float64) {
	clear(w.capacitance)
	for f := range w.k {
		w.capacitance[f*w.size+f] = 1
	}
	w.bordering.empty()
	var bordering, rows []int
	for j, free := range w.free {
		switch {
		case j >= w.n && !free:
			rows, w.free[j] = append(rows, j), true
		case j >= w.n:
		case free && w.borders(j, len(bordering)):
			bordering, w.free[j], w.gain[j] = append(bordering, j), false, 1
		case free:
			w.account(j)
		default:
			w.gain[j] = 1
		}
	}
	w.factor()
	w.restore(rows, bordering, max(tolerance, 1e-14))
}

// borders reports whether j, if it is freed, joins a border of the given length.
func (w *woodbury) borders(j, length int) bool {
	return w.d[j] < tinySpecific || w.d[j] < leastSpecific && length < longBorder
}

// restore holds the given rows and frees the given variables, as far as the working set stays consistent.
func (w *woodbury) restore(rows, variables []int, tolerance float64) {
	if len(rows)+len(variables) == 0 {
		return
	}
	column := make([]float64, w.n+w.m)
	for _, r := range rows {
		w.Column(column, r)
		if -column[r] > tolerance*(1+w.capacitance[(r-w.n+w.k)*(w.size+1)]) {
			w.Pivot(r, nil)
			continue
		}
		best, largest := -1, math.Sqrt(tolerance)
		for _, j := range variables {
			if !w.free[j] && math.Abs(column[j]) > largest {
				best, largest = j, math.Abs(column[j])
			}
		}
		if best >= 0 {
			w.Exchange(best, r, nil, nil)
		}
	}
	for _, j := range variables {
		if !w.free[j] {
			if w.Column(column, j); column[j] > tolerance {
				w.Pivot(j, nil)
			}
		}
	}
}

// account brings gain, C and its border into line with the state of variable j. It returns true if that
// was a rank-one change of C, by ±uuᵀ.
func (w *woodbury) account(j int) bool {
	sign := -1.0
	if w.gain[j] = 1; w.free[j] {
		sign, w.gain[j] = 1, -1/w.d[j]
	}
	switch {
	case w.bordering.place[j] >= 0:
		w.bordering.drop(j)
		return false
	case w.free[j] && w.borders(j, w.bordering.len()):
		w.gain[j] = 0
		w.bordering.add(j)
		return false
	}
	u := w.load(j)
	kernel.Scale(u, 1/math.Sqrt(w.d[j]), u)
	for i, v := range u {
		kernel.Axpy(w.capacitance[i*w.size:][:w.size], sign*v, u)
	}
	return true
}

// pick returns the elements of v at the unknowns, with room for the border after them.
func (w *woodbury) pick(v []float64) []float64 {
	if need := len(w.unknown) + w.bordering.len(); len(w.small) < need {
		w.small = make([]float64, 2*need)
	}
	kernel.Gather(w.small[:len(w.unknown)], v, w.unknown)
	return w.small
}

func (w *woodbury) factor() bool {
	w.unknown = w.unknown[:0]
	for i := range w.size {
		if i < w.k || !w.free[w.n+i-w.k] {
			w.unknown = append(w.unknown, int32(i))
		}
	}
	count := len(w.unknown)
	if w.bordering.len() == 0 {
		w.cholesky.n = 0
		for p, i := range w.unknown {
			row := w.pick(w.capacitance[int(i)*w.size:][:w.size])
			if _, ok := w.cholesky.border(row, row[p], 0); !ok {
				return false
			}
		}
		return true
	}
	order := count + w.bordering.len()
	a := w.bordered.resize(order)
	for p, i := range w.unknown {
		kernel.Gather(a[p*order:][:count], w.capacitance[int(i)*w.size:][:w.size], w.unknown)
	}
	for q, j := range w.bordering.items {
		q += count
		for p, v := range w.pick(w.load(int(j)))[:count] {
			a[p*order+q], a[q*order+p] = -v, -v
		}
		a[q*order+q] = -w.d[j]
	}
	return w.bordered.factor() > 0
}

// flip changes j, and reports whether the Cholesky factor could follow.
func (w *woodbury) flip(j int) bool {
	w.free[j] = !w.free[j]
	if j >= w.n || !w.account(j) || w.bordering.len() > 0 {
		return false
	}
	if !w.free[j] {
		return w.cholesky.downdate(w.pick(w.u), nil)
	}
	w.cholesky.update(w.pick(w.u), nil)
	return true
}

func (w *woodbury) Pivot(j int, _ []float64) bool { return w.flip(j) || w.factor() }

func (w *woodbury) Exchange(enter, leave int, _, _ []float64) bool {
	for _, j := range [2]int{enter, leave} {
		if w.free[j] = !w.free[j]; j < w.n {
			w.account(j)
		}
	}
	return w.factor()
}

func (w *woodbury) Apply(out, in []float64) {
	kernel.Mul(w.weighted, w.gain, in)
	kernel.Dots(w.rhs[:w.k], w.g, w.n, w.weighted)
	kernel.Scale(w.rhs[:w.k], w.root, w.rhs)
	kernel.Dots(w.rhs[w.k:], w.rows, w.n, w.weighted)
	copy(w.omega[w.k:], in[w.n:])
	small := w.prepare()
	for q, j := range w.bordering.items {
		small[len(w.unknown)+q] += in[j]
	}
	w.finish(out)
	for j, v := range in[:w.n] {
		if v != 0 {
			w.addOwn(out, j, v)
		}
	}
}

func (w *woodbury) Column(out []float64, j int) {
	clear(w.omega)
	clear(w.rhs)
	if j < w.n {
		kernel.Scale(w.rhs, w.gain[j], w.load(j))
	} else {
		w.omega[w.k+j-w.n] = 1
	}
	small := w.prepare()
	if j < w.n && w.bordering.place[j] >= 0 {
		small[len(w.unknown)+int(w.bordering.place[j])]++
	}
	w.finish(out)
	if j < w.n {
		w.addOwn(out, j, 1)
	}
}

// addOwn adds what the input of variable j does to its own output through D.
func (w *woodbury) addOwn(out []float64, j int, in float64) {
	if w.free[j] {
		out[j] += w.gain[j] * in
	} else {
		out[j] += w.d[j] * in
	}
}

// prepare takes the slacks' inputs from the end of omega, and returns the right-hand side of
// C·ω = rhs − (0, s) on the unknowns, and what those inputs add to the border's.
func (w *woodbury) prepare() []float64 {
	copy(w.u, w.rhs)
	clear(w.omega[:w.k])
	for i := w.k; i < w.size; i++ {
		if w.free[w.n+i-w.k] {
			kernel.Axpy(w.u, -w.omega[i], w.capacitance[i*w.size:])
		} else {
			w.u[i] -= w.omega[i]
			w.omega[i] = 0
		}
	}
	small := w.pick(w.u)
	for q, j := range w.bordering.items {
		small[len(w.unknown)+q] = kernel.Dot(w.omega, w.load(int(j)))
	}
	return small
}

// finish solves for ω and spreads it over the outputs.
func (w *woodbury) finish(out []float64) {
	if w.bordering.len() == 0 {
		w.cholesky.solveT(w.small)
		w.cholesky.solve(w.small)
	} else {
		w.bordered.solve(w.small)
	}
	for p, i := range w.unknown {
		w.omega[i] = w.small[p]
	}
	x := out[:w.n]
	clear(x)
	kernel.Scale(w.u[:w.k], w.root, w.omega)
	kernel.Combine(x, w.g, w.n, w.u[:w.k])
	for i, v := range w.omega[w.k:] {
		if v != 0 {
			kernel.Axpy(x, v, w.rows[i*w.n:])
		}
	}
	kernel.Mul(x, x, w.gain)
	for q, j := range w.bordering.items {
		out[j] = w.small[len(w.unknown)+q]
	}
	for i := range w.m {
		r := w.k + i
		if !w.free[w.n+i] {
			out[w.n+i] = -w.omega[r]
			continue
		}
		activity := w.rhs[r] - kernel.Dot(w.omega, w.capacitance[r*w.size:])
		for _, j := range w.bordering.items {
			activity += w.rows[i*w.n+int(j)] * out[j]
		}
		out[w.n+i] = activity
	}
}
