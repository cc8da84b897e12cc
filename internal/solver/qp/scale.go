package qp

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

const (
	// ruizPasses is enough for the norms to settle within the powers of two that scales are rounded to.
	ruizPasses = 8
	// jacobiSpread is the widest ratio of a definite H's diagonal elements at which they alone set the units.
	// Beyond it the small ones may be a mere regularisation, which says nothing of a variable's size.
	jacobiSpread = 1e6
)

// Scaling relates a scaled model to its original. All factors are powers of two, so scaling is exact.
type Scaling struct {
	// Unit[j] is the original's v[j] for a scaled value of one, and Price[j] likewise its multiplier.
	Unit, Price []float64
	// Weight multiplies the objective.
	Weight float64

	perUnit, perPrice []float64 // the reciprocals
}

// Scaled returns the model with the matrix [H Aᵀ; A 0] equilibrated, as in Gill and Wong §7.1.
func (m *Model) Scaled() (*Model, Scaling) {
	s := Scaling{Weight: 1}
	m.Arena.Carve(m.Size(), &s.Unit, &s.Price, &s.perUnit, &s.perPrice)
	columns, rows := s.Unit[:m.N], s.perUnit[m.N:]
	for j := range s.Unit {
		s.Unit[j], s.perUnit[j] = 1, 1
	}
	var scaledH Hessian
	sizes := m.H.Sizes()
	h, separately := m.H.(scalable)
	a, isStored := m.A.(*stored)
	switch largest := kernel.MaxAbs(sizes); {
	case !separately || !isStored || m.Uniform:
		s.Weight = inversePower(largest)
		scaledH = m.H.weighted(s.Weight)
	case m.Definite && largest <= jacobiSpread*slices.Min(sizes):
		s.Weight = inversePower(math.Sqrt(largest) * math.Sqrt(slices.Min(sizes)))
		for j, size := range sizes {
			columns[j] = inversePower(math.Sqrt(s.Weight * size))
		}
		scaledH = h.scaled(columns, s.Weight)
	default:
		s.Weight = inversePower(geometricMean(sizes))
		equilibrate(h, s.Weight, a, rows, columns)
		scaledH = h.scaled(columns, s.Weight)
	}
	m.A.rowNorms(rows, columns)
	for i, norm := range rows {
		rows[i] = inversePower(norm)
		s.Unit[m.N+i] = 1 / rows[i]
	}
	for j, unit := range columns {
		s.perUnit[j] = 1 / unit
	}
	kernel.Scale(s.perPrice, s.Weight, s.Unit)
	kernel.Scale(s.Price, 1/s.Weight, s.perUnit)
	scaled := newModel(scaledH, m.A.scaled(rows, columns), m.Arena)
	scaled.Convex, scaled.Definite, scaled.Ordered, scaled.Uniform = m.Convex, m.Definite, m.Ordered, m.Uniform
	s.Apply(scaled, m)
	return scaled, s
}

// equilibrate is Ruiz's iteration. It leaves the scales of the columns as powers of two.
func equilibrate(h scalable, weight float64, a *stored, rows, columns []float64) {
	columnNorms, rowNorms := make([]float64, len(columns)), make([]float64, len(rows))
	for range ruizPasses {
		h.norms(columnNorms, columns)
		kernel.Scale(columnNorms, weight, columnNorms)
		a.raiseColumnNorms(columnNorms, rows, columns)
		a.rowNorms(rowNorms, columns)
		kernel.Mul(rowNorms, rowNorms, rows)
		if max(balance(columns, columnNorms), balance(rows, rowNorms)) < 1.1 {
			break
		}
	}
	for j, d := range columns {
		columns[j] = inversePower(1 / d)
	}
}

// balance divides each scale by the root of its norm, and returns the largest factor that one changed by.
func balance(scales, norms []float64) float64 {
	change := 1.0
	for j, norm := range norms {
		if root := math.Sqrt(norm); root > 0 {
			scales[j] /= root
			change = max(change, root, 1/root)
		}
	}
	return change
}

// Apply sets the costs and limits of a scaled model from its original's.
func (s *Scaling) Apply(scaled, m *Model) {
	kernel.Mul(scaled.Cost, m.Cost, s.perPrice)
	kernel.Mul(scaled.DCost, m.DCost, s.perPrice)
	kernel.Mul(scaled.Lower, m.Lower, s.perUnit)
	kernel.Mul(scaled.DLower, m.DLower, s.perUnit)
	kernel.Mul(scaled.Upper, m.Upper, s.perUnit)
	kernel.Mul(scaled.DUpper, m.DUpper, s.perUnit)
}

// geometricMean passes over the sizes that are as good as zero.
func geometricMean(sizes []float64) float64 {
	least, sum, count := 1e-12*kernel.MaxAbs(sizes), 0.0, 0.0
	for _, v := range sizes {
		if v > least {
			sum, count = sum+math.Log(v), count+1
		}
	}
	return math.Exp(sum / max(count, 1))
}

// inversePower returns the power of two nearest to 1/v, or 1 for a v of zero.
func inversePower(v float64) float64 {
	if v == 0 {
		return 1
	}
	const bias, most = 1023, 500
	exponent := int(math.Float64bits(v*math.Sqrt2)>>52) - bias
	return math.Float64frombits(uint64(bias-max(-most, min(most, exponent))) << 52)
}
