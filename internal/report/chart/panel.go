package chart

import (
	"math"
	"slices"
)

// With more breakpoints than this, rules across the panel would hide the data, and only ticks are drawn.
const maxBreakRules = 40

func (s *sheet) panel(p *placed) {
	s.text(headingStyle, Point{p.Left, p.Top - p.above() + headingStyle.lineHeight()/2}, flushLeft, s.fit(headingStyle, p.Title, p.cell.right-p.Left))
	s.yAxis(p)
	for _, area := range p.Areas {
		s.area(p, area)
	}
	s.breaks(p)
	for _, box := range p.Boxes {
		s.box(p, box)
	}
	s.zeroLine(p)
	for _, shade := range p.Shades {
		s.shade(p, shade)
	}
	s.xAxis(p)
	taken := s.rules(p)
	for _, area := range p.Areas {
		s.areaLabel(p, area, taken)
	}
	for _, line := range p.Lines {
		s.line(p, line)
	}
	s.marks(p)
	if p.Beside {
		s.keysBeside(p)
	}
	s.legend(p.legend, Point{p.cell.left, p.Bottom + p.axisRoom()})
}

func (s *sheet) yAxis(p *placed) {
	st := tickStyle
	if p.Y.Names != nil {
		st = labelStyle
	}
	for _, t := range p.yTicks {
		y := p.at(p.X.Min, t.value).Y
		if p.Y.Names == nil || !p.X.Zero { // bars carry their values, which lines would strike through
			s.pen(Grid, 0.6)
			s.stroke(Point{p.Left, y}, Point{p.Right, y})
		}
		s.text(st, Point{p.Left - 6, y}, flushRight, t.label)
	}
	if p.Y.Label != "" {
		label := s.fit(axisStyle, p.Y.Label, p.Bottom-p.Top+2*panelGap)
		s.upright(axisStyle, Point{p.cell.left + axisStyle.lineHeight()/2, (p.Top + p.Bottom) / 2}, label)
	}
}

// zeroLine draws the base from which bars and stacks grow.
func (s *sheet) zeroLine(p *placed) {
	s.pen(Muted, 0.7)
	if p.Y.Names != nil && p.X.Zero {
		s.stroke(p.at(0, p.Y.Min), p.at(0, p.Y.Max))
	}
	if p.Y.Zero && p.Y.Min < 0 {
		s.stroke(p.at(p.X.Min, 0), p.at(p.X.Max, 0))
	}
}

func (s *sheet) xAxis(p *placed) {
	count := (p.Right - p.Left) / 60
	s.scale(p, p.X.Label, p.X.ticks(count), p.Bottom, 1)
	if top := p.Ruler; top != nil {
		s.scale(p, top.Label, top.ticks(p.X.Min, p.X.Max, int(max(count, 3))), p.Top, -1)
	}
}

// scale draws a horizontal axis at y, with its text below (side 1) or above (−1). Ticks whose labels would touch are skipped.
func (s *sheet) scale(p *placed, label string, ticks []tick, y, side float64) {
	s.pen(Muted, 0.7)
	s.stroke(Point{p.Left, y}, Point{p.Right, y})
	free := p.cell.left - 8
	for _, t := range ticks {
		x, half := p.at(t.value, p.Y.Min).X, s.measure(tickStyle, t.label)/2
		if x-half >= free+8 && x+half <= p.cell.right+2 {
			s.pen(Muted, 0.7)
			s.stroke(Point{x, y}, Point{x, y + 3*side})
			s.text(tickStyle, Point{x, y + 11*side}, centred, t.label)
			free = x + half
		}
	}
	s.text(axisStyle, Point{(p.Left + p.Right) / 2, y + 26*side}, centred, s.fit(axisStyle, label, p.Right-p.Left))
}

func (s *sheet) shade(p *placed, shade Shade) {
	r := rect{p.at(shade.From, p.Y.Min).X, p.Top, p.at(shade.To, p.Y.Min).X, p.Bottom}
	s.fillRect(Grid, r)
	s.pen(Faint, 0.4)
	height := r.bottom - r.top
	for x := r.left - height; x < r.right; x += 7 {
		from, to := max(x, r.left), min(x+height, r.right)
		s.stroke(Point{from, r.bottom - (from - x)}, Point{to, r.bottom - (to - x)})
	}
	centre, half := Point{(r.left + r.right) / 2, (r.top + r.bottom) / 2}, s.measure(labelStyle, shade.Label)/2+3
	if across := around(centre, half, 7); r.holds(across) {
		s.fillRect(Grid, across)
		s.text(labelStyle, centre, centred, shade.Label)
	} else if along := around(centre, 5, half); r.holds(along) {
		s.fillRect(Grid, along)
		s.upright(labelStyle, centre, shade.Label)
	}
}

