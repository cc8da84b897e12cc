package plots

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/report/chart"
)

// A track is a vector that is linear in x between knots: a frontier's weights against return, or a path's
// variables or multipliers against t. Two knots with the same x make a jump.
type track struct {
	names []string
	x     []float64
	// breaks lists the knots that a gap parts from the next.
	breaks []int
	// row yields the nonzero elements at knot k.
	row func(k int) iter.Seq2[int, float64]
}

func nonZero(values []float64) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for j, v := range values {
			if v != 0 && !yield(j, v) {
				return
			}
		}
	}
}

// stepped returns x + step·dx. A nil dx is zero.
func stepped(x []float64, step float64, dx []float64) []float64 {
	moved := slices.Clone(x)
	for j, d := range dx {
		moved[j] += step * d
	}
	return moved
}

func (t *track) dense(k int) []float64 {
	values := make([]float64, len(t.names))
	for j, v := range t.row(k) {
		values[j] = v
	}
	return values
}

// between returns the vector a share of the way from knot k to the next.
func (t *track) between(k int, share float64) []float64 {
	values := t.dense(k)
	if share != 0 {
		for j, next := range t.dense(k + 1) {
			values[j] += share * (next - values[j])
		}
	}
	return values
}

// A profile sums up one element of a track.
type profile struct {
	low, high float64
	// size is the mean absolute value along the track.
	size    float64
	nonZero int
}

func (p profile) peak() float64 { return max(-p.low, p.high) }

// prominence ranks weights: by the room they take in a stack, and by how far they move.
func (p profile) prominence() float64 { return p.size + (p.high-p.low)/4 }

// movement ranks variables: by how far they move and, among those that stand still, by size.
func (p profile) movement() float64 { return p.high - p.low + 1e-9*p.peak() }

// survey profiles each element. It is the first pass over a track, and checks what the rows yield.
func (t *track) survey() ([]profile, error) {
	profiles := make([]profile, len(t.names))
	last := len(t.x) - 1
	for k := range t.x {
		weight := 1.0
		if span := t.x[last] - t.x[0]; span > 0 {
			weight = (t.x[min(k+1, last)] - t.x[max(k-1, 0)]) / 2 / span
		}
		for j, v := range t.row(k) {
			if j < 0 || j >= len(profiles) || math.IsNaN(v-v) {
				return nil, fmt.Errorf("cannot draw point %d: it gives the value %g to element %d of %d", k, v, j, len(profiles))
			}
			p := &profiles[j]
			if p.nonZero == 0 {
				p.low, p.high = v, v
			}
			p.low, p.high, p.size, p.nonZero = min(p.low, v), max(p.high, v), p.size+weight*math.Abs(v), p.nonZero+1
		}
	}
	for j := range profiles {
		if p := &profiles[j]; p.nonZero < len(t.x) {
			p.low, p.high = min(p.low, 0), max(p.high, 0)
		}
	}
	return profiles, nil
}

// byGroup sums the elements of each group.
func (t *track) byGroup(groups []string) *track {
	sums := &track{x: t.x}
	index, member := map[string]int{}, make([]int, len(groups))
	for j, group := range groups {
		if _, ok := index[group]; !ok {
			index[group] = len(sums.names)
			sums.names = append(sums.names, cmp.Or(group, "No group"))
		}
		member[j] = index[group]
	}
	sums.row = func(k int) iter.Seq2[int, float64] {
		totals := make([]float64, len(sums.names))
		for j, v := range t.row(k) {
			totals[member[j]] += v
		}
		return nonZero(totals)
	}
	return sums
}

// A selection is the few elements that are drawn by name, the most important first, and their colours.
type selection struct {
	members []int
	colors  map[int]chart.Color
	// others counts the remaining elements that are not always zero.
	others int
}

// newSelection picks the elements with the highest positive scores. Each takes the colour of its index where that
// is free, so an asset keeps its colour from one result to the next: always, among a dozen or fewer.
func newSelection(scores []float64) selection {
	ranked := rank(scores)
	c := selection{members: ranked[:min(len(ranked), len(chart.Palette))], colors: map[int]chart.Color{}}
	c.others = len(ranked) - len(c.members)
	var taken [len(chart.Palette)]bool
	for _, search := range []int{1, len(taken)} {
		for _, j := range c.members {
			for step := range search {
				if _, done := c.colors[j]; !done && !taken[(j+step)%len(taken)] {
					taken[(j+step)%len(taken)], c.colors[j] = true, chart.Palette[(j+step)%len(taken)]
				}
			}
		}
	}
	return c
}

// rank lists the indices of the positive scores, highest first.
func rank(scores []float64) []int {
	var ranked []int
	for j, score := range scores {
		if score > 0 {
			ranked = append(ranked, j)
		}
	}
	slices.SortStableFunc(ranked, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	return ranked
}

// featured is a track with its selection.
type featured struct {
	*track
	selection
	scores []float64
}

func (t *track) feature(score func(profile) float64) (*featured, error) {
	profiles, err := t.survey()
	if err != nil {
		return nil, err
	}
	scores := make([]float64, len(profiles))
	for j, p := range profiles {
		scores[j] = score(p)
	}
	return &featured{t, newSelection(scores), scores}, nil
}
