package plots_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

func Example() {
	risk := mat.NewSymDense(2, []float64{0.04, 0, 0, 0.01})
	market, err := portfolio.NewMarket([]string{"Stocks", "Bonds"}, []float64{0.10, 0.05}, risk, nil)
	if err != nil {
		log.Fatal(err)
	}
	frontier, err := portfolio.Trace(context.Background(), market, nil, nil)
	if err != nil {
		log.Fatal(err)
	}

	drawn := plots.NewFrontier(frontier, nil, 0.02)
	figure, err := drawn.Figure(plots.WeightsView)
	if err != nil {
		log.Fatal(err)
	}
	var picture, page bytes.Buffer
	if err := figure.Write(&picture, plots.PDF); err != nil { // or figure.Save("weights.pdf")
		log.Fatal(err)
	}
	if err := drawn.WritePage(&page, &plots.About{Title: "Two funds"}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(drawn.Views())
	fmt.Println(figure.Title + ": " + figure.Subtitle)
	// Output:
	// [frontier weights limits]
	// Weights along the efficient frontier: 2 assets, 2 corner portfolios
}

func ExampleBars() {
	bars := plots.Bars{
		Title: "Order list", Label: "Weight", Percent: true, Names: []string{"Stocks", "Bonds"},
		Series: []plots.Series{{Name: "Target", Values: []float64{0.6, 0.4}}, {Name: "Achieved", Values: []float64{0.597, 0.398}}},
	}
	figure, err := bars.Figure()
	if err != nil {
		log.Fatal(err)
	}
	var picture bytes.Buffer
	if err := figure.Write(&picture, plots.SVG); err != nil {
		log.Fatal(err)
	}
	fmt.Println(bytes.Contains(picture.Bytes(), []byte("59.70%")))
	// Output: true
}
