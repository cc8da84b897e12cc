package qp

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
)

// Data is a problem as the public packages take it. An activeset.Problem converts to it.
type Data struct {
	H               mat.Symmetric
	Cost            []float64
	Constant        float64
	A               mat.Matrix
	Min, Max        []float64
	Lower, Upper    []float64
	Variables, Rows []string
}

// Name returns the name of variable j, counting the rows after the variables.
func (d *Data) Name(j int) string {
	names, prefix := d.Variables, "x"
	if n := len(d.Cost); j >= n {
		names, prefix, j = d.Rows, "r", j-n
	}
	if j < len(names) {
		return names[j]
	}
	return prefix + strconv.Itoa(j+1)
}

// Model checks the data and returns them as a model. Limits that cross are left to CheckOrder.
func (d *Data) Model() (*Model, error) { return d.ModelIn(nil) }

// ModelIn is Model with memory from an arena.
func (d *Data) ModelIn(arena *Arena) (*Model, error) {
	n := len(d.Cost)
	if n == 0 {
		return nil, errors.New("the problem has no variables: Cost is empty")
	}
	a, err := d.matrix(n)
	if err != nil {
		return nil, err
	}
	if len(d.Variables) != 0 && len(d.Variables) != n {
		return nil, fmt.Errorf("the field Variables has %d names, but should have %d", len(d.Variables), n)
	}
	if len(d.Rows) != 0 && len(d.Rows) != a.m {
		return nil, fmt.Errorf("the field Rows has %d names, but should have %d", len(d.Rows), a.m)
	}
	// Beside many dense rows, a sparse H saves nothing.
	h, err := d.hessian(n, a.filled && a.m*filledShare >= n && a.m+n > 2*smallDense)
	if err != nil {
		return nil, err
	}
	m := newModel(h, a, arena)
	if err := d.Load(m); err != nil {
		return nil, err
	}
	if dense, ok := h.(*Dense); ok && n <= smallDense {
		dense.arena = arena
	}
	m.Convex, m.Definite = Convexity(h)
	return m, nil
}

// Load checks the costs and limits, and copies them into m.
func (d *Data) Load(m *Model) error {
	if !finite(d.Constant) {
		return fmt.Errorf("the constant is %v; it must be finite", d.Constant)
	}
	if len(d.Cost) != m.N {
		return fmt.Errorf("there are %d costs, but %d variables", len(d.Cost), m.N)
	}
	return errors.Join(
		d.Fill(m.Cost, 0, m.N, "Cost", d.Cost, 0),
		d.Fill(m.Lower, 0, m.N, "Lower", d.Lower, math.Inf(-1)), d.Fill(m.Upper, 0, m.N, "Upper", d.Upper, math.Inf(1)),
		d.Fill(m.Lower, m.N, m.M, "Min", d.Min, math.Inf(-1)), d.Fill(m.Upper, m.N, m.M, "Max", d.Max, math.Inf(1)))
}

// NoLimit is the size from which a limit counts as none.
const NoLimit = 1e20

// AsLimit makes infinite a number of size NoLimit or more, which is how many programs write that there is no limit.
func AsLimit(v float64) float64 {
	if math.Abs(v) >= NoLimit {
		return math.Copysign(math.Inf(1), v)
	}
	return v
}

// Fill copies the count values of a field into dst, from first on. Each must be finite or equal to
// absent, which also stands in for them all if there are none. An infinite absent marks a field of
// limits, and takes the place of those beyond NoLimit on its side.
func (d *Data) Fill(dst []float64, first, count int, field string, values []float64, absent float64) error {
	dst = dst[first:][:count]
	if len(values) == 0 {
		for k := range dst {
			dst[k] = absent
		}
		return nil
	}
	if len(values) != count {
		return fmt.Errorf("%s has %d elements, but should have %d", field, len(values), count)
	}
	copy(dst, values)
	if kernel.Dot(dst, dst) < NoLimit*NoLimit/2 {
		return nil
	}
	for k, v := range dst {
		if absent > 0 && v >= NoLimit || absent < 0 && v <= -NoLimit {
			dst[k] = absent
		} else if !finite(v) {
			return fmt.Errorf("%s of %s cannot be %v", field, d.Name(first+k), v)
		}
	}
	return nil
}

