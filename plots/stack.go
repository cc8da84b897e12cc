package plots

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/report/chart"
)

// stackSteps is the least number of points across a stack. Between knots a weight may change sign,
// which bends the edges of both the long and the short stack.
const stackSteps = 300

// sample yields the vector at each knot, and at enough points between those that are far apart.
func (t *track) sample(yield func(float64, iter.Seq2[int, float64]) bool) {
	for k, x := range t.x {
		if !yield(x, t.row(k)) || k == len(t.x)-1 {
			return
		}
		steps := math.Ceil(stackSteps * (t.x[k+1] - x) / (t.x[len(t.x)-1] - t.x[0]))
		for i := 1.0; i < steps; i++ {
			if !yield(x+i/steps*(t.x[k+1]-x), nonZero(t.between(k, i/steps))) {
				return
			}
		}
	}
}

// bandedOthers is how many unnamed elements of a stack are cut into bands.
const bandedOthers = 100

// diffuse reports whether a stack by name would leave much of its area to the unnamed.
func (f *featured) diffuse() bool {
	unnamed := floats.Sum(f.scores)
	for _, j := range f.members {
		unnamed -= f.scores[j]
	}
	return f.others > 2*len(f.members) && unnamed > floats.Sum(f.scores)/3
}

// layers returns the keys of a stack from its foot, and the layer of each element. Hundreds of others are
// cut into bands by size, which shows how far the weight is concentrated where one band would fill the panel.
func (f *featured) layers() (keys []chart.Key, layer []int) {
	layer = make([]int, len(f.names))
	ranked := rank(f.scores)
	add := func(label string, color chart.Color, size int) {
		for _, j := range ranked[:size] {
			layer[j] = len(keys)
		}
		keys, ranked = append(keys, chart.Key{Label: label, Color: color}), ranked[size:]
	}
	for _, j := range f.members {
		add(f.names[j], f.colors[j], 1)
	}
	rest := chart.Faint
	if f.others >= bandedOthers {
		size := 10 // grows to a round number of at most a tenth of the others
		for _, round := range []int{20, 50, 100, 200, 500, 1000} {
			if 10*round <= f.others {
				size = round
			}
		}
		add("Next "+grouped(size), chart.Muted, size)
		add("Next "+grouped(4*size), chart.Faint, 4*size)
		rest = chart.Grid
	}
	if len(ranked) > 0 {
		add("Other ("+grouped(len(ranked))+")", rest, len(ranked))
	}
	return keys, layer
}

// stack adds to a panel the selected weights and the rest, stacked up from zero if long and down if short.
// It returns a note on what is lumped together.
func (f *featured) stack(panel *chart.Panel, noun string) string {
	keys, layer := f.layers()
	if len(keys) == 0 { // nothing is ever held
		keys = []chart.Key{{Label: "Nothing held", Color: chart.Faint}}
	}

	// Layer i's long part is at 2i, and its short part at 2i+1.
	areas, totals := make([]chart.Area, 2*len(keys)), make([]float64, 2*len(keys))
	shown := make([]bool, len(areas))
	var xs []float64
	for x, row := range f.sample {
		xs = append(xs, x)
		clear(totals)
		for j, v := range row {
			totals[2*layer[j]+int(math.Float64bits(v)>>63)] += v
		}
		var edge [2]float64
		for i, total := range totals {
			from, to := edge[i%2], edge[i%2]
			if math.Abs(total) > 1e-12 {
				to, shown[i] = from+total, true
			}
			areas[i].Low, areas[i].High = append(areas[i].Low, min(from, to)), append(areas[i].High, max(from, to))
			edge[i%2] = to
		}
	}
	for i, area := range areas {
		if shown[i] {
			area.X, area.Color, area.Label = xs, keys[i/2].Color, keys[i/2].Label
			panel.Areas = append(panel.Areas, area)
		}
	}
	panel.Y = chart.Axis{Label: "Weight", Unit: chart.Percent, Zero: true, Tight: true}
	panel.Keys, panel.Beside = keys, true
	if f.others == 0 {
		return ""
	}
	note := fmt.Sprintf("The %d largest of the %s ever held are named", len(f.members), count(len(f.members)+f.others, noun))
	if f.others >= bandedOthers {
		note += ", and the rest follow by size"
	}
	return note + "."
}

// lines adds to a panel a line for each selected element, broken at jumps, and returns a note on those left out.
func (f *featured) lines(panel *chart.Panel, noun string) string {
	points := make([][]chart.Point, len(f.members))
	for k, x := range f.x {
		row := f.dense(k)
		for i, j := range f.members {
			points[i] = append(points[i], chart.Point{X: x, Y: row[j]})
			if slices.Contains(f.breaks, k) {
				points[i] = append(points[i], penUp)
			}
		}
	}
	for i := len(f.members) - 1; i >= 0; i-- {
		j := f.members[i]
		addCurve(panel, points[i], f.colors[j])
		panel.Keys = append(panel.Keys, chart.Key{Label: f.names[j], Color: f.colors[j], Shape: chart.Stroke, Level: points[i][len(points[i])-1].Y})
	}
	panel.Beside = true
	switch zero := len(f.names) - len(f.members) - f.others; {
	case f.others > 0:
		return fmt.Sprintf("Of %s, the %d that move most are drawn.", count(len(f.names), noun), len(f.members))
	case zero > 0:
		return fmt.Sprintf("Not drawn: %s at zero throughout.", count(zero, noun))
	}
	return ""
}

// penUp, among the points of a line, breaks it.
var penUp = chart.Point{X: math.NaN(), Y: math.NaN()}

// addCurve draws a line through points. Where two have the same x and a different y it draws a jump:
// a dashed riser from a hollow dot, the value left behind, to a full one. A full dot stands on each side of a break.
func addCurve(panel *chart.Panel, points []chart.Point, color chart.Color) {
	dot := func(p chart.Point, shape chart.Shape) chart.Mark {
		return chart.Mark{Point: p, Shape: shape, Radius: 2.6, Color: color}
	}
	size := 0.0
	for k, p := range points {
		if math.IsNaN(p.X) {
			panel.Marks = append(panel.Marks, dot(points[k-1], chart.Dot), dot(points[k+1], chart.Dot))
		} else {
			size = max(size, math.Abs(p.Y))
		}
	}
	line, risers := chart.Line{Color: color, Width: 1.6}, chart.Line{Color: color, Width: 0.8, Dashed: true}
	for k, p := range points {
		if k > 0 && p.X == points[k-1].X && math.Abs(p.Y-points[k-1].Y) > 1e-6*size {
			line.Points = append(line.Points, penUp)
			risers.Points = append(risers.Points, points[k-1], p, penUp)
			panel.Marks = append(panel.Marks, dot(points[k-1], chart.Hollow), dot(p, chart.Dot))
		}
		line.Points = append(line.Points, p)
	}
	if points[0].X == points[len(points)-1].X {
		panel.Marks = append(panel.Marks, dot(points[0], chart.Dot))
	}
	panel.Lines = append(panel.Lines, risers, line)
}
