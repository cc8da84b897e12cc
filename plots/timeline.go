package plots

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/portfolio"
)

const (
	timelineRows = 30
	// overviewRows is for a timeline that shares its figure.
	overviewRows = 16
	// mostFixedRows is how many equations may take a row each, though they have nothing to show.
	mostFixedRows = 3
)

// A lane is one row of a timeline.
type lane struct {
	name            string
	single, changes bool
	// score is that of the limit's element, and bound the share of the path on which the limit binds.
	score, bound float64
	spells       []spell
}

// timeline adds to a panel a row for each limit, with a bar where it binds, and returns a note on those left out.
// edges holds the x at which each piece starts, and at which the last one ends.
func (f *featured) timeline(panel *chart.Panel, spells []spell, edges []float64, maxRows int) string {
	lanes := f.lanes(spells, edges)
	note, all := "", len(lanes)
	if moving := slices.DeleteFunc(slices.Clone(lanes), (*lane).alwaysFixed); len(moving) > 0 && all-len(moving) > mostFixedRows {
		lanes, note = moving, fmt.Sprintf("Not shown: %s fixed throughout.", count(all-len(moving), "limit"))
	}
	if len(lanes) == 0 {
		lanes = []*lane{{name: "No limit binds"}}
	}
	if len(lanes) > maxRows {
		note = fmt.Sprintf("The timeline shows %d of the %s that ever bind.", maxRows, count(all, "limit"))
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
// always bind, limits on groups or rows before those on one element, and then by interest.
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
		l.bound += (edges[s.to] - edges[s.from]) / (edges[len(edges)-1] - edges[0])
		l.changes = l.changes || edges[s.from] > edges[0] || edges[s.to] < edges[len(edges)-1]
	}
	slices.SortStableFunc(lanes, func(a, b *lane) int {
		return cmp.Or(trueFirst(a.changes, b.changes), trueFirst(!a.single, !b.single), cmp.Compare(b.interest(), a.interest()))
	})
	return lanes
}

// interest is greatest for the limit of a large element that binds on half of the path.
func (l *lane) interest() float64 {
	if !l.changes {
		return l.score
	}
	return l.score * l.bound * (1 - l.bound)
}

func (l *lane) alwaysFixed() bool {
	return !l.changes && len(l.spells) == 1 && l.spells[0].state == activeset.Fixed && l.spells[0].kind != string(portfolio.HoldingRule)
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