// CheckOrder reports a pair of limits that cross at every t.
func (d *Data) CheckOrder(m *Model) error {
	for j := range m.Size() {
		if m.Lower[j] > m.Upper[j] && m.DLower[j] == m.DUpper[j] {
			return fmt.Errorf("the limits of %s cross: its lower limit %v is above its upper limit %v", d.Name(j), m.Lower[j], m.Upper[j])
		}
	}
	return nil
}

func (d *Data) matrix(n int) (*stored, error) {
	if d.A == nil {
		return sparseMatrix(sparse.New(0, n, nil)), nil
	}
	if _, cols := d.A.Dims(); cols != n {
		return nil, fmt.Errorf("the matrix A has %d columns, but there are %d variables", cols, n)
	}
	if dense, ok := d.A.(*mat.Dense); ok {
		raw := dense.RawMatrix()
		if raw.Stride != n {
			raw = mat.DenseCopyOf(dense).RawMatrix()
		}
		if data := raw.Data[:raw.Rows*n]; finite(kernel.Dot(data, data)) && filled(data, n, raw.Rows, n, filledShare) {
			return &stored{m: raw.Rows, n: n, dense: data, filled: true}, nil
		}
	}
	a, err := nonzeros(d.A, func(i, j int, v float64) error {
		return fmt.Errorf("the element of A in row %s and column %s is %v; it must be finite", d.Name(n+i), d.Name(j), v)
	})
	return sparseMatrix(a), err
}

// filled reports whether more than one element in share is nonzero, in a matrix stored by rows.
func filled(data []float64, stride, rows, cols, share int) bool {
	needed := rows * cols / share
	for i := range rows {
		for _, v := range data[i*stride:][:cols] {
			if v != 0 {
				if needed--; needed < 0 {
					return true
				}
			}
		}
	}
	return false
}

func nonzeros(a mat.Matrix, complain func(i, j int, v float64) error) (*sparse.Matrix, error) {
	rows, cols := a.Dims()
	var entries []sparse.Entry
	var err error
	keep := func(i, j int, v float64) {
		if !finite(v) {
			err = complain(i, j, v)
		}
		if v != 0 {
			entries = append(entries, sparse.Entry{Row: i, Col: j, Value: v})
		}
	}
	if doer, ok := a.(mat.NonZeroDoer); ok {
		doer.DoNonZero(keep)
	} else if _, ok := a.(mat.Diagonal); ok {
		for i := range rows {
			keep(i, i, a.At(i, i))
		}
	} else {
		for i := range rows {
			for j := range cols {
				keep(i, j, a.At(i, j))
			}
		}
	}
	return sparse.New(rows, cols, entries), err
}

// Factored is a matrix given as loadings·core·loadingsᵀ + diag(diagonal).
type Factored interface {
	Parts() (loadings *mat.Dense, core *mat.SymDense, diagonal []float64)
}

func (d *Data) hessian(n int, dense bool) (Hessian, error) {
	if d.H == nil {
		return Zero(n), nil
	}
	if order := d.H.SymmetricDim(); order != n {
		return nil, fmt.Errorf("the matrix H has order %d, but there are %d variables", order, n)
	}
	complain := func(i, j int, v float64) error {
		return fmt.Errorf("the element of H for %s and %s is %v; it must be finite", d.Name(i), d.Name(j), v)
	}
	switch h := d.H.(type) {
	case Factored:
		loadings, core, diagonal := h.Parts()
		return NewLowRank(loadings, core, diagonal, 0)
	case *mat.SymDense:
		full, err := NewDense(h, complain)
		if err != nil || dense || full.filled() {
			return full, err
		}
	}
	h, err := nonzeros(d.H, complain)
	if err == nil && (len(h.Value) > n*n/3 || dense && len(h.Value) >= n) {
		return NewDense(d.H, complain)
	}
	return Sparse{h}, err
}

// CheckStart checks a guess at x and a number of starts.
func (d *Data) CheckStart(guess []float64, starts int) error {
	if starts < 0 {
		return fmt.Errorf("the number of starts cannot be %d", starts)
	}
	if len(guess) != 0 && len(guess) != len(d.Cost) {
		return fmt.Errorf("the start has %d elements, but there are %d variables", len(guess), len(d.Cost))
	}
	for j, v := range guess {
		if math.IsInf(v, 0) {
			return fmt.Errorf("the start of %s cannot be %v", d.Name(j), v)
		}
	}
	return nil
}
