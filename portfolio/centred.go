package portfolio

import (
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/kernel"
)

// roundingOfReturns is the deviation that rounding alone gives to returns taken from prices that grow at a steady rate.
const roundingOfReturns = 1e-15

// centred holds the periods that count, less each asset's weighted mean. A missing return is zero.
type centred struct {
	period []int     // of each row, in the history
	weight []float64 // of each row: its count times its decay
	x      []float64 // rows × assets
	total  float64   // the sum of the weights

	// By asset, over the periods in which it has a return:
	mean    []float64
	count   []float64
	sum     []float64 // of the weights
	divisor []float64 // makes the sum of weighted squares an unbiased variance
}

func (c *centred) row(k int) []float64 {
	n := len(c.mean)
	return c.x[k*n : (k+1)*n]
}

func resized(s []float64, n int) []float64 { return slices.Grow(s[:0], n)[:n] }

// centre fills e.data. With decay, older periods weigh exponentially less.
func (e *estimator) centre(counts []float64, decay bool) error {
	c, n := &e.data, e.n
	c.period, c.weight = c.period[:0], c.weight[:0]
	for t, count := range counts {
		if count == 0 {
			continue
		}
		weight := count
		if decay {
			weight *= math.Exp2(float64(t+1-e.periods) / e.HalfLife)
		}
		c.period, c.weight = append(c.period, t), append(c.weight, weight)
	}
	if c.x == nil {
		c.x = kernel.Floats(e.periods * n)
	}
	c.mean, c.count, c.sum, c.divisor = resized(c.mean, n), resized(c.count, n), resized(c.sum, n), resized(c.divisor, n)
	c.total = e.tally(counts, -1)
	if e.gaps {
		for i := range n {
			e.tally(counts, i)
		}
	}
	for i, count := range c.count {
		if count < 2 {
			return fmt.Errorf("%s has %.0f returns; its risk needs at least 2", e.assets[i], count)
		}
		if !(c.divisor[i] > 1e-9*c.sum[i]) {
			return fmt.Errorf("a half-life of %g periods leaves %s with only one return that counts; use a longer one", e.HalfLife, e.assets[i])
		}
	}
	if e.gaps {
		e.centreWithGaps()
		return nil
	}
	// Measuring from the last row first makes a constant series exactly zero.
	origin := e.returns.RawRowView(c.period[len(c.period)-1])
	for k, t := range c.period {
		copy(c.row(k), e.returns.RawRowView(t))
		kernel.Axpy(c.row(k), -1, origin)
	}
	clear(c.mean)
	kernel.Combine(c.mean, c.x, n, c.weight)
	kernel.Scale(c.mean, 1/c.total, c.mean)
	for k := range c.period {
		kernel.Axpy(c.row(k), -1, c.mean)
	}
	kernel.Axpy(c.mean, 1, origin)
	e.flattenSteady()
	return nil
}

// tally sets the count, sum and divisor of one asset, or with asset < 0 of all as if none had gaps. It returns the sum.
func (e *estimator) tally(counts []float64, asset int) float64 {
	c := &e.data
	var count, sum, squares float64
	for k, t := range c.period {
		if asset < 0 || !math.IsNaN(e.returns.At(t, asset)) {
			count += counts[t]
			sum += c.weight[k]
			squares += c.weight[k] * c.weight[k] / counts[t]
		}
	}
	from, to := asset, asset+1
	if asset < 0 {
		from, to = 0, e.n
	}
	for i := from; i < to; i++ {
		c.count[i], c.sum[i], c.divisor[i] = count, sum, sum-squares/sum
	}
	return sum
}

func (e *estimator) centreWithGaps() {
	c := &e.data
	origin := make([]float64, e.n)
	e.eachReturn(func(_, i int, r float64) { origin[i] = r })
	clear(c.mean)
	e.eachReturn(func(k, i int, r float64) { c.mean[i] += c.weight[k] * (r - origin[i]) / c.sum[i] })
	clear(c.x)
	e.eachReturn(func(k, i int, r float64) { c.x[k*e.n+i] = r - origin[i] - c.mean[i] })
	kernel.Axpy(c.mean, 1, origin)
	e.flattenSteady()
}

// eachReturn visits the returns that exist, by row of e.data and asset.
func (e *estimator) eachReturn(visit func(k, i int, r float64)) {
	for k, t := range e.data.period {
		for i, r := range e.returns.RawRowView(t) {
			if !math.IsNaN(r) {
				visit(k, i, r)
			}
		}
	}
}

// flattenSteady zeroes the series that vary only by rounding.
func (e *estimator) flattenSteady() {
	c := &e.data
	for i := range e.n {
		k := 0
		for k < len(c.period) && math.Abs(c.x[k*e.n+i]) <= roundingOfReturns {
			k++
		}
		if k == len(c.period) {
			for k := range c.period {
				c.x[k*e.n+i] = 0
			}
		}
	}
}

// effectivePeriods is the harmonic mean of the assets' numbers of returns.
func (c *centred) effectivePeriods() float64 {
	if slices.Min(c.count) == slices.Max(c.count) {
		return c.count[0]
	}
	var sum float64
	for _, count := range c.count {
		sum += 1 / count
	}
	return float64(len(c.count)) / sum
}
