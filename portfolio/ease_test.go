package portfolio_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/portfolio"
	"github.com/frontier/frontier/portfolio/load"
)

func ExampleRules_LimitGroup() {
	market := twoAssets()
	var rules portfolio.Rules
	rules.LimitWeights(market.Assets(), 0, 0.75)
	if err := rules.LimitGroup(market.Assets(), "Tech", 0, 0.6, "A"); err != nil {
		log.Fatal(err)
	}
	frontier, err := portfolio.Trace(context.Background(), market, &rules, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("from %.2f to %.2f\n", frontier.Weights(nil, 0), frontier.Weights(nil, 1))
	// Output: from [0.25 0.75] to [0.60 0.40]
}

// The mix of two assets whose worst quarter of months is mildest.
func ExampleMeasure() {
	history := &portfolio.History{Assets: []string{"A", "B"}, PeriodsPerYear: 12,
		Returns: mat.NewDense(4, 2, []float64{-0.06, 0.02, 0.02, -0.02, 0.05, 0.01, 0.03, 0.01})}
	market, _, err := portfolio.Estimate(history, nil)
	if err != nil {
		log.Fatal(err)
	}
	rules := &portfolio.Rules{Measure: portfolio.Measure{Kind: portfolio.CVaR, Confidence: 0.75}}
	frontier, err := portfolio.Trace(context.Background(), market, rules, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f loses %.4f\n", frontier.Weights(nil, 0), frontier.Corners[0].Risk)
	// Output: [0.333 0.667] loses 0.0067
}

func TestLimitLeftOutIsNone(t *testing.T) {
	for _, l := range []portfolio.Limit{{Coefficients: []float64{1, 0}, Min: 0.5}, {Coefficients: []float64{-1, 0}, Max: -0.5}} {
		f, err := portfolio.Trace(t.Context(), twoAssets(), &portfolio.Rules{Limits: []portfolio.Limit{l}}, nil)
		if err != nil || len(f.Corners) != 2 || math.Abs(f.Weights(nil, 0)[0]-0.5) > 1e-12 || f.Weights(nil, 1)[1] != 0 {
			t.Errorf("%v should keep A between 50%% and 100%%; the error is %v", l, err)
		}
	}
	data := &load.Data{Assets: []string{"A", "B"}}
	written, err := data.ReadMandate(load.MandateFiles{Limits: load.File{Name: "limits", Reader: strings.NewReader("attribute,group,min,max\nasset,A,0.1,0\n")}}, nil)
	if err == nil {
		_, err = portfolio.Trace(t.Context(), twoAssets(), &written.Rules, nil)
	}
	if _, ok := errors.AsType[*portfolio.InfeasibleError](err); !ok || !strings.Contains(err.Error(), "its 0% cap") {
		t.Errorf("a cap of zero in a file gives %v", err)
	}
	if err := new(portfolio.Rules).LimitGroup(data.Assets, "Tech", 0, 1, "C"); err == nil {
		t.Error("a group may name an asset that does not exist")
	}
}

func TestResultsGoIntoJSON(t *testing.T) {
	rules := &portfolio.Rules{Upper: []float64{1, 0.7}}
	f, err := portfolio.Trace(t.Context(), twoAssets(), rules, nil)
	if err != nil {
		t.Fatal(err)
	}
	least, _ := f.Choose(portfolio.Target{Kind: portfolio.MinVariance})
	one, _ := portfolio.Select(t.Context(), twoAssets(), rules, portfolio.Target{Kind: portfolio.MinVariance}, portfolio.Cardinality{MaxAssets: 1}, nil)
	text, err := json.Marshal(map[string]any{"Corners": f.Corners, "Frontier": f, "Binding": f.Binding(least), "Selection": one})
	var back struct {
		Corners   []portfolio.Corner
		Selection portfolio.Selection
	}
	if err := errors.Join(err, json.Unmarshal(text, &back)); err != nil || !slices.Equal(back.Corners, f.Corners) || !back.Selection.Proven || !slices.Equal(back.Selection.Weights, one.Weights) {
		t.Errorf("%s reads back as %v, with the error %v", text, back, err)
	}
}

func TestAStructThatEmbedsAPortfolioKeepsItsFieldsInJSON(t *testing.T) {
	text, err := json.Marshal(struct {
		portfolio.Portfolio
		Client string
	}{Client: "pension"})
	if err != nil || !strings.Contains(string(text), `"Client":"pension"`) {
		t.Errorf("got %s, %v", text, err)
	}
}

func TestEstimateDoubtsPricesAndRefusesHugeMatrices(t *testing.T) {
	prices := &portfolio.History{Assets: []string{"A", "B"}, Returns: mat.NewDense(3, 2, []float64{100, 20, 101, 21, 99, 22})}
	if _, notes, err := portfolio.Estimate(prices, nil); err != nil || !strings.Contains(notes[0], "look like prices") {
		t.Errorf("prices give the notes %q and the error %v", notes, err)
	}
	wide := &portfolio.History{Returns: mat.NewDense(3, 60_000, nil)}
	for i := range 60_000 {
		wide.Assets = append(wide.Assets, fmt.Sprint("A", i))
	}
	_, _, estimated := portfolio.Estimate(wide, nil)
	_, _, resampled := portfolio.Resample(t.Context(), wide, nil, nil)
	_, tested := portfolio.Backtest(t.Context(), wide, nil, &portfolio.BacktestOptions{Window: 2, Every: 1, Target: portfolio.Target{Kind: portfolio.MinVariance}})
	_, given := portfolio.NewMarket(nil, make([]float64, 60_000), mat.NewDiagDense(60_000, nil), nil)
	for k, err := range []error{estimated, resampled, tested, given} {
		if err == nil || !strings.Contains(err.Error(), "--risk pca") {
			t.Errorf("way %d to a huge covariance gives %v", k, err)
		}
	}
}
