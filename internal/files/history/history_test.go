package history

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/frontier/frontier/internal/files/filetest"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/layout"
	"github.com/frontier/frontier/internal/files/table"
)

var nan = math.NaN()

// options holds those of the files too.
type options struct {
	Options
	file table.Options
}

func readAll(files []table.File, opts options) (*History, error) {
	var tables []*table.Table
	for _, f := range files {
		f.Options = opts.file
		more, err := f.ReadAll()
		if err != nil {
			return nil, err
		}
		tables = append(tables, more...)
	}
	return Read(tables, opts.Options)
}

func read(t *testing.T, text string, opts options) *History {
	t.Helper()
	h, err := readAll([]table.File{filetest.Save(t, "p.csv", text)}, opts)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func dates(h *History) (all []string) {
	for _, d := range h.Dates {
		all = append(all, d.Format(time.DateOnly))
	}
	return all
}

// Every file or folder in testdata/layouts holds the same simulated history.
func TestLayouts(t *testing.T) {
	entries, err := os.ReadDir("testdata/layouts")
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		t.Run(entry.Name(), func(t *testing.T) {
			path := filepath.Join("testdata/layouts", entry.Name())
			if entry.IsDir() {
				path = filepath.Join(path, "*")
			}
			h, err := readAll([]table.File{{Name: path}}, options{})
			if err != nil {
				t.Fatal(err)
			}
			filetest.Same(t, "assets", h.Assets, []string{"ACME", "BOLT"})
			filetest.Same(t, "dates", dates(h), []string{"2024-01-11", "2024-01-12", "2024-01-15", "2024-01-16"})
			filetest.Same(t, "returns", h.Returns.RawMatrix().Data, []float64{.02, -.01, -.01, .02, .01, .02, -.02, -.01})
			filetest.Same(t, "periods", h.PeriodsPerYear, 252.0)
		})
	}
}

const gappy = "Date,A,B|2024-01-02,10,|2024-01-03,11,20|2024-01-04,12,|2024-01-05,13.2,22|2024-01-08,6.6,11|2024-01-09,7,"

func TestMissingPricesAreNeverZeroReturns(t *testing.T) {
	h := read(t, gappy, options{})
	filetest.Same(t, "returns", h.Returns.RawMatrix().Data, []float64{.2, .1, -.5, -.5})
	filetest.Same(t, "gaps", h.Gaps, []Gap{{"B", 3, time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC), time.Date(2024, 1, 9, 0, 0, 0, 0, time.UTC)}})
	filetest.Same(t, "last prices", h.LastPrices, []float64{7, 11})
	filetest.Same(t, "start", h.Start.Day(), 3)
	filetest.Says(t, h.Notes, "3 of 6 dates", "B lacks 3")
	filetest.Says(t, h.Warnings, "splits", "A -50% on 2024-01-08")

	h = read(t, gappy, options{Options: Options{Ragged: true}})
	filetest.Same(t, "ragged", h.Returns.RawMatrix().Data, []float64{.1, nan, 1.0 / 11, nan, .1, .1, -.5, -.5, .4 / 6.6, nan})

	h = read(t, gappy, options{Options: Options{Choice: keyed.Choice{Exclude: []string{"b"}}, Since: "2024-01-03", Until: "2024-01-05"}})
	filetest.Same(t, "chosen", h.Returns.RawMatrix().Data, []float64{1.0 / 11, .1})
	filetest.Same(t, "universe", h.Universe, keyed.Universe{Assets: []string{"A"}, Omitted: []string{"B"}})
}

