package holdings

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/finance/mandate"
)

// group is a limit on the total weight of some assets.
type group struct {
	name     string
	members  []int // by falling cap
	min, max float64
}

// partition is groups that share no asset. The last holds the assets that are in no other.
type partition []group

// partitions returns one for each attribute: its own groups, and any others that do not overlap them.
func partitions(limits []mandate.Limit, upper []float64) (list []partition) {
	limits = slices.DeleteFunc(slices.Clone(limits), func(l mandate.Limit) bool {
		return slices.ContainsFunc(l.Coefficients, func(v float64) bool { return v != 0 && v != 1 })
	})
	for k, first := range limits {
		other := func(l mandate.Limit) bool { return l.Attribute != first.Attribute }
		if slices.ContainsFunc(limits[:k], func(l mandate.Limit) bool { return !other(l) }) {
			continue
		}
		var p partition
		rest := mandate.Limit{Coefficients: slices.Repeat([]float64{1}, len(upper)), Min: math.Inf(-1), Max: math.Inf(1)}
		for _, l := range append(slices.DeleteFunc(slices.Clone(limits), other), limits...) {
			g := newGroup(l, upper)
			if len(g.members) == 0 || slices.ContainsFunc(g.members, func(i int) bool { return rest.Coefficients[i] == 0 }) {
				continue
			}
			for _, i := range g.members {
				rest.Coefficients[i] = 0
			}
			p = append(p, g)
		}
		list = append(list, append(p, newGroup(rest, upper)))
	}
	return list
}

func newGroup(l mandate.Limit, upper []float64) group {
	g := group{name: cmp.Or(l.Group, l.Attribute), min: l.Min, max: l.Max}
	for i, v := range l.Coefficients {
		if v == 1 {
			g.members = append(g.members, i)
		}
	}
	slices.SortStableFunc(g.members, func(i, j int) int { return cmp.Compare(upper[j], upper[i]) })
	return g
}

// assetsNeeded returns how many assets must be held, under the present decisions, to reach the groups' floors, and how
// many to reach the budget as well. Taking the assets with the greatest caps first needs the fewest.
func (s *search) assetsNeeded(p partition) (forFloors, inAll int) {
	slack := 1e-9 * (1 + math.Abs(s.budget))
	forFloors, total, gains := s.held, 0.0, s.costs[:0]
	for _, g := range p {
		reach := 0.0
		for _, i := range g.members {
			if s.stances[i] != undecided {
				reach += s.upper[i]
			}
		}
		reached := reach
		for _, i := range g.members {
			switch next := reach + s.upper[i]; {
			case s.stances[i] != undecided:
			case reach < g.min-slack:
				forFloors, reach, reached = forFloors+1, next, next
			case reach < g.max:
				gains, reach = append(gains, min(next, g.max)-reach), next
			}
		}
		total += min(reached, g.max)
	}
	slices.Sort(gains)
	inAll, s.costs = forFloors, gains
	for k := len(gains) - 1; k >= 0 && total < s.budget-slack; k-- {
		inAll, total = inAll+1, total+gains[k]
	}
	return forFloors, inAll
}

// overfull returns a partition whose limits need more assets than may be held, or nil.
func (s *search) overfull() partition {
	for _, p := range s.partitions {
		if _, needed := s.assetsNeeded(p); needed > s.maxAssets {
			return p
		}
	}
	return nil
}

// groupConflict says if the limits on groups alone need too many assets.
func (s *search) groupConflict() string {
	s.reset()
	p := s.overfull()
	if p == nil {
		return ""
	}
	forFloors, needed := s.assetsNeeded(p)
	limits := "limits"
	if forFloors > s.maxAssets {
		limits, needed = "floors", forFloors
	}
	var names []string
	for _, g := range p[:len(p)-1] {
		if g.min > 0 || limits == "limits" {
			names = append(names, g.name)
		}
	}
	if len(names) > 4 {
		names = append(names[:3], fmt.Sprintf("and %d other groups", len(names)-3))
	}
	return fmt.Sprintf("the %s of %s need at least %d assets, and at most %d may be held", limits, strings.Join(names, ", "), needed, s.maxAssets)
}
