package sparse

import (
	"math"
	"slices"
)

const (
	luThreshold = 0.1
	// unstableBelow is the least pivot of an update, relative to the terms that cancelled in it.
	unstableBelow = 1e-8
	// Updates lose accuracy slowly, or at once by a large multiplier; either wears the factors out.
	maxUpdates, maxMultiplier = 200, 1e5
	solvesPerUpdate           = 4
)

// LU is a factorisation of a square matrix whose columns can be replaced (Forrest and Tomlin 1972).
// A column of U goes by the number of its pivot row. Solves share scratch space,
// so they may not run concurrently.
type LU struct {
	rank         int
	lower        etas
	lowerByRows  etas
	updates      etas // the row operations that follow lower
	uRows, uCols []vector
	inverse      []float64 // of U's diagonal; 0 where there is no pivot
	order        []int32   // in which U is triangular, with none where a row has moved to the end
	place        []int32   // of a row in order
	rowOf        []int32   // by column position
	spike, row   []float64 // scratch; row is kept zero

	factorWork, extra, extraWork int // entries of a solve: to refactorise, added to each, and spent on those
	shaken                       bool
}

// FactorLU factorises a square matrix, whose rows should be scaled alike. If it is singular,
// solves use the largest nonsingular submatrix that was found, and give 0 elsewhere.
func FactorLU(a *Matrix) *LU {
	e := newElimination(a, luThreshold)
	e.run()
	n := a.Rows
	f := &LU{rank: len(e.pivots), lower: e.lower, inverse: make([]float64, n), order: make([]int32, 0, n+maxUpdates),
		place: filled(n, none), rowOf: filled(n, none), spike: make([]float64, n), row: make([]float64, n), factorWork: e.work}
	f.updates.reset()
	for _, p := range e.pivots {
		f.rowOf[p.col], f.inverse[p.row] = p.row, 1/p.value
		f.moveLast(p.row)
	}
	spare := int32(0)
	for j, row := range f.rowOf {
		if row == none {
			for f.place[spare] != none {
				spare++
			}
			f.rowOf[j] = spare
			f.moveLast(spare)
		}
	}
	for at, j := range e.upper.index {
		e.upper.index[at] = f.rowOf[j]
	}
	f.uRows, f.uCols = e.upper.byPivot(n), e.upper.byIndex(n)
	f.lowerByRows.reset()
	rows := e.lower.byIndex(n)
	for _, i := range f.order {
		f.lowerByRows.addNonzeros(rows[i].index, rows[i].value)
		f.lowerByRows.end(i)
	}
	return f
}

// byPivot lists the vectors by their pivots, sharing their memory.
func (e *etas) byPivot(n int) []vector {
	vectors := make([]vector, n)
	for t, p := range e.pivot {
		index, value := e.vector(t)
		vectors[p] = vector{slices.Clip(index), slices.Clip(value)}
	}
	return vectors
}

// byIndex is the transpose of byPivot.
func (e *etas) byIndex(n int) []vector {
	count := make([]int32, n)
	for _, i := range e.index {
		count[i]++
	}
	vectors := make([]vector, n)
	indices, values := arena[int32]{block: len(e.index)}, arena[float64]{block: len(e.index)}
	for i, c := range count {
		vectors[i] = vector{indices.list(int(c)), values.list(int(c))}
	}
	for t, p := range e.pivot {
		index, value := e.vector(t)
		for at, i := range index {
			vectors[i].add(p, value[at])
		}
	}
	return vectors
}

func (f *LU) moveLast(row int32) {
	if at := f.place[row]; at != none {
		f.order[at] = none
	}
	f.place[row] = int32(len(f.order))
	f.order = append(f.order, row)
}

// Rank is the number of pivots found.
func (f *LU) Rank() int { return f.rank }

// Solve takes x by row and overwrites it with A⁻¹x, by column position.
func (f *LU) Solve(x []float64) {
	w := f.spike
	copy(w, x)
	f.solveLower(w)
	for _, r := range slices.Backward(f.order) {
		if r != none && w[r] != 0 {
			w[r] *= f.inverse[r]
			subtract(w, w[r], f.uCols[r].index, f.uCols[r].value)
		}
	}
	for j, r := range f.rowOf {
		x[j] = w[r]
	}
}

// SolveT takes x by column position and overwrites it with A⁻ᵀx, by row.
func (f *LU) SolveT(x []float64) {
	w := f.spike
	for j, r := range f.rowOf {
		w[r] = x[j]
	}
	for _, r := range f.order {
		if r != none && w[r] != 0 {
			w[r] *= f.inverse[r]
			subtract(w, w[r], f.uRows[r].index, f.uRows[r].value)
		}
	}
	f.updates.scatterBack(w)
	f.lowerByRows.scatterBack(w)
	copy(x, w)
}

func (f *LU) solveLower(w []float64) {
	f.lower.scatter(w, 0, f.lower.len())
	f.updates.gather(w)
}

// Replace puts a new column at a position. It returns false if the matrix was or becomes singular,
// or if the update is unstable; the factors are then void.
func (f *LU) Replace(position int, index []int32, value []float64) bool {
	if f.rank < len(f.rowOf) {
		return false
	}
	clear(f.spike)
	for at, i := range index {
		f.spike[i] = value[at]
	}
	f.solveLower(f.spike)
	r := f.rowOf[position]
	column := &f.uCols[r]
	for _, i := range column.index {
		f.uRows[i].take(r)
	}
	f.extra -= len(column.index)
	column.index, column.value = column.index[:0], column.value[:0]
	pivot, terms := f.eliminateRow(r)
	peak := 0.0
	for i, v := range f.spike {
		if v == 0 {
			continue
		}
		peak = max(peak, math.Abs(v))
		if int32(i) != r {
			column.add(int32(i), v)
			f.uRows[i].add(r, v)
		}
	}
	f.inverse[r] = 1 / pivot
	f.moveLast(r)
	f.extra += len(column.index)
	f.extraWork += solvesPerUpdate * max(f.extra, 0)
	return math.Abs(pivot) > max(unstableBelow*terms, dependentBelow*peak)
}

// eliminateRow clears row r of U with the rows after it. It returns what that leaves
// of the spike in row r, and the size of the terms that went into it.
func (f *LU) eliminateRow(r int32) (pivot, terms float64) {
	old := &f.uRows[r]
	for at, j := range old.index {
		f.row[j] = old.value[at]
		f.uCols[j].take(r)
	}
	f.extra -= len(old.index)
	old.index, old.value = old.index[:0], old.value[:0]
	pivot, terms = f.spike[r], math.Abs(f.spike[r])
	for _, i := range f.order[f.place[r]+1:] {
		if i == none || f.row[i] == 0 {
			continue
		}
		multiplier := f.row[i] * f.inverse[i]
		f.row[i] = 0
		subtract(f.row, multiplier, f.uRows[i].index, f.uRows[i].value)
		f.updates.add(i, multiplier)
		f.extra++
		f.shaken = f.shaken || math.Abs(multiplier) > maxMultiplier
		pivot -= multiplier * f.spike[i]
		terms += math.Abs(multiplier * f.spike[i])
	}
	f.updates.end(r)
	return pivot, terms
}

// Worn reports that refactorising would now pay, in time or in accuracy.
func (f *LU) Worn() bool {
	return f.shaken || f.extraWork > f.factorWork || len(f.order)-len(f.rowOf) >= maxUpdates
}
