package portfolio_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/portfolio"
)

func ExampleAllocate() {
	covariance := mat.NewSymDense(3, []float64{0.04, 0.03, 0, 0.03, 0.09, 0, 0, 0, 0.01})
	market, err := portfolio.NewMarket([]string{"Stocks", "Property", "Bonds"}, []float64{0.07, 0.08, 0.03}, covariance, nil)
	if err != nil {
		log.Fatal(err)
	}
	weights, err := portfolio.Allocate(context.Background(), market, portfolio.RiskParity)
	if err != nil {
		log.Fatal(err)
	}
	shares, err := market.RiskShares(weights, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("weights %.3f\nshares of risk %.3f\n", weights, shares)
	// Output:
	// weights [0.243 0.162 0.595]
	// shares of risk [0.333 0.333 0.333]
}
