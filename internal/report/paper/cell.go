package paper

import (
	"math"
	"strconv"
	"strings"
)

// Cell is text, a number with the text that shows it, or bars.
type Cell struct {
	Text string
	// Value is what a workbook holds, under the number format Format. Without a Format it holds Text.
	Value  float64
	Format string
	// Bars are lengths from −1 to 1. A negative one is drawn hollow.
	Bars []float64
}

// Text is a cell of words.
func Text(text string) Cell { return Cell{Text: text} }

// None stands where there is no number.
var None = Text("–")

// Decimal shows x to some decimal places, with commas between thousands.
func Decimal(x float64, places int) Cell {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return None
	}
	size := math.Round(math.Abs(x)*math.Pow10(places)) / math.Pow10(places) // halves go up, as in a spreadsheet
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(size, 'f', places, 64), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	c := Cell{Text: whole, Value: x, Format: "#,##0"}
	if places > 0 {
		c.Text, c.Format = whole+"."+fraction, c.Format+"."+strings.Repeat("0", places)
	}
	if x < 0 && size > 0 {
		c.Text = "−" + c.Text
	}
	return c
}

// Percent shows a share as a percentage with some decimal places.
func Percent(x float64, places int) Cell {
	c := Decimal(100*x, places)
	if c.Format != "" {
		c.Text, c.Value, c.Format = c.Text+"%", x, c.Format+"%"
	}
	return c
}

// Weight shows a share of a portfolio, or a dash for none of it.
func Weight(x float64) Cell {
	if math.Abs(x) < 1e-12 {
		return None
	}
	return Percent(x, 2)
}

// Signed marks a number as a change.
func (c Cell) Signed() Cell {
	if c.Format == "" {
		return c
	}
	if c.Value > 0 && strings.ContainsAny(c.Text, "123456789") {
		c.Text = "+" + c.Text
	}
	c.Format = "+" + c.Format + ";-" + c.Format + ";" + c.Format
	return c
}

func (c Cell) String() string { return c.Text }
