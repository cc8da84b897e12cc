package engine

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/kkt"
)

// descendOpen runs Casas and Pola's iteration, which needs no temporary limits. Only when it has ended
// is the working set made second-order consistent, for the proof and for any path that follows.
func (p *primal) descendOpen(d kkt.Descender) error {
	for j, side := range p.side {
		if side == Temporary {
			p.markFree(j)
		}
		p.eq.free[j] = p.side[j] == Free
	}
	d.Open(guessPivot * 1e-3)
	_ = p.adoptRepairs() // Limits that depend on others are let go.
	sound, err := p.casasPola(d)
	if sound {
		d.Close()
	} else {
		d.Reset(guessPivot)
	}
	_ = p.adoptRepairs()
	return err
}

// casasPola is steps 2 to 6 of their §3. It reports whether the factors have followed the working set.
// They do not treat degeneracy, so a long stall is left to Gill and Wong's iteration.
func (p *primal) casasPola(d kkt.Descender) (sound bool, err error) {
	p.expansion = expansion{}
	p.pricing.reset()
	n, direction, gradient := p.m.N, p.column, p.other
	for stalls, stationary := 0, false; stalls < 20+len(p.u); {
		p.measure()
		cost := p.costs()
		for j := range n {
			direction[j] = p.value(j)
		}
		p.m.Times(gradient, direction)
		kernel.Axpy(gradient[:n], 1, cost)
		p.m.A.AddRows(gradient, cost[n:])

		// Step 3.
		reach := math.Inf(1)
		if d.Descend(direction[:n], gradient[:n], working*p.tol.z) {
			reach = 1
		}
		p.m.A.Times(direction[n:], direction)
		length := p.eq.largestMove(direction)
		if reach == 1 && (stationary || length <= p.tol.x) {
			// Step 2.
			d.Multipliers(p.u, gradient[:n])
			for _, j := range p.helds() {
				if int(j) >= n {
					p.u[j] += cost[j]
				}
			}
			j := p.price()
			if j < 0 {
				return true, nil
			}
			p.markFree(j)
			d.Pivot(j, nil)
			stalls, stationary = stalls+1, false
			continue
		}

		// Steps 4 to 6.
		r, step := p.blocker(direction, 1, 0, reach)
		if math.IsInf(step, 1) {
			return true, &unboundedError{slices.Clone(direction[:n])}
		}
		for _, j := range p.frees() {
			p.u[j] += step * direction[j]
		}
		if step*length > working*p.tol.x {
			stalls = 0
		}
		what := "Newton step"
		if stationary = r < 0; !stationary {
			what = "hold"
			p.markHeld(r, sideOf(direction[r]), p.u[r], 0)
			if !d.Pivot(r, nil) {
				return false, nil
			}
		}
		if err := p.tick(what, r); err != nil {
			return true, err
		}
	}
	return true, nil
}
