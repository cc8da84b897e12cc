package qp

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/frontier/frontier/internal/solver/wolfe"
)

// Rational returns the model in the form that Wolfe's method takes, or says that it is too large.
func (m *Model) Rational() (*wolfe.Problem, error) {
	if m.Size() > wolfe.MaxSize {
		return nil, fmt.Errorf("%w, and this problem has %d; use auto", wolfe.ErrTooLarge, m.Size())
	}
	n := m.N
	p := &wolfe.Problem{Cost: m.Cost[:n], Lower: m.Lower[:n], Upper: m.Upper[:n], Min: m.Lower[n:], Max: m.Upper[n:],
		DCost: m.DCost[:n], DLower: m.DLower[:n], DUpper: m.DUpper[:n], DRHS: m.DLower[n:]}
	h := Compress(m.H)
	for j := range n {
		p.H = append(p.H, make([]float64, n))
		h.AddColumn(p.H[j], j, 1)
	}
	for i := range m.M {
		p.A = append(p.A, m.A.Dense()[i*n:][:n])
	}
	return p, nil
}

// Floats returns the nearest floating-point numbers.
func Floats(exact ...[]*big.Rat) []float64 {
	var floats []float64
	for _, v := range slices.Concat(exact...) {
		f, _ := v.Float64()
		floats = append(floats, f)
	}
	return floats
}
