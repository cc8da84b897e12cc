package engine

import (
	"cmp"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/kkt"
)

// dual is the iteration that keeps the multipliers' signs right while it brings the point within its
// limits (Goldfarb and Idnani, 1983). It is the primal iteration with held and free changing places:
// the same columns and pivots, under another rule for choosing them. Its System must be Definite.
type dual struct {
	*iterate
	// weights holds the squared lengths of the normals.
	weights []float64
	// refinement is what refinement has added to the values that the System finds from the multipliers.
	refinement, column, other []float64
	// near lists the multipliers that may block a step.
	near       []int32
	candidates [mostCandidates]int32
	merits     [mostCandidates]float64
}

// Multiple pricing takes leastCandidates, and one more for every batchShare variables, up to mostCandidates.
const leastCandidates, batchShare, mostCandidates = 3, 12, 32

func newDual(it *iterate) *dual {
	d := &dual{iterate: it, near: make([]int32, 0, 16)}
	it.m.Arena.Carve(len(it.u), &d.refinement, &d.column, &d.other, &d.weights)
	for j := range d.weights {
		if d.weights[j] = 1; j >= it.m.N {
			row := d.other[:it.m.N]
			it.m.A.Row(row, j-it.m.N)
			d.weights[j] = cmp.Or(kernel.Dot(row, row), 1)
		}
	}
	return d
}

// minimise goes from any working set to a minimiser, without refinement.
func (d *dual) minimise() error {
	d.following = false
	d.snapHeld()
	cost := d.costs()
	d.eq.solve(d.u, d.held, cost)
	d.eq.definite.Anchor(cost)
	clear(d.refinement)
	d.measure()
	return d.mend(d.eq.definite)
}

// polish refines the point, and pivots on whatever that shows to be wrong.
func (d *dual) polish() error {
	for range 10 {
		if err := d.refresh(); err != nil || d.eq.definite == nil {
			return err
		}
		d.eq.definite.Anchor(d.costs())
		d.eq.definite.Values(d.refinement, d.u)
		for j, v := range d.refinement {
			d.refinement[j] = d.value(j) - v
		}
		before := d.iterations
		if err := d.mend(d.eq.definite); err != nil || d.iterations == before {
			return err
		}
	}
	return errUnsettled
}

// mend frees the variables whose multipliers have the wrong sign, and then brings each variable that is
// beyond a limit back to it. With multiple pricing, it follows only the few worst through their pivots,
// and then finds all the values from the multipliers.
func (d *dual) mend(system kkt.Definite) error {
	defer system.Focus(nil)
	before, candidates := d.iterations, leastCandidates+d.m.N/batchShare
	if len(d.helds()) > 0 {
		candidates *= 2 // Near the answer, most of them will stay held.
	}
	for j := d.wrongMultiplier(); j >= 0; j = d.wrongMultiplier() {
		system.Focus(append(d.candidates[:0], int32(j)))
		if err := d.drop(j); err != nil {
			return err
		}
	}
	for {
		if d.iterations > before {
			system.Values(d.other, d.u)
			kernel.Axpy(d.other, 1, d.refinement)
			for _, j := range d.helds() {
				d.other[j] = d.u[j]
			}
			copy(d.u, d.other)
		}
		batch := d.price(min(candidates, mostCandidates))
		if len(batch) == 0 {
			return nil
		}
		system.Focus(batch)
		// A candidate that the others have brought below the least of the batch waits for the next pricing.
		for j, least := int(batch[0]), d.merits[len(batch)-1]; j >= 0; j = d.worstOf(batch, least) {
			if err := d.enforce(j); err != nil {
				return err
			}
		}
	}
}

// wrongMultiplier returns the held variable whose multiplier is most wrong, or -1.
func (d *dual) wrongMultiplier() int {
	j, worst := -1, (working-1)*d.tol.z
	for _, k := range d.helds() {
		if z := d.u[k]; d.lo[k]-z > worst || z-d.hi[k] > worst {
			j, worst = int(k), math.Abs(z)
		}
	}
	return j
}

