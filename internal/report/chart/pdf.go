package chart

import (
	"bytes"
	"image/color"
	"io"
	"math"

	"codeberg.org/go-pdf/fpdf"
	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas stands in for gonum/plot's, which encodes text in Windows-1252 and so cannot write Łódź or λ.
type pdfCanvas struct {
	doc    *fpdf.Fpdf
	height float64
}

var pdfStyles = map[bool]string{false: "", true: "B"}

func newPDFCanvas(width, height float64, title string) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}})
	doc.SetTitle(title, true)
	for bold, file := range fontFiles {
		// fpdf pads tables in place, and the font is shared.
		doc.AddUTF8FontFromBytes("sans", pdfStyles[bold], bytes.Clone(file))
	}
	c := &pdfCanvas{doc, height}
	c.addPage()
	return c
}

func (c *pdfCanvas) addPage() {
	c.doc.AddPage()
	c.doc.SetLineJoinStyle("round")
}

func (c *pdfCanvas) SetLineWidth(w vg.Length) { c.doc.SetLineWidth(w.Points()) }
func (c *pdfCanvas) Push()                    { c.doc.TransformBegin() }
func (c *pdfCanvas) Pop()                     { c.doc.TransformEnd() }
func (c *pdfCanvas) Translate(p vg.Point)     { c.doc.TransformTranslate(p.X.Points(), -p.Y.Points()) }
func (c *pdfCanvas) Rotate(radians float64)   { c.doc.TransformRotate(radians*180/math.Pi, 0, c.height) }
func (c *pdfCanvas) Stroke(p vg.Path)         { c.draw(p, "D") }
func (c *pdfCanvas) Fill(p vg.Path)           { c.draw(p, "F") }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	dashes := make([]float64, len(pattern))
	for i, d := range pattern {
		dashes[i] = d.Points()
	}
	c.doc.SetDashPattern(dashes, offset.Points())
}

func (c *pdfCanvas) SetColor(clr color.Color) {
	r, g, b, _ := clr.RGBA()
	for _, set := range []func(r, g, b int){c.doc.SetDrawColor, c.doc.SetFillColor, c.doc.SetTextColor} {
		set(int(r>>8), int(g>>8), int(b>>8))
	}
}

func (c *pdfCanvas) draw(path vg.Path, operation string) {
	for _, step := range path {
		x, y := step.Pos.X.Points(), c.height-step.Pos.Y.Points()
		switch step.Type {
		case vg.MoveComp:
			c.doc.MoveTo(x, y)
		case vg.LineComp:
			c.doc.LineTo(x, y)
		case vg.CloseComp:
			c.doc.ClosePath()
		}
	}
	c.doc.DrawPath(operation)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.doc.SetFont("sans", pdfStyles[face.Font.Weight == xfont.WeightBold], face.Font.Size.Points())
	c.doc.Text(at.X.Points(), c.height-at.Y.Points(), text)
}

func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var file bytes.Buffer
	if err := c.doc.Output(&file); err != nil {
		return 0, err
	}
	return file.WriteTo(w)
}
