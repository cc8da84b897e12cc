package qp

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
)

// Scenarios is the matrix [Rules 0; D I] of a program with a row and a shortfall variable for each of
// many periods. The columns before the shortfalls are the core. Column j of D is series Of[j], whose
// elements must be at most about one, since these rows are not scaled.
type Scenarios struct {
	Rules           Matrix
	Of              []int32
	Periods, Series int
	// BySeries has a row for each series, and ByPeriod is its transpose.
	BySeries, ByPeriod []float64

	written Matrix // for the methods that know nothing of this structure
	index   []int32
	value   []float64
	sums    []float64
}

// NewScenarios returns a model with no costs and no limits, whose H must be zero but for a diagonal on the shortfalls.
func NewScenarios(h Hessian, rules *sparse.Matrix, of []int32, byPeriod []float64, periods int) *Model {
	a := &Scenarios{Rules: sparseMatrix(rules), Of: of, Periods: periods, Series: len(byPeriod) / periods,
		ByPeriod: byPeriod, BySeries: kernel.Floats(len(byPeriod))}
	kernel.Transpose(a.BySeries, periods, byPeriod, a.Series, periods, a.Series)
	return newModel(h, a, nil)
}

// Dims implements Matrix.
func (a *Scenarios) Dims() (rows, cols int) {
	rows, cols = a.Rules.Dims()
	return rows + a.Periods, cols + a.Periods
}

// AddCore adds to dst, which covers the periods, D times the core variables x.
func (a *Scenarios) AddCore(dst, x []float64) {
	a.index, a.value = a.index[:0], a.value[:0]
	for j, series := range a.Of {
		switch last := len(a.index) - 1; {
		case x[j] == 0:
		case last >= 0 && a.index[last] == series:
			a.value[last] += x[j]
		default:
			a.index, a.value = append(a.index, series), append(a.value, x[j])
		}
	}
	kernel.CombineRows(dst[:a.Periods], a.BySeries, a.Periods, a.index, a.value)
}

// AddPeriods adds to dst, which covers the core, the listed rows of D times their weights.
func (a *Scenarios) AddPeriods(dst []float64, periods []int32, weights []float64) {
	if len(periods) == 0 {
		return
	}
	a.sums = slices.Grow(a.sums[:0], a.Series)[:a.Series]
	clear(a.sums)
	kernel.CombineRows(a.sums, a.ByPeriod, a.Series, periods, weights)
	for j, series := range a.Of {
		dst[j] += a.sums[series]
	}
}

// Times implements Matrix.
func (a *Scenarios) Times(dst, x []float64) {
	rules, core := a.Rules.Dims()
	a.Rules.Times(dst, x)
	copy(dst[rules:][:a.Periods], x[core:])
	a.AddCore(dst[rules:], x)
}

// AddRows implements Matrix.
func (a *Scenarios) AddRows(dst, w []float64) {
	rules, core := a.Rules.Dims()
	a.Rules.AddRows(dst, w)
	kernel.Axpy(dst[core:][:a.Periods], 1, w[rules:])
	a.index, a.value = a.index[:0], a.value[:0]
	for t, v := range w[rules:][:a.Periods] {
		if v != 0 {
			a.index, a.value = append(a.index, int32(t)), append(a.value, v)
		}
	}
	a.AddPeriods(dst, a.index, a.value)
}

func (a *Scenarios) writtenOut() Matrix {
	if a.written != nil {
		return a.written
	}
	rules, core := a.Rules.Dims()
	s := &sparse.Matrix{Start: []int{0}}
	s.Rows, s.Cols = a.Dims()
	for j := range s.Cols {
		if j >= core {
			s.Index, s.Value = append(s.Index, int32(rules+j-core)), append(s.Value, 1)
		} else {
			index, value := a.Rules.Columns().Column(j)
			s.Index, s.Value = append(s.Index, index...), append(s.Value, value...)
			for t, v := range a.series(j) {
				if v != 0 {
					s.Index, s.Value = append(s.Index, int32(rules+t)), append(s.Value, v)
				}
			}
		}
		s.Start = append(s.Start, len(s.Index))
	}
	a.written = sparseMatrix(s)
	return a.written
}

func (a *Scenarios) series(j int) []float64 { return a.BySeries[int(a.Of[j])*a.Periods:][:a.Periods] }

// Columns implements Matrix.
func (a *Scenarios) Columns() *sparse.Matrix { return a.writtenOut().Columns() }

// Rows implements Matrix.
func (a *Scenarios) Rows() *sparse.Matrix { return a.writtenOut().Rows() }

// Row implements Matrix.
func (a *Scenarios) Row(dst []float64, i int) { a.writtenOut().Row(dst, i) }

// Dense implements Matrix.
func (a *Scenarios) Dense() []float64 { return a.writtenOut().Dense() }

func (a *Scenarios) rowTerms(i int, x []float64) float64 {
	rules, core := a.Rules.Dims()
	if i < rules {
		return a.Rules.rowTerms(i, x)
	}
	row, terms := a.ByPeriod[(i-rules)*a.Series:], math.Abs(x[core+i-rules])
	for j, series := range a.Of {
		terms += math.Abs(row[series] * x[j])
	}
	return terms
}

func (a *Scenarios) columnTerms(j int, y []float64) float64 {
	rules, core := a.Rules.Dims()
	if j >= core {
		return math.Abs(y[rules+j-core])
	}
	terms := a.Rules.columnTerms(j, y)
	for t, v := range a.series(j) {
		terms += math.Abs(v * y[rules+t])
	}
	return terms
}

func (a *Scenarios) rowNorms(dst, columns []float64) {
	rules, _ := a.Rules.Dims()
	a.Rules.rowNorms(dst[:rules], columns)
	for i := rules; i < len(dst); i++ {
		dst[i] = 1
	}
}

func (a *Scenarios) scaled(rows, columns []float64) Matrix {
	rules, _ := a.Rules.Dims()
	return a.withRules(a.Rules.scaled(rows[:rules], columns))
}

func (a *Scenarios) share() Matrix { return a.withRules(a.Rules.share()) }

func (a *Scenarios) withRules(rules Matrix) *Scenarios {
	return &Scenarios{Rules: rules, Of: a.Of, Periods: a.Periods, Series: a.Series, BySeries: a.BySeries, ByPeriod: a.ByPeriod}
}
