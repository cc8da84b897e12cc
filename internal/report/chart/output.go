package chart

import (
	"fmt"
	"io"
	"regexp"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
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

// Drawing is a chart as an svg element whose neutral colours are CSS variables, and its first panel's frame.
type Drawing struct {
	SVG   string
	Frame Frame
}

// Inline draws charts for a page. Where there is room, their plotting areas line up.
func Inline(width float64, charts ...Chart) ([]Drawing, error) {
	var layouts []*layout
	left, right := 0.0, width
	for _, c := range charts {
		l, err := c.arrange(width, 0, inlineMargin, true)
		if err != nil {
			return nil, err
		}
		layouts, left, right = append(layouts, l), max(left, l.panels[0].Left), min(right, l.panels[0].Right)
	}
	var pairs []string
	for neutral := range themed {
		pairs = append(pairs, fmt.Sprintf("#%06X", uint32(neutral)), neutral.CSS())
	}
	// Quotes in text are escaped, so only real attributes match.
	styles, variables := regexp.MustCompile(`style="[^"]*"`), strings.NewReplacer(pairs...)
	var drawings []Drawing
	for _, l := range layouts {
		if right-left > 0.65*width && width >= besideWidth {
			l.panels[0].Left, l.panels[0].Right = left, right
		}
		svg := l.svg()
		drawings = append(drawings, Drawing{styles.ReplaceAllStringFunc(svg[strings.Index(svg, "<svg"):], variables.Replace), l.panels[0].Frame})
	}
	return drawings, nil
}
