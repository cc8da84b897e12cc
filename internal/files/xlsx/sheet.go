package xlsx

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// mostColumns is the width of a sheet.
const mostColumns = 16384

// Cell is a cell that is not empty.
type Cell struct {
	// Line counts from 1, and Column from 0.
	Line, Column int
	// Text is the value as stored, with all its digits. A date is written as 2024-01-31, with any time of day.
	Text string
	// Percent says that the number is shown as a percentage: 0.5 as 50%.
	Percent bool
}

// UncalculatedError is a formula with no stored value, which would pass for an empty cell or a zero.
type UncalculatedError struct {
	Line          int
	Cell, Formula string
}

func (e *UncalculatedError) Error() string {
	return fmt.Sprintf("the formula in %s, %.60q, has no stored value; open the workbook in a spreadsheet and save it", e.Cell, e.Formula)
}

// content is what lies within a cell or a shared string.
type content struct {
	text, formula        string
	hasValue, hasFormula bool
}

// readContent reads to the end of the element that has just begun.
func readContent(d *xml.Decoder) (c content, err error) {
	within := ""
	for depth := 1; depth > 0 && err == nil; {
		var token xml.Token
		token, err = d.Token()
		switch t := token.(type) {
		case xml.StartElement:
			if within = t.Name.Local; within == "rPh" { // how to pronounce the text
				err = d.Skip()
				continue
			}
			depth++
			c.hasValue, c.hasFormula = c.hasValue || within == "v" || within == "t", c.hasFormula || within == "f"
		case xml.EndElement:
			depth, within = depth-1, ""
		case xml.CharData:
			switch within {
			case "v", "t":
				c.text += string(t)
			case "f":
				c.formula += string(t)
			}
		}
	}
	return c, err
}

var escapes = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`_x[0-9a-fA-F]{4}_`) })

// unescape restores the characters that are written as _x000D_.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapes().ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(r))
	})
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// columnOf reads the letters of a name such as AB12. It is -1 if there are none.
func columnOf(name string) int {
	column := 0
	for k := 0; k < len(name) && name[k]|0x20-'a' < 26 && column <= mostColumns; k++ {
		column = 26*column + int(name[k]|0x20-'a') + 1
	}
	return column - 1
}

func (c Cell) name() string {
	letters := ""
	for k := c.Column + 1; k > 0; k = (k - 1) / 26 {
		letters = string(rune('A'+(k-1)%26)) + letters
	}
	return letters + strconv.Itoa(c.Line)
}

// Read passes the cells of a sheet to use, row by row, until that returns false. Having passed them, it
// returns an *UncalculatedError if some formula was never calculated.
func (b *Book) Read(sheet Sheet, use func(Cell) bool) error {
	var empty, zero *UncalculatedError // the first formulas with no value, and with the value 0
	calculated, line, column := false, 0, -1
	visit := func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local == "row" {
			stated, _ := strconv.Atoi(attribute(e, "r"))
			line, column = cmp.Or(stated, line+1), -1
		}
		if e.Name.Local != "c" {
			return nil
		}
		if column = cmp.Or(columnOf(attribute(e, "r"))+1, column+2) - 1; column >= mostColumns {
			return fmt.Errorf("row %d is wider than a sheet", line)
		}
		c, err := readContent(d)
		if err != nil {
			return err
		}
		cell, kind := Cell{Line: line, Column: column, Text: c.text}, attribute(e, "t")
		switch {
		case !c.hasFormula:
		case empty == nil && (!c.hasValue || c.text == "" && kind != "str"):
			empty = &UncalculatedError{line, cell.name(), c.formula}
		case c.text != "0":
			calculated = true
		case zero == nil:
			zero = &UncalculatedError{line, cell.name(), c.formula}
		}
		if err = b.interpret(&cell, kind, attribute(e, "s")); err == nil && cell.Text != "" && !use(cell) {
			return io.EOF
		}
		return err
	}
	switch err := b.read(sheet.part, func(d *xml.Decoder) error {
		return eachElement(d, func(e xml.StartElement) error { return visit(d, e) })
	}); {
	case err != nil:
		return err
	case empty != nil:
		return empty
	case zero != nil && !calculated && b.uncalculated: // XlsxWriter stores 0 for every formula.
		return zero
	}
	return nil
}

// interpret applies a cell's type and style to its text.
func (b *Book) interpret(cell *Cell, kind, style string) error {
	switch {
	case cell.Text == "":
	case kind == "s":
		k, err := strconv.Atoi(strings.TrimSpace(cell.Text))
		if err != nil || k < 0 || k >= len(b.strings) {
			return fmt.Errorf("the text of %s is missing", cell.name())
		}
		cell.Text = b.strings[k]
	case kind != "" && kind != "n":
		cell.Text = unescape(cell.Text)
	default:
		if k, err := strconv.Atoi(cmp.Or(style, "0")); err == nil && 0 <= k && k < len(b.formats) {
			b.formats[k].apply(cell, b.From1904)
		}
	}
	return nil
}
