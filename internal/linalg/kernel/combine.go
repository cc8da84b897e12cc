package kernel

const (
	// splitElements is the size of matrix, about one core's L2 cache, from which one pass over it is shared among cores.
	splitElements = 1 << 17
	// combineColumns is the length of the piece of dst that stays in the L1 cache while rows stream past it.
	combineColumns = 2048
)

// firstRows lets Combine use the kernel of CombineRows.
var firstRows = func() (rows [256]int32) {
	for i := range rows {
		rows[i] = int32(i)
	}
	return rows
}()

// checkMatrix panics unless a holds a rows × cols matrix; both must be positive.
func checkMatrix(a []float64, stride, rows, cols int) {
	if stride < 0 || stride > len(a) && rows > 1 || rows-1 > len(a) && stride > 0 || (rows-1)*stride > len(a)-cols {
		panic("kernel: slice too short for its matrix")
	}
}

// Combine adds to dst the sum of coef[i] times row i of a, each cut to len(dst).
// It uses all cores when there is enough work.
func Combine(dst, a []float64, stride int, coef []float64) {
	if len(dst) == 0 || len(coef) == 0 {
		return
	}
	checkMatrix(a, stride, len(coef), len(dst))
	if len(dst) <= combineColumns && len(coef) <= len(firstRows) && len(dst)*len(coef) < splitElements {
		combine(dst, a, stride, firstRows[:], coef)
		return
	}
	(&combination{dst: dst, a: a, stride: stride, coef: coef}).start()
}

// CombineRows adds to dst the sum of coef[i] times row rows[i] of a.
// It uses all cores when there is enough work.
func CombineRows(dst, a []float64, stride int, rows []int32, coef []float64) {
	if len(dst) == 0 || len(rows) == 0 {
		return
	}
	var last uint32 // a negative row counts as a huge one
	for _, r := range rows {
		last = max(last, uint32(r))
	}
	checkMatrix(a, stride, int(last)+1, len(dst))
	if len(dst) <= combineColumns && len(dst)*len(rows) < splitElements {
		combine(dst, a, stride, rows, head(coef, len(rows)))
		return
	}
	(&combination{dst: dst, a: a, stride: stride, rows: rows, coef: head(coef, len(rows))}).start()
}

// A combination is a call of CombineRows or, with nil rows, of Combine. Its parts are ranges of columns.
type combination struct {
	dst, a, coef []float64
	rows         []int32
	stride       int
}

// The jobs that the holder of the pool may hand to its workers without allocating.
var (
	sharedCombination combination
	sharedDots        innerProducts
)

func (c *combination) start() {
	parts := min(2*len(c.dst)*len(c.coef)/splitElements, len(c.dst)/64)
	if parts < 2 || !pool.acquire() {
		c.do(0, 1)
		return
	}
	sharedCombination = *c
	pool.run(&sharedCombination, min(parts, cores()))
	sharedCombination = combination{}
	pool.release()
}

func (c *combination) do(part, parts int) {
	from, to := share(len(c.dst), 8, part, parts)
	width := combineColumns
	if len(c.coef) <= 8 {
		width = len(c.dst) // one pass over dst needs no cache
	}
	for ; from < to; from += width {
		dst := c.dst[from:min(from+width, to)]
		if c.rows != nil {
			combine(dst, c.a[from:], c.stride, c.rows, c.coef)
			continue
		}
		for i := 0; i < len(c.coef); i += len(firstRows) {
			combine(dst, c.a[i*c.stride+from:], c.stride, firstRows[:], c.coef[i:min(i+len(firstRows), len(c.coef))])
		}
	}
}

// share returns one of parts nearly equal ranges of 0..n, cut at multiples of unit.
func share(n, unit, part, parts int) (from, to int) {
	units := (n + unit - 1) / unit
	return min(units*part/parts*unit, n), min(units*(part+1)/parts*unit, n)
}

// Dots sets dst[i] to the inner product of x and row i of a.
// It uses all cores when there is enough work.
func Dots(dst, a []float64, stride int, x []float64) {
	if len(dst) == 0 || len(x) == 0 {
		clear(dst)
		return
	}
	checkMatrix(a, stride, len(dst), len(x))
	parts := min(2*len(dst)*len(x)/splitElements, len(dst)/16)
	if parts < 2 || !pool.acquire() {
		dotsOfAny(dst, a, stride, x)
		return
	}
	sharedDots = innerProducts{dst, a, x, stride}
	pool.run(&sharedDots, min(parts, cores()))
	sharedDots = innerProducts{}
	pool.release()
}

// innerProducts is a call of Dots. Its parts are ranges of rows.
type innerProducts struct {
	dst, a, x []float64
	stride    int
}

func (p *innerProducts) do(part, parts int) {
	from, to := share(len(p.dst), 4, part, parts)
	dotsOfAny(p.dst[from:to], p.a[from*p.stride:], p.stride, p.x)
}

// dotsOfAny takes the rows that are over with some that it has taken already, if there are any.
func dotsOfAny(dst, a []float64, stride int, x []float64) {
	if last := len(dst) - 4; last >= 0 {
		if dots(dst, a, stride, x); last%4 != 0 {
			dots(dst[last:], a[last*stride:], stride, x)
		}
		return
	}
	for i := range dst {
		dst[i] = dot(x, a[i*stride:])
	}
}

// DotsPair is Dots for x into dst and for y into other, in one pass over a and on one core.
func DotsPair(dst, other, a []float64, stride int, x, y []float64) {
	if other, y = head(other, len(dst)), head(y, len(x)); len(dst) == 0 || len(x) == 0 {
		clear(dst)
		clear(other)
		return
	}
	checkMatrix(a, stride, len(dst), len(x))
	if last := len(dst) - 4; last >= 0 {
		if dotsPair(dst, other, a, stride, x, y); last%4 != 0 {
			dotsPair(dst[last:], other[last:], a[last*stride:], stride, x, y)
		}
		return
	}
	for i := range dst {
		dst[i], other[i] = dot(x, a[i*stride:]), dot(y, a[i*stride:])
	}
}
