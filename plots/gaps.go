package plots

import (
	"slices"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/parametric"
)

// resumes reports whether segment k starts where one of the gaps ends.
func (p *Path) resumes(k int) bool {
	from := p.Segments[k].From
	return k > 0 && from > p.Segments[k-1].To && slices.ContainsFunc(p.Gaps, func(g parametric.Gap) bool { return g.To == from })
}

// bridge gives the route a segment across each gap, so that its segments meet. On such a bridge, which is never
// drawn, everything stays as it was at the end of the segment before, and no limit binds.
func (r *route) bridge() {
	p := *r.Path
	p.Segments, r.bridges = nil, map[int]bool{}
	all := r.spells()
	for k, s := range r.Segments {
		if r.resumes(k) {
			last := &r.Segments[k-1]
			step := last.To - last.From
			bridge := Segment{
				From: last.To, To: s.From, X: stepped(last.X, step, last.DX), Y: stepped(last.Y, step, last.DY), Z: stepped(last.Z, step, last.DZ),
				Objective: [3]float64{evaluate(last.Objective, step)},
				Return:    [3]float64{evaluate(last.Return, step)}, Variance: [3]float64{evaluate(last.Variance, step)},
			}
			s.Jump, s.Events = true, nil
			for _, held := range all {
				if held.from < k && k <= held.to {
					bridge.Events = append(bridge.Events, Event{Kind: held.kind, Name: held.name, From: held.state, To: activeset.Free})
				}
				if held.from <= k && k < held.to {
					s.Events = append(s.Events, Event{Kind: held.kind, Name: held.name, From: activeset.Free, To: held.state})
				}
			}
			r.bridges[len(p.Segments)], p.Segments = true, append(p.Segments, bridge)
		}
		p.Segments = append(p.Segments, s)
	}
	r.Path = &p
}

// gapWords says what lies across the bridge that is segment k.
func (r *route) gapWords(k int) (words []string) {
	for _, g := range r.Gaps {
		if s := &r.Segments[k]; s.From < g.To && g.To <= s.To {
			words = append(words, beyond(g.Reason)+" up to "+r.value(g.To))
		}
	}
	return words
}
