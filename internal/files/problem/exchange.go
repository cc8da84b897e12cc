package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/exchange"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/solver/qp"
	"github.com/frontier/frontier/parametric"
)

// programFile is a problem from Python, under the names of its arguments there. If it maximises, it is already negated.
type programFile struct {
	H, A, C, Constant, Min, Max, Lower, Upper, X0 *arrayFile

	DCost  *arrayFile `json:"d_cost"`
	DRHS   *arrayFile `json:"d_rhs"`
	DLower *arrayFile `json:"d_lower"`
	DUpper *arrayFile `json:"d_upper"`

	Variables, Rows []string
	Maximize        bool

	reader *exchange.Reader
	n, m   int
	err    error
}

// arrayFile is all the elements by rows or, if it is sparse, some of them with their places.
type arrayFile struct {
	Shape                 []int
	Sparse                bool
	Values, Rows, Columns exchange.Array
}

func readExchange(source *table.Source) (*File, error) {
	f := new(programFile)
	var err error
	if f.reader, err = source.Exchange(f); err != nil {
		return nil, err
	}
	if f.C == nil || len(f.C.Shape) != 1 || f.C.Values.Len() == 0 {
		return nil, errors.New("c must be a vector with an element for each variable; give zeros if there is no linear term")
	}
	if f.n = f.C.Values.Len(); f.A != nil && len(f.A.Shape) == 1 {
		f.A.Shape = []int{1, f.A.Shape[0]}
	}
	if f.A != nil && len(f.A.Shape) > 0 {
		f.m = f.A.Shape[0]
	}
	byVariable := func(name string, a *arrayFile) []float64 { return f.vector(name, a, f.n, "element of c") }
	byRow := func(name string, a *arrayFile) []float64 { return f.vector(name, a, f.m, "row of A") }
	p := &activeset.Problem{
		H: f.symmetric(f.matrix("H", f.H, f.n)), Cost: byVariable("c", f.C), A: f.matrix("A", f.A, f.m),
		Min: asLimits(byRow("min", f.Min)), Max: asLimits(byRow("max", f.Max)),
		Lower: asLimits(byVariable("lower", f.Lower)), Upper: asLimits(byVariable("upper", f.Upper)),
		Variables: f.names("variables", f.Variables, "x", f.n), Rows: f.names("rows", f.Rows, "r", f.m),
	}
	if constant := f.vector("constant", f.Constant, 1, "objective"); constant != nil {
		p.Constant = constant[0]
	}
	file := &File{Problem: p, Start: byVariable("x0", f.X0), Maximize: f.Maximize, Direction: parametric.Direction{
		Cost: byVariable("d_cost", f.DCost), RHS: byRow("d_rhs", f.DRHS),
		Lower: byVariable("d_lower", f.DLower), Upper: byVariable("d_upper", f.DUpper),
	}}
	return file, f.err
}

func (f *programFile) fail(err error) { f.err = cmp.Or(f.err, err) }

func (f *programFile) floats(a exchange.Array) []float64 {
	values, err := f.reader.Floats(nil, a)
	f.fail(err)
	return values
}

// vector lets one number stand for all.
func (f *programFile) vector(name string, given *arrayFile, size int, each string) []float64 {
	if given == nil {
		return nil
	}
	values := f.floats(given.Values)
	switch {
	case len(given.Shape) == 0 && len(values) == 1 && (size > 0 || f.A != nil):
		return slices.Repeat(values, size)
	case len(given.Shape) != 1 || len(values) != size:
		f.fail(fmt.Errorf("%s has the shape %v, and needs one element for each %s (%d)", name, given.Shape, each, size))
		return nil
	}
	return values
}

// names are by default the elements as Python counts them.
func (f *programFile) names(name string, given []string, prefix string, size int) []string {
	if given == nil {
		for k := range size {
			given = append(given, fmt.Sprintf("%s[%d]", prefix, k))
		}
	}
	if len(given) != size {
		f.fail(fmt.Errorf("%s must hold %d names, not %d", name, size, len(given)))
	}
	return given
}

// asLimits takes a size of 1e20 or more for no limit, as the other formats do.
func asLimits(values []float64) []float64 {
	for k, v := range values {
		values[k] = qp.AsLimit(v)
	}
	return values
}

// matrix keeps the form that it was given in, but makes a small one dense, as the other formats do. It is nil if it has no rows.
func (f *programFile) matrix(name string, given *arrayFile, rows int) mat.Matrix {
	if given == nil {
		return nil
	}
	values, i, j := f.floats(given.Values), f.floats(given.Rows), f.floats(given.Columns)
	whole := !given.Sparse && len(values) == rows*f.n || given.Sparse && len(i) == len(values) && len(j) == len(values)
	switch {
	case !whole || !slices.Equal(given.Shape, []int{rows, f.n}):
		f.fail(fmt.Errorf("%s has the shape %v, which does not fit the %d elements of c", name, given.Shape, f.n))
		return nil
	case rows == 0:
		return nil
	case !given.Sparse:
		return mat.NewDense(rows, f.n, values)
	}
	all := make([]activeset.Entry, len(values))
	for k, v := range values {
		all[k] = activeset.Entry{Row: int(i[k]), Col: int(j[k]), Value: v}
	}
	sparse, err := activeset.NewSparse(rows, f.n, all)
	if err != nil {
		f.fail(fmt.Errorf("%s: %w", name, err))
		return nil
	}
	if f.n+f.m <= largestDense {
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
			f.err = fmt.Errorf("the matrix H is not symmetric: H[%d, %d] is %v, but H[%d, %d] is %v; give both triangles", i, j, a, j, i, b)
		}
		return a/2 + b/2
	}
	n := f.n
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
