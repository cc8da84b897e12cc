package sparse

import "github.com/frontier/frontier/internal/linalg/kernel"

const (
	panelWidth  = 48  // pivots whose updates are applied together
	kernelOrder = 24  // the order from which a kernel call beats a loop
	stripHeight = 192 // rows of the triangle that one general product updates
)

// front is a dense symmetric matrix, kept as its lower triangle by rows. Pivots are taken from
// the end, so that a pivot's column is contiguous and the Schur complement stays in place.
// The updates of the latest pivots are pending: the true matrix is a − Σ l[t]·w[t]ᵀ.
type front struct {
	out    *LDL
	index  []int32
	size   int // positions not yet eliminated
	border int // leading positions that are not fully summed, and cannot be pivots
	stride int
	a      []float64

	pending int
	paired  bool      // a pending pivot is 2 × 2
	l, w    []float64 // by pending pivot, its column of L and of L·D
	coef    [panelWidth + 1]float64
	weight  [panelWidth + 1]float64 // −D
	blas    kernel.Workspace
}

// open starts a zero front on f.index.
func (f *front) open(border int) {
	n := len(f.index)
	f.size, f.border, f.stride = n, border, n
	if n >= kernelOrder {
		f.stride = (n+7)&^7 | 8 // an odd number of cache lines
	}
	if n*f.stride > len(f.a) {
		room := n + n/8 + 16
		f.a = kernel.Floats(room * room)
	}
	if (panelWidth+1)*f.stride > len(f.l) {
		room := 2 * (panelWidth + 1) * f.stride
		f.l, f.w = kernel.Floats(room), kernel.Floats(room)
	}
	if n < kernelOrder {
		clear(f.a[:n*n])
		return
	}
	for r := range n {
		clear(f.row(r))
	}
}

func (f *front) row(r int) []float64 { return f.a[r*f.stride:][:r+1] }

// candidates counts the fully summed positions that are left.
func (f *front) candidates() int { return f.size - f.border }

// column returns the true column q, built in the place of the pending pivot that lies ahead by 0 or 1.
func (f *front) column(q, ahead int) []float64 {
	c := f.w[(f.pending+ahead)*f.stride:][:f.size]
	copy(c, f.row(q))
	for r := q + 1; r < f.size; r++ {
		c[r] = f.a[r*f.stride+q]
	}
	f.applyPending(c, q)
	return c
}

// applyPending updates c, the leading part of row q.
func (f *front) applyPending(c []float64, q int) {
	if len(c) >= kernelOrder {
		for t := range f.pending {
			f.coef[t] = -f.w[t*f.stride+q]
		}
		kernel.Combine(c, f.l, f.stride, f.coef[:f.pending])
		return
	}
	for t := range f.pending {
		if w := f.w[t*f.stride+q]; w != 0 {
			for i, l := range f.l[t*f.stride:][:len(c)] {
				c[i] -= w * l
			}
		}
	}
}

// swap exchanges positions p ≤ q, in the columns built ahead too.
func (f *front) swap(p, q int) {
	if p == q {
		return
	}
	exchange := func(s []float64, i, j int) { s[i], s[j] = s[j], s[i] }
	f.index[p], f.index[q] = f.index[q], f.index[p]
	for i := range p {
		exchange(f.a, p*f.stride+i, q*f.stride+i)
	}
	for i := p + 1; i < q; i++ {
		exchange(f.a, i*f.stride+p, q*f.stride+i)
	}
	for i := q + 1; i < f.size; i++ {
		exchange(f.a, i*f.stride+p, i*f.stride+q)
	}
	exchange(f.a, p*f.stride+p, q*f.stride+q)
	for t := range f.pending + 2 {
		exchange(f.l, t*f.stride+p, t*f.stride+q)
		exchange(f.w, t*f.stride+p, t*f.stride+q)
	}
}

