package mandate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/engine"
)

// place is where a weight or a rule rests along a segment. It goes by the path, not by the working
// set, which at a degenerate corner may leave free what cannot move.
type place int8

const (
	between place = iota
	atMinimum
	atMaximum
	atHolding
	atZero
)

// change is a move of a subject, in the order of tracing. Subjects are the assets and then the rows.
type change struct {
	subject       int32
	before, after place
}

// placeTracker follows the places of all subjects, looking only at those that may have changed.
type placeTracker struct {
	*program
	solver  *engine.Solver
	places  []place
	touched []int32 // variables
	still   []int32 // the free variables that did not move on the last segment
	slopes  []float64
	spare   float64 // the budget less the floors
	least   float64 // the slope that counts as moving
	// jumps says that nothing moves but by jumps, so that the places are those of the corners.
	jumps bool
}

func newPlaceTracker(p *program, s *engine.Solver, jumps bool) *placeTracker {
	t := &placeTracker{program: p, solver: s, jumps: jumps, places: make([]place, len(p.lower)+len(p.rows))}
	t.spare = p.rules.BudgetOrOne() - floats.Sum(p.lower)
	t.findStill()
	for subject := range t.places {
		t.places[subject] = t.place(subject)
	}
	return t
}

// subjectOf returns the subject of variable j, or -1 if it belongs to a downside measure.
func (t *placeTracker) subjectOf(j int32) int32 {
	if int(j) < len(t.of) {
		return t.of[j]
	} else if k := int(j) - t.model.N; k >= 0 && k < len(t.rows) {
		return int32(len(t.lower) + k)
	}
	return -1
}

func (t *placeTracker) touch(j int) {
	if t.subjectOf(int32(j)) >= 0 {
		t.touched = append(t.touched, int32(j))
	}
}

// update adds to changes what has changed since the last call, and cancels what has changed back.
// sloped is false if the solver is about to jump, so that its slopes say nothing.
func (t *placeTracker) update(changes []change, sloped bool) []change {
	t.touched, t.still, t.least = append(t.touched, t.still...), t.still[:0], -1
	if sloped || t.jumps {
		t.findStill()
	}
	for _, j := range append(t.touched, t.still...) {
		subject := t.subjectOf(j)
		before, after := t.places[subject], t.place(int(subject))
		if t.places[subject] = after; before == after {
			continue
		}
		switch k := slices.IndexFunc(changes, func(c change) bool { return c.subject == subject }); {
		case k < 0:
			changes = append(changes, change{subject, before, after})
		case changes[k].before == after:
			changes = slices.Delete(changes, k, k+1)
		default:
			changes[k].after = after
		}
	}
	t.touched = t.touched[:0]
	return changes
}

// findStill lists the free variables that do not move.
func (t *placeTracker) findStill() {
	frees := t.solver.Frees()
	_, slopes := t.solver.Outputs()
	t.slopes = slices.Grow(t.slopes[:0], len(frees))[:len(frees)]
	kernel.Gather(t.slopes, slopes, frees)
	least := sameCorner * kernel.MaxAbs(t.slopes)
	if t.jumps {
		least = math.Inf(1)
	}
	for p, slope := range t.slopes {
		if math.Abs(slope) <= least && t.subjectOf(frees[p]) >= 0 {
			t.still = append(t.still, frees[p])
		}
	}
	t.least = least
}

// side says on which limit variable j rests, if on any.
func (t *placeTracker) side(j int) engine.Side {
	side := t.solver.Side(j)
	if side == engine.Lower || side == engine.Upper {
		return side
	}
	value, slope := t.solver.Value(j)
	lower, upper := t.model.Limits(j, t.solver.T())
	near := 1e3 * sameCorner * max(math.Abs(value), 1e-3)
	switch {
	case math.Abs(slope-t.model.DLower[j]) <= t.least && value-lower <= near:
		return engine.Lower
	case math.Abs(slope-t.model.DUpper[j]) <= t.least && upper-value <= near:
		return engine.Upper
	}
	return engine.Free
}

func (t *placeTracker) place(subject int) place {
	first := subject - len(t.lower) + t.model.N
	end := first + 1
	if subject < len(t.lower) {
		first, end = int(t.first[subject]), int(t.first[subject+1])
	}
	if t.model.Fixed(first) {
		return atMinimum
	}
	for j := first; j < end; j++ {
		switch side := t.side(j); {
		case side == engine.Free:
			return between
		case side == engine.Upper && t.model.DUpper[j] != 0:
			return atMaximum
		case side == engine.Upper:
		case j == first:
			return atMinimum
		case t.from[j] == 0:
			return atZero
		default:
			return atHolding
		}
	}
	// A cap that the budget and the other floors imply is no news.
	if subject < len(t.lower) && t.upper[subject]-t.lower[subject] >= t.spare {
		return between
	}
	return atMaximum
}

// alongJumps takes the differences in place from each corner to the next. It returns what changes at each corner for one
// who follows the lines between them, on which a subject rests only if it rests in the same place at both ends.
func alongJumps(differences [][]change) [][]change {
	changes := make([][]change, len(differences))
	for k, list := range differences[:len(differences)-1] {
		for _, c := range list {
			if arrival := slices.Index(changes[k], change{c.subject, c.after, between}); arrival >= 0 {
				changes[k] = slices.Delete(changes[k], arrival, arrival+1)
			} else if c.after != between {
				changes[k] = append(changes[k], change{c.subject, between, c.after})
			}
			if c.before != between {
				changes[k+1] = append(changes[k+1], change{c.subject, c.before, between})
			}
		}
	}
	return changes
}
