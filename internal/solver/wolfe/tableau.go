package wolfe

import (
	"context"
	"math/big"
	"slices"
)

// A tableau gives each basic variable in terms of the others, in integers:
//
//	denominator·basic[i] = rows[i][last] + Σ_j rows[i][j]·nonbasic[j].
//
// Variables are numbered: the size unknowns, their size complements, the artificial, and the rise in t.
type tableau struct {
	size, columns   int // columns counts the ξ
	rows            [][]big.Int
	denominator     big.Int // positive
	basic, nonbasic []int
	rowScale        []*big.Int // complement i is held times rowScale[i], to clear its row's fractions
	unit            *big.Int   // and every variable times unit, to clear those of the constants
	reference       []int      // the basis from which ties are broken
	pivots          int
}

func (s *standard) tableauAt(t *big.Rat) *tableau {
	size := len(s.matrix)
	tab := &tableau{size: size, columns: len(s.columns)}
	tab.denominator.SetInt64(1)
	constant := along(s.constant, t, s.slope)
	for i, row := range s.matrix {
		row = append(slices.Clone(row), new(big.Rat), s.slope[i])
		scale := commonDenominator(row)
		constant[i] = mul(constant[i], new(big.Rat).SetInt(scale))
		tab.rows, tab.rowScale = append(tab.rows, integers(row, scale)), append(tab.rowScale, scale)
		tab.basic, tab.nonbasic = append(tab.basic, size+i), append(tab.nonbasic, i)
	}
	tab.nonbasic = append(tab.nonbasic, tab.artificial(), tab.rise())
	tab.unit = commonDenominator(constant)
	for i, v := range integers(constant, tab.unit) {
		tab.rows[i] = append(tab.rows[i], v)
	}
	return tab
}

func (tab *tableau) artificial() int      { return 2 * tab.size }
func (tab *tableau) rise() int            { return 2*tab.size + 1 }
func (tab *tableau) complement(v int) int { return (v + tab.size) % (2 * tab.size) }

// primal reports whether v is a ξ or an s, and dual whether it is a u or a v.
func (tab *tableau) primal(v int) bool {
	return v < tab.columns || tab.size+tab.columns <= v && v < 2*tab.size
}
func (tab *tableau) dual(v int) bool { return tab.columns <= v && v < tab.size+tab.columns }

func (tab *tableau) constant(row int) *big.Int { return &tab.rows[row][len(tab.nonbasic)] }
func (tab *tableau) rowOf(v int) int           { return slices.Index(tab.basic, v) }
func (tab *tableau) columnOf(v int) int        { return slices.Index(tab.nonbasic, v) }

// value returns the value of variable v in the basic solution.
func (tab *tableau) value(v int) *big.Rat {
	row := tab.rowOf(v)
	if row < 0 {
		return new(big.Rat)
	}
	return new(big.Rat).SetFrac(tab.constant(row), new(big.Int).Mul(&tab.denominator, tab.unit))
}

// rate returns the change in variable v for a unit rise of the variable of a column.
func (tab *tableau) rate(v, column int) *big.Rat {
	if row := tab.rowOf(v); row >= 0 {
		return new(big.Rat).SetFrac(&tab.rows[row][column], &tab.denominator)
	}
	if tab.nonbasic[column] == v {
		return big.NewRat(1, 1)
	}
	return new(big.Rat)
}

// values and rates are those of the unknowns.
func (tab *tableau) values() vector { return build(tab.size, tab.value) }
func (tab *tableau) rates(column int) vector {
	return build(tab.size, func(v int) *big.Rat { return tab.rate(v, column) })
}

// pivot exchanges the variables of a row and a column, and returns the one that left the basis.
func (tab *tableau) pivot(ctx context.Context, row, column int) (int, error) {
	// Solve the row for the entering variable, over a positive denominator.
	solved := tab.rows[row]
	sign := solved[column].Sign()
	pivot := new(big.Int).Abs(&solved[column])
	solved[column].Neg(&tab.denominator)
	if sign > 0 {
		for j := range solved {
			solved[j].Neg(&solved[j])
		}
	}
	var scratch eliminator
	var factor big.Int
	for i, other := range tab.rows {
		if i == row {
			continue
		}
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		factor.Neg(&other[column])
		other[column].SetInt64(0)
		for j := range other {
			scratch.update(&other[j], pivot, &factor, &solved[j], &tab.denominator)
		}
	}
	tab.denominator.Set(pivot)
	tab.basic[row], tab.nonbasic[column] = tab.nonbasic[column], tab.basic[row]
	tab.pivots++
	return tab.nonbasic[column], nil
}

// breakTiesFromHere adds εᵏ to the k-th variable of the present basis, for an infinitely small ε.
// No basic variable is then ever zero, which is the assumption of Wolfe's proofs.
func (tab *tableau) breakTiesFromHere() { tab.reference = slices.Clone(tab.basic) }

// ratioTest returns the row whose variable first falls to zero as that of the column rises, or -1.
// It looks only at the artificial and at variables that pass the filter. The artificial wins any tie.
func (tab *tableau) ratioTest(column int, filter func(v int) bool) int {
	best := -1
	for i, v := range tab.basic {
		if tab.rows[i][column].Sign() < 0 && (v == tab.artificial() || filter(v)) && (best < 0 || tab.sooner(i, best, column)) {
			best = i
		}
	}
	return best
}

// sooner compares the ratios of two falling rows, term by term in ε.
func (tab *tableau) sooner(a, b, column int) bool {
	var left, right big.Int
	compare := func(j int) int {
		return right.Mul(&tab.rows[b][j], &tab.rows[a][column]).Cmp(left.Mul(&tab.rows[a][j], &tab.rows[b][column]))
	}
	if order := compare(len(tab.nonbasic)); order != 0 {
		return order < 0
	}
	if tab.basic[a] == tab.artificial() || tab.basic[b] == tab.artificial() {
		return tab.basic[a] == tab.artificial()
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
	return false // not reached: the terms in ε of two rows are independent
}
