// Package paper holds a report as sections of text, tables and charts, and writes it as a PDF or as a sheet of
// a workbook. Package page writes the same report as HTML. Every string is plain text.
package paper

import "github.com/frontier/frontier/internal/report/chart"

// Document is a report.
type Document struct {
	Title, Subtitle string
	// Summary says in a few sentences what the report finds.
	Summary  string
	Sections []Section
}

// Section answers one question.
type Section struct {
	ID, Heading string
	Blocks      []Block
}

// Block is a part of a section. What it has is shown in the order of the fields.
type Block struct {
	// ID lets a page's script and style sheet find the block.
	ID            string
	Heading, Text string
	Items         []string
	Chart         *chart.Chart
	Table         *Table
	// Rest holds the rows that Table leaves out, for a page to show on request.
	Rest *Table
	// Note is small print.
	Note string
	// Fixed says that the block is about the proposed portfolio, and does not follow a page's slider.
	Fixed bool
	// Charted has a workbook draw the bars of Table, which a sheet cannot hold in cells, as a chart under the summary.
	Charted bool
}

// Table is a table whose first column names its rows.
type Table struct {
	Columns []Column
	Rows    [][]Cell
	// Total says that the last row sums the others.
	Total bool
}

// Column heads a column. Neighbours with the same Over share it as a heading.
type Column struct {
	Key, Over, Label string
	Kind             Kind
	// Minor columns are left out on a narrow screen.
	Minor bool
}

// Kind says what a column holds.
type Kind string

// The kinds of column.
const (
	Numbers Kind = ""
	Words   Kind = "words"
	Bars    Kind = "bars"
)

// Class gives a style sheet the kind of column i.
func (t *Table) Class(i int) string {
	if t.Columns[i].Minor {
		return string(t.Columns[i].Kind) + " minor"
	}
	return string(t.Columns[i].Kind)
}

// Span is a heading over some columns.
type Span struct {
	Label          string
	First, Columns int
}

// Spans lists the headings over the columns, with an empty one for each column that has none.
// It returns nil if none has one.
func (t *Table) Spans() (spans []Span) {
	headed := false
	for i, c := range t.Columns {
		if headed = headed || c.Over != ""; c.Over != "" && i > 0 && t.Columns[i-1].Over == c.Over {
			spans[len(spans)-1].Columns++
		} else {
			spans = append(spans, Span{c.Over, i, 1})
		}
	}
	if !headed {
		return nil
	}
	return spans
}

// barColor gives the last bar of a cell the accent, and those before it grey.
func barColor(k, bars int) chart.Color {
	if k == bars-1 {
		return chart.Blue
	}
	return chart.Faint
}
