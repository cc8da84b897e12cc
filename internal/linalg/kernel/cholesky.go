package kernel

import "math"

// panelChunk is the number of a panel's rows that are solved together, in cache.
const panelChunk = 96

// Cholesky overwrites the lower triangle of the n × n matrix a with its Cholesky factor; what lies above is scratch.
// It returns n, or the index of the first pivot that is not positive. The rows before that one, and
// that row left of the diagonal, then hold their part of the factor.
func (w *Workspace) Cholesky(a []float64, stride, n int) int {
	if n <= 0 {
		return 0
	}
	if n <= SmallOrder {
		return SmallCholesky(a, stride, n)
	}
	checkMatrix(a, stride, n, n)
	p := &w.panel
	defer func() { p.a = nil }()
	width := min(n, maxTerms)
	if n <= 1024 {
		width = min(n, maxTerms/2) // keeps the serial share of the work small
	}
	p.stride = stride
	p.tStride = (n+7)&^7 | 8 // an odd number of cache lines, so that rows fall in different cache sets
	p.t = atLeast(p.t, width*p.tStride)
	p.negated = atLeast(p.negated, width*width)
	p.packed = atLeast(p.packed, width*(width+8))
	for j := 0; ; j += width {
		p.a, p.rows, p.width = a[j*stride+j:], n-j, min(width, n-j)
		if good := p.factorHead(); good < p.width || p.rows == p.width {
			return j + good
		}
		p.packHead()
		below := p.rows - width
		spread(p, min(w.partsFor(below*width*width), (below+panelChunk-1)/panelChunk))
		fill(w.alpha[:width], -1)
		w.UpdateLower(p.a[width*stride+width:], stride, below, p.t[width:], p.tStride, w.alpha[:width])
	}
}

// SmallOrder is the order up to which panels cost more than they save.
const SmallOrder = 64

// SmallCholesky is Cholesky for an order up to SmallOrder, which needs no Workspace.
func SmallCholesky(a []float64, stride, n int) int {
	checkMatrix(a, stride, n, n)
	var sums [SmallOrder]float64
	for j := range n {
		column := sums[:n-j]
		if j > 0 {
			dotsOfAny(column, a[j*stride:], stride, a[j*stride:][:j])
		}
		pivot := a[j*stride+j] - column[0]
		if !(pivot > 0) {
			return j
		}
		a[j*stride+j] = math.Sqrt(pivot)
		for i, at, inverse := 1, (j+1)*stride+j, 1/a[j*stride+j]; i < len(column); i, at = i+1, at+stride {
			a[at] = (a[at] - column[i]) * inverse
		}
	}
	return n
}

// A panel is the block of columns being factored: a square head and the rows below it. The work is done on
// its transpose, where each step runs along rows. As a job, its parts are ranges of the rows below the head.
type panel struct {
	a                   []float64
	stride, rows, width int
	t                   []float64 // the transpose
	tStride             int
	negated             []float64 // −L for the head, width × width
	packed              []float64 // the same, as tile reads it
}

// factorHead factors the head and returns the number of positive pivots.
func (p *panel) factorHead() int {
	Transpose(p.t, p.tStride, p.a, p.stride, p.width, p.width)
	for j := range p.width {
		l, negated := p.a[j*p.stride:][:j+1], p.negated[j*p.width:][:j]
		for i := range negated {
			l[i] = p.t[i*p.tStride+j]
			negated[i] = -l[i]
		}
		// Starting on a cache line takes in a few elements left of the diagonal, which nothing reads.
		from := j &^ 7
		row := p.t[j*p.tStride:][:p.width]
		clear(row[from:j])
		combine(row[from:], p.t[from:], p.tStride, firstRows[:], negated)
		if !(row[j] > 0) {
			return j
		}
		l[j] = math.Sqrt(row[j])
		clear(row[from:j])
		scale(row[from:], 1/l[j], row[from:])
	}
	return p.width
}

func (p *panel) packHead() {
	lanes := level.lanes()
	for j := 0; j < p.width; j += lanes {
		Transpose(p.packed[j*p.width:], lanes, p.negated[j*p.width:], p.width, lanes, j)
	}
}

// do solves some of the rows below the head, by forward substitution on their transpose.
func (p *panel) do(part, parts int) {
	lanes := level.lanes()
	from, to := share(p.rows-p.width, panelChunk, part, parts)
	for ; from < to; from += panelChunk {
		count := min(panelChunk, to-from)
		a, t := p.a[(p.width+from)*p.stride:], p.t[p.width+from:]
		Transpose(t, p.tStride, a, p.stride, count, p.width)
		for first := 0; first < p.width; first += lanes {
			strip := t[first*p.tStride:]
			for i := 0; i < count; i += 3 * lanes {
				tile(strip[i:], p.tStride, lanes, min(3*lanes, count-i), p.packed[first*p.width:], t[i:], p.tStride, first, 0)
			}
			for j := first; j < first+lanes; j++ {
				row := t[j*p.tStride:][:count]
				combine(row, strip, p.tStride, firstRows[:], p.negated[j*p.width:][first:j])
				scale(row, 1/p.a[j*p.stride+j], row)
			}
		}
		Transpose(a, p.stride, t, p.tStride, p.width, count)
	}
}

// Transpose sets dst to the transpose of the rows × cols matrix src.
func Transpose(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	if rows <= 0 || cols <= 0 {
		return
	}
	checkMatrix(src, srcStride, rows, cols)
	checkMatrix(dst, dstStride, cols, rows)
	for i := 0; i+4 <= rows; i += 4 {
		transpose4(dst[i:], dstStride, src[i*srcStride:], srcStride, cols/4)
	}
	for i := range rows {
		j := 0
		if i < rows&^3 {
			j = cols &^ 3
		}
		for ; j < cols; j++ {
			dst[j*dstStride+i] = src[i*srcStride+j]
		}
	}
}
