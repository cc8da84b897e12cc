package engine

import (
	"errors"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

// primal is the iteration that keeps the point within its limits while it mends the multipliers.
type primal struct {
	*iterate
	expansion
	pricing       devex
	column, other []float64
}

func newPrimal(it *iterate) *primal {
	p := &primal{iterate: it}
	qp.Carve(len(it.u), &p.column, &p.other, &p.pricing.weights)
	return p
}

// descend goes from a point within the limits to a minimiser on a working set whose multipliers all
// have the right sign.
func (p *primal) descend() error {
	p.following = false
	// Casas and Pola's directions are not refined, so they are left out once accuracy has been lost.
	if d, ok := p.eq.system.(kkt.Descender); ok && p.eq.stability == kkt.Fast {
		if err := p.descendOpen(d); err != nil {
			return err
		}
	}
	for round := range 40 {
		if round%5 == 4 {
			p.restart()
		}
		err := p.settle()
		if err == nil {
			err = p.improve()
		}
		if !errors.Is(err, errUnsettled) || errors.Is(err, errLimit) {
			return err
		}
	}
	return errNumerical
}

// restart holds the free variables where they stand and lets the rows go. It ends a quarrel in which the
// iteration holds a nearly dependent row that the factorisation then frees.
func (p *primal) restart() {
	for j, side := range p.side {
		if j < p.m.N && side == Free {
			p.put(j, Temporary, p.u[j])
		} else if j >= p.m.N && side != Free {
			p.markFree(j)
		}
	}
	p.factorGuess()
}

// improve is Gill and Wong's algorithm 1. Every iterate is a minimiser on its working set.
func (p *primal) improve() error {
	p.expansion = expansion{}
	p.pricing.reset()
	fresh, stalls, checks := true, 0, 0
	for {
		j := p.price()
		if j < 0 && fresh {
			return nil
		}
		if j < 0 || p.steps >= expandCycle {
			if err := p.refresh(); err != nil {
				return err
			}
			if j < 0 {
				if checks++; checks > 10 {
					return nil
				}
			}
			fresh, p.steps = true, 0
			continue
		}
		before := p.held[j]
		if err := p.release(j); err != nil {
			return err
		}
		if stalls++; math.Abs(p.value(j)-before) > working*p.tol.x {
			stalls = 0
		}
		fresh, p.leastIndex = false, stalls > 100+2*len(p.u)
	}
}

// price returns the held variable whose multiplier is most wrong for its weight, or -1.
func (p *primal) price() int {
	best, most, slack := -1, 0.0, (working-1)*p.tol.z
	kernel.Excess(p.excess, p.u, p.lo, p.hi)
	for j, z := range p.excess {
		if z > slack && p.side[j] != Free {
			if p.leastIndex {
				return j
			}
			if merit := z * z / p.pricing.weights[j]; merit > most || best < 0 {
				best, most = j, merit
			}
		}
	}
	return best
}

// release drives the multiplier of the held j to zero along nonbinding directions. j stays in the
// working set meanwhile, so that no reduced Hessian has a nonpositive eigenvalue.
func (p *primal) release(j int) error {
	sign, column, other, e := -math.Copysign(1, p.u[j]), p.column, p.other, &p.eq
	for {
		if err := p.tick("release", j); err != nil {
			return err
		}
		curvature := e.heldColumn(column, j)
		optimal, far := math.Inf(1), max(p.room(j, sign), 0)
		if curvature > 0 {
			optimal = max(-sign*p.u[j], 0) / curvature
		}
		r, step := p.blocker(column, sign, 1, min(optimal, far))
		if math.IsInf(step, 1) {
			return e.unboundedAlong(column, j, sign)
		}
		kernel.Axpy(p.u, sign*step, column)
		p.held[j] += sign * step
		switch {
		case r < 0 && optimal < far:
			p.markFree(j)
			return p.commit(e.system.Pivot(j, column))
		case r < 0:
			p.markHeld(j, sideOf(sign), p.held[j], p.u[j])
			return nil
		}
		side := sideOf(sign * column[r])
		if !e.freeColumn(other, r) {
			// Result 3.4b: the multiplier of j passes to the limit that depends on it.
			other[j] = column[r]
			shift := p.u[j] / other[j]
			kernel.Axpy(p.u, -shift, other)
			p.pricing.exchange(j, r, other, p.helds())
			p.markHeld(r, side, p.u[r], shift)
			p.markFree(j)
			return p.commit(e.system.Exchange(j, r, column, other))
		}
		p.setSide(j, Temporary)
		p.markHeld(r, side, p.u[r], 0)
		if err := p.commit(e.system.Pivot(r, other)); err != nil {
			return err
		}
	}
}

// settle takes Newton steps, holding what blocks them, until the point is a minimiser on its working
// set (Gill and Wong §6).
func (p *primal) settle() error {
	p.expansion = expansion{}
	newton, e := p.column, &p.eq
	for {
		e.system.Apply(newton, e.residual(p.u, p.held, p.costs()).correction)
		p.measure()
		r, step := p.blocker(newton, 1, 0, 1)
		for r >= 0 && !e.freeColumn(p.other, r) {
			// A Newton step keeps the held limits, so it moves a dependent one only by rounding.
			newton[r] = 0
			r, step = p.blocker(newton, 1, 0, 1)
		}
		kernel.Axpy(p.u, step, newton)
		if r < 0 {
			p.refine()
			p.measure()
			return nil
		}
		p.markHeld(r, sideOf(newton[r]), p.u[r], 0)
		if err := errors.Join(p.commit(e.system.Pivot(r, p.other)), p.tick("hold", r)); err != nil {
			return err
		}
	}
}

// devex holds Harris's estimates of the squared lengths of the edges.
type devex struct{ weights []float64 }

// mostWeight is the weight at which the estimates have grown stale.
const mostWeight = 1e8

func (d *devex) reset() {
	for j := range d.weights {
		d.weights[j] = 1
	}
}

// exchange follows a pivot in which priced leaves the candidates and other joins them. column is other's.
func (d *devex) exchange(priced, other int, column []float64, candidates []int32) {
	scale := d.weights[priced] / (column[priced] * column[priced])
	if !(scale < mostWeight) {
		d.reset()
		return
	}
	for _, k := range candidates {
		if w := scale * column[k] * column[k]; w > d.weights[k] {
			d.weights[k] = w
		}
	}
	d.weights[other] = max(scale, 1)
}
