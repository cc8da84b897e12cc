package chart

import (
	"fmt"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
)

// A style is a way to write text.
type style struct {
	size  float64
	bold  bool
	color Color
}

var (
	titleStyle    = style{15, true, Ink}
	subtitleStyle = style{10, false, Muted}
	headingStyle  = style{10, true, Ink}
	axisStyle     = style{10, false, Ink}
	tickStyle     = style{9, false, Muted}
	labelStyle    = style{9, false, Ink}
	noteStyle     = style{8.5, false, Muted}
)

// lineHeight is the distance between lines of text.
func (st style) lineHeight() float64 { return 1.35 * st.size }

var fontFiles = map[bool][]byte{false: liberationsansregular.TTF, true: liberationsansbold.TTF}

// fonts parses the regular and the bold font when first needed, so that a run that draws nothing pays nothing.
var fonts = sync.OnceValues(func() (map[bool]*sfnt.Font, error) {
	parsed := map[bool]*sfnt.Font{}
	for bold, file := range fontFiles {
		var err error
		if parsed[bold], err = sfnt.Parse(file); err != nil {
			return nil, fmt.Errorf("reading the built-in font: %w", err)
		}
	}
	return parsed, nil
})

// A typesetter measures text and makes it fit.
type typesetter struct {
	fonts map[bool]*sfnt.Font
	// fallback says that the viewer will find other fonts for the characters that ours lacks.
	fallback bool
}

func (t typesetter) face(st style) font.Face {
	f := font.Font{Typeface: "Liberation", Variant: "Sans", Size: font.Length(st.size)}
	if st.bold {
		f.Weight = xfont.WeightBold
	}
	return font.Face{Font: f, Face: t.fonts[st.bold]}
}

func (t typesetter) has(r rune) bool {
	if r < unicode.MaxASCII {
		return true
	}
	glyph, err := t.fonts[false].GlyphIndex(nil, r)
	return err == nil && glyph != 0
}

// Drawable reports whether the font of PNG and PDF has every character of text.
func Drawable(text string) bool {
	parsed, err := fonts()
	own, viewer := typesetter{parsed, false}, typesetter{parsed, true}
	return err != nil || own.clean(text) == viewer.clean(text)
}

// clean makes text drawable. A character that no font will show becomes its code, so that names stay distinct.
func (t typesetter) clean(text string) string {
	var b strings.Builder
	for _, r := range norm.NFC.String(strings.ToValidUTF8(text, "?")) {
		switch {
		case unicode.IsSpace(r):
			b.WriteByte(' ')
		case !unicode.IsGraphic(r): // controls and direction overrides
		case t.fallback || t.has(r):
			b.WriteRune(r)
		default:
			fmt.Fprintf(&b, "‹%X›", r)
		}
	}
	return b.String()
}

// measure gives the width of text, allowing a full square for each character from another font.
func (t typesetter) measure(st style, text string) float64 {
	foreign := 0.0
	own := strings.Map(func(r rune) rune {
		if t.has(r) {
			return r
		}
		foreign += 1.1 * st.size
		return -1
	}, t.clean(text))
	face := t.face(st)
	width := face.Width(own).Points()
	if foreign > 0 {
		// SVG cannot hold such text to a width, so its other characters need room for a wide font such as DejaVu Sans.
		width *= 1.2
	}
	return width + foreign
}

// fit shortens text to a width. It cuts from the middle, since long names often differ only at their ends.
func (t typesetter) fit(st style, text string, width float64) string {
	if t.measure(st, text) <= width {
		return text
	}
	runes := []rune(t.clean(text))
	for keep := min(len(runes)-1, int(3*width/st.size)); keep > 0; keep-- {
		tail := keep / 3
		short := strings.TrimSpace(string(runes[:keep-tail])) + "…" + strings.TrimSpace(string(runes[len(runes)-tail:]))
		if t.measure(st, short) <= width {
			return short
		}
	}
	return "…"
}

// wrap breaks text into lines at spaces and newlines.
func (t typesetter) wrap(st style, text string, width float64) []string {
	var lines []string
	for paragraph := range strings.Lines(text) {
		for i, word := range strings.Fields(paragraph) {
			if last := len(lines) - 1; i > 0 && t.measure(st, lines[last]+" "+word) <= width {
				lines[last] += " " + word
			} else {
				lines = append(lines, t.fit(st, word, width))
			}
		}
	}
	return lines
}
