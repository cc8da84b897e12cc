package kkt

import (
	"slices"

	"github.com/frontier/frontier/internal/linalg/sparse"
	"github.com/frontier/frontier/internal/solver/qp"
)

// saddleMatrix returns [H Aᵀ; A 0].
func saddleMatrix(m *qp.Model) *sparse.Matrix {
	h := qp.Compress(m.H)
	var index []int32
	var value []float64
	return gather(m.Size(), m.Size(), func(j int) ([]int32, []float64) {
		if j >= m.N {
			return m.A.Rows().Column(j - m.N)
		}
		hIndex, hValue := h.Column(j)
		aIndex, aValue := m.A.Columns().Column(j)
		index, value = append(index[:0], hIndex...), append(append(value[:0], hValue...), aValue...)
		for _, i := range aIndex {
			index = append(index, i+int32(m.N))
		}
		return index, value
	})
}

// fixedFactors are the symmetric factors of the reduced matrix of a working set.
type fixedFactors struct {
	*sparse.LDL
	order   int
	members []int32 // the variable or slack of each row
	place   []int32 // the row of each variable or slack; -1 if it has none, or only a zero pivot
	cost    float64 // of making them, in operations at the pace of a sparse solve
}

// factorConsistent factorises the reduced matrix, and makes the working set second-order consistent
// (Gill and Wong §6.2). Zero pivots mark the rows to free and the variables to hold. If the inertia
// shows negative curvature, temporary constraints take it away. Only where those would be too dear to
// find, or rounding defeats them, does it go to a temporary vertex.
func factorConsistent(m *qp.Model, whole *sparse.Matrix, free []bool, tolerance float64) fixedFactors {
	for attempt := 0; ; attempt++ {
		f := factorReduced(m, whole, free, tolerance)
		rows := 0
		for _, isFree := range free[m.N:] {
			if !isFree {
				rows++
			}
		}
		if _, negative, _ := f.Inertia(); negative == rows {
			return f
		}
		if attempt == 0 && holdNegativeCurvature(m, whole, free) {
			continue
		}
		var basis []int
		if attempt <= 1 {
			basis = chooseBasis(m, free)
		}
		for j := range free {
			free[j] = j >= m.N && attempt > 1
		}
		for _, j := range basis {
			free[j] = true
		}
	}
}

const (
	// inertiaPenalty is the ρ of §6.2, for a scaled model.
	inertiaPenalty = 100
	// mostPenaltyTerms bounds the work of forming AᵀA.
	mostPenaltyTerms = 1e7
)

// holdNegativeCurvature factorises H + ρAᵀA on the free variables and the held rows (§6.2, step 2), and
// holds each variable whose pivot is not positive. What is left of that matrix is positive definite, and
// so then is the reduced Hessian. It returns false, and does nothing, if the rows are too dense.
func holdNegativeCurvature(m *qp.Model, whole *sparse.Matrix, free []bool) bool {
	n := m.N
	var entries []sparse.Entry
	var row []sparse.Entry
	for j := range free {
		if free[j] != (j < n) {
			continue
		}
		row = row[:0]
		index, value := whole.Column(j)
		for p, k := range index {
			if int(k) < n && free[k] {
				row = append(row, sparse.Entry{Row: int(k), Col: j, Value: value[p]})
			}
		}
		if j < n {
			entries = append(entries, row...)
			continue
		}
		if len(entries)+len(row)*len(row) > mostPenaltyTerms {
			return false
		}
		for _, a := range row {
			for _, b := range row {
				entries = append(entries, sparse.Entry{Row: a.Row, Col: b.Row, Value: inertiaPenalty * (a.Value * b.Value)})
			}
		}
	}
	for _, j := range sparse.NonpositivePivots(sparse.New(n, n, entries), 1e-6) {
		free[j] = false
	}
	return true
}

func factorReduced(m *qp.Model, whole *sparse.Matrix, free []bool, tolerance float64) fixedFactors {
	f := fixedFactors{place: slices.Repeat([]int32{-1}, m.Size())}
	for j, isFree := range free {
		if isFree == (j < m.N) {
			f.place[j] = int32(len(f.members))
			f.members = append(f.members, int32(j))
		}
	}
	f.order = len(f.members)
	var index []int32
	var value []float64
	k := gather(f.order, f.order, func(p int) ([]int32, []float64) {
		index, value = index[:0], value[:0]
		rows, values := whole.Column(int(f.members[p]))
		for q, i := range rows {
			if f.place[i] >= 0 {
				index, value = append(index, f.place[i]), append(value, values[q])
			}
		}
		return index, value
	})
	symbolic := sparse.Analyze(k)
	f.LDL = symbolic.Factor(k, sparse.LDLOptions{Zero: min(max(tolerance, 1e-14), 1e-10)})
	f.cost = 1e5 + 500*float64(f.order+len(k.Index)) + float64(symbolic.Flops())/8
	for _, p := range f.Singular() {
		j := f.members[p]
		free[j], f.place[j] = !free[j], -1
	}
	return f
}
