package layout

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
)

// The headers of the parts of a date, as table.Key gives them.
var (
	yearWords    = strings.Fields(`year yr yyyy yy jahr année annee an año ano anno jaar år rok год 年 年份 년`)
	monthWords   = strings.Fields(`month mo mon mth mm monat mois mes mês mese maand månad miesiąc месяц 月 月份 월`)
	quarterWords = strings.Fields(`quarter qtr q quartal trimestre kwartaal`)
	dayWords     = strings.Fields(`day dd tag jour día dia giorno dag день 日 일`)
)

// whole reads a number that pandas may have written as 7.0. It is -1 for anything else.
func whole(cell string) int {
	if n, err := strconv.Atoi(strings.TrimSuffix(cell, ".0")); err == nil && n >= 0 {
		return n
	}
	return -1
}

func isYear(cell string) bool { return 1600 <= whole(cell) && whole(cell) < 2300 }

// monthIn reads a month's number or name, M07, or the last month of a quarter such as Q3. It is 0 for anything else.
func monthIn(cell string) int {
	month := whole(strings.TrimSuffix(strings.TrimPrefix(cell, "M"), "月"))
	if quarter, found := strings.CutPrefix(strings.ToUpper(cell), "Q"); found {
		month = 3 * whole(quarter)
	}
	if 1 <= month && month <= 12 {
		return month
	}
	return table.MonthNamed(cell)
}

// dateParts is the columns that hold a date between them, from the row top on. day may be -1.
type dateParts struct {
	top, year, month, day int
	quarters              bool // the column month counts quarters
}

// findDateParts goes by the headers, or else by a column of years that is followed by one that counts through the months.
func findDateParts(rows []table.Row) (p dateParts, found bool) {
	for i, r := range rows[:min(len(rows)-1, 30)] {
		column := func(words []string) int {
			return slices.IndexFunc(r.Cells[:min(len(r.Cells), 30)], func(cell string) bool { return slices.Contains(words, table.Key(cell)) })
		}
		next := rows[i+1]
		if slices.ContainsFunc(next.Cells[:min(len(next.Cells), 30)], func(cell string) bool { return table.KindOfDate(cell) >= table.PackedDate }) && next.HasNumber(0) && column(dateWords[:20]) >= 0 {
			return p, false
		}
		p = dateParts{top: i + 1, year: column(yearWords), month: column(monthWords), day: column(dayWords)}
		if p.month < 0 {
			p.month, p.quarters = column(quarterWords), true
		}
		if p.day >= 0 && whole(next.Cell(p.day)) < 1 { // the day of the week
			p.day = -1
		}
		if p.year >= 0 && p.month >= 0 && whole(next.Cell(p.year)) >= 0 && monthIn(next.Cell(p.month)) > 0 {
			return p, true
		}
		for j := range min(len(r.Cells), 3) {
			if isYear(r.Cell(j)) && countsMonths(rows[i:], j+1) {
				return dateParts{top: i, year: j, month: j + 1, day: -1}, true
			}
		}
	}
	return p, false
}

// countsMonths tells whether column j steps by a month or a quarter, in either direction, all through the first rows.
func countsMonths(rows []table.Row, j int) bool {
	const fewest, most = 4, 14
	rows = rows[:min(len(rows), most)]
	for i, r := range rows {
		step := (monthIn(r.Cell(j)) - monthIn(rows[max(i-1, 0)].Cell(j)) + 12) % 12
		if monthIn(r.Cell(j)) == 0 || i > 0 && !slices.Contains([]int{1, 3, 9, 11}, step) || i == 1 && r.Cell(j-1) != "" && !isYear(r.Cell(j-1)) {
			return false
		}
	}
	return len(rows) >= fewest
}

// joinDateParts writes each date whole in the column of years, and empties the columns of its other parts.
// A year that is written only beside its first month holds for the rest.
func joinDateParts(t *table.Table) error {
	p, found := findDateParts(t.Rows)
	if !found {
		return nil
	}
	year := ""
	for i, r := range t.Rows[max(p.top-1, 0):] {
		month := monthIn(r.Cell(p.month))
		if p.quarters && whole(r.Cell(p.month)) > 0 {
			month *= 3
		}
		if r.Cell(p.year) != "" {
			year = strings.TrimSuffix(r.Cell(p.year), ".0")
		}
		switch isHeader := i == 0 && p.top > 0 || slices.Contains(yearWords, table.Key(year)); {
		case max(p.year, p.month, p.day) >= len(r.Cells) || r.Filled() == 1:
			continue
		case isHeader:
			r.Cells[p.year] = "Date"
		case whole(year) < 0 || r.Cell(p.month) == "" && !r.HasNumber(max(p.year, p.month)+1):
			continue
		case month == 0 || month > 12:
			return t.CellErrorf(r, p.month, "%s is not a month or a quarter; remove a row that is for the whole year", table.Quote(r.Cell(p.month)))
		default:
			if r.Cells[p.year] = fmt.Sprintf("%d-%02d", table.FullYear(whole(year)), month); p.day >= 0 {
				r.Cells[p.year] += "-" + strings.TrimSuffix(r.Cell(p.day), ".0")
			}
		}
		if r.Cells[p.month] = ""; p.day >= 0 {
			r.Cells[p.day] = ""
		}
	}
	return nil
}

// unfoldYears turns a fund's table with a row for each year and a column for each month into one with a row for each month.
// Names before the years are kept, and the year's own figure is left out.
func (r *Finder) unfoldYears(t *table.Table) {
	for i, header := range t.Rows[:min(len(t.Rows)-1, 30)] {
		january := slices.IndexFunc(header.Cells[:min(len(header.Cells), 10)], func(cell string) bool { return table.MonthNamed(cell) == 1 })
		if january < 1 || table.MonthNamed(header.Cell(january+1)) != 2 || table.MonthNamed(header.Cell(january+11)) != 12 || !isYear(t.Rows[i+1].Cell(january-1)) {
			continue
		}
		rows := append(t.Rows[:i:i], table.Row{Line: header.Line, Cells: append(header.Cells[:january-1:january-1], "Date", "Value")})
		for _, row := range t.Rows[i+1:] {
			for month := range 12 {
				if cell := row.Cell(january + month); isYear(row.Cell(january-1)) && cell != "" {
					date := fmt.Sprintf("%d-%02d", whole(row.Cell(january-1)), month+1)
					rows = append(rows, table.Row{Line: row.Line, Cells: append(row.Cells[:january-1:january-1], date, cell)})
				}
			}
		}
		t.Rows = rows
		r.Note("%s has a row for each year and a column for each month", t.Name)
		return
	}
}
