package chart

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	pageMargin   = 18
	inlineMargin = 2
	panelGap     = 14
	rowHeight    = 13 // of a line of ticks or keys
	// Below this width, keys go under their panel and not beside it.
	besideWidth = 480
)

// A layout is a chart with a place for everything.
type layout struct {
	typesetter
	*Chart
	width, height, margin  float64
	title, subtitle, notes []string
	panels                 []placed
	keys                   legend
	keysTop                float64
}

// placed is a panel with its ranges settled and its place found.
type placed struct {
	Panel
	Frame
	cell   rect // the room for the panel and its labels; only left and right are set
	yTicks []tick
	legend legend // empty if the keys stand beside the panel
}

func (p *placed) at(x, y float64) Point {
	return Point{p.Left + p.X.share(x)*(p.Right-p.Left), p.Bottom - p.Y.share(y)*(p.Bottom-p.Top)}
}

func (p *placed) area() rect { return rect{p.Left, p.Top, p.Right, p.Bottom} }

// above is the room needed over the plotting area.
func (p *placed) above() float64 {
	room := 6.0
	if p.Title != "" {
		room += headingStyle.lineHeight()
	}
	if p.Ruler != nil {
		room += 2*rowHeight + 2
	}
	return room
}

// axisRoom is the room that the X axis needs under the plotting area.
func (p *placed) axisRoom() float64 {
	if p.X.Label == "" {
		return rowHeight + 4
	}
	return 2*rowHeight + 8
}

func (c *Chart) arrange(width, height, margin float64, fallback bool) (*layout, error) {
	if !(width >= minWidth && width <= maxSize && height >= 0 && height <= maxSize) {
		return nil, fmt.Errorf("cannot draw a figure of %g by %g points: the width must be %d to %d, and the height at most %[4]d", width, height, minWidth, maxSize)
	}
	if len(c.Panels) == 0 {
		return nil, errors.New("the figure has nothing to draw")
	}
	parsed, err := fonts()
	if err != nil {
		return nil, err
	}
	l := &layout{typesetter: typesetter{parsed, fallback}, Chart: c, width: width, margin: margin}
	inner := width - 2*margin
	l.title, l.subtitle = l.wrap(titleStyle, c.Title, inner), l.wrap(subtitleStyle, c.Subtitle, inner)
	l.notes = l.wrap(noteStyle, c.Note, inner)
	l.keys = l.newLegend(c.Keys, inner)

	columns := max(c.Columns, 1)
	cellWidth := (inner + panelGap) / float64(columns)
	for i, panel := range c.Panels {
		p := placed{Panel: panel}
		if width < besideWidth && p.Y.Names == nil {
			p.Height = min(p.Height, 0.8*width)
		}
		p.cell.left = margin + float64(i%columns)*cellWidth
		p.cell.right = p.cell.left + cellWidth - panelGap
		if err := p.settleRanges(); err != nil {
			return nil, err
		}
		p.Beside = p.Beside && width >= besideWidth && float64(len(p.Keys))*rowHeight <= p.Height
		if !p.Beside {
			p.legend = l.newLegend(p.Keys, cellWidth-panelGap)
		}
		l.panels = append(l.panels, p)
	}

	l.stack(1)
	if height > 0 {
		natural := l.height
		l.stack(0)
		scale := (height - l.height) / (natural - l.height)
		if least := math.Ceil(l.height + l.leastScale()*(natural-l.height)); height < least {
			return nil, fmt.Errorf("a height of %g points is too small for this figure, which needs %g", height, least)
		}
		l.stack(scale)
	}
	l.align(cellWidth)
	return l, nil
}

// leastScale is how far the panels can shrink before their rows or keys touch.
func (l *layout) leastScale() float64 {
	scale := 0.0
	for _, p := range l.panels {
		rows := max(len(p.Y.Names), 3)
		if p.Beside {
			rows = max(rows, len(p.Keys))
		}
		scale = max(scale, min(float64(rows)*(labelStyle.size+1.5)/p.Height, 1))
	}
	return scale
}

