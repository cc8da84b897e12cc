package qp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// Dense is Weight times a matrix stored by rows, with both triangles filled.
type Dense struct {
	N, Stride int
	Data      []float64
	Weight    float64
	// Semidefinite spares Sizes a pass over the whole matrix.
	Semidefinite bool
	coef         []float64
	// spare is the scratch space of the test for definiteness, shared with the copies of h.
	spare chan []float64
	arena *Arena
}

// Scratch returns room for count numbers, which need not be zeros. The first caller gets the pages on
// which h was tested, so that there is no third copy of a large matrix.
func (h *Dense) Scratch(count int) []float64 {
	select {
	case block := <-h.spare:
		if len(block) >= count {
			return block[:count]
		}
	default:
	}
	return h.floats(count)
}

func (h *Dense) floats(count int) []float64 {
	if h.arena != nil {
		return h.arena.Floats(count)
	}
	return kernel.Floats(count)
}

// Order implements Hessian.
func (h *Dense) Order() int { return h.N }

// Row returns row j, without its weight.
func (h *Dense) Row(j int) []float64 { return h.Data[j*h.Stride:][:h.N] }

// Times implements Hessian.
func (h *Dense) Times(dst []float64, index []int32, value []float64) {
	h.coef = append(h.coef[:0], value...)
	kernel.Scale(h.coef, h.Weight, h.coef)
	clear(dst)
	kernel.CombineRows(dst, h.Data, h.Stride, index, h.coef)
}

// smallDense is the order up to which looking for the zeros of x costs more than it saves.
const smallDense = 64

// timesAll sets dst to Hx.
func (h *Dense) timesAll(dst, x []float64) {
	clear(dst)
	kernel.Combine(dst, h.Data, h.Stride, x)
	kernel.Scale(dst, h.Weight, dst)
}

// Sizes implements Hessian.
func (h *Dense) Sizes() []float64 {
	sizes := make([]float64, h.N)
	for j := range sizes {
		if h.Semidefinite {
			sizes[j] = h.Weight * math.Abs(h.Row(j)[j])
		} else {
			sizes[j] = h.Weight * kernel.MaxAbs(h.Row(j))
		}
	}
	return sizes
}

func (h *Dense) weighted(weight float64) Hessian {
	return &Dense{N: h.N, Stride: h.Stride, Data: h.Data, Weight: h.Weight * weight, Semidefinite: h.Semidefinite, spare: h.spare}
}

func (h *Dense) norms(dst, d []float64) {
	row := make([]float64, h.N)
	for j := range h.N {
		kernel.Mul(row, h.Row(j), d)
		dst[j] = h.Weight * d[j] * kernel.MaxAbs(row)
	}
}

func (h *Dense) scaled(d []float64, weight float64) Hessian {
	if slices.Min(d) == slices.Max(d) {
		return h.weighted(weight * d[0] * d[0])
	}
	s := &Dense{N: h.N, Stride: h.N, Data: h.floats(h.N * h.N), Weight: 1, Semidefinite: h.Semidefinite, spare: h.spare}
	for j := range h.N {
		kernel.Mul(s.Row(j), h.Row(j), d)
		kernel.Scale(s.Row(j), weight*h.Weight*d[j], s.Row(j))
	}
	return s
}

// filled reports whether a third of the elements are nonzero.
func (h *Dense) filled() bool { return filled(h.Data, h.Stride, h.N, h.N, 3) }

// NewDense returns a as a Hessian. It shares the storage of a *mat.SymDense that has both triangles filled.
func NewDense(a mat.Symmetric, complain func(i, j int, v float64) error) (*Dense, error) {
	n := a.SymmetricDim()
	if s, ok := a.(*mat.SymDense); ok {
		raw := s.RawSymmetric()
		if h := (&Dense{N: n, Stride: raw.Stride, Data: raw.Data, Weight: 1}); h.mirrored() {
			return h, nil
		}
	}
	h := &Dense{N: n, Stride: n, Data: kernel.Floats(n * n), Weight: 1}
	for i := range n {
		for j := i; j < n; j++ {
			v := a.At(i, j)
			if !finite(v) {
				return nil, complain(i, j, v)
			}
			h.Data[i*n+j], h.Data[j*n+i] = v, v
		}
	}
	return h, nil
}

// mirrored reports whether the two triangles are finite and equal. It works in tiles that fit the cache.
func (h *Dense) mirrored() bool {
	const tile = 32
	if h.N <= 8*tile {
		return h.mirroredRows(0, h.N, tile)
	}
	same := make([]bool, (h.N+tile-1)/tile)
	kernel.Parallel(len(same), func(band int) { same[band] = h.mirroredRows(band*tile, min(band*tile+tile, h.N), tile) })
	return !slices.Contains(same, false)
}

func (h *Dense) mirroredRows(top, end, tile int) bool {
	for left := 0; left < end; left += tile {
		for i := max(top, left); i < end; i++ {
			at := left*h.Stride + i
			for _, v := range h.Row(i)[left:min(left+tile, i+1)] {
				if v-h.Data[at] != 0 {
					return false
				}
				at += h.Stride
			}
		}
	}
	return true
}
