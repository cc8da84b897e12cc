package wolfe

import (
	"context"
	"math/big"
	"slices"
)

// A tableau gives each basic variable in terms of the others, in integers:
//
//	denominator·basic[i] = rows[i][last] + Σ_j rows[i][j]·nonbasic[j].
type tableau struct {
	*standard
	rows            [][]big.Int
	denominator     big.Int // positive
	basic, nonbasic []variable
	rowScale        []*big.Int // the v, y, z and w of a condition are held times this, to clear its fractions
	unit            *big.Int   // and every variable times unit, to clear those of the constants
	reference       []variable // the basis from which ties are broken
	pivots          int
}

// tableauAt writes the optimality conditions (9) at one t, with v and y basic, and the cost in the column
// of μ as in (18).
func (s *standard) tableauAt(t *big.Rat) *tableau {
	size := len(s.matrix)
	tab := &tableau{standard: s}
	tab.denominator.SetInt64(1)
	cost, costOfX := zeros(size), along(s.cost, t, s.dCost)
	for k, c := range s.columns {
		cost[k] = signed(c.sign, costOfX[c.index])
	}
	constant := along(along(s.constant, t, s.slope), big.NewRat(-1, 1), cost)
	for i, row := range s.matrix {
		row = append(slices.Clone(row), s.slope[i])
		scale := commonDenominator(row)
		constant[i], cost[i] = mul(constant[i], new(big.Rat).SetInt(scale)), mul(cost[i], new(big.Rat).SetInt(scale))
		tab.rows, tab.rowScale = append(tab.rows, integers(row, scale)), append(tab.rowScale, scale)
		tab.basic, tab.nonbasic = append(tab.basic, s.complementOf(i)), append(tab.nonbasic, s.unknown(i))
	}
	tab.nonbasic = append(tab.nonbasic, deltaT, mu)
	tab.unit = commonDenominator(slices.Concat(constant, cost))
	for i := range size {
		tab.rows[i] = append(tab.rows[i], integers(vector{cost[i], constant[i]}, tab.unit)...)
	}
	return tab
}

// wholeCost is the value at which the variable mu counts all of the cost.
func (tab *tableau) wholeCost() *big.Rat { return new(big.Rat).SetFrac(big.NewInt(1), tab.unit) }

// countWholeCost moves the cost from the column of μ, which must be nonbasic, into the constants.
func (tab *tableau) countWholeCost() {
	column := tab.columnOf(mu)
	for i, row := range tab.rows {
		tab.constant(i).Add(tab.constant(i), &row[column])
	}
	tab.discard(func(v variable) bool { return v == mu })
}

// addColumn adds a nonbasic variable that appears in one row alone, with a coefficient of ±1.
func (tab *tableau) addColumn(v variable, row, sign int) {
	column := len(tab.nonbasic)
	for i := range tab.rows {
		tab.rows[i] = slices.Insert(tab.rows[i], column, big.Int{})
	}
	tab.rows[row][column].Mul(&tab.denominator, big.NewInt(int64(sign)))
	tab.nonbasic = append(tab.nonbasic, v)
}

// discard removes the columns of the nonbasic variables that match, which then stay at zero.
func (tab *tableau) discard(match func(variable) bool) {
	for j := len(tab.nonbasic) - 1; j >= 0; j-- {
		if !match(tab.nonbasic[j]) {
			continue
		}
		for i := range tab.rows {
			tab.rows[i] = slices.Delete(tab.rows[i], j, j+1)
		}
		tab.nonbasic = slices.Delete(tab.nonbasic, j, j+1)
	}
	tab.breakTiesFromHere()
}

func (tab *tableau) constant(row int) *big.Int { return &tab.rows[row][len(tab.nonbasic)] }
func (tab *tableau) rowOf(v variable) int      { return slices.Index(tab.basic, v) }
func (tab *tableau) columnOf(v variable) int   { return slices.Index(tab.nonbasic, v) }

// scaleOf returns the multiple of v that the tableau holds, apart from unit.
func (tab *tableau) scaleOf(v variable) *big.Int {
	switch v.kind {
	case primal, multiplier, freeMultiplier, costWeight, rise:
		return big.NewInt(1)
	default:
		return tab.rowScale[v.index]
	}
}

// sumOf returns the sum of the basic variables that match, times a positive scale, as a row of the tableau.
func (tab *tableau) sumOf(match func(variable) bool) (sum []big.Int, scale *big.Int) {
	weights := zeros(len(tab.basic))
	for i, v := range tab.basic {
		if match(v) {
			weights[i].SetFrac(big.NewInt(1), tab.scaleOf(v))
		}
	}
	sum, scale = make([]big.Int, len(tab.nonbasic)+1), commonDenominator(weights)
	var term big.Int
	for i, weight := range integers(weights, scale) {
		for j := 0; weight.Sign() != 0 && j < len(sum); j++ {
			sum[j].Add(&sum[j], term.Mul(&weight, &tab.rows[i][j]))
		}
	}
	return sum, scale
}

// value returns the value of v in the basic solution.
func (tab *tableau) value(v variable) *big.Rat {
	row := tab.rowOf(v)
	if row < 0 {
		return new(big.Rat)
	}
	return new(big.Rat).SetFrac(tab.constant(row), new(big.Int).Mul(&tab.denominator, tab.unit))
}

// rate returns the change in v for a unit rise of the variable of a column.
func (tab *tableau) rate(v variable, column int) *big.Rat {
	if row := tab.rowOf(v); row >= 0 {
		return new(big.Rat).SetFrac(&tab.rows[row][column], &tab.denominator)
	}
	if tab.nonbasic[column] == v {
		return big.NewRat(1, 1)
	}
	return new(big.Rat)
}

// values and rates are those of the unknowns.
func (tab *tableau) values() vector {
	return build(len(tab.rows), func(i int) *big.Rat { return tab.value(tab.unknown(i)) })
}

func (tab *tableau) rates(column int) vector {
	return build(len(tab.rows), func(i int) *big.Rat { return tab.rate(tab.unknown(i), column) })
}

// pivot exchanges the variables of a row and a column, and returns the one that left the basis.
func (tab *tableau) pivot(ctx context.Context, row, column int) (variable, error) {
	// Solve the row for the entering variable, over a positive denominator.
	solved := tab.rows[row]
	sign := solved[column].Sign()
	pivot := new(big.Int).Abs(&solved[column])
	solved[column].Neg(&tab.denominator)
	if sign > 0 {
		negate(solved)
	}
	var scratch eliminator
	var factor big.Int
	for i, other := range tab.rows {
		if i == row {
			continue
		}
		if err := ctx.Err(); err != nil {
			return variable{}, err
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
	if tab.watch != nil {
		tab.watch(tab)
	}
	return tab.nonbasic[column], nil
}

func negate(row []big.Int) {
	for j := range row {
		row[j].Neg(&row[j])
	}
}
