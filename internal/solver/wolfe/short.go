package wolfe

import (
	"context"
	"math/big"
)

// An outcome that is not Optimal has a certificate: a direction of the unknowns whose inner product with the
// constants is negative. It is a Farkas vector in u, or a ray in ξ.
type outcome struct {
	status      Status
	certificate vector
}

func anyVariable(int) bool { return true }

// shortForm solves the problem at the tableau's t. If it is Optimal, the basis is left complementary.
func (tab *tableau) shortForm(ctx context.Context) (outcome, error) {
	out, err := tab.initiate(ctx)
	if err != nil || out.status == Infeasible {
		return out, err
	}
	if err := tab.restoreSideCondition(ctx); err != nil {
		return outcome{}, err
	}
	// The recursion (15): Z falls as the complement of each variable that leaves is let in.
	left, err := tab.admitArtificial(ctx, tab.dual)
	for err == nil && left != tab.artificial() {
		column := tab.columnOf(tab.complement(left))
		row := tab.ratioTest(column, anyVariable)
		if row < 0 {
			ray := tab.rates(column)
			copy(ray[tab.columns:], zeros(tab.size))
			return outcome{Unbounded, ray}, nil
		}
		left, err = tab.pivot(ctx, row, column)
	}
	return outcome{}, err
}

// initiate finds a feasible ξ, by the simplex method on the artificial w of the constraints (13).
func (tab *tableau) initiate(ctx context.Context) (outcome, error) {
	left, err := tab.admitArtificial(ctx, tab.primal)
	for err == nil && left != tab.artificial() {
		w, column := tab.rows[tab.rowOf(tab.artificial())], -1
		for j, v := range tab.nonbasic {
			if tab.primal(v) && w[j].Sign() < 0 && (column < 0 || w[j].Cmp(&w[column]) < 0) {
				column = j
			}
		}
		if column < 0 {
			return outcome{Infeasible, tab.farkas(w)}, nil
		}
		left, err = tab.pivot(ctx, tab.ratioTest(column, tab.primal), column)
	}
	return outcome{}, err
}

// farkas reads the multipliers of the inequalities from the row of a w that cannot fall.
func (tab *tableau) farkas(w []big.Int) vector {
	u := zeros(tab.size)
	for i := tab.columns; i < tab.size; i++ {
		if j := tab.columnOf(tab.complement(i)); j >= 0 {
			u[i].SetFrac(new(big.Int).Mul(&w[j], tab.rowScale[i]), &tab.denominator)
		}
	}
	return u
}

// admitArtificial adds just enough of the artificial to each basic variable of one kind to make them all
// nonnegative. It returns the variable that left the basis, or the artificial itself if none was needed.
func (tab *tableau) admitArtificial(ctx context.Context, kind func(v int) bool) (int, error) {
	column, worst := tab.columnOf(tab.artificial()), -1
	for i, v := range tab.basic {
		tab.rows[i][column].SetInt64(0)
		if !kind(v) {
			continue
		}
		tab.rows[i][column].Set(&tab.denominator)
		if tab.constant(i).Sign() < 0 && (worst < 0 || tab.constant(i).Cmp(tab.constant(worst)) < 0) {
			worst = i
		}
	}
	if worst < 0 {
		return tab.artificial(), nil
	}
	left, err := tab.pivot(ctx, worst, column)
	tab.breakTiesFromHere()
	return left, err
}

// restoreSideCondition takes out of the basis each multiplier whose variable the initiation brought in.
// A pivot always exists, since the block that it comes from is the transpose of the primal basis.
func (tab *tableau) restoreSideCondition(ctx context.Context) error {
	for row, v := range tab.basic {
		if !tab.dual(v) || tab.rowOf(tab.complement(v)) < 0 {
			continue
		}
		for column, u := range tab.nonbasic {
			if tab.dual(u) && tab.rowOf(tab.complement(u)) < 0 && tab.rows[row][column].Sign() != 0 {
				if _, err := tab.pivot(ctx, row, column); err != nil {
					return err
				}
				break
			}
		}
	}
	return nil
}
