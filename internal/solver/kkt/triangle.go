package kkt

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// safeDowndate is the least share of a determinant that may survive a downdate; past it, too many
// digits cancel and the factor is formed again.
const safeDowndate = 1e-7

// triangle is an upper triangular factor R that is updated by plane rotations. Each row carries a
// tail of fixed width that the rotations also act on, so that Rᵀ·tails stays as it is.
type triangle struct {
	n     int
	width int
	rows  [][]float64 // rows[i][j] is R[i,j] for i ≤ j < n; later rows are spare
	tails [][]float64
	spare []float64
}

func rotation(a, b float64) (c, s float64) {
	r := math.Sqrt(a*a + b*b)
	if r == 0 {
		return 1, 0
	}
	return a / r, b / r
}

// grow makes room for the given order.
func (t *triangle) grow(order int) {
	stride := order + t.width
	block, views := make([]float64, order*stride), make([][]float64, 2*order)
	for i := range order {
		views[i], views[order+i] = block[i*stride:][:order], block[i*stride+order:][:t.width]
		if i < t.n {
			copy(views[i], t.rows[i])
			copy(views[order+i], t.tails[i])
		}
	}
	t.rows, t.tails = views[:order], views[order:]
}

// append adds a last column, with the given diagonal element, and returns its row's tail to be filled.
func (t *triangle) append(column []float64, diagonal float64) []float64 {
	if t.n == len(t.rows) {
		t.grow(t.n + t.n/2 + 16)
	}
	t.n++
	for i, v := range column[:t.n-1] {
		t.rows[i][t.n-1] = v
	}
	t.rows[t.n-1][t.n-1] = diagonal
	return t.tails[t.n-1]
}

// border extends RᵀR by a row and column, which it overwrites. It returns the new row's tail, or false
// and no change if the square of the new diagonal element would be at most floor.
func (t *triangle) border(column []float64, corner, floor float64) ([]float64, bool) {
	column = column[:t.n]
	t.solveT(column)
	square := corner - kernel.Dot(column, column)
	if !(square > floor) {
		return nil, false
	}
	return t.append(column, math.Sqrt(max(square, 0))), true
}

// remove deletes column q, and returns the tail of the row that falls away.
func (t *triangle) remove(q int) []float64 {
	for i, row := range t.rows[:t.n] {
		from := max(q, i-1)
		copy(row[from:t.n], row[from+1:t.n])
	}
	t.n--
	for i := q; i < t.n; i++ {
		t.rotate(i, t.rows[i][i], t.rows[i+1][i])
	}
	return t.tails[t.n]
}

// rotate turns rows i and i+1, from column i on, by the rotation that zeroes b against a.
func (t *triangle) rotate(i int, a, b float64) {
	c, s := rotation(a, b)
	kernel.Rot(t.rows[i][i:t.n], t.rows[i+1][i:t.n], c, s)
	if t.width > 0 {
		kernel.Rot(t.tails[i], t.tails[i+1], c, s)
	}
}

// update adds aaᵀ to RᵀR, overwriting a. It sets tail so that the tails' Gram matrix falls by tail·tailᵀ.
func (t *triangle) update(a, tail []float64) {
	clear(tail)
	for i, row := range t.rows[:t.n] {
		if a[i] != 0 {
			c, s := rotation(row[i], a[i])
			kernel.Rot(row[i:t.n], a[i:t.n], c, s)
			if t.width > 0 {
				kernel.Rot(t.tails[i], tail, c, s)
			}
		}
	}
}

// downdate takes aaᵀ from RᵀR, overwriting a, or returns false if that is not safe. It sets tail so
// that the tails' Gram matrix rises by tail·tailᵀ.
func (t *triangle) downdate(a, tail []float64) bool {
	a = a[:t.n]
	t.solveT(a)
	square := 1 - kernel.Dot(a, a)
	if !(square > safeDowndate) {
		return false
	}
	alpha := math.Sqrt(square)
	t.spare = slices.Grow(t.spare[:0], t.n+t.width)[:t.n+t.width]
	clear(t.spare)
	row, rowTail := t.spare[:t.n], t.spare[t.n:]
	for i := 0; i < t.n && t.width > 0; i++ {
		kernel.Axpy(rowTail, -a[i]/alpha, t.tails[i])
	}
	copy(tail, rowTail)
	for i := t.n - 1; i >= 0; i-- {
		c, s := rotation(alpha, a[i])
		alpha = c*alpha + s*a[i]
		kernel.Rot(row[i:], t.rows[i][i:t.n], c, s)
		if t.width > 0 {
			kernel.Rot(rowTail, t.tails[i], c, s)
		}
	}
	return true
}

// eliminate adds v[j] times column q to each column j, and then deletes column q.
func (t *triangle) eliminate(q int, v []float64) {
	for i := q - 1; i >= 0; i-- {
		t.rows[i+1][i] = 0
		t.rotate(i, t.rows[i][q], t.rows[i+1][q])
	}
	kernel.Axpy(t.rows[0][:t.n], t.rows[0][q], v)
	for i := range q {
		t.rotate(i, t.rows[i][i], t.rows[i+1][i])
	}
	t.remove(q)
}

// shortRow is the length below which a plain loop beats a call of a kernel.
const shortRow = 12

// solveT overwrites x with R⁻ᵀx.
func (t *triangle) solveT(x []float64) {
	x = x[:t.n]
	for i, row := range t.rows[:t.n] {
		if x[i] == 0 {
			continue
		}
		// The reciprocal does not wait for x.
		v, rest := x[i]*(1/row[i]), x[i+1:]
		if x[i], row = v, row[i+1:][:len(rest)]; len(rest) >= shortRow {
			kernel.Axpy(rest, -v, row)
			continue
		}
		for k, r := range row {
			rest[k] -= v * r
		}
	}
}

// solve overwrites x with R⁻¹x.
func (t *triangle) solve(x []float64) {
	for i := t.n - 1; i >= 0; i-- {
		v, row, rest := x[i], t.rows[i][i:t.n], x[i+1:t.n]
		if len(rest) >= shortRow {
			v -= kernel.Dot(rest, row[1:])
		} else {
			for k := len(rest); k > 0; k-- {
				v -= rest[k-1] * row[k]
			}
		}
		x[i] = v * (1 / row[0])
	}
}
