package problem

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/exchange"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/parametric"
)

// programFile is a problem from Python, under the names of its arguments there. If it maximises, it is already negated.
type programFile struct {
	H, A                                    *matrixFile
	C, Constant, Min, Max, Lower, Upper, X0 exchange.Array
	DCost                                   exchange.Array `json:"d_cost"`
	DRHS                                    exchange.Array `json:"d_rhs"`
	DLower                                  exchange.Array `json:"d_lower"`
	DUpper                                  exchange.Array `json:"d_upper"`
	Variables, Rows                         []string
	Maximize                                bool

	reader *exchange.Reader
	err    error
}

// matrixFile is all the elements by rows or, if it is sparse, some of them with their places.
type matrixFile struct {
	Sparse                bool
	Values, Rows, Columns exchange.Array
}

func readExchange(source *table.Source) (*File, error) {
	f := new(programFile)
	var err error
	if f.reader, err = source.Exchange(f); err != nil {
		return nil, err
	}
	p := &activeset.Problem{Cost: f.floats(f.C), Variables: f.Variables, Rows: f.Rows,
		Min: f.limits(f.Min), Max: f.limits(f.Max), Lower: f.limits(f.Lower), Upper: f.limits(f.Upper)}
	if constant := f.floats(f.Constant); constant != nil {
		p.Constant = constant[0]
	}
	n, m := len(f.Variables), len(f.Rows)
	if f.H != nil {
		p.H = f.symmetric(f.matrix("H", f.H, n, n))
	}
	if f.A != nil && m > 0 {
		p.A = f.matrix("A", f.A, m, n)
	}
	direction := parametric.Direction{Cost: f.floats(f.DCost), RHS: f.floats(f.DRHS), Lower: f.floats(f.DLower), Upper: f.floats(f.DUpper)}
	return &File{Problem: p, Start: f.floats(f.X0), Direction: direction, Maximize: f.Maximize}, f.err
}

func (f *programFile) fail(err error) { f.err = cmp.Or(f.err, err) }

func (f *programFile) floats(a exchange.Array) []float64 {
	values, err := f.reader.Floats(nil, a)
	f.fail(err)
	return values
}

// limits takes a size of 1e20 or more for no limit, as the other formats do.
func (f *programFile) limits(a exchange.Array) []float64 {
	values := f.floats(a)
	for k, v := range values {
		if math.Abs(v) >= 1e20 {
			values[k] = math.Copysign(math.Inf(1), v)
		}
	}
	return values
}

// matrix keeps the form that it was given in, but makes a small one dense, as the other formats do. It is nil after a failure.
func (f *programFile) matrix(name string, given *matrixFile, rows, columns int) mat.Matrix {
	values, i, j := f.floats(given.Values), f.floats(given.Rows), f.floats(given.Columns)
	switch {
	case !given.Sparse && len(values) == rows*columns && len(values) > 0:
		return mat.NewDense(rows, columns, values)
	case !given.Sparse || len(i) != len(values) || len(j) != len(values):
		f.fail(fmt.Errorf("%s is not %d × %d", name, rows, columns))
		return nil
	}
	all := make([]activeset.Entry, len(values))
	for k, v := range values {
		all[k] = activeset.Entry{Row: int(i[k]), Col: int(j[k]), Value: v}
	}
	sparse, err := activeset.NewSparse(rows, columns, all)
	if err != nil {
		f.fail(fmt.Errorf("%s: %w", name, err))
		return nil
	}
	if len(f.Variables)+len(f.Rows) <= largestDense {
		return mat.DenseCopyOf(sparse)
	}
	return sparse
}

// symmetric averages the two halves of H, which may differ only by the rounding of the arithmetic that made them.
func (f *programFile) symmetric(h mat.Matrix) mat.Symmetric {
	const noise = 1e-10
	mean := func(i, j int) float64 {
		a, b := h.At(i, j), h.At(j, i)
		if a == b {
			return a
		}
		if f.err == nil && math.Abs(a-b) > noise*(math.Abs(a)+math.Sqrt(math.Abs(h.At(i, i)*h.At(j, j)))) {
			f.err = fmt.Errorf("H is not symmetric: H[%d, %d] is %v, but H[%d, %d] is %v; give both triangles", i, j, a, j, i, b)
		}
		return a/2 + b/2
	}
	n := len(f.Variables)
	switch h := h.(type) {
	case *mat.Dense:
		for i := range n {
			for j := range i {
				v := mean(i, j)
				h.Set(i, j, v)
				h.Set(j, i, v)
			}
		}
		return mat.NewSymDense(n, h.RawMatrix().Data)
	case *activeset.Sparse:
		var half []activeset.Entry
		h.DoNonZero(func(i, j int, _ float64) {
			if i >= j || h.At(j, i) == 0 {
				half = append(half, activeset.Entry{Row: i, Col: j, Value: mean(i, j)})
			}
		})
		sparse, err := activeset.NewSparseSym(n, half)
		f.fail(err)
		return sparse
	}
	return nil
}
