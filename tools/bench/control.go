package main

import (
	"context"
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// The plant is a chain of masses on springs between two walls. Its state is their places and then their speeds.
// Each actuator pulls two neighbours together.
const (
	masses, states, actuators = 6, 2 * masses, masses / 2
	period                    = 0.5
	maxForce, maxPlace        = 0.5, 3.0
	maxKick                   = 0.6 // of a speed, in one period
)

// control is predictive control of the plant in closed loop. At each step it chooses the forces over the horizon
// that minimise the squares of all states and forces. The states are eliminated, so their limits are dense rows.
type control struct{ horizon, steps int }

// dynamics returns F and G such that the next state is F·state + G·forces.
func dynamics() (f, g mat.Matrix) {
	rates := mat.NewDense(states+actuators, states+actuators, nil)
	for i := range masses {
		speed := masses + i
		rates.Set(i, speed, period)
		rates.Set(speed, i, -2*period)
		if i > 0 {
			rates.Set(speed, i-1, period)
			rates.Set(speed-1, i, period)
		}
		rates.Set(speed, states+i/2, period*float64(1-2*(i%2)))
	}
	var step mat.Dense
	step.Exp(rates)
	return step.Slice(0, states, 0, states), step.Slice(0, states, states, states+actuators)
}

func identity(n int) *mat.DiagDense { return mat.NewDiagDense(n, constant(n, 1)) }

func product(factors ...mat.Matrix) *mat.Dense {
	var all mat.Dense
	all.Product(factors...)
	return &all
}

// finalWeight is the cost of a state from the horizon on, with no limits: the fixed point of Riccati's recursion.
func finalWeight(f, g mat.Matrix) (*mat.Dense, error) {
	p := mat.DenseCopyOf(identity(states))
	for range 1000 {
		var gain, closed mat.Dense
		curvature := product(g.T(), p, g)
		curvature.Add(curvature, identity(actuators))
		if err := gain.Solve(curvature, product(g.T(), p, f)); err != nil {
			return nil, err
		}
		closed.Sub(f, product(g, &gain))
		p = product(closed.T(), p, &closed)
		p.Add(p, product(gain.T(), &gain))
		p.Add(p, identity(states))
	}
	return p, nil
}

// condense returns the problem as a function of the present state.
func (c control) condense(f, g mat.Matrix, final *mat.Dense) func(state []float64) *activeset.Problem {
	n, m := actuators*c.horizon, masses*c.horizon
	h, costs := mat.DenseCopyOf(identity(n)), mat.NewDense(n, states, nil)
	rows, drift := mat.NewDense(m, n, nil), mat.NewDense(m, states, nil)
	// The state after k+1 periods is free·state + forced·forces.
	free, forced := mat.DenseCopyOf(identity(states)), mat.NewDense(states, n, nil)
	for k := range c.horizon {
		free, forced = product(f, free), product(f, forced)
		forced.Slice(0, states, k*actuators, (k+1)*actuators).(*mat.Dense).Copy(g)
		var weight mat.Matrix = identity(states)
		if k == c.horizon-1 {
			weight = final
		}
		h.Add(h, product(forced.T(), weight, forced))
		costs.Add(costs, product(forced.T(), weight, free))
		for i := range masses {
			rows.SetRow(k*masses+i, forced.RawRowView(i))
			drift.SetRow(k*masses+i, free.RawRowView(i))
		}
	}
	shared := activeset.Problem{H: mat.NewSymDense(n, h.RawMatrix().Data), A: rows, Lower: constant(n, -maxForce), Upper: constant(n, maxForce)}
	return func(state []float64) *activeset.Problem {
		p, places := shared, times(drift, state)
		p.Cost, p.Min, p.Max = times(costs, state), constant(m, -maxPlace), constant(m, maxPlace)
		kernel.Axpy(p.Min, -1, places)
		kernel.Axpy(p.Max, -1, places)
		return &p
	}
}

// job runs the loop under random kicks, and keeps its problems. A kick that no forces could contain is taken back,
// and the plant calmed.
func (c control) job(rng *rand.Rand) (job, error) {
	f, g := dynamics()
	final, err := finalWeight(f, g)
	if err != nil {
		return nil, err
	}
	problemAt, state := c.condense(f, g, final), make([]float64, states)
	var loop sequence
	for len(loop) < c.steps {
		kicked := append([]float64(nil), state...)
		for i := range masses {
			kicked[masses+i] += uniform(rng, -maxKick, maxKick)
		}
		p := problemAt(kicked)
		r, err := activeset.Solve(context.Background(), p, nil)
		switch {
		case err != nil:
			return nil, err
		case r.Status == activeset.Infeasible:
			kernel.Scale(state, 0.9, state)
		case r.Status.Solved():
			loop, state = append(loop, p), times(f, kicked)
			kernel.Axpy(state, 1, times(g, r.X[:actuators]))
		default:
			return nil, fmt.Errorf("step %d of the control loop ended as %s", len(loop), r.Status)
		}
	}
	return loop, nil
}
