package sparse

import (
	"cmp"
	"slices"
)

const (
	defaultThreshold = 0.01
	defaultZero      = 1e-11
)

// LDLOptions steers Factor. The zero value works.
type LDLOptions struct {
	// Threshold, at most 0.5, keeps multipliers below its reciprocal; 0.01 by default.
	// It is relaxed where so many pivots are delayed that the factor would turn dense.
	Threshold float64
	// Zero is the size, relative to the terms that cancelled in it, at which an entry
	// counts as zero; 1e-11 by default. A column of such entries is a zero pivot.
	Zero float64
}

// Factor factorises k, which has the pattern analysed, by the multifrontal method with
// 1 × 1 and 2 × 2 threshold pivots (Duff and Reid 1983). Its entries should be scaled to about 1.
func (s *Symbolic) Factor(k *Matrix, opts LDLOptions) *LDL {
	m := newMultifrontal(s)
	p := pivoter{front: &m.front, zero: cmp.Or(opts.Zero, defaultZero), terms: make([]float64, s.n)}
	p.measureDiagonal(k)
	threshold := min(cmp.Or(opts.Threshold, defaultThreshold), 0.5)
	delayed := make([]int, len(s.fronts))
	m.run(k, func(shape *frontShape) {
		p.eliminate(threshold)
		if shape.parent == none {
			p.dropRest()
			return
		}
		room := delayRoom + len(s.fronts[shape.parent].index)
		for _, relaxed := range relaxedThresholds {
			if delayed[shape.parent]+p.candidates() > room && relaxed < threshold {
				p.eliminate(relaxed)
			}
			room *= 3
		}
		delayed[shape.parent] += p.candidates()
	})
	slices.Sort(m.out.singular)
	return m.out
}

// delayRoom is how many delayed pivots a front takes, beyond its own size, before the threshold is relaxed.
const delayRoom = 100

var relaxedThresholds = [...]float64{1e-4, 1e-8}

// multifrontal walks the assembly tree. What a front leaves for its parent waits on a stack.
type multifrontal struct {
	front
	tree    *Symbolic
	waiting []contribution
	indices []int32
	values  []float64 // lower triangles, packed by rows
	local   []int32   // where an index is in the current front
	places  []int32
}

// contribution locates a Schur complement on the stack. Its indices past border are delayed pivots.
type contribution struct {
	index, value int
	size, border int
}

func newMultifrontal(s *Symbolic) *multifrontal {
	out := &LDL{inverse: make([]float64, s.n)}
	return &multifrontal{tree: s, local: make([]int32, s.n), front: front{out: out}}
}

// run factorises k into m.out; eliminate takes the pivots of each assembled front.
func (m *multifrontal) run(k *Matrix, eliminate func(*frontShape)) {
	m.out.columns.reset()
	m.out.panels, m.out.positive, m.out.negative = m.out.panels[:0], 0, 0
	for i := range m.local {
		m.local[i] = none
	}
	for at := range m.tree.fronts {
		shape := &m.tree.fronts[at]
		m.assemble(k, shape)
		eliminate(shape)
		m.flush()
		if shape.parent != none {
			m.push()
		}
	}
}

func (m *multifrontal) assemble(k *Matrix, shape *frontShape) {
	first := len(m.waiting) - int(shape.children)
	children := m.waiting[first:]
	m.index = append(m.index[:0], shape.index...)
	for _, c := range children {
		m.index = append(m.index, m.indices[c.index+c.border:c.index+c.size]...)
	}
	for at, i := range m.index {
		m.local[i] = int32(at)
	}
	m.open(int(shape.border))
	for _, c := range children {
		m.extendAdd(c)
	}
	if len(children) > 0 {
		m.waiting, m.indices, m.values = m.waiting[:first], m.indices[:children[0].index], m.values[:children[0].value]
	}
	// An entry belongs to the earlier of its two indices; local is none for those already assembled.
	for _, j := range m.index[len(shape.index):] {
		m.local[j] = none
	}
	for at := len(shape.index) - 1; at >= m.border; at-- {
		j, row := shape.index[at], m.row(at)
		index, value := k.Column(int(j))
		for p, i := range index {
			if to := m.local[i]; to != none {
				row[to] += value[p]
			}
		}
		m.local[j] = none
	}
}

// extendAdd adds a child's triangle. Its indices are in the parent's order, so it stays a lower one.
func (m *multifrontal) extendAdd(c contribution) {
	m.places = m.places[:0]
	for _, i := range m.indices[c.index : c.index+c.size] {
		m.places = append(m.places, m.local[i])
	}
	source := m.values[c.value:]
	for r, to := range m.places {
		row, places := m.row(int(to)), m.places[:r+1]
		for at, v := range source[:len(places)] {
			row[places[at]] += v
		}
		source = source[r+1:]
	}
}

func (m *multifrontal) push() {
	m.waiting = append(m.waiting, contribution{len(m.indices), len(m.values), m.size, m.border})
	m.indices = append(m.indices, m.index[:m.size]...)
	if need := trapezoid(m.size, 0); need > cap(m.values)-len(m.values) {
		m.values = slices.Grow(m.values, need+len(m.values))
	}
	for r := range m.size {
		m.values = append(m.values, m.row(r)...)
	}
}
