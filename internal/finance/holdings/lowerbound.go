package holdings

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/mandate"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// mostAssetsForCurvature keeps the inverse in diagonalBelow to a fraction of a second.
const mostAssetsForCurvature = 600

// curvature returns d such that any v has a variance of at least Σ dᵢvᵢ². For a Sharpe ratio it is zero for the
// benchmark's assets, whose absence bounds nothing: see leastScore.
func curvature(risk mat.Symmetric, rules *mandate.Rules, kind mandate.TargetKind) []float64 {
	d := make([]float64, risk.SymmetricDim())
	if rules.Measure.Downside() {
		return d // A trade may leave the tail as it was.
	}
	copy(d, diagonalBelow(risk))
	for i := range d {
		if kind == mandate.RatioOver && rules.Benchmark != nil && rules.Benchmark[i] != 0 {
			d[i] = 0
		}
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

// leastScore bounds the score of any v that keeps the present decisions and the cardinality, given the p that is best
// under these decisions or fewer. Since p is optimal at its λ, v's variance − 2λ·return is greater by at least that of v − p.
func (s *search) leastScore(p mandate.Portfolio, score float64) float64 {
	distance, variance := s.leastDistance(p.Weights), p.Volatility*p.Volatility
	switch t := s.target; {
	case distance == 0 || math.IsInf(p.Lambda, 1):
		return score
	case t.Kind == mandate.TargetLambda:
		return score + distance/2
	case t.Kind == mandate.TargetRisk && p.Lambda > 0:
		return score + max(distance-max(t.Value*t.Value-variance, 0), 0)/(2*p.Lambda)
	case t.Kind == mandate.TargetRisk:
		return score
	case t.Kind == mandate.RatioOver:
		// v's ratio is at most p's times their correlation.
		return score * math.Sqrt(max(1-distance/variance, 0))
	}
	return score + distance
}

// leastDistance bounds the variance of v − w. For a Sharpe ratio the bound must hold for any multiple of v,
// so that only the assets that v drops count.
func (s *search) leastDistance(w []float64) (distance float64) {
	anyMultiple := s.target.Kind == mandate.RatioOver
	s.costs = s.costs[:0]
	for i, v := range w {
		switch st := s.stances[i]; {
		case st == notHeld, st != undecided && !anyMultiple:
			move := max(s.lower[i]-v, v-s.upper[i], 0)
			distance += s.curvature[i] * move * move
		case st == undecided && v != 0:
			drop, least := s.curvature[i]*v*v, 0.0
			if short := s.minPosition - math.Abs(v); short > 0 && !anyMultiple {
				least = min(drop, s.curvature[i]*short*short)
			}
			distance += least
			s.costs = append(s.costs, drop-least)
		}
	}
	if excess := len(s.costs) - max(s.maxAssets-s.held, 0); excess > 0 {
		slices.Sort(s.costs)
		for _, cost := range s.costs[:excess] {
			distance += cost
		}
	}
	return distance
}
