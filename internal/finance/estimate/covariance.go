package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// risk estimates the yearly covariance from e.data, which it may change.
func (e *Estimator) risk() (mat.Symmetric, error) {
	if e.Risk == PCARisk {
		return e.principalComponents()
	}
	c, n := &e.data, e.n
	if e.covariance == nil {
		e.covariance = kernel.Floats(n * n)
	}
	s := e.covariance
	for row := range slices.Chunk(s, n) {
		clear(row) // One call for gigabytes could not be preempted, and would hold up a time limit.
	}
	e.work.UpdateLower(s, n, n, c.x, n, c.weight)

	var correlation []float64
	if e.gapped != nil {
		var err error
		if correlation, err = e.pairwiseCorrelation(s); err != nil {
			return nil, err
		}
	}
	// The shrinkage estimators are defined with the divisor T.
	divisor := c.sum
	if e.Risk == "" || e.Risk == SampleRisk || e.Risk == EWMARisk {
		divisor = c.divisor
	}
	e.divideProducts(s, divisor)
	intensity := e.shrinkage(s)
	if e.gapped != nil {
		sigma := deviations(s, n)
		for i := range n {
			for j := range i {
				s[i*n+j] = correlation[i*n+j] * sigma[i] * sigma[j]
			}
		}
	}
	switch e.Risk {
	case LedoitWolfRisk, OASRisk:
		shrinkToIdentity(s, n, intensity)
		e.note("risk: %s, the sample covariance moved %.3g%% of the way to equal variances and no correlation", e.Risk, 100*intensity)
	case ConstantCorrelationRisk:
		common := shrinkToCommonCorrelation(s, n, intensity)
		e.note("risk: the sample covariance moved %.3g%% of the way to a constant correlation of %.3g", 100*intensity, common)
	case EWMARisk:
		e.note("risk: exponentially weighted covariance, with a half-life of %.4g periods", e.HalfLife)
	default:
		e.note("risk: sample covariance")
	}
	for i := range n {
		kernel.Scale(s[i*n:i*n+i+1], e.perYear, s[i*n:i*n+i+1])
	}
	market.FillUpperTriangle(s, n)
	return mat.NewSymDense(n, s), nil
}

// divideProducts divides element (i, j) of a lower triangle by the geometric mean of two divisors.
func (e *Estimator) divideProducts(s, divisor []float64) {
	for i := range e.n {
		row := s[i*e.n : i*e.n+i+1]
		if e.gapped == nil {
			kernel.Scale(row, 1/divisor[i], row)
			continue
		}
		for j := range row {
			row[j] /= math.Sqrt(divisor[i]) * math.Sqrt(divisor[j])
		}
	}
}

func deviations(s []float64, n int) []float64 {
	sigma := make([]float64, n)
	for i := range sigma {
		sigma[i] = math.Sqrt(s[i*n+i])
	}
	return sigma
}

// shrinkage is the weight of the target, for the lower triangle s of the second moments of e.data.
func (e *Estimator) shrinkage(s []float64) float64 {
	if e.Risk != LedoitWolfRisk && e.Risk != OASRisk && e.Risk != ConstantCorrelationRisk {
		return 0
	}
	c, n := &e.data, e.n
	if e.gapped != nil {
		// Stretching a short series to its own variance makes its moments as noisy as its length implies.
		e.eachReturn(func(k, i int, _ float64) { c.x[k*n+i] *= math.Sqrt(c.total / c.sum[i]) })
	}
	var trace, squares, fourth float64
	for i := range n {
		row := s[i*n : i*n+i]
		trace += s[i*n+i]
		squares += 2*kernel.Dot(row, row) + s[i*n+i]*s[i*n+i]
	}
	for k, w := range c.weight {
		norm := kernel.Dot(c.row(k), c.row(k))
		fourth += w * norm * norm / c.total
	}
	p := float64(n)
	var noise, distance float64
	switch e.Risk {
	case LedoitWolfRisk: // Ledoit and Wolf, "A well-conditioned estimator…", 2004
		noise, distance = (fourth-squares)/c.total, squares-trace*trace/p
	case OASRisk: // Chen, Wiesel, Eldar and Hero 2010, less the terms in 2/p, as in scikit-learn
		noise, distance = squares+trace*trace, (c.effectivePeriods()+1)*(squares-trace*trace/p)
	default:
		var shared float64
		shared, distance = e.commonCorrelationTerms(s)
		noise = (fourth - squares - shared) / c.total
	}
	if distance <= 0 {
		return 0 // s is its own target
	}
	return min(max(noise/distance, 0), 1)
}

// commonCorrelationTerms returns ρ and γ of Ledoit and Wolf, "Honey, I shrunk the sample covariance matrix", 2004.
func (e *Estimator) commonCorrelationTerms(s []float64) (rho, gamma float64) {
	c, n := &e.data, e.n
	sigma := deviations(s, n)
	common := meanCorrelation(s, sigma)
	var own, cross float64 // the sums of π_ii, and over i ≠ j of (σ_j/σ_i)·θ_ii,ij
	for k, w := range c.weight {
		var fourth, cubes float64
		for i, x := range c.row(k) {
			if sigma[i] > 0 {
				fourth += x * x * x * x
				cubes += x * x * x / sigma[i]
			}
		}
		own += w / c.total * fourth
		cross += w / c.total * (cubes*kernel.Dot(sigma, c.row(k)) - fourth)
	}
	for i := range n {
		own -= s[i*n+i] * s[i*n+i]
		for j, v := range s[i*n : i*n+i] {
			cross -= 2 * sigma[i] * sigma[j] * v
			d := v - common*sigma[i]*sigma[j]
			gamma += 2 * d * d
		}
	}
	return own + common*cross, gamma
}

// meanCorrelation averages over the pairs of assets that have risk.
func meanCorrelation(s, sigma []float64) float64 {
	n := len(sigma)
	var sum, pairs float64
	for i := range n {
		for j, v := range s[i*n : i*n+i] {
			if sigma[i] > 0 && sigma[j] > 0 {
				sum += v / sigma[i] / sigma[j]
				pairs++
			}
		}
	}
	return sum / max(pairs, 1)
}

func shrinkToIdentity(s []float64, n int, intensity float64) {
	var trace float64
	for i := range n {
		trace += s[i*n+i]
	}
	for i := range n {
		kernel.Scale(s[i*n:i*n+i+1], 1-intensity, s[i*n:i*n+i+1])
		s[i*n+i] += intensity * trace / float64(n)
	}
}

func shrinkToCommonCorrelation(s []float64, n int, intensity float64) (common float64) {
	sigma := deviations(s, n)
	common = meanCorrelation(s, sigma)
	for i := range n {
		row := s[i*n : i*n+i]
		kernel.Scale(row, 1-intensity, row)
		kernel.Axpy(row, intensity*common*sigma[i], sigma)
	}
	return common
}
