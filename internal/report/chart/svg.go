package chart

import (
	"fmt"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// An svgCanvas holds each text to the width that the layout gave it, since the reader's font may be wider than ours.
type svgCanvas struct {
	*vgsvg.Canvas
	setter typesetter
	// attributes has what to add to each text element, in order.
	attributes []string
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	held := ""
	if !strings.ContainsFunc(text, func(r rune) bool { return !c.setter.has(r) }) { // else the width is only an allowance
		held = fmt.Sprintf(`textLength="%.2f" lengthAdjust="spacingAndGlyphs" `, face.Width(text).Points())
	}
	c.attributes = append(c.attributes, held)
	c.Canvas.FillString(face, at, text)
}

func (l *layout) svg() string {
	target := &svgCanvas{Canvas: vgsvg.New(vg.Length(l.width), vg.Length(l.height)), setter: l.typesetter}
	l.draw(target)
	var text strings.Builder
	_, _ = target.WriteTo(&text) // a Builder never fails
	// Angle brackets in text are escaped, so only real elements match.
	parts := strings.SplitAfter(text.String(), "<text ")
	for i, held := range target.attributes {
		parts[i] += held
	}
	// Arial and Helvetica have Liberation Sans's widths, and most machines have one of the three.
	return strings.NewReplacer(
		`style="font-family:Liberation Sans;`, `style="white-space:pre;font-family:'Liberation Sans',Arial,Helvetica,sans-serif;`,
		`style="fill:none;`, `style="fill:none;stroke-linejoin:round;`,
	).Replace(strings.Join(parts, ""))
}