func (s *sheet) area(p *placed, a Area) {
	var high, low []Point
	flush := func() {
		if len(high) > 1 {
			slices.Reverse(low)
			s.fill(a.Color, append(high, low...)...)
		}
		high, low = nil, nil
	}
	for i, x := range a.X {
		if math.IsNaN(x + a.Low[i] + a.High[i]) {
			flush()
			continue
		}
		high, low = append(high, p.at(x, a.High[i])), append(low, p.at(x, a.Low[i]))
		if a.High[i] == a.Low[i] { // a stretch of no thickness would still show as a hairline in PDF
			if i > 0 && a.High[i-1] == a.Low[i-1] {
				high, low = nil, nil
			}
			flush()
			high, low = []Point{p.at(x, a.High[i])}, []Point{p.at(x, a.Low[i])}
		}
	}
	flush()
}

func (s *sheet) breaks(p *placed) {
	last := math.Inf(-1)
	for _, value := range p.Breaks {
		x := p.at(value, p.Y.Min).X
		if x-last < 1.5 {
			continue
		}
		last = x
		if len(p.Breaks) <= maxBreakRules && len(p.Areas) == 0 {
			s.pen(Faint, 0.5, 1.5, 2)
			s.stroke(Point{x, p.Top}, Point{x, p.Bottom})
		}
		if len(p.Areas) > 0 { // ink alone is lost on a dark area
			s.pen(Paper, 1.6)
			s.stroke(Point{x, p.Bottom - 4.5}, Point{x, p.Bottom})
		}
		s.pen(Ink, 0.6)
		s.stroke(Point{x, p.Bottom - 4}, Point{x, p.Bottom})
	}
}

func (s *sheet) box(p *placed, b Box) {
	from, to := p.at(b.X0, b.Y0), p.at(b.X1, b.Y1)
	r := rect{min(from.X, to.X), min(from.Y, to.Y), max(from.X, to.X), max(from.Y, to.Y)}
	if b.X0 != b.X1 {
		r.right = max(r.right, r.left+0.6)
		s.fillRect(b.Color, r)
	}
	st, y := style{8, false, Muted}, (r.top+r.bottom)/2
	switch width := s.measure(st, b.Label); {
	case b.X1 >= b.X0 && r.right+3+width <= p.cell.right:
		s.text(st, Point{r.right + 3, y}, flushLeft, b.Label)
	case b.X1 >= b.X0:
		st.color = b.Color.legible()
		s.text(st, Point{r.right - 3, y}, flushRight, b.Label)
	case r.left-3-width >= p.Left:
		s.text(st, Point{r.left - 3, y}, flushRight, b.Label)
	default: // no room on the left, but there is some across the zero line
		s.text(st, Point{r.right + 3, y}, flushLeft, b.Label)
	}
}

func (s *sheet) line(p *placed, line Line) {
	s.pen(line.Color, line.Width)
	if line.Dashed {
		s.pen(line.Color, line.Width, 3, 2.5)
	}
	var run []Point
	for _, point := range line.Points {
		if math.IsNaN(point.X + point.Y) {
			s.stroke(run...)
			run = nil
		} else {
			run = append(run, p.at(point.X, point.Y))
		}
	}
	s.stroke(run...)
}

func (s *sheet) marks(p *placed) {
	type cell struct {
		x, y  int
		color Color
	}
	taken := map[cell]bool{}
	last := Point{math.Inf(1), 0}
	for _, m := range p.Marks {
		at := p.at(m.X, m.Y)
		if m.Crowd {
			c := cell{int(at.X / m.Radius), int(at.Y / m.Radius), m.Color}
			if taken[c] || math.Hypot(at.X-last.X, at.Y-last.Y) < 2*m.Radius {
				continue
			}
			taken[c], last = true, at
		}
		s.symbol(m.Shape, at, m.Radius, m.Color)
	}
	s.markLabels(p)
}
