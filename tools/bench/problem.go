package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// A problem is a quadratic program in plain arrays, so that no peer's QPS reader is on trial.
// It has one step, or a sequence of them whose costs and limits differ.
type problem struct {
	matrix   columns
	hessian  columns // its lower triangle
	constant float64
	steps    []step
}

type step struct {
	cost      []float64
	low, high []float64 // the limits of the variables, and then those of the rows
	optimum   float64
}

// columns is a matrix in compressed columns.
type columns struct {
	rows            int
	starts, indices []int
	values          []float64
}

// flatten takes problems that share their matrices, and the least objective of each.
func flatten(sequence []*activeset.Problem, optima []float64) *problem {
	first := sequence[0]
	n, m := len(first.Cost), max(len(first.Min), len(first.Max))
	limits := func(ofVariables, ofRows []float64, sign int) []float64 {
		all := slices.Repeat([]float64{math.Inf(sign)}, n+m)
		copy(all, ofVariables)
		copy(all[n:], ofRows)
		return all
	}
	flat := &problem{matrix: compress(first.A, m, n, false), hessian: compress(first.H, n, n, true), constant: first.Constant}
	for k, p := range sequence {
		flat.steps = append(flat.steps, step{p.Cost, limits(p.Lower, p.Min, -1), limits(p.Upper, p.Max, 1), optima[k]})
	}
	return flat
}

func (p *problem) write(path string) error {
	var costs, lows, highs []float64
	for _, s := range p.steps {
		costs, lows, highs = append(costs, s.cost...), append(lows, s.low...), append(highs, s.high...)
	}
	a, h := p.matrix, p.hessian
	return writeArrays(path, floats([]int{h.rows, a.rows}), costs, lows, highs,
		floats(a.starts), floats(a.indices), a.values, floats(h.starts), floats(h.indices), h.values)
}

func floats(integers []int) []float64 {
	all := make([]float64, len(integers))
	for i, v := range integers {
		all[i] = float64(v)
	}
	return all
}

func compress(a mat.Matrix, rows, cols int, lower bool) columns {
	c := columns{rows: rows, starts: make([]int, cols+1)}
	keep := func(i, j int, v float64) {
		if v != 0 && (!lower || i >= j) {
			c.indices, c.values = append(c.indices, i), append(c.values, v)
			c.starts[j+1]++
		}
	}
	switch a := a.(type) {
	case nil:
	case *activeset.Sparse:
		a.DoNonZero(keep)
	case *activeset.SparseSym:
		a.DoNonZero(keep)
	default:
		for k := range rows * cols {
			keep(k%rows, k/rows, a.At(k%rows, k/rows))
		}
	}
	for j := range cols {
		c.starts[j+1] += c.starts[j]
	}
	return c
}

func (c *columns) each(fn func(i, j int, v float64)) {
	for j, end := range c.starts[1:] {
		for k := c.starts[j]; k < end; k++ {
			fn(c.indices[k], j, c.values[k])
		}
	}
}

func (p *problem) objective(s step, x []float64) float64 {
	sum := p.constant + kernel.Dot(s.cost, x)
	p.hessian.each(func(i, j int, v float64) {
		if i == j {
			v /= 2
		}
		sum += v * x[i] * x[j]
	})
	return sum
}

// violation is the furthest that x passes a limit, relative to one plus the size of the terms.
func (p *problem) violation(s step, x []float64) (worst float64) {
	n := len(x)
	value, size := make([]float64, len(s.low)), make([]float64, len(s.low))
	for j, v := range x {
		value[j], size[j] = v, math.Abs(v)
	}
	p.matrix.each(func(i, j int, v float64) {
		value[n+i] += v * x[j]
		size[n+i] += math.Abs(v * x[j])
	})
	for i, v := range value {
		worst = max(worst, max(s.low[i]-v, v-s.high[i])/(1+size[i]))
	}
	return worst
}

const acceptance = "A problem counts as solved if the solver says so, its x keeps every limit to a relative 1e-6, and the objective " +
	"of that x is within a relative 1e-4 of the known one, or below it with the limits kept to 1e-9."

// judge says why an answer, which holds the x of each step in turn, fails the test of acceptance. It is empty if it passes.
func (p *problem) judge(a answer) string {
	n := p.hessian.rows
	if len(a.X) != n*len(p.steps) {
		return "no x"
	}
	for k, s := range p.steps {
		x := a.X[k*n:][:n]
		violation, objective := p.violation(s, x), p.objective(s, x)
		if !(violation <= 1e-6) {
			return fmt.Sprintf("past a limit by %.0e", violation)
		}
		near, better := math.Abs(objective-s.optimum) <= 1e-4*max(math.Abs(s.optimum), 1e-2), objective < s.optimum && violation <= 1e-9
		if !near && !better {
			return fmt.Sprintf("objective %.6g, not %.6g", objective, s.optimum)
		}
	}
	return ""
}
