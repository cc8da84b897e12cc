package parametric

import (
	"math"
	"slices"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/engine"
	"github.com/frontier/frontier/internal/solver/qp"
)

// sameValue is the relative difference below which x continues from one segment to the next.
const sameValue = 1e-8

// recorder joins the pieces between which nothing changes, and yields the segments. It holds the last
// one back, since the next piece may lengthen it.
type recorder struct {
	data  *qp.Data
	m     *qp.Model
	yield func(Segment) bool
	path  *Path

	last    Segment
	sides   []engine.Side
	states  []activeset.State
	count   int
	stopped bool
}

func newRecorder(data *qp.Data, m *qp.Model, yield func(Segment) bool) *recorder {
	return &recorder{data: data, m: m, yield: yield, path: &Path{Guess: activeset.GuessNone},
		states: slices.Repeat([]activeset.State{activeset.Free}, m.Size())}
}

// add takes the next piece, which has been checked, and reports whether to go on. resolution is the
// change in x that is only rounding.
func (r *recorder) add(p *qp.Piece, sides []engine.Side, resolution float64, exact *ExactSegment) bool {
	n := r.m.N
	all := slices.Concat(p.V[:n], p.DV[:n], p.Z, p.DZ)
	take := func(count int) (v []float64) {
		v, all = all[:count:count], all[count:]
		return v
	}
	s := Segment{From: p.From, To: p.To, X: take(n), DX: take(n), Z: take(n), Y: take(r.m.M), DZ: take(n), DY: take(r.m.M),
		Events: r.events(sides), Exact: exact}
	s.Jump = r.count > 0 && !meets(r.last.X, r.last.DX, r.last.To-r.last.From, s.X, max(kernel.MaxAbs(r.last.X), resolution/sameValue))
	// The objective changes through the moving costs, and through the moving limits at their multipliers.
	s.Objective = [3]float64{p.Objective + r.data.Constant, kernel.Dot(s.X, r.m.DCost) + kernel.Dot(p.Z, p.DV),
		(kernel.Dot(s.DX, r.m.DCost) + kernel.Dot(p.DZ, p.DV)) / 2}
	if r.count == 0 {
		r.path.Held, s.Events = s.Events, nil
	} else {
		if !s.Jump && s.Events == nil && exact == nil && s.From == r.last.To && r.continues(&s) {
			r.last.To = s.To
			return true
		}
		if r.stopped = !r.yield(r.last); r.stopped {
			return false
		}
	}
	r.last = s
	r.count++
	return true
}

// continues reports whether s has the slopes and the multipliers that the last segment leads to.
func (r *recorder) continues(s *Segment) bool {
	// Slopes may differ by what has no effect over both segments.
	last := &r.last
	xSize, ySize := kernel.MaxAbs(s.X)/(s.To-last.From), kernel.MaxAbs(s.Y)/(s.To-last.From)
	return meets(last.DX, last.DX, 0, s.DX, xSize/100) && meets(last.DY, last.DY, 0, s.DY, ySize/100) &&
		meets(last.Y, last.DY, s.From-last.From, s.Y, kernel.MaxAbs(last.Y))
}

// meets reports whether a + step·slope is b, but for rounding in numbers of b's size or the one given.
func meets(a, slope []float64, step float64, b []float64, size float64) bool {
	limit := sameValue * max(size, kernel.MaxAbs(b))
	for j, v := range b {
		if math.Abs(a[j]+step*slope[j]-v) > limit {
			return false
		}
	}
	return true
}

func (r *recorder) finish() {
	if r.count > 0 && !r.stopped {
		r.yield(r.last)
	}
}

func (r *recorder) events(sides []engine.Side) []Event {
	var events []Event
	for j, side := range sides {
		if r.sides != nil && side == r.sides[j] {
			continue
		}
		if state := engine.StateOf[activeset.State](r.m, j, side); state != r.states[j] {
			e := Event{Kind: activeset.Variable, Index: j, Name: r.data.Name(j), From: r.states[j], To: state}
			if j >= r.m.N {
				e.Kind, e.Index = activeset.Row, j-r.m.N
			}
			events, r.states[j] = append(events, e), state
		}
	}
	r.sides = append(r.sides[:0], sides...)
	return events
}
