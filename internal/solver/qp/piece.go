package qp

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// Piece is a stretch of a path, on which the values are V + (t − From)·DV, and likewise the multipliers.
type Piece struct {
	From, To     float64
	V, DV, Z, DZ []float64
	// Objective is the value at From.
	Objective float64
}

// PathChecker measures the pieces of a path in turn. It checks each at both ends, which proves all between.
type PathChecker struct {
	checker *Checker
	// The last point checked, at which most pieces start.
	v, z         []float64
	t, objective float64
	residuals    Residuals
}

// NewPathChecker returns a checker for the paths of m.
func NewPathChecker(m *Model) *PathChecker {
	c := &PathChecker{checker: NewChecker(m), t: math.NaN()}
	Carve(m.Size(), &c.v, &c.z)
	return c
}

// Measure sets the objective of a piece, and returns the worse of the residuals at its ends.
// A piece without end is checked far out.
func (c *PathChecker) Measure(p *Piece) Residuals {
	if c.t != p.From || !unchanged(c.v, p.V) || !unchanged(c.z, p.Z) {
		c.measure(p, p.From)
	}
	first, end := c.residuals, p.To
	if p.Objective = c.objective; math.IsInf(end, 0) {
		end = p.From + math.Copysign(1000*(1+math.Abs(p.From)), end)
	}
	c.measure(p, end)
	return first.Join(c.residuals)
}

func (c *PathChecker) measure(p *Piece, t float64) {
	copy(c.v, p.V)
	copy(c.z, p.Z)
	kernel.Axpy(c.v, t-p.From, p.DV)
	kernel.Axpy(c.z, t-p.From, p.DZ)
	c.t = t
	c.objective, c.residuals = c.checker.Measure(c.v, c.z, t)
}

// unchanged reports whether two vectors differ only in their last digits, element by element.
func unchanged(a, b []float64) bool {
	for j, v := range b {
		if !(math.Abs(a[j]-v) <= negligible*(1+math.Abs(v))) {
			return false
		}
	}
	return true
}
