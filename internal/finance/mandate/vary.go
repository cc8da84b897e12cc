package mandate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/engine"
	"github.com/frontier/frontier/internal/solver/qp"
	"github.com/frontier/frontier/parametric"
)

// Input is what Vary moves.
type Input struct {
	Kind   InputKind
	Index  int
	Assets []bool
}

// caps reports whether the input is the cap on asset i.
func (in Input) caps(i int) bool {
	return in.Kind == VaryMaxWeight && (in.Assets == nil || in.Assets[i])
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
	Path             *parametric.Path
	Held             []Event
	Events           [][]Event
	Return, Variance [][3]float64
	Risk             [][3]float64
}

// Vary holds λ and follows the optimal portfolio as one input runs from from to to, which may be +Inf.
// If there is no portfolio at any value, the error is as Trace's.
func Vary(ctx context.Context, m *market.Market, rules *Rules, in Input, lambda, from, to float64, opts *Options) (*Variation, error) {
	var segments []parametric.Segment
	v, err := StreamVary(ctx, m, rules, in, lambda, from, to, opts, func(s parametric.Segment) error {
		segments = append(segments, s)
		return nil
	})
	if err != nil {
		return nil, err
	}
	v.Path.Segments = segments
	return v, nil
}

// StreamVary is Vary for paths too long to store. It passes each segment to take, whose error ends the
// work, and returns a Variation whose Path has no Segments.
func StreamVary(ctx context.Context, m *market.Market, rules *Rules, in Input, lambda, from, to float64, opts *Options,
	take func(parametric.Segment) error) (*Variation, error) {
	if !isFinite(lambda) || lambda < 0 {
		return nil, fmt.Errorf("λ cannot be %v", lambda)
	}
	if to = qp.AsLimit(to); !isFinite(from) || !(from <= to) {
		return nil, fmt.Errorf("the input cannot run from %v to %v: the range must start at a finite value, and not end before it", from, to)
	}
	if opts == nil {
		opts = &Options{}
	}
	p, err := varied(m, rules, in, lambda)
	if err != nil {
		return nil, err
	}
	s, err := p.solver(opts.Method, engine.Options{})
	if err != nil {
		return nil, err
	}
	v := &varier{program: p, solver: s, in: in, lambda: lambda, progress: opts.Progress, take: take, out: &Variation{Path: &parametric.Path{}}}
	sweep, failure := v.sweep(ctx, from, to)
	if err := cmp.Or(v.err, ctx.Err(), failure); err != nil {
		return nil, err
	}
	ends := map[engine.Status]parametric.End{engine.Optimal: parametric.Range, engine.Infeasible: parametric.Infeasible, engine.Unbounded: parametric.Unbounded}
	if ends[sweep.After] == "" {
		return nil, fmt.Errorf("%w at t = %g", ErrNumerical, s.T())
	}
	if err := take(*v.last); err != nil {
		return nil, err
	}
	path := v.out.Path
	path.Before, path.After, path.Method = ends[sweep.Before], ends[sweep.After], activeset.Method(s.Method())
	path.Residuals = activeset.Residuals(sweep.Residuals)
	return v.out, nil
}

// varied returns the program in which λ is fixed and t is the input.
func varied(m *market.Market, given *Rules, in Input, lambda float64) (*program, error) {
	a, err := newAssessor(m, given)
	if err != nil {
		return nil, err
	}
	n, rules := len(m.Mean()), *a.rules
	switch {
	case in.Kind == VaryMean && in.Index >= 0 && in.Index < n:
		without := slices.Clone(m.Mean())
		without[in.Index] = 0
		m = m.WithMean(without)
	case in.Kind == VaryMaxWeight && (in.Assets == nil || len(in.Assets) == n):
		_, rules.Upper = rules.WeightLimits(n)
		for i := range n {
			if in.caps(i) {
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
	p.build(true)
	model := p.model
	kernel.Axpy(model.Cost, lambda, model.DCost)
	clear(model.DCost)
	for j, i := range p.of {
		if in.Kind == VaryMean && int(i) == in.Index {
			model.DCost[j] = -lambda
		}
	}
	for k, r := range p.rows {
		if r.kind == TurnoverRule && in.Kind == VaryMaxTurnover || r.kind == LimitRule && in.Kind == VaryLimit && r.index == in.Index {
			model.Upper[model.N+k], model.DUpper[model.N+k] = -r.offset, 1
		}
	}
	return p, nil
}
