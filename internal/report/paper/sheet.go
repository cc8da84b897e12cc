package paper

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/frontier/frontier/internal/report/chart"
)

// Widths are in characters, and heights in points.
const (
	nameWidth, numberWidth = 36, 14
	sheetColumns           = 7
	sheetWidth             = nameWidth + (sheetColumns-1)*numberWidth
	lineHeight             = 15
	chartRows              = 18
)

// A look is a cell's style.
type look struct {
	size         float64
	bold, ruled  bool
	color        chart.Color
	align, shape string // shape is the number format
}

// A worksheet fills a sheet from the top down. It keeps the first error.
type worksheet struct {
	book   *excelize.File
	name   string
	row    int
	styles map[look]int
	err    error
}

// WriteSheet fills an empty sheet with the report's text and tables.
func (d *Document) WriteSheet(book *excelize.File, name string) error {
	s := &worksheet{book: book, name: name, row: 1, styles: map[look]int{}}
	s.check(book.SetColWidth(name, "A", "A", nameWidth))
	s.check(book.SetColWidth(name, "B", "J", numberWidth))
	s.check(book.SetSheetView(name, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
	s.check(book.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	s.check(book.SetPageLayout(name, &excelize.PageLayoutOptions{FitToWidth: new(1), FitToHeight: new(0)}))
	s.paragraph(look{size: 18, bold: true}, d.Title)
	s.paragraph(look{color: chart.Muted}, d.Subtitle)
	s.paragraph(look{}, d.Summary)
	place := cellName(0, s.row+1)
	if d.hasChart() {
		for range chartRows + 1 {
			s.endRow(lineHeight)
		}
	}
	for _, section := range d.Sections {
		s.row++
		s.paragraph(look{size: 14, bold: true, color: chart.Blue}, section.Heading)
		for _, b := range section.Blocks {
			if b.Chart != nil && b.Table == nil {
				continue
			}
			s.paragraph(look{bold: true}, b.Heading)
			s.paragraph(look{}, b.Text)
			for _, item := range b.Items {
				s.paragraph(look{}, item)
			}
			if b.Table != nil {
				if s.table(b.Table); b.Charted {
					s.chart(place, b)
				}
			}
			s.paragraph(look{size: 9, color: chart.Muted}, b.Note)
			if b.Table != nil || b.Items != nil {
				s.row++
			}
		}
	}
	return s.err
}

func (d *Document) hasChart() bool {
	return slices.ContainsFunc(d.Sections, func(s Section) bool {
		return slices.ContainsFunc(s.Blocks, func(b Block) bool { return b.Charted })
	})
}

func (s *worksheet) check(err error) {
	if s.err == nil {
		s.err = err
	}
}

func cellName(column, row int) string { return fmt.Sprintf("%c%d", 'A'+column, row) }

func hex(c chart.Color) string { return fmt.Sprintf("%06X", uint32(c)) }

// put writes a string or a number across some columns of the current row. A string is never read as a formula.
func (s *worksheet) put(column, columns int, l look, value any) {
	if _, known := s.styles[l]; !known {
		style := &excelize.Style{
			Font:      &excelize.Font{Family: "Calibri", Size: l.points(), Bold: l.bold, Color: hex(l.color)},
			Alignment: &excelize.Alignment{Horizontal: l.align, Vertical: "center", WrapText: true},
		}
		if l.shape != "" {
			style.CustomNumFmt = &l.shape
		}
		if l.ruled {
			style.Border = []excelize.Border{{Type: "bottom", Style: 1, Color: hex(chart.Faint)}}
		}
		id, err := s.book.NewStyle(style)
		s.styles[l] = id
		s.check(err)
	}
	first, last := cellName(column, s.row), cellName(column+columns-1, s.row)
	s.check(errors.Join(s.book.SetCellValue(s.name, first, value), s.book.SetCellStyle(s.name, first, last, s.styles[l])))
	if columns > 1 {
		s.check(s.book.MergeCell(s.name, first, last))
	}
}

func (l look) points() float64 {
	if l.size == 0 {
		return 11
	}
	return l.size
}

// height allows for the lines that text wraps to, which a spreadsheet does not work out for merged cells.
func (l look) height(text string, width float64) float64 {
	scale := l.points() / 11
	return min(lineHeight*scale*math.Ceil(scale*float64(max(utf8.RuneCountInString(text), 1))/width), excelize.MaxRowHeight)
}

func (s *worksheet) endRow(height float64) {
	s.check(s.book.SetRowHeight(s.name, s.row, height))
	s.row++
}

func (s *worksheet) paragraph(l look, text string) {
	if text != "" {
		s.put(0, sheetColumns, l, text)
		s.endRow(l.height(text, sheetWidth))
	}
}

func (s *worksheet) table(t *Table) {
	labels := make([]Cell, len(t.Columns))
	for i, c := range t.Columns {
		if labels[i] = Text(c.Label); c.Over != "" {
			labels[i].Text = c.Over + ": " + c.Label
		}
	}
	for k, cells := range append([][]Cell{labels}, t.Rows...) {
		column, height := 0, 0.0
		for i, c := range cells {
			l := look{bold: k == 0 || t.Total && k == len(t.Rows), ruled: true, align: "right", shape: c.Format}
			columns, width := 1, float64(numberWidth)
			switch kind := t.Columns[i].Kind; {
			case kind == Bars:
				continue
			case i == 0:
				l.align, width = "left", nameWidth
			case kind == Words && i == len(cells)-1:
				columns = max(sheetColumns-column, 1)
				l.align, width = "left", width*float64(columns)
			}
			if c.Format == "" {
				s.put(column, columns, l, c.Text)
				height = max(height, l.height(c.Text, width))
			} else {
				s.put(column, columns, l, c.Value)
			}
			column++
		}
		s.endRow(max(height, lineHeight))
	}
}

// chart draws the bars of the table that has just been written. The columns after them hold the numbers that they show.
func (s *worksheet) chart(place string, b Block) {
	column := slices.IndexFunc(b.Table.Columns, func(c Column) bool { return c.Kind == Bars })
	first, last := s.row-len(b.Table.Rows), s.row-1
	for last >= first && b.Table.Rows[last-first][column].Bars == nil { // sums have none
		last--
	}
	if last < first {
		return
	}
	cells := func(column, from, to int) string {
		return fmt.Sprintf("'%s'!$%c$%d:$%[2]c$%[4]d", s.name, 'A'+column, from, to)
	}
	labels := excelize.Font{Color: hex(chart.Ink)}
	c := &excelize.Chart{
		Type: excelize.Col, Dimension: excelize.ChartDimension{Width: 8 * sheetWidth, Height: 18 * chartRows},
		Title:  excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: "Weights", Font: &excelize.Font{Size: 12, Bold: true, Color: hex(chart.Ink)}}}},
		Legend: excelize.ChartLegend{Position: "bottom"}, VaryColors: new(false),
		YAxis: excelize.ChartAxis{Font: labels, MajorGridLines: true, NumFmt: excelize.ChartNumFmt{CustomNumFmt: "0%"}},
		XAxis: excelize.ChartAxis{Font: labels, TickLabelPosition: excelize.ChartTickLabelLow},
	}
	series := len(b.Table.Rows[0][column].Bars)
	for k := range series {
		c.Series = append(c.Series, excelize.ChartSeries{
			Name: cells(column+k, first-1, first-1), Categories: cells(0, first, last), Values: cells(column+k, first, last),
			Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{hex(barColor(k, series))}},
		})
	}
	s.check(s.book.AddChart(s.name, place, c))
}
