package wolfe

import (
	"math/big"
	"slices"
)

// Segment is a piece of a path on which x(t) = X + (t − From)·DX, and likewise y and z.
// The numbers may be shared between segments, and must not be changed.
type Segment struct {
	From, To            *big.Rat // To is nil for +Inf
	X, DX, Y, DY, Z, DZ []*big.Rat
	// Side gives, for the variables and then the rows, the limit at which each stays throughout: -1 the lower
	// (or both, where they are equal), +1 the upper, 0 neither. It differs from one segment to the next.
	Side []int8
}

func (s *standard) point(t *big.Rat, unknowns vector) Segment {
	seg := Segment{From: t, To: t}
	seg.X, seg.Y, seg.Z = s.original(unknowns, along(s.origin, t, s.dOrigin), along(s.cost, t, s.dCost))
	seg.DX, seg.DY, seg.DZ = zeros(len(seg.X)), zeros(len(seg.Y)), zeros(len(seg.Z))
	return seg
}

func (s *standard) segment(from, to *big.Rat, unknowns, rates vector) Segment {
	seg := s.point(from, unknowns)
	seg.To = to
	seg.DX, seg.DY, seg.DZ = s.original(rates, s.dOrigin, s.dCost)
	return seg
}

func (s *standard) sides(seg *Segment) []int8 {
	sides := make([]int8, len(s.limits))
	for i, l := range s.limits {
		for _, sign := range []int{-1, 1} {
			value, rate := l.side(sign)
			if value != nil && dot(l.normal, seg.X).Cmp(add(value, mul(seg.From, rate))) == 0 &&
				(!before(seg.From, seg.To) || dot(l.normal, seg.DX).Cmp(rate) == 0) {
				sides[i] = int8(-sign)
			}
		}
	}
	return sides
}

// extend adds a segment to the path, joining it to those before it that stay at the same limits.
// A pivot need not change those: it may only swap the halves of a free variable, or redundant multipliers.
func (sw *sweeper) extend(seg Segment) {
	segments := sw.path.Segments
	seg.Side = sw.sides(&seg)
	for len(segments) > 0 && slices.Equal(segments[len(segments)-1].Side, seg.Side) {
		seg, segments = chord(segments[len(segments)-1], seg), segments[:len(segments)-1]
		seg.Side = sw.sides(&seg)
	}
	sw.path.Segments = append(segments, seg)
}

// chord runs straight from the start of a to the end of b. With the same limits held,
// the optimality conditions are linear in t and all else, so they hold along it.
func chord(a, b Segment) Segment {
	slope := func(start, middle, rate vector) vector {
		if b.To == nil {
			return rate
		}
		end := along(middle, sub(b.To, b.From), rate)
		return build(len(end), func(i int) *big.Rat { return quo(sub(end[i], start[i]), sub(b.To, a.From)) })
	}
	a.To, a.DX, a.DY, a.DZ = b.To, slope(a.X, b.X, b.DX), slope(a.Y, b.Y, b.DY), slope(a.Z, b.Z, b.DZ)
	return a
}
