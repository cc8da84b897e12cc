package layout

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/files/calendar"
	"github.com/frontier/frontier/internal/files/table"
)

var dateWords = []string{"date", "dates", "datum", "fecha", "data", "datetime", "timestamp", "tradedate", "tradingdate", "pricedate",
	"caldt", "dlycaldt", "mthcaldt", "datadate", "observationdate", "asofdate", "yyyymmdd", "yyyymm", "dtyyyymmdd", "yearmonth",
	"time", "opentime", "month", "day", "week", "period", "year", "jahr", "monat", "tarih", "дата", "日期", "交易日期", "日付", "日付け", "年月日", "날짜", "일자"}

func isDateWord(header string) bool { return slices.Contains(dateWords, table.Key(header)) }

// resemblesDate tells whether a cell that is no date has enough digits to be a faulty one.
func resemblesDate(cell string) bool {
	digits := 0
	for _, r := range cell {
		if '0' <= r && r <= '9' {
			digits++
		}
	}
	return digits >= 4
}

// dropCalendarColumns removes columns such as Year and Month, which are no assets.
func (b *Block) dropCalendarColumns() {
	b.columns = slices.DeleteFunc(b.columns, func(j int) bool {
		return slices.Contains([]string{"year", "month", "day", "week", "weekday", "quarter"}, table.Key(b.Header().Cell(j))) &&
			!slices.ContainsFunc(b.body, func(r table.Row) bool { return len(r.Cell(j)) > 9 || table.IsFraction(r.Cell(j)) })
	})
}

// spellOutDates puts separators into DDMMYYYY, MMDDYYYY and six digits that are not YYYYMM, which only
// their header shows to be dates. Their order is then settled like that of any others.
func spellOutDates(t *table.Table) {
	for i, header := range t.Rows[:min(len(t.Rows)-1, 20)] {
		j := slices.IndexFunc(header.Cells[:min(len(header.Cells), 30)], isDateWord)
		if j < 0 {
			continue
		}
		rows := t.Rows[i+1:]
		if slices.Contains(dateWords[:4], table.Key(header.Cells[j])) {
			spellOutEarlySerials(t, rows, j)
		}
		size, others := len(rows[0].Cell(j)), 0
		for _, r := range rows {
			cell := r.Cell(j)
			if len(cell) != size || size != 6 && size != 8 || strings.Trim(cell, "0123456789") != "" {
				return
			}
			if table.KindOfDate(cell) == table.NoDate && cell[2:4] <= "31" && (size == 6 || table.KindOfDate(cell[4:]) != table.NoDate) {
				others++
			}
		}
		if others > 1 && 4*others > len(rows) {
			for _, r := range rows {
				r.Cells[j] = r.Cells[j][:2] + "-" + r.Cells[j][2:4] + "-" + r.Cells[j][4:]
			}
		}
		return
	}
}

// spellOutEarlySerials rewrites a spreadsheet's numbers for the dates up to 1927, which have only four digits, in a column
// that is headed as dates and holds nothing but such numbers and later ones.
func spellOutEarlySerials(t *table.Table, rows []table.Row, j int) {
	const afterYears, fiveDigits = 2300, 10000
	if slices.ContainsFunc(rows, func(r table.Row) bool { return whole(r.Cell(j)) < 1000 || whole(r.Cell(j)) >= 8*fiveDigits }) ||
		!slices.ContainsFunc(rows, func(r table.Row) bool { return afterYears <= whole(r.Cell(j)) && whole(r.Cell(j)) < fiveDigits }) {
		return
	}
	for _, r := range rows {
		r.Cells[j] = calendar.Text(t.SerialDay(whole(r.Cells[j])))
	}
}

// spellOutMonths rewrites months such as 2024.01, 01.2024, 2024:1 and 01/24 in the first column.
// Each alone may be a price or a day, but not a column of them that counts through the months.
func spellOutMonths(t *table.Table) {
	middle := t.Rows[len(t.Rows)/2]
	j := middle.First()
	if _, ok := looseMonth(middle.Cell(j)); !ok {
		return
	}
	var rows []table.Row
	var months []int
	steps := 0
	for _, r := range t.Rows {
		month, ok := looseMonth(r.Cell(j))
		if !ok {
			if table.IsNumber(r.Cell(j)) {
				return
			}
			continue
		}
		if n := len(months); n > 0 && (month-months[n-1] == 1 || months[n-1]-month == 1) {
			steps++
		}
		rows, months = append(rows, r), append(months, month)
	}
	// Only the turn of a year sets them apart from a price that gains a cent a period.
	if 10*steps < 9*(len(months)-1) || slices.Min(months)/12 == slices.Max(months)/12 {
		return
	}
	for i, r := range rows {
		r.Cells[j] = fmt.Sprintf("%d-%02d", months[i]/12, months[i]%12+1)
	}
}

// looseMonth counts months from the year 0.
func looseMonth(cell string) (int, bool) {
	k := strings.IndexAny(cell, ".:/")
	if k < 0 {
		return 0, false
	}
	year, month := cell[:k], cell[k+1:]
	switch {
	case k <= 2 && len(month) == 4:
		year, month = month, year
	case k <= 2 && len(month) == 2 && cell[k] == '/' && month < "50":
		year, month = "20"+month, year
	case k <= 2 && len(month) == 2 && cell[k] == '/':
		year, month = "19"+month, year
	case month == "1" && cell[k] == '.': // As a number, 2024.10 loses its zero.
		month = "10"
	}
	y, errYear := strconv.Atoi(year)
	m, errMonth := strconv.Atoi(month)
	return 12*y + m - 1, errYear == nil && errMonth == nil && len(year) == 4 && len(month) <= 2 && 1600 <= y && y < 2300 && 1 <= m && m <= 12
}

