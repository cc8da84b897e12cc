package engine

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/frontier/frontier/internal/linalg/sparse"
	"github.com/frontier/frontier/internal/solver/qp"
)

// scatter makes starting points.
type scatter struct {
	h                  *sparse.Matrix
	diagonal           []float64
	cost, lower, upper []float64 // the box is made finite around a known point
	boxOnly            bool
}

func newScatter(m *qp.Model, t float64, near []float64) *scatter {
	c := &scatter{h: qp.Compress(m.H), diagonal: make([]float64, m.N), boxOnly: m.M == 0}
	for j, x := range near[:m.N] {
		lower, upper := m.Limits(j, t)
		reach := 10 * (1 + math.Abs(x))
		if math.IsInf(upper-lower, 1) {
			lower, upper = max(lower, x-reach), min(upper, x+reach)
		}
		c.cost, c.lower, c.upper = append(c.cost, m.Cost[j]+t*m.DCost[j]), append(c.lower, lower), append(c.upper, upper)
		index, value := c.h.Column(j)
		if p, found := slices.BinarySearch(index, int32(j)); found {
			c.diagonal[j] = value[p]
		}
	}
	return c
}

// point draws a point that has a random share of its variables on their bounds. With no rows, it then
// improves it by iterated local search: kick a few variables, descend one variable at a time, keep the best.
func (c *scatter) point(random *rand.Rand) []float64 {
	n, onBounds := len(c.cost), random.Float64()
	x := make([]float64, n)
	draw := func(j int) float64 {
		share := random.Float64()
		if c.boxOnly || random.Float64() < onBounds {
			share = math.Round(share)
		}
		return c.lower[j]*(1-share) + c.upper[j]*share
	}
	for j := range x {
		x[j] = draw(j)
	}
	if !c.boxOnly {
		return x
	}
	g := slices.Clone(c.cost)
	c.h.AddProduct(g, 1, x)
	c.descend(x, g)
	trial, trialGradient := make([]float64, n), make([]float64, n)
	for range min(40, 1+2_000_000/(n+len(c.h.Value))) {
		copy(trial, x)
		copy(trialGradient, g)
		change := 0.0
		for range 2 + random.IntN(1+n/3) {
			j := random.IntN(n)
			change += c.move(trial, trialGradient, j, draw(j))
		}
		if change+c.descend(trial, trialGradient) < 0 {
			x, trial, g, trialGradient = trial, x, trialGradient, g
		}
	}
	return x
}

// change returns what moving variable j by step does to the objective, whose gradient is g.
func (c *scatter) change(g []float64, j int, step float64) float64 {
	return step * (g[j] + step*c.diagonal[j]/2)
}

func (c *scatter) move(x, g []float64, j int, to float64) float64 {
	step := to - x[j]
	change := c.change(g, j, step)
	if step != 0 {
		x[j] = to
		c.h.AddColumn(g, j, step)
	}
	return change
}

// descend moves each variable in turn to its best value, and returns the change in the objective.
func (c *scatter) descend(x, g []float64) float64 {
	total := 0.0
	for range 20 {
		change := 0.0
		for j := range x {
			to := c.lower[j]
			if c.diagonal[j] > 0 {
				to = min(max(x[j]-g[j]/c.diagonal[j], to), c.upper[j])
			} else if c.change(g, j, c.upper[j]-x[j]) < c.change(g, j, to-x[j]) {
				to = c.upper[j]
			}
			change += c.move(x, g, j, to)
		}
		if total += change; change >= 1e-6*total {
			break
		}
	}
	return total
}
