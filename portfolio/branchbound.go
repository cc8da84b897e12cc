package portfolio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/kernel"
)

// mostAssetsForCurvature keeps the inverse in diagonalBelow to a fraction of a second.
const mostAssetsForCurvature = 600

// scoreCurvature returns d such that, if w minimises the score over a convex set, any v in the set scores
// at least Σ dᵢ(vᵢ − wᵢ)² more. That holds for the quadratic scores whenever Σ − diag(d) is semidefinite.
func scoreCurvature(risk mat.Symmetric, kind TargetKind) []float64 {
	d := make([]float64, risk.SymmetricDim())
	switch kind {
	case MinVariance, TargetReturn:
		copy(d, diagonalBelow(risk))
	case TargetLambda:
		copy(d, diagonalBelow(risk))
		kernel.Scale(d, 0.5, d)
	}
	return d
}

// diagonalBelow returns a diagonal that can be taken from a covariance and leave it semidefinite, or nil for zeros:
// as large a multiple as bisection finds of the variances that the other assets cannot explain.
func diagonalBelow(risk mat.Symmetric) []float64 {
	if model, ok := risk.(*activeset.LowRank); ok {
		_, _, specific := model.Parts()
		return specific
	}
	n := risk.SymmetricDim()
	var factor mat.Cholesky
	var inverse mat.SymDense
	if n > mostAssetsForCurvature || !factor.Factorize(risk) || factor.InverseTo(&inverse) != nil {
		return nil
	}
	work, trial := kernel.Workspace{Serial: true}, make([]float64, n*n)
	low, high := 0.0, 1.0
	for range 7 {
		middle := (low + high) / 2
		for i := range n {
			for j := range i + 1 {
				trial[i*n+j] = risk.At(i, j)
			}
			trial[i*n+i] -= middle / inverse.At(i, i)
		}
		if work.Cholesky(trial, n, n) == n {
			low = middle
		} else {
			high = middle
		}
	}
	d := make([]float64, n)
	for i := range d {
		d[i] = 0.999 * low / inverse.At(i, i)
	}
	return d
}

// leastRise bounds how much more than w any portfolio scores that keeps the present decisions and the cardinality.
// w minimises the score under these decisions or fewer.
func (s *search) leastRise(w []float64) (rise float64) {
	s.costs = s.costs[:0]
	for i, v := range w {
		if s.stances[i] != undecided {
			move := max(s.lower[i]-v, v-s.upper[i], 0)
			rise += s.curvature[i] * move * move
		} else if v != 0 {
			short := max(s.minPosition-math.Abs(v), 0)
			drop := s.curvature[i] * v * v
			least := min(drop, s.curvature[i]*short*short)
			rise += least
			s.costs = append(s.costs, drop-least)
		}
	}
	if excess := len(s.costs) - max(s.maxAssets-s.held, 0); excess > 0 {
		slices.Sort(s.costs)
		for _, cost := range s.costs[:excess] {
			rise += cost
		}
	}
	return rise
}
