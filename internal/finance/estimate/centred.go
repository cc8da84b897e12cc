package estimate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// RoundingOfReturns is the deviation that rounding alone gives to returns taken from prices that grow at a steady rate.
const RoundingOfReturns = 1e-15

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
func (e *Estimator) centre(counts []float64, decay bool) error {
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
	e.sumWeights(counts)
	for i, count := range c.count {
		if count < 2 {
			return fmt.Errorf("%s has %.0f returns; its risk needs at least 2", e.assets[i], count)
		}
		if !(c.divisor[i] > 1e-9*c.sum[i]) {
			return fmt.Errorf("a half-life of %g periods leaves %s with only one return that counts; use a longer one", e.HalfLife, e.assets[i])
		}
	}
	clear(c.mean)
	for k, t := range c.period {
		kernel.Axpy(c.mean, c.weight[k], e.filled(c.row(k), t))
	}
	floats.Div(c.mean, c.sum)
	for k, t := range c.period {
		row := c.row(k)
		copy(row, e.returns.RawRowView(t))
		kernel.Axpy(row, -1, c.mean)
		for _, i := range e.missing[t] {
			row[i] = 0
		}
	}
	e.flattenSteady()
	return nil
}

// filled returns the returns of period t with zeros for those that are missing, in buffer if there are any.
func (e *Estimator) filled(buffer []float64, t int) []float64 {
	if len(e.missing[t]) == 0 {
		return e.returns.RawRowView(t)
	}
	copy(buffer, e.returns.RawRowView(t))
	for _, i := range e.missing[t] {
		buffer[i] = 0
	}
	return buffer
}

// sumWeights sets the total, and each asset's count, sum and divisor.
func (e *Estimator) sumWeights(counts []float64) {
	c, n := &e.data, e.n
	c.mean, c.count, c.sum, c.divisor = resized(c.mean, n), resized(c.count, n), resized(c.sum, n), resized(c.divisor, n)
	over := func(has func(t int) bool) (count, sum, divisor float64) {
		var squares float64
		for k, t := range c.period {
			if has(t) {
				count += counts[t]
				sum += c.weight[k]
				squares += c.weight[k] * c.weight[k] / counts[t]
			}
		}
		return count, sum, sum - squares/sum
	}
	count, total, divisor := over(func(int) bool { return true })
	for i := range n {
		c.count[i], c.sum[i], c.divisor[i] = count, total, divisor
	}
	for _, i := range e.gapped {
		c.count[i], c.sum[i], c.divisor[i] = over(func(t int) bool { return !math.IsNaN(e.returns.At(t, i)) })
	}
	c.total = total
}

// eachReturn visits the returns that exist, by row of e.data and asset.
func (e *Estimator) eachReturn(visit func(k, i int, r float64)) {
	for k, t := range e.data.period {
		for i, r := range e.returns.RawRowView(t) {
			if !math.IsNaN(r) {
				visit(k, i, r)
			}
		}
	}
}

// flattenSteady zeroes the series that vary only by rounding, and gives each its own return as its mean.
func (e *Estimator) flattenSteady() {
	c := &e.data
	for i := range e.n {
		first := math.NaN()
		varies := slices.ContainsFunc(c.period, func(t int) bool {
			r := e.returns.At(t, i)
			if math.IsNaN(first) {
				first = r
			}
			return math.Abs(r-first) > 2*RoundingOfReturns
		})
		if !varies {
			c.mean[i] = first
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
