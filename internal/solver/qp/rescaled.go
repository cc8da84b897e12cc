package qp

import (
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
)

// rescaled is diag(rows)·A·diag(columns) for a dense A. Its products read A itself, so that no copy
// competes with that for the cache.
type rescaled struct {
	a             *stored
	rows, columns []float64
	x, w          []float64
	copied        *stored
}

func newRescaled(a *stored, rows, columns []float64) *rescaled {
	work := make([]float64, a.n+a.m)
	return &rescaled{a: a, rows: rows[:a.m], columns: columns[:a.n], x: work[:a.n], w: work[a.n:]}
}

func (r *rescaled) Dims() (rows, cols int) { return r.a.Dims() }

func (r *rescaled) Times(dst, x []float64) {
	kernel.Mul(r.x, x, r.columns)
	r.a.Times(dst, r.x)
	kernel.Mul(dst[:r.a.m], dst, r.rows)
}

func (r *rescaled) AddRows(dst, w []float64) {
	kernel.Mul(r.w, w, r.rows)
	clear(r.x)
	r.a.AddRows(r.x, r.w)
	kernel.Mul(r.x, r.x, r.columns)
	kernel.Axpy(dst[:r.a.n], 1, r.x)
}

func (r *rescaled) Row(dst []float64, i int) {
	kernel.Mul(dst, r.a.row(i), r.columns)
	kernel.Scale(dst, r.rows[i], dst)
}

// written returns the matrix with its own elements.
func (r *rescaled) written() *stored {
	if r.copied == nil {
		r.copied = &stored{m: r.a.m, n: r.a.n, dense: kernel.Floats(r.a.m * r.a.n), filled: true}
		for i := range r.rows {
			r.Row(r.copied.row(i), i)
		}
	}
	return r.copied
}

func (r *rescaled) Columns() *sparse.Matrix                { return r.written().Columns() }
func (r *rescaled) Rows() *sparse.Matrix                   { return r.written().Rows() }
func (r *rescaled) Dense() []float64                       { return r.written().Dense() }
func (r *rescaled) rowTerms(i int, x []float64) float64    { return r.written().rowTerms(i, x) }
func (r *rescaled) columnTerms(j int, y []float64) float64 { return r.written().columnTerms(j, y) }
func (r *rescaled) rowNorms(dst, columns []float64)        { r.written().rowNorms(dst, columns) }
func (r *rescaled) scaled(rows, columns []float64) Matrix  { return r.written().scaled(rows, columns) }
func (r *rescaled) share() Matrix                          { return newRescaled(r.a, r.rows, r.columns) }
