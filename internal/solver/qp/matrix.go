package qp

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
)

// Matrix is the matrix A of a model's rows. Its stored forms are made when they are first asked for.
type Matrix interface {
	Dims() (rows, cols int)
	// Times sets dst to Ax.
	Times(dst, x []float64)
	// AddRows adds Aᵀw to dst.
	AddRows(dst, w []float64)
	// Row sets dst to row i.
	Row(dst []float64, i int)
	// Columns returns A in compressed columns, Rows returns Aᵀ likewise, and Dense returns A by rows.
	Columns() *sparse.Matrix
	Rows() *sparse.Matrix
	Dense() []float64

	// rowTerms returns element i of |A||x|, and columnTerms element j of |A|ᵀ|y|.
	rowTerms(i int, x []float64) float64
	columnTerms(j int, y []float64) float64
	// rowNorms sets dst to the largest element of each row of A·diag(columns), or of A if columns is nil.
	rowNorms(dst, columns []float64)
	// scaled returns diag(rows)·A·diag(columns).
	scaled(rows, columns []float64) Matrix
	// share returns the matrix with scratch space of its own.
	share() Matrix
}

// stored is a matrix given by its elements, in compressed columns or densely by rows.
type stored struct {
	m, n          int
	columns, rows *sparse.Matrix
	dense         []float64
	// filled says that products are faster in the dense form.
	filled bool
}

// filledShare says that a matrix is filled if one element in this many is nonzero.
const filledShare = 8

func sparseMatrix(a *sparse.Matrix) *stored {
	return &stored{m: a.Rows, n: a.Cols, columns: a, filled: a.Rows*a.Cols <= filledShare*len(a.Value)}
}

func (a *stored) Dims() (rows, cols int) { return a.m, a.n }

func (a *stored) Times(dst, x []float64) {
	if a.filled {
		kernel.Dots(dst[:a.m], a.Dense(), a.n, x[:a.n])
		return
	}
	clear(dst[:a.m])
	a.columns.AddProduct(dst, 1, x)
}

func (a *stored) AddRows(dst, w []float64) {
	if !a.filled {
		a.Rows().AddProduct(dst, 1, w)
		return
	}
	combineNonzero(dst[:a.n], a.Dense(), a.n, w[:a.m])
}

// combineNonzero is kernel.Combine for coefficients that are mostly zero.
func combineNonzero(dst, a []float64, stride int, coef []float64) {
	for i, v := range coef {
		if v != 0 {
			kernel.Axpy(dst, v, a[i*stride:])
		}
	}
}

func (a *stored) Columns() *sparse.Matrix {
	if a.columns == nil {
		a.columns = a.Rows().Transpose()
	}
	return a.columns
}

func (a *stored) Rows() *sparse.Matrix {
	switch {
	case a.rows != nil:
	case a.columns != nil:
		a.rows = a.columns.Transpose()
	default:
		a.rows = &sparse.Matrix{Rows: a.n, Cols: a.m, Start: make([]int, 1, a.m+1),
			Index: make([]int32, 0, len(a.dense)), Value: make([]float64, 0, len(a.dense))}
		for i := range a.m {
			for j, v := range a.row(i) {
				if v != 0 {
					a.rows.Index, a.rows.Value = append(a.rows.Index, int32(j)), append(a.rows.Value, v)
				}
			}
			a.rows.Start = append(a.rows.Start, len(a.rows.Index))
		}
	}
	return a.rows
}

func (a *stored) Dense() []float64 {
	if a.dense == nil {
		a.dense = make([]float64, a.m*a.n)
		for j := range a.n {
			index, value := a.columns.Column(j)
			for p, i := range index {
				a.dense[int(i)*a.n+j] = value[p]
			}
		}
	}
	return a.dense
}

func (a *stored) row(i int) []float64 { return a.Dense()[i*a.n:][:a.n] }

func (a *stored) rowTerms(i int, x []float64) float64 {
	if !a.filled {
		return sparseTerms(a.Rows(), i, x)
	}
	terms := 0.0
	for j, v := range a.row(i) {
		terms += math.Abs(v * x[j])
	}
	return terms
}

func (a *stored) columnTerms(j int, y []float64) float64 {
	if a.columns != nil {
		return sparseTerms(a.columns, j, y)
	}
	terms := 0.0
	for i, v := range y[:a.m] {
		if v != 0 {
			terms += math.Abs(v * a.dense[i*a.n+j])
		}
	}
	return terms
}

func sparseTerms(a *sparse.Matrix, j int, v []float64) float64 {
	terms := 0.0
	index, value := a.Column(j)
	for p, i := range index {
		terms += math.Abs(value[p] * v[i])
	}
	return terms
}

func (a *stored) rowNorms(dst, columns []float64) {
	if a.columns != nil {
		clear(dst)
		for j := range a.n {
			scale := 1.0
			if columns != nil {
				scale = columns[j]
			}
			index, value := a.columns.Column(j)
			for p, i := range index {
				dst[i] = max(dst[i], math.Abs(value[p])*scale)
			}
		}
		return
	}
	var work []float64
	if columns != nil {
		work = make([]float64, a.n)
	}
	for i := range dst {
		row := a.row(i)
		if columns != nil {
			kernel.Mul(work, row, columns)
			row = work
		}
		dst[i] = kernel.MaxAbs(row)
	}
}

// raiseColumnNorms raises dst to the largest element of each column of diag(rows)·A·diag(columns).
func (a *stored) raiseColumnNorms(dst, rows, columns []float64) {
	if a.columns == nil {
		for i, scale := range rows {
			for j, v := range a.row(i) {
				if v = math.Abs(v) * scale * columns[j]; v > dst[j] {
					dst[j] = v
				}
			}
		}
		return
	}
	for j := range dst {
		index, value := a.columns.Column(j)
		for p, i := range index {
			dst[j] = max(dst[j], math.Abs(value[p])*rows[i]*columns[j])
		}
	}
}

func (a *stored) scaled(rows, columns []float64) Matrix {
	if a.columns != nil {
		return sparseMatrix(scaleMatrix(a.columns, rows, columns))
	}
	return newRescaled(a, rows, columns)
}

func (a *stored) Row(dst []float64, i int) {
	if a.filled {
		copy(dst, a.row(i))
		return
	}
	clear(dst)
	a.Rows().AddColumn(dst, i, 1)
}

func (a *stored) share() Matrix {
	s := *a
	return &s
}

func scaleMatrix(a *sparse.Matrix, rows, columns []float64) *sparse.Matrix {
	s := *a
	s.Value = slices.Clone(a.Value)
	for j := range s.Cols {
		index, value := s.Column(j)
		for p, i := range index {
			value[p] *= rows[i] * columns[j]
		}
	}
	return &s
}
