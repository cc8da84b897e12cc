package portfolio

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/engine"
	"github.com/frontier/frontier/internal/kernel"
	"github.com/frontier/frontier/internal/qp"
	"github.com/frontier/frontier/parametric"
)

// trustedResidual is the largest residual, at the ends of its segments, with which a Variation is reported.
const trustedResidual = 1e-7

// Input is what Vary moves. Its value is t.
type Input struct {
	Kind InputKind
	// Index is the asset of VaryMean, or the element of Rules.Limits whose Max moves for VaryLimit.
	Index int
	// Assets marks the assets whose cap moves for VaryMaxWeight; nil means all.
	Assets []bool
}

// InputKind is a kind of input that Vary can move.
type InputKind string

// The kinds of input.
const (
	VaryMean        InputKind = "mean"
	VaryMaxWeight   InputKind = "max-weight"
	VaryMaxTurnover InputKind = "max-turnover"
	VaryLimit       InputKind = "limit"
)

// Variation is the optimal portfolio as one input moves.
type Variation struct {
	// Path has the weights as X and DX, and variance/2 − λ·return as the objective. It has no
	// multipliers or events of its own.
	Path *parametric.Path
	// Held is what binds on the first segment, as changes from Free.
	Held []Event
	// Events, Return and Variance have an element for each segment: what changes at its start, and
	// polynomials in t − From, constant term first.
	Events           [][]Event
	Return, Variance [][3]float64
}

// Vary holds λ and follows the optimal portfolio as one input runs from from to to, which may be +Inf.
// If there is no portfolio at any value, the error is as Trace's.
func Vary(ctx context.Context, m *Market, rules *Rules, in Input, lambda, from, to float64, opts *Options) (*Variation, error) {
	if !isFinite(lambda) || lambda < 0 {
		return nil, fmt.Errorf("λ cannot be %v", lambda)
	}
	if !isFinite(from) || !(from <= to) {
		return nil, fmt.Errorf("the input cannot run from %v to %v: the range must start at a finite value, and not end before it", from, to)
	}
	if opts == nil {
		opts = &Options{}
	}
	p, err := varied(m, rules, in, lambda, from)
	if err != nil {
		return nil, err
	}
	s, err := p.solver(opts.Method, false)
	if err != nil {
		return nil, err
	}
	failure := error(&InfeasibleError{Reason: "the cap is below its floor over the whole range"})
	first, before := s.Seek(from, to, func(t float64) *engine.Result {
		r := s.Solve(ctx, t, p.guess())
		if !r.Status.Solved() {
			failure = p.failure(ctx, r)
		}
		return r
	})
	if first == nil || !first.Status.Solved() {
		return nil, failure
	}
	v := &varier{program: p, solver: s, in: in, lambda: lambda, progress: opts.Progress, out: &Variation{Path: &parametric.Path{}}}
	after := s.Follow(ctx, to, v.segment)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if after != engine.Optimal && after != engine.Infeasible && after != engine.Unbounded || s.Drift() > trustedDrift {
		return nil, fmt.Errorf("%w at t = %g", ErrNumerical, s.T())
	}
	path := v.out.Path
	if len(path.Segments) == 0 {
		v.add(engine.Segment{From: s.T(), To: s.T()})
	}
	ends := map[engine.Status]parametric.End{engine.Optimal: parametric.Range, engine.Infeasible: parametric.Infeasible, engine.Unbounded: parametric.Unbounded}
	path.Before, path.After, path.Method = ends[before], ends[after], activeset.Method(s.Method())
	path.Residuals = activeset.Residuals(v.worst)
	return v.out, nil
}

