package sparse

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// pivoter chooses stable pivots in a front, and tells cancellation from small numbers.
// The terms summed into entry (i, j) were at most about √(terms[i]·terms[j]).
type pivoter struct {
	*front
	zero    float64
	terms   []float64
	largest float64 // of terms
}

func (p *pivoter) measureDiagonal(k *Matrix) {
	for j := range p.terms {
		index, value := k.Column(j)
		if at, found := slices.BinarySearch(index, int32(j)); found {
			p.terms[j] = math.Abs(value[at])
			p.largest = max(p.largest, p.terms[j])
		}
	}
}

// eliminate goes round the fully summed positions until none gives a pivot.
func (p *pivoter) eliminate(threshold float64) {
	for q, failures := p.size-1, 0; failures < p.candidates(); q-- {
		if q = min(q, p.size-1); q < p.border {
			q = p.size - 1
		}
		p.makeRoom()
		if p.try(q, threshold) {
			failures = 0
		} else {
			failures++
		}
	}
}

// dropRest makes zero pivots of what a root could not eliminate, which is rounding error or not finite.
func (p *pivoter) dropRest() {
	for p.size > 0 {
		p.makeRoom()
		clear(p.column(p.size-1, 0))
		p.takeSingle(0)
	}
}

// try pivots on q, on q and its largest fully summed neighbour r, or on r.
func (p *pivoter) try(q int, threshold float64) bool {
	u, a, peak := p.offDiagonal(q, 0)
	if p.trySingle(q, a, peak, threshold) {
		return true
	}
	r, b := none, 0.0
	for i := p.border; i < p.size; i++ {
		if math.Abs(u[i]) > math.Abs(b) {
			r, b = i, u[i]
		}
	}
	if r == none {
		return false
	}
	v, c, peakR := p.offDiagonal(r, 1)
	vq := v[q]
	u[r], v[q] = 0, 0
	if p.stablePair(q, r, a, b, c, kernel.MaxAbs(u), kernel.MaxAbs(v), threshold) {
		p.swap(q, p.size-1)
		if r == p.size-1 {
			r = q
		}
		p.swap(r, p.size-2)
		termsQ, termsR := p.terms[p.index[p.size-1]], p.terms[p.index[p.size-2]]
		l1, l2 := p.takePair(a, b, c)
		p.spread(l1, math.Abs(a)+math.Abs(b), termsQ)
		p.spread(l2, math.Abs(c)+math.Abs(b), termsR)
		return true
	}
	v[q] = vq
	copy(u, v)
	return p.trySingle(r, c, peakR, threshold)
}

// offDiagonal builds column q, takes its diagonal out, and finds the largest of the rest.
// If the rest is all small, what is mere rounding error is cleared.
func (p *pivoter) offDiagonal(q, ahead int) (column []float64, diagonal, peak float64) {
	column = p.column(q, ahead)
	diagonal, column[q] = column[q], 0
	peak = kernel.MaxAbs(column)
	noise := p.zero * p.zero * p.terms[p.index[q]]
	if peak == 0 || peak*peak > noise*p.largest {
		return column, diagonal, peak
	}
	for i, v := range column {
		if v*v <= noise*p.terms[p.index[i]] {
			column[i] = 0
		}
	}
	return column, diagonal, kernel.MaxAbs(column)
}

func (p *pivoter) trySingle(q int, d, peak, threshold float64) bool {
	terms := p.terms[p.index[q]]
	if math.Abs(d) <= p.zero*terms {
		d = 0
	}
	if stable := math.Abs(d) >= threshold*peak; !stable {
		return false
	}
	p.swap(q, p.size-1)
	p.spread(p.takeSingle(d), math.Abs(d), terms)
	return true
}

// stablePair tests the pivot [a b; b c], whose columns have the largest other entries peakQ and peakR.
func (p *pivoter) stablePair(q, r int, a, b, c, peakQ, peakR, threshold float64) bool {
	det := math.Abs(a*c - b*b)
	a, b, c = math.Abs(a), math.Abs(b), math.Abs(c)
	termsQ, termsR := p.terms[p.index[q]], p.terms[p.index[r]]
	noise := p.zero * (c*termsQ + a*termsR + b*math.Sqrt(termsQ*termsR))
	return det > noise && 2*det >= max(a*c, b*b) &&
		threshold*(c*peakQ+b*peakR) <= det && threshold*(b*peakQ+a*peakR) <= det
}

// spread records the terms that a pivot of this size subtracts. The pivot's own error is passed on too,
// but never magnified, since that bound would grow exponentially along a band.
func (p *pivoter) spread(multipliers []float64, size, inherited float64) {
	for at, l := range multipliers {
		l *= l
		term := l * size
		if l > 1 {
			l = 1
		}
		if l*inherited > term {
			term = l * inherited
		}
		if i := p.index[at]; term > p.terms[i] {
			p.terms[i] = term
			if term > p.largest {
				p.largest = term
			}
		}
	}
}
