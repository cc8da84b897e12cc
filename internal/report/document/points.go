package document

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/parametric"
)

// Point is the solution at a value of t that was asked for.
type Point struct {
	T float64 `json:"t"`
	// Status says why there is no X. It is Range for a value outside the range of the path.
	Status     parametric.End `json:"status,omitzero"`
	X          *[]float64     `json:"x"`
	Y          *[]float64     `json:"y"`
	Z          []float64      `json:"z,omitzero"`
	Objective  *float64       `json:"objective"`
	Return     *float64       `json:"return,omitzero"`
	Volatility *float64       `json:"volatility,omitzero"`
	Risk       *float64       `json:"risk,omitzero"`

	// from is the start of the segment that gave X.
	from float64
}

// endSlack is the relative distance within which a value is taken to be at the end of a segment, which is itself rounded.
const endSlack = 1e-12

// Ask has the path give its solution at these values of t. It must come before the first segment is recorded.
func (p *Path) Ask(values []float64) {
	p.Points = convert(values, func(t float64) Point { return Point{T: t} })
	p.rising = spaced(len(values), len(values))
	slices.SortFunc(p.rising, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
}

// answer fills in the points on a segment. At a breakpoint the later segment counts, as in parametric.Path.At.
func (p *Path) answer(s *Segment) {
	to := float64(s.To)
	low, high := s.From-endSlack*math.Abs(s.From), to+endSlack*math.Abs(to)
	first := sort.Search(len(p.rising), func(k int) bool { return p.Points[p.rising[k]].T >= low })
	for _, k := range p.rising[first:] {
		point := &p.Points[k]
		if point.T > high {
			break
		}
		if t := min(max(point.T, s.From), to); t == point.T || point.X == nil {
			*point = Point{T: point.T, X: new(s.x(t)), Y: new(s.along(s.Y, s.DY, t)), Z: s.along(s.Z, s.DZ, t),
				Objective: new(s.evaluate(s.Objective, t)), from: s.From}
		}
	}
}

// explainPoints gives each point without a solution its status, once the path has ended.
func (p *Path) explainPoints() {
	for k := range p.Points {
		point := &p.Points[k]
		gap := slices.IndexFunc(p.Gaps, func(g Gap) bool { return g.From <= point.T && point.T <= g.To })
		switch {
		case point.X != nil:
		case point.T < p.From || point.T > float64(p.To):
			point.Status = parametric.Range
		case gap >= 0:
			point.Status = p.Gaps[gap].Reason
		case p.Segments.Len() > 0 && point.T < p.Segments.list[0].From:
			point.Status = p.Before
		default:
			point.Status = p.After
		}
	}
}

// measurePoints gives the points of a variation their return and risk.
func (p *Path) measurePoints() {
	list := p.Segments.list
	for k := range p.Points {
		if point := &p.Points[k]; point.X != nil {
			s := &list[sort.Search(len(list), func(k int) bool { return list[k].From > point.from })-1]
			point.Return, point.Volatility = new(s.evaluate(s.Return, point.T)), new(s.volatility(point.T))
			point.Risk = p.Vary.downside(p.Vary.risk(s, point.T))
		}
	}
}

// PointWarnings points out values that were asked for outside the range.
func (p *Path) PointWarnings() []string {
	var outside []string
	for _, point := range p.Points {
		if point.Status == parametric.Range {
			outside = append(outside, p.show(point.T))
		}
	}
	if outside == nil {
		return nil
	}
	return []string{fmt.Sprintf("--at gives no solution outside the range from %s, as at %s; widen --from or --to",
		p.showRange(p.From, p.To), output.List(outside, 3, ", "))}
}

func (p *Path) checkPoints() error {
	n := len(p.Variables)
	for k, point := range p.Points {
		if point.X != nil && len(*point.X) != n {
			return fmt.Errorf("point %d: x must have an element for each of the %d variables", k+1, n)
		}
		if err := cmp.Or(fits("y", point.y(), len(p.Rows)), fits("z", point.Z, n)); err != nil {
			return fmt.Errorf("point %d: %w", k+1, err)
		}
	}
	return nil
}

func (point *Point) y() []float64 { return *cmp.Or(point.Y, new([]float64)) }

// measures returns the figures that stand between t and x in a table, with NaN for those that the point lacks.
func (p *Path) measures(point *Point) []float64 {
	none := new(math.NaN())
	if p.Vary != nil {
		return append([]float64{*cmp.Or(point.Return, none)}, withVolatility(&p.Vary.Setting, *cmp.Or(point.Risk, point.Volatility, none), *cmp.Or(point.Volatility, none))...)
	}
	return []float64{*cmp.Or(point.Objective, none)}
}

func (p *Path) pointSheet() output.Sheet {
	header := p.sheetHeader("status")
	rows := func(yield func([]any) bool) {
		for _, point := range p.Points {
			row := []any{point.T, p.measures(&point), string(point.Status)}
			if point.X == nil {
				row = append(row, make([]any, len(header)-2-len(p.measures(&point)))...)
			} else if row = append(row, *point.X); p.MultiplierColumns {
				row = append(row, point.y(), point.Z)
			}
			if !yield(row) {
				return
			}
		}
	}
	return output.Sheet{Name: "points", Header: header, Rows: rows}
}

// printPoints gives each point a line or, where there are few points and many variables, a column.
func (p *Path) printPoints(t *output.Text) {
	if len(p.Points) == 0 {
		return
	}
	across, most := len(p.Variables) > PrintedVariables && len(p.Points) <= PrintedVariables, PrintedVariables
	if across {
		most = mostLines
	}
	columns := p.pointColumns(most)
	header, measure, value := p.tableHeader()
	rows := [][]string{append(header, subset(p.Variables, columns)...)}
	points := p.Points[:min(len(p.Points), 2*mostLines)]
	for _, point := range points {
		row := append([]string{p.show(point.T)}, convert(p.measures(&point), measure)...)
		if point.X == nil {
			row[1] = cmp.Or(map[parametric.End]string{parametric.Range: "out of range", parametric.Limit: "not reached"}[point.Status],
				strings.ReplaceAll(string(point.Status), "_", " "))
			row = append(row, slices.Repeat([]string{"-"}, len(columns))...)
		} else {
			x := newColumn(*point.X, nil, *point.X)
			row = append(row, convert(columns, func(j int) string { return value(x.rounded(j)) })...)
		}
		rows = append(rows, row)
	}
	t.Heading("At the values asked for:")
	if across {
		t.Table("l"+strings.Repeat("r", len(points)), transposed(rows))
	} else {
		t.Table(strings.Repeat("r", len(rows[0])), rows)
	}
	if len(points) < len(p.Points) || len(columns) < len(p.Variables) {
		t.Line("  %d of %s and %d of %s are shown (--out points.csv has all)", len(points), output.Count(len(p.Points), "value"),
			len(columns), output.Count(len(p.Variables), map[bool]string{false: "variable", true: "asset"}[p.Vary != nil]))
	}
}

// pointColumns picks every variable if they fit, and otherwise those that are largest at the points.
func (p *Path) pointColumns(most int) []int {
	n := len(p.Variables)
	if n <= most {
		return spaced(n, n)
	}
	sizes := make([]float64, n)
	for _, point := range p.Points {
		for j, x := range *cmp.Or(point.X, new([]float64)) {
			sizes[j] = max(sizes[j], math.Abs(x))
		}
	}
	columns, _ := largest(sizes, most)
	return append([]int{}, columns...) // not nil, which subset takes for all
}

func transposed(rows [][]string) [][]string {
	turned := make([][]string, len(rows[0]))
	for _, row := range rows {
		for j, cell := range row {
			turned[j] = append(turned[j], cell)
		}
	}
	return turned
}
