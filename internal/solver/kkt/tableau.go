package kkt

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// maxGrowth is the largest change that a pivot may make to an element of the scaled tableau, or to its
// own diagonal element. A larger one would leave errors that later pivots cannot take back.
const maxGrowth = 1e7

// mildPivot is the largest pivot whose new column may be found by cancellation.
const mildPivot = 1e3

// tableau stores T itself, as Wolfe does, but only its lower triangle. A pivot is a rank-one change.
// The last few are kept as columns and applied together, as one matrix product.
type tableau struct {
	wholeModel
	size, stride int
	lower        []float64
	// T is the stored triangle plus Σ weights[p]·v_p·v_pᵀ, where v_p is row p of pending.
	pending, weights []float64
	coef             []float64
	work             [3][]float64
	space            kernel.Workspace
	// grown says that T holds elements too large to pivot on safely, so that each pivot needs a Reset.
	grown bool
}

func newTableau(m wholeModel) System {
	t := &tableau{wholeModel: m, size: m.n + m.m}
	// An odd number of cache lines keeps the elements of a column from sharing cache sets.
	t.stride = (t.size+7)&^7 | 8
	delay := min(max(t.size/32, 32), 64)
	floats := kernel.Floats
	if h, ok := m.h.(*qp.Dense); ok {
		floats = h.Scratch
	}
	t.lower, t.pending = floats(t.stride*t.size), kernel.Floats(t.stride*delay)
	t.weights, t.coef = make([]float64, 0, delay), make([]float64, delay)
	for k := range t.work {
		t.work[k] = make([]float64, t.size)
	}
	return t
}

func (t *tableau) row(i int) []float64 { return t.lower[i*t.stride:][:i+1] }

// load sets T to [H Aᵀ; A 0].
func (t *tableau) load() {
	t.weights, t.grown = t.weights[:0], false
	if h, ok := t.h.(*qp.Dense); ok {
		const band = 64
		kernel.Parallel((t.n+band-1)/band, func(part int) {
			for j := part * band; j < min(part*band+band, t.n); j++ {
				kernel.Scale(t.row(j), h.Weight, h.Row(j))
			}
		})
	} else {
		for j := range t.n {
			t.h.Times(t.work[0][:t.n], []int32{int32(j)}, one)
			copy(t.row(j), t.work[0])
		}
	}
	for i := range t.m {
		row := t.row(t.n + i)
		copy(row, t.rows[i*t.n:][:t.n])
		clear(row[t.n:])
	}
}

// Reset pivots from the tableau of the slacks: first each held row with its largest free variable,
// and then the other free variables.
func (t *tableau) Reset(tolerance float64) {
	t.load()
	wanted := append([]bool(nil), t.free...)
	for j := range t.free {
		t.free[j] = j >= t.n
	}
	column, other := t.work[0], t.work[1]
	for r := t.n; r < t.size; r++ {
		if wanted[r] {
			continue
		}
		t.Column(column, r)
		best, largest := -1, max(tolerance, 1e-12)*kernel.MaxAbs(t.rows[(r-t.n)*t.n:][:t.n])
		for j, v := range column[:t.n] {
			if wanted[j] && !t.free[j] && math.Abs(v) > largest {
				best, largest = j, math.Abs(v)
			}
		}
		if best >= 0 {
			t.Column(other, best)
			column[r] = 0
			t.Exchange(best, r, other, column)
		}
	}
	for j, size := range t.h.Sizes() {
		if wanted[j] && !t.free[j] {
			if t.Column(column, j); column[j] > tolerance*max(size, 1e-3) {
				t.Pivot(j, column)
			}
		}
	}
}

func (t *tableau) Column(out []float64, j int) {
	copy(out, t.row(j))
	for i, at := j+1, (j+1)*t.stride+j; i < t.size; i, at = i+1, at+t.stride {
		out[i] = t.lower[at]
	}
	coef := t.coef[:len(t.weights)]
	for p, weight := range t.weights {
		coef[p] = weight * t.pending[p*t.stride+j]
	}
	kernel.Combine(out[:t.size], t.pending, t.stride, coef)
}

