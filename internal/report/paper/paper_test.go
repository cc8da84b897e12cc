package paper

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestCells(t *testing.T) {
	for want, got := range map[string]Cell{
		"1,234,567.89": Decimal(1234567.891, 2), "−1,000": Decimal(-999.5, 0), "0.00%": Percent(-1e-7, 2).Signed(),
		"+3.13%": Percent(0.03125, 2).Signed(), "–": Decimal(math.NaN(), 2).Signed(),
	} {
		if got.Text != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFifthsKeepEqualValuesTogether(t *testing.T) {
	show := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	if c := Fifths([]float64{10, 9, 8, 7, 6, 5, 4, 3, 2, 1}, show); c.Of[0] != "9 to 10" || c.Of[9] != "1 to 2" || len(c.Names) != 5 {
		t.Errorf("%q", c)
	}
	if c := Fifths([]float64{1, 1, 1, 1, 1, 1, 2}, show); !slices.Equal(c.Names, []string{"1", "2"}) {
		t.Errorf("%q", c)
	}
}

func TestALongTableRunsOverPages(t *testing.T) {
	table := &Table{Columns: []Column{{Label: "Name"}, {Label: "Weight"}}}
	for k := range 100 {
		table.Rows = append(table.Rows, []Cell{Text(strings.Repeat("トヨタ", k%2*40) + strconv.Itoa(k)), Percent(0.01, 2)})
	}
	var file bytes.Buffer
	if err := (&Document{Title: "Long", Sections: []Section{{Blocks: []Block{{Table: table}}}}}).WritePDF(&file); err != nil {
		t.Fatal(err)
	}
	if pages := bytes.Count(file.Bytes(), []byte("/Type /Page\n")); pages != 3 {
		t.Errorf("100 rows take %d pages", pages)
	}
}
