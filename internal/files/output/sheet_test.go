package output

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

var awkward = Sheet{
	Name: "weights", Header: []string{"asset", "=1+1"},
	Rows: slices.Values([][]any{
		{`a,"b"`, -0.1, nil, 3},
		{"-5", []float64{math.Inf(1), math.NaN(), 1.0 / 3}},
	}),
}

func TestCSVKeepsTextAsTextAndNumbersExact(t *testing.T) {
	var text bytes.Buffer
	if err := WriteCSV(&text, awkward); err != nil {
		t.Fatal(err)
	}
	if want := "asset,'=1+1\n\"a,\"\"b\"\"\",-0.1,,3\n'-5,inf,,0.3333333333333333\n"; text.String() != want {
		t.Errorf("got %q, want %q", &text, want)
	}
}

func TestWorkbookKeepsTextAsTextAndNumbersAsNumbers(t *testing.T) {
	var file bytes.Buffer
	if err := writeWorkbook(&file, []Sheet{awkward}, nil); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []struct {
		cell, value string
		text        bool
	}{{"B1", "=1+1", true}, {"A3", "-5", true}, {"B2", "-0.1", false}, {"D3", "0.333333333333333", false}} {
		value, _ := book.GetCellValue("weights", want.cell, excelize.Options{RawCellValue: true})
		formula, _ := book.GetCellFormula("weights", want.cell)
		kind, _ := book.GetCellType("weights", want.cell)
		if value != want.value || formula != "" || (kind == excelize.CellTypeInlineString) != want.text {
			t.Errorf("%s holds %q of type %d with the formula %q", want.cell, value, kind, formula)
		}
	}
}

func TestWorkbookRefusesASheetTooWide(t *testing.T) {
	err := writeWorkbook(new(bytes.Buffer), []Sheet{{Name: "corners", Header: make([]string, MaxColumns+1)}}, nil)
	if err == nil || !strings.Contains(err.Error(), "write .csv") {
		t.Errorf("got the error %v", err)
	}
}

func TestTableAlignsWideNamesAndHidesControlCharacters(t *testing.T) {
	var text Text
	text.Table("lr", [][]string{{"日本", "1"}, {"é\x1b", "22"}, {"a long remark"}})
	if want := "  日本   1\n  é     22\n  a long remark\n"; text.String() != want {
		t.Errorf("got %q, want %q", text.String(), want)
	}
}
