package history

import (
	"strings"
	"testing"

	"github.com/frontier/frontier/internal/files/filetest"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/table"
)

// readFiles reads files that are each given as "name:text".
func readFiles(t *testing.T, opts options, files ...string) (*History, error) {
	t.Helper()
	var paths []table.File
	for _, file := range files {
		name, text, _ := strings.Cut(file, ":")
		paths = append(paths, filetest.Save(t, name, text))
	}
	return readAll(paths, opts)
}

func TestHistoryInPieces(t *testing.T) {
	const early, late = "Date,A,B|2023-12-28,100,200|2023-12-29,102,198", "2024-01-02,204,101|2024-01-03,202,103"
	for name, files := range map[string][]string{
		"all assets by year": {"b.csv:Date,B,A|" + late, "a.csv:" + early},
		"a shared date":      {"a.csv:" + early, "b.csv:Date,B,A|2023-12-29,198,102|" + late},
		"an empty piece":     {"a.csv:" + early, "b.csv:Date,B,A|" + late, "c.csv:Date,A,B|2024-01-03,103,|2024-01-04,,"},
		"an asset by year": {"A_2023.csv:Date,Close|2023-12-28,100|2023-12-29,102", "A_2024.csv:Date,Close|2024-01-02,101|2024-01-03,103",
			"2023-B.csv:Date,Close|2023-12-28,200|2023-12-29,198", "b (1).csv:Date,Close|2024-01-02,204|2024-01-03,202"},
		"stacked":         {"a.csv:" + early + "|Date,B,A|" + late},
		"under titles":    {"a.csv:Last year|" + early + "||This year|Date,B,A|" + late},
		"three tables":    {"a.csv:" + early + "|Date,B,A|2024-01-02,204,101|Date,A,B|2024-01-03,103,202"},
		"the dates moved": {"a.csv:" + early + "|B,Date,A|204,2024-01-02,101|202,2024-01-03,103"},
		"headers of several rows": {"a.csv:Price,Close,Close|Ticker,A,B|Date,,|2023-12-28,100,200|2023-12-29,102,198|" +
			"Price,Close,Close|Ticker,B,A|Date,,|" + late},
		"long tables": {"a.csv:date,ticker,close|2023-12-28,A,100|2023-12-29,A,102|2024-01-02,A,101|2024-01-03,A,103|" +
			"date,close,ticker|2023-12-28,200,B|2023-12-29,198,B|2024-01-02,204,B|2024-01-03,202,B"},
	} {
		t.Run(name, func(t *testing.T) {
			h, err := readFiles(t, options{}, files...)
			if err != nil {
				t.Fatal(err)
			}
			want := map[string][]float64{"A": {.02, 101./102 - 1, 103./101 - 1}, "B": {-.01, 204./198 - 1, 202./204 - 1}}
			got := map[string][]float64{}
			for j, asset := range h.Assets {
				for period := range h.Dates {
					got[asset] = append(got[asset], h.Returns.At(period, j))
				}
			}
			filetest.Same(t, "returns", got, want)
			filetest.Same(t, "warnings", h.Warnings, []string(nil))
		})
	}
}

func TestPiecesThatDoNotFit(t *testing.T) {
	const first = "A_1.csv:Date,Close|2024-01-02,10|2024-01-03,10.1|2024-01-04,10|2024-01-05,10.1|2024-01-08,10|2024-01-09,10.1"
	for want, second := range map[string]string{
		"has 10.2 here and 10.1 at": "Date,Close|2024-01-09,10.2|2024-01-10,10",
		"Adj Close here but Close":  "Date,Adj Close|2024-01-10,10|2024-01-11,10",
		"monthly dates here":        "Date,Close|2024-02,10|2024-03,11|2024-04,10|2024-05,11|2024-06,10|2024-07,11",
	} {
		_, err := readFiles(t, options{}, first, "A_1.csv:"+second)
		filetest.Says(t, err, want)
	}
	h, err := readFiles(t, options{}, first, "A_1.csv:Date,Close|2024-01-10,8|2024-01-11,8.1")
	if err != nil {
		t.Fatal(err)
	}
	filetest.Says(t, h.Warnings, "jump where their pieces meet", "-21%")
}

func TestWhatIsNoPiece(t *testing.T) {
	const rows = "2024-01-02,10|2024-01-03,11|2024-01-04,12"
	h, err := readFiles(t, options{}, "UST_2030.csv:Date,Close|"+rows, "UST_2040.csv:Date,Close|"+rows)
	if err != nil {
		t.Fatal(err)
	}
	filetest.Same(t, "bonds", h.Assets, []string{"UST_2030", "UST_2040"})

	h = read(t, "Prices|Date,A|"+rows+"||Volumes|Date,A|2024-01-02,500|2024-01-03,700", options{})
	filetest.Same(t, "returns", h.Returns.RawMatrix().Data, []float64{.1, 1. / 11})
	filetest.Says(t, h.Notes, "number 1, on lines 3 to 5, is read")
}

func TestDerivedRowsAndColumns(t *testing.T) {
	const totals = "Date,A,B,Total,Average|2024-01-02,10,21,31,15.5|2024-01-03,11,22,33,16.5|2024-01-04,12,20,32,16|2024-01-05,11,23,34,17|2024-01-08,10,22,32,16"
	filetest.Says(t, read(t, totals, options{}).Warnings, "Total is the sum", "Average is the mean")
	filetest.Says(t, read(t, totals, options{Options: Options{Choice: keyed.Choice{Exclude: []string{"A"}}}}).Warnings, "if it sums up")
	filetest.Says(t, read(t, "Date,A,B,All|2024-01-02,1.2%,-0.5%,0.35%|2024-01-03,-1%,0.25%,-0.38%|2024-01-04,2%,1%,1.5%", options{}).Warnings, "All is the mean")
	company := "Date,A,B,TOTAL|2024-01-02,10,21,50|2024-01-03,11,22,51|2024-01-04,12,20,53|2024-01-05,11,23,52"
	filetest.Same(t, "a company", read(t, company, options{}).Warnings, []string(nil))

	const later = "|2024-01-03,0.01,-0.02|2024-01-04,-0.01,0.01"
	filetest.Says(t, read(t, "Date,A,B|2024-01-02,0,0"+later, options{}).Warnings, "p.csv:2", "first returns are all zero")
	filetest.Same(t, "one zero", read(t, "Date,A,B|2024-01-02,0,0.01"+later, options{}).Warnings, []string(nil))
}
