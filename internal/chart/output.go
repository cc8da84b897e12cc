package chart

import (
	"fmt"
	"io"
	"regexp"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	pngDPI = 192
	// Sizes outside these limits, in points, leave no room to draw or need gigabytes as PNG.
	minWidth, maxSize = 240, 5000
)

// Write draws the chart as "png", "svg" or "pdf". With a height of zero it takes the height that its panels ask for.
func (c *Chart) Write(w io.Writer, format string, width, height float64) error {
	l, err := c.arrange(width, height, pageMargin, format == "svg")
	if err != nil {
		return err
	}
	var target canvas
	switch format {
	case "svg":
		_, err := io.WriteString(w, l.svg())
		return err
	case "png":
		target = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(vg.Length(width), vg.Length(l.height)), vgimg.UseDPI(pngDPI))}
	case "pdf":
		target = newPDFCanvas(width, l.height, l.clean(c.Title))
	default:
		return fmt.Errorf("cannot draw a figure as %q: use png, svg or pdf", format)
	}
	l.draw(target)
	_, err = target.WriteTo(w)
	return err
}

// Inline returns the chart as an svg element whose neutral colours are CSS variables, and its first panel's frame.
func (c *Chart) Inline(width float64) (string, Frame, error) {
	l, err := c.arrange(width, 0, 2, true)
	if err != nil {
		return "", Frame{}, err
	}
	var variables []string
	for neutral := range themed {
		variables = append(variables, fmt.Sprintf("#%06X", uint32(neutral)), neutral.CSS())
	}
	svg := l.svg()
	// Quotes in text are escaped, so only real attributes match.
	svg = regexp.MustCompile(`style="[^"]*"`).ReplaceAllStringFunc(svg[strings.Index(svg, "<svg"):], strings.NewReplacer(variables...).Replace)
	return svg, l.panels[0].Frame, nil
}

func (l *layout) svg() string {
	target := vgsvg.New(vg.Length(l.width), vg.Length(l.height))
	l.draw(target)
	var text strings.Builder
	_, _ = target.WriteTo(&text) // a Builder never fails
	// Arial and Helvetica have Liberation Sans's widths, and most machines have one of the three.
	return strings.NewReplacer(
		`style="font-family:Liberation Sans;`, `style="font-family:'Liberation Sans',Arial,Helvetica,sans-serif;`,
		`style="fill:none;`, `style="fill:none;stroke-linejoin:round;`,
	).Replace(text.String())
}
