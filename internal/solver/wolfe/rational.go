package wolfe

import (
	"math/big"
	"slices"
	"strconv"
)

// The functions here return new numbers and never change their arguments, so numbers may be shared.

type vector = []*big.Rat

func add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
func sub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

func signed(sign int, a *big.Rat) *big.Rat {
	if sign < 0 {
		return new(big.Rat).Neg(a)
	}
	return a
}

// before reports whether a < b, where nil is +Inf.
func before(a, b *big.Rat) bool { return a != nil && (b == nil || a.Cmp(b) < 0) }

// shift returns a + b, where a may be nil for +Inf.
func shift(a, b *big.Rat) *big.Rat {
	if a == nil {
		return nil
	}
	return add(a, b)
}

// decimal returns the shortest decimal that rounds to v, or nil if v is infinite.
func decimal(v float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'e', -1, 64))
	return r
}

func decimals(v []float64) vector {
	return build(len(v), func(i int) *big.Rat { return decimal(v[i]) })
}

func build(n int, element func(i int) *big.Rat) vector {
	v := make(vector, n)
	for i := range v {
		v[i] = element(i)
	}
	return v
}

func zeros(n int) vector { return build(n, func(int) *big.Rat { return new(big.Rat) }) }

func allZero(v vector) bool {
	return !slices.ContainsFunc(v, func(r *big.Rat) bool { return r.Sign() != 0 })
}

// dot returns the inner product of a and the start of b.
func dot(a, b vector) *big.Rat {
	// Reducing once, at the end, saves a greatest common divisor for each term.
	sum, denominator := new(big.Int), big.NewInt(1)
	var numerator, below, quotient, remainder big.Int
	for i := range a {
		if a[i].Sign() == 0 || b[i].Sign() == 0 {
			continue
		}
		numerator.Mul(a[i].Num(), b[i].Num())
		below.Mul(a[i].Denom(), b[i].Denom())
		if quotient.QuoRem(denominator, &below, &remainder); remainder.Sign() != 0 {
			missing := new(big.Int).Quo(&below, remainder.GCD(nil, nil, &below, &remainder))
			sum.Mul(sum, missing)
			quotient.Quo(denominator.Mul(denominator, missing), &below)
		}
		sum.Add(sum, numerator.Mul(&numerator, &quotient))
	}
	return new(big.Rat).SetFrac(sum, denominator)
}

// along returns x + step·dx.
func along(x vector, step *big.Rat, dx vector) vector {
	return build(len(x), func(i int) *big.Rat { return add(x[i], mul(step, dx[i])) })
}

func commonDenominator(v vector) *big.Int {
	multiple := big.NewInt(1)
	for _, r := range v {
		shared := new(big.Int).GCD(nil, nil, multiple, r.Denom())
		multiple.Mul(multiple, shared.Quo(r.Denom(), shared))
	}
	return multiple
}

// integers returns scale·v, where scale is a common denominator of v.
func integers(v vector, scale *big.Int) []big.Int {
	whole := make([]big.Int, len(v))
	for i, r := range v {
		whole[i].Mul(whole[i].Quo(scale, r.Denom()), r.Num())
	}
	return whole
}

// curvature reports whether the symmetric matrix h is positive semidefinite, and whether it is definite.
func curvature(h []vector) (semidefinite, definite bool) {
	// Scaling a row by a positive number keeps the sign of every pivot.
	rows := make([][]big.Int, len(h))
	for i := range h {
		rows[i] = integers(h[i], commonDenominator(h[i]))
	}
	previous, definite := big.NewInt(1), true
	var scratch eliminator
	for k, row := range rows {
		switch row[k].Sign() {
		case -1:
			return false, false
		case 0:
			if slices.ContainsFunc(row[k:], func(v big.Int) bool { return v.Sign() != 0 }) {
				return false, false
			}
			definite = false
			continue
		}
		for _, other := range rows[k+1:] {
			for j := k + 1; j < len(row); j++ {
				scratch.update(&other[j], &row[k], &other[k], &row[j], previous)
			}
		}
		previous = &row[k]
	}
	return true, definite
}

// An eliminator holds the scratch space of Bareiss's fraction-free elimination.
type eliminator struct{ first, second big.Int }

// update sets v = (pivot·v − inColumn·inRow) / previous. The division is exact, since the result is a minor.
func (e *eliminator) update(v, pivot, inColumn, inRow, previous *big.Int) {
	e.first.Sub(e.first.Mul(pivot, v), e.second.Mul(inColumn, inRow))
	v.QuoRem(&e.first, previous, &e.second)
}
