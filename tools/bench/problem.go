package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// infinity stands for an absent limit in JSON.
const infinity = 1e30

// A problem is a quadratic program as the peers' scripts read it, so that no peer's QPS reader is on trial.
type problem struct {
	Cost     []float64 `json:"cost"`
	Lower    []float64 `json:"lower"`
	Upper    []float64 `json:"upper"`
	Min      []float64 `json:"min"`
	Max      []float64 `json:"max"`
	Matrix   columns   `json:"matrix"`
	Hessian  columns   `json:"hessian"` // its lower triangle
	Infinity float64   `json:"infinity"`
	constant float64
}

// columns is a matrix in compressed columns.
type columns struct {
	Rows    int       `json:"numRows"`
	Starts  []int     `json:"starts"`
	Indices []int     `json:"indices"`
	Values  []float64 `json:"values"`
}

func flatten(p *activeset.Problem) *problem {
	n, m := len(p.Cost), max(len(p.Min), len(p.Max))
	limits := func(given []float64, length int, absent float64) []float64 {
		all := slices.Repeat([]float64{absent}, length)
		for i, v := range given {
			all[i] = min(max(v, -infinity), infinity)
		}
		return all
	}
	return &problem{
		Cost: p.Cost, constant: p.Constant, Infinity: infinity,
		Lower: limits(p.Lower, n, -infinity), Upper: limits(p.Upper, n, infinity),
		Min: limits(p.Min, m, -infinity), Max: limits(p.Max, m, infinity),
		Matrix: compress(p.A, m, n, false), Hessian: compress(p.H, n, n, true),
	}
}

func compress(a mat.Matrix, rows, cols int, lower bool) columns {
	c := columns{rows, make([]int, cols+1), []int{}, []float64{}}
	keep := func(i, j int, v float64) {
		if v != 0 && (!lower || i >= j) {
			c.Indices, c.Values = append(c.Indices, i), append(c.Values, v)
			c.Starts[j+1]++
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
		c.Starts[j+1] += c.Starts[j]
	}
	return c
}

func (c *columns) each(fn func(i, j int, v float64)) {
	for j, end := range c.Starts[1:] {
		for k := c.Starts[j]; k < end; k++ {
			fn(c.Indices[k], j, c.Values[k])
		}
	}
}

func (p *problem) objective(x []float64) float64 {
	sum := p.constant + kernel.Dot(p.Cost, x)
	p.Hessian.each(func(i, j int, v float64) {
		if i == j {
			v /= 2
		}
		sum += v * x[i] * x[j]
	})
	return sum
}

// violation is the furthest that x passes a limit, relative to one plus the size of the terms.
func (p *problem) violation(x []float64) (worst float64) {
	activity, size := make([]float64, len(p.Min)), make([]float64, len(p.Min))
	p.Matrix.each(func(i, j int, v float64) {
		activity[i] += v * x[j]
		size[i] += math.Abs(v * x[j])
	})
	for i, v := range activity {
		worst = max(worst, max(p.Min[i]-v, v-p.Max[i])/(1+size[i]))
	}
	for j, v := range x {
		worst = max(worst, max(p.Lower[j]-v, v-p.Upper[j])/(1+math.Abs(v)))
	}
	return worst
}

const acceptance = "A problem counts as solved if the solver says so, its x keeps every limit to a relative 1e-6, and the objective " +
	"of that x is within a relative 1e-4 of the published one, or below it with the limits kept to 1e-9."

// fault says why x fails the test of acceptance, or is empty if it passes.
func (p *problem) fault(x []float64, published float64) string {
	if len(x) != len(p.Cost) {
		return "no x"
	}
	violation, objective := p.violation(x), p.objective(x)
	switch {
	case !(violation <= 1e-6):
		return fmt.Sprintf("past a limit by %.0e", violation)
	case math.Abs(objective-published) <= 1e-4*max(math.Abs(published), 1e-2), objective < published && violation <= 1e-9:
		return ""
	}
	return fmt.Sprintf("objective %.6g, not %.6g", objective, published)
}
