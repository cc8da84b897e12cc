package history

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/frontier/frontier/internal/files/filetest"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/table"
)

// quote is a simulated price on a date.
type quote struct {
	day   time.Time
	price float64
}

// walks returns the daily prices of two closely related assets from 2020 to 2023, but for their weekends.
func walks(weekend ...time.Weekday) (a, b []quote) {
	rng := rand.New(rand.NewPCG(1, 2))
	x, y := 100.0, 50.0
	for day := time.Date(2019, 12, 31, 0, 0, 0, 0, time.UTC); day.Year() < 2024; day = day.AddDate(0, 0, 1) {
		common := 0.01 * rng.NormFloat64()
		if x, y = x*(1+common), y*(1+common+0.005*rng.NormFloat64()); !slices.Contains(weekend, day.Weekday()) {
			a, b = append(a, quote{day, x}), append(b, quote{day, y})
		}
	}
	return a, b
}

// closing keeps the last quote of each period, under the date that label gives for its own.
func closing(daily []quote, period func(time.Time) time.Time, label func(time.Time) time.Time) (kept []quote) {
	for k, q := range daily {
		if k+1 == len(daily) || period(daily[k+1].day) != period(q.day) {
			kept = append(kept, quote{label(q.day), q.price})
		}
	}
	return kept
}

func asItIs(d time.Time) time.Time     { return d }
func monthStart(d time.Time) time.Time { return d.AddDate(0, 0, 1-d.Day()) }
func monthEnd(d time.Time) time.Time   { return monthStart(d).AddDate(0, 1, -1) }
func monday(d time.Time) time.Time     { return d.AddDate(0, 0, -(int(d.Weekday())+6)%7) }
func quarter(d time.Time) time.Time    { return monthStart(d).AddDate(0, -(int(d.Month())-1)%3, 0) }

func changes(quotes []quote) (all []quote) {
	for k, q := range quotes[1:] {
		all = append(all, quote{q.day, q.price/quotes[k].price - 1})
	}
	return all
}

