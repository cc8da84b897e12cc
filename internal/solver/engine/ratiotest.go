package engine

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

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
func (h *homotopy) firstEvent(direction []float64, pace float64) event {
	var e event
	if e.j, e.latest = kernel.MinRatio(h.u, direction, h.lo, h.hi); e.j >= 0 {
		e.rate = direction[e.j]
	}
	for _, j := range h.moving {
		slope, temporary := direction[j], h.side[j] == Temporary
		if temporary {
			slope = 0
		} else if h.side[j] != Free {
			continue
		}
		for _, rate := range h.closing(int(j), slope, pace) {
			if rate == 0 {
				continue
			}
			if room := h.room(int(j), rate) + h.tol.x; room < e.latest*math.Abs(rate) {
				e = event{j: int(j), rate: rate, latest: room / math.Abs(rate), overtaken: temporary}
			}
		}
	}
	if e.j < 0 {
		return event{j: -1, step: math.Inf(1), latest: math.Inf(1)}
	}
	if e.overtaken {
		if room := h.room(e.j, e.rate); room > h.tol.x {
			e.step = room / math.Abs(e.rate)
		}
	} else if gap := h.gap(e.j, e.rate); gap > h.tolerance(e.j) {
		e.step = gap / math.Abs(e.rate)
	}
	return e
}

// closing returns the rates at which the free j nears its lower limit (negative) and its upper one
// (positive), or zero.
func (h *homotopy) closing(j int, rate, pace float64) [2]float64 {
	down, up := rate-pace*h.m.DLower[j], rate-pace*h.m.DUpper[j]
	if down >= -noise*math.Abs(rate) {
		down = 0
	}
	if up <= noise*math.Abs(rate) {
		up = 0
	}
	return [2]float64{down, up}
}

// significant sets dst to sign·column, without the elements up to least in size.
func significant(dst, column []float64, sign, least float64) []float64 {
	dst = dst[:len(column)]
	for k, v := range column {
		if dst[k] = 0; math.Abs(v) > least {
			dst[k] = sign * v
		}
	}
	return dst
}
