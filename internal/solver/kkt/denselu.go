package kkt

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// denseLU is a small square matrix, factorised with partial pivoting.
type denseLU struct {
	n     int
	a     []float64
	swaps []int
}

// resize returns the zero matrix of order n, by rows, to be filled before factor.
func (d *denseLU) resize(n int) []float64 {
	d.n, d.a = n, slices.Grow(d.a[:0], n*n)[:n*n]
	clear(d.a)
	return d.a
}

// factor returns the smallest pivot in absolute value; +Inf for an empty matrix.
func (d *denseLU) factor() float64 {
	n, least := d.n, math.Inf(1)
	d.swaps = d.swaps[:0]
	for k := range n {
		p := k
		for i := k + 1; i < n; i++ {
			if math.Abs(d.a[i*n+k]) > math.Abs(d.a[p*n+k]) {
				p = i
			}
		}
		d.swaps = append(d.swaps, p)
		pivotRow := d.a[k*n:][:n]
		for j := 0; p != k && j < n; j++ {
			pivotRow[j], d.a[p*n+j] = d.a[p*n+j], pivotRow[j]
		}
		least = min(least, math.Abs(pivotRow[k]))
		for i := k + 1; i < n; i++ {
			if row := d.a[i*n:][:n]; row[k] != 0 {
				row[k] /= pivotRow[k]
				kernel.Axpy(row[k+1:], -row[k], pivotRow[k+1:])
			}
		}
	}
	return least
}

func (d *denseLU) solve(x []float64) {
	n := d.n
	for k, p := range d.swaps {
		x[k], x[p] = x[p], x[k]
	}
	for i := range n {
		x[i] -= kernel.Dot(x[:i], d.a[i*n:])
	}
	for i := n - 1; i >= 0; i-- {
		x[i] = (x[i] - kernel.Dot(x[i+1:n], d.a[i*n+i+1:])) / d.a[i*n+i]
	}
}