func TestValuesAndDates(t *testing.T) {
	for name, c := range map[string]struct {
		text    string
		opts    options
		assets  string
		returns []float64
		perYear float64
	}{
		"monthly prices":      {"Date,A|2024-01-30,9|2024-01-31,10|2024-02-01,5|2024-02-29,11|2024-03-01,7|2024-03-04,13.2", options{Options: Options{Frequency: "monthly"}}, "A", []float64{.1, .2}, 12},
		"weekly returns":      {"Date,A|2024-01-04,0.01|2024-01-05,-0.02|2024-01-08,0.02|2024-01-09,-0.01", options{Options: Options{Frequency: "weekly"}}, "A", []float64{-.0102, .0098}, 52},
		"intraday":            {"Date,A|2024-01-02 10:00,9|2024-01-02 16:00,10|2024-01-03 16:00,11|2024-01-04 16:00,13.2", options{Options: Options{Frequency: "daily"}}, "A", []float64{.1, .2}, 252},
		"weekends":            {"Date,A|2024-01-05,10|2024-01-06,11|2024-01-07,13.2", options{}, "A", []float64{.1, .2}, 365},
		"months":              {",A|202311,1.5|202312,-4.5|202401,3", options{}, "A", []float64{.015, -.045, .03}, 12},
		"quarters":            {"Date,A|2023Q3,10|2023Q4,11|2024Q1,13.2", options{}, "A", []float64{.1, .2}, 4},
		"years":               {"Year,A|2021,0.25|2022,-0.18|2023,0.2", options{}, "A", []float64{.25, -.18, .2}, 1},
		"log returns":         {"Date,A|2024-01-02,0.01|2024-01-03,-0.02", options{Options: Options{Input: "log-returns"}}, "A", []float64{math.Expm1(.01), math.Expm1(-.02)}, 252},
		"no dates":            {"A,B|10,20|11,22|13.2,11", options{}, "A B", []float64{.1, .1, .2, -.5}, 1},
		"no dates or names":   {"10,20|11,22|13.2,11", options{}, "A1 A2", []float64{.1, .1, .2, -.5}, 1},
		"row numbers":         {",0,1|0,0.01,-0.02|1,-0.03,0.04", options{}, "0 1", []float64{.01, -.02, -.03, .04}, 1},
		"numbered periods":    {"period,A|1,0.01|2,-0.03", options{Options: Options{PeriodsPerYear: 12}}, "A", []float64{.01, -.03}, 12},
		"prices like years":   {"A,B|2000,20|2200,22|2090,11", options{}, "A B", []float64{.1, .1, -.05, -.5}, 1},
		"numeric tickers":     {",7203,6758|2024-01-02,10,20|2024-01-03,11,22|2024-01-04,13.2,11", options{}, "7203 6758", []float64{.1, .1, .2, -.5}, 252},
		"tickers like words":  {"Date,LOW,OPEN,NA|2024-01-02,10,20,1|2024-01-03,11,22,1|2024-01-04,13.2,11,1", options{}, "LOW OPEN NA", []float64{.1, .1, 0, .2, -.5, 0}, 252},
		"permno":              {"PERMNO,date,TICKER,PRC|10001,20240102,X,10|10001,20240103,Y,-11|10001,20240104,Y,13.2", options{}, "10001", []float64{.1, .2}, 252},
		"steady tickers":      {"PERMNO,date,TICKER,PRC|10001,20240102,X,10|10001,20240103,X,11|10001,20240104,X,13.2", options{}, "X", []float64{.1, .2}, 252},
		"year and month":      {"Year,Month,A|2023,11,10|2023,12,11|2024,1,13.2", options{}, "A", []float64{.1, .2}, 12},
		"calendar columns":    {"Date,A,Year|2024-01-02,10,2024|2024-01-03,11,2024|2024-01-04,13.2,2024", options{}, "A", []float64{.1, .2}, 252},
		"descriptions":        {"Date,A|,Acme Inc|2024-01-02,10|2024-01-03,11|2024-01-04,13.2||25%,10.5", options{}, "A", []float64{.1, .2}, 252},
		"a chosen column":     {"Date,Close,Adj Close|2024-01-02,10,1|2024-01-03,11,1|2024-01-04,13.2,1", options{Options: Options{Column: "close"}}, "p", []float64{.1, .2}, 252},
		"a later table":       {"Monthly|,A|202311,1.5|202312,-4.5||Annual|,A|2022,-18.5|2023,22", options{Options: Options{Table: 2}}, "A", []float64{-.185, .22}, 1},
		"a copied row":        {"Date,A|2024-01-02,10|2024-01-03,11|2024-01-03,11|2024-01-04,13.2", options{}, "A", []float64{.1, .2}, 252},
		"penny prices":        {"Date,A|2024-01-02,0.01|2024-01-03,0.0101|2024-01-04,0.0101", options{}, "A", []float64{.01, 0}, 252},
		"adjusted in words":   {"Date,Close Price,Adjusted Closing Price|2024-01-02,1,10|2024-01-03,1,11|2024-01-04,1,13.2", options{}, "p", []float64{.1, .2}, 252},
		"total return NAV":    {"Date,NAV,NAV (total return)|2024-01-02,1,10|2024-01-03,1,11|2024-01-04,1,13.2", options{}, "p", []float64{.1, .2}, 252},
		"beside its volume":   {"Date,A,A Volume|2024-01-02,10,500|2024-01-03,11,510|2024-01-04,13.2,505", options{}, "A", []float64{.1, .2}, 252},
		"tickers and names":   {"Ticker,Name,X2024.01.02,X2024.01.03,X2024.01.04|A,Acme,10,11,13.2|B,Bolt,20,22,11", options{}, "A B", []float64{.1, .1, .2, -.5}, 252},
		"serials with times":  {",A|45293.66666666666,10|45294.666666666664,11|45295.66666666666,13.2", options{}, "A", []float64{.1, .2}, 252},
		"year.month":          {",A|2023.1,10|2023.11,11|2023.12,13.2|2024.01,13.2", options{}, "A", []float64{.1, .2, 0}, 12},
		"month.year":          {"Monat;A|11.2023;10,0|12.2023;11,0|01.2024;13,2", options{}, "A", []float64{.1, .2}, 12},
		"month/year":          {"Date,A|01/00,13.2|12/99,11|11/99,10", options{}, "A", []float64{.1, .2}, 12},
		"fractional months":   {",A|2018.917,10|2019,11|2019.083,13.2", options{}, "A", []float64{.1, .2}, 12},
		"fractional quarters": {",time,A|1,2018.75,10|2,2019,11|3,2019.25,13.2", options{}, "A", []float64{.1, .2}, 4},
		"cents like months":   {"A|2000.01|2000.02|2000.03", options{}, "A", []float64{.01 / 2000.01, .01 / 2000.02}, 1},
		"percent in a name":   {"Date,A (%)|2024-01-02,0.05|2024-01-03,-0.04", options{}, "A", []float64{.0005, -.0004}, 252},
		"settled by flags":    {"Date;A|01/02/2024;1.000|01/03/2024;1.100|01/04/2024;990", options{file: table.Options{Decimal: "comma", Dates: "dmy"}}, "A", []float64{.1, -.1}, 12},
	} {
		t.Run(name, func(t *testing.T) {
			h := read(t, c.text, c.opts)
			filetest.Same(t, "assets", h.Assets, strings.Fields(c.assets))
			filetest.Same(t, "returns", h.Returns.RawMatrix().Data, c.returns)
			filetest.Same(t, "periods", h.PeriodsPerYear, c.perYear)
		})
	}
}

