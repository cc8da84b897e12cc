package engine

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// expansion is the EXPAND procedure (Gill and Wong §7.1): the slack allowed past a limit grows at each
// step, so that every step has a positive length and cycling is all but impossible.
type expansion struct {
	steps int
	// leastIndex takes over after a long stall, and is sure to end (Gould 1991, appendix).
	leastIndex bool
}

// expandCycle is the number of steps after which the point is put back on its limits.
const expandCycle = 1000

// room returns how far variable j may go in the direction of rate before it meets a limit.
func (s *Solver) room(j int, rate float64) float64 {
	lower, upper := s.limits(j)
	if rate < 0 {
		return s.value(j) - lower
	}
	return upper - s.value(j)
}

// blocker returns the free variable that stops the move along sign·direction before reach, and the step
// to it; or -1 and reach. Of those that block within the working slack, it takes the one that moves most.
func (s *Solver) blocker(direction []float64, sign, reach float64, e *expansion) (int, float64) {
	growth := working * s.tol.x / 2 / expandCycle
	slack := growth * float64(expandCycle+min(e.steps, expandCycle))
	e.steps++
	least := noise * s.largestMove(direction)
	longest := math.Inf(1)
	for _, j := range s.frees {
		if rate := sign * direction[j]; math.Abs(rate) > least {
			if step := max(s.room(int(j), rate)+slack, growth) / math.Abs(rate); step < longest {
				longest = step
			}
		}
	}
	if longest >= reach {
		return -1, reach
	}
	best, step, speed := -1, 0.0, 0.0
	for _, j := range s.frees {
		rate := sign * direction[j]
		better := math.Abs(rate) > speed
		if e.leastIndex {
			better = best < 0 || int(j) < best
		}
		if better && math.Abs(rate) > least {
			if ratio := s.room(int(j), rate) / math.Abs(rate); ratio <= longest {
				best, step, speed = int(j), ratio, math.Abs(rate)
			}
		}
	}
	if e.leastIndex {
		return best, max(step, 0)
	}
	return best, max(step, growth/speed)
}

// gap returns how far output j may go in the direction of rate: to a limit if j is free, and to zero if
// it is held. It is infinite for a multiplier that is not watched on that side.
func (s *Solver) gap(j int, rate float64) float64 {
	switch {
	case s.side[j] == Free:
		return s.room(j, rate)
	case rate < 0 && !math.IsInf(s.lo[j], 0):
		return s.u[j]
	case rate > 0 && !math.IsInf(s.hi[j], 0):
		return -s.u[j]
	}
	return math.Inf(1)
}

func (s *Solver) tolerance(j int) float64 {
	if s.side[j] == Free {
		return s.tol.x
	}
	return s.tol.z
}

// event is the first output to meet its limit along a direction.
type event struct {
	j    int // -1 if there is none
	rate float64
	step float64
	t    float64 // where the step ends
	// latest is the step beyond which some output would pass its limit by more than its tolerance.
	latest float64
	// overtaken says that a moving limit has met a variable that is held temporarily.
	overtaken bool
}

// firstEvent is the homotopy's ratio test. Each output may pass its limit by its tolerance, so that of
// several that tie the fastest is chosen; the step is exact, and zero for an output already there.
// The limits move with the step at the given pace in t.
func (s *Solver) firstEvent(direction []float64, pace float64) event {
	var e event
	if e.j, e.latest = kernel.MinRatio(s.u, direction, s.lo, s.hi); e.j >= 0 {
		e.rate = direction[e.j]
	}
	for _, j := range s.path.moving {
		slope, temporary := direction[j], s.side[j] == Temporary
		if temporary {
			slope = 0
		} else if s.side[j] != Free {
			continue
		}
		for _, rate := range s.closing(int(j), slope, pace) {
			if latest := (s.room(int(j), rate) + s.tol.x) / math.Abs(rate); rate != 0 && latest < e.latest {
				e = event{j: int(j), rate: rate, latest: latest, overtaken: temporary}
			}
		}
	}
	if e.j < 0 {
		return event{j: -1, step: math.Inf(1), latest: math.Inf(1)}
	}
	if e.overtaken {
		if room := s.room(e.j, e.rate); room > s.tol.x {
			e.step = room / math.Abs(e.rate)
		}
	} else if gap := s.gap(e.j, e.rate); gap > s.tolerance(e.j) {
		e.step = gap / math.Abs(e.rate)
	} else if s.path.stalls > leastIndexAfter {
		s.leastIndexEvent(&e, direction, pace)
	}
	return e
}

// closing returns the rates at which the free j nears its lower limit (negative) and its upper one
// (positive), or zero.
func (s *Solver) closing(j int, rate, pace float64) [2]float64 {
	down, up := rate-pace*s.m.DLower[j], rate-pace*s.m.DUpper[j]
	if down >= -noise*math.Abs(rate) {
		down = 0
	}
	if up <= noise*math.Abs(rate) {
		up = 0
	}
	return [2]float64{down, up}
}

// leastIndexEvent changes e to the first of the outputs that block at once.
func (s *Solver) leastIndexEvent(e *event, direction []float64, pace float64) {
	least := clearPivot * math.Abs(e.rate)
	for j := range e.j {
		rates := [2]float64{direction[j]}
		if s.side[j] == Free {
			rates = s.closing(j, direction[j], pace)
		}
		for _, rate := range rates {
			if math.Abs(rate) > least && s.gap(j, rate) <= s.tolerance(j) {
				e.j, e.rate = j, rate
				return
			}
		}
	}
}
