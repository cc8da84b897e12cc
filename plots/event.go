package plots

import (
	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/parametric"
	"github.com/frontier/frontier/portfolio"
)

// Event is a change in what binds.
type Event struct {
	// Kind and Name identify the limit. Kind is a [portfolio.RuleKind] or an [activeset.Kind].
	Kind, Name string
	From, To   activeset.State
	// Text says it in words, as in "Tech reaches its 30% cap". If empty, it is made from the other fields.
	Text string
}

func portfolioEvents(events []portfolio.Event) []Event {
	var own []Event
	for _, e := range events {
		own = append(own, Event{string(e.Kind), e.Name, e.From, e.To, e.Text})
	}
	return own
}

func pathEvents(events []parametric.Event) []Event {
	var own []Event
	for _, e := range events {
		own = append(own, Event{Kind: string(e.Kind), Name: e.Name, From: e.From, To: e.To})
	}
	return own
}

// String says the event in words.
func (e Event) String() string {
	switch {
	case e.Text != "":
		return e.Text
	case e.To == activeset.Fixed:
		return e.Name + " becomes fixed"
	case e.From == activeset.Fixed && e.To == activeset.Free:
		return e.Name + " is no longer fixed"
	case e.To == activeset.Free:
		return e.Name + " leaves its " + string(e.From) + " limit"
	case e.From == activeset.Free:
		return e.Name + " reaches its " + string(e.To) + " limit"
	}
	return e.Name + " moves to its " + string(e.To) + " limit"
}

// A spell is a run of pieces of a path, from and up to but not including to, on which one limit binds.
type spell struct {
	kind, name string
	state      activeset.State
	from, to   int
}

// spells replays the events at the start of each of a path's pieces. The budget, which always binds, is left out.
func spells(held []Event, pieces int, events func(piece int) []Event) []spell {
	type limit struct{ kind, name string }
	var all []spell
	open := map[limit]int{}
	apply := func(piece int, events []Event) {
		for _, e := range events {
			l := limit{e.Kind, e.Name}
			if e.Kind == string(portfolio.HoldingRule) { // a weight rests in one place at a time
				l.kind = string(portfolio.WeightRule)
			}
			if i, ok := open[l]; ok {
				all[i].to = piece
				delete(open, l)
			}
			if e.To != activeset.Free && e.Kind != string(portfolio.BudgetRule) {
				open[l] = len(all)
				all = append(all, spell{e.Kind, e.Name, e.To, piece, pieces})
			}
		}
	}
	apply(0, held)
	for piece := range pieces {
		apply(piece, events(piece))
	}
	return all
}

// single reports whether the limit is on one weight or variable.
func (s spell) single() bool {
	return s.kind == string(portfolio.WeightRule) || s.kind == string(portfolio.HoldingRule) || s.kind == string(activeset.Variable)
}

// side says in words how the limit binds.
func (s spell) side() string {
	switch {
	case s.kind == string(portfolio.HoldingRule):
		return "At the current holding"
	case s.state == activeset.Fixed && s.kind == string(portfolio.WeightRule):
		return "At zero or fixed" // a cap on leverage makes a weight rest at zero
	case s.state == activeset.Fixed:
		return "Fixed"
	}
	return "At the " + string(s.state) + " limit"
}
