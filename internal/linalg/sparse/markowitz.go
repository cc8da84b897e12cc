package sparse

import (
	"math"
	"slices"
)

const (
	// dependentBelow is the size, relative to the largest entry it has had, at which a column is spent.
	dependentBelow = 1e-11
	// cancelledBelow is the size, relative to what was subtracted, at which a difference is rounding error.
	cancelledBelow = 1e-15
	// searchDepth is how many rows and columns with a stable pivot are compared (Zlatev 1980).
	searchDepth = 4
	// The remainder is factorised densely once it has this many rows and columns, and this density.
	denseOrder, denseShare = 24, 0.25
)

// vector is a sparse row or column, in no order.
type vector struct {
	index []int32
	value []float64
}

func (v *vector) add(i int32, value float64) {
	v.index, v.value = append(v.index, i), append(v.value, value)
}

// take removes entry i, which must be there, and returns it.
func (v *vector) take(i int32) float64 {
	at, last := slices.Index(v.index, i), len(v.index)-1
	value := v.value[at]
	v.index[at], v.value[at] = v.index[last], v.value[last]
	v.index, v.value = v.index[:last], v.value[:last]
	return value
}

type luPivot struct {
	row, col int32
	value    float64
}

// elimination is Gaussian elimination on a rectangular matrix, with pivots that are large within
// their columns and have a low Markowitz count.
type elimination struct {
	threshold float64
	columns   []vector
	rows      [][]int32 // patterns, which may still name finished columns
	rowCount  []int32
	finished  []bool    // by column
	peak      []float64 // a column's largest entry, or negative if that is not known
	scale     []float64 // the largest entry that a column began with or has given to U

	rowsByCount, colsByCount     buckets
	liveRows, liveCols, nonzeros int
	place                        []int32 // where a row is among the multipliers
	met                          []bool  // by multiplier

	pivots []luPivot
	lower  etas // multipliers, by pivot row
	upper  etas // the rest of each pivot row, by column; its pivot is that row
	work   int  // roughly, in entries of a solve
}

func newElimination(a *Matrix, threshold float64) *elimination {
	e := &elimination{threshold: threshold, columns: make([]vector, a.Cols), rows: make([][]int32, a.Rows),
		rowCount: make([]int32, a.Rows), finished: make([]bool, a.Cols),
		peak: make([]float64, a.Cols), scale: make([]float64, a.Cols),
		rowsByCount: newBuckets(a.Rows, max(a.Rows, a.Cols)), colsByCount: newBuckets(a.Cols, max(a.Rows, a.Cols)),
		liveCols: a.Cols, nonzeros: len(a.Index), place: filled(a.Rows, none), met: make([]bool, a.Rows),
		pivots: make([]luPivot, 0, min(a.Rows, a.Cols)), work: 40 * (len(a.Index) + a.Rows)}
	e.lower.reset()
	e.upper.reset()
	const spare = 2
	indices := arena[int32]{block: 2*len(a.Index) + spare*(a.Rows+a.Cols)}
	values := arena[float64]{block: len(a.Index) + spare*a.Cols}
	for _, i := range a.Index {
		e.rowCount[i]++
	}
	for i := int32(a.Rows) - 1; i >= 0; i-- {
		e.rows[i] = indices.list(int(e.rowCount[i]) + spare)
		e.fileRow(i)
	}
	for j := int32(a.Cols) - 1; j >= 0; j-- {
		index, value := a.Column(int(j))
		e.columns[j] = vector{append(indices.list(len(index)+spare), index...), append(values.list(len(index)+spare), value...)}
		for _, i := range index {
			e.rows[i] = append(e.rows[i], j)
		}
		e.peak[j] = -1
		e.scale[j] = e.columnPeak(j)
		e.colsByCount.insert(j, int32(len(index)))
	}
	return e
}

// run eliminates until every column has a pivot or is spent.
func (e *elimination) run() {
	for e.liveCols > 0 {
		if e.colsByCount.head[0] != none {
			e.discard(e.colsByCount.head[0])
			continue
		}
		singleton := e.colsByCount.head[1] != none
		if !singleton && min(e.liveRows, e.liveCols) >= denseOrder &&
			float64(e.nonzeros) >= denseShare*float64(e.liveRows)*float64(e.liveCols) {
			e.finishDense()
			return
		}
		if i, j := e.search(); i == none {
			e.discard(j)
		} else {
			e.pivot(i, j)
		}
	}
}

// fileRow files a row under its count, unless it is empty.
func (e *elimination) fileRow(i int32) {
	if e.rowCount[i] > 0 {
		e.rowsByCount.insert(i, e.rowCount[i])
		e.liveRows++
	}
}

func (e *elimination) unfileRow(i int32) {
	if e.rowsByCount.key[i] != none {
		e.rowsByCount.remove(i)
		e.liveRows--
	}
}

func (e *elimination) columnPeak(j int32) float64 {
	if e.peak[j] < 0 {
		peak := 0.0
		for _, v := range e.columns[j].value {
			if v = math.Abs(v); v > peak {
				peak = v
			}
		}
		e.peak[j] = peak
	}
	return e.peak[j]
}

func (e *elimination) spent(j int32) bool { return e.columnPeak(j) <= dependentBelow*e.scale[j] }

