package portfolio

import (
	"errors"
	"fmt"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// assessor computes the return and risk of weights from the market's data. It serves one goroutine.
type assessor struct {
	market *Market
	rules  *Rules
	risk   qp.Hessian
	// largest is the largest variance of an asset.
	largest float64
	// After variance, active is w − b and product is Σ(w − b).
	active, product []float64
	index           []int32
	value           []float64
}

// assessor checks the rules, and any weights, against the market.
func (m *Market) assessor(rules *Rules, weights ...[]float64) (*assessor, error) {
	if m == nil || len(m.mean) == 0 {
		return nil, errors.New("the market is empty: make it with NewMarket or Estimate")
	}
	if rules == nil {
		rules = &Rules{}
	}
	n := len(m.mean)
	for _, w := range weights {
		if len(w) != n {
			return nil, fmt.Errorf("there are %d weights for %d assets", len(w), n)
		}
	}
	if err := rules.check(m.assets); err != nil {
		return nil, err
	}
	risk, err := m.hessian()
	if err != nil {
		return nil, err
	}
	return &assessor{market: m, rules: rules, risk: risk, largest: kernel.MaxAbs(risk.Sizes()),
		active: make([]float64, n), product: make([]float64, n)}, nil
}

// check reports rules that are malformed. Rules that merely cannot be met are for the solver to find.
func (r *Rules) check(assets []string) error {
	if err := r.checkLengths(len(assets)); err != nil {
		return err
	}
	lists := []struct {
		name        string
		values      []float64
		least, most float64
	}{
		{"minimum weight", r.Lower, math.Inf(-1), math.MaxFloat64}, {"maximum weight", r.Upper, -math.MaxFloat64, math.Inf(1)},
		{"holding", r.Holding, -math.MaxFloat64, math.MaxFloat64}, {"benchmark weight", r.Benchmark, -math.MaxFloat64, math.MaxFloat64},
		{"buy cost", r.BuyCost, 0, math.MaxFloat64}, {"sell cost", r.SellCost, 0, math.MaxFloat64},
	}
	for _, list := range lists {
		for i, v := range list.values {
			if !(list.least <= v && v <= list.most) {
				return fmt.Errorf("the %s of %s cannot be %v", list.name, assets[i], v)
			}
		}
	}
	for _, l := range r.Limits {
		if !(l.Min <= math.MaxFloat64 && l.Max >= -math.MaxFloat64) {
			return fmt.Errorf("the limits on %s cannot be %v and %v", l.name(), l.Min, l.Max)
		}
		for i, v := range l.Coefficients {
			if !isFinite(v) {
				return fmt.Errorf("the coefficient of %s in the limit on %s cannot be %v", assets[i], l.name(), v)
			}
		}
	}
	switch {
	case !isFinite(r.budgetOrOne()):
		return fmt.Errorf("the budget cannot be %v", *r.Budget)
	case !(orNone(r.MaxTurnover) >= 0):
		return fmt.Errorf("the turnover allowed cannot be %v", *r.MaxTurnover)
	case !(orNone(r.MaxLeverage) >= 0):
		return fmt.Errorf("the leverage allowed cannot be %v", *r.MaxLeverage)
	}
	return nil
}

// orNone returns a cap, which is +Inf if there is none.
func orNone(limit *float64) float64 {
	if limit == nil {
		return math.Inf(1)
	}
	return *limit
}

// at returns element i of a list that is all zeros if it is nil.
func at(list []float64, i int) float64 {
	if list == nil {
		return 0
	}
	return list[i]
}

// times sets product to Σv.
func (a *assessor) times(v []float64) {
	a.index, a.value = a.index[:0], a.value[:0]
	for i, x := range v {
		if x != 0 {
			a.index, a.value = append(a.index, int32(i)), append(a.value, x)
		}
	}
	a.risk.Times(a.product, a.index, a.value)
}

func (a *assessor) variance(w []float64) float64 { return max(a.signedVariance(w), 0) }

// signedVariance may be negative, where rounding has left the covariance indefinite.
func (a *assessor) signedVariance(w []float64) float64 {
	copy(a.active, w)
	if b := a.rules.Benchmark; b != nil {
		kernel.Axpy(a.active, -1, b)
	}
	a.times(a.active)
	return kernel.Dot(a.active, a.product)
}

// riskless returns the variance below which that of w is only rounding.
func (a *assessor) riskless(w []float64) float64 { return 1e-15 * a.largest * kernel.Dot(w, w) }

func (a *assessor) netReturn(w []float64) float64 {
	sum := kernel.Dot(w, a.market.mean)
	for i := 0; i < len(w) && (a.rules.BuyCost != nil || a.rules.SellCost != nil); i++ {
		sum -= a.rules.tradeCost(i, w[i]-at(a.rules.Holding, i))
	}
	return sum
}

func (a *assessor) portfolio(w []float64, lambda float64) Portfolio {
	return Portfolio{Lambda: lambda, Return: a.netReturn(w), Volatility: math.Sqrt(a.variance(w)), Weights: w}
}
