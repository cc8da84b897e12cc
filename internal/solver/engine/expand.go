package engine

import "math"

// expansion is the EXPAND procedure (Gill and Wong §7.1): the slack allowed past a limit grows at each
// step, so that every step has a positive length and cycling is all but impossible.
type expansion struct {
	steps int
	// leastIndex takes over after a long stall, and is sure to end (Gould 1991, appendix).
	leastIndex bool
}

// expandCycle is the number of steps after which the point is put back on its limits.
const expandCycle = 1000

// blocker returns the free variable that stops the move along sign·direction before reach, and the step
// to it; or -1 and reach. Of those that block within the working slack, it takes the one that moves most.
// heldMove is the largest move that the direction gives a held variable.
func (p *primal) blocker(direction []float64, sign, heldMove, reach float64) (int, float64) {
	growth := working * p.tol.x / 2 / expandCycle
	slack := growth * float64(expandCycle+min(p.steps, expandCycle))
	p.steps++
	least := p.noise() * max(heldMove, p.eq.largestMove(direction))
	longest := math.Inf(1)
	for _, j := range p.frees() {
		if rate := sign * direction[j]; math.Abs(rate) > least {
			if step := max(p.room(int(j), rate)+slack, growth) / math.Abs(rate); step < longest {
				longest = step
			}
		}
	}
	if longest >= reach {
		return -1, reach
	}
	best, step, speed := -1, 0.0, 0.0
	for _, j := range p.frees() {
		rate := sign * direction[j]
		better := math.Abs(rate) > speed
		if p.leastIndex {
			better = best < 0 || int(j) < best
		}
		if better && math.Abs(rate) > least {
			if ratio := p.room(int(j), rate) / math.Abs(rate); ratio <= longest {
				best, step, speed = int(j), ratio, math.Abs(rate)
			}
		}
	}
	if p.leastIndex {
		return best, max(step, 0)
	}
	return best, max(step, growth/speed)
}
