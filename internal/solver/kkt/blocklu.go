package kkt

import (
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
	"github.com/frontier/frontier/internal/solver/qp"
)

// blockLU is Gill and Wong's fixed-factorisation method (§5.2). The reduced matrix K of an earlier
// working set keeps its symmetric factors K⁻¹ = GᵀD⁻¹G. Each change since then borders it with a column
// v: its own if it has joined K, and a unit vector if it has left. The dense Schur complement C of the
// border does the rest, and its factors are updated too.
type blockLU struct {
	reduced
	whole  *sparse.Matrix // [H Aᵀ; A 0]
	fixed  fixedFactors
	border sequence
	ys, zs []sparseVector // G·v and D⁻¹G·v
	schur  symmetricQR
	// spent counts the operations that the border has cost since K was factorised.
	spent float64

	work, other, eta []float64
}

type sparseVector struct {
	index []int32
	value []float64
}

func compress(v []float64) sparseVector {
	var s sparseVector
	for i, x := range v {
		if x != 0 {
			s.index, s.value = append(s.index, int32(i)), append(s.value, x)
		}
	}
	return s
}

func (s sparseVector) dot(v []float64) float64 {
	sum := 0.0
	for p, i := range s.index {
		sum += s.value[p] * v[i]
	}
	return sum
}

func newBlockLU(m *qp.Model, free []bool) *blockLU {
	size := m.Size()
	b := &blockLU{whole: saddleMatrix(m), border: newSequence(size), work: make([]float64, size), other: make([]float64, size)}
	b.reduced = newReduced(m, free, b.solveReduced)
	return b
}

func (b *blockLU) Reset(tolerance float64) {
	b.fixed = factorConsistent(b.m, b.whole, b.free, tolerance)
	b.border.empty()
	b.ys, b.zs, b.schur.n, b.spent = b.ys[:0], b.zs[:0], 0, 0
	b.list()
}

// change adds j to the border, or takes it off if that undoes an earlier change (cases 1 to 4).
func (b *blockLU) change(j int) {
	b.flip(j)
	if b.border.place[j] >= 0 {
		p := b.border.remove(j)
		b.ys, b.zs = slices.Delete(b.ys, p, p+1), slices.Delete(b.zs, p, p+1)
		b.schur.remove(p)
		return
	}
	b.border.add(j)
	v, row := b.work[:b.fixed.order], make([]float64, b.border.len())
	clear(v)
	if p := b.fixed.place[j]; p >= 0 {
		v[p] = 1
	} else {
		index, value := b.whole.Column(j)
		for q, i := range index {
			if p := b.fixed.place[i]; p >= 0 {
				v[p] = value[q]
			} else if p := b.border.place[i]; p >= 0 {
				row[p] = value[q]
			}
		}
	}
	b.fixed.Forward(v)
	b.ys = append(b.ys, compress(v))
	b.fixed.Diagonal(v)
	b.zs = append(b.zs, compress(v))
	for p, y := range b.ys {
		row[p] -= y.dot(v)
	}
	b.schur.append(row)
}

// worstSchur is the estimated condition number of C at which K is factorised again (§7.1).
const worstSchur = 1e9

// Pivot returns false once C is ill-conditioned, or the border has cost as much as new factors of K would.
func (b *blockLU) Pivot(j int, _ []float64) bool {
	b.change(j)
	for _, y := range b.ys {
		b.spent += float64(6*len(y.index) + 2*b.schur.n)
	}
	return b.spent < b.fixed.cost && b.schur.condition() < worstSchur
}

func (b *blockLU) Exchange(enter, leave int, _, _ []float64) bool {
	b.change(enter)
	return b.Pivot(leave, nil)
}

// solveReduced solves with the block factors of equation 5.7.
func (b *blockLU) solveReduced(f, g []float64) {
	n, all, t := b.m.N, b.other, b.work[:b.fixed.order]
	copy(all, f)
	copy(all[n:], g)
	b.eta = b.eta[:0]
	for _, j := range b.border.items {
		if b.fixed.place[j] >= 0 {
			all[j] = 0
		}
		b.eta = append(b.eta, all[j])
	}
	kernel.Gather(t, all, b.fixed.members)
	b.fixed.Forward(t)
	for p, z := range b.zs {
		b.eta[p] -= z.dot(t)
	}
	b.schur.solve(b.eta)
	for p, y := range b.ys {
		for q, i := range y.index {
			t[i] -= b.eta[p] * y.value[q]
		}
	}
	b.fixed.Diagonal(t)
	b.fixed.Backward(t)
	for p, j := range b.fixed.members {
		all[j] = t[p]
	}
	for p, j := range b.border.items {
		all[j] = b.eta[p]
	}
	copy(f, all)
	copy(g, all[n:])
}
