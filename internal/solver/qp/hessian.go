package qp

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
)

// Hessian is a symmetric matrix as an operator.
type Hessian interface {
	Order() int
	// Times sets dst to Hx, where x has the given nonzero elements.
	Times(dst []float64, index []int32, value []float64)
	// Sizes returns the size of each column: its diagonal element if H is semidefinite by its form,
	// and otherwise its largest element.
	Sizes() []float64
	// weighted returns weight·H, with scratch space of its own.
	weighted(weight float64) Hessian
}

// scalable is a Hessian whose variables can be scaled one by one.
type scalable interface {
	// norms sets dst[j] to the largest element of column j of diag(d)·H·diag(d).
	norms(dst, d []float64)
	// scaled returns weight·diag(d)·H·diag(d).
	scaled(d []float64, weight float64) Hessian
}

// Sparse is a matrix with both triangles stored.
type Sparse struct{ *sparse.Matrix }

// Zero returns the Hessian of a linear program.
func Zero(n int) Sparse { return Sparse{sparse.New(n, n, nil)} }

// Order implements Hessian.
func (h Sparse) Order() int { return h.Cols }

// Times implements Hessian.
func (h Sparse) Times(dst []float64, index []int32, value []float64) {
	clear(dst)
	for p, j := range index {
		if value[p] != 0 {
			h.AddColumn(dst, int(j), value[p])
		}
	}
}

// timesAll sets dst to Hx. With few elements to a column, looking for the zeros of x costs more than it saves.
func (h Sparse) timesAll(dst, x []float64) {
	index, value, p := h.Index, h.Value[:len(h.Index)], 0
	for j, end := range h.Start[1:] {
		sum := 0.0
		for ; p < end; p++ {
			sum += value[p] * x[index[p]]
		}
		dst[j] = sum
	}
}

// Sizes implements Hessian.
func (h Sparse) Sizes() []float64 {
	sizes := make([]float64, h.Cols)
	for j := range sizes {
		_, value := h.Column(j)
		sizes[j] = kernel.MaxAbs(value)
	}
	return sizes
}

func (h Sparse) weighted(weight float64) Hessian {
	return h.scaled(slices.Repeat([]float64{1}, h.Cols), weight)
}

func (h Sparse) norms(dst, d []float64) {
	for j := range h.Cols {
		index, value := h.Column(j)
		dst[j] = 0
		for p, i := range index {
			dst[j] = max(dst[j], math.Abs(value[p])*d[i]*d[j])
		}
	}
}

func (h Sparse) scaled(d []float64, weight float64) Hessian {
	s := scaleMatrix(h.Matrix, d, d)
	kernel.Scale(s.Value, weight, s.Value)
	return Sparse{s}
}

// Compress returns the nonzero elements of any Hessian.
func Compress(h Hessian) *sparse.Matrix {
	if s, ok := h.(Sparse); ok {
		return s.Matrix
	}
	n := h.Order()
	var entries []sparse.Entry
	column := make([]float64, n)
	for j := range n {
		h.Times(column, []int32{int32(j)}, []float64{1})
		for i, v := range column[:j+1] {
			if v != 0 {
				entries = append(entries, sparse.Entry{Row: i, Col: j, Value: v})
				if i != j {
					entries = append(entries, sparse.Entry{Row: j, Col: i, Value: v})
				}
			}
		}
	}
	return sparse.New(n, n, entries)
}

// Split is the Hessian of variables that are pieces of the variables of Whole: piece j adds to
// variable Of[j]. The pieces of one variable are consecutive.
type Split struct {
	Whole   Hessian
	Of      []int32
	index   []int32
	value   []float64
	product []float64
}

// NewSplit returns the Hessian of the pieces.
func NewSplit(whole Hessian, of []int32) *Split {
	return &Split{Whole: whole, Of: of, product: make([]float64, whole.Order())}
}

// Order implements Hessian.
func (h *Split) Order() int { return len(h.Of) }

// Times implements Hessian.
func (h *Split) Times(dst []float64, index []int32, value []float64) {
	h.index, h.value = h.index[:0], h.value[:0]
	for p, j := range index {
		if last := len(h.index) - 1; last >= 0 && h.index[last] == h.Of[j] {
			h.value[last] += value[p]
		} else {
			h.index, h.value = append(h.index, h.Of[j]), append(h.value, value[p])
		}
	}
	h.Whole.Times(h.product, h.index, h.value)
	kernel.Gather(dst, h.product, h.Of)
}

// Sizes implements Hessian.
func (h *Split) Sizes() []float64 {
	sizes := make([]float64, len(h.Of))
	kernel.Gather(sizes, h.Whole.Sizes(), h.Of)
	return sizes
}

func (h *Split) weighted(weight float64) Hessian { return NewSplit(h.Whole.weighted(weight), h.Of) }

// Share returns h with scratch space of its own, for another goroutine.
func Share(h Hessian) Hessian { return h.weighted(1) }
