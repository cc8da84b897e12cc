package table

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func checkScan(t *testing.T, text string) {
	t.Helper()
	got, p, used := powersOfTen().scan(text, '.')
	padded := []byte(text + "\n" + strings.Repeat("7", len(window{})))
	if v, q, n := powersOfTen().scanWindow((*window)(padded), '.'); n > 0 && (n != used || q != p || math.Float64bits(v) != math.Float64bits(got)) {
		t.Fatalf("%q gives %v, %v, %d in a window, and otherwise %v, %v, %d", text, v, q, n, got, p, used)
	}
	if used == 0 {
		return
	}
	if want, err := strconv.ParseFloat(text[:used], 64); err != nil || math.Float64bits(got) != math.Float64bits(want) {
		t.Fatalf("%q gives %v; strconv gives %v, %v", text[:used], got, want, err)
	}
}

func TestScanRoundsCorrectly(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 100_000 {
		v := rng.NormFloat64() * math.Pow10(rng.IntN(140)-70)
		shortest := strconv.FormatFloat(v, 'g', -1, 64)
		if got, _, used := powersOfTen().scan(shortest+",12345678", '.'); got != v || used != len(shortest) {
			t.Fatalf("%s reads back as %v", shortest, got)
		}
		checkScan(t, shortest)
		checkScan(t, strconv.FormatFloat(v, 'f', rng.IntN(25), 64))
		checkScan(t, strconv.FormatFloat(rng.NormFloat64()*math.Pow10(rng.IntN(18)-9), 'f', rng.IntN(25), 64))
		// The midpoint of two neighbours, cut to 19 digits, is the hardest case; a whole one is an exact tie.
		middle := new(big.Float).SetPrec(60).Add(big.NewFloat(v), big.NewFloat(math.Nextafter(v, 0)))
		checkScan(t, middle.Quo(middle, big.NewFloat(2)).Text('e', 18))
		tie := strconv.FormatUint((1<<53+rng.Uint64N(1<<53))|1, 10)
		checkScan(t, tie)
		checkScan(t, tie+".00")
	}
}

func TestParse(t *testing.T) {
	for point, cases := range map[byte]map[string]float64{
		'.': {"1,234.5": 1234.5, "1,23,456": 123456, "1'234.5": 1234.5, "$ 12": 12, "-$1.5": -1.5, "$(1,000)": -1000, "(2.5%)": -0.025, "(2.5)%": -0.025,
			"1.1%": 0.011, "−3": -3, "3-": -3, "+.5": 0.5, "1E-3": 0.001, "12 USD": 12, "25bp": 0.0025, "-inf": math.Inf(-1), "'7": 7},
		',': {"1.234,5": 1234.5, "1\u202f234,5 €": 1234.5, "0,5 %": 0.005, "1,5e2": 150},
	} {
		for cell, want := range cases {
			if n, ok := numbersWith(point).Parse(cell); !ok || n.Value != want {
				t.Errorf("%q is %v, %v; want %v", cell, n.Value, ok, want)
			}
		}
	}
	for _, cell := range []string{"", ".", "-", "%", "NaN", "1,5", "0,123", "1,2345", "1.2.3", "1 2", "--1", "(-1)", "0x10", "1_000", "1e", "1e999", "2x2", "1.2M", "2024-01-02", "e5"} {
		if n, ok := numbersWith('.').Parse(cell); ok {
			t.Errorf("%q is read as %v", cell, n.Value)
		}
	}
}

func TestDecimalMarkIsDecidedForAllCells(t *testing.T) {
	for text, want := range map[string]string{
		"a;1,234\nb;5,5": "1.234", "a;1,234\nb;5.5": "1234", "a;1.234\nb;0,5": "1234", "a;1.234\nb;1.234.567": "1234", "a,1.234\nb,987": "1.234",
		"a\t1.234\nb\t2.345": "1.234", "a;1,234\nb;2,345": "--decimal", "a;1.234\nb;2": "--decimal", "a\t1.023\nb\t987": "--decimal", "a,\"1,234\"\nb,2": "--decimal",
	} {
		table := parse(t, text)
		got := ""
		if numbers, err := table.Numbers(table.Rows, []int{1}); err != nil {
			got = err.Error()
		} else if n, ok := numbers.Parse(table.Rows[0].Cell(1)); ok {
			got = strconv.FormatFloat(n.Value, 'g', -1, 64)
		}
		if got != want && (want != "--decimal" || !strings.Contains(got, want)) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"-0", "9007199254740993", "1.7976931348623159e308", "4.9e-324", "0.000000000000000000001234567890123456789", "($1,234.50)", "1.234,5 %"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		checkScan(t, cell)
		for _, point := range []byte(".,") {
			if n, ok := numbersWith(point).Parse(cell); ok && (math.IsNaN(n.Value) || IsMissing(cell)) {
				t.Errorf("%q is read as %v", cell, n.Value)
			}
		}
	})
}
