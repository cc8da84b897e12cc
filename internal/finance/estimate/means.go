package estimate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// means estimates yearly expected returns. Those of BlackLittermanMean are left to applyBeliefs.
func (e *Estimator) means(counts []float64, risk mat.Symmetric) ([]float64, error) {
	if decay := e.Mean == EWMAMean; decay != (e.Risk == EWMARisk) {
		if err := e.centre(counts, decay); err != nil {
			return nil, err
		}
	}
	mean := make([]float64, e.n)
	kernel.Scale(mean, e.perYear, e.data.mean)
	switch e.Mean {
	case "", HistoricalMean:
		e.note("means: arithmetic")
	case EWMAMean:
		e.note("means: exponentially weighted, with a half-life of %.4g periods", e.HalfLife)
	case BayesSteinMean:
		return mean, e.bayesStein(mean, risk)
	case CAPMMean:
		return mean, e.capm(mean)
	}
	return mean, nil
}

// bayesStein shrinks the means of the risky assets toward that of their least-variance portfolio (Jorion 1986).
func (e *Estimator) bayesStein(mean []float64, risk mat.Symmetric) error {
	var risky []int
	for i := range mean {
		if risk.At(i, i) > 0 {
			risky = append(risky, i)
		}
	}
	if len(risky) == 0 {
		e.note("means: arithmetic, since no asset has risk")
		return nil
	}
	n, periods, unbias := float64(len(risky)), e.data.effectivePeriods(), 1.0
	if e.Risk == "" || e.Risk == SampleRisk {
		if periods <= n+2 {
			return fmt.Errorf("with the sample covariance, Bayes–Stein means need more than %.0f periods and there are %.0f; "+
				"use a shrinkage estimator of risk, such as ledoit-wolf", n+2, periods)
		}
		unbias = (periods - n - 2) / (periods - 1) // the inverse of a sample covariance is too large
	}
	solve := e.riskSolver(risk, risky)
	if solve == nil {
		return errors.New("the covariance is singular, and Bayes–Stein means need its inverse; use a shrinkage estimator of risk, such as ledoit-wolf")
	}
	excess := make([]float64, len(risky))
	for k, i := range risky {
		excess[k] = mean[i]
	}
	least := solve(slices.Repeat([]float64{1}, len(risky)))
	target := floats.Dot(least, excess) / floats.Sum(least)
	floats.AddConst(-target, excess)
	distance := unbias * floats.Dot(excess, solve(excess)) / e.perYear
	intensity := (n + 2) / (n + 2 + periods*distance)
	for k, i := range risky {
		mean[i] -= intensity * excess[k]
	}
	e.note("means: Bayes–Stein, moved %.3g%% of the way to %.3g%%, the mean of the least-variance portfolio", 100*intensity, 100*target)
	return nil
}

// riskSolver returns a function that solves with the covariance of the given assets, or nil if that is singular.
func (e *Estimator) riskSolver(risk mat.Symmetric, assets []int) func([]float64) []float64 {
	model, ok := risk.(*activeset.LowRank)
	if !ok {
		return definiteSolver(&e.work, len(assets), func(i, j int) float64 { return risk.At(assets[i], assets[j]) })
	}
	// Woodbury's identity; the core of principalComponents is diagonal.
	loadings, core, specific := model.Parts()
	k := core.SymmetricDim()
	if slices.ContainsFunc(assets, func(i int) bool { return specific[i] == 0 }) {
		if len(assets) > 2*k {
			return nil
		}
		return definiteSolver(&e.work, len(assets), func(i, j int) float64 { return risk.At(assets[i], assets[j]) })
	}
	inner := definiteSolver(&e.work, k, func(f, g int) (sum float64) {
		if f == g {
			sum = 1 / core.At(f, f)
		}
		for _, i := range assets {
			sum += loadings.At(i, f) * loadings.At(i, g) / specific[i]
		}
		return sum
	})
	if inner == nil {
		return nil
	}
	return func(b []float64) []float64 {
		exposure, x := make([]float64, k), make([]float64, len(b))
		for p, i := range assets {
			kernel.Axpy(exposure, b[p]/specific[i], loadings.RawRowView(i))
		}
		exposure = inner(exposure)
		for p, i := range assets {
			x[p] = (b[p] - kernel.Dot(exposure, loadings.RawRowView(i))) / specific[i]
		}
		return x
	}
}

// definiteSolver factorises the matrix with the given lower triangle. It returns nil unless that is safely positive definite.
func definiteSolver(work *kernel.Workspace, n int, at func(i, j int) float64) func([]float64) []float64 {
	l := make([]float64, n*n)
	for i := range n {
		for j := range i + 1 {
			l[i*n+j] = at(i, j)
		}
	}
	size := deviations(l, n)
	if work.Cholesky(l, n, n) < n {
		return nil
	}
	for i := range n {
		if l[i*n+i] < 1e-6*size[i] {
			return nil
		}
	}
	return func(b []float64) []float64 {
		x := slices.Clone(b)
		for i := range n {
			x[i] = (x[i] - kernel.Dot(x[:i], l[i*n:])) / l[i*n+i]
		}
		for i := n - 1; i >= 0; i-- {
			x[i] /= l[i*n+i]
			kernel.Axpy(x[:i], -x[i], l[i*n:])
		}
		return x
	}
}

// capm sets each mean from the asset's beta, over the periods that it shares with the market.
func (e *Estimator) capm(mean []float64) error {
	c := &e.data
	market, source := e.marketReturns()
	var total, average float64
	for k, r := range market {
		if !math.IsNaN(r) {
			total += c.weight[k]
			average += c.weight[k] * r
		}
	}
	average /= total
	type moments struct{ w, x, y, xx, xy float64 }
	sums := make([]moments, e.n)
	e.eachReturn(func(k, i int, r float64) {
		if w, x, y, s := c.weight[k], market[k]-average, r-c.mean[i], &sums[i]; !math.IsNaN(x) {
			*s = moments{s.w + w, s.x + w*x, s.y + w*y, s.xx + w*x*x, s.xy + w*x*y}
		}
	})
	premium := average*e.perYear - e.RiskFree
	for i, s := range sums {
		spread := s.xx - s.x*s.x/s.w
		if !(spread > 1e-12*s.xx+s.w*RoundingOfReturns*RoundingOfReturns) {
			return fmt.Errorf("%s has no beta, since the market's return does not vary over the periods that they share", e.assets[i])
		}
		mean[i] = e.RiskFree + (s.xy-s.x*s.y/s.w)/spread*premium
	}
	e.note("means: CAPM, with a risk-free rate of %.3g%% and a premium of %.3g%% on %s", 100*e.RiskFree, 100*premium, source)
	return nil
}

// marketReturns gives the market's return in each row of e.data, or NaN, and says what the market is.
func (e *Estimator) marketReturns() (returns []float64, source string) {
	returns = make([]float64, len(e.data.period))
	if e.MarketReturns != nil {
		for k, t := range e.data.period {
			returns[k] = e.MarketReturns[t]
		}
		return returns, "the index"
	}
	weights, source := e.marketPortfolio(e.n)
	present := make([]float64, len(returns))
	e.eachReturn(func(k, i int, r float64) {
		returns[k] += weights[i] * r
		present[k] += weights[i]
	})
	floats.Div(returns, present)
	return returns, source
}
