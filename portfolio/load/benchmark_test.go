package load_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/portfolio/load"
)

// The index starts earlier, ends later, has one day to itself, and misses another.
func TestRemoveBenchmarkKeepsTheAssetsCalendar(t *testing.T) {
	const prices = `date,A,Index
2024-01-01,,50
2024-01-02,,80
2024-01-03,10,100
2024-01-04,11,110
2024-01-05,,55
2024-01-08,22,121
2024-01-09,11,
2024-01-10,33,242
2024-01-11,,300
`
	d, err := load.Read(&load.Options{Input: "prices", Ragged: true, BridgeGaps: true}, load.File{Name: "prices.csv", Reader: strings.NewReader(prices)})
	if err != nil {
		t.Fatal(err)
	}
	index, err := d.RemoveBenchmark("Index")
	if err != nil {
		t.Fatal(err)
	}
	h := d.History
	if len(index) != 4 || !math.IsNaN(index[2]) || !floats.EqualApprox([]float64{index[0], index[1], index[3]}, []float64{0.1, 0.1, 1}, 1e-14) {
		t.Errorf("the index returns %v", index)
	}
	if !floats.EqualApprox(h.Returns.RawMatrix().Data, []float64{0.1, 1, -0.5, 2}, 1e-14) || len(h.Dates) != 4 || d.Start.Format(time.DateOnly) != "2024-01-03" {
		t.Errorf("from %v, A returns %v on %v", d.Start, h.Returns.RawMatrix().Data, h.Dates)
	}
}
