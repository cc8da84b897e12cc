package mandate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/solver/engine"
)

// mostNamed is how many assets a message lists.
const mostNamed = 6

// plainConflict reports the conflicts that need no solver to see.
func (p *program) plainConflict() error {
	for k := range len(p.lower) + len(p.rows) {
		if s := p.subject(k); s.min > s.max {
			floor, ceiling := s.name+"'s "+s.limit(atMinimum), s.name+"'s "+s.limit(atMaximum)
			return &InfeasibleError{Reason: floor + " is above its " + s.limit(atMaximum), Conflict: []string{floor, ceiling}}
		}
	}
	budget := p.rules.BudgetOrOne()
	for _, side := range []struct {
		limits    []float64
		sign      float64
		name, way string
	}{{p.lower, 1, "minimum", "above"}, {p.upper, -1, "maximum", "below"}} {
		sum, size := 0.0, math.Abs(budget)
		for _, v := range side.limits {
			sum, size = sum+v, size+math.Abs(v)
		}
		if side.sign*(sum-budget) > 1e-11*size {
			return &InfeasibleError{Reason: fmt.Sprintf("the %s weights sum to %.12g, %s the budget of %g", side.name, sum, side.way, budget),
				Conflict: []string{"the " + side.name + " weights", "the budget of " + percent(budget)}}
		}
	}
	return nil
}

// failure turns an outcome with no minimiser into an error.
func (p *program) failure(ctx context.Context, r *engine.Result) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case r.Status == engine.Infeasible:
		return p.conflict(engine.Conflict(ctx, p.model, r.Farkas, r.T, true))
	case r.Status == engine.Unbounded:
		return p.arbitrage(r.Ray)
	}
	return fmt.Errorf("%w: the first portfolio could not be proven optimal by %s (status %s)", ErrNumerical, r.Method, r.Status)
}

// conflict names the rules in a proof of infeasibility.
func (p *program) conflict(proof []float64) error {
	var rules, floors, caps []string
	for k, y := range proof[p.model.N:][:len(p.rows)] {
		switch s := p.subject(len(p.lower) + k); {
		case y == 0:
		case s.kind == BudgetRule:
			rules = append(rules, "the budget of "+percent(s.max))
		case s.kind == TurnoverRule || s.kind == LeverageRule:
			rules = append(rules, "the "+s.limit(atMaximum)+" on "+s.name)
		case y > 0:
			rules = append(rules, s.name+"'s "+s.limit(atMinimum))
		default:
			rules = append(rules, s.name+"'s "+s.limit(atMaximum))
		}
	}
	for i, name := range p.market.Assets() {
		if proof[p.first[i]] > 0 {
			floors = append(floors, name)
		} else if proof[p.first[i+1]-1] < 0 {
			caps = append(caps, name)
		}
	}
	if len(floors) > 0 {
		rules = append(rules, "the minimum weights of "+some(floors))
	}
	if len(caps) > 0 {
		rules = append(rules, "the maximum weights of "+some(caps))
	}
	return &InfeasibleError{Reason: "these cannot all hold: " + strings.Join(rules, "; "), Conflict: rules}
}

func some(names []string) string {
	if len(names) > mostNamed {
		return fmt.Sprintf("%s and %d others", strings.Join(names[:mostNamed-1], ", "), len(names)-mostNamed+1)
	}
	return strings.Join(names, ", ")
}

// arbitrage describes a ray along which return rises with no risk.
func (p *program) arbitrage(ray []float64) error {
	trade := p.sumPieces(ray)
	var order []int
	for i, v := range trade {
		if math.Abs(v) > 1e-6 {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(math.Abs(trade[b]), math.Abs(trade[a])) })
	var bought, sold []string
	for _, i := range order {
		if trade[i] > 0 {
			bought = append(bought, p.market.Assets()[i])
		} else {
			sold = append(sold, p.market.Assets()[i])
		}
	}
	remedy := "a covariance that is not singular"
	if p.scenarios != nil {
		remedy = "a longer history"
	}
	return &UnboundedError{Trade: trade, Reason: fmt.Sprintf("buying %s and selling %s gains return with no risk, and without limit; "+
		"limit the weights, or use %s", some(bought), some(sold), remedy)}
}