// pattern returns the unfinished columns of row i.
func (e *elimination) pattern(i int32) []int32 {
	if len(e.rows[i]) > int(e.rowCount[i]) {
		e.rows[i] = slices.DeleteFunc(e.rows[i], func(j int32) bool { return e.finished[j] })
	}
	return e.rows[i]
}

// candidate is the best pivot that a search has met.
type candidate struct {
	row, col int32
	cost     int
	size     float64 // relative to its column
}

func (c *candidate) offer(i, j int32, cost int, size float64) {
	if cost < c.cost || cost == c.cost && size > c.size {
		*c = candidate{i, j, cost, size}
	}
}

// search looks through the shortest columns and rows for a pivot. A row of none means that the column is spent.
func (e *elimination) search() (row, col int32) {
	best, seen := candidate{cost: math.MaxInt}, 0
	for count := 1; ; count++ {
		for j := e.colsByCount.head[count]; j != none; j = e.colsByCount.next[j] {
			if e.spent(j) {
				return none, j
			}
			e.searchColumn(j, &best)
			if seen++; seen >= searchDepth || best.cost <= (count-1)*(count-1) {
				return best.row, best.col
			}
		}
		for i := e.rowsByCount.head[count]; i != none; {
			next := e.rowsByCount.next[i]
			if !e.searchRow(i, &best) {
				// Until it changes, a row with no stable pivot is left to the searches by column.
				e.rowsByCount.remove(i)
				e.rowsByCount.insert(i, 0)
			} else if seen++; seen >= searchDepth || best.cost <= count*(count-1) {
				return best.row, best.col
			}
			i = next
		}
		if best.cost <= count*count || seen >= e.liveCols {
			return best.row, best.col
		}
	}
}

func (e *elimination) searchColumn(j int32, best *candidate) {
	column, peak := &e.columns[j], e.columnPeak(j)
	for at, i := range column.index {
		// Written so that a column which is not finite still offers a pivot.
		if size := math.Abs(column.value[at]) / peak; !(size < e.threshold) {
			best.offer(i, j, (len(column.index)-1)*int(e.rowCount[i]-1), size)
		}
	}
}

func (e *elimination) searchRow(i int32, best *candidate) (stable bool) {
	for _, j := range e.pattern(i) {
		if size := e.relativeSize(i, j); size >= e.threshold && !e.spent(j) {
			best.offer(i, j, (len(e.columns[j].index)-1)*int(e.rowCount[i]-1), size)
			stable = true
		}
	}
	return stable
}

func (e *elimination) relativeSize(i, j int32) float64 {
	column := &e.columns[j]
	return math.Abs(column.value[slices.Index(column.index, i)]) / e.columnPeak(j)
}

// finish takes column j out, and unfiles its rows.
func (e *elimination) finish(j int32) {
	e.colsByCount.remove(j)
	e.finished[j] = true
	e.liveCols--
	e.nonzeros -= len(e.columns[j].index)
	for _, i := range e.columns[j].index {
		e.unfileRow(i)
		e.rowCount[i]--
	}
}

func (e *elimination) discard(j int32) {
	e.finish(j)
	for _, i := range e.columns[j].index {
		e.fileRow(i)
	}
}

func (e *elimination) pivot(row, col int32) {
	e.finish(col)
	multipliers := &e.columns[col]
	d := multipliers.take(row)
	e.pivots = append(e.pivots, luPivot{row, col, d})
	for at, i := range multipliers.index {
		multipliers.value[at] /= d
		e.place[i] = int32(at)
	}
	e.lower.addNonzeros(multipliers.index, multipliers.value)
	e.lower.end(row)
	for _, j := range e.pattern(row) {
		column := &e.columns[j]
		e.nonzeros -= len(column.index)
		u := column.take(row)
		e.upper.add(j, u)
		if size := math.Abs(u); len(multipliers.index) > 0 || size >= e.peak[j] {
			e.peak[j], e.scale[j] = -1, max(e.scale[j], size)
		}
		if len(multipliers.index) > 0 {
			e.update(j, u, multipliers)
		}
		e.nonzeros += len(column.index)
		e.colsByCount.remove(j)
		e.colsByCount.insert(j, int32(len(column.index)))
	}
	e.upper.end(row)
	for _, i := range multipliers.index {
		e.place[i] = none
		e.fileRow(i)
	}
}

// update subtracts u times the multipliers from column j.
func (e *elimination) update(j int32, u float64, multipliers *vector) {
	column := &e.columns[j]
	e.work += 2 * (len(column.index) + len(multipliers.index))
	for p := len(column.index) - 1; p >= 0; p-- {
		i := column.index[p]
		at := e.place[i]
		if at == none {
			continue
		}
		e.met[at] = true
		term := u * multipliers.value[at]
		if column.value[p] -= term; math.Abs(column.value[p]) <= cancelledBelow*math.Abs(term) {
			column.take(i)
			at := slices.Index(e.rows[i], j)
			e.rows[i] = slices.Delete(e.rows[i], at, at+1)
			e.rowCount[i]--
		}
	}
	for at, i := range multipliers.index {
		if !e.met[at] {
			column.add(i, -u*multipliers.value[at])
			e.rows[i] = append(e.rows[i], j)
			e.rowCount[i]++
		}
		e.met[at] = false
	}
}
