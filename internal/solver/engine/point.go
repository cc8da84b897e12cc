package engine

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// position is the part of a point that moves with t.
type position struct {
	t       float64
	u, held []float64 // held[j] is the value of a held variable, and zero for a free one
}

// point is a working set with its outputs, and the limits that they must keep.
type point struct {
	workingSet
	position
	m      *qp.Model
	lo, hi []float64 // the limits on u, widened by the tolerances
	tol    tolerances
	// following leaves the limits that move with t out of lo and hi.
	following bool
	// strict tightens the tolerances, once the original data have refuted what they let pass.
	strict              bool
	violated            violations
	cost, excess, terms []float64
}

// costs returns the costs at t, in a slice of the point's own.
func (p *point) costs() []float64 {
	copy(p.cost, p.m.Cost)
	if p.t != 0 {
		kernel.Axpy(p.cost, p.t, p.m.DCost)
	}
	return p.cost
}

// limit returns the limit of variable j on one side.
func (p *point) limit(j int, side Side) float64 {
	if side == Lower {
		return p.m.Lower[j] + p.t*p.m.DLower[j]
	}
	return p.m.Upper[j] + p.t*p.m.DUpper[j]
}

// value returns variable j.
func (p *point) value(j int) float64 {
	if p.side[j] == Free {
		return p.u[j]
	}
	return p.held[j]
}

// room returns how far variable j may go in the direction of rate before it meets a limit.
func (p *point) room(j int, rate float64) float64 {
	if rate < 0 {
		return p.value(j) - p.limit(j, Lower)
	}
	return p.limit(j, Upper) - p.value(j)
}

// gap returns how far output j may go in the direction of rate: to a limit if j is free, and to zero if
// it is held. It is infinite for a multiplier that is not watched on that side.
func (p *point) gap(j int, rate float64) float64 {
	switch {
	case p.side[j] == Free:
		return p.room(j, rate)
	case rate < 0 && p.lo[j] > -math.MaxFloat64:
		return p.u[j]
	case rate > 0 && p.hi[j] < math.MaxFloat64:
		return -p.u[j]
	}
	return math.Inf(1)
}

func (p *point) tolerance(j int) float64 {
	if p.side[j] == Free {
		return p.tol.x
	}
	return p.tol.z
}

// setSide records where j is held. The System and the outputs are the caller's to bring along.
func (p *point) setSide(j int, side Side) {
	if p.assign(j, side); side == Free {
		p.held[j] = 0
	}
	p.watch(j)
	if p.m.Ordered && j < p.m.N {
		p.watch(max(j-1, 0))
		p.watch(min(j+1, p.m.N-1))
	}
}

// put gives variable j a side and a value.
func (p *point) put(j int, side Side, value float64) {
	if p.held[j], p.u[j] = value, 0; side == Free {
		p.u[j] = value
	}
	p.setSide(j, side)
}

// freeAll frees every variable, at zero. The limits on the outputs wait for the next measure.
func (p *point) freeAll() {
	for j := range p.side {
		p.assign(j, Free)
	}
	clear(p.u)
	clear(p.held)
}

// markFree records that the held j is freed where it stands.
func (p *point) markFree(j int) { p.put(j, Free, p.held[j]) }

// markHeld records that the free j is held at a value, with a multiplier. If it has come from beyond
// its limits, its penalty ends (Gould 1991, §4).
func (p *point) markHeld(j int, side Side, value, multiplier float64) {
	if p.violated.has(j) && side != Temporary {
		side, multiplier = p.violated.side[j], multiplier-p.t*p.m.DCost[j]
		p.violated.remove(p.m, j)
	}
	p.held[j], p.u[j] = value, multiplier
	p.setSide(j, side)
}

// snapHeld puts the held variables exactly on their limits, and reports whether that moved any.
func (p *point) snapHeld() (moved bool) {
	for _, j := range p.helds() {
		if side := p.side[j]; side.atLimit() {
			limit := p.limit(int(j), side)
			p.held[j], moved = limit, moved || p.held[j] != limit
		} else if v := p.held[j]; v != 0 && math.Abs(v) <= working*p.tol.x && p.room(int(j), -v) >= math.Abs(v) {
			p.held[j], moved = 0, true // EXPAND's least steps leave such dust.
		}
	}
	return moved
}

// dropLostLimits holds temporarily, or at their other limit, the variables whose limit has been taken away.
func (p *point) dropLostLimits() {
	for _, held := range p.helds() {
		j := int(held)
		if p.side[j].atLimit() && !math.IsInf(p.limit(j, p.side[j]), 0) {
			continue
		}
		switch lower, upper := p.m.Limits(j, p.t); {
		case p.held[j] <= lower:
			p.put(j, Lower, lower)
		case p.held[j] >= upper:
			p.put(j, Upper, upper)
		default:
			p.put(j, Temporary, p.held[j])
		}
	}
}

// watch sets the limits on output j.
func (p *point) watch(j int) {
	lo, hi := math.Inf(-1), math.Inf(1)
	switch side := p.side[j]; {
	case side == Free:
		if !p.following || !p.m.Moves(j) {
			lo, hi = p.limit(j, Lower)-p.tol.x, p.limit(j, Upper)+p.tol.x
		}
	case p.m.Fixed(j) || p.m.Ordered && p.waits(j):
	case side == Lower:
		lo = -p.tol.z
	case side == Upper:
		hi = p.tol.z
	default:
		lo, hi = -p.tol.z, p.tol.z
	}
	p.lo[j], p.hi[j] = lo, hi
}

// watchAll sets the limits on every output.
func (p *point) watchAll() {
	lower, upper, hi := p.m.Lower[:len(p.lo)], p.m.Upper[:len(p.lo)], p.hi[:len(p.lo)]
	for j := range p.lo {
		p.lo[j], hi[j] = lower[j]-p.tol.x, upper[j]+p.tol.x
	}
	for _, j := range p.helds() {
		p.watch(int(j))
	}
	if (p.following || p.t != 0) && (kernel.MaxAbs(p.m.DLower) > 0 || kernel.MaxAbs(p.m.DUpper) > 0) {
		for _, j := range p.frees() {
			p.watch(int(j))
		}
	}
}

// waits reports whether the held j is an ordered piece that must let its neighbour move first.
func (p *point) waits(j int) bool {
	if !p.m.Ordered || j >= p.m.N || p.side[j] == Temporary {
		return false
	}
	of, k := p.m.H.(*qp.Split).Of, j+int(p.side[j])
	return k >= 0 && k < p.m.N && of[k] == of[j] && p.side[k] != -p.side[j]
}

// optimal reports whether every output is within its limits, give or take a few tolerances.
func (p *point) optimal() bool { return p.within(4) }

// within reports whether no output is past its limits by more than so many tolerances.
func (p *point) within(tolerances float64) bool {
	past := func(j int) bool {
		slack := -tolerances * p.tolerance(j)
		return p.gap(j, -1) < slack || p.gap(j, 1) < slack
	}
	if kernel.Excess(p.excess, p.u, p.lo, p.hi) > 0 {
		for j, v := range p.excess {
			if v > 0 && past(j) {
				return false
			}
		}
	}
	return !p.following || !slices.ContainsFunc(p.frees(), func(j int32) bool { return p.m.Moves(int(j)) && past(int(j)) })
}
