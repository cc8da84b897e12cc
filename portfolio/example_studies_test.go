package portfolio_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/portfolio"
)

func ExampleEstimate() {
	history := &portfolio.History{
		Assets:         []string{"A", "B"},
		Returns:        mat.NewDense(4, 2, []float64{0.03, 0.015, -0.01, 0.015, 0.03, -0.005, -0.01, -0.005}),
		PeriodsPerYear: 12,
	}
	view := portfolio.View{Weights: []float64{1, 0}, Return: 0.08, Confidence: 0.5}
	market, _, err := portfolio.Estimate(history, &portfolio.EstimateOptions{Views: []portfolio.View{view}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("means %.2f, volatilities %.2f\n", market.Mean(), market.Volatilities())
	// Output: means [0.10 0.06], volatilities [0.08 0.04]
}

func ExampleSelect() {
	market, err := portfolio.NewMarket([]string{"A", "B", "C"}, []float64{0.04, 0.1, 0.12}, mat.NewDiagDense(3, []float64{0.01, 0.04, 0.09}), nil)
	if err != nil {
		log.Fatal(err)
	}
	target := portfolio.Target{Kind: portfolio.MinVariance}
	best, err := portfolio.Select(context.Background(), market, nil, target, portfolio.Cardinality{MaxAssets: 2}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f, proven: %v\n", best.Weights, best.Proven)
	// Output: [0.80 0.20 0.00], proven: true
}

func ExampleOrders() {
	assets := []string{"A", "B"}
	list, err := portfolio.Orders(assets, []float64{0.8, 0.2}, []float64{30, 70}, 1000, nil, portfolio.Cardinality{})
	if err != nil {
		log.Fatal(err)
	}
	for _, order := range list.Orders {
		fmt.Println("buy", order.Trade, assets[order.Asset])
	}
	fmt.Println("cash left:", list.CashLeft)
	// Output:
	// buy 26 A
	// buy 3 B
	// cash left: 10
}

func ExampleBacktest() {
	history := &portfolio.History{
		Assets:  []string{"Stock", "Cash"},
		Returns: mat.NewDense(4, 2, []float64{0.1, 0, 0.3, 0, -0.2, 0, 0.5, 0}),
	}
	result, err := portfolio.Backtest(context.Background(), history, nil, &portfolio.BacktestOptions{
		Window: 2, Every: 2, Target: portfolio.Target{Kind: portfolio.TargetReturn, Value: 0.1},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("weights %.2f, wealth %.2f\n", result.Rebalances[0].Weights, result.Strategy.Wealth)
	// Output: weights [0.50 0.50], wealth [1.00 0.90 1.10]
}