func (p *placed) settleRanges() error {
	x, y := noExtent(), noExtent()
	for _, a := range p.Areas {
		x.add(a.X...)
		y.add(a.Low...)
		y.add(a.High...)
	}
	xMargin := 0.06
	for _, b := range p.Boxes {
		x.add(b.X0, b.X1)
		y.add(b.Y0, b.Y1)
		if b.Label != "" {
			xMargin = 0.12
		}
	}
	for _, line := range p.Lines {
		for _, point := range line.Points {
			x.add(point.X)
			y.add(point.Y)
		}
	}
	for _, m := range p.Marks {
		x.add(m.X)
		y.add(m.Y)
	}
	p.X.cover(x, xMargin)
	p.Y.cover(y, 0.06)
	for _, a := range []Axis{p.X, p.Y} {
		if spread := a.Max - a.Min; !(spread > 1e-300 && spread < 1e300) {
			return fmt.Errorf("cannot draw values from %g to %g", a.Min, a.Max)
		}
	}
	p.XMin, p.XMax, p.YMin, p.YMax = p.X.Min, p.X.Max, p.Y.Min, p.Y.Max
	return nil
}

// stack sets the panels' tops and bottoms, with their heights scaled, and the height of the whole.
func (l *layout) stack(scale float64) {
	y := l.margin + float64(len(l.title))*titleStyle.lineHeight() + float64(len(l.subtitle))*subtitleStyle.lineHeight()
	if y > l.margin {
		y += 8
	}
	for row := range slices.Chunk(l.panels, max(l.Columns, 1)) {
		end := y
		for i := range row {
			p := &row[i]
			p.Top = y + p.above()
			p.Bottom = p.Top + scale*p.Height
			end = max(end, p.Bottom+p.axisRoom()+p.legend.height())
		}
		y = end + panelGap
	}
	l.keysTop = y - panelGap
	l.height = l.keysTop + l.keys.height() + l.margin
	if len(l.notes) > 0 {
		l.height += 8 + float64(len(l.notes))*noteStyle.lineHeight()
	}
}

// align gives all the panels the same left and right margins, wide enough for the longest labels.
func (l *layout) align(cellWidth float64) {
	left, right := 0.0, 12.0
	for i := range l.panels {
		p := &l.panels[i]
		p.yTicks = p.Y.ticks((p.Bottom - p.Top) / 30)
		room := 6.0
		if p.Y.Label != "" {
			room += axisStyle.lineHeight() + 4
		}
		limit := 0.3 * cellWidth
		if len(l.panels) > 1 {
			limit = 0.17 * cellWidth
		}
		for j, t := range p.yTicks {
			if p.Y.Names != nil {
				p.yTicks[j].label = l.fit(labelStyle, t.label, limit)
			}
			left = max(left, room+l.measure(tickStyle, p.yTicks[j].label))
		}
		if p.Beside {
			for _, key := range p.Keys {
				right = max(right, 8+keyIndent+min(l.measure(labelStyle, key.Label)+1, 0.2*cellWidth))
			}
		}
	}
	for i := range l.panels {
		p := &l.panels[i]
		p.Left, p.Right = p.cell.left+left, p.cell.right-right
	}
}

func (l *layout) draw(target canvas) {
	s := &sheet{l.typesetter, target, l.height}
	s.fillRect(Paper, rect{0, 0, l.width, l.height})
	y := l.margin
	write := func(st style, lines []string) {
		for _, line := range lines {
			s.text(st, Point{l.margin, y + st.lineHeight()/2}, flushLeft, line)
			y += st.lineHeight()
		}
	}
	write(titleStyle, l.title)
	write(subtitleStyle, l.subtitle)
	for i := range l.panels {
		s.panel(&l.panels[i])
	}
	s.legend(l.keys, Point{l.margin, l.keysTop})
	y = l.keysTop + l.keys.height() + 8
	write(noteStyle, l.notes)
}
