package document

import (
	"context"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/portfolio"
)

func TestSearchStoppedWithoutAPortfolioIsUnproven(t *testing.T) {
	h := &portfolio.History{Assets: []string{"A"}, Returns: mat.NewDense(4, 1, nil)}
	result := &portfolio.BacktestResult{
		Strategy: portfolio.Performance{Wealth: []float64{1, 1, 1}},
		Rebalances: []portfolio.Rebalance{
			{Period: 1, Weights: []float64{0}, Skipped: context.DeadlineExceeded.Error(), Stopped: true},
			{Period: 2, Weights: []float64{0}, Skipped: portfolio.ErrUnreachable.Error()},
		},
	}
	d := NewBacktest(h, &portfolio.BacktestOptions{Window: 2, Every: 1}, result, "", Setting{}, About{})
	if d.Skipped != 2 || d.Unproven != 1 {
		t.Errorf("%d skipped and %d unproven, want 2 and 1", d.Skipped, d.Unproven)
	}
}
