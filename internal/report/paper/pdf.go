package paper

import (
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/report/chart"
)

// The page is A4, and the text also fits US Letter. Lengths are in points.
const (
	pageWidth, pageHeight = 595.28, 841.89
	margin                = 52
	textWidth             = pageWidth - 2*margin
	foot                  = pageHeight - 62
	cellGap, rowPadding   = 12, 1.8
	// A table or a list of up to this many rows is never split between pages, and a longer one leaves as many on the first.
	keptRows, keptItems = 8, 4
)

const panelColor chart.Color = 0xF5F7F9

var (
	titleFont   = chart.Font{Size: 21, Bold: true, Color: chart.Ink}
	summaryFont = chart.Font{Size: 10.5, Color: chart.Ink}
	sectionFont = chart.Font{Size: 14, Bold: true, Color: chart.Blue}
	headingFont = chart.Font{Size: 10.5, Bold: true, Color: chart.Ink}
	bodyFont    = chart.Font{Size: 9.5, Color: chart.Ink}
	cellFont    = chart.Font{Size: 9, Color: chart.Ink}
	totalFont   = chart.Font{Size: 9, Bold: true, Color: chart.Ink}
	columnFont  = chart.Font{Size: 8, Bold: true, Color: chart.Muted}
	noteFont    = chart.Font{Size: 8, Color: chart.Muted}
)

// A strip is something that is drawn across the page and cannot be split: a line, a row or a chart.
type strip struct {
	height float64
	// draw is nil for a gap, which never starts a page.
	draw func(top float64)
	// keep holds the strip on the same page as the next.
	keep bool
	// header is drawn again above a row that starts a page.
	header *strip
	// shrunk, for a chart, returns it made shorter by some points, or nil if it would then be too small.
	shrunk func(by float64) *strip
}

// A galley is the report set in one long column, before it is cut into pages.
type galley struct {
	*chart.Book
	strips []strip
}

// WritePDF writes the report in pages.
func (d *Document) WritePDF(w io.Writer) error {
	book, err := chart.NewBook(pageWidth, pageHeight, d.Title)
	if err != nil {
		return err
	}
	g := &galley{Book: book}
	g.paragraph(titleFont, d.Title, 2)
	g.paragraph(chart.Font{Size: bodyFont.Size, Color: chart.Muted}, d.Subtitle, 10)
	g.summary(d.Summary)
	for _, s := range d.Sections {
		g.gap(7)
		g.heading(sectionFont, s.Heading, 5)
		for _, b := range s.Blocks {
			if err := g.block(b); err != nil {
				return err
			}
		}
	}
	g.paginate(d.Title)
	_, err = book.WriteTo(w)
	return err
}

// summary sets text on a tinted panel.
func (g *galley) summary(text string) {
	const padding = 8
	lines := g.Wrap(summaryFont, text, textWidth-3*padding)
	if len(lines) == 0 {
		return
	}
	height := float64(len(lines))*summaryFont.LineHeight() + 2*padding
	g.strips = append(g.strips, strip{height: height + 2, draw: func(top float64) {
		g.Fill(panelColor, chart.Point{X: margin, Y: top}, chart.Point{X: margin + textWidth, Y: top + height})
		g.Fill(chart.Blue, chart.Point{X: margin, Y: top}, chart.Point{X: margin + 2.5, Y: top + height})
		for i, line := range lines {
			g.Text(summaryFont, chart.Point{X: margin + 1.5*padding, Y: top + padding + float64(i)*summaryFont.LineHeight()}, 0, line)
		}
	}})
}

func (g *galley) gap(height float64) { g.strips = append(g.strips, strip{height: height}) }

// hold keeps the strips from one on with whatever follows them.
func (g *galley) hold(from int) {
	for i := from; i < len(g.strips); i++ {
		g.strips[i].keep = true
	}
}

func (g *galley) heading(f chart.Font, text string, after float64) {
	from := len(g.strips)
	g.paragraph(f, text, after)
	g.hold(from)
}

func (g *galley) paragraph(f chart.Font, text string, after float64) { g.indented(f, "", text, after) }

