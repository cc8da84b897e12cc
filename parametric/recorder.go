package parametric

import (
	"context"
	"math"
	"math/big"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/engine"
	"github.com/frontier/frontier/internal/solver/qp"
	"github.com/frontier/frontier/internal/solver/wolfe"
)

const (
	// sameValue is the relative difference below which x continues from one segment to the next.
	sameValue = 1e-8
	// lastDigits is the relative difference below which a point needs no second check.
	lastDigits = 1e-14
	// accepted is the largest residual, against the problem as given, of a segment that is reported.
	accepted = 1e-6
)

// piece is a segment as a solver gives it. Its vectors cover the variables and then the rows.
type piece struct {
	from, to     float64
	v, dv, z, dz []float64
	side         []engine.Side
	exact        *ExactSegment
	// resolution is the change in x that is only rounding.
	resolution float64
}

func newPiece(from, to float64, size int) piece {
	return piece{from: from, to: to, v: make([]float64, size), dv: make([]float64, size), z: make([]float64, size), dz: make([]float64, size)}
}

// recorder checks pieces against the problem, joins those between which nothing changes, and yields
// the segments. It holds the last one back, since the next piece may lengthen it.
type recorder struct {
	data    *qp.Data
	m       *qp.Model
	checker *qp.Checker
	yield   func(Segment) bool
	path    *Path

	last             Segment
	sides            []engine.Side
	states           []activeset.State
	count            int
	stopped, refuted bool
	// v and z are the last point checked, and objective is its value.
	v, z      []float64
	objective float64
}

func newRecorder(data *qp.Data, m *qp.Model, yield func(Segment) bool) *recorder {
	r := &recorder{data: data, m: m, checker: qp.NewChecker(m), yield: yield, path: &Path{Guess: activeset.GuessNone},
		states: make([]activeset.State, m.Size()), v: make([]float64, m.Size()), z: make([]float64, m.Size())}
	for j := range r.states {
		r.states[j] = activeset.Free
	}
	return r
}

// add takes the next piece, and reports whether to go on.
func (r *recorder) add(p piece) bool {
	n := r.m.N
	// A piece is checked at both ends, which proves all between. Most start at the last point checked.
	known := r.count > 0 && unchanged(r.v, p.v) && unchanged(r.z, p.z)
	jump := !known && r.count > 0 && !same(r.v[:n], p.v[:n], max(kernel.MaxAbs(r.last.X), p.resolution/sameValue))
	if r.refuted = !known && !r.verify(p, 0); r.refuted {
		return false
	}
	objective := r.objective
	if r.refuted = !r.verify(p, engine.Length(p.from, p.to)); r.refuted {
		return false
	}
	s := Segment{From: p.from, To: p.to, X: p.v[:n:n], DX: p.dv[:n:n], Z: p.z[:n:n], DZ: p.dz[:n:n], Y: p.z[n:], DY: p.dz[n:],
		Events: r.events(p.side), Exact: p.exact, Jump: jump}
	// The objective changes through the moving costs, and through the moving limits at their multipliers.
	s.Objective = [3]float64{objective + r.data.Constant, kernel.Dot(s.X, r.m.DCost) + kernel.Dot(p.z, p.dv),
		(kernel.Dot(s.DX, r.m.DCost) + kernel.Dot(p.dz, p.dv)) / 2}
	if r.count == 0 {
		r.path.Held, s.Events = s.Events, nil
	} else {
		if !s.Jump && s.Events == nil && p.exact == nil && r.continues(&s) {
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
	y := append([]float64(nil), r.last.Y...)
	kernel.Axpy(y, s.From-r.last.From, r.last.DY)
	// Slopes may differ by what has no effect over both segments.
	xSize, ySize := kernel.MaxAbs(s.X)/(s.To-r.last.From), kernel.MaxAbs(s.Y)/(s.To-r.last.From)
	return same(r.last.DX, s.DX, xSize/100) && same(r.last.DY, s.DY, ySize/100) && same(y, s.Y, kernel.MaxAbs(r.last.Y))
}

func same(a, b []float64, size float64) bool {
	limit := sameValue * max(size, kernel.MaxAbs(a), kernel.MaxAbs(b))
	for j := range a {
		if math.Abs(a[j]-b[j]) > limit {
			return false
		}
	}
	return true
}

func (r *recorder) finish() {
	if r.count > 0 && !r.stopped {
		r.yield(r.last)
	}
	if r.refuted {
		r.path.After = Numerical
	}
}

// unchanged reports whether two vectors differ only by rounding, element by element.
func unchanged(a, b []float64) bool {
	for j, v := range b {
		if !(math.Abs(a[j]-v) <= lastDigits*(1+math.Abs(v))) {
			return false
		}
	}
	return true
}

// verify checks the point a step along a piece.
func (r *recorder) verify(p piece, step float64) bool {
	copy(r.v, p.v)
	copy(r.z, p.z)
	kernel.Axpy(r.v, step, p.dv)
	kernel.Axpy(r.z, step, p.dz)
	var worst qp.Residuals
	r.objective, worst = r.checker.Measure(r.v, r.z, p.from+step)
	if worst = worst.Join(qp.Residuals(r.path.Residuals)); !(worst.Worst() <= accepted) {
		return false
	}
	r.path.Residuals = activeset.Residuals(worst)
	return true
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

// traceExactly traces by Wolfe's long form.
func (r *recorder) traceExactly(ctx context.Context, from, to float64) error {
	p, err := r.m.Rational()
	if err != nil {
		return err
	}
	r.path.Method = activeset.Wolfe
	path, err := wolfe.Sweep(ctx, p, from, to)
	if err != nil && ctx.Err() != nil {
		r.path.Before, r.path.After = Limit, Limit
		return nil
	}
	if err != nil {
		return err
	}
	ends := map[wolfe.Status]End{wolfe.Optimal: Range, wolfe.Infeasible: Infeasible, wolfe.Unbounded: Unbounded}
	r.path.Before, r.path.After = ends[path.Before], ends[path.After]
	withRows := func(x []*big.Rat) []float64 {
		v := append(qp.Floats(x), make([]float64, r.m.M)...)
		r.m.Activity(v[r.m.N:], v)
		return v
	}
	for _, s := range path.Segments {
		p := piece{from: qp.Floats([]*big.Rat{s.From})[0], to: math.Inf(1),
			v: withRows(s.X), dv: withRows(s.DX), z: qp.Floats(s.Z, s.Y), dz: qp.Floats(s.DZ, s.DY),
			exact: &ExactSegment{From: s.From, To: s.To, X: s.X, DX: s.DX}}
		if s.To != nil {
			p.to, _ = s.To.Float64()
		}
		for _, side := range s.Side {
			p.side = append(p.side, engine.Side(side))
		}
		if !r.add(p) {
			r.path.After = Limit
			break
		}
	}
	r.finish()
	return nil
}
