package load_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/portfolio"
	"github.com/frontier/frontier/portfolio/load"
)

// stream stands in for load.Path, which names a file on disk.
func stream(name, text string) load.File {
	return load.File{Name: name, Reader: strings.NewReader(text)}
}

func Example() {
	data, err := load.Read(nil, stream("prices.csv", `Date;ACME;BOLT
31.01.2024;100,00;50,00
29.02.2024;104,00;50,50
31.03.2024;101,00;51,50
30.04.2024;107,00;51,00`))
	if err != nil {
		log.Fatal(err)
	}
	mandate, err := data.ReadMandate(load.MandateFiles{Assets: stream("assets.csv", "asset,max\nBOLT,60%")}, nil)
	if err != nil {
		log.Fatal(err)
	}
	market, err := data.Estimate(nil)
	if err != nil {
		log.Fatal(err)
	}
	frontier, err := portfolio.Trace(context.Background(), market, &mandate.Rules, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.2f\n", data.Assets, frontier.Weights(nil, 0))
	fmt.Println(data.Notes[0])
	// Output:
	// [ACME BOLT] [0.40 0.60]
	// dates are read day first (--dates overrides this)
}

func ExampleFromPrices() {
	monday := time.Date(2024, 1, 8, 0, 0, 0, 0, time.UTC)
	dates := []time.Time{monday, monday.AddDate(0, 0, 7), monday.AddDate(0, 0, 14)}
	prices := mat.NewDense(3, 2, []float64{
		100, 50,
		110, 49,
		99, 49.49,
	})
	data, err := load.FromPrices([]string{"ACME", "BOLT"}, dates, prices, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f, %v periods a year\n", data.History.Returns.RawMatrix().Data, data.History.PeriodsPerYear)
	// Output: [0.10 -0.02 -0.10 0.01], 52 periods a year
}

func ExampleReadMarket() {
	data, err := load.ReadMarket(load.MarketFiles{
		Mean: stream("mean.csv", "asset,mean\nStocks,8%\nBonds,3%"),
		Cov:  stream("cov.csv", ",Bonds,Stocks\nBonds,0.0025\nStocks,0.001,0.04"),
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(data.Assets, data.Market.Mean(), data.Market.Volatilities())
	// Output: [Stocks Bonds] [0.08 0.03] [0.2 0.05]
}