// indented sets text with a bullet, which may be empty, before its first line.
func (g *galley) indented(f chart.Font, bullet, text string, after float64) {
	indent := 3 * g.Measure(f, bullet)
	lines := g.Wrap(f, text, textWidth-indent)
	for i, line := range lines {
		g.strips = append(g.strips, strip{height: f.LineHeight(), keep: i < len(lines)-1 && (i == 0 || i == len(lines)-2), draw: func(top float64) {
			if i == 0 {
				g.Text(f, chart.Point{X: margin, Y: top}, 0, bullet)
			}
			g.Text(f, chart.Point{X: margin + indent, Y: top}, 0, line)
		}})
	}
	if len(lines) > 0 {
		g.gap(after)
	}
}

func (g *galley) block(b Block) error {
	from := len(g.strips)
	g.heading(headingFont, b.Heading, 3)
	g.paragraph(bodyFont, b.Text, 4)
	if b.Chart != nil || b.Table != nil || b.Items != nil {
		g.hold(from)
	}
	for k, item := range b.Items {
		if g.indented(bodyFont, "•", item, 2); k < min(keptItems, len(b.Items))-1 {
			g.hold(from)
		}
	}
	if b.Chart != nil {
		s, err := g.chart(b.Chart, 0)
		if err != nil {
			return err
		}
		g.strips = append(g.strips, *s)
	}
	if b.Table != nil {
		g.table(b.Table)
	}
	if b.Note != "" {
		g.gap(3)
		g.hold(max(len(g.strips)-2, from))
		g.paragraph(noteFont, b.Note, 0)
	}
	g.gap(11)
	return nil
}

// chart sets a chart to a height, or to its own for zero.
func (g *galley) chart(c *chart.Chart, height float64) (*strip, error) {
	const mostShrinkage = 0.35
	height, draw, err := g.Arrange(c, textWidth, height)
	if err != nil {
		return nil, err
	}
	return &strip{height: height, draw: func(top float64) { draw(chart.Point{X: margin, Y: top}) }, shrunk: func(by float64) *strip {
		if by > mostShrinkage*c.Panels[0].Height {
			return nil
		}
		shorter, _ := g.chart(c, height-by) // one that cannot shrink goes on the next page
		return shorter
	}}, nil
}

// columnWidths gives numbers the room that they need, and shares the rest between words and bars.
func (g *galley) columnWidths(t *Table) []float64 {
	widths := make([]float64, len(t.Columns))
	for i, c := range t.Columns {
		for _, word := range g.Wrap(columnFont, c.Label, 70) {
			widths[i] = max(widths[i], g.Measure(columnFont, word))
		}
		for _, row := range t.Rows {
			widths[i] = max(widths[i], g.Measure(totalFont, row[i].Text))
		}
		if widths[i] += cellGap; c.Kind == Bars {
			widths[i] = 96
		}
	}
	for floats.Sum(widths) > textWidth { // the widest column wraps
		widths[floats.MaxIdx(widths)] -= 2
	}
	spare := textWidth - floats.Sum(widths)
	if bars := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Kind == Bars }); bars >= 0 {
		widths[bars], spare = widths[bars]+spare/2, spare/2
	}
	if len(widths) == 2 && t.Columns[1].Kind == Numbers { // across the page, the eye would lose its row
		spare = min(spare, textWidth/4)
	}
	floats.AddConst(spare/float64(len(widths)), widths)
	return widths
}

func (g *galley) rule(c chart.Color, left, right, y float64) {
	g.Fill(c, chart.Point{X: left, Y: y - 0.25}, chart.Point{X: right, Y: y + 0.25})
}

func (g *galley) table(t *Table) {
	edges := floats.CumSum(make([]float64, len(t.Columns)+1), append([]float64{margin}, g.columnWidths(t)...))
	header := g.header(t, edges)
	g.strips = append(g.strips, header)
	for k, cells := range t.Rows {
		f := cellFont
		if t.Total && k == len(t.Rows)-1 {
			f = totalFont
		}
		row := g.row(t, edges, cells, f, chart.Grid)
		row.header, row.keep = &header, k < len(t.Rows)-1 && (k < keptRows-1 || k >= len(t.Rows)-3)
		g.strips = append(g.strips, row)
	}
}

