package kkt

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// symmetricQR holds the factors QR of a symmetric matrix that may be indefinite, and for a while
// singular. Plane rotations follow each change in a number of operations that goes with its area.
type symmetricQR struct {
	n     int
	r, qt [][]float64 // the rows of R and of Qᵀ; those from n on are spare
	work  []float64
}

// grow makes room for one more row and column.
func (f *symmetricQR) grow() {
	if f.n < len(f.r) {
		return
	}
	room := f.n + f.n/2 + 16
	block, rows := make([]float64, 2*room*room), make([][]float64, 2*room)
	for i := range room {
		rows[i], rows[room+i] = block[2*i*room:][:room], block[(2*i+1)*room:][:room]
		if i < f.n {
			copy(rows[i], f.r[i])
			copy(rows[room+i], f.qt[i])
		}
	}
	f.r, f.qt, f.work = rows[:room:room], rows[room:], make([]float64, room)
}

// rotate turns rows i and k, from a column on, by the rotation that zeroes b against a, and returns what a becomes.
func (f *symmetricQR) rotate(i, k, from int, a, b float64) float64 {
	if b == 0 {
		return a
	}
	c, s := rotation(a, b)
	kernel.Rot(f.r[i][from:f.n], f.r[k][from:f.n], c, s)
	kernel.Rot(f.qt[i][:f.n], f.qt[k][:f.n], c, s)
	return c*a + s*b
}

// append adds a last row and column, whose last element is on the diagonal.
func (f *symmetricQR) append(border []float64) {
	f.grow()
	n := f.n
	for i, q := range f.qt[:n] {
		f.r[i][n], q[n] = kernel.Dot(q[:n], border), 0
	}
	copy(f.r[n], border[:n+1])
	clear(f.qt[n][:n])
	f.qt[n][n] = 1
	f.n++
	for i := range n {
		f.rotate(i, n, i, f.r[i][i], f.r[n][i])
	}
}

// gather turns w = Qᵀv into a multiple of the first unit vector, which leaves R a Hessenberg matrix.
func (f *symmetricQR) gather(w []float64) {
	for i := f.n - 2; i >= 0; i-- {
		f.r[i+1][i] = 0
		w[i] = f.rotate(i, i+1, i, w[i], w[i+1])
	}
}

// remove deletes row and column p.
func (f *symmetricQR) remove(p int) {
	for i, q := range f.qt[:f.n] {
		f.work[i] = q[p]
	}
	f.gather(f.work)
	firstR, firstQ := f.r[0], f.qt[0]
	copy(f.r, f.r[1:f.n])
	copy(f.qt, f.qt[1:f.n])
	f.r[f.n-1], f.qt[f.n-1] = firstR, firstQ
	for i := range f.n - 1 {
		from := max(p, i-1)
		copy(f.r[i][from:], f.r[i][from+1:f.n])
		copy(f.qt[i][p:], f.qt[i][p+1:f.n])
	}
	f.n--
	f.triangulate(p)
}

func (f *symmetricQR) triangulate(from int) {
	for i := from; i+1 < f.n; i++ {
		f.rotate(i, i+1, i, f.r[i][i], f.r[i+1][i])
	}
}

// update adds weight·vvᵀ.
func (f *symmetricQR) update(weight float64, v []float64) {
	if f.n == 0 {
		return
	}
	for i, q := range f.qt[:f.n] {
		f.work[i] = kernel.Dot(q[:f.n], v)
	}
	f.gather(f.work)
	kernel.Axpy(f.r[0][:f.n], weight*f.work[0], v)
	f.triangulate(0)
}

// solve overwrites x with the solution for it.
func (f *symmetricQR) solve(x []float64) {
	x = x[:f.n]
	for i, q := range f.qt[:f.n] {
		f.work[i] = kernel.Dot(x, q)
	}
	for i, r := range slices.Backward(f.r[:f.n]) {
		x[i] = (f.work[i] - kernel.Dot(x[i+1:], r[i+1:])) / r[i]
	}
}

// condition estimates the condition number from the diagonal of R, for a matrix scaled to about one.
func (f *symmetricQR) condition() float64 {
	least, largest := 1.0, 1.0
	for i, r := range f.r[:f.n] {
		least, largest = min(least, math.Abs(r[i])), max(largest, math.Abs(r[i]))
	}
	return largest / least
}
