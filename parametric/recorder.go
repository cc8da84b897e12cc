package parametric

import (
	"context"
	"math"
	"math/big"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/engine"
	"github.com/frontier/frontier/internal/kernel"
	"github.com/frontier/frontier/internal/qp"
	"github.com/frontier/frontier/internal/wolfe"
)

const (
	// sameValue is the relative difference below which x continues from one segment to the next.
	sameValue = 1e-8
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

// recorder checks pieces against the problem, joins those between which nothing changes, and yields
// the segments. It holds the last one back, since the next piece may lengthen it.
type recorder struct {
	data    *qp.Data
	m       *qp.Model
	checker *qp.Checker
	yield   func(Segment) bool
	path    *Path

	last             Segment
	states           []activeset.State
	count            int
	stopped, refuted bool
	x, z             []float64
}

func newRecorder(data *qp.Data, m *qp.Model, yield func(Segment) bool) *recorder {
	r := &recorder{data: data, m: m, checker: qp.NewChecker(m), yield: yield, path: &Path{},
		states: make([]activeset.State, m.Size()), x: make([]float64, m.Size()), z: make([]float64, m.Size())}
	for j := range r.states {
		r.states[j] = activeset.Free
	}
	return r
}

// add takes the next piece, and reports whether to go on.
func (r *recorder) add(p piece) bool {
	if r.refuted = !r.verify(p); r.refuted {
		return false
	}
	n := r.m.N
	s := Segment{From: p.from, To: p.to, X: p.v[:n:n], DX: p.dv[:n:n], Z: p.z[:n:n], DZ: p.dz[:n:n], Y: p.z[n:], DY: p.dz[n:],
		Events: r.events(p.side), Exact: p.exact}
	r.value(&s)
	if r.count == 0 {
		r.path.Held, s.Events = s.Events, nil
	} else {
		s.Jump = !same(r.last.At(s.From), s.X, max(kernel.MaxAbs(r.last.X), p.resolution/sameValue))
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
	return same(r.last.DX, s.DX, 0) && same(r.last.DY, s.DY, 0) && same(y, s.Y, kernel.MaxAbs(r.last.Y))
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

// verify checks both ends of a piece, which proves all between. An endless piece is checked far out.
func (r *recorder) verify(p piece) bool {
	length := p.to - p.from
	if math.IsInf(length, 1) {
		length = 1000 * (1 + math.Abs(p.from))
	}
	worst := qp.Residuals(r.path.Residuals)
	for _, step := range [2]float64{0, length} {
		copy(r.x, p.v)
		copy(r.z, p.z)
		kernel.Axpy(r.x, step, p.dv)
		kernel.Axpy(r.z, step, p.dz)
		worst = worst.Join(r.checker.Residuals(r.x, r.z, p.from+step))
	}
	if !(worst.Worst() <= accepted) {
		return false
	}
	r.path.Residuals = activeset.Residuals(worst)
	return true
}

func (r *recorder) events(sides []engine.Side) []Event {
	var events []Event
	for j, side := range sides {
		if state := engine.StateOf[activeset.State](r.m, j, side); state != r.states[j] {
			e := Event{Kind: activeset.Variable, Index: j, Name: r.data.Name(j), From: r.states[j], To: state}
			if j >= r.m.N {
				e.Kind, e.Index = activeset.Row, j-r.m.N
			}
			events, r.states[j] = append(events, e), state
		}
	}
	return events
}

// value sets the polynomial of the optimal value.
func (r *recorder) value(s *Segment) {
	m, product := r.m, r.x[:r.m.N]
	m.Times(product, s.DX)
	s.Objective[0] = r.checker.Objective(s.X, s.From) + r.data.Constant
	s.Objective[1] = kernel.Dot(s.X, product) + kernel.Dot(s.DX, m.Cost) + s.From*kernel.Dot(s.DX, m.DCost) + kernel.Dot(s.X, m.DCost)
	s.Objective[2] = kernel.Dot(s.DX, product)/2 + kernel.Dot(s.DX, m.DCost)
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
	rows := make([]float64, r.m.M)
	for _, s := range path.Segments {
		p := piece{from: qp.Floats([]*big.Rat{s.From})[0], to: math.Inf(1),
			v: append(qp.Floats(s.X), rows...), dv: append(qp.Floats(s.DX), rows...), z: qp.Floats(s.Z, s.Y), dz: qp.Floats(s.DZ, s.DY),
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
