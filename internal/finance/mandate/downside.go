package mandate

// A downside measure adds to the program, after the pieces, the free variable a (for CVaR only) and a shortfall uₜ for
// each period; and after the rules' rows, a row for each period:
//
//	(rₜ − centre)ᵀw + a + uₜ ≥ threshold + (rₜ − centre)ᵀb
//
// Semivariance minimises ½Σ weightₜ·uₜ², which needs no limit to keep uₜ from being negative.
// Its rows and shortfalls are divided by a unit, so that their curvature is of the size of that which they give the weights.
// CVaR minimises a + Σ weightₜ·uₜ, with uₜ ≥ 0.

import (
	"context"
	"math"
	"slices"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
	"github.com/frontier/frontier/internal/solver/engine"
	"github.com/frontier/frontier/internal/solver/qp"
)

// shortfallOf returns the index of the variable uₜ. That of a, if there is one, is the number of pieces.
func (p *program) shortfallOf(t int) int { return p.model.N - len(p.scenarios.periods) + t }

// scenarioRow returns the index of the slack of period t's row.
func (p *program) scenarioRow(t int) int { return p.model.N + len(p.rows) + t }

// period returns the period whose shortfall or row is variable j, or -1.
func (p *program) period(j int) int {
	switch {
	case p.scenarios == nil:
	case j >= p.scenarioRow(0):
		return j - p.scenarioRow(0)
	case j >= p.shortfallOf(0) && j < p.model.N:
		return j - p.shortfallOf(0)
	}
	return -1
}

// downsideModel returns the model with the given rows of rules, and with the measure's own costs and limits set.
func (p *program) downsideModel(rules *sparse.Matrix) *qp.Model {
	s, n, of := p.scenarios, len(p.lower), p.of
	periods, series := len(s.periods), n
	if s.linear() {
		series, of = n+1, append(slices.Clip(of), int32(n))
		rules.Cols, rules.Start = rules.Cols+1, append(rules.Start, len(rules.Index))
	}
	// To the Hessian, each new variable is an asset of one piece.
	added := series - n + periods
	var diagonal []sparse.Entry
	for t := 0; t < periods && !s.linear(); t++ {
		diagonal = append(diagonal, sparse.Entry{Row: n + t, Col: n + t, Value: s.weight[t] * s.unit * s.unit})
	}
	var h qp.Hessian = qp.Sparse{Matrix: sparse.New(n+added, n+added, diagonal)}
	if len(p.of) > n {
		of := slices.Clone(p.of)
		for k := range added {
			of = append(of, int32(n+k))
		}
		h = qp.NewSplit(h, of)
	}
	m := qp.NewScenarios(h, rules, of, p.deviations(series), periods)
	if s.linear() {
		m.Cost[len(p.of)] = 1
		copy(m.Cost[m.N-periods:], s.weight)
		clear(m.Lower[m.N-periods : m.N])
	}
	// The rows' limits are the losses of holding nothing.
	kernel.Scale(m.Lower[m.Size()-periods:], 1/s.unit, s.losses(p.setActive(make([]float64, n))))
	return m
}

// deviations returns the coefficients of each period's row: those of the assets, and then any ones.
func (p *program) deviations(series int) []float64 {
	s := p.scenarios
	rows := kernel.Floats(series * len(s.periods))
	for t := range s.periods {
		row := rows[t*series:][:series]
		row[series-1] = 1
		for i, r := range s.row(t) {
			if row[i] = 0; math.Abs(r-s.centre[i]) > steadyReturn {
				row[i] = (r - s.centre[i]) / s.unit
			}
		}
	}
	return rows
}

// steadyReturn is the deviation from its mean that rounding alone gives to the return of a price that grows at a steady rate.
const steadyReturn = 2e-15

// appendShortfalls adds to the pieces of w the values of a and u that are best for it.
func (p *program) appendShortfalls(x, w []float64) []float64 {
	s := p.scenarios
	losses := s.losses(p.setActive(w))
	cutoff := s.cutoff(losses)
	if s.linear() {
		x = append(x, cutoff)
	}
	for _, loss := range losses {
		x = append(x, max(loss-cutoff, 0)/s.unit)
	}
	return x
}

