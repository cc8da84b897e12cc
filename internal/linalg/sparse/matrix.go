// Package sparse holds matrices in compressed columns, and orders and factorises them.
package sparse

// Matrix is a sparse matrix in compressed columns. Column j has the entries
// Value[Start[j]:Start[j+1]], in the rows that Index gives, in increasing order.
type Matrix struct {
	Rows, Cols int
	Start      []int
	Index      []int32
	Value      []float64
}

// Entry is one element of a matrix.
type Entry struct {
	Row, Col int
	Value    float64
}

// New builds a matrix from entries in any order. Repeats are summed and zeros dropped.
func New(rows, cols int, entries []Entry) *Matrix {
	t := &Matrix{Rows: cols, Cols: rows, Start: make([]int, rows+1),
		Index: make([]int32, len(entries)), Value: make([]float64, len(entries))}
	for _, e := range entries {
		t.Start[e.Row+1]++
	}
	next := t.accumulate()
	for _, e := range entries {
		t.Index[next[e.Row]], t.Value[next[e.Row]] = int32(e.Col), e.Value
		next[e.Row]++
	}
	a := t.Transpose()
	kept, p := 0, 0
	for j := range cols {
		for end := a.Start[j+1]; p < end; {
			i, sum := a.Index[p], 0.0
			for ; p < end && a.Index[p] == i; p++ {
				sum += a.Value[p]
			}
			if sum != 0 {
				a.Index[kept], a.Value[kept] = i, sum
				kept++
			}
		}
		a.Start[j+1] = kept
	}
	a.Index, a.Value = a.Index[:kept], a.Value[:kept]
	return a
}

// accumulate turns the counts in Start[1:] into offsets, and returns a copy of them.
func (a *Matrix) accumulate() []int {
	for j := range a.Cols {
		a.Start[j+1] += a.Start[j]
	}
	return append([]int(nil), a.Start...)
}

// Column returns the rows and values of column j, without copying.
func (a *Matrix) Column(j int) ([]int32, []float64) {
	from, to := a.Start[j], a.Start[j+1]
	return a.Index[from:to], a.Value[from:to]
}

// Transpose returns Aᵀ.
func (a *Matrix) Transpose() *Matrix {
	t := &Matrix{Rows: a.Cols, Cols: a.Rows, Start: make([]int, a.Rows+1),
		Index: make([]int32, len(a.Index)), Value: make([]float64, len(a.Index))}
	for _, i := range a.Index {
		t.Start[i+1]++
	}
	next := t.accumulate()
	for j := range a.Cols {
		index, value := a.Column(j)
		for p, i := range index {
			t.Index[next[i]], t.Value[next[i]] = int32(j), value[p]
			next[i]++
		}
	}
	return t
}

// AddColumn adds alpha times column j to dst.
func (a *Matrix) AddColumn(dst []float64, j int, alpha float64) {
	index, value := a.Column(j)
	for p, i := range index {
		dst[i] += alpha * value[p]
	}
}

// DotColumn returns the inner product of column j and y.
func (a *Matrix) DotColumn(j int, y []float64) float64 {
	index, value := a.Column(j)
	sum := 0.0
	for p, i := range index {
		sum += value[p] * y[i]
	}
	return sum
}

// AddProduct adds alpha·Ax to dst, skipping the zeros of x.
func (a *Matrix) AddProduct(dst []float64, alpha float64, x []float64) {
	for j, v := range x[:a.Cols] {
		if v != 0 {
			a.AddColumn(dst, j, alpha*v)
		}
	}
}
