package portfolio_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/portfolio"
)

func twoAssets() *portfolio.Market {
	market, err := portfolio.NewMarket([]string{"A", "B"}, []float64{0.10, 0.05}, mat.NewSymDense(2, []float64{0.04, 0, 0, 0.01}), nil)
	if err != nil {
		log.Fatal(err)
	}
	return market
}

func Example() {
	frontier, err := portfolio.Trace(context.Background(), twoAssets(), &portfolio.Rules{Upper: []float64{0.7, 1}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	for k, c := range frontier.Corners {
		fmt.Printf("return %.3f, weights %.2f\n", c.Return, frontier.Weights(nil, k))
		for _, e := range frontier.Events(k) {
			fmt.Println(e.Text)
		}
	}
	best, err := frontier.Choose(portfolio.Target{Kind: portfolio.MaxSharpe})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the greatest Sharpe ratio is at %.3f\n", best.Weights)
	// Output:
	// return 0.060, weights [0.20 0.80]
	// return 0.085, weights [0.70 0.30]
	// A reaches its 70% cap
	// the greatest Sharpe ratio is at [0.333 0.667]
}

// How far can the expected return of A be wrong before the portfolio is all or nothing?
func ExampleVary() {
	v, err := portfolio.Vary(context.Background(), twoAssets(), nil, portfolio.Input{Kind: portfolio.VaryMean, Index: 0}, 0.5, 0, 0.2, nil)
	if err != nil {
		log.Fatal(err)
	}
	for k, s := range v.Path.Segments {
		for _, e := range v.Events[k] {
			fmt.Printf("at %.2f, %s\n", s.From, e.Text)
		}
	}
	// Output:
	// at 0.03, A enters
	// at 0.13, B drops out
}
