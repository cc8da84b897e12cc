package document

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/parametric"
	"github.com/frontier/frontier/plots"
)

// drawnVariables is how many variables, and how many rows, are drawn of a path too large for memory.
const drawnVariables = 200

// sheetHeader names the columns of the breakpoints or the points. words is the title of their column of text.
func (p *Path) sheetHeader(words string) []string {
	header := []string{"t", "objective", words}
	if p.Vary != nil {
		header = slices.Concat([]string{p.Vary.What, "return"}, p.Vary.riskColumns(), []string{words})
	}
	if header = append(header, p.Variables...); !p.MultiplierColumns {
		return header
	}
	return slices.Concat(header, convert(p.Rows, func(name string) string { return "multiplier: " + name }),
		convert(p.Variables, func(name string) string { return "bound multiplier: " + name }))
}

func (p *Path) breakpointSheet() output.Sheet {
	header := p.sheetHeader("changes")
	rows := func(yield func([]any) bool) {
		for _, at := range p.breakpoints(p.MultiplierColumns) {
			s, t := p.locate(at)
			row := []any{t, s.evaluate(s.Objective, t)}
			if p.Vary != nil {
				row = []any{t, s.evaluate(s.Return, t), withVolatility(&p.Vary.Setting, p.Vary.risk(&s, t), s.volatility(t))}
			}
			cells := append(row, strings.Join(p.changes(at), "; "), s.x(t))
			if p.MultiplierColumns {
				cells = append(cells, s.along(s.Y, s.DY, t), s.along(s.Z, s.DZ, t))
			}
			if !yield(cells) {
				return
			}
		}
		// An endless segment has no second point, so its slopes close the table.
		if n := p.Segments.Len(); n > 0 && math.IsInf(float64(p.Segments.list[n-1].To), 1) {
			last := p.Segments.at(n - 1)
			cells := append(make([]any, slices.Index(header, "changes")), "change per unit beyond the last row", last.DX)
			if p.MultiplierColumns {
				cells = append(cells, last.DY, last.DZ)
			}
			yield(cells)
		}
	}
	return output.Sheet{Name: "breakpoints", Header: header, Rows: rows}
}

// sheets puts first, and so in the CSV, the points if any were asked for.
func (p *Path) sheets() []output.Sheet {
	var sheets []output.Sheet
	if len(p.Points) > 0 {
		sheets = append(sheets, p.pointSheet())
	}
	breakpoints := p.breakpointSheet()
	var events [][]any
	for _, s := range p.Segments.list {
		for _, e := range s.Events {
			events = append(events, []any{s.From, e.Name, e.Kind, string(e.From), string(e.To), e.String()})
		}
	}
	sheets = append(sheets, breakpoints, p.segmentSheet("slopes", p.Variables, func(s *Segment) []float64 { return s.DX }))
	if len(p.Rows) > 0 {
		sheets = append(sheets,
			p.segmentSheet("multipliers", p.Rows, func(s *Segment) []float64 { return s.Y }),
			p.segmentSheet("multiplier slopes", p.Rows, func(s *Segment) []float64 { return s.DY }))
	}
	if len(p.Gaps) > 0 {
		rows := convert(p.Gaps, func(g Gap) []any { return []any{g.From, g.To, string(g.Reason)} })
		sheets = append(sheets, output.Sheet{Name: "gaps", Header: []string{"from", "to", "reason"}, Rows: slices.Values(rows)})
	}
	return append(sheets,
		output.Sheet{Name: "events", Header: []string{breakpoints.Header[0], "name", "kind", "from", "to", "text"}, Rows: slices.Values(events)},
		p.Sheet([]any{"before", string(p.Before)}, []any{"after", string(p.After)},
			[]any{"method", p.by(p.Method)}, []any{"worst residual", p.Residuals.worst()}))
}

