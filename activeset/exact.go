package activeset

import (
	"context"
	"math/big"
	"strconv"

	"github.com/frontier/frontier/internal/solver/engine"
	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
	"github.com/frontier/frontier/internal/solver/wolfe"
)

// solveExactly solves by Wolfe's short form.
func (s *Solver) solveExactly(ctx context.Context) (*Result, error) {
	m := s.model
	p, err := m.Rational()
	if err != nil {
		return nil, err
	}
	r := &engine.Result{Status: engine.Limit, Method: kkt.Method(Wolfe), Guess: engine.GuessNone,
		X: make([]float64, m.Size()), Z: make([]float64, m.Size()), Side: make([]engine.Side, m.Size())}
	solution, err := wolfe.Solve(ctx, p)
	if err != nil && ctx.Err() != nil {
		return s.report(ctx, r), nil
	}
	if err != nil {
		return nil, err
	}
	r.Status = map[wolfe.Status]engine.Status{wolfe.Optimal: engine.Optimal, wolfe.Infeasible: engine.Infeasible,
		wolfe.Unbounded: engine.Unbounded}[solution.Status]
	r.Iterations, r.Ray, r.Farkas = solution.Pivots, qp.Floats(solution.Ray), qp.Floats(solution.Farkas)
	copy(r.X, qp.Floats(solution.X))
	copy(r.Z, qp.Floats(solution.Z, solution.Y))
	for j, z := range r.Z {
		if z > 0 || m.Fixed(j) || j < m.N && r.X[j] == m.Lower[j] {
			r.Side[j] = engine.Lower
		} else if z < 0 || j < m.N && r.X[j] == m.Upper[j] {
			r.Side[j] = engine.Upper
		}
	}
	checker := qp.NewChecker(m)
	r.Objective, r.Residuals = checker.Measure(r.X, r.Z, 0)
	copy(r.X[m.N:], checker.Activity())
	result := s.report(ctx, r)
	if result.Status == Optimal {
		objective, _ := new(big.Rat).SetString(strconv.FormatFloat(s.data.Constant, 'g', -1, 64))
		result.Exact = &Exact{Objective: objective.Add(objective, solution.Objective), X: solution.X, Y: solution.Y, Z: solution.Z}
		result.Objective, _ = objective.Float64()
	}
	return result, nil
}
