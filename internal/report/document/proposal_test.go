package document

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/portfolio"
)

func TestNotesLoseTheirFlags(t *testing.T) {
	for note, want := range map[string]string{
		"the values are read as prices (--input overrides this)":                       "The values are read as prices.",
		"risk is understated; try --risk ledoit-wolf or --risk pca":                    "Risk is understated.",
		"the price of A is old; a price column in --assets replaces it":                "The price of A is old.",
		"assets.csv: the weight of what --only left out is not counted: B":             "assets.csv: the weight of what the setting “only” left out is not counted: B.",
		"iShares A--B (Acc) lacks 3 (2020-01-01 to 2020-01-03); the rest are complete": "iShares A--B (Acc) lacks 3 (2020-01-01 to 2020-01-03); the rest are complete.",
	} {
		if got := withoutFlags(note); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

// capped traces three uncorrelated assets of which the first, whose name is a formula, is capped.
func capped(t *testing.T, limit float64, target portfolio.Target) (*Trace, portfolio.Portfolio) {
	t.Helper()
	market, err := portfolio.NewMarket([]string{"=1+1", "B", "C"}, []float64{0.15, 0.06, 0.04}, mat.NewDiagDense(3, []float64{0.01, 0.04, 0.02}), nil)
	if err != nil {
		t.Fatal(err)
	}
	rules := &portfolio.Rules{Upper: []float64{limit, 1, 1}, Holding: []float64{0.5, 0.5, 0}}
	f, err := portfolio.Trace(t.Context(), market, rules, nil)
	if err != nil {
		t.Fatal(err)
	}
	d, err := NewTrace(f, rules, Setting{Period: "a year"}, 0, true)
	p, chooseErr := f.Choose(target)
	if err != nil || chooseErr != nil {
		t.Fatal(err, chooseErr)
	}
	if d.Chosen, err = d.Describe(p); err != nil {
		t.Fatal(err)
	}
	return d, p
}

func TestThePriceOfARuleIsACeilingOnWhatEasingItGains(t *testing.T) {
	for _, c := range []struct {
		target portfolio.Target
		gain   func(before, after portfolio.Portfolio) float64
		words  string
	}{
		{portfolio.Target{Kind: portfolio.TargetRisk, Value: 0.1}, func(a, b portfolio.Portfolio) float64 { return b.Return - a.Return }, "A cap of 31% would add up to 0.1"},
		{portfolio.Target{Kind: portfolio.MinVariance}, func(a, b portfolio.Portfolio) float64 { return a.Risk - b.Risk }, "A cap of 31% would lower volatility by up to 0.073"},
	} {
		d, before := capped(t, 0.3, c.target)
		_, after := capped(t, 0.31, c.target)
		rule := d.Chosen.costlyRules()[0]
		if promised, gained := 0.01*d.worth(d.Chosen, rule), c.gain(before, after); gained > promised || gained < 0.9*promised {
			t.Errorf("%s: up to %v is promised, and %v is gained", c.target.Kind, promised, gained)
		}
		if got := d.newProposal().price(rule); !strings.HasPrefix(got, c.words) {
			t.Errorf("the price reads %q", got)
		}
	}
}

func TestAWorkbookOpensOnItsSummaryAndKeepsItsSheets(t *testing.T) {
	d, chosen := capped(t, 0.3, portfolio.Target{Kind: portfolio.TargetRisk, Value: 0.1})
	d.Title = "=Review"
	path := filepath.Join(t.TempDir(), "report.xlsx")
	if err := d.Output().Save(path, ""); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenFile(path)
	file, readErr := os.ReadFile(path)
	if err != nil || readErr != nil {
		t.Fatal(err, readErr)
	}
	sheets := book.GetSheetList()
	if want := []string{"corners", "weights", "events", "binding", "groups", "assumptions", "summary"}; !slices.Equal(sheets, want) || sheets[book.GetActiveSheetIndex()] != "summary" {
		t.Errorf("the sheets are %q, and number %d is open", sheets, book.GetActiveSheetIndex())
	}
	if !bytes.Contains(file, []byte("xl/charts/chart1.xml")) {
		t.Error("there is no chart")
	}
	rows, _ := book.GetRows("summary")
	raw, _ := book.GetRows("summary", excelize.Options{RawCellValue: true})
	k := slices.IndexFunc(rows, func(row []string) bool { return len(row) == 6 && row[0] == "=1+1" })
	if rows[0][0] != "=Review" || k < 0 || !slices.Equal(rows[k][1:4], []string{"50.00%", "30.00%", "-20.00%"}) || raw[k][1] != "0.5" {
		t.Errorf("the summary is %q, and the weights are %v", rows, chosen.Weights)
	}
	if formula, _ := book.GetCellFormula("summary", "A1"); formula != "" {
		t.Errorf("the title became the formula %s", formula)
	}
	weights, _ := book.GetRows("weights")
	if want := []string{"asset", "mean", "volatility", "current", "min_variance"}; !slices.Equal(weights[0][:5], want) || weights[1][1] != "15.00%" {
		t.Errorf("the weights start %q", weights[:2])
	}
}

func TestAHistogramCountsEveryReturnAndCutsAtItsTail(t *testing.T) {
	returns := []float64{-0.3, -0.02, math.Nextafter(-0.01, -1), -0.01, 0, 0.001, 0.002, 0.01, 0.02}
	h := newHistogram(returns, []float64{0.5}, -0.01)
	if floats.Sum(h.Counts) != 9 || floats.Sum(h.Counts[:h.Tail]) != 2 || h.Current[len(h.Current)-1] != 1 || h.Worst != -0.3 || h.check() != nil {
		t.Errorf("%+v", h)
	}
	if cash := newHistogram([]float64{1e-4, 1e-4}, nil, 1e-4); !slices.Equal(cash.Counts, []float64{2}) || cash.Tail != 0 {
		t.Errorf("cash: %+v", cash)
	}
}