// datesAcross returns the row of dates of a table with a row for each asset and a column for each date, or else -1.
func datesAcross(t *table.Table) int {
	dates := func(r table.Row) (n int) {
		for _, cell := range r.Cells[:min(len(r.Cells), 50)] {
			if kind := table.KindOfDate(cell); kind >= table.PackedDate || kind == table.CountedDate && t.IsWorkbook() && len(cell) == 5 {
				n++
			}
		}
		return n
	}
	for i, r := range t.Rows[:min(len(t.Rows)-1, 20)] {
		if n := dates(r); n >= 3 && n >= min(r.Filled(), 50)-4 && 2*n > min(r.Filled(), 50) && table.IsText(t.Rows[i+1].Cell(t.Rows[i+1].First())) {
			if findDateColumn(t.Rows[:min(len(t.Rows), sampleRows)]) >= 0 {
				return -1
			}
			return i
		}
	}
	return -1
}

// findDateColumn prefers a column that is headed as dates, then one of dates that can be nothing else,
// then a leading column of numbers that run like dates, then one in which they do so for each name.
func findDateColumn(rows []table.Row) int {
	best, bestScore, first := -1, 0, rows[len(rows)-1].First()
	for _, r := range rows[len(rows)/2:] {
		first = min(first, r.First())
	}
	width := table.Width(rows)
	for j := range width {
		if j >= 30 && j < width-2 {
			continue
		}
		var kinds [table.WrittenDate + 1]int
		var dates []string
		word, filled := len(dateWords), 0
		for _, r := range rows {
			cell := r.Cell(j)
			kind := table.KindOfDate(cell)
			if kind != table.NoDate {
				kinds[kind], dates = kinds[kind]+1, append(dates, cell)
			} else if k := slices.Index(dateWords, table.Key(cell)); k >= 0 && len(dates) < 2 {
				word = min(word, k)
			}
			if cell != "" && (kind != table.NoDate || table.IsNumber(cell) || len(dates) > 0 && r.HasNumber(j+1)) {
				filled++
			}
		}
		score := 0
		switch leading := j == first || j == first+1 && (kinds[table.PackedDate] > 0 || table.CountsUp(rows[min(1, len(rows)-1):], first)); {
		case 2*len(dates) <= filled:
		case word < len(dateWords):
			score = 3*len(dateWords) - word + 3*len(dateWords)*min(1, kinds[table.WrittenDate]+kinds[table.PackedDate])
		case kinds[table.WrittenDate] > 1:
			score = 3 * len(dateWords)
		case kinds[table.WrittenDate] == 1 && len(dates) == 1 && len(rows) < 3, leading && runsLikeDates(dates):
			score = 2
		case j < 4 && (runsByName(rows, j) || sharedByNames(rows, j, dates)):
			score = 1
		}
		if score > bestScore {
			best, bestScore = j, score
		}
	}
	return best
}

// runsByName tells whether column j runs like dates among the rows of one name in a long table. A short run counts
// only if another name has it too.
func runsByName(rows []table.Row, j int) bool {
	for k := range 4 {
		runs := map[string][]string{}
		for _, r := range rows {
			if name := r.Cell(k); table.IsText(name) && table.KindOfDate(r.Cell(j)) != table.NoDate {
				runs[name] = append(runs[name], r.Cell(j))
			}
		}
		seen := map[string]bool{}
		for _, run := range runs {
			if !runsLikeDates(run) {
				continue
			}
			end := run[len(run)-2] + " " + run[len(run)-1]
			if len(run) >= 12 || seen[end] || seen[run[0]+" "+run[1]] {
				return true
			}
			seen[end], seen[run[0]+" "+run[1]] = true, true
		}
	}
	return false
}

// sharedByNames tells whether each of a few dates, in order, serves a run of many different names, as at the top of a
// long table of many assets.
func sharedByNames(rows []table.Row, j int, dates []string) bool {
	const fewestNames = 20
	days := slices.Compact(slices.Clone(dates))
	if len(days) == 0 || len(days[0]) < 5 || fewestNames*len(days) > len(dates) || len(days) > 2 && !runsLikeDates(days) {
		return false
	}
	for k := range 4 {
		names := map[string]bool{}
		for _, r := range rows {
			if r.Cell(j) == days[0] && table.IsText(r.Cell(k)) {
				names[r.Cell(k)] = true
			}
		}
		if len(names) >= fewestNames {
			return true
		}
	}
	return false
}

// runsLikeDates tells dates that are bare numbers from prices: YYYYMMDD is unmistakable, and the others are whole and in order.
func runsLikeDates(cells []string) bool {
	// Serials of closing prices share a time of day, of which the last digits are rounding.
	timeOfDay := func(cell string) string {
		_, fraction, _ := strings.Cut(strings.Replace(cell, ",", ".", 1), ".")
		return fraction[:min(len(fraction), 6)]
	}
	n, clock := 0, timeOfDay(cells[0])
	for n < len(cells) && timeOfDay(cells[n]) == clock && (clock == "" && len(cells[n]) == len(cells[0]) || strings.Trim(clock, "0") != "") {
		n++
	}
	if n > 1 && len(cells[0]) == 8 && clock == "" {
		return true
	}
	run := slices.Clone(cells[:min(n, 12)])
	if n < 2 || n == 2 && len(cells[0]) != 6 {
		return false
	}
	if run[0] > run[1] {
		slices.Reverse(run)
	}
	return slices.IsSorted(run) && len(slices.Compact(run)) == min(n, 12)
}