func TestHistoryRefusals(t *testing.T) {
	const top = "Date,ACME,BOLT|2024-01-02,10,20|2024-01-03,11,21|"
	for want, c := range map[string]struct {
		text string
		opts options
	}{
		"p.csv:4: column 3: BOLT has a price of -21":    {text: top + "2024-01-04,12,-21|2024-01-05,12,21"},
		"p.csv:4: column 3: BOLT has a price of 0":      {text: top + "2024-01-04,12,0|2024-01-05,12,21"},
		`p.csv:4: column 3: the value of BOLT is "2x2"`: {text: top + "2024-01-04,12,2x2"},
		`p.csv:4: column 1: "2024-02-30" is not a date`: {text: top + "2024-02-30,12,21"},
		`:4: column 1: the row has values, but "2024-1`: {text: top + "2024-1x-04,12,21"},
		`:2: column 1: the row has values, but "2024-0`: {text: "Date,A,B|2024-0x-01,9,19|2024-01-02,10,20|2024-01-03,11,21|2024-01-04,11,21"},
		"the date 2024-01-03 is repeated":               {text: top + "2024-01-03,12,21"},
		"p.csv:4: the row has 2 cells":                  {text: top + "2024-01-04,21|2024-01-05,12,21"},
		`p.csv:4: column 4: "21" has no header`:         {text: top + "2024-01-04,1,012.5,21"},
		"the name A is repeated from column 2":          {text: "Date,A,A|2024-01-02,1,2|2024-01-03,1,2"},
		"--dates dmy":                                   {text: "Date,A|01/02/2024,10|01/03/2024,11|01/04/2024,12"},
		"--decimal comma":                               {text: "Date;A|2024-01-02;1,234|2024-01-03;1,250|2024-01-04;1,240"},
		"--input percent":                               {text: "Date,A|2024-01-02,0.2|2024-01-03,-0.3|2024-01-04,0.25"},
		"--periods-per-year":                            {text: "Date,A|2024-01-02,10|2024-01-17,11|2024-02-01,12"},
		"--frequency daily":                             {text: "Date,A|2024-01-02 10:00,9|2024-01-02 16:00,10"},
		"choose one with --column":                      {text: "date,ticker,bid,ask|2024-01-02,A,1,2|2024-01-03,A,1,2"},
		"look like prices, among returns":               {text: "Date,A,B,C|2024-01-02,0.01,-0.01,50|2024-01-03,-0.01,0.01,51|2024-01-04,-0.01,-0.02,52"},
		"must keep to one unit":                         {text: "Date,A|2024-01-02,1%|2024-01-03,0.02"},
		"did you mean BOLT?":                            {top, options{Options: Options{Choice: keyed.Choice{Only: []string{"BOLD"}}}}},
		"the dates run from 2024-01-02 to 2024-01-03":   {top, options{Options: Options{Since: "2025"}}},
		"at least 3 are needed":                         {text: top},
		"too far for --frequency weekly":                {"Date,A|2024-01,10|2024-02,11|2024-03,12", options{Options: Options{Frequency: "weekly"}}},
		"write the year in full":                        {text: "Date,A|191101,10|191201,11|200101,12|200201,12|200301,11"},
		"neither a row number":                          {text: ",A|01292024,10|01302024,11|01312024,12"},
		"that of a quadratic program":                   {text: "kind,row,column,value|cost,,x,1|cost,,y,2|upper,,x,3"},
		"pass them as --limits":                         {text: "attribute,group,min,max|sector,A,0.1,0.3|sector,B,0.1,0.3|sector,C,0.1,0.3"},
		"pass them as --views":                          {text: "view,return|A,0.01|B,-0.02|A - B,0.01"},
		"p.csv:2: this is a QPS or MPS file":            {text: "NAME|ROWS| N cost|COLUMNS| x cost 1| y cost 2| z cost 3|ENDATA"},
		"square like a covariance":                      {text: ",A,B|A,0.04|B,-0.01,0.09"},
		"holds correlations":                            {text: "Klasse,Ertrag,Schwankung,A,B|A,7.5,17,1.00,0.4|B,5,9,0.4,1.00"},
		"pass it as --cov":                              {text: "A,B,C|0.04,0.01,-0.02|0.01,0.09,0.03|-0.02,0.03,0.16"},
		"has a row for each asset and no dates":         {text: ",mean|A,0.1|B,-0.2|C,0.03"},
		"739001 and the numbers below it run like":      {text: "t,A|739001,5|739002,6|739003,5|739004,6|739005,5|739008,6|739009,5|739010,6|739011,5|739012,6|739015,5|739016,6"},
		"fractional years, about 52 to the year":        {text: "time,A|2019,10|2019.0192,11|2019.0385,12|2019.0577,11"},
		"which --dates and --table need":                {"A,B|10,20|11,22|13.2,11", options{Options: Options{Table: 2}}},
		"p.csv:4: a second table begins here":           {text: "Ticker,2024-01-02,2024-01-03,2024-01-04|A,10,11,12|B,20,22,21|Ticker,2024-01-04,2024-01-03,2024-01-02|C,22,21,23"},
		"so it is no history":                           {text: "asset,mean|A,0.1|B,0.2|C,0.3"},
	} {
		_, err := readAll([]table.File{filetest.Save(t, "p.csv", c.text)}, c.opts)
		filetest.Says(t, err, want)
	}
}

