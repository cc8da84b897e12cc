package engine

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// dual is the iteration that keeps the multipliers' signs right while it brings the point within its
// limits (Goldfarb and Idnani, 1983). It is the primal iteration with held and free changing places:
// the same columns and pivots, under another rule for choosing them. The model must be convex.
type dual struct {
	*iterate
	pricing       devex
	column, other []float64
}

func newDual(it *iterate) *dual {
	d := &dual{iterate: it}
	qp.Carve(len(it.u), &d.column, &d.other, &d.pricing.weights)
	return d
}

// minimise goes from any working set to a minimiser. It returns errUnsettled, at a point within the
// limits, if some multipliers with no curvature behind them still have the wrong sign.
func (d *dual) minimise() error {
	d.following = false
	d.snapHeld()
	d.eq.solve(d.u, d.held, d.costs())
	d.measure()
	for round := range 10 {
		before := d.iterations
		err := d.mendMultipliers()
		if err == nil {
			err = d.mendValues()
		}
		if err != nil || round > 0 && d.iterations == before {
			return err
		}
		if err := d.refresh(); err != nil {
			return err
		}
	}
	return errUnsettled
}

// mendMultipliers frees the variables whose multipliers have the wrong sign, the worst first.
func (d *dual) mendMultipliers() error {
	for {
		j, worst := -1, (working-1)*d.tol.z
		for _, k := range d.helds() {
			if z := d.u[k]; d.lo[k]-z > worst || z-d.hi[k] > worst {
				j, worst = int(k), math.Abs(z)
			}
		}
		if j < 0 {
			return nil
		}
		curvature := d.eq.heldColumn(d.column, j)
		if !(curvature > 0) {
			return errUnsettled
		}
		move := -d.u[j] / curvature
		kernel.Axpy(d.u, move, d.column)
		d.held[j] += move
		if err := d.free(j, d.column); err != nil {
			return err
		}
	}
}

func (d *dual) free(j int, column []float64) error {
	d.markFree(j)
	if err := d.commit(d.eq.system.Pivot(j, column)); err != nil {
		return err
	}
	return d.tick("free", j)
}

// mendValues brings each variable that is beyond a limit back to it.
func (d *dual) mendValues() error {
	weights := d.pricing.weights
	if d.eq.definite != nil {
		weights = d.eq.definite.Lengths()
	} else {
		d.pricing.reset()
	}
	for {
		j := d.price(weights)
		if j < 0 {
			return nil
		}
		if err := d.enforce(j, sideOf(d.u[j]-d.lo[j])); err != nil {
			return err
		}
	}
}

// price returns the free variable that is farthest beyond a limit for its weight, or -1.
func (d *dual) price(weights []float64) int {
	best, most, slack := -1, 0.0, (working-1)*d.tol.x
	lo, hi, weights := d.lo[:len(d.u)], d.hi[:len(d.u)], weights[:len(d.u)]
	for j, v := range d.u {
		below, above := lo[j]-v, v-hi[j]
		if below > slack && below*below > most*weights[j] && d.side[j] == Free {
			best, most = j, below*below/weights[j]
		} else if above > slack && above*above > most*weights[j] && d.side[j] == Free {
			best, most = j, above*above/weights[j]
		}
	}
	return best
}

// enforce raises the multiplier of the free j until j is back on its limit, and holds it there. A held
// variable whose multiplier falls to zero on the way is freed.
func (d *dual) enforce(j int, side Side) error {
	sign, column, other, e := float64(side), d.column, d.other, &d.eq
	limit, multiplier := d.limit(j, side), 0.0
	for {
		full := math.Inf(1)
		if e.freeColumn(column, j) {
			full = max(sign*(limit-d.u[j])/column[j], 0)
		}
		k, step := d.blocker(column, sign, full)
		if math.IsInf(step, 1) {
			return e.infeasibleAt(column, j, side)
		}
		kernel.Axpy(d.u, sign*step, column)
		if multiplier -= sign * step; k < 0 {
			d.markHeld(j, side, limit, multiplier)
			if err := d.commit(e.system.Pivot(j, column)); err != nil {
				return err
			}
			return d.tick("hold", j)
		}
		if e.definite != nil || e.heldColumn(other, k) > 0 {
			if err := d.free(k, other); err != nil {
				return err
			}
			continue
		}
		// With no curvature, k can carry j all the way back at no cost: a step of the dual simplex method.
		other[j] = column[k]
		move := (limit - d.u[j]) / other[j]
		kernel.Axpy(d.u, move, other)
		d.held[k] += move
		d.pricing.exchange(j, k, other, d.frees())
		d.markHeld(j, side, limit, multiplier)
		d.markFree(k)
		if err := d.commit(e.system.Exchange(k, j, other, column)); err != nil {
			return err
		}
		return d.tick("hold", j)
	}
}

// blocker returns the held variable whose multiplier stops the move along sign·direction before reach,
// and the step to it; or -1 and reach. Of those that block within the tolerance, it takes the fastest.
func (d *dual) blocker(direction []float64, sign, reach float64) (int, float64) {
	longest, largest := math.Inf(1), 0.0
	for _, k := range d.helds() {
		if v := math.Abs(direction[k]); v > largest {
			largest = v
		}
	}
	for _, k := range d.helds() {
		rate := sign * direction[k]
		room := [2]float64{d.hi[k] - d.u[k], d.u[k] - d.lo[k]}[math.Float64bits(rate)>>63]
		if rate = math.Abs(rate); room < longest*rate && rate > noise*largest {
			longest = max(room, 0) / rate
		}
	}
	if longest >= reach {
		return -1, reach
	}
	best, step, speed := -1, 0.0, noise*largest
	for _, k := range d.helds() {
		if rate := sign * direction[k]; math.Abs(rate) > speed {
			if ratio := d.gap(int(k), rate) / math.Abs(rate); ratio <= longest {
				best, step, speed = int(k), ratio, math.Abs(rate)
			}
		}
	}
	return best, max(step, 0)
}
