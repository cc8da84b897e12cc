package sparse

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// remainder is the dense end of an elimination, by columns. As in a front, pivots are taken
// from the end, and the true matrix is a − Σ l[t]·u[t]ᵀ over the pending ones.
type remainder struct {
	rows, cols      []int32 // those left
	height, breadth int     // the strides of a and l, and of u
	a, l, u         []float64
	pending         int
	coef            [panelWidth]float64
	blas            kernel.Workspace
}

// finishDense completes the elimination with partial pivoting.
func (e *elimination) finishDense() {
	d := e.remainder()
	e.work += d.height * d.breadth * (8 + min(d.height, d.breadth)/32)
	for len(d.cols) > 0 && len(d.rows) > 0 {
		col, l := d.takeColumn()
		best, peak := 0, kernel.MaxAbs(l)
		if peak <= dependentBelow*e.scale[col] {
			continue
		}
		for best < len(l)-1 && math.Abs(l[best]) != peak {
			best++
		}
		pivot := l[best]
		row, u := d.takeRow(best)
		l = l[:len(l)-1]
		kernel.Scale(l, 1/pivot, l)
		e.pivots = append(e.pivots, luPivot{row, col, pivot})
		e.lower.addNonzeros(d.rows, l)
		e.lower.end(row)
		e.upper.addNonzeros(d.cols, u)
		e.upper.end(row)
		for at, j := range d.cols {
			if size := math.Abs(u[at]); size > e.scale[j] {
				e.scale[j] = size
			}
		}
		if d.pending++; d.pending == panelWidth {
			d.blas.Gemm(d.a, d.height, len(d.cols), len(d.rows), d.pending, -1, d.u, d.breadth, d.l, d.height)
			d.pending = 0
		}
	}
}

func (e *elimination) remainder() *remainder {
	d := &remainder{}
	for i, key := range e.rowsByCount.key {
		if key != none {
			e.place[i] = int32(len(d.rows))
			d.rows = append(d.rows, int32(i))
		}
	}
	// The shortest columns go last, to be eliminated first.
	for count := len(d.rows); count > 0; count-- {
		for j := e.colsByCount.head[count]; j != none; j = e.colsByCount.next[j] {
			d.cols = append(d.cols, j)
		}
	}
	d.height, d.breadth = len(d.rows), len(d.cols)
	d.a = kernel.Floats(d.height * d.breadth)
	d.l, d.u = kernel.Floats(panelWidth*d.height), kernel.Floats(panelWidth*d.breadth)
	for at, j := range d.cols {
		for p, i := range e.columns[j].index {
			d.a[at*d.height+int(e.place[i])] = e.columns[j].value[p]
		}
	}
	return d
}

// takeColumn removes the last column, and builds it as the next l.
func (d *remainder) takeColumn() (col int32, l []float64) {
	last := len(d.cols) - 1
	col, d.cols = d.cols[last], d.cols[:last]
	l = d.l[d.pending*d.height:][:len(d.rows)]
	copy(l, d.a[last*d.height:])
	for t := range d.pending {
		d.coef[t] = -d.u[t*d.breadth+last]
	}
	kernel.Combine(l, d.l, d.height, d.coef[:d.pending])
	return col, l
}

// takeRow removes row r, putting the last in its place, and builds it as the next u.
func (d *remainder) takeRow(r int) (row int32, u []float64) {
	last := len(d.rows) - 1
	row, d.rows[r] = d.rows[r], d.rows[last]
	d.rows = d.rows[:last]
	u = d.u[d.pending*d.breadth:][:len(d.cols)]
	for at := range u {
		column := d.a[at*d.height:]
		u[at], column[r] = column[r], column[last]
	}
	for t := range d.pending + 1 {
		l := d.l[t*d.height:]
		d.coef[t], l[r] = -l[r], l[last]
	}
	kernel.Combine(u, d.u, d.breadth, d.coef[:d.pending])
	return row, u
}
