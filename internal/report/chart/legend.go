package chart

import (
	"cmp"
	"slices"
)

// keyIndent is the room for a key's symbol.
const keyIndent = 18

// A legend is keys in columns of equal width.
type legend struct {
	keys        []Key
	rows        int
	columnWidth float64
}

func (t typesetter) newLegend(keys []Key, width float64) legend {
	if len(keys) == 0 {
		return legend{}
	}
	widest := 0.0
	for _, key := range keys {
		widest = max(widest, keyIndent+t.measure(labelStyle, key.Label)+16)
	}
	columns := max(int(width/widest), 1)
	if len(keys) > 8 { // long names are cut, sooner than push the chart off the page
		columns = max(columns, 2)
	}
	return legend{keys, (len(keys) + columns - 1) / columns, min(widest, width/float64(columns))}
}

func (g legend) height() float64 {
	if g.rows == 0 {
		return 0
	}
	return 6 + float64(g.rows)*(rowHeight+1)
}

func (s *sheet) legend(g legend, corner Point) {
	for i, key := range g.keys {
		at := Point{corner.X + float64(i/g.rows)*g.columnWidth, corner.Y + 6 + (float64(i%g.rows)+0.5)*(rowHeight+1)}
		s.key(key, at, g.columnWidth-4)
	}
}

func (s *sheet) key(key Key, at Point, width float64) {
	radius := 4.2
	switch key.Shape {
	case Dot, Hollow:
		radius = 2.8
	case Star, Diamond, Triangle:
		radius = 5.2
	}
	s.symbol(key.Shape, Point{at.X + 7, at.Y}, radius, key.Color)
	s.text(labelStyle, Point{at.X + keyIndent, at.Y}, flushLeft, s.fit(labelStyle, key.Label, width-keyIndent))
}

// keysBeside writes a panel's keys on its right, in the order of their levels and as near to them as they fit.
func (s *sheet) keysBeside(p *placed) {
	keys := slices.Clone(p.Keys)
	slices.Reverse(keys) // of equal levels, the last drawn is on top
	slices.SortStableFunc(keys, func(a, b Key) int { return cmp.Compare(b.Level, a.Level) })
	gap := min(rowHeight, (p.Bottom-p.Top)/float64(len(keys)))
	ys := make([]float64, len(keys))
	floor := p.Top + gap/2
	for i, key := range keys {
		ys[i] = max(p.at(p.X.Max, key.Level).Y, floor)
		floor = ys[i] + gap
	}
	ceiling := p.Bottom - gap/2
	for i, key := range slices.Backward(keys) {
		y := min(ys[i], ceiling)
		s.key(key, Point{p.Right + 8, y}, p.cell.right-p.Right-8)
		ceiling = y - gap
	}
}
