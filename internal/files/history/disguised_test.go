package history

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/frontier/frontier/internal/files/filetest"
	"github.com/frontier/frontier/internal/files/table"
)

// twoSeries writes 30 days of two simulated series, each row by the format, which gets the date and both values.
func twoSeries(header string, a, b float64, row func(date string, a, b float64) string) string {
	random, lines := rand.New(rand.NewPCG(1, 2)), []string{header}
	for day := range 30 {
		a, b = a*math.Exp(0.01*random.NormFloat64()), b*math.Exp(0.01*random.NormFloat64())
		lines = append(lines, row(fmt.Sprintf("2024-01-%02d", day+1), a, b))
	}
	return strings.TrimPrefix(strings.Join(lines, "|"), "|")
}

func TestRatesUnderNeutralHeaders(t *testing.T) {
	for _, c := range []struct {
		header   string
		a, b     float64
		decimals int
		rates    bool
	}{
		{"Date,US,DE", 4.25, 2.3, 2, true},
		{"Date,ACME,short", 140, 4.25, 3, true},
		{"Date,ACME,BOLT", 4.25, 61, 2, false},
		{"Date,EUR,GBP", 1.08, 1.27, 4, false},
	} {
		h := read(t, twoSeries(c.header, c.a, c.b, func(date string, a, b float64) string {
			return fmt.Sprintf("%s,%.*f,%.*f", date, c.decimals, a, c.decimals, b)
		}), options{})
		if got := slices.ContainsFunc(h.Warnings, func(w string) bool { return strings.Contains(w, "interest rates") }); got != c.rates {
			t.Errorf("%s from %v and %v: warnings %q", c.header, c.a, c.b, h.Warnings)
		}
	}
}

func TestHighLowAndCloseAreNotThreeAssets(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	text := twoSeries("", 100, 100, func(date string, a, _ float64) string {
		return fmt.Sprintf("%s,%.2f,%.2f,%.2f", date, a+random.Float64(), a-random.Float64(), a)
	})
	_, err := readAll([]table.File{filetest.Save(t, "p.csv", text)}, options{})
	filetest.Says(t, []string{fmt.Sprint(err)}, "one asset's high, low and close", "--column")
	filetest.Same(t, "assets", read(t, text, options{Options: Options{Column: "4"}}).Assets, []string{"p"})
}

func TestLongTableWithSerialDatesUnderAnyHeader(t *testing.T) {
	for _, text := range []string{
		"when,what,px|45302,A,10|45302,B,20|45303,A,11|45303,B,19|45306,A,12.1|45306,B,19",
		"what,when,px|A,45302,10|A,45303,11|A,45306,12.1|B,45302,20|B,45303,19|B,45306,19",
		"ticker,px,when|A,12.1,45306|B,19,45306|A,11,45303|B,19,45303|A,10,45302|B,20,45302",
	} {
		h := read(t, text, options{})
		filetest.Same(t, "dates", dates(h), []string{"2024-01-12", "2024-01-15"})
		filetest.Same(t, "returns", h.Returns.RawMatrix().Data, []float64{.1, -.05, .1, 0})
	}
}

func TestLongTableOfManyAssetsWithSerialDates(t *testing.T) {
	for _, n := range []int{30, 90, 150, 600} {
		text := []string{"when,what,px"}
		for day, price := range []float64{100, 110, 99} {
			for i := range n {
				text = append(text, fmt.Sprintf("%d,S%d,%g", 45301+day, i, price))
			}
		}
		h := read(t, strings.Join(text, "|"), options{})
		filetest.Same(t, "assets", len(h.Assets), n)
		filetest.Same(t, "dates", dates(h), []string{"2024-01-11", "2024-01-12"})
	}
}
