package table

import (
	"strings"
	"testing"
	"time"
)

// firstDate reads cells as a column, and returns its first date or the error.
func firstDate(cells ...string) string {
	table := &Table{Name: "f"}
	for i, cell := range cells {
		table.Rows = append(table.Rows, Row{Line: i + 1, Cells: []string{cell}})
	}
	moments, _, err := table.Dates(table.Rows, 0)
	if err != nil {
		return err.Error()
	}
	return DayTime(moments[0].Day()).Format(time.DateOnly)
}

var lastOfMarch = []string{"2024-03-31", "2024/3/31", "2024.03.31", "20240331", "20240331T160000", "2024-03-31T23:59:59.999Z", "2024-03-31 00:00:00-05:00",
	"2024-03-31+02:00", "31/03/2024", "3/31/24 4:00 PM", "31.03.24", "Mar 31, 2024", "Sunday, March 31st, 2024", "31-Mar-24", "31MAR2024", "31. März 2024",
	"31 de marzo de 2024", "Sun Mar 31 16:00:00 2024", "2024年3月31日", "45382", "45382.75", "1711900800", "1711900800000",
	"202403", "2024-03", "03/2024", "Mar-24", "March 2024", "2024M03", "2024Q1", "Q1 2024", "2024-03-25/2024-03-31"}

func TestDateForms(t *testing.T) {
	for _, cell := range lastOfMarch {
		if got := firstDate(cell); got != "2024-03-31" {
			t.Errorf("%q gives %s", cell, got)
		}
	}
	for _, cell := range []string{"2023-02-29", "2024-13-01", "2024-03-00", "13/13/2024", "2024.03", "12.5", "-20240331", "1,234.5", "AAPL", "2024-03-31 25:00"} {
		if got := firstDate(cell); !strings.Contains(got, "is not a date") {
			t.Errorf("%q gives %s", cell, got)
		}
	}
}

func TestOrderOfDayAndMonth(t *testing.T) {
	for column, want := range map[string]string{
		"01/02/2024 13/02/2024": "2024-02-01",
		"01/02/2024 01/13/2024": "2024-01-02",
		"01/02/2024 01/03/2024 01/04/2024 01/05/2024 01/08/2024 01/09/2024": "2024-01-02", // trading days
		"01/10/2023 01/11/2023 01/12/2023 01/01/2024 01/02/2024":            "2023-10-01", // months
		"24-01-29 24-01-30 24-01-31 24-02-01 24-02-02":                      "2024-01-29",
		"29/12/69 30/12/69 02/01/70":                                        "1969-12-29",
		"01/02/2024 01/03/2024 01/04/2024":                                  "--dates",
		"13/02/2024 14/02/2024 02/15/2024":                                  "f:3: column 1",
	} {
		if got := firstDate(strings.Fields(column)...); !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", column, got, want)
		}
	}
}

func FuzzDate(f *testing.F) {
	for _, seed := range lastOfMarch {
		f.Add(seed, "01/02/03")
	}
	f.Fuzz(func(t *testing.T, a, b string) {
		if got := firstDate(a, b); !strings.HasPrefix(got, "f:") && (firstDate(got) != got || KindOfDate(a) == NoDate) {
			t.Errorf("%q gives %s, which does not read back", a, got)
		}
	})
}
