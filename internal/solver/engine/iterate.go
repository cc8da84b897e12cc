package engine

import (
	"math"

	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

// iterate is a point and the equations of its working set, which every pivot changes together.
type iterate struct {
	point
	clock
	eq equations
}

// init makes an iterate on m at which every variable is held at zero.
func (it *iterate) init(m *qp.Model, method kkt.Method) {
	size, e := m.Size(), &it.eq
	it.m, it.workingSet = m, newWorkingSet(size)
	e.m, e.set, e.asked, e.free = m, &it.workingSet, method, make([]bool, size)
	m.Arena.Carve(size, &it.u, &it.held, &it.lo, &it.hi, &it.cost, &it.excess, &it.terms,
		&e.values, &e.product, &e.correction, &e.step, &e.unit, &e.zeros, &e.weights)
	e.renew()
}

func (it *iterate) measure() { it.point.measure(it.eq.sizes, it.eq.hSize) }

// commit follows a change of the System, which returned ok. It factorises afresh if it must, or if
// another method now suits better.
func (it *iterate) commit(ok bool) error {
	e := &it.eq
	if !ok && (e.method == kkt.Tableau || e.definite != nil) {
		e.distrust(kkt.Factored)
	}
	if ok && (e.definite != nil || e.choose() == e.method) {
		return nil
	}
	return it.refactor(knownPivot)
}

// refactor factorises the working set. It returns errUnsettled if that had to be repaired.
func (it *iterate) refactor(tolerance float64) error {
	it.eq.prepare()
	it.eq.system.Reset(tolerance)
	return it.adoptRepairs()
}

// factorGuess factorises a working set of which repairs are expected.
func (it *iterate) factorGuess() { _ = it.refactor(guessPivot) }

// adoptRepairs follows the changes that the System has made to the working set, without moving.
func (it *iterate) adoptRepairs() error {
	var err error
	for j, free := range it.eq.free {
		switch {
		case free == (it.side[j] == Free):
			continue
		case free:
			it.markFree(j)
		default:
			it.markHeld(j, Temporary, it.u[j], 0)
		}
		err = errUnsettled
	}
	return err
}

// refine refines the outputs, and returns the relative residual that is left.
func (it *iterate) refine() float64 { return it.eq.refine(it.u, it.held, it.costs()).left() }

// refresh puts the held variables exactly on their limits, and solves for the rest from the data.
func (it *iterate) refresh() (err error) {
	it.snapHeld()
	left := it.refine()
	if !(left <= closeness) {
		it.forgetNaNs()
		it.eq.distrust(kkt.Factored)
		err = it.refactor(knownPivot)
		left = it.refine()
	}
	if !(left <= accepted) {
		it.forgetNaNs()
		err = errNumerical
	}
	it.measure()
	return err
}

func (it *iterate) forgetNaNs() {
	for j := range it.u {
		if math.IsNaN(it.u[j]-it.u[j]) || math.IsNaN(it.held[j]-it.held[j]) {
			it.u[j], it.held[j] = 0, 0
		}
	}
}

// snapshot is a working set with its position.
type snapshot struct {
	position
	side []Side
}

func (it *iterate) save() snapshot {
	s := snapshot{position{t: it.t}, append([]Side(nil), it.side...)}
	s.u, s.held = append(s.u, it.u...), append(s.held, it.held...)
	return s
}

// restore goes back to a snapshot. Whoever moves on from there settles the point first.
func (it *iterate) restore(saved snapshot) {
	changed := false
	for j, side := range saved.side {
		if side != it.side[j] || it.held[j] != saved.held[j] {
			changed = changed || (side == Free) != (it.side[j] == Free)
			it.setSide(j, side)
		}
	}
	it.t = saved.t
	copy(it.u, saved.u)
	copy(it.held, saved.held)
	if changed {
		_ = it.refactor(knownPivot)
	}
	it.measure()
}
