package chart

import (
	"math"
	"slices"
	"sort"
)

// rules draws the rules, with their labels one under another, and returns the room that they take.
func (s *sheet) rules(p *placed) []rect {
	var taken []rect
	for _, rule := range p.Rules {
		x := p.at(rule.X, p.Y.Min).X
		s.pen(Paper, 2)
		s.stroke(Point{x, p.Top}, Point{x, p.Bottom})
		s.pen(Ink, 0.7)
		s.stroke(Point{x, p.Top}, Point{x, p.Bottom})
		taken = append(taken, rect{x - 1, p.Top, x + 1, p.Bottom})
	}
	for i, rule := range p.Rules {
		if rule.Label == "" {
			continue
		}
		half := s.measure(labelStyle, rule.Label)/2 + 4
		at := Point{min(max(p.at(rule.X, p.Y.Min).X+rule.Side*(half+1), p.Left+half), p.Right-half), p.Top + 12 + 17*float64(i)}
		if level := (Point{at.X, p.Top + 12}); rule.Side != 0 && !around(level, half, 7).meets(taken[len(p.Rules):]) {
			at = level
		}
		s.fillRect(Paper, around(at, half, 7))
		s.text(labelStyle, at, centred, rule.Label)
		taken = append(taken, around(at, half, 7))
	}
	return taken
}

// areaLabel writes an area's label where the area has most room for it, if there is room anywhere.
func (s *sheet) areaLabel(p *placed, a Area, taken []rect) {
	if a.Label == "" {
		return
	}
	st := style{labelStyle.size, false, a.Color.legible()}
	label := s.fit(st, a.Label, min(130, (p.Right-p.Left)/3))
	span := int(s.measure(st, label)) + 10

	// The area's edges in each column, one point wide.
	columns := int(p.Right - p.Left)
	tops, bottoms := make([]float64, columns), make([]float64, columns)
	for c := range columns {
		x := p.X.Min + (p.X.Max-p.X.Min)*float64(c)/(p.Right-p.Left)
		if i := sort.SearchFloat64s(a.X, x); i > 0 && i < len(a.X) {
			share := (x - a.X[i-1]) / (a.X[i] - a.X[i-1])
			tops[c] = p.at(x, a.High[i-1]+share*(a.High[i]-a.High[i-1])).Y
			bottoms[c] = p.at(x, a.Low[i-1]+share*(a.Low[i]-a.Low[i-1])).Y
		}
	}
	best, at := 0.0, Point{}
	for c := 0; c+span <= columns; c += 2 {
		top, bottom := slices.Max(tops[c:c+span]), slices.Min(bottoms[c:c+span])
		// Of equally roomy places, the one nearest the middle wins.
		score := (bottom - top) * (1 - 0.2*math.Abs(float64(2*c+span-columns))/float64(columns))
		centre := Point{p.Left + float64(c) + float64(span)/2, (top + bottom) / 2}
		if bottom-top >= st.size+2 && score > best && !around(centre, float64(span)/2, st.size/2).meets(taken) {
			best, at = score, centre
		}
	}
	if best > 0 {
		s.text(st, at, centred, label)
	}
}

// A placer finds room for labels among what is drawn already.
type placer struct {
	bounds rect
	// Neither a label nor its leader may cross a solid or another leader. A leader may cross a wire.
	solids, leaders, wires []rect
}

// markLabels labels the marks, the most important (the last) first.
func (s *sheet) markLabels(p *placed) {
	if !slices.ContainsFunc(p.Marks, func(m Mark) bool { return m.Label != "" }) {
		return
	}
	room := placer{bounds: p.area()}
	for _, line := range p.Lines {
		var points []Point
		for _, point := range line.Points {
			if !math.IsNaN(point.X + point.Y) {
				points = append(points, p.at(point.X, point.Y))
			}
		}
		if len(points) == 0 {
			continue
		}
		from := points[0]
		for _, to := range simplify(nil, points) {
			room.wires = append(room.wires, beads(from, to, 2)...)
			from = to
		}
	}
	for _, m := range p.Marks {
		if !m.Crowd {
			room.solids = append(room.solids, around(p.at(m.X, m.Y), m.Radius, m.Radius))
		}
	}
	for _, m := range slices.Backward(p.Marks) {
		if m.Label == "" {
			continue
		}
		st := style{labelStyle.size, m.Bold, Ink}
		label := s.fit(st, m.Label, min(130, (p.Right-p.Left)/2.5))
		box, leader, ok := room.place(p.at(m.X, m.Y), m.Radius, s.measure(st, label)/2+1, st.size/2+1)
		if !ok {
			continue
		}
		s.pen(Muted, 0.5)
		s.stroke(leader...)
		s.fillRect(Paper, box)
		s.text(st, Point{(box.left + box.right) / 2, (box.top + box.bottom) / 2}, centred, label)
	}
}

// beads covers a straight line with small squares.
func beads(from, to Point, radius float64) []rect {
	var squares []rect
	steps := math.Ceil(math.Hypot(to.X-from.X, to.Y-from.Y)/2) + 1
	for i := 0.0; i <= steps; i++ {
		squares = append(squares, around(Point{from.X + (to.X-from.X)*i/steps, from.Y + (to.Y-from.Y)*i/steps}, radius, radius))
	}
	return squares
}

// place tries places round a mark, nearest first, and claims the first that is clear. A distant one gets a leader.
func (r *placer) place(mark Point, radius, halfWidth, halfHeight float64) (box rect, leader []Point, ok bool) {
	for ring, gap := range []float64{2.5, 10, 18, 28, 40, 56} {
		for _, degrees := range []float64{0, 180, 90, 270, 45, 315, 135, 225, 20, 340, 160, 200, 70, 290, 110, 250} {
			sin, cos := math.Sincos(-degrees * math.Pi / 180)
			tip := Point{mark.X + (radius+gap)*cos, mark.Y + (radius+gap)*sin}
			toEdge := 1 / max(math.Abs(sin), math.Abs(cos))
			box = around(Point{tip.X + halfWidth*cos*toEdge, tip.Y + halfHeight*sin*toEdge}, halfWidth, halfHeight)
			if !r.bounds.holds(box) || box.meets(r.solids) || box.meets(r.leaders) || box.meets(r.wires) {
				continue
			}
			if ring == 0 && r.ambiguous(box, mark) {
				continue
			}
			if ring > 0 {
				leader = []Point{{mark.X + (radius+1)*cos, mark.Y + (radius+1)*sin}, tip}
				trail := beads(leader[0], tip, 0.5)
				if r.blocks(trail, mark) || slices.ContainsFunc(trail, func(bead rect) bool { return bead.meets(r.leaders) }) {
					continue
				}
				r.leaders = append(r.leaders, beads(leader[0], tip, 1)...)
			}
			r.solids = append(r.solids, rect{box.left - 2, box.top - 0.5, box.right + 2, box.bottom + 0.5})
			return box, leader, true
		}
	}
	return rect{}, nil, false
}

// ambiguous reports whether a label without a leader would sit as close to something else as to its mark.
func (r *placer) ambiguous(box rect, mark Point) bool {
	return r.blocks([]rect{{box.left - 4, box.top - 2, box.right + 4, box.bottom + 2}}, mark)
}

// blocks reports whether any of the shapes meets a solid, other than those that the mark itself stands on.
func (r *placer) blocks(shapes []rect, mark Point) bool {
	own := around(mark, 1, 1)
	return slices.ContainsFunc(r.solids, func(solid rect) bool {
		return !solid.overlaps(own) && solid.meets(shapes)
	})
}
