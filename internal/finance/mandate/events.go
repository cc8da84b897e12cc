package mandate

import (
	"strconv"

	"github.com/frontier/frontier/activeset"
)

// Event is a change in what binds, read as λ rises or, for Vary, as its input does.
type Event struct {
	Kind     RuleKind
	Index    int
	Name     string
	From, To activeset.State
	Text     string
}

func (l Limit) name() string {
	if l.Group != "" {
		return l.Group
	}
	return l.Attribute
}

func percent(v float64) string { return strconv.FormatFloat(100*v+0, 'g', 6, 64) + "%" }

// subject is an asset or a rule, in the user's words.
type subject struct {
	kind     RuleKind
	index    int
	name     string
	min, max float64
	// plain says that its values are numbers, not shares of the portfolio.
	plain bool
	// moving says that its cap is what Vary moves, and so has no one value.
	moving bool
}

func (p *program) subject(k int) subject {
	n := len(p.lower)
	if k < n {
		return subject{kind: WeightRule, index: k, name: p.market.Assets()[k], min: p.lower[k], max: p.upper[k],
			moving: p.model != nil && p.model.DUpper[p.first[k+1]-1] != 0}
	}
	r := p.rows[k-n]
	s := subject{kind: r.kind, index: r.index, name: string(r.kind), min: r.min, max: r.max,
		moving: p.model != nil && p.model.DUpper[p.model.N+k-n] != 0}
	switch r.kind {
	case LimitRule:
		l := p.rules.Limits[r.index]
		s.name, s.plain = l.name(), l.Group == ""
	case WeightRule:
		s.name = p.market.Assets()[r.index]
	}
	return s
}

func (s subject) amount(v float64) string {
	if s.plain {
		return strconv.FormatFloat(v+0, 'g', 6, 64)
	}
	return percent(v)
}

// limit names one of the subject's limits: "30% cap".
func (s subject) limit(where place) string {
	switch {
	case where == atMinimum:
		return s.amount(s.min) + " floor"
	case s.moving:
		return "cap"
	}
	return s.amount(s.max) + " cap"
}

func (s subject) isZero(where place) bool {
	return s.kind == WeightRule && (where == atZero || where == atMinimum && s.min == 0)
}

func (where place) state() activeset.State {
	return [...]activeset.State{activeset.Free, activeset.AtLower, activeset.AtUpper, activeset.Fixed, activeset.Fixed}[where]
}

func (p *program) event(k int32, from, to place) Event {
	s := p.subject(int(k))
	e := Event{Kind: s.kind, Index: s.index, Name: s.name, From: from.state(), To: to.state()}
	if to == atHolding || to == between && from == atHolding {
		e.Kind = HoldingRule
	}
	switch {
	case s.isZero(to):
		e.Text = s.name + " drops out"
	case to == atHolding:
		e.Text = s.name + " comes to rest at its " + percent(at(p.rules.Holding, s.index)) + " holding"
	case to != between:
		e.Text = s.name + " reaches its " + s.limit(to)
	case s.isZero(from):
		e.Text = s.name + " enters"
	case from == atHolding:
		e.Text = s.name + " starts to trade"
	default:
		e.Text = s.name + " leaves its " + s.limit(from)
	}
	return e
}

// resting says where a subject rests: "Tech is at its 30% cap".
func (p *program) resting(s subject, where place) string {
	switch {
	case s.kind == BudgetRule:
		return "the weights sum to " + percent(s.max)
	case s.min == s.max && !s.moving:
		return s.name + " is fixed at " + s.amount(s.max)
	case s.isZero(where):
		return s.name + " is not held"
	case where == atHolding:
		return s.name + " rests at its " + percent(at(p.rules.Holding, s.index)) + " holding"
	}
	return s.name + " is at its " + s.limit(where)
}

// held lists the subjects that rest, other than the budget, as changes from Free.
func (p *program) held(places []place) []Event {
	var events []Event
	for k, where := range places {
		if s := p.subject(k); where != between && s.kind != BudgetRule {
			e := p.event(int32(k), between, where)
			if e.Text = p.resting(s, where); s.min == s.max && !s.moving {
				e.To = activeset.Fixed
			}
			events = append(events, e)
		}
	}
	return events
}
