package plots

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/chart"
)

const (
	timelineRows = 30
	// overviewRows is for a timeline that shares its figure.
	overviewRows = 16
)

// A lane is one row of a timeline.
type lane struct {
	name            string
	single, changes bool
	score           float64
	spells          []spell
}

// timeline adds to a panel a row for each limit, with a bar where it binds, and returns a note on those left out.
// edges holds the x at which each piece starts, and at which the last one ends.
func (f *featured) timeline(panel *chart.Panel, spells []spell, edges []float64, maxRows int) string {
	lanes := f.lanes(spells, edges)
	note := ""
	if len(lanes) == 0 {
		lanes = []*lane{{name: "No limit binds"}}
	}
	if len(lanes) > maxRows {
		note = fmt.Sprintf("The timeline shows %d of the %s that ever bind.", maxRows, count(len(lanes), "limit"))
		lanes = lanes[:maxRows]
	}
	slices.SortStableFunc(lanes, func(a, b *lane) int {
		return cmp.Or(trueFirst(!a.single, !b.single), trueFirst(a.changes, b.changes), cmp.Compare(a.firstChange(), b.firstChange()))
	})

	colors := map[activeset.State]chart.Color{activeset.AtLower: chart.Faint, activeset.AtUpper: chart.Vermilion, activeset.Fixed: chart.Blue}
	panel.Y = chart.Axis{}
	for i, l := range lanes {
		panel.Y.Names = append(panel.Y.Names, l.name)
		for _, s := range l.spells {
			y := -float64(i)
			panel.Boxes = append(panel.Boxes, chart.Box{X0: edges[s.from], X1: edges[s.to], Y0: y - 0.32, Y1: y + 0.32, Color: colors[s.state]})
			if key := (chart.Key{Label: s.side(), Color: colors[s.state]}); !slices.Contains(panel.Keys, key) {
				panel.Keys = append(panel.Keys, key)
			}
		}
	}
	slices.SortFunc(panel.Keys, func(a, b chart.Key) int { return cmp.Compare(a.Label, b.Label) })
	panel.Height = max(14*float64(len(lanes))+4, 44)
	return note
}

// lanes gathers spells by limit, the most telling first: limits that start or stop binding before those that
// always bind, limits on groups or rows before those on one element, and then by the element's score.
func (f *featured) lanes(spells []spell, edges []float64) []*lane {
	scores := make(map[string]float64, len(f.names))
	for j, name := range f.names {
		scores[name] = f.scores[j]
	}
	type key struct {
		name   string
		single bool
	}
	var lanes []*lane
	index := map[key]*lane{}
	for _, s := range spells {
		if edges[s.from] == edges[s.to] {
			continue
		}
		l := index[key{s.name, s.single()}]
		if l == nil {
			l = &lane{name: s.name, single: s.single(), score: scores[s.name]}
			index[key{s.name, s.single()}], lanes = l, append(lanes, l)
		}
		l.spells = append(l.spells, s)
		l.changes = l.changes || edges[s.from] > edges[0] || edges[s.to] < edges[len(edges)-1]
	}
	slices.SortStableFunc(lanes, func(a, b *lane) int {
		return cmp.Or(trueFirst(a.changes, b.changes), trueFirst(!a.single, !b.single), cmp.Compare(b.score, a.score))
	})
	return lanes
}

// firstChange is the piece at which the limit first starts or stops binding.
func (l *lane) firstChange() int { return cmp.Or(l.spells[0].from, l.spells[0].to) }

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}
