// Package financetest simulates histories for tests.
package financetest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/market"
)

// Every estimator.
var (
	RiskEstimators = []estimate.RiskEstimator{estimate.SampleRisk, estimate.LedoitWolfRisk, estimate.ConstantCorrelationRisk, estimate.OASRisk, estimate.EWMARisk, estimate.PCARisk}
	MeanEstimators = []estimate.MeanEstimator{estimate.HistoricalMean, estimate.EWMAMean, estimate.BayesSteinMean, estimate.CAPMMean, estimate.BlackLittermanMean}
)

// SimulatedHistory draws daily returns from three factors.
func SimulatedHistory(seed uint64, periods, n int) *estimate.History {
	random := rand.New(rand.NewPCG(seed, 0))
	h := &estimate.History{Returns: mat.NewDense(periods, n, nil), PeriodsPerYear: 252}
	factors := mat.NewDense(periods, 3, nil)
	factors.Apply(func(_, _ int, _ float64) float64 { return 0.01 * random.NormFloat64() }, factors)
	for i := range n {
		h.Assets = append(h.Assets, fmt.Sprint("S", i))
		loadings := []float64{0.5 + random.Float64(), 0.4 * random.NormFloat64(), 0.3 * random.NormFloat64()}
		drift, noise := 0.0008*random.Float64(), 0.005+0.015*random.Float64()
		for t := range periods {
			h.Returns.Set(t, i, drift+floats.Dot(loadings, factors.RawRowView(t))+noise*random.NormFloat64())
		}
	}
	return h
}

// MustEstimate fails the test if there is no estimate.
func MustEstimate(t testing.TB, h *estimate.History, opts *estimate.Options) *market.Market {
	t.Helper()
	m, _, err := estimate.Market(h, opts)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// WithGap removes the returns of one asset in the periods [from, to).
func WithGap(h *estimate.History, asset, from, to int) *estimate.History {
	for t := from; t < to; t++ {
		h.Returns.Set(t, asset, math.NaN())
	}
	return h
}