// takeSingle eliminates the last position, whose column is built, with the pivot d.
// If d is 0 the column is dropped. It returns the multipliers.
func (f *front) takeSingle(d float64) []float64 {
	f.size--
	i, at := f.index[f.size], f.pending*f.stride
	l, w := f.l[at:][:f.size], f.w[at:][:f.size]
	inverse := 1 / d
	switch {
	case d > 0:
		f.out.positive++
	case d < 0:
		f.out.negative++
	default:
		f.out.singular, inverse = append(f.out.singular, int(i)), 0
	}
	if len(l) >= kernelOrder {
		kernel.Scale(l, inverse, w)
	} else {
		for r, v := range w {
			l[r] = inverse * v
		}
	}
	f.out.inverse[i], f.weight[f.pending] = inverse, -d
	f.pending++
	return l
}

// takePair eliminates the last two positions, whose columns are built, with the pivot [a b; b c].
// It returns the multipliers.
func (f *front) takePair(a, b, c float64) (l1, l2 []float64) {
	f.size -= 2
	det := a*c - b*b
	switch {
	case det < 0:
		f.out.positive++
		f.out.negative++
	case a > 0:
		f.out.positive += 2
	default:
		f.out.negative += 2
	}
	p := pairInverse{f.index[f.size+1], f.index[f.size], c / det, -b / det, a / det}
	f.out.pairs = append(f.out.pairs, p)
	f.out.inverse[p.i], f.out.inverse[p.j] = 1, 1
	first, second := f.pending*f.stride, (f.pending+1)*f.stride
	l1, l2 = f.l[first:][:f.size], f.l[second:][:f.size]
	for r := range l1 {
		u, v := f.w[first+r], f.w[second+r]
		l1[r], l2[r] = p.a*u+p.b*v, p.b*u+p.c*v
	}
	f.l[first+f.size] = 0
	f.pending, f.paired = f.pending+2, true
	return l1, l2
}

// makeRoom flushes if another pair of columns would not fit.
func (f *front) makeRoom() {
	if f.pending >= panelWidth {
		f.flush()
	}
}

// flush applies the pending updates, and moves their columns to the factor.
func (f *front) flush() {
	switch {
	case f.pending == 0:
		return
	case f.size < kernelOrder || f.pending < 4:
		for r := range f.size {
			f.applyPending(f.row(r), r)
		}
	case !f.paired:
		f.blas.UpdateLower(f.a, f.stride, f.size, f.l, f.stride, f.weight[:f.pending])
	default:
		for from := 0; from < f.size; from += stripHeight {
			to := min(from+stripHeight, f.size)
			f.blas.Gemm(f.a[from*f.stride:], f.stride, to-from, to, f.pending, -1, f.w[from:], f.stride, f.l, f.stride)
		}
	}
	if n := f.size + f.pending; f.worthPanel(n) {
		f.storePanel(n)
	} else {
		for t := range f.pending {
			f.out.columns.addNonzeros(f.index, f.l[t*f.stride:][:n-1-t])
			f.out.columns.end(f.index[n-1-t])
		}
	}
	f.pending, f.paired = 0, false
}

// worthPanel reports whether the pending columns solve faster dense, judging by every fourth one.
func (f *front) worthPanel(n int) bool {
	if n < kernelOrder || f.pending < 4 {
		return false
	}
	nonzeros, entries := 0, 0
	for t := 1; t < f.pending; t += 4 {
		entries += n - 1 - t
		for _, v := range f.l[t*f.stride:][:n-1-t] {
			if v != 0 {
				nonzeros++
			}
		}
	}
	return 4*nonzeros > entries
}

// storePanel reuses the memory of the panel that an earlier factorisation had in the same place.
func (f *front) storePanel(n int) {
	out := f.out
	if len(out.panels) < cap(out.panels) {
		out.panels = out.panels[:len(out.panels)+1]
	} else {
		out.panels = append(out.panels, panel{})
	}
	p := &out.panels[len(out.panels)-1]
	p.after, p.width, p.index = out.columns.len(), f.pending, append(p.index[:0], f.index[:n]...)
	if len(p.value) < f.pending*n {
		p.value = make([]float64, f.pending*n)
	}
	for t := range f.pending {
		copy(p.value[t*n:], f.l[t*f.stride:][:n-1-t])
	}
	if len(out.gathered) < n {
		out.gathered = make([]float64, 2*n)
	}
}
