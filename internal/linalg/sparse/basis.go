package sparse

import "slices"

const (
	// basisThreshold is near 1 because multipliers above 1 can compound along a chain of rows.
	basisThreshold = 0.9
	// A column with one entry changes no other, so its multipliers cannot compound.
	unitThreshold = 0.1
)

// Basis returns a maximal set B of independent columns of a, and the rows left without a pivot, both
// in increasing order. It eliminates on Aᵀ, so pivots are large within their rows of A and B⁻¹A
// stays modest. Columns with a single entry are preferred.
func Basis(a *Matrix) (columns, rows []int) {
	e := newElimination(a.Transpose(), basisThreshold)
	for j := int32(a.Cols) - 1; j >= 0; j-- {
		index, _ := a.Column(int(j))
		if len(index) == 1 && !e.finished[index[0]] && e.relativeSize(j, index[0]) >= unitThreshold {
			e.pivot(j, index[0])
		}
	}
	e.run()
	pivoted := make([]bool, a.Rows)
	for _, p := range e.pivots {
		columns, pivoted[p.col] = append(columns, int(p.row)), true
	}
	slices.Sort(columns)
	for i, has := range pivoted {
		if !has {
			rows = append(rows, i)
		}
	}
	return columns, rows
}
