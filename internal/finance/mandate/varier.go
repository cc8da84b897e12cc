package mandate

import (
	"context"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/engine"
	"github.com/frontier/frontier/internal/solver/qp"
	"github.com/frontier/frontier/parametric"
)

// varier records the segments of a Variation.
type varier struct {
	*program
	solver   *engine.Solver
	in       Input
	lambda   float64
	progress func(int)
	places   *placeTracker
	out      *Variation
	// last is held back, since the next segment may lengthen it.
	last *parametric.Segment
	take func(parametric.Segment) error
	err  error
}

// sweep records the path, and returns what lies around it, or why there is none. A cap is a limit on the
// piece that it is passing through, so the path goes in stages, from one kink to the next.
func (v *varier) sweep(ctx context.Context, from, to float64) (whole engine.Sweep, failure error) {
	failure, whole.Before = &InfeasibleError{Reason: "the cap is below its floor over the whole range"}, engine.Optimal
	solve := func(t float64) *engine.Result { return v.solver.Solve(ctx, t, v.guess()) }
	for {
		end := min(v.moveCaps(from), to)
		stage := v.solver.Sweep(ctx, from, end, func(t float64) *engine.Result {
			r := solve(t)
			if failure = nil; r.Status.Solved() {
				solve = func(t float64) *engine.Result { return v.solver.Resolve(ctx, t) }
			} else if end == to || r.Status != engine.Infeasible {
				failure = v.failure(ctx, r)
			}
			return r
		}, func(p *qp.Piece) bool { return p.From == p.To && end < to || v.add(p) })
		if whole.Before == engine.Optimal {
			whole.Before = stage.Before
		}
		whole.After, whole.Residuals = stage.After, whole.Residuals.Join(stage.Residuals)
		if from = end; end == to || stage.After != engine.Optimal && (stage.After != engine.Infeasible || stage.Segments > 0) {
			return whole, failure
		}
	}
}

// moveCaps sets the limits of the pieces for a cap that rises from t, and returns the next kink that it meets.
func (v *varier) moveCaps(t float64) (next float64) {
	next, m := math.Inf(1), v.model
	for j, i := range v.of {
		first := int32(j) == v.first[i]
		switch {
		case !v.in.caps(int(i)):
		case v.to[j] <= t:
			m.Upper[j], m.DUpper[j] = v.share(j, v.to[j]), 0
		case first:
			m.Upper[j], m.DUpper[j], next = 0, 1, min(next, v.to[j])
		case v.from[j] <= t:
			m.Upper[j], m.DUpper[j], next = -v.from[j], 1, min(next, v.to[j])
		default:
			m.Upper[j] = 0
		}
	}
	return next
}

// events returns what has changed since the last segment, or for the first what is held.
func (v *varier) events() []Event {
	var events []Event
	if v.places == nil {
		v.places = newPlaceTracker(v.program, v.solver, false)
		v.out.Held = v.held(v.places.places)
	}
	v.solver.Changes(func(j int) { v.places.touch(j) })
	for j, slope := range v.model.DUpper {
		if slope != 0 {
			v.places.touch(j)
		}
	}
	for _, c := range v.places.update(nil, true) {
		events = append(events, v.event(c.subject, c.before, c.after))
	}
	return events
}

// add takes the segment at whose start the solver stands, and reports whether to go on.
func (v *varier) add(segment *qp.Piece) bool {
	out, events := v.out, v.events()
	s := parametric.Segment{From: segment.From, To: segment.To, DX: make([]float64, len(v.lower))}
	x, rise := make([]float64, len(v.of)), 0.0
	for j, i := range v.of {
		var slope float64
		if x[j], slope = v.solver.Value(j); s.To > s.From {
			s.DX[i], rise = s.DX[i]+slope, rise+slope*v.gain(j)
		}
	}
	s.X = v.weights(nil, x)
	ret := [3]float64{v.netReturn(s.X), rise}
	if i := v.in.Index; v.in.Kind == VaryMean {
		ret = [3]float64{ret[0] + s.From*s.X[i], rise + s.From*s.DX[i] + s.X[i], s.DX[i]}
	}
	var risk [3]float64
	if v.scenarios != nil {
		risk = v.riskPolynomial(v.solver)
	}
	if last := v.last; last != nil {
		k, step := len(out.Return)-1, s.From-last.From
		s.Jump = differ(last.At(s.From), s.X)
		if !s.Jump && events == nil && !differ(last.DX, s.DX) && continues(out.Return[k], step, ret) && (v.scenarios == nil || continues(out.Risk[k], step, risk)) {
			last.To = s.To
			return true
		}
		v.err = v.take(*last)
	}
	variance := [3]float64{v.variance(s.X), 2 * kernel.Dot(s.DX, v.product)}
	v.times(s.DX)
	variance[2] = kernel.Dot(s.DX, v.product)
	if v.scenarios == nil {
		risk = variance
	}
	for k, term := range risk {
		if !v.scenarios.linear() {
			term /= 2
		}
		s.Objective[k] = term - v.lambda*ret[k]
	}
	v.last, out.Events = &s, append(out.Events, events)
	out.Return, out.Variance, out.Risk = append(out.Return, ret), append(out.Variance, variance), append(out.Risk, risk)
	if v.progress != nil {
		v.progress(len(out.Events))
	}
	return v.err == nil
}

// continues reports whether a polynomial, a step further on, is the next. Even where the weights run straight on,
// the return bends as one passes its holding, and a downside risk as a period enters the tail.
func continues(c [3]float64, step float64, next [3]float64) bool {
	return !differ([]float64{c[0] + step*(c[1]+step*c[2]), c[1] + 2*step*c[2], c[2]}, next[:])
}

// differ reports whether two vectors differ by more than rounding along a path explains.
func differ(a, b []float64) bool {
	limit := trustedDrift * max(kernel.MaxAbs(a), kernel.MaxAbs(b))
	return !slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= limit })
}
