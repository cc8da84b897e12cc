package parametric

import (
	"context"
	"math"
	"math/big"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/solver/engine"
	"github.com/frontier/frontier/internal/solver/qp"
	"github.com/frontier/frontier/internal/solver/wolfe"
)

// roundedExact is the largest residual with which an exact segment is reported in floating point.
const roundedExact = 1e-6

// traceExactly traces by Wolfe's long form.
func (r *recorder) traceExactly(ctx context.Context, from, to float64) error {
	p, err := r.m.Rational()
	if err != nil {
		return err
	}
	r.path.Method = activeset.Wolfe
	path, err := wolfe.Sweep(ctx, p, from, to)
	if err != nil && ctx.Err() != nil {
		r.path.Before, r.path.After = Limit, Limit
		return nil
	}
	if err != nil {
		return err
	}
	ends := map[wolfe.Status]End{wolfe.Optimal: Range, wolfe.Infeasible: Infeasible, wolfe.Unbounded: Unbounded}
	r.path.Before, r.path.After = ends[path.Before], ends[path.After]
	withRows := func(x []*big.Rat) []float64 {
		v := append(qp.Floats(x), make([]float64, r.m.M)...)
		r.m.A.Times(v[r.m.N:], v)
		return v
	}
	checker, worst := qp.NewPathChecker(r.m), qp.Residuals{}
	for _, s := range path.Segments {
		piece := qp.Piece{From: qp.Floats([]*big.Rat{s.From})[0], To: math.Inf(1),
			V: withRows(s.X), DV: withRows(s.DX), Z: qp.Floats(s.Z, s.Y), DZ: qp.Floats(s.DZ, s.DY)}
		if s.To != nil {
			piece.To, _ = s.To.Float64()
		}
		var sides []engine.Side
		for _, side := range s.Side {
			sides = append(sides, engine.Side(side))
		}
		if worst = worst.Join(checker.Measure(&piece)); !(worst.Worst() <= roundedExact) {
			r.path.After = Numerical
			break
		}
		r.path.Residuals = activeset.Residuals(worst)
		if !r.add(&piece, sides, 0, &ExactSegment{From: s.From, To: s.To, X: s.X, DX: s.DX}) {
			r.path.After = Limit
			break
		}
	}
	r.finish()
	return nil
}
