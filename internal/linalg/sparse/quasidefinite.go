package sparse

// QuasiDefinite factorises matrices [P Bᵀ; B −N] of one pattern, with P and N positive definite.
// Such a matrix has an LDLᵀ in every order (Vanderbei 1995), so the order is chosen for sparsity alone.
type QuasiDefinite struct {
	*Symbolic
	work  *multifrontal
	order int // of P
}

// AnalyzeQuasiDefinite orders k, which has both triangles stored and a leading block P of the given order.
func AnalyzeQuasiDefinite(k *Matrix, order int) *QuasiDefinite {
	s := newSymbolic(k, minimumDegree(k, denseColumns(k), filled(k.Cols, none)))
	return &QuasiDefinite{Symbolic: s, work: newMultifrontal(s), order: order}
}

// Refactor factorises k without pivoting, in the memory of its last result. The eigenvalues of
// P and N are at least floor in size, and so are the pivots, but for rounding error.
// Those that are not are replaced, so solves need refinement.
func (q *QuasiDefinite) Refactor(k *Matrix, floor float64) *LDL {
	f := &q.work.front
	q.work.run(k, func(*frontShape) {
		for f.candidates() > 0 {
			f.makeRoom()
			last, sign := f.size-1, 1.0
			if int(f.index[last]) >= q.order {
				sign = -1
			}
			d := sign * f.column(last, 0)[last]
			if d < floor {
				d = max(-d, floor)
			}
			f.takeSingle(sign * d)
		}
	})
	return f.out
}

// NonpositivePivots begins a Cholesky factorisation of the symmetric k, and leaves out each index whose
// pivot is at most floor. It returns those indices, without which k is positive definite.
func NonpositivePivots(k *Matrix, floor float64) []int {
	work := AnalyzeQuasiDefinite(k, k.Cols).work
	f := &work.front
	work.run(k, func(*frontShape) {
		for f.candidates() > 0 {
			f.makeRoom()
			column := f.column(f.size-1, 0)
			if !(column[f.size-1] > floor) {
				clear(column)
			}
			f.takeSingle(column[f.size-1])
		}
	})
	return f.out.Singular()
}