func TestFilesThatCannotBeJoined(t *testing.T) {
	first := filetest.Save(t, "a.csv", "Date,A|2024-01-02,0.01|2024-01-03,-0.02|2024-01-04,0.01|2024-01-05,-0.01|2024-01-08,0.01|2024-01-09,0.01")
	for want, text := range map[string]string{
		"both in percent":       "Date,B|2024-01-02,1.5|2024-01-03,-2|2024-01-04,1",
		"only 0 dates":          "Date,B|2023-10-02,0.02|2023-11-02,-0.02|2023-12-02,0.01|2024-01-02,0.02|2024-02-02,0.01|2024-03-02,0.01",
		"a.csv:7; keep one":     "Date,A|2024-01-09,0.02|2024-01-11,-0.02",
		"not all of these have": "B,C|0.01,0.02|-0.01,0.01",
	} {
		_, err := readAll([]table.File{first, filetest.Save(t, "b.csv", text)}, options{})
		filetest.Says(t, err, want)
	}
}

func TestSwappedDaysAndMonths(t *testing.T) {
	var days, months []time.Time
	for k := range 70 {
		days = append(days, time.Date(2023, 1, 2+k, 0, 0, 0, 0, time.UTC))
		months = append(months, time.Date(2015, time.Month(1+k), 1, 0, 0, 0, 0, time.UTC))
	}
	for _, calendar := range [][]time.Time{days, months} {
		clean, swapped, dayFirst := "Date,A", "Date,A", []string{}
		for k, d := range calendar {
			layout := "02/01/2006"
			dayFirst = append(dayFirst, fmt.Sprint(d.Format(layout), ",", 100+k))
			if d.Day() <= 12 {
				layout = "2006-02-01"
			}
			clean += fmt.Sprint("|", d.Format(time.DateOnly), ",", 100+k)
			swapped += fmt.Sprint("|", d.Format(layout), ",", 100+k)
		}
		want, got := read(t, clean, options{}), read(t, swapped, options{})
		filetest.Same(t, "dates", dates(got), dates(want))
		filetest.Same(t, "returns", got.Returns.RawMatrix().Data, want.Returns.RawMatrix().Data)
		filetest.Says(t, got.Warnings, "exchanged day and month")

		slices.Sort(dayFirst)
		got = read(t, "Date,A|"+strings.Join(dayFirst, "|"), options{})
		filetest.Same(t, "dates sorted as text", dates(got), dates(want))
		filetest.Same(t, "warnings", append(got.Warnings, want.Warnings...), []string(nil))
	}
}

