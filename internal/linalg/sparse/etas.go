package sparse

// etas is a sequence of sparse vectors, each with a pivot. Vector v with pivot p stands for
// the elementary matrix I − v·eₚᵀ, or for its transpose.
type etas struct {
	pivot []int32
	start []int // one longer than pivot
	index []int32
	value []float64
}

// reset empties the sequence, and must precede its first use.
func (e *etas) reset() {
	e.pivot, e.start, e.index, e.value = e.pivot[:0], append(e.start[:0], 0), e.index[:0], e.value[:0]
}

func (e *etas) len() int { return len(e.pivot) }

// add puts an entry in the vector that the next call of end completes.
func (e *etas) add(i int32, v float64) {
	e.index, e.value = append(e.index, i), append(e.value, v)
}

// addNonzeros adds the entries of a dense vector whose elements are labelled by index.
func (e *etas) addNonzeros(index []int32, value []float64) {
	for at, v := range value {
		if v != 0 {
			e.add(index[at], v)
		}
	}
}

// end completes a vector. An empty one is the identity, and is not kept.
func (e *etas) end(pivot int32) {
	if len(e.index) > e.start[len(e.pivot)] {
		e.pivot, e.start = append(e.pivot, pivot), append(e.start, len(e.index))
	}
}

func (e *etas) vector(t int) ([]int32, []float64) {
	from, to := e.start[t], e.start[t+1]
	return e.index[from:to], e.value[from:to]
}

// scatter applies the matrices from, …, to−1 in turn.
func (e *etas) scatter(x []float64, from, to int) {
	for t := from; t < to; t++ {
		if v := x[e.pivot[t]]; v != 0 {
			index, value := e.vector(t)
			subtract(x, v, index, value)
		}
	}
}

// scatterBack applies all the matrices, the last first.
func (e *etas) scatterBack(x []float64) {
	for t := e.len() - 1; t >= 0; t-- {
		if v := x[e.pivot[t]]; v != 0 {
			index, value := e.vector(t)
			subtract(x, v, index, value)
		}
	}
}

// gather applies all the transposes in turn.
func (e *etas) gather(x []float64) {
	for t, p := range e.pivot {
		index, value := e.vector(t)
		x[p] -= inner(x, index, value)
	}
}

// gatherBack applies the transposes to−1, …, from in turn.
func (e *etas) gatherBack(x []float64, from, to int) {
	for t := to - 1; t >= from; t-- {
		index, value := e.vector(t)
		x[e.pivot[t]] -= inner(x, index, value)
	}
}

func subtract(x []float64, alpha float64, index []int32, value []float64) {
	value = value[:len(index)]
	for at, i := range index {
		x[i] -= alpha * value[at]
	}
}

func inner(x []float64, index []int32, value []float64) (sum float64) {
	value = value[:len(index)]
	for at, i := range index {
		sum += value[at] * x[i]
	}
	return sum
}