func join(t *testing.T, opts Options, a, b []quote) *History {
	t.Helper()
	var files []table.File
	for k, quotes := range [][]quote{a, b} {
		lines := []string{"Date," + "AB"[k:k+1]}
		for _, q := range quotes {
			lines = append(lines, fmt.Sprint(q.day.Format(time.DateOnly), ",", q.price))
		}
		files = append(files, filetest.Save(t, "p.csv", strings.Join(lines, "|")))
	}
	h, err := readAll(files, options{Options: opts})
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func TestMixedFrequencies(t *testing.T) {
	a, b := walks(time.Saturday, time.Sunday)
	wednesday := func(d time.Time) time.Time { return monday(d.AddDate(0, 0, -3)) }
	sundayAfter, sundayBefore := func(d time.Time) time.Time { return monday(d).AddDate(0, 0, 6) }, func(d time.Time) time.Time { return monday(d).AddDate(0, 0, -1) }
	for name, c := range map[string]struct {
		period, label func(time.Time) time.Time
		other         []quote
		perYear       float64
	}{
		"dated the first":      {monthStart, monthStart, b, 12},
		"dated the last":       {monthStart, monthEnd, b, 12},
		"both monthly":         {monthStart, monthStart, closing(b, monthStart, asItIs), 12},
		"calendar and trading": {monthStart, monthEnd, closing(b, monthStart, asItIs), 12},
		"quarters and months":  {quarter, quarter, closing(b, monthStart, monthEnd), 4},
		"dated Monday":         {monday, monday, b, 52},
		"dated Sunday after":   {monday, sundayAfter, b, 52},
		"dated Sunday before":  {monday, sundayBefore, b, 52},
		"Wednesdays":           {wednesday, asItIs, b, 52},
	} {
		t.Run(name, func(t *testing.T) {
			coarse := closing(a, c.period, c.label)
			want := join(t, Options{}, closing(a, c.period, asItIs), closing(b, c.period, asItIs)).Returns.RawMatrix().Data
			if name == "Wednesdays" { // The history ends on a Friday.
				coarse, want = coarse[:len(coarse)-1], want[:len(want)-2]
			}
			for kind, h := range map[string]*History{"prices": join(t, Options{}, coarse, c.other), "returns": join(t, Options{}, changes(coarse), changes(c.other))} {
				got := h.Returns.RawMatrix().Data
				filetest.Same(t, kind, got, want[max(0, len(want)-len(got)):][:min(len(got), len(want))])
				filetest.Same(t, "periods", h.PeriodsPerYear, c.perYear)
				filetest.Says(t, h.Notes, "by period")
				if len(got) < len(want)-4 {
					t.Errorf("%s: %d values of %d", kind, len(got), len(want))
				}
			}
			filetest.Same(t, "ragged periods", join(t, Options{Ragged: true}, coarse, c.other).PeriodsPerYear, c.perYear)
		})
	}
}

func TestPartOfAMonthIsNotSetAgainstAWhole(t *testing.T) {
	a, b := walks(time.Saturday, time.Sunday)
	monthly, part := closing(a, monthStart, monthEnd), b[10:len(b)-10]
	want := join(t, Options{}, monthly, b).Returns.RawMatrix().Data
	filetest.Same(t, "prices", join(t, Options{}, monthly, part).Returns.RawMatrix().Data, want[2:len(want)-2])
	filetest.Same(t, "returns", join(t, Options{}, changes(monthly), changes(part)).Returns.RawMatrix().Data, want[2:len(want)-2])

	var opening []quote
	for _, q := range monthly {
		opening = append(opening, quote{q.day.AddDate(0, 0, 1), q.price})
	}
	filetest.Says(t, join(t, Options{}, opening, b).Warnings, "previous period")
}

func TestDaysInAWeek(t *testing.T) {
	coin, _ := walks()
	_, share := walks(time.Saturday, time.Sunday)
	for perYear, weekend := range map[float64][]time.Weekday{365: nil, 312: {time.Saturday}, 252: {time.Friday, time.Saturday}} {
		a, b := walks(weekend...)
		filetest.Same(t, fmt.Sprint(weekend), join(t, Options{}, a, b).PeriodsPerYear, perYear)
	}
	coin = coin[:len(coin)-2]
	want := join(t, Options{}, coin, share)
	for name, h := range map[string]*History{"ragged": join(t, Options{Ragged: true}, coin, share), "returns": join(t, Options{}, changes(coin), changes(share))} {
		filetest.Same(t, name, h.Returns.RawMatrix().Data, want.Returns.RawMatrix().Data)
		filetest.Same(t, name, h.PeriodsPerYear, 252.0)
	}
}

func TestRougherLayouts(t *testing.T) {
	const bars = "2024.01.02,00:00,9.5,10.2,9.4,10,512|2024.01.03,00:00,10,11.1,9.9,11,734|2024.01.04,00:00,11,13.3,10.8,13.2,601|2024.01.05,00:00,13.2,13.4,11.7,11.88,655"
	for name, c := range map[string][2]string{
		"bars":                {bars, "p"},
		"adjusted bars":       {"2024-01-02,19,21,18,20,10,7|2024-01-03,20,23,19,22,11,7|2024-01-04,22,27,21,26.4,13.2,7|2024-01-05,26,27,23,23.76,11.88,7", "p"},
		"early serials":       {"Date,A|9921,10|9952,11|9982,13.2|10013,11.88", "A"},
		"flat bars":           {"20240102,10,10,10,10,1|20240103,11,11,11,11,1|20240104,13.2,13.2,13.2,13.2,1|20240105,11.88,11.88,11.88,11.88,1", "p"},
		"suspended":           {"Date,Open,Close,Volume|2024-01-02,9,10,5|2024-01-03,0,0,0|2024-01-04,9,11,5|2024-01-05,9,13.2,5|2024-01-08,9,11.88,5", "p"},
		"suspended, long":     {"date,ticker,close,volume|2024-01-02,A,10,5|2024-01-03,A,0.00,0|2024-01-04,A,11,5|2024-01-05,A,13.2,5|2024-01-08,A,11.88,5", "A"},
		"renamed":             {"Date,Symbol,Close|2024-01-02,OLD,10|2024-01-03,OLD,11|2024-01-04,OLD,13.2|2024-01-05,NEW,11.88", "NEW"},
		"renamed twice":       {"Date,Symbol,ISIN,Close|2024-01-02,A,X1,10|2024-01-03,B,X1,11|2024-01-04,C,X1,13.2|2024-01-05,C,X1,11.88", "C"},
		"growth of 1":         {"date,ticker,ret|2024-01-02,A,1|2024-01-03,A,1.1|2024-01-04,A,1.32|2024-01-05,A,1.188", "A"},
		"month first":         {"Month,Year,A|Nov,2023,10|Dec,2023,11|Jan,2024,13.2|Feb,2024,11.88", "A"},
		"year written once":   {"Jahr;Monat;A|2023;November;10|;Dezember;11|2024;Januar;13,2|;Februar;11,88", "A"},
		"floats and an index": {",yr,mo,A|0,2023.0,11.0,10|1,2023.0,12.0,11|2,2024.0,1.0,13.2|3,2024.0,2.0,11.88", "A"},
		"no header":           {"2023 11 10|2023 12 11|2024 1 13.2|2024 2 11.88", "p"},
		"periods":             {"Series,Year,Period,Value|A,2023,M11,10|A,2023,M12,11|A,2024,M01,13.2|A,2024,M02,11.88", "p"},
		"quarters":            {"Year,Quarter,A|2023,3,10|2023,4,11|2024,1,13.2|2024,2,11.88", "A"},
		"short years":         {"yy,mm,A|99,11,10|99,12,11|00,1,13.2|00,2,11.88", "A"},
		"with days":           {"Day,Month,Year,A|2,1,2024,10|3,1,2024,11|4,1,2024,13.2|5,1,2024,11.88", "A"},
		"beside a date":       {"Year,Month,Date,A|2024,1,2024-01-02,10|2024,1,2024-01-03,11|2024,1,2024-01-04,13.2|2024,1,2024-01-05,11.88", "A"},
		"a fact sheet":        {"Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,YTD|2024,-10%,,,,,,,,,,,,-10%|2023,,,,,,,,,,,10%,20%,32%", "p"},
	} {
		t.Run(name, func(t *testing.T) {
			h := read(t, c[0], options{})
			filetest.Same(t, "assets", h.Assets, []string{c[1]})
			filetest.Same(t, "returns", h.Returns.RawMatrix().Data, []float64{.1, .2, -.1})
		})
	}
}

func TestRenamesAmongOtherAssets(t *testing.T) {
	const long = "date,ticker,close|2024-01-02,OLD,10|2024-01-02,B,5|2024-01-03,OLD,11|2024-01-03,B,6|2024-01-04,NEW,12|2024-01-04,B,5|2024-01-05,NEW,13|2024-01-05,B,6"
	h := read(t, long, options{})
	filetest.Same(t, "assets", h.Assets, []string{"NEW", "B"})
	filetest.Says(t, h.Warnings, "OLD ends on 2024-01-03 and NEW then takes over")
	filetest.Same(t, "ragged", read(t, long, options{Options: Options{Ragged: true}}).Assets, []string{"OLD", "B", "NEW"})
	filetest.Same(t, "excluded", read(t, long+"|2024-01-08,NEW,13|2024-01-08,B,6", options{Options: Options{Choice: keyed.Choice{Exclude: []string{"OLD"}}}}).Assets, []string{"B", "NEW"})
	_, err := readAll([]table.File{filetest.Save(t, "p.csv", strings.ReplaceAll(long, "NEW,1", "NEW,9"))}, options{})
	filetest.Says(t, err, "only 0 dates", "renamed")
}

func TestSeriesInDisguise(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	warnings := func(header string, value func(k int) float64) []string {
		for k := range 60 {
			header += fmt.Sprintf("|%s,%.4f,%.4f", time.Date(2024, 1, 1+k, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), 50+rng.Float64(), value(k))
		}
		return read(t, strings.ReplaceAll(header, "NaN", ""), options{}).Warnings
	}
	rate := func(k int) float64 { return 4 + math.Sin(float64(k)/9) }
	for _, name := range []string{"DGS10", "TB3MS", "^TNX", "10 Yr", "US10Y", "Euribor 3M", "bund_yield", "FEDFUNDS", "Deposit rate", "rf", "Treasury 10yr", "USGG10YR Index"} {
		filetest.Says(t, warnings("Date,A,"+name, rate), "interest rates", name)
	}
	for _, name := range []string{"High Yield", "Exchange rate", "Pinterest", "AAA", "T1", "GS"} {
		filetest.Same(t, name, warnings("Date,A,"+name, rate), []string(nil))
	}
	filetest.Says(t, warnings("Date,A,B", func(int) float64 { return 1e5 * math.Exp(0.3*rng.NormFloat64()) }), "like volumes")
	filetest.Says(t, warnings("Date,A,B", func(k int) float64 { return float64(40 + k/7) }), "keep their price", "--frequency")
	filetest.Says(t, warnings("Date,A,B", func(k int) float64 { return []float64{math.NaN(), 40 + rng.Float64()}[k/50] }), "only 10 of 60 dates", "because of B", "--ragged")
}
