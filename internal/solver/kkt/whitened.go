package kkt

import (
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// whitened holds L⁻¹, where H = LLᵀ, and for the limits that have been asked for, their normals a as L⁻¹a
// and the inner products of those.
type whitened struct {
	n       int
	a       qp.Matrix
	arena   *qp.Arena
	inverse inverseFactor
	slot    []int32 // of each limit, or -1
	// There is room for so many slots, of which used are.
	used, room                      int
	normals, inner, lengths, bySlot []float64
	// While add runs, the slots from first on are new, and plain holds their normals.
	first int
	plain []float64
}

func (w *whitened) init(m *qp.Model, slot []int32) {
	n, h := m.N, m.H.(*qp.Dense)
	w.n, w.a, w.slot, w.inverse = n, m.A, slot, inverseFactor{n, n, m.Arena.Floats(n * n)}
	w.arena = m.Arena
	w.grow(min(n+n/2+n/8+8, len(slot)))
	root := w.normals // is free as yet
	for j := range n {
		kernel.Scale(root[j*n:][:j+1], h.Weight, h.Row(j))
	}
	if n <= kernel.SmallOrder {
		kernel.SmallCholesky(root, n, n)
		w.inverse.invert(root, nil)
		return
	}
	var space kernel.Workspace
	space.Cholesky(root, n, n)
	w.inverse.invert(root, &space)
}

func (w *whitened) grow(room int) {
	block := w.arena.Floats(room * (w.n + room + 2))
	normals, inner, lengths := block[:room*w.n], block[room*w.n:][:room*room], block[room*(w.n+room):][:room]
	copy(normals, w.normals[:w.used*w.n])
	copy(lengths, w.lengths)
	for s := range w.used {
		copy(inner[s*room:], w.inner[s*w.room:][:w.used])
	}
	w.room, w.normals, w.inner, w.lengths, w.bySlot = room, normals, inner, lengths, block[len(block)-room:]
}

// normal returns the whitened normal of limit j, and products its inner products by slot.
func (w *whitened) normal(j int) []float64   { return w.normals[int(w.slot[j])*w.n:][:w.n] }
func (w *whitened) products(j int) []float64 { return w.inner[int(w.slot[j])*w.room:][:w.used] }

// add gives slots to those of the listed limits that have none.
func (w *whitened) add(list []int32) {
	n, first := w.n, w.used
	missing := 0
	for _, j := range list {
		if w.slot[j] < 0 {
			w.slot[j] = int32(first + missing)
			missing++
		}
	}
	if missing == 0 {
		return
	}
	if first+missing > w.room {
		w.grow(min(first+first/2+missing, len(w.slot)))
	}
	w.used += missing
	if len(w.plain) < missing*n {
		w.plain = w.arena.Floats(missing * n)
	}
	for _, j := range list {
		if s := int(w.slot[j]) - first; s >= 0 && int(j) >= n {
			w.a.Row(w.plain[s*n:][:n], int(j)-n)
		} else if s >= 0 {
			clear(w.plain[s*n:][:n])
			w.plain[s*n+int(j)] = 1
		}
	}
	w.first = first
	w.inBands(n, missing, (*whitened).whitenBand)
	w.inBands(w.used, missing, (*whitened).innerBand)
	for r := range w.used {
		for s := max(first, r+1); s < w.used; s++ {
			w.inner[r*w.room+s] = w.inner[s*w.room+r]
		}
	}
	for s := first; s < w.used; s++ {
		w.lengths[s] = w.inner[s*w.room+s]
	}
}

// inBands works through so many rows, on all cores if that pays for so many new normals.
func (w *whitened) inBands(rows, normals int, do func(w *whitened, top, end int)) {
	const height = 16 // rows that stay in the cache
	bands := (rows + height - 1) / height
	if rows*normals*w.n < 1<<18 {
		do(w, 0, min(rows, band))
		for top := band; top < rows; top += height {
			do(w, top, min(top+height, rows))
		}
		return
	}
	kernel.Parallel(bands, func(part int) { do(w, part*height, min(part*height+height, rows)) })
}

// whitenBand finds some elements of each new normal.
func (w *whitened) whitenBand(top, end int) {
	pairwise(w.normals[w.first*w.n+top:], w.n, end-top, w.inverse.data[top*w.n:], w.plain, w.n, end, w.used-w.first)
}

// innerBand finds the inner products of each new normal with some normals, as far as they are not before it.
func (w *whitened) innerBand(top, end int) {
	from := max(w.first, top)
	pairwise(w.inner[from*w.room+top:], w.room, end-top, w.normals[top*w.n:], w.normals[from*w.n:], w.n, w.n, w.used-from)
}

// pairwise sets row s of dst to the inner products of row s of x with some rows of a, all cut to a length.
func pairwise(dst []float64, dstStride, rows int, a, x []float64, stride, length, count int) {
	s := 0
	for ; s+1 < count; s += 2 {
		kernel.DotsPair(dst[s*dstStride:][:rows], dst[(s+1)*dstStride:], a, stride, x[s*stride:][:length], x[(s+1)*stride:])
	}
	if s < count {
		kernel.Dots(dst[s*dstStride:][:rows], a, stride, x[s*stride:][:length])
	}
}

// crowded reports whether the slots are so many that those of limits long since let go should be given up.
func (w *whitened) crowded() bool { return w.used > 2*w.n+64 }

// keepOnly gives up the slots of all but the listed limits.
func (w *whitened) keepOnly(held, others []int32) {
	limit := slices.Repeat([]int32{-1}, w.used)
	for _, j := range slices.Concat(held, others) {
		if w.slot[j] >= 0 {
			limit[w.slot[j]] = j
		}
	}
	for j := range w.slot {
		w.slot[j] = -1
	}
	var kept []int32
	for s, j := range limit {
		if j >= 0 {
			w.slot[j], kept = int32(len(kept)), append(kept, int32(s))
		}
	}
	for to, from := range kept {
		copy(w.normals[to*w.n:][:w.n], w.normals[int(from)*w.n:])
		for q, s := range kept {
			w.inner[to*w.room+q] = w.inner[int(from)*w.room+int(s)]
		}
		w.lengths[to] = w.lengths[from]
	}
	w.used = len(kept)
}
