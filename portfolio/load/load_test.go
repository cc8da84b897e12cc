package load_test

import (
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/filetest"
	"github.com/frontier/frontier/portfolio/load"
)

func TestPathStreamAndMemoryAgree(t *testing.T) {
	const text = "Date,A,B\n2024-01-05,12,25\n2024-01-02,10,50\n2024-01-03,11,\n2024-01-04,13,51\n"
	want, err := load.Read(nil, load.Path(filetest.Save(t, "p.csv", text).Name))
	if err != nil {
		t.Fatal(err)
	}
	filetest.Says(t, want.Warnings, "splits")
	streamed, err := load.Read(nil, stream("p.csv", text))
	if err != nil {
		t.Fatal(err)
	}
	filetest.Same(t, "notes", streamed.Notes, want.Notes)

	// A date counts as it is written, whatever its zone.
	day := func(d int) time.Time { return time.Date(2024, 1, d, 0, 0, 0, 0, time.FixedZone("east", 9*3600)) }
	dates := []time.Time{day(5), day(2), day(3), day(4)}
	held, err := load.FromPrices([]string{"A", "B"}, dates, mat.NewDense(4, 2, []float64{12, 25, 10, 50, 11, math.NaN(), 13, 51}), nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, got := range []*load.Data{streamed, held} {
		filetest.Same(t, "history", []any{got.History.Returns.RawMatrix().Data, got.History.Dates, got.Prices, got.Warnings},
			[]any{want.History.Returns.RawMatrix().Data, want.History.Dates, want.Prices, want.Warnings})
	}
}

func TestFaultyPricesInMemory(t *testing.T) {
	for want, c := range map[string]struct {
		assets []string
		last   float64
	}{
		"B has a price of -2":     {[]string{"A", "B"}, -2},
		"it must be finite":       {[]string{"A", "B"}, math.Inf(1)},
		"the name A is repeated":  {[]string{"A", "A"}, 2},
		"for 0 dates and 1 asset": {[]string{"A"}, 2},
	} {
		_, err := load.FromPrices(c.assets, nil, mat.NewDense(3, 2, []float64{1, 2, 1, 2, 1, c.last}), nil)
		filetest.Says(t, err, want)
	}
}

func TestAssumptionsAndPositionsFromStreams(t *testing.T) {
	data, err := load.Read(nil, stream("market.csv", "Class,Return (%),Risk (%),1,2\nStocks,8,20,1\nBonds,3,5,0.1,1"))
	if err != nil {
		t.Fatal(err)
	}
	mandate, err := data.ReadMandate(load.MandateFiles{Assets: stream("positions.csv", "Symbol,Quantity,Price\nStocks,70,10\nCash,300,1")}, nil)
	if err != nil {
		t.Fatal(err)
	}
	filetest.Same(t, "covariance", data.Market.Risk().At(0, 1), 0.001)
	filetest.Same(t, "account", []any{mandate.Rules.Holding, mandate.Value, mandate.Prices}, []any{[]float64{.7, 0}, 1000.0, []float64{10, math.NaN()}})
}
