package chart

import (
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// canvas is the part of vg.CanvasWriterTo that charts use.
type canvas interface {
	SetLineWidth(vg.Length)
	SetLineDash([]vg.Length, vg.Length)
	SetColor(color.Color)
	Push()
	Pop()
	Translate(vg.Point)
	Rotate(float64)
	Stroke(vg.Path)
	Fill(vg.Path)
	FillString(font.Face, vg.Point, string)
	io.WriterTo
}

// A sheet draws on a canvas, with y running down.
type sheet struct {
	typesetter
	canvas canvas
	height float64
}

type rect struct{ left, top, right, bottom float64 }

func (r rect) overlaps(o rect) bool {
	return r.left < o.right && o.left < r.right && r.top < o.bottom && o.top < r.bottom
}

func (r rect) meets(others []rect) bool { return slices.ContainsFunc(others, r.overlaps) }

func (r rect) holds(o rect) bool {
	return r.left <= o.left && o.right <= r.right && r.top <= o.top && o.bottom <= r.bottom
}

func around(p Point, dx, dy float64) rect { return rect{p.X - dx, p.Y - dy, p.X + dx, p.Y + dy} }

func (s *sheet) point(p Point) vg.Point {
	return vg.Point{X: vg.Length(p.X), Y: vg.Length(s.height - p.Y)}
}

func (s *sheet) path(points []Point) vg.Path {
	var path vg.Path
	path.Move(s.point(points[0]))
	for _, p := range simplify(nil, points) {
		path.Line(s.point(p))
	}
	return path
}

// simplify appends the points after the first that are needed to draw the line to within 0.04 pt (Douglas and Peucker).
func simplify(dst, points []Point) []Point {
	a, b := points[0], points[len(points)-1]
	dx, dy := b.X-a.X, b.Y-a.Y
	worst, at := 0.04*0.04, 0
	for i := 1; i < len(points)-1; i++ {
		x, y := points[i].X-a.X, points[i].Y-a.Y
		if dx != 0 || dy != 0 {
			along := min(max((x*dx+y*dy)/(dx*dx+dy*dy), 0), 1)
			x, y = x-along*dx, y-along*dy
		}
		if x*x+y*y > worst {
			worst, at = x*x+y*y, i
		}
	}
	if at == 0 {
		return append(dst, b)
	}
	return simplify(simplify(dst, points[:at+1]), points[at:])
}

func (s *sheet) pen(c Color, width float64, dashes ...vg.Length) {
	s.canvas.SetColor(c)
	s.canvas.SetLineWidth(vg.Length(width))
	s.canvas.SetLineDash(dashes, 0)
}

// stroke draws a line with the current pen.
func (s *sheet) stroke(points ...Point) {
	if len(points) > 1 {
		s.canvas.Stroke(s.path(points))
	}
}

func (s *sheet) fill(c Color, points ...Point) {
	path := s.path(points)
	path.Close()
	s.canvas.SetColor(c)
	s.canvas.Fill(path)
}

func (s *sheet) fillRect(c Color, r rect) {
	s.fill(c, Point{r.left, r.top}, Point{r.right, r.top}, Point{r.right, r.bottom}, Point{r.left, r.bottom})
}

// Alignments of text: the share of its width that lies left of its anchor.
const (
	flushLeft  = 0
	centred    = 0.5
	flushRight = 1
)

// text writes one line, centred vertically on at.
func (s *sheet) text(st style, at Point, align float64, text string) {
	if text == "" {
		return
	}
	s.canvas.SetColor(st.color)
	s.canvas.FillString(s.face(st), s.point(Point{at.X - align*s.measure(st, text), at.Y + 0.35*st.size}), s.clean(text))
}

// upright writes one line from bottom to top, centred on at.
func (s *sheet) upright(st style, at Point, text string) {
	s.canvas.Push()
	s.canvas.Translate(s.point(at))
	s.canvas.Rotate(math.Pi / 2)
	s.text(st, Point{0, s.height}, centred, text)
	s.canvas.Pop()
}

// symbol draws a shape of radius r.
func (s *sheet) symbol(shape Shape, at Point, r float64, c Color) {
	switch shape {
	case Square:
		s.fillRect(c, around(at, r, r))
	case Dot:
		s.fill(c, rosette(at, 16, r, r)...)
	case Hollow:
		s.fill(c, rosette(at, 16, r, r)...)
		s.fill(Paper, rosette(at, 16, r-0.9, r-0.9)...)
	case Ring:
		ring := s.path(rosette(at, 32, r, r))
		ring.Close()
		s.pen(c, 1.8)
		s.canvas.Stroke(ring)
	case Diamond, Star, Triangle:
		corners, inner := map[Shape]int{Diamond: 4, Star: 10, Triangle: 3}[shape], 1.0
		if shape == Star {
			inner = 0.45
		}
		s.fill(Paper, rosette(at, corners, r+1.5, inner*(r+1.5))...)
		s.fill(c, rosette(at, corners, r, inner*r)...)
	case Stroke:
		s.pen(c, 2)
		s.stroke(Point{at.X - 1.5*r, at.Y}, Point{at.X + 1.5*r, at.Y})
	case Dashes:
		s.pen(c, 1.2, 3, 2)
		s.stroke(Point{at.X - 1.5*r, at.Y}, Point{at.X + 1.7*r, at.Y})
	}
}

// rosette returns n corners round a centre, from the top, at two radii in turn.
func rosette(centre Point, n int, even, odd float64) []Point {
	points := make([]Point, n)
	for i := range points {
		r := [2]float64{even, odd}[i%2]
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		points[i] = Point{centre.X + r*sin, centre.Y - r*cos}
	}
	return points
}