func (g *galley) header(t *Table, edges []float64) strip {
	labels := make([]Cell, len(t.Columns))
	for i, c := range t.Columns {
		labels[i] = Text(c.Label)
	}
	row, spans, above := g.row(t, edges, labels, columnFont, chart.Muted), t.Spans(), 0.0
	if spans != nil {
		above = columnFont.LineHeight() + 1
	}
	return strip{height: above + row.height, keep: true, draw: func(top float64) {
		for _, s := range spans {
			if left, right := edges[s.First]+cellGap, edges[s.First+s.Columns]; s.Label != "" {
				g.Text(columnFont, chart.Point{X: (left + right) / 2, Y: top}, 0.5, s.Label)
				g.rule(chart.Faint, left, right, top+above)
			}
		}
		row.draw(top + above)
	}}
}

func (g *galley) row(t *Table, edges []float64, cells []Cell, f chart.Font, rule chart.Color) strip {
	lines, most := make([][]string, len(cells)), 1
	for i, c := range cells {
		lines[i] = g.Wrap(f, c.Text, edges[i+1]-edges[i]-cellGap+0.5)
		most = max(most, len(lines[i]))
	}
	height := float64(most)*f.LineHeight() + 2*rowPadding
	return strip{height: height, draw: func(top float64) {
		for i, c := range cells {
			x, align := edges[i+1], 1.0
			if i == 0 {
				x, align = edges[0], 0
			} else if t.Columns[i].Kind != Numbers {
				x, align = edges[i]+cellGap, 0
			}
			for k, line := range lines[i] {
				g.Text(f, chart.Point{X: x, Y: top + rowPadding + float64(k)*f.LineHeight()}, align, line)
			}
			g.bars(c.Bars, chart.Point{X: x, Y: top + height/2}, edges[i+1]-x)
		}
		g.rule(rule, edges[0], edges[len(cells)], top+height)
	}}
}

// bars draws a cell's bars one under another, from a point at their left and middle.
func (g *galley) bars(lengths []float64, at chart.Point, width float64) {
	thickness := 9 / float64(max(len(lengths), 1))
	for k, length := range lengths {
		from := chart.Point{X: at.X, Y: at.Y - 4.5 + float64(k)*thickness}
		to := chart.Point{X: at.X + width*math.Abs(length), Y: from.Y + thickness - 0.6}
		if length != 0 {
			g.Fill(barColor(k, len(lengths)), from, to)
		}
		if length < 0 && to.X-from.X > 1.4 {
			g.Fill(chart.Paper, chart.Point{X: from.X + 0.7, Y: from.Y + 0.7}, chart.Point{X: to.X - 0.7, Y: to.Y - 0.7})
		}
	}
}

// paginate draws the strips, and starts a page wherever a run that is kept together would pass the foot.
func (g *galley) paginate(title string) {
	number, y := 1, float64(margin)
	footer := func() {
		g.Text(noteFont, chart.Point{X: margin, Y: foot + 16}, 0, g.Fit(noteFont, title, textWidth-60))
		g.Text(noteFont, chart.Point{X: margin + textWidth, Y: foot + 16}, 1, "Page "+strconv.Itoa(number))
	}
	for i, s := range g.strips {
		needed, last := s.height, i
		for ; (i == 0 || !g.strips[i-1].keep) && last+1 < len(g.strips) && g.strips[last].keep; last++ {
			needed += g.strips[last+1].height
		}
		if end := &g.strips[last]; y+needed > foot && end.shrunk != nil {
			if shorter := end.shrunk(y + needed - foot + 1); shorter != nil {
				*end, needed = *shorter, foot-y-1
				s = g.strips[i]
			}
		}
		if s.draw != nil && y > margin && y+needed > foot {
			footer()
			g.AddPage()
			if number, y = number+1, margin; s.header != nil {
				s.header.draw(y)
				y += s.header.height
			}
		}
		if s.draw != nil {
			s.draw(y)
		}
		y += s.height
	}
	footer()
}
