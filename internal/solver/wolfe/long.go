package wolfe

import (
	"context"
	"fmt"
	"math/big"
)

// Path is the minimiser as a function of t. Its segments cover every t in the range at which one exists.
// They have positive length and meet exactly, unless that is a single t, which gives one of length zero.
type Path struct {
	Segments []Segment
	// Before and After say what lies just beyond the segments; Optimal means the end of the range.
	// With no segments, both give the status at the start of the range.
	Before, After Status
}

// Sweep follows the minimiser over from ≤ t ≤ to by the long form. To may be +Inf.
func Sweep(ctx context.Context, p *Problem, from, to float64) (*Path, error) {
	if !finite(from) || !(from <= to) {
		return nil, fmt.Errorf("cannot sweep from %v to %v: the start must be finite and no later than the end", from, to)
	}
	s, err := standardise(p)
	if err != nil {
		return nil, err
	}
	sw := sweeper{standard: s, start: decimal(from), end: decimal(to)}
	tab, err := sw.findStart(ctx)
	if err == nil && tab != nil {
		err = sw.longForm(ctx, tab)
	}
	if err != nil {
		return nil, err
	}
	return &sw.path, nil
}

type sweeper struct {
	*standard
	start, end *big.Rat // end is nil for +Inf
	path       Path
}

// before reports whether a < b, where nil is +Inf.
func before(a, b *big.Rat) bool { return a != nil && (b == nil || a.Cmp(b) < 0) }

// findStart moves start to the first t with a minimiser and returns its tableau, or nil if there is none.
// Each failure rules out all t up to the root of its certificate, and there are only so many certificates.
func (sw *sweeper) findStart(ctx context.Context) (*tableau, error) {
	atFrom := Optimal
	for {
		tab := sw.tableauAt(sw.start)
		out, err := tab.shortForm(ctx)
		if err != nil || out.status == Optimal {
			return tab, err
		}
		if atFrom == Optimal {
			atFrom = out.status
		}
		root, direction := sw.root(out.certificate)
		if direction <= 0 || before(sw.end, root) {
			sw.path.Before, sw.path.After = atFrom, atFrom
			return nil, nil
		}
		sw.start, sw.path.Before = root, out.status
	}
}

// longForm is the recursion (19): t enters the basis, and after it the complement of each variable that leaves.
// A pivot that does not raise t is degenerate, or moves among the minimisers of one t.
func (sw *sweeper) longForm(ctx context.Context, tab *tableau) error {
	tab.breakTiesFromHere()
	first := tab.values()
	t := sw.start
	for column := tab.columnOf(tab.rise()); before(t, sw.end); {
		row := tab.ratioTest(column, anyVariable)
		pace := tab.rate(tab.rise(), column)
		if row < 0 && pace.Sign() == 0 {
			var err error
			if sw.path.After, err = sw.statusAfter(ctx, t); err != nil {
				return err
			}
			break
		}
		next := sw.end
		if row >= 0 {
			step := quo(tab.value(tab.basic[row]), tab.rate(tab.basic[row], column))
			if reached := sub(t, mul(step, pace)); before(reached, next) {
				next = reached
			}
		}
		if before(t, next) {
			rates := along(zeros(tab.size), new(big.Rat).Inv(pace), tab.rates(column))
			sw.extend(sw.segment(t, next, tab.values(), rates))
		}
		if t = next; before(t, sw.end) {
			left, err := tab.pivot(ctx, row, column)
			if err != nil {
				return err
			}
			column = tab.columnOf(tab.complement(left))
		}
	}
	if len(sw.path.Segments) == 0 {
		sw.extend(sw.point(t, first))
	}
	return nil
}

// statusAfter tells why there is no minimiser just after t, the last value that has one.
// The feasible t form an interval, whose end is approached from above through the roots of certificates.
func (sw *sweeper) statusAfter(ctx context.Context, t *big.Rat) (Status, error) {
	for probe := add(t, big.NewRat(1, 1)); before(t, probe); {
		out, err := sw.tableauAt(probe).initiate(ctx)
		if err != nil || out.status != Infeasible {
			return Unbounded, err
		}
		probe, _ = sw.root(out.certificate)
	}
	return Infeasible, nil
}