// drop moves the held j until its multiplier is zero, whatever limits that passes, and frees it.
func (d *dual) drop(j int) error {
	curvature := d.eq.heldColumn(d.column, j)
	if !(curvature > 0) {
		return errUnsettled
	}
	move := -d.u[j] / curvature
	kernel.Axpy(d.u, move, d.column)
	d.held[j] += move
	d.markFree(j)
	return d.pivot(j, "free")
}

// pivot makes the System follow the change of j. If it cannot, values are left out of date.
func (d *dual) pivot(j int, what string) error {
	if !d.eq.system.Pivot(j, nil) {
		return cmp.Or(d.commit(false), errUnsettled)
	}
	return d.tick(what, j)
}

// price returns up to count free variables that are beyond a limit, the farthest for its weight first.
func (d *dual) price(count int) []int32 {
	found, least, slack := 0, 0.0, (working-1)*d.tol.x
	excess := d.excess
	if kernel.Excess(excess, d.u, d.lo, d.hi) <= slack {
		return nil
	}
	weights := d.weights[:len(excess)]
	for j, v := range excess {
		if !(v*v > least*weights[j]) || v <= slack || d.side[j] != Free {
			continue
		}
		merit, p := v*v/weights[j], min(found, count-1)
		for ; p > 0 && d.merits[p-1] < merit; p-- {
			d.candidates[p], d.merits[p] = d.candidates[p-1], d.merits[p-1]
		}
		d.candidates[p], d.merits[p] = int32(j), merit
		if found = min(found+1, count); found == count {
			least = d.merits[count-1]
		}
	}
	return d.candidates[:found]
}

// worstOf is price among a few variables, whose merit must be above least.
func (d *dual) worstOf(batch []int32, least float64) int {
	worst, weights := -1, d.weights
	for _, j := range batch {
		if v := max(d.lo[j]-d.u[j], d.u[j]-d.hi[j]); d.side[j] == Free && v > (working-1)*d.tol.x && v*v > least*weights[j] {
			worst, least = int(j), v*v/weights[j]
		}
	}
	return worst
}

// enforce raises the multiplier of the free j until j is back on its limit, and holds it there. A held
// variable whose multiplier falls to zero on the way is freed.
func (d *dual) enforce(j int) error {
	side, column, e := sideOf(d.u[j]-d.lo[j]), d.column, &d.eq
	sign, limit, multiplier := float64(side), d.limit(j, side), 0.0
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
			return d.pivot(j, "hold")
		}
		d.markFree(k)
		if err := d.pivot(k, "free"); err != nil {
			return err
		}
	}
}

// blocker returns the held variable whose multiplier stops the move along sign·direction before reach,
// and the step to it; or -1 and reach. Of those that block within the tolerance, it takes the fastest.
func (d *dual) blocker(direction []float64, sign, reach float64) (int, float64) {
	longest, least, near := reach, -1.0, d.near[:0]
	u, lo, hi := d.u[:len(direction)], d.lo[:len(direction)], d.hi[:len(direction)]
	for _, k := range d.helds() {
		rate := sign * direction[k]
		room := [2]float64{hi[k] - u[k], u[k] - lo[k]}[math.Float64bits(rate)>>63]
		if rate = math.Abs(rate); !(room-d.tol.z <= longest*rate) || room > math.MaxFloat64 {
			continue
		}
		if least < 0 {
			kernel.Gather(d.other, direction, d.helds())
			least = noise * kernel.MaxAbs(d.other[:len(d.helds())])
		}
		if rate > least {
			longest, near = min(longest, max(room, 0)/rate), append(near, k)
		}
	}
	best, step, speed := -1, reach, 0.0
	for _, k := range near {
		if rate := sign * direction[k]; math.Abs(rate) > speed && longest < reach {
			if ratio := max(d.gap(int(k), rate), 0) / math.Abs(rate); ratio <= longest {
				best, step, speed = int(k), ratio, math.Abs(rate)
			}
		}
	}
	d.near = near
	return best, step
}
