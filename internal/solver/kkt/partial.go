package kkt

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// partialCholesky is the factorisation ZᵀHZ = RᵀR + diag(0, D) of Casas and Pola §2, where R is upper
// trapezoidal with rank rows and D has no acceptable pivot. Pivoting permutes the columns of Z.
type partialCholesky struct {
	order, rank int
	basis       [][]float64 // the columns of Z
	rows        [][]float64 // the rows of R, and then those of D
	size        float64     // of the largest element of H
	tolerance   float64     // a pivot up to tolerance·size counts as zero
}

func newPartialCholesky(n int, size float64) partialCholesky {
	c := partialCholesky{size: size, basis: make([][]float64, n), rows: make([][]float64, n)}
	block := make([]float64, 2*n*n)
	for i := range n {
		c.basis[i], c.rows[i] = block[2*i*n:][:n], block[(2*i+1)*n:][:n]
	}
	return c
}

// project returns Zᵀv, in dst.
func (c *partialCholesky) project(dst, v []float64) []float64 {
	for i, z := range c.basis[:c.order] {
		dst[i] = kernel.Dot(z, v)
	}
	return dst[:c.order]
}

// largestDiagonal returns the place of the largest diagonal element of D.
func (c *partialCholesky) largestDiagonal() int {
	q := c.rank
	for i := q + 1; i < c.order; i++ {
		if c.rows[i][i] > c.rows[q][q] {
			q = i
		}
	}
	return q
}

// extend takes pivots from D while they are positive and keep the factor's elements below β.
func (c *partialCholesky) extend() {
	// β² is 1.44 times the largest diagonal element of ZᵀHZ. No semidefinite matrix needs more.
	betaSquared := 0.0
	for j := c.rank; j < c.order; j++ {
		diagonal := c.rows[j][j]
		for _, row := range c.rows[:c.rank] {
			diagonal += row[j] * row[j]
		}
		betaSquared = max(betaSquared, 1.44*math.Abs(diagonal))
	}
	for c.rank < c.order {
		k, q := c.rank, c.largestDiagonal()
		pivot := c.rows[q][q]
		largest := kernel.MaxAbs(c.rows[q][k:c.order])
		if !(pivot > c.tolerance*c.size) || largest*largest > betaSquared*pivot {
			return
		}
		c.basis[k], c.basis[q] = c.basis[q], c.basis[k]
		c.rows[k], c.rows[q] = c.rows[q], c.rows[k]
		for _, row := range c.rows[:c.order] {
			row[k], row[q] = row[q], row[k]
		}
		row := c.rows[k][k:c.order]
		kernel.Scale(row, 1/math.Sqrt(pivot), row)
		c.rank++
		c.addSquare(-1)
	}
}

// addSquare adds sign times the square of R's last row to D.
func (c *partialCholesky) addSquare(sign float64) {
	last := c.rows[c.rank-1]
	for i := c.rank; i < c.order; i++ {
		kernel.Axpy(c.rows[i][c.rank:c.order], sign*last[i], last[c.rank:])
	}
}

// demote undoes the last pivot.
func (c *partialCholesky) demote() {
	c.addSquare(1)
	c.rank--
	k := c.rank
	row := c.rows[k][k:c.order]
	kernel.Scale(row, row[0], row)
	for i := k + 1; i < c.order; i++ {
		c.rows[i][k] = c.rows[k][i]
	}
}

// widen appends a column z to Z, given ZᵀHz, which it overwrites, and zᵀHz.
func (c *partialCholesky) widen(z, products []float64, curvature float64) {
	c.forward(products)
	k := c.order
	c.order++
	copy(c.basis[k], z)
	for i, v := range products {
		c.rows[i][k], c.rows[k][i] = v, v
	}
	c.rows[k][k] = curvature - kernel.Dot(products[:c.rank], products)
}

// narrow rotates Z until w = Zᵀa lies along its last column, and removes that column. It returns the
// column and its product with a.
func (c *partialCholesky) narrow(w []float64) ([]float64, float64) {
	for i := 0; i+1 < c.order; i++ {
		if w[i] == 0 {
			continue
		}
		cos, sin := rotation(w[i+1], -w[i])
		w[i+1] = cos*w[i+1] - sin*w[i]
		kernel.Rot(c.basis[i], c.basis[i+1], cos, sin)
		if i+1 == c.rank {
			c.demote()
		}
		touched := c.order
		if i < c.rank {
			touched, c.rows[i+1][i] = i+2, 0
		}
		for _, row := range c.rows[:touched] {
			row[i], row[i+1] = cos*row[i]+sin*row[i+1], cos*row[i+1]-sin*row[i]
		}
		from := c.rank
		if i < c.rank {
			from = i
			cos, sin = rotation(c.rows[i][i], c.rows[i+1][i])
		}
		kernel.Rot(c.rows[i][from:c.order], c.rows[i+1][from:c.order], cos, sin)
	}
	c.order--
	c.rank = min(c.rank, c.order)
	return c.basis[c.order], w[c.order]
}

// forward eliminates the pivots from v.
func (c *partialCholesky) forward(v []float64) {
	for i, row := range c.rows[:c.rank] {
		v[i] /= row[i]
		kernel.Axpy(v[i+1:c.order], -v[i], row[i+1:])
	}
}

// backward solves R·u = v[:rank] with the rest of u as in v, and adds Z·u to p.
func (c *partialCholesky) backward(p, v []float64) {
	for i := c.order - 1; i >= 0; i-- {
		if row := c.rows[i]; i < c.rank {
			v[i] = (v[i] - kernel.Dot(v[i+1:c.order], row[i+1:])) / row[i]
		}
		kernel.Axpy(p, v[i], c.basis[i])
	}
}

// conjugate sets p to the direction whose curvature is that of v[rank:] in D.
func (c *partialCholesky) conjugate(p, v []float64) {
	clear(v[:c.rank])
	clear(p)
	c.backward(p, v)
}

// negativeCurvature looks among the axes of D, and then their pairs, for negative curvature (§2, remark 3).
func (c *partialCholesky) negativeCurvature(v []float64) bool {
	least, first, second, along := -c.tolerance*c.size, -1, -1, 0.0
	for i := c.rank; i < c.order; i++ {
		if d := c.rows[i][i]; d < least {
			least, first, second, along = d, i, i, 1
		}
	}
	for i := c.rank; i < c.order && (first < 0 || first != second); i++ {
		for j := c.rank; j < i; j++ {
			a, b, d := c.rows[i][i], c.rows[i][j], c.rows[j][j]
			if eigenvalue := (a+d)/2 - math.Hypot((a-d)/2, b); eigenvalue < least && b != 0 {
				least, first, second, along = eigenvalue, i, j, (eigenvalue-a)/b
				// Their e_r − a_rs·e_s is sure to curve down only if a_ss is zero; e_r − (a_rs/a_ss)·e_s is if it is not.
				if a > math.Abs(b)/8 {
					first, second, along = j, i, -b/a
				}
			}
		}
	}
	if first < 0 {
		return false
	}
	clear(v[:c.order])
	v[first], v[second] = 1/max(1, math.Abs(along)), along/max(1, math.Abs(along))
	return true
}
