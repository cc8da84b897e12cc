package sparse

import "math"

// pairing matches each index whose diagonal is too small to pivot on with a neighbour
// to which it is strongly coupled, so that the ordering can keep it from coming first.
type pairing struct {
	k      *Matrix
	dense  []bool
	weak   []bool
	peak   []float64 // the largest entry of a column, off the diagonal and outside dense rows
	mate   []int32
	from   []int32 // the index from which a search reached this one, or none
	queue  []int32
	budget int // entries that searches may still visit
}

// couplingFloor is the least entry, relative to its column's largest, worth pairing on.
const couplingFloor = 0.02

// partners returns for each weak index the neighbour that it needs, and none for the others.
func partners(k *Matrix, dense []bool) []int32 {
	n := k.Cols
	p := pairing{k: k, dense: dense, weak: make([]bool, n), peak: make([]float64, n),
		mate: filled(n, none), from: filled(n, none), budget: 20 * len(k.Index)}
	p.findWeak()
	// Pairs on which both columns agree come first, so that they are not broken by lesser ones.
	for _, floor := range []float64{0.9, 0.25, couplingFloor} {
		for j := range int32(n) {
			if p.weak[j] && p.mate[j] == none {
				p.takeBest(j, floor)
			}
		}
	}
	for j := range int32(n) {
		if p.weak[j] && p.mate[j] == none && p.budget > 0 {
			p.augment(j)
		}
	}
	for j, weak := range p.weak {
		if !weak {
			p.mate[j] = none
		}
	}
	return p.mate
}

func (p *pairing) findWeak() {
	for j := range p.weak {
		if p.dense[j] {
			continue
		}
		diagonal := 0.0
		index, value := p.k.Column(j)
		for at, i := range index {
			if v := math.Abs(value[at]); int(i) == j {
				diagonal = v
			} else if v > p.peak[j] && !p.dense[i] {
				p.peak[j] = v
			}
		}
		p.weak[j] = diagonal < defaultThreshold*p.peak[j]
	}
}

// coupling is the entry (i, j) relative to the largest in either column; 0 if they cannot pair.
func (p *pairing) coupling(i, j int32, value float64) float64 {
	if i == j || p.dense[i] {
		return 0
	}
	return math.Abs(value) / max(p.peak[i], p.peak[j])
}

// takeBest pairs j with a single neighbour, preferring a large entry and a short column.
func (p *pairing) takeBest(j int32, floor float64) {
	best, bestScore := int32(none), 0.0
	index, value := p.k.Column(int(j))
	for at, i := range index {
		if p.mate[i] != none {
			continue
		}
		c := p.coupling(i, j, value[at])
		score := c / float64(p.k.Start[i+1]-p.k.Start[i])
		if p.weak[i] {
			score *= 4
		}
		if c >= floor && score > bestScore {
			best, bestScore = i, score
		}
	}
	if best != none {
		p.mate[j], p.mate[best] = best, j
	}
}

// augment searches breadth first for an alternating path from root to an index that is single,
// or whose mate can do without it. A failed search leaves its marks: no later one would succeed there.
func (p *pairing) augment(root int32) {
	p.queue = append(p.queue[:0], root)
	p.from[root] = root
	for head := 0; head < len(p.queue); head++ {
		j := p.queue[head]
		index, value := p.k.Column(int(j))
		p.budget -= len(index)
		for at, i := range index {
			if p.from[i] != none || p.coupling(i, j, value[at]) < couplingFloor {
				continue
			}
			next := p.mate[i]
			if next == none || !p.weak[next] {
				p.flip(i, j)
				return
			}
			p.from[i], p.from[next] = j, j
			p.queue = append(p.queue, next)
		}
	}
}

// flip pairs i with j, passes the change back along the path to the root, and clears the marks.
func (p *pairing) flip(i, j int32) {
	if left := p.mate[i]; left != none {
		p.mate[left] = none
	}
	for _, v := range p.queue[1:] {
		p.from[p.mate[v]] = none
	}
	for i != none {
		former := p.mate[j]
		p.mate[i], p.mate[j] = j, i
		i, j = former, p.from[j]
	}
	for _, v := range p.queue {
		p.from[v] = none
	}
}
