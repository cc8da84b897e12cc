package wolfe

import (
	"context"
	"math/big"
)

// solveAt solves the problem at one t. By the table of §1, the short form suits it if H is definite or the cost
// is zero. Otherwise the short form solves it without its cost, and the long form raises the cost's weight μ to 1.
func (s *standard) solveAt(ctx context.Context, t *big.Rat) (*tableau, outcome, error) {
	tab := s.tableauAt(t)
	suits := s.definite || allZero(along(s.cost, t, s.dCost))
	if suits {
		tab.countWholeCost()
	}
	out, err := tab.shortForm(ctx)
	if err != nil || suits || out.status == Infeasible {
		return tab, out, err
	}
	column, reached, err := tab.longForm(ctx, mu, tab.wholeCost(), func(int, *big.Rat, *big.Rat) {})
	if err != nil {
		return nil, outcome{}, err
	}
	if !reached { // §5, case (i)
		ray := tab.rates(column)
		copy(ray[len(s.columns):], zeros(len(s.constraints)))
		return tab, outcome{Unbounded, ray}, nil
	}
	if row := tab.rowOf(mu); row >= 0 {
		if _, err := tab.pivot(ctx, row, column); err != nil {
			return nil, outcome{}, err
		}
	}
	tab.countWholeCost()
	return tab, outcome{}, nil
}

// longForm is the recursion (19) of §3. From the short form's basis, whose Z are gone (20), it raises a parameter
// from zero to end, which is positive, or nil for +Inf. It visits each edge on which the parameter rises, and
// returns the column of the last edge. If end is not reached, that edge is a ray and no minimiser lies beyond it.
//
// After the parameter, the side condition leaves one way forward: the complement of the variable that left.
// Where the parameter stays level along it, the simplex method would stop; this goes on, by Lemke's rule.
func (tab *tableau) longForm(ctx context.Context, parameter variable, end *big.Rat,
	visit func(column int, from, to *big.Rat)) (column int, reached bool, err error) {
	tab.breakTiesFromHere()
	for entering := parameter; ; {
		column = tab.columnOf(entering)
		row := tab.ratioTest(column, +1)
		from, to, pace := tab.value(parameter), end, tab.rate(parameter, column)
		if row >= 0 {
			step := quo(tab.value(tab.basic[row]), tab.rate(tab.basic[row], column))
			if blocked := sub(from, mul(step, pace)); before(blocked, end) {
				to = blocked
			}
		} else if pace.Sign() == 0 {
			return column, false, nil
		}
		if before(from, to) {
			visit(column, from, to)
		}
		if !before(to, end) {
			return column, true, nil
		}
		left, err := tab.pivot(ctx, row, column)
		if err != nil {
			return 0, false, err
		}
		entering = left.complement()
	}
}
