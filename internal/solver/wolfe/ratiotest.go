package wolfe

import (
	"math/big"
	"slices"
)

// price returns the admitted column along which a linear form falls fastest, or -1 if it falls along none.
// Slopes are compared in the problem's own units: in the tableau's, the method takes several times as many pivots.
func (tab *tableau) price(form []big.Int, admit func(variable) bool) int {
	best, steepest := -1, new(big.Int)
	for j, v := range tab.nonbasic {
		if form[j].Sign() >= 0 || !admit(v) {
			continue
		}
		slope := new(big.Int).Mul(&form[j], tab.scaleOf(v))
		if order := slope.Cmp(steepest); order < 0 || order == 0 && v.compare(tab.nonbasic[best]) < 0 {
			best, steepest = j, slope
		}
	}
	return best
}

// breakTiesFromHere adds εᵏ to the k-th variable of the present basis, for an infinitely small ε.
// No basic variable is then ever zero, which is the assumption of Wolfe's proofs.
func (tab *tableau) breakTiesFromHere() { tab.reference = slices.Clone(tab.basic) }

// ratioTest returns the row whose variable first falls to zero as that of the column rises (direction +1)
// or falls (−1). It returns -1 if none does.
func (tab *tableau) ratioTest(column, direction int) int {
	best := -1
	for i, v := range tab.basic {
		if v.kind != freeMultiplier && tab.rows[i][column].Sign() == -direction && (best < 0 || tab.sooner(i, best, column)) {
			best = i
		}
	}
	return best
}

// sooner compares the ratios of two falling rows, term by term in ε.
func (tab *tableau) sooner(a, b, column int) bool {
	var left, right big.Int
	compare := func(j int) int {
		left.Mul(&tab.rows[a][j], &tab.rows[b][column])
		return left.Cmp(right.Mul(&tab.rows[b][j], &tab.rows[a][column])) * tab.rows[a][column].Sign()
	}
	if order := compare(len(tab.nonbasic)); order != 0 {
		return order < 0
	}
	for _, v := range tab.reference {
		if v == tab.basic[a] || v == tab.basic[b] {
			return v == tab.basic[b]
		}
		if j := tab.columnOf(v); j >= 0 {
			if order := compare(j); order != 0 {
				return order > 0 // a nonbasic variable stands at −εᵏ
			}
		}
	}
	return false // only before the first reference is set: the terms in ε of two rows are independent
}
