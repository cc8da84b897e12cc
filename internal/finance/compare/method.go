package compare

import (
	"context"
	"errors"
	"fmt"

	"github.com/frontier/frontier/internal/finance/market"
)

// Method names one of the portfolios.
type Method string

// The methods.
const (
	EqualMethod             Method = "equal"
	InverseVolatilityMethod Method = "inverse-volatility"
	RiskParityMethod        Method = "risk-parity"
	HRPMethod               Method = "hrp"
)

var titles = map[Method]string{
	EqualMethod: "Equal weights", InverseVolatilityMethod: "Inverse volatility", RiskParityMethod: "Risk parity", HRPMethod: "Hierarchical risk parity",
}

// Title is the method's name in a table or a legend.
func (m Method) Title() string {
	if title, known := titles[m]; known {
		return title
	}
	return string(m)
}

// Check refuses a name that is no method's.
func (m Method) Check() error {
	if _, known := titles[m]; !known {
		return fmt.Errorf("%q is not a portfolio to compare with; use equal, inverse-volatility, risk-parity or hrp", string(m))
	}
	return nil
}

// Weights returns the method's portfolio in a market.
func (m Method) Weights(ctx context.Context, in *market.Market) ([]float64, error) {
	if err := m.Check(); err != nil {
		return nil, err
	}
	if in == nil || len(in.Mean()) == 0 {
		return nil, errors.New("the market is empty: make it with NewMarket or Estimate")
	}
	risk, err := in.Hessian()
	switch {
	case err != nil:
		return nil, err
	case m == InverseVolatilityMethod:
		return InverseVolatility(risk), nil
	case m == RiskParityMethod:
		return RiskParity(ctx, risk)
	case m == HRPMethod:
		return HRP(ctx, risk)
	}
	return Equal(risk.Order()), nil
}
