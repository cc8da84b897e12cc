package kkt

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// Descender is a System that can also work on a set whose reduced Hessian has any number of
// nonpositive eigenvalues. Between Open and Close, only Descend, Multipliers and Pivot may be called.
type Descender interface {
	System
	// Open is Reset, but holds nothing.
	Open(tolerance float64)
	// Descend sets p, of length N, to a direction that keeps the held limits. If newton is true, p is the
	// step to a minimiser on them. Otherwise the objective, whose gradient is g, falls along p without end.
	// A slope up to flat counts as zero.
	Descend(p, g []float64, flat float64) (newton bool)
	// Multipliers sets the elements of z for the held limits to those that best account for the gradient g.
	Multipliers(z, g []float64)
	// Close holds one variable for each direction that is left without positive curvature.
	Close()
}

// nullSpace is Casas and Pola's method. The normals of the held limits are Y·R, the orthonormal Z
// completes Y, and ZᵀHZ has a pivoted partial Cholesky factorisation.
type nullSpace struct {
	reduced
	limits  sequence // the held variables and slacks, as the columns of R
	normals triangle // R; its tails are the columns of Y
	partial partialCholesky
	open    bool

	normal, product, coef, step []float64
}

func newNullSpace(m *qp.Model, free []bool) *nullSpace {
	s := &nullSpace{limits: newSequence(m.Size()), normals: triangle{width: m.N},
		partial: newPartialCholesky(m.N, kernel.MaxAbs(m.H.Sizes())),
		normal:  make([]float64, m.N), product: make([]float64, m.N), coef: make([]float64, m.N), step: make([]float64, m.N)}
	s.reduced = newReduced(m, free, s.solveReduced)
	return s
}

func (s *nullSpace) Reset(tolerance float64) {
	s.Open(tolerance)
	s.Close()
}

func (s *nullSpace) Open(tolerance float64) {
	m, z := s.m, &s.partial
	s.limits.empty()
	s.normals.n, z.order, z.rank, z.tolerance, s.open = 0, 0, 0, tolerance, true
	s.list()
	clear(s.coef)
	for j := range m.N {
		var vector []float64
		if s.free[j] {
			vector = z.basis[z.order]
			m.H.Times(s.product, s.variables.items[z.order:z.order+1], one)
			kernel.Gather(z.rows[z.order][:s.variables.len()], s.product, s.variables.items)
			z.order++
		} else {
			vector = s.normals.append(s.coef, 1)
			s.limits.add(j)
		}
		clear(vector)
		vector[j] = 1
	}
	for j := m.N; j < m.Size(); j++ {
		s.free[j] = s.free[j] || !s.hold(j, max(tolerance, 1e-13))
	}
	z.extend()
}

func (s *nullSpace) Close() {
	z := &s.partial
	for z.rank < z.order {
		clear(s.coef)
		s.coef[z.order-1] = 1
		z.conjugate(s.step, s.coef)
		j := s.variables.items[0]
		for _, k := range s.variables.items {
			if math.Abs(s.step[k]) > math.Abs(s.step[j]) {
				j = k
			}
		}
		s.flip(int(j))
		s.hold(int(j), 0)
		z.extend()
	}
	s.open = false
}

// hold adds the limit on j, unless its normal lies within tolerance of the others' span (§4.2).
func (s *nullSpace) hold(j int, tolerance float64) bool {
	clear(s.normal)
	if j < s.m.N {
		s.normal[j] = 1
	} else {
		s.m.A.Rows().AddColumn(s.normal, j-s.m.N, 1)
	}
	w := s.partial.project(s.coef, s.normal)
	if !(kernel.MaxAbs(w) > tolerance*kernel.MaxAbs(s.normal)) {
		return false
	}
	vector, length := s.partial.narrow(w)
	for p, y := range s.normals.tails[:s.normals.n] {
		s.coef[p] = kernel.Dot(y, s.normal)
	}
	copy(s.normals.append(s.coef, length), vector)
	s.limits.add(j)
	return true
}

// release deletes the limit on j (§4.1).
func (s *nullSpace) release(j int) {
	vector := s.normals.remove(s.limits.remove(j))
	s.m.Times(s.product, vector)
	s.partial.widen(vector, s.partial.project(s.coef, s.product), kernel.Dot(vector, s.product))
}

func (s *nullSpace) Pivot(j int, _ []float64) bool {
	if s.flip(j); s.free[j] {
		s.release(j)
		return s.refactor()
	}
	return s.hold(j, 0) && s.refactor()
}

func (s *nullSpace) Exchange(enter, leave int, _, _ []float64) bool {
	s.flip(enter)
	s.release(enter)
	return s.Pivot(leave, nil)
}

// refactor carries the factorisation on. In a closed set the caller has found the curvature positive,
// so any positive pivot will do.
func (s *nullSpace) refactor() bool {
	if !s.open {
		s.partial.tolerance = 0
	}
	s.partial.extend()
	return s.open || s.partial.rank == s.partial.order
}

// Descend is step 3 of the algorithm of §3.
func (s *nullSpace) Descend(p, g []float64, flat float64) bool {
	z := &s.partial
	if z.negativeCurvature(s.coef) {
		if z.conjugate(p, s.coef); kernel.Dot(p, g) > 0 {
			kernel.Scale(p, -1, p)
		}
		return false
	}
	v := z.project(s.coef, g)
	kernel.Scale(v, -1, v)
	z.forward(v)
	if kernel.MaxAbs(v[z.rank:]) > flat {
		z.conjugate(p, v)
		return false
	}
	clear(v[z.rank:])
	clear(p)
	z.backward(p, v)
	return true
}

// Multipliers is the equation of step 2.
func (s *nullSpace) Multipliers(z, g []float64) {
	b := s.normal[:s.normals.n]
	for p := range b {
		b[p] = kernel.Dot(s.normals.tails[p], g)
	}
	s.normals.solve(b)
	for p, j := range s.limits.items {
		z[j] = b[p]
	}
}

func (s *nullSpace) solveReduced(f, g []float64) {
	n, x, b, y := s.m.N, s.step, s.normal[:s.normals.n], s.normals.tails
	for p, j := range s.limits.items {
		if b[p] = 0; int(j) >= n {
			b[p] = g[int(j)-n]
		} else {
			f[j] = 0
		}
	}
	s.normals.solveT(b)
	clear(x)
	for p, v := range b {
		if v != 0 {
			kernel.Axpy(x, v, y[p])
		}
	}
	s.residual(f)
	v := s.partial.project(s.coef, s.product)
	s.partial.forward(v)
	s.partial.backward(x, v)
	s.residual(f)
	for p := range b {
		b[p] = kernel.Dot(y[p], s.product)
	}
	s.normals.solve(b)
	for p, j := range s.limits.items {
		if int(j) >= n {
			g[int(j)-n] = b[p]
		}
	}
	copy(f, x)
}

// residual sets product to f − H·step.
func (s *nullSpace) residual(f []float64) {
	s.m.Times(s.product, s.step)
	kernel.Scale(s.product, -1, s.product)
	kernel.Axpy(s.product, 1, f)
}
