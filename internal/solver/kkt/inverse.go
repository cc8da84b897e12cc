package kkt

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// band is the number of rows of a triangle that are taken together, as a rectangle.
const band = 32

// inverseFactor is L⁻¹, where L is the Cholesky factor of a matrix. Unlike solves with L, products with
// it have no chain of steps that wait for each other. It is stored by rows, with zeros above the diagonal.
type inverseFactor struct {
	n, stride int
	data      []float64
}

func (f *inverseFactor) row(i int) []float64 { return f.data[i*f.stride:][:f.n] }

// times sets dst to L⁻¹v.
func (f *inverseFactor) times(dst, v []float64) {
	for top := 0; top < f.n; top += band {
		end := min(top+band, f.n)
		kernel.Dots(dst[top:end], f.data[top*f.stride:], f.stride, v[:end])
	}
}

// timesT sets dst to L⁻ᵀv.
func (f *inverseFactor) timesT(dst, v []float64) {
	clear(dst[:f.n])
	for top := 0; top < f.n; top += band {
		end := min(top+band, f.n)
		kernel.Combine(dst[:end], f.data[top*f.stride:], f.stride, v[top:end])
	}
}

// invert sets the factor from L by forward substitution. data must be zeros.
// With a workspace, it goes by blocks.
func (f *inverseFactor) invert(root []float64, space *kernel.Workspace) {
	n := f.n
	var panel []float64
	for top, count := 0, 0; top < n; top += count {
		if count = min(band, n-top); space == nil {
			count = n
		}
		if top > 0 {
			if panel == nil {
				panel = make([]float64, n*band)
			}
			kernel.Transpose(panel, count, root[top*n:], n, count, top)
			space.Gemm(f.data[top*f.stride:], f.stride, count, top, top, 1, panel, count, f.data, f.stride)
		}
		for k := top; k < top+count; k++ {
			row := f.row(k)[:k+1]
			kernel.Combine(row[:k], f.data[top*f.stride:], f.stride, root[k*n:][top:k])
			row[k] = -1
			kernel.Scale(row, -1/root[k*n+k], row)
		}
	}
}

// append borders the matrix by a column v, given the solution for v and the square of the new pivot.
func (f *inverseFactor) append(solution []float64, square float64) {
	if f.n == f.stride {
		grown := inverseFactor{n: f.n, stride: 2*f.n + 8}
		grown.data = make([]float64, grown.stride*grown.stride)
		for i := range f.n {
			copy(grown.row(i), f.row(i))
		}
		*f = grown
	}
	f.n++
	row, scale := f.row(f.n-1), 1/math.Sqrt(square)
	kernel.Scale(row[:f.n-1], -scale, solution)
	row[f.n-1] = scale
}

// remove deletes row and column p of the matrix. Rotations gather column p of the factor into its last row.
func (f *inverseFactor) remove(p int) {
	carried := f.row(p)[p]
	square := carried * carried
	for i := p; i+1 < f.n; i++ {
		upper, lower := f.row(i)[:i+2], f.row(i+1)
		next := lower[p]
		square += next * next
		length := math.Sqrt(square)
		scale := 1 / length
		kernel.Rot(upper, lower, next*scale, -carried*scale)
		copy(upper[p:], upper[p+1:])
		upper[i+1], carried = 0, length
	}
	f.n--
}