// varied returns the program in which λ is fixed and t is the input.
func varied(m *Market, given *Rules, in Input, lambda, from float64) (*program, error) {
	a, err := m.assessor(given)
	if err != nil {
		return nil, err
	}
	n, rules := len(m.mean), *a.rules
	capped := func(i int) bool { return in.Kind == VaryMaxWeight && (in.Assets == nil || in.Assets[i]) }
	switch {
	case in.Kind == VaryMean && in.Index >= 0 && in.Index < n:
		without := *m
		without.mean = slices.Clone(m.mean)
		without.mean[in.Index], m = 0, &without
	case in.Kind == VaryMaxWeight && (in.Assets == nil || len(in.Assets) == n):
		_, rules.Upper = rules.weightLimits(n)
		for i := range n {
			if capped(i) {
				rules.Upper[i] = math.Inf(1)
			}
		}
	case in.Kind == VaryMaxTurnover:
		rules.MaxTurnover = new(float64)
	case in.Kind == VaryLimit && in.Index >= 0 && in.Index < len(rules.Limits):
		rules.Limits = slices.Clone(rules.Limits)
		rules.Limits[in.Index].Max = math.Inf(1)
	default:
		return nil, errors.New("the input to vary is not a mean, cap or limit of this market and these rules")
	}
	p, err := newProgram(m, &rules)
	if err == nil {
		err = p.plainConflict()
	}
	if err != nil {
		return nil, err
	}
	// A cap is a limit on the last piece, unless it moves past a kink: then it is a row.
	var pieces []int32
	for i := range n {
		if last := p.first[i+1] - 1; capped(i) && last > p.first[i] && p.from[last] >= from {
			p.rows = append(p.rows, row{kind: WeightRule, index: i, min: math.Inf(-1), max: math.Inf(1)})
		} else if capped(i) {
			pieces = append(pieces, last)
		}
	}
	p.build(true)
	model := p.model
	kernel.Axpy(model.Cost, lambda, model.DCost)
	clear(model.DCost)
	for j, i := range p.of {
		if in.Kind == VaryMean && int(i) == in.Index {
			model.DCost[j] = -lambda
		}
	}
	for _, j := range pieces {
		if model.Upper[j], model.DUpper[j] = 0, 1; j > p.first[p.of[j]] {
			model.Upper[j] = -p.from[j]
		}
	}
	for k, r := range p.rows {
		if r.kind == WeightRule || r.kind == TurnoverRule && in.Kind == VaryMaxTurnover || r.kind == LimitRule && in.Kind == VaryLimit && r.index == in.Index {
			model.Upper[model.N+k], model.DUpper[model.N+k] = -r.offset, 1
		}
	}
	return p, nil
}

// varier records the segments of a Variation.
type varier struct {
	*program
	solver   *engine.Solver
	in       Input
	lambda   float64
	progress func(int)
	places   *placeTracker
	worst    qp.Residuals
	out      *Variation
}

func (v *varier) segment(segment engine.Segment) bool {
	if segment.From == segment.To {
		return true
	}
	if v.worst = v.worst.Join(v.solver.Verify(segment)); !(v.worst.Worst() <= trustedResidual) {
		return false
	}
	v.add(segment)
	return true
}

// events returns what has changed since the last segment, or for the first what is held.
func (v *varier) events() []Event {
	var events []Event
	if v.places == nil {
		v.places = newPlaceTracker(v.program, v.solver)
		v.out.Held = v.held(v.places.places)
	}
	v.solver.Changes(func(j int, _, _ engine.Side) { v.places.touch(j) })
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

func (v *varier) add(segment engine.Segment) {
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
	if count := len(out.Path.Segments); count > 0 {
		last := &out.Path.Segments[count-1]
		if s.Jump = differ(last.At(s.From), s.X); !s.Jump && events == nil && !differ(last.DX, s.DX) {
			last.To = s.To
			return
		}
	}
	ret := [3]float64{v.netReturn(s.X), rise}
	if i := v.in.Index; v.in.Kind == VaryMean {
		ret = [3]float64{ret[0] + s.From*s.X[i], rise + s.From*s.DX[i] + s.X[i], s.DX[i]}
	}
	variance := [3]float64{v.variance(s.X), 2 * kernel.Dot(s.DX, v.product)}
	v.times(s.DX)
	variance[2] = kernel.Dot(s.DX, v.product)
	for k := range s.Objective {
		s.Objective[k] = variance[k]/2 - v.lambda*ret[k]
	}
	out.Path.Segments, out.Events = append(out.Path.Segments, s), append(out.Events, events)
	out.Return, out.Variance = append(out.Return, ret), append(out.Variance, variance)
	if v.progress != nil {
		v.progress(len(out.Events))
	}
}

// differ reports whether two vectors differ by more than rounding along a path explains.
func differ(a, b []float64) bool {
	limit := trustedDrift * max(kernel.MaxAbs(a), kernel.MaxAbs(b))
	return !slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= limit })
}
