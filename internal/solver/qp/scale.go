package qp

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
)

// ruizPasses is enough for the norms to settle within the powers of two that scales are rounded to.
const ruizPasses = 8

// Scaling relates a scaled model to its original. All factors are powers of two, so scaling is exact.
type Scaling struct {
	// Unit[j] is the original's v[j] for a scaled value of one.
	Unit []float64
	// Weight multiplies the objective.
	Weight float64
}

// Multiplier converts the scaled multiplier of variable j to the original's.
func (s Scaling) Multiplier(j int, z float64) float64 { return z / (s.Weight * s.Unit[j]) }

// Scaled returns the model with the matrix [H Aᵀ; A 0] equilibrated, as in Gill and Wong §7.1.
func (m *Model) Scaled() (*Model, Scaling) {
	s := Scaling{Weight: 1}
	h, separately := m.H.(scalable)
	separately = separately && !m.Uniform
	if size := typicalSize(m.H.Sizes(), separately); size > 0 {
		s.Weight = powerOfTwo(1 / size)
	}
	columns, rows := ones(m.N), ones(m.M)
	columnNorms, rowNorms := make([]float64, m.N), make([]float64, m.M)
	var scaledH Hessian
	if separately {
		for range ruizPasses {
			h.norms(columnNorms, columns)
			kernel.Scale(columnNorms, s.Weight, columnNorms)
			matrixNorms(m.A, rows, columns, rowNorms, columnNorms)
			balance(columns, columnNorms)
			balance(rows, rowNorms)
		}
		for j, d := range columns {
			columns[j] = powerOfTwo(d)
		}
		scaledH = h.scaled(columns, s.Weight)
	} else {
		scaledH = m.H.weighted(s.Weight)
	}
	matrixNorms(m.A, rows, columns, rowNorms, columnNorms)
	s.Unit = slices.Grow(columns, m.M)
	for i, norm := range rowNorms {
		if norm > 0 {
			rows[i] = powerOfTwo(rows[i] / norm)
		}
		s.Unit = append(s.Unit, 1/rows[i])
	}
	scaled := New(scaledH, scaleMatrix(m.A, rows, columns))
	scaled.Convex, scaled.Rounded, scaled.Ordered = m.Convex, m.Rounded, m.Ordered
	s.Apply(scaled, m)
	return scaled, s
}

// Apply sets the costs and limits of a scaled model from its original's.
func (s Scaling) Apply(scaled, m *Model) {
	for j, unit := range s.Unit {
		price, inverse := unit*s.Weight, 1/unit
		scaled.Cost[j], scaled.DCost[j] = m.Cost[j]*price, m.DCost[j]*price
		scaled.Lower[j], scaled.DLower[j] = m.Lower[j]*inverse, m.DLower[j]*inverse
		scaled.Upper[j], scaled.DUpper[j] = m.Upper[j]*inverse, m.DUpper[j]*inverse
	}
}

// typicalSize is the largest size or, where scaling can even them out afterwards, their geometric mean.
func typicalSize(sizes []float64, mean bool) float64 {
	largest := kernel.MaxAbs(sizes)
	if !mean || largest == 0 {
		return largest
	}
	sum, count := 0.0, 0.0
	for _, v := range sizes {
		if v > 1e-12*largest {
			sum, count = sum+math.Log(v), count+1
		}
	}
	return math.Exp(sum / count)
}

// matrixNorms sets rowNorms, and raises columnNorms, to the largest elements of diag(rows)·A·diag(columns).
func matrixNorms(a *sparse.Matrix, rows, columns, rowNorms, columnNorms []float64) {
	clear(rowNorms)
	for j := range a.Cols {
		index, value := a.Column(j)
		for p, i := range index {
			v := math.Abs(value[p]) * rows[i] * columns[j]
			rowNorms[i], columnNorms[j] = max(rowNorms[i], v), max(columnNorms[j], v)
		}
	}
}

func balance(scales, norms []float64) {
	for j, norm := range norms {
		if norm > 0 {
			scales[j] /= math.Sqrt(norm)
		}
	}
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

func powerOfTwo(v float64) float64 {
	return math.Ldexp(1, int(max(-500, min(500, math.Round(math.Log2(v))))))
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }
