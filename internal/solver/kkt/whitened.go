package kkt

import (
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// band is the number of rows of a matrix that serve several products while they are in the cache.
const band = 32

// whitened holds L⁻¹, where H = LLᵀ, and for the limits that have been asked for, their normals a as L⁻¹a
// and the inner products of those.
type whitened struct {
	n       int
	a       qp.Matrix
	inverse []float64
	slot    []int32 // of each limit, or -1
	// There is room for so many slots, of which used are.
	used, room              int
	normals, inner, lengths []float64
}

func (w *whitened) init(m *qp.Model, slot []int32) {
	n, h := m.N, m.H.(*qp.Dense)
	w.n, w.a, w.slot, w.inverse = n, m.A, slot, kernel.Floats(n*n)
	w.grow(min(n+n/2, len(slot)))
	root := w.normals // is free as yet
	for j := range n {
		kernel.Scale(root[j*n:][:j+1], h.Weight, h.Row(j))
	}
	if n <= kernel.SmallOrder {
		kernel.SmallCholesky(root, n, n)
		w.invertBand(root, 0, n)
		return
	}
	var space kernel.Workspace
	space.Cholesky(root, n, n)
	panel := make([]float64, n*band)
	for top := 0; top < n; top += band {
		count := min(band, n-top)
		kernel.Transpose(panel, count, root[top*n:], n, count, top)
		space.Gemm(w.inverse[top*n:], n, count, top, top, -1, panel, count, w.inverse, n)
		w.invertBand(root, top, count)
	}
}

// invertBand finishes some rows of L⁻¹ by forward substitution. It overwrites those rows of L.
func (w *whitened) invertBand(root []float64, top, count int) {
	n := w.n
	for k := top; k < top+count; k++ {
		row, coef, scale := w.inverse[k*n:][:k+1], root[k*n:][top:k], 1/root[k*n+k]
		row[k] = 1
		kernel.Scale(coef, -1, coef)
		kernel.Combine(row, w.inverse[top*n:], n, coef)
		kernel.Scale(row, scale, row)
	}
}

func (w *whitened) grow(room int) {
	block := kernel.Floats(room * (w.n + room + 1))
	normals, inner, lengths := block[:room*w.n], block[room*w.n:][:room*room], block[room*(w.n+room):]
	copy(normals, w.normals[:w.used*w.n])
	copy(lengths, w.lengths)
	for s := range w.used {
		copy(inner[s*room:], w.inner[s*w.room:][:w.used])
	}
	w.room, w.normals, w.inner, w.lengths = room, normals, inner, lengths
}

// whiten sets dst to L⁻¹v.
func (w *whitened) whiten(dst, v []float64) {
	for top := 0; top < w.n; top += band {
		end := min(top+band, w.n)
		kernel.Dots(dst[top:end], w.inverse[top*w.n:], w.n, v[:end])
	}
}

// unwhiten sets dst to L⁻ᵀv.
func (w *whitened) unwhiten(dst, v []float64) {
	clear(dst)
	for top := 0; top < w.n; top += band {
		end := min(top+band, w.n)
		kernel.Combine(dst[:end], w.inverse[top*w.n:], w.n, v[top:end])
	}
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
	rows := w.a.Dense()
	for top := 0; top < n; top += band {
		end := min(top+band, n)
		for _, j := range list {
			if int(w.slot[j]) < first {
				continue
			}
			normal := w.normal(int(j))
			if i := int(j) - n; i >= 0 {
				kernel.Dots(normal[top:end], w.inverse[top*n:], n, rows[i*n:][:end])
				continue
			}
			for k := top; k < end; k++ {
				normal[k] = w.inverse[k*n+int(j)]
			}
		}
	}
	for top := 0; top < w.used; top += band {
		for s := max(first, top); s < w.used; s++ {
			kernel.Dots(w.inner[s*w.room:][top:min(top+band, s+1)], w.normals[top*n:], n, w.normals[s*n:][:n])
		}
	}
	for r := range w.used {
		for s := max(first, r+1); s < w.used; s++ {
			w.inner[r*w.room+s] = w.inner[s*w.room+r]
		}
	}
	for s := first; s < w.used; s++ {
		w.lengths[s] = w.inner[s*w.room+s]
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