func (p *Path) segmentSheet(name string, columns []string, vector func(*Segment) []float64) output.Sheet {
	rows := func(yield func([]any) bool) {
		for k := range p.Segments.list {
			if s := p.Segments.at(k); !yield([]any{s.From, float64(s.To), vector(&s)}) {
				return
			}
		}
	}
	return output.Sheet{Name: name, Header: append([]string{"from", "to"}, columns...), Rows: rows}
}

// plotted prepares the path for drawing, and says if that left variables out.
func (p *Path) plotted() (drawn *plots.Path, caveat string, err error) {
	if p.Segments.Len() == 0 {
		return nil, "", errors.New("there is no path to draw")
	}
	var variables, rows []int
	if p.Segments.scratch != nil {
		variables = busiest(p.travel(func(s *Segment) []float64 { return s.DX }))
		rows = busiest(p.travel(func(s *Segment) []float64 { return s.DY }))
		caveat = fmt.Sprintf("Only the %d of %d variables and %d of %d rows that move most are included.",
			len(variables), len(p.Variables), len(rows), len(p.Rows))
	}
	drawn = &plots.Path{
		Variables: subset(p.Variables, variables), Rows: subset(p.Rows, rows), Held: convert(p.Held, Event.plotted),
		From: p.From, To: float64(p.To), Before: p.Before, After: p.After,
		Gaps: convert(p.Gaps, func(g Gap) parametric.Gap { return parametric.Gap(g) }),
	}
	if v := p.Vary; v != nil {
		drawn.Portfolio, drawn.Parameter, drawn.Percent = true, v.Label, v.Percent
		drawn.Groups, drawn.Tracking, drawn.Unitless, drawn.Period, drawn.Now = v.drawnGroups(), v.Tracking, v.Unitless, v.Period, v.Now
		drawn.Measure = v.drawnMeasure()
	}
	orZero := func(polynomial *[3]float64) [3]float64 { return *cmp.Or(polynomial, new([3]float64)) }
	for k := range p.Segments.list {
		s := p.Segments.at(k)
		drawn.Segments = append(drawn.Segments, plots.Segment{
			From: s.From, To: float64(s.To), Jump: s.Jump, Events: convert(s.Events, Event.plotted),
			X: subset(s.X, variables), DX: subset(s.DX, variables), Z: subset(s.Z, variables), DZ: subset(s.DZ, variables),
			Y: subset(s.Y, rows), DY: subset(s.DY, rows),
			Objective: orZero(s.Objective), Return: orZero(s.Return), Variance: orZero(s.Variance), Risk: orZero(s.Risk),
		})
	}
	return drawn, caveat, nil
}

// busiest returns, in their order, the positions that travel furthest.
func busiest(travel []float64) []int {
	positions := spaced(len(travel), len(travel))
	slices.SortStableFunc(positions, func(i, j int) int { return cmp.Compare(travel[j], travel[i]) })
	positions = positions[:min(len(positions), drawnVariables)]
	slices.Sort(positions)
	return positions
}

// subset picks elements by position; nil positions pick all.
func subset[T any](all []T, positions []int) []T {
	if len(all) == 0 {
		return nil
	} else if positions == nil {
		return all
	}
	return convert(positions, func(i int) T { return all[i] })
}

func (p *Path) figure(w io.Writer, plot, format string) error {
	drawn, caveat, err := p.plotted()
	if err != nil {
		return err
	}
	figure, err := drawn.Figure(plots.View(plot))
	if err != nil {
		return err
	}
	figure.Note = strings.TrimSpace(figure.Note + " " + caveat)
	return p.draw(w, figure, format)
}

func (p *Path) writePage(w io.Writer) error {
	drawn, caveat, err := p.plotted()
	if err != nil {
		return err
	}
	about := p.page(p.Method, p.Residuals.worst())
	if caveat != "" {
		about.Warnings = append(slices.Clone(about.Warnings), caveat)
	}
	return drawn.WritePage(w, about)
}
