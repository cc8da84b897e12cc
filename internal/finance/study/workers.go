package study

import (
	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/memory"
)

// workers returns how many markets of n assets may be estimated and traced at once. Each takes a few copies of its
// returns and of a square matrix: the covariance, or for principal components the products of the shorter side.
func workers(periods, n int, risk estimate.RiskEstimator) int {
	order := float64(n)
	if risk == estimate.PCARisk {
		order = min(order, float64(periods))
	}
	return memory.Workers(8 * 3 * (float64(periods)*float64(n) + order*order))
}
