package plots_test

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/financetest"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

const markupName = `<img src=x onerror="console.log('run')"> & Co`

// haltedBacktest runs every comparison on weekly returns. Its first asset is halted at the third rebalance.
func haltedBacktest(t *testing.T, n int) (*plots.Backtest, *portfolio.BacktestResult) {
	t.Helper()
	const periods = 220
	h := (*portfolio.History)(financetest.WithGap(financetest.SimulatedHistory(1, periods, n), 0, 100, 108))
	h.Assets[0], h.PeriodsPerYear = markupName, 52
	for k := range periods {
		h.Dates = append(h.Dates, time.Date(2019, 1, 4+7*k, 0, 0, 0, 0, time.UTC))
	}
	rules := &portfolio.Rules{Lower: make([]float64, n), Holding: make([]float64, n)}
	rules.Lower[0], rules.Holding[1] = 0.01, 1
	result, err := portfolio.Backtest(t.Context(), h, rules, &portfolio.BacktestOptions{Window: 52, Every: 26, Target: portfolio.Target{Kind: portfolio.MinVariance},
		Estimate: portfolio.EstimateOptions{Risk: portfolio.LedoitWolfRisk}, Benchmark: mat.Col(nil, 2, h.Returns),
		Compare: []portfolio.Allocation{portfolio.HRP, portfolio.RiskParity, portfolio.InverseVolatility}})
	must(t, err)
	drawn := plots.NewBacktest(h, result)
	for i := range n {
		drawn.Groups = append(drawn.Groups, fmt.Sprint("Sector ", i%5))
	}
	return drawn, result
}

func TestBacktestPageInBrowser(t *testing.T) {
	for _, n := range []int{8, 20, 400} {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			drawn, result := haltedBacktest(t, n)
			b := open(t, drawn, &plots.About{Title: markupName, Warnings: []string{markupName}})
			b.wantText("h1", markupName)
			b.wantText("#incidents", "2020-12-25Without a price, so not traded: "+markupName)
			b.wantText("#records", strings.ReplaceAll(fmt.Sprintf("Tracking error, a year%.2f%%", 100*result.Strategy.Active.TrackingError), "-", "−"))
			b.wantText("#by-year", strings.ReplaceAll(fmt.Sprintf("2021%.2f%%", 100*result.Strategy.ByYear[2021]), "-", "−"))
			b.wantText("#by-year", "2023 (part)")
			b.wantText("#held", "Weights by group")
			b.wantTidy()
			b.do(chromedp.EmulateViewport(360, 740))
			b.wantTidy()
		})
	}
}

func TestBacktestReport(t *testing.T) {
	drawn, _ := haltedBacktest(t, 8)
	var pdf bytes.Buffer
	if must(t, drawn.WriteReport(&pdf, nil)); !bytes.HasPrefix(pdf.Bytes(), []byte("%PDF")) {
		t.Error("the report is no PDF")
	}
	bare := &plots.Backtest{Wealth: drawn.Wealth}
	if err := bare.WritePage(io.Discard, nil); err == nil || !strings.Contains(err.Error(), "NewBacktest") {
		t.Errorf("without rebalances: %v", err)
	}
}
