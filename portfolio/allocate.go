package portfolio

import (
	"context"

	"github.com/frontier/frontier/internal/finance/compare"
)

// Allocation names a well-known portfolio that needs no expected returns.
type Allocation string

// The allocations.
const (
	EqualWeight       Allocation = "equal"
	InverseVolatility Allocation = "inverse-volatility"
	RiskParity        Allocation = "risk-parity" // every asset contributes the same share of the variance
	HRP               Allocation = "hrp"         // hierarchical risk parity, by single linkage (López de Prado 2016)
)

// Allocate returns the weights of a well-known portfolio. They are long only and sum to 1, and they follow no Rules.
// All but EqualWeight leave out assets that have no risk, such as cash. RiskParity does not exist, and is an error,
// where a long-only mix of the other assets has no risk.
func Allocate(ctx context.Context, m *Market, a Allocation) ([]float64, error) {
	return compare.Method(a).Weights(ctx, m.inner())
}
