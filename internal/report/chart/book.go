package chart

import "io"

// Font is a way to write text in a Book.
type Font struct {
	Size  float64
	Bold  bool
	Color Color
}

func (f Font) style() style { return style{f.Size, f.Bold, f.Color} }

// LineHeight is the distance between lines of text.
func (f Font) LineHeight() float64 { return f.style().lineHeight() }

// Book is a PDF of several pages, on which text is set in the charts' font and charts are placed.
type Book struct {
	sheet
	pdf *pdfCanvas
}

// NewBook starts a book with its first page.
func NewBook(width, height float64, title string) (*Book, error) {
	parsed, err := fonts()
	if err != nil {
		return nil, err
	}
	setter := typesetter{fonts: parsed}
	pdf := newPDFCanvas(width, height, setter.clean(title))
	return &Book{sheet{setter, pdf, height}, pdf}, nil
}

// AddPage turns to a new page.
func (b *Book) AddPage() { b.pdf.addPage() }

// Measure gives the width of a line of text.
func (b *Book) Measure(f Font, text string) float64 { return b.measure(f.style(), text) }

// Fit shortens a line of text to a width.
func (b *Book) Fit(f Font, text string, width float64) string { return b.fit(f.style(), text, width) }

// Wrap breaks text into lines.
func (b *Book) Wrap(f Font, text string, width float64) []string {
	return b.wrap(f.style(), text, width)
}

// Text writes a line whose top is at at.Y, with the share align of its width to the left of at.X.
func (b *Book) Text(f Font, at Point, align float64, text string) {
	b.text(f.style(), Point{at.X, at.Y + f.LineHeight()/2}, align, text)
}

// Fill fills the rectangle between two corners.
func (b *Book) Fill(c Color, from, to Point) { b.fillRect(c, rect{from.X, from.Y, to.X, to.Y}) }

// Arrange lays a chart out to a width, and to a height unless that is zero. It returns the height that the chart
// takes, and a function that draws it.
func (b *Book) Arrange(c *Chart, width, height float64) (taken float64, draw func(corner Point), err error) {
	l, err := c.arrange(width, height, 0, false)
	if err != nil {
		return 0, nil, err
	}
	return l.height, func(corner Point) {
		b.pdf.Push()
		b.pdf.Translate(b.point(Point{corner.X, corner.Y + l.height}))
		l.draw(b.pdf)
		b.pdf.Pop()
	}, nil
}

// WriteTo writes the PDF.
func (b *Book) WriteTo(w io.Writer) (int64, error) { return b.pdf.WriteTo(w) }
