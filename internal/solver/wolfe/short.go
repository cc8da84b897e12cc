package wolfe

import (
	"context"
	"errors"
	"math/big"
	"slices"
)

// An outcome that is not Optimal has a certificate: a direction of the unknowns whose inner product with the
// constants is negative. It is a Farkas vector in u, or a ray in ξ.
type outcome struct {
	status      Status
	certificate vector
}

var errStalled = errors.New("the short form stopped with Z above zero, which Wolfe's Theorem 3 rules out")

// shortForm is that of §3. H must be definite, or the tableau's cost zero.
// If the problem is feasible, it leaves a basis that holds one of each complementary pair.
func (tab *tableau) shortForm(ctx context.Context) (outcome, error) {
	out, err := tab.initiate(ctx)
	if err != nil || out.status == Infeasible {
		return out, err
	}
	tab.discard(func(v variable) bool { return v.isZ() || v.kind == fixedSlack })
	// The recursion minimises ΣZ (15) under the side condition.
	vanished, err := tab.minimiseSum(ctx, variable.isZ, tab.sideCondition)
	if err == nil && !vanished {
		err = errStalled
	}
	return outcome{}, err
}

// sideCondition is (16), and (35) for inequalities: a variable may enter only if its complement is not basic.
func (tab *tableau) sideCondition(v variable) bool {
	return v.paired() && tab.rowOf(v.complement()) < 0
}

// initiate finds a feasible point by minimising Σw (13), with v and the u of the inequalities kept at zero.
func (tab *tableau) initiate(ctx context.Context) (outcome, error) {
	tab.addArtificials()
	if err := tab.admitFreeMultipliers(ctx); err != nil {
		return outcome{}, err
	}
	admit := func(v variable) bool { return v.kind == primal || v.kind == slack || v.isZ() }
	feasible, err := tab.minimiseSum(ctx, variable.isW, admit)
	if err != nil || feasible {
		return outcome{}, err
	}
	return outcome{Infeasible, tab.farkas()}, nil
}

// addArtificials weakens the conditions to (10)–(12). A gradient equation gains z¹ − z², and a constraint gains w
// unless its slack will do. Whichever is nonnegative at ξ = 0 becomes the row's basic variable.
func (tab *tableau) addArtificials() {
	for i, v := range tab.basic {
		sign := tab.constant(i).Sign()
		if v.kind == slack && sign >= 0 {
			continue
		}
		tab.addColumn(v, i, -1)
		used, unused := artificialZ2, artificialZ1
		if sign <= 0 {
			used, unused = unused, used
			negate(tab.rows[i])
		}
		if v.kind == reduced {
			tab.addColumn(variable{unused, i}, i, +1)
		} else {
			used = artificialW
		}
		tab.basic[i] = variable{used, i}
	}
}

// admitFreeMultipliers brings in the u of each equation first, as §4 does. It rises if some z stops it, and
// otherwise falls. If neither way meets a z, the equation depends on earlier ones and its u stays at zero.
func (tab *tableau) admitFreeMultipliers(ctx context.Context) error {
	for column, v := range tab.nonbasic {
		if v.kind != freeMultiplier {
			continue
		}
		row := tab.ratioTest(column, +1)
		if row < 0 {
			row = tab.ratioTest(column, -1)
		}
		if row < 0 {
			continue
		}
		if _, err := tab.pivot(ctx, row, column); err != nil {
			return err
		}
	}
	return nil
}

// minimiseSum is the simplex method on the sum of some artificial variables, and reports whether that vanished.
// Only the variables that admit accepts may enter. An artificial one is discarded as it leaves.
func (tab *tableau) minimiseSum(ctx context.Context, artificial, admit func(variable) bool) (bool, error) {
	tab.breakTiesFromHere()
	for {
		sum, _ := tab.sumOf(artificial)
		if sum[len(tab.nonbasic)].Sign() == 0 {
			return true, tab.driveOut(ctx, artificial, admit)
		}
		column := tab.price(sum, admit)
		if column < 0 {
			return false, nil
		}
		left, err := tab.pivot(ctx, tab.ratioTest(column, +1), column)
		if err != nil {
			return false, err
		}
		if artificial(left) {
			tab.discard(artificial)
		}
	}
}

// driveOut replaces the artificial variables that a degenerate basis still holds at zero. A w can stay, where
// equations depend on each other. A Z cannot: since H is semidefinite, its row would give a null vector of the basis.
func (tab *tableau) driveOut(ctx context.Context, artificial, admit func(variable) bool) error {
	for row := range tab.basic {
		for column := 0; artificial(tab.basic[row]) && column < len(tab.nonbasic); column++ {
			if tab.rows[row][column].Sign() == 0 || !admit(tab.nonbasic[column]) {
				continue
			}
			if _, err := tab.pivot(ctx, row, column); err != nil {
				return err
			}
		}
	}
	tab.discard(artificial)
	return nil
}

// farkas reads the multipliers of the constraints from the reduced costs of their slacks, once Σw cannot fall.
func (tab *tableau) farkas() vector {
	u := zeros(len(tab.rows))
	sum, scale := tab.sumOf(variable.isW)
	scale.Mul(scale, &tab.denominator)
	for column, v := range tab.nonbasic {
		if v.kind == slack || v.kind == fixedSlack {
			u[v.index].SetFrac(new(big.Int).Mul(&sum[column], tab.scaleOf(v)), scale)
		}
	}
	return u
}

// equationsPart reports whether equations that depend on each other agree at the tableau's t alone.
func (tab *tableau) equationsPart() bool {
	column := tab.columnOf(deltaT)
	return slices.ContainsFunc(tab.basic, func(v variable) bool { return v.isW() && tab.rate(v, column).Sign() != 0 })
}