func TestNamesFromFiles(t *testing.T) {
	for _, file := range []string{"in/ACME.csv.gz", "ACME Historical Data (1).csv", "ACME_us_d.csv", "daily_adjusted_ACME.csv", "NASDAQ_ACME, 1D.csv",
		"Download Data - STOCK_US_XNAS_ACME.csv", "all.zip#ACME.csv", "book.xlsx#ACME", "ACME.xlsx#Sheet1"} {
		filetest.Same(t, file, layout.NameFromFile(file), "ACME")
	}
}

func TestWarnings(t *testing.T) {
	h := read(t, "Date,A,B,CASH,D|2024-01-02,10,30,1,5|2024-01-03,11,33,1,6|2024-01-04,12,36,1,5|2024-03-04,11,33,1,6", options{})
	filetest.Says(t, h.Warnings, "free of risk: CASH", "same returns: A and B", "spans 60 days")
	filetest.Says(t, read(t, "Date,A|2024-01-02,30|2024-01-03,20.1|2024-01-04,20", options{}).Warnings, "splits", "A -33% on 2024-01-03")

	cumulative, zones := "Date,A", "time,ticker,close"
	for k := range 40 {
		day := time.Date(2024, 1, 1+k, 0, 0, 0, 0, time.UTC)
		cumulative += fmt.Sprintf("|%s,%d%%", day.Format(time.DateOnly), k-k%3)
		if k%7 < 5 {
			zones += fmt.Sprintf("|%s,EAST,%d|%s,WEST,%d", day.Add(-time.Hour).Format(time.RFC3339), 100+k, day.Format(time.RFC3339), 90-k)
		}
	}
	whole := "A" + strings.Repeat("|18.25|18.75", 15)
	filetest.Says(t, read(t, strings.TrimSuffix(whole, ".75"), options{}).Warnings, "p.csv:31: column 1: the file ends in 18,", "cut short")
	filetest.Same(t, "a whole file", read(t, whole, options{}).Warnings, []string(nil))
	filetest.Says(t, read(t, cumulative, options{}).Warnings, "like cumulative returns")
	filetest.Says(t, read(t, zones, options{}).Warnings, "EAST has values late on Sundays", "unlike WEST")
}

func FuzzHistory(f *testing.F) {
	paths, _ := filepath.Glob("testdata/layouts/*.*")
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(content, false)
	}
	f.Add([]byte("Year,Month,A,B\n2023,11,1,\n,12,2,3\n2024,1,3,4\n,2,4,5"), true)
	f.Add([]byte("A,B\n1,2\n2,\n3,4\n5,6"), true)
	f.Fuzz(func(t *testing.T, content []byte, ragged bool) {
		r, err := readAll([]table.File{{Name: "f", Reader: bytes.NewReader(content)}}, options{Options: Options{Ragged: ragged}})
		if err != nil {
			return
		}
		if periods, n := r.Returns.Dims(); n != len(r.Assets) || r.Dates != nil && periods != len(r.Dates) {
			t.Fatalf("%d × %d returns for %d dates and %d assets", periods, n, len(r.Dates), len(r.Assets))
		}
		for _, v := range r.Returns.RawMatrix().Data {
			if v < -1 || math.IsInf(v, 0) || math.IsNaN(v) && !ragged {
				t.Fatalf("a return of %v", v)
			}
		}
	})
}
