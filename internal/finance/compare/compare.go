// Package compare makes the well-known portfolios that need no expected returns. Each is long only and sums to 1.
//
// The covariance Σ is used only as an operator, so a factor model is never formed. An asset without risk, such as
// cash, would take all the weight of any method that divides by risk; those methods leave it out.
package compare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// riskless is the share of the largest variance below which an asset's is only rounding.
const riskless = 1e-14

// Equal gives each of n assets the same weight.
func Equal(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

// InverseVolatility weights each asset by the inverse of its standard deviation.
func InverseVolatility(risk qp.Hessian) []float64 {
	c := newCorrelation(risk)
	return c.weights(slices.Repeat([]float64{1}, len(c.assets)))
}

// correlation is the correlation matrix C of the assets that have risk.
type correlation struct {
	risk      qp.Hessian
	assets    []int32
	deviation []float64

	index          []int32
	value, product []float64
}

func newCorrelation(risk qp.Hessian) *correlation {
	c := &correlation{risk: risk, product: make([]float64, risk.Order())}
	variances := risk.Sizes()
	least := riskless * kernel.MaxAbs(variances)
	for i, v := range variances {
		if v > least {
			c.assets, c.deviation = append(c.assets, int32(i)), append(c.deviation, math.Sqrt(v))
		}
	}
	return c
}

// times sets dst to Cx, where x has the given values at the given members and is zero elsewhere.
func (c *correlation) times(dst []float64, members []int, x []float64) {
	c.index, c.value = c.index[:0], c.value[:0]
	for p, k := range members {
		c.index, c.value = append(c.index, c.assets[k]), append(c.value, x[p]/c.deviation[k])
	}
	c.risk.Times(c.product, c.index, c.value)
	for k, i := range c.assets {
		dst[k] = c.product[i] / c.deviation[k]
	}
}

// weights turns positions in units of each asset's volatility into weights. If no asset has risk, they are equal.
func (c *correlation) weights(positions []float64) []float64 {
	if len(c.assets) == 0 {
		return Equal(c.risk.Order())
	}
	weights := make([]float64, c.risk.Order())
	for k, i := range c.assets {
		weights[i] = positions[k] / c.deviation[k]
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

// firstIntegers returns 0, 1, …, n − 1.
func firstIntegers(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}