// riskPolynomial returns the semivariance or CVaR along the solver's segment, constant term first.
func (p *program) riskPolynomial(solver *engine.Solver) (c [3]float64) {
	s := p.scenarios
	if s.linear() {
		c[0], c[1] = solver.Value(len(p.of))
	}
	for t, weight := range s.weight {
		if u, du := solver.Value(p.shortfallOf(t)); s.linear() {
			c[0], c[1] = c[0]+weight*u, c[1]+weight*du
		} else {
			weight *= s.unit * s.unit
			c[0], c[1], c[2] = c[0]+weight*u*u, c[1]+2*weight*u*du, c[2]+weight*du*du
		}
	}
	return c
}

// cheapestRay returns the change of weights that can be repeated without end and adds the least CVaR for a unit of
// return, with that CVaR. At any greater λ nothing is optimal. The ray is nil if return has a maximum.
func (p *program) cheapestRay(ctx context.Context, method activeset.Method) (ray []float64, risk float64, err error) {
	if !math.IsInf(slices.Min(p.lower), -1) || !math.IsInf(slices.Max(p.upper), 1) {
		return nil, 0, nil
	}
	cone := *p
	cone.rows = append(slices.Clone(p.rows), row{kind: returnRule})
	cone.build(false)
	for _, limits := range [][]float64{cone.model.Lower, cone.model.Upper} {
		for j, v := range limits {
			if isFinite(v) {
				limits[j] = 0
			}
		}
		limits[cone.model.N+len(p.rows)] = 1
	}
	solver, err := cone.solver(method, engine.Options{})
	if err != nil {
		return nil, 0, err
	}
	r := solver.Solve(ctx, 0, make([]float64, cone.model.N))
	if r.Status == engine.Infeasible {
		return nil, 0, nil
	} else if !r.Status.Solved() {
		return nil, 0, cone.failure(ctx, r)
	}
	ray = p.sumPieces(r.X)
	if risk = p.scenarios.risk(p.scenarios.losses(ray)); risk <= correction*p.scenarios.size()*kernel.MaxAbs(ray) {
		return nil, 0, p.arbitrage(r.X)
	}
	return ray, risk, nil
}

// tailPrices holds the multipliers of the periods' rows along a frontier of CVaR, which its weights do not determine.
// A segment lists only the periods that have changed sides, or lie at the value at risk.
type tailPrices struct {
	segments [][]tailPrice
	watched  []int32
	watching []bool
}

type tailPrice struct {
	period       int32
	value, slope float64
}

func newTailPrices(periods int) *tailPrices {
	l := &tailPrices{watching: make([]bool, periods)}
	for t := range periods {
		l.watch(t)
	}
	return l
}

func (l *tailPrices) watch(t int) {
	if !l.watching[t] {
		l.watching[t], l.watched = true, append(l.watched, int32(t))
	}
}

// add records the segment at which the solver stands.
func (l *tailPrices) add(p *program, solver *engine.Solver) {
	prices := make([]tailPrice, 0, len(l.watched))
	l.watched = slices.DeleteFunc(l.watched, func(period int32) bool {
		t := int(period)
		value, slope := solver.Multiplier(p.scenarioRow(t))
		prices = append(prices, tailPrice{period, value, slope})
		l.watching[t] = solver.Side(p.scenarioRow(t)) != engine.Free && solver.Side(p.shortfallOf(t)) != engine.Free
		return !l.watching[t]
	})
	l.segments = append(l.segments, prices)
}

// at returns the multipliers at a step in λ from the start of a segment.
func (l *tailPrices) at(segment int, step float64) []float64 {
	q := make([]float64, len(l.watching))
	for _, prices := range l.segments[:segment] {
		for _, price := range prices {
			q[price.period] = price.value
		}
	}
	for _, price := range l.segments[segment] {
		q[price.period] = price.value + step*price.slope
	}
	return q
}