func (t *tableau) Apply(out, in []float64) {
	out, in = out[:t.size], in[:t.size]
	for i, v := range in {
		row := t.row(i)
		out[i] = kernel.Dot(row, in)
		if v != 0 {
			kernel.Axpy(out[:i], v, row)
		}
	}
	coef := t.coef[:len(t.weights)]
	kernel.Dots(coef, t.pending, t.stride, in)
	kernel.Mul(coef, coef, t.weights)
	kernel.Combine(out, t.pending, t.stride, coef)
}

// delay adds weight·vvᵀ to T, and returns its own copy of v.
func (t *tableau) delay(weight float64, v []float64) []float64 {
	if len(t.weights) == cap(t.weights) {
		t.space.UpdateLower(t.lower, t.stride, t.size, t.pending, t.stride, t.weights)
		t.weights = t.weights[:0]
	}
	kept := t.pending[len(t.weights)*t.stride:][:t.size]
	copy(kept, v)
	t.weights = append(t.weights, weight)
	largest := kernel.MaxAbs(kept)
	t.grown = t.grown || !(math.Abs(weight)*largest*largest <= maxGrowth)
	return kept
}

// store replaces row and column j of T.
func (t *tableau) store(j int, column []float64) {
	copy(t.row(j), column)
	for i, at := j+1, (j+1)*t.stride+j; i < t.size; i, at = i+1, at+t.stride {
		t.lower[at] = column[i]
	}
	for p := range t.weights {
		t.pending[p*t.stride+j] = 0
	}
}

// Pivot is the symmetric sweep on j.
func (t *tableau) Pivot(j int, column []float64) bool {
	inverse, sign := 1/column[j], 1.0
	if t.free[j] = !t.free[j]; !t.free[j] {
		sign = -1
	}
	kept := t.delay(-inverse, column)
	t.grown = t.grown || math.Abs(inverse) > maxGrowth
	if !t.rowsChange && math.Abs(column[j]) <= mildPivot {
		// The rank-one change can turn column j into its new self too, which saves a walk down the triangle.
		kept[j] += sign
		t.row(j)[j] += 2 * sign
		return !t.grown
	}
	swept := t.work[2]
	kernel.Scale(swept, -sign*inverse, column)
	swept[j] = -inverse
	t.store(j, swept)
	return !t.grown
}

// Exchange sweeps on the block [a b; b d] of enter and leave, whose inverse is [d −b; −b a]/det.
func (t *tableau) Exchange(enter, leave int, enterColumn, leaveColumn []float64) bool {
	a, b, d := enterColumn[enter], enterColumn[leave], leaveColumn[leave]
	det := a*d - b*b
	u, v, work := enterColumn[:t.size], leaveColumn[:t.size], t.work[2]
	// With a or d zero, the change is (p·qᵀ + q·pᵀ)/b, which is a difference of two squares.
	p, q, corner := u, v, a
	if a == 0 {
		p, q, corner = v, u, d
	}
	balance := 1.0
	copy(work, p)
	kernel.Axpy(work, -corner/(2*b), q)
	if size := kernel.MaxAbs(work); size > 0 {
		balance = math.Ldexp(1, math.Ilogb(kernel.MaxAbs(q)/size))
	}
	kernel.Scale(work, balance, work)
	kernel.Axpy(work, 1, q)
	t.delay(-1/(2*b*balance), work)
	kernel.Axpy(work, -2, q)
	t.delay(1/(2*b*balance), work)

	kernel.Scale(work, -d/det, u)
	kernel.Axpy(work, b/det, v)
	work[enter], work[leave] = -d/det, -b/det
	t.store(enter, work)
	kernel.Scale(work, -b/det, u)
	kernel.Axpy(work, a/det, v)
	work[enter], work[leave] = -b/det, -a/det
	t.store(leave, work)
	t.free[enter], t.free[leave] = true, false
	return !t.grown
}
