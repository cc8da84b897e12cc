package plots

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/report/chart"
)

const maxBarRows = 30

// Bars compares a few series name by name: target against achieved weights in an order list, or one solution's x.
// Of many names, those with the largest values are drawn.
type Bars struct {
	// Title heads the figure and Label names its axis, as in "Weight". Percent shows values as percentages.
	Title, Label string
	Percent      bool
	Names        []string
	Series       []Series
}

// Figure draws the bars.
func (b *Bars) Figure() (*Figure, error) {
	if len(b.Names) == 0 || len(b.Series) == 0 {
		return nil, errors.New("cannot draw bars without names and values")
	}
	sizes := make([]float64, len(b.Names))
	for _, series := range b.Series {
		if err := checkNumbers("the bars", series.Values, len(b.Names)); err != nil {
			return nil, err
		}
		for j, v := range series.Values {
			sizes[j] = max(sizes[j], math.Abs(v))
		}
	}
	rows, note := b.rows(sizes)

	panel := chart.Panel{X: chart.Axis{Label: b.Label, Zero: true}, Height: float64(len(rows)) * (8 + 10*float64(len(b.Series)))}
	panel.Height = max(panel.Height, 60)
	write := func(v float64) string { return number(v, 4) }
	if b.Percent {
		panel.X.Unit, write = chart.Percent, func(v float64) string { return strings.Replace(fmt.Sprintf("%.2f%%", 100*v+0), "-", "−", 1) }
	}
	for _, j := range rows {
		panel.Y.Names = append(panel.Y.Names, b.Names[j])
	}
	thickness := 1 / (float64(len(b.Series)) + 0.8)
	for i, series := range b.Series {
		color := chart.Palette[i%len(chart.Palette)]
		for row, j := range rows {
			top, v := thickness*(float64(len(b.Series))/2-float64(i))-float64(row), series.Values[j]
			panel.Boxes = append(panel.Boxes, chart.Box{X1: v, Y0: top, Y1: top - 0.92*thickness, Color: color, Label: write(v)})
		}
		if len(b.Series) > 1 {
			panel.Keys = append(panel.Keys, chart.Key{Label: series.Name, Color: color})
		}
	}
	return newFigure(b.Title, "", chart.Chart{Panels: []chart.Panel{panel}, Note: note}), nil
}

// rows picks the names to draw, and says what is left out. Weights go from largest to smallest; other values keep their order.
func (b *Bars) rows(sizes []float64) (rows []int, note string) {
	rows = rank(sizes)
	switch {
	case len(rows) > maxBarRows:
		note = fmt.Sprintf("The %d largest of %s that are not zero.", maxBarRows, grouped(len(rows)))
		rows = rows[:maxBarRows]
	case len(rows) == 0 || !b.Percent && len(sizes) <= maxBarRows:
		rows = rows[:0]
		for j := range min(len(sizes), maxBarRows) {
			rows = append(rows, j)
		}
		fallthrough
	default:
		if len(rows) < len(sizes) {
			note = fmt.Sprintf("Not drawn: %s at zero.", grouped(len(sizes)-len(rows)))
		}
	}
	if !b.Percent {
		slices.Sort(rows)
	}
	return rows, note
}
