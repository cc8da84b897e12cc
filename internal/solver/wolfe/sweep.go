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
		err = sw.follow(ctx, tab)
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

// findStart moves start to the first t with a minimiser and returns its tableau, or nil if there is none.
// Each failure rules out all t up to the root of its certificate, and there are only so many certificates.
func (sw *sweeper) findStart(ctx context.Context) (*tableau, error) {
	atFrom := Optimal
	for {
		tab, out, err := sw.solveAt(ctx, sw.start)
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

// follow traces the path from the tableau at the start. Each edge is a segment, by (21) and (22).
func (sw *sweeper) follow(ctx context.Context, tab *tableau) (err error) {
	first, reached := tab.values(), !before(sw.start, sw.end)
	if !reached && !tab.equationsPart() {
		length := shift(sw.end, signed(-1, sw.start))
		_, reached, err = tab.longForm(ctx, deltaT, length, func(column int, from, to *big.Rat) {
			rates := along(zeros(len(first)), new(big.Rat).Inv(tab.rate(deltaT, column)), tab.rates(column))
			sw.extend(sw.segment(shift(from, sw.start), shift(to, sw.start), tab.values(), rates))
		})
	}
	if len(sw.path.Segments) == 0 {
		sw.extend(sw.point(sw.start, first))
	}
	if err == nil && !reached {
		sw.path.After, err = sw.statusAfter(ctx, add(sw.start, tab.value(deltaT)))
	}
	return err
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
