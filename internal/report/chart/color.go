package chart

import (
	"fmt"
	"image/color"
)

// Color is 0xRRGGBB.
type Color uint32

// The neutral colours. In a page they follow the reader's light or dark theme.
const (
	Paper Color = 0xFFFFFF
	Ink   Color = 0x1B2430
	Muted Color = 0x5A6573
	Faint Color = 0xB4BCC6
	Grid  Color = 0xE6E9ED
)

var themed = map[Color]string{Paper: "paper", Ink: "ink", Muted: "muted", Faint: "faint", Grid: "grid"}

// Colours of Okabe and Ito's palette for colour-blind readers.
const (
	Blue      Color = 0x0072B2
	Orange    Color = 0xE69F00
	Green     Color = 0x009E73
	Pink      Color = 0xCC79A7
	Sky       Color = 0x56B4E9
	Vermilion Color = 0xD55E00
)

// Palette tells series apart. Past the first six it relies on lightness as much as on hue.
var Palette = [...]Color{Blue, Orange, Green, Pink, Sky, Vermilion, 0xDDCC77, 0x5B4BB7, 0x8FD3C1, 0x9C2F5F, 0x999933, 0x7A5230}

// Ramp shows five classes in order, from the least to the greatest.
var Ramp = [...]Color{0xD3E6F3, 0x9CC7E4, 0x5BA3D0, 0x1F77B4, 0x0B4572}

// RGBA implements color.Color.
func (c Color) RGBA() (r, g, b, a uint32) {
	return color.RGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: 0xFF}.RGBA()
}

// CSS gives the colour as a page's style sheet knows it.
func (c Color) CSS() string {
	if name, ok := themed[c]; ok {
		return "var(--" + name + ")"
	}
	return fmt.Sprintf("#%06X", uint32(c))
}

// Tint mixes three parts of white into the colour, for a band behind a line.
func (c Color) Tint() Color {
	mix := func(shift int) Color { return (c>>shift&0xFF + 3*0xFF) / 4 << shift }
	return mix(16) | mix(8) | mix(0)
}

// legible returns a colour for text on c, which follows the theme only if c does.
func (c Color) legible() Color {
	if c == Muted {
		return Paper
	} else if _, ok := themed[c]; ok {
		return Ink
	}
	if 299*(c>>16)+587*(c>>8&0xFF)+114*(c&0xFF) > 125_000 {
		return 0x111111
	}
	return 0xFEFEFE
}
