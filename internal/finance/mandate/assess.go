package mandate

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// assessor computes the return and risk of weights from the market's data. It serves one goroutine.
type assessor struct {
	market *market.Market
	rules  *Rules
	risk   qp.Hessian
	// scenarios is nil if the measure is the variance.
	scenarios *scenarios
	// largest is the largest variance of an asset.
	largest float64
	// After variance, active is w − b and product is Σ(w − b).
	active, product []float64
	index           []int32
	value           []float64
}

// newAssessor checks the rules, and any weights, against the market.
func newAssessor(m *market.Market, rules *Rules, weights ...[]float64) (*assessor, error) {
	if m == nil || len(m.Mean()) == 0 {
		return nil, errors.New("the market is empty: make it with NewMarket or Estimate")
	}
	if rules == nil {
		rules = &Rules{}
	}
	n := len(m.Mean())
	for _, w := range weights {
		if len(w) != n {
			return nil, fmt.Errorf("there are %d weights for %d assets", len(w), n)
		}
	}
	if err := rules.check(m.Assets()); err != nil {
		return nil, err
	}
	risk, err := m.Hessian()
	if err != nil {
		return nil, err
	}
	scenarios, err := newScenarios(m, rules.Measure)
	if err != nil {
		return nil, err
	}
	return &assessor{market: m, rules: rules, risk: risk, scenarios: scenarios, largest: kernel.MaxAbs(risk.Sizes()),
		active: make([]float64, n), product: make([]float64, n)}, nil
}

// fork returns an assessor for another goroutine.
func (a *assessor) fork() *assessor {
	return &assessor{market: a.market, rules: a.rules, risk: qp.Share(a.risk), scenarios: a.scenarios, largest: a.largest,
		active: make([]float64, len(a.active)), product: make([]float64, len(a.active))}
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

// setActive sets active to w − b, and returns it.
func (a *assessor) setActive(w []float64) []float64 {
	copy(a.active, w)
	if b := a.rules.Benchmark; b != nil {
		kernel.Axpy(a.active, -1, b)
	}
	return a.active
}

func (a *assessor) variance(w []float64) float64 {
	a.times(a.setActive(w))
	return max(kernel.Dot(a.active, a.product), 0)
}

// riskOf returns the volatility, the square root of the semivariance, or CVaR.
func (a *assessor) riskOf(w []float64) float64 {
	if s := a.scenarios; s != nil {
		return s.risk(s.losses(a.setActive(w)))
	}
	return math.Sqrt(a.variance(w))
}

// setGradient sets product to the derivative of the objective's term of risk, at w.
func (a *assessor) setGradient(w []float64) {
	if s := a.scenarios; s != nil {
		s.gradient(a.product, s.marginals(s.losses(a.setActive(w))))
	} else {
		a.times(a.setActive(w))
	}
}

// riskless returns the variance, semivariance or CVaR below which that of w is only rounding.
func (a *assessor) riskless(w []float64) float64 {
	if a.scenarios.linear() {
		return 1e-12 * a.scenarios.size() * floats.Norm(w, 1)
	}
	return 1e-15 * a.largest * kernel.Dot(w, w)
}

func (a *assessor) netReturn(w []float64) float64 {
	sum := kernel.Dot(w, a.market.Mean())
	for i := 0; i < len(w) && (a.rules.BuyCost != nil || a.rules.SellCost != nil); i++ {
		sum -= a.rules.TradeCost(i, w[i]-at(a.rules.Holding, i))
	}
	return sum
}

func (a *assessor) portfolio(w []float64, lambda float64) Portfolio {
	p := Portfolio{Lambda: lambda, Return: a.netReturn(w), Volatility: math.Sqrt(a.variance(w)), Weights: w}
	if p.Risk = p.Volatility; a.scenarios != nil {
		p.Risk = a.riskOf(w)
	}
	return p
}

// Evaluate returns the net return, and the volatility and risk against the benchmark, of any weights.
// Lambda is NaN. It does not check that the weights keep the rules.
func Evaluate(m *market.Market, rules *Rules, weights []float64) (Portfolio, error) {
	a, err := newAssessor(m, rules, weights)
	if err != nil {
		return Portfolio{}, err
	}
	return a.portfolio(weights, math.NaN()), nil
}

// RiskShares returns each asset's share of the risk against the benchmark. The shares sum to one,
// or are all zero if there is no risk. A hedge has a negative share.
func RiskShares(m *market.Market, rules *Rules, weights []float64) ([]float64, error) {
	a, err := newAssessor(m, rules, weights)
	if err != nil {
		return nil, err
	}
	shares := make([]float64, len(weights))
	a.setGradient(weights)
	total := kernel.Dot(a.active, a.product)
	if a.scenarios == nil {
		total = max(total, 0)
	}
	if math.Abs(total) > a.riskless(weights) {
		kernel.Mul(shares, a.active, a.product)
		kernel.Scale(shares, 1/total, shares)
	}
	return shares, nil
}

func isFinite(v float64) bool { return v-v == 0 }
