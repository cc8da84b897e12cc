package layout

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
)

// spellOutYears rewrites the times of R's monthly and quarterly series, in which 2019.083 is February 2019.
// They stand in the first column, or after row numbers. Other fractions of a year name no date, and are refused.
func (r *Finder) spellOutYears(t *table.Table) error {
	middle := t.Rows[len(t.Rows)/2]
	j := middle.First()
	rows, years := yearsIn(t.Rows, j)
	if rows == nil && table.CountsUp(t.Rows[1:], j) {
		j++
		rows, years = yearsIn(t.Rows, j)
	}
	step := steadyStep(years)
	if step == 0 || step > 0.6 || middle.Filled() < 2 {
		return nil
	}
	// Only its header or the turn of a year sets such a column apart from a price that gains the same each period.
	header := t.Rows[0].Cell(j)
	headed := header == "" || isDateWord(header) || table.Key(header) == "index"
	if !headed && (len(years) < 6 || math.Floor(slices.Min(years)) == math.Floor(slices.Max(years))) {
		return nil
	}
	for _, f := range []struct {
		perYear      int
		form, period string
	}{{12, "%d-%02d", "months"}, {4, "%dQ%d", "quarters"}} {
		n := float64(f.perYear)
		if math.Abs(step*n-1) > 0.1 || slices.ContainsFunc(years, func(y float64) bool { return math.Abs(y-math.Round(y*n)/n) > 0.005 }) {
			continue
		}
		example := rows[1].Cell(j)
		for i, row := range rows {
			k := int(math.Round(years[i] * n))
			row.Cells[j] = fmt.Sprintf(f.form, k/f.perYear, k%f.perYear+1)
		}
		r.Note("%s: fractional years are read as %s, as R writes them: %s is %s", t.Name, f.period, example, rows[1].Cell(j))
		return nil
	}
	return t.CellErrorf(rows[1], j, "%s and the numbers around it are fractional years, about %.0f to the year, and only the starts of months and quarters are read; "+
		"write dates as 2024-01-31, or remove the column and pass --periods-per-year", rows[1].Cell(j), 1/step)
}

// yearsIn returns the rows with a number in column j, if all those numbers may be years.
func yearsIn(all []table.Row, j int) (rows []table.Row, years []float64) {
	for _, r := range all {
		y, err := strconv.ParseFloat(strings.Replace(r.Cell(j), ",", ".", 1), 64)
		if err != nil {
			continue
		}
		if !(1600 <= y && y < 2300) {
			return nil, nil
		}
		rows, years = append(rows, r), append(years, y)
	}
	return rows, years
}

// steadyStep returns the step that nearly all the values take in one direction, up to rounding, or else zero.
func steadyStep(values []float64) float64 {
	var steps []float64
	for i := 1; i < len(values); i++ {
		if step := values[i] - values[i-1]; step != 0 {
			steps = append(steps, step)
		}
	}
	usual, sum, n := table.Median(steps), 0.0, 0
	for _, step := range steps {
		if math.Abs(step/usual-1) < 0.4 {
			sum, n = sum+step, n+1
		}
	}
	if n < 2 || 10*n < 9*len(steps) {
		return 0
	}
	return math.Abs(sum) / float64(n)
}
