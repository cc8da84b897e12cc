package portfolio

import (
	"context"

	"github.com/frontier/frontier/internal/finance/holdings"
	"github.com/frontier/frontier/internal/finance/mandate"
)

// Cardinality limits which assets are held at all. A zero field means no limit.
type Cardinality struct {
	// MaxAssets is the most weights that may differ from zero.
	MaxAssets int
	// MinPosition is the least size of a weight, long or short, that is not zero.
	MinPosition float64
}

// Selection is the best portfolio found under a Cardinality. It need not lie on the frontier, so its Lambda is NaN.
type Selection struct {
	Portfolio
	// Proven says that the search finished, so that no portfolio is better.
	Proven bool
	// Gap is how much better a portfolio could still be, relative to the size of the objective: the variance
	// for MinVariance and TargetReturn, the return for TargetVolatility, the ratio for MaxSharpe, and
	// variance/2 − λ·return for TargetLambda. It is zero when Proven.
	Gap float64
	// Nodes counts the convex problems that were solved.
	Nodes int
}

// Select finds the portfolio that best meets a target under the rules and a Cardinality, by branch and bound.
// If ctx ends first, it returns the best found, or with none an error that wraps that of ctx.
// opts may be nil; its Progress is given the number of problems solved.
func Select(ctx context.Context, m *Market, rules *Rules, t Target, c Cardinality, opts *Options) (*Selection, error) {
	s, err := holdings.Select(ctx, m.inner(), rules.inner(), t.inner(), holdings.Cardinality(c), (*mandate.Options)(opts))
	if err != nil {
		return nil, publicError(err)
	}
	return &Selection{Portfolio(s.Portfolio), s.Proven, s.Gap, s.Nodes}, nil
}

// Order is the trade in one asset. Numbers of shares are negative for a short position or a sale.
type Order struct {
	Asset int
	Price float64
	// Held is the number of shares before, and Trade the number to buy.
	Held, Trade int64
	// Cost is the charge for the trade, in money.
	Cost float64
}

// OrderList takes an account from its holdings to whole shares near a target.
type OrderList struct {
	// Orders has an element for each asset that is held or wanted, even if it is not traded.
	Orders []Order
	// Weights are those after the trades, as shares of the account's value before them.
	Weights []float64
	// CashBefore and CashLeft are what the shares leave of the account's value. CashLeft is net of Costs, and never negative.
	CashBefore, CashLeft, Costs float64
	// Distance is the sum of the absolute differences between Weights and the target.
	Distance float64
	// Broken describes each rule that Weights do not keep.
	Broken []string
}

// Orders turns target weights into whole shares, for an account worth value in all: its cash and its holdings, which are
// Rules.Holding times value, to the nearest share. It minimises the squared differences from the target, spends no more than
// the budget with costs, and keeps the limits on single weights if it can. An asset that is neither held nor wanted needs no price.
// A position is never closed with more shares than it has: of 100.78, the order sells 100.
func Orders(assets []string, target, prices []float64, value float64, rules *Rules, c Cardinality) (*OrderList, error) {
	l, err := holdings.Orders(assets, target, prices, value, rules.inner(), holdings.Cardinality(c))
	if err != nil {
		return nil, err
	}
	orders := convert(l.Orders, func(o holdings.Order) Order { return Order(o) })
	return &OrderList{orders, l.Weights, l.CashBefore, l.CashLeft, l.Costs, l.Distance, l.Broken}, nil
}
