package kernel

import "math"

const (
	// maxTerms is the number of terms summed in registers before they are added to c.
	maxTerms = 128
	// packedElements bounds the packed block of B, which must stay in the L2 cache.
	packedElements = 48 << 10
	// partProducts is the least number of multiplications that is worth a core.
	partProducts = 1 << 18
)

var ones = func() (w [maxTerms]float64) {
	fill(w[:], 1)
	return w
}()

func fill(dst []float64, v float64) {
	for i := range dst {
		dst[i] = v
	}
}

// Workspace holds packing buffers, so that repeated products do not allocate. The zero value works.
// It serves one call at a time.
type Workspace struct {
	// Serial keeps the work on the calling goroutine, for callers that are already parallel.
	Serial bool

	product product
	panel   panel
	alpha   [maxTerms]float64
}

// UpdateLower adds Σ_p weight[p]·v_p·v_pᵀ to the lower triangle of the n × n matrix c, where v_p is row p of v.
// Elements above the diagonal may be overwritten, but only within 32 columns of it and left of column n.
func (w *Workspace) UpdateLower(c []float64, cStride, n int, v []float64, vStride int, weight []float64) {
	w.multiply(operands{
		c: c, a: v, b: v, cStride: cStride, aStride: vStride, bStride: vStride,
		m: n, n: n, k: len(weight), weight: weight, lower: true,
	})
}

// Gemm adds alpha·AᵀB to the m × n matrix c, where a is k × m and b is k × n.
func (w *Workspace) Gemm(c []float64, cStride, m, n, k int, alpha float64, a []float64, aStride int, b []float64, bStride int) {
	weight := w.alpha[:min(k, maxTerms)]
	fill(weight, alpha)
	w.multiply(operands{
		c: c, a: a, b: b, cStride: cStride, aStride: aStride, bStride: bStride,
		m: m, n: n, k: k, weight: weight,
	})
}

// operands describe C += Aᵀ·diag(weight)·B.
type operands struct {
	c, a, b                   []float64
	cStride, aStride, bStride int
	m, n, k                   int
	weight                    []float64 // shorter than k only if all weights are equal
	lower                     bool
}

// A product is a job whose parts are blocks of C. Each packs its own operands, so parts never wait for each other.
type product struct {
	operands
	packed [][]float64 // by part
}

func (w *Workspace) multiply(o operands) {
	if o.m <= 0 || o.n <= 0 || o.k <= 0 {
		return
	}
	checkMatrix(o.c, o.cStride, o.m, o.n)
	checkMatrix(o.a, o.aStride, o.k, o.m)
	checkMatrix(o.b, o.bStride, o.k, o.n)
	p := &w.product
	p.operands = o
	parts := w.partsFor(o.m * o.n * o.k)
	if parts > 1 {
		// Spare parts even out cores of unequal speed, where packing again costs little.
		size := max(o.m, o.n)
		parts = min(parts*min(max(size/(512*parts), 1), 4), (size+15)/16)
	}
	for len(p.packed) < parts {
		p.packed = append(p.packed, nil)
	}
	terms, lanes := min(o.k, maxTerms), level.lanes()
	for i := range parts {
		p.packed[i] = atLeast(p.packed[i], terms*lanes+min(packedElements, terms*(o.n+3*lanes)))
	}
	spread(p, parts)
	p.operands = operands{}
}

// partsFor returns the number of cores to use for so many multiplications.
func (w *Workspace) partsFor(products int) int {
	if w.Serial || products < 2*partProducts {
		return 1
	}
	return min(products/partProducts, cores())
}

// atLeast returns buffer if it holds n elements, and otherwise a new one with room to grow.
func atLeast(buffer []float64, n int) []float64 {
	if len(buffer) >= n {
		return buffer
	}
	return Floats(max(n, len(buffer)*3/2))
}

// block returns the rows and columns of one part. Parts of a triangle have equal areas.
func (p *product) block(part, parts int) (top, bottom, left, right int) {
	switch {
	case p.lower:
		edge := func(i int) int { return min((int(float64(p.m)*math.Sqrt(float64(i)/float64(parts)))+7)&^7, p.m) }
		return edge(part), edge(part + 1), 0, edge(part + 1)
	case p.m >= p.n:
		top, bottom = share(p.m, 8, part, parts)
		return top, bottom, 0, p.n
	}
	left, right = share(p.n, 8, part, parts)
	return 0, p.m, left, right
}

func (p *product) do(part, parts int) {
	top, bottom, left, right := p.block(part, parts)
	if top == bottom {
		return
	}
	lanes := level.lanes()
	passes := (p.k + maxTerms - 1) / maxTerms
	for pass := range passes {
		first, end := share(p.k, 1, pass, passes)
		terms := end - first
		weight := p.weight[:terms]
		if len(p.weight) == p.k {
			weight = p.weight[first:end]
		}
		packedA, packedB := p.packed[part][:terms*lanes], p.packed[part][terms*lanes:]
		width := packedElements / terms / (3 * lanes) * (3 * lanes)
		for j := left; j < right; j += width {
			cols := min(width, right-j)
			packPanels(packedB, p.b[first*p.bStride+j:], p.bStride, cols, terms)
			i := top
			if p.lower {
				i = max(top, j)
			}
			for ; i < bottom; i += lanes {
				rows := min(lanes, bottom-i)
				pack(packedA, lanes, p.a[first*p.aStride+i:], p.aStride, rows, weight)
				reach := cols
				if p.lower {
					reach = min(cols, i+rows-j)
				}
				addStrip(p.c[i*p.cStride+j:], p.cStride, rows, reach, packedA, packedB, terms)
			}
		}
	}
}

// packPanels copies the terms × cols matrix b into contiguous panels, each three vectors wide.
func packPanels(dst, b []float64, stride, cols, terms int) {
	lanes := level.lanes()
	for v := 0; v*lanes < cols; v++ {
		pack(dst[(v/3*3*terms+v%3)*lanes:], 3*lanes, b[v*lanes:], stride, min(lanes, cols-v*lanes), ones[:terms])
	}
}

// addStrip adds the product of packed operands to a strip of c one tile high.
func addStrip(c []float64, stride, rows, cols int, a, b []float64, terms int) {
	lanes := level.lanes()
	width := 3 * lanes
	for j := 0; j < cols; j += width {
		// Prefetch two tiles on, which past the end is in the next strip.
		ahead := 2 * width
		if past := j + ahead - cols; past >= 0 {
			ahead = lanes*stride + past/width*width - j
		}
		tile(c[j:], stride, rows, min(width, cols-j), a, b[j*terms:], width, terms, ahead)
	}
}
