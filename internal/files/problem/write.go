package problem

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/solver/qp"
)

// listing is a problem as a file states it: with every name and limit, and with the objective in the file's own sense.
type listing struct {
	activeset.Problem
	// matrix and quadratic hold the nonzeros of A and of the lower triangle of H, column by column.
	matrix, quadratic []element
	sign              float64
}

// namesOf returns the names of a problem's variables and rows, which are by default x1, x2, … and r1, r2, ….
func namesOf(p *activeset.Problem) (variables, rows []string) {
	orNumbers := func(names []string, prefix string, n int) []string {
		if len(names) > 0 {
			return names
		}
		names = make([]string, n)
		for k := range names {
			names[k] = fmt.Sprint(prefix, k+1)
		}
		return names
	}
	m := 0
	if p.A != nil {
		m, _ = p.A.Dims()
	}
	return orNumbers(p.Variables, "x", len(p.Cost)), orNumbers(p.Rows, "r", m)
}

func (f *File) list() (*listing, error) {
	if f.Problem == nil || len(f.Problem.Cost) == 0 {
		return nil, errors.New("the problem has no variables")
	}
	l := &listing{Problem: *f.Problem, sign: 1}
	if f.Maximize {
		l.sign = -1
	}
	l.Variables, l.Rows = namesOf(f.Problem)
	n, m := len(l.Cost), 0
	if l.A != nil {
		var columns int
		if m, columns = l.A.Dims(); columns != n {
			return nil, fmt.Errorf("the matrix A has %d columns, but there are %d variables", columns, n)
		}
		l.matrix = nonzeros(l.A)
	}
	if l.H != nil {
		if order := l.H.SymmetricDim(); order != n {
			return nil, fmt.Errorf("the matrix H has order %d, but there are %d variables", order, n)
		}
		l.quadratic = slices.DeleteFunc(nonzeros(l.H), func(e element) bool { return e.Row < e.Col })
	}
	if err := cmp.Or(checkNames("Variables", l.Variables, n), checkNames("Rows", l.Rows, m)); err != nil {
		return nil, err
	}
	if !finite(l.Constant) || slices.ContainsFunc(slices.Concat(l.matrix, l.quadratic), func(e element) bool { return !finite(e.Value) }) {
		return nil, errors.New("the constant and the elements of H and A must be finite")
	}
	inf, d := math.Inf(1), f.Direction
	if err := cmp.Or(
		checkVector("Cost", l.Cost, l.Variables, 0), checkVector("Start", f.Start, l.Variables, math.NaN()),
		checkVector("Lower", l.Lower, l.Variables, -inf), checkVector("Upper", l.Upper, l.Variables, inf),
		checkVector("Min", l.Min, l.Rows, -inf), checkVector("Max", l.Max, l.Rows, inf),
		checkVector("the direction's Cost", d.Cost, l.Variables, 0), checkVector("the direction's RHS", d.RHS, l.Rows, 0),
		checkVector("the direction's Lower", d.Lower, l.Variables, 0), checkVector("the direction's Upper", d.Upper, l.Variables, 0),
	); err != nil {
		return nil, err
	}
	l.Lower, l.Upper, l.Min, l.Max = limits(l.Lower, n, -inf), limits(l.Upper, n, inf), limits(l.Min, m, -inf), limits(l.Max, m, inf)
	return l, nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func checkNames(field string, names []string, n int) error {
	if len(names) != n {
		return fmt.Errorf("%s has %d names, but should have %d", field, len(names), n)
	}
	seen := newNames(nil)
	for _, name := range names {
		if _, isNew := seen.add(name); !isNew || name == "" {
			return fmt.Errorf("%s holds the name %q; in a file, names must differ and not be empty", field, name)
		}
	}
	return nil
}

// checkVector accepts nil, or a value for each name that is finite or stands for none.
func checkVector(field string, values []float64, names []string, none float64) error {
	if len(values) != 0 && len(values) != len(names) {
		return fmt.Errorf("%s has %d elements, but should have %d", field, len(values), len(names))
	}
	for k, v := range values {
		if !finite(v) && cmp.Compare(v, none) != 0 {
			return fmt.Errorf("%s of %s cannot be %v", field, names[k], v)
		}
	}
	return nil
}

// limits returns n limits, with none for each that is absent or so large as to mean none.
func limits(given []float64, n int, none float64) []float64 {
	all := slices.Repeat([]float64{none}, n)
	for k, v := range given {
		if math.Abs(v) < qp.NoLimit {
			all[k] = v
		}
	}
	return all
}

func nonzeros(a mat.Matrix) (all []element) {
	keep := func(i, j int, v float64) {
		if v != 0 {
			all = append(all, at(i, j, v, 0))
		}
	}
	if sparse, ok := a.(mat.NonZeroDoer); ok {
		sparse.DoNonZero(keep)
		slices.SortFunc(all, byPlace)
		return all
	}
	rows, columns := a.Dims()
	for j := range columns {
		for i := range rows {
			keep(i, j, a.At(i, j))
		}
	}
	return all
}

// WriteCSV writes all that the file holds as a problem CSV.
func (f *File) WriteCSV(w io.Writer) error {
	l, err := f.list()
	if err != nil {
		return err
	}
	return output.WriteCSV(w, output.Sheet{Header: header, Rows: func(yield func([]any) bool) {
		more := true
		f.eachRecord(l, func(kind, row, column string, value any) { more = more && yield([]any{kind, row, column, value}) })
	}})
}

// eachRecord names every variable and row before the matrices do, so that they are read back in their order.
func (f *File) eachRecord(l *listing, put func(kind, row, column string, value any)) {
	if f.Maximize {
		put("sense", "", "", "max")
	}
	for j, name := range l.Variables {
		put("cost", "", name, l.sign*l.Cost[j])
	}
	if l.Constant != 0 {
		put("constant", "", "", l.sign*l.Constant)
	}
	for _, e := range l.quadratic {
		put("quadratic", l.Variables[e.Row], l.Variables[e.Col], l.sign*e.Value)
	}
	for i, name := range l.Rows {
		if l.Min[i] == l.Max[i] {
			put("equal", name, "", l.Min[i])
		} else if finite(l.Min[i]) {
			put("min", name, "", l.Min[i])
		}
		if l.Min[i] != l.Max[i] && (finite(l.Max[i]) || !finite(l.Min[i])) {
			put("max", name, "", l.Max[i])
		}
	}
	for _, e := range l.matrix {
		put("matrix", l.Rows[e.Row], l.Variables[e.Col], e.Value)
	}
	byVariable := func(kind string, values []float64, sign float64) {
		for j, v := range values {
			if finite(v) && (v != 0 || kind[:2] != "d_") {
				put(kind, "", l.Variables[j], sign*v)
			}
		}
	}
	byVariable("lower", l.Lower, 1)
	byVariable("upper", l.Upper, 1)
	byVariable("start", f.Start, 1)
	byVariable("d_cost", f.Direction.Cost, l.sign)
	byVariable("d_lower", f.Direction.Lower, 1)
	byVariable("d_upper", f.Direction.Upper, 1)
	for i, v := range f.Direction.RHS {
		if v != 0 {
			put("d_rhs", l.Rows[i], "", v)
		}
	}
}
