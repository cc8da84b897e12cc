package document

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/parametric"
)

// PrintedVariables is the most variables whose values fit beside the breakpoints in the printed table.
const PrintedVariables = 6

// Output returns the forms of the path.
func (p *Path) Output() *output.Document {
	return &output.Document{Text: p.print, JSON: p, Sheets: p.sheets, Figure: p.figure, Page: p.writePage}
}

// breakpoint is a line of the table of breakpoints: the start of a segment, or its end.
type breakpoint struct {
	segment int
	atEnd   bool
}

// breakpoints lists the start of each segment, and each finite end at which no segment starts with the same x.
// If the multipliers are wanted too, they must be the same as well.
func (p *Path) breakpoints(multipliers bool) []breakpoint {
	var points []breakpoint
	list := p.Segments.list
	for k, s := range list {
		points = append(points, breakpoint{k, false})
		if to := float64(s.To); to > s.From && !math.IsInf(to, 1) && (k+1 == len(list) || list[k+1].Jump || list[k+1].From > to || multipliers && p.multipliersJump(k)) {
			points = append(points, breakpoint{k, true})
		}
	}
	return points
}

// multipliersJump reports whether the multipliers at the end of segment k differ from those at the start of the next.
func (p *Path) multipliersJump(k int) bool {
	s, next := p.Segments.at(k), p.Segments.at(k+1)
	before, after := slices.Concat(s.along(s.Y, s.DY, next.From), s.along(s.Z, s.DZ, next.From)), slices.Concat(next.Y, next.Z)
	size := max(floats.Norm(after, math.Inf(1)), floats.Norm(slices.Concat(s.Y, s.Z), math.Inf(1)))
	return floats.Distance(before, after, math.Inf(1)) > 1e-9*size
}

// locate returns the segment of a point, with its vectors, and the point's t.
func (p *Path) locate(at breakpoint) (s Segment, t float64) {
	if s = p.Segments.at(at.segment); at.atEnd {
		return s, float64(s.To)
	}
	return s, s.From
}

// along returns a vector of the segment at t, given its value at the start and its slope.
func (s *Segment) along(start, slope []float64, t float64) []float64 {
	v := slices.Clone(start)
	for j := range v {
		v[j] += (t - s.From) * slope[j]
	}
	return v
}

func (s *Segment) x(t float64) []float64 { return s.along(s.X, s.DX, t) }

func (s *Segment) evaluate(polynomial *[3]float64, t float64) float64 {
	if polynomial == nil {
		return math.NaN()
	}
	step := t - s.From
	return polynomial[0] + step*(polynomial[1]+step*polynomial[2])
}

// riskTerm is the polynomial of what the measure minimises.
func (s *Segment) riskTerm() *[3]float64 { return cmp.Or(s.Risk, s.Variance) }

func (v *Varied) risk(s *Segment, t float64) float64 {
	return v.label().FromTerm(s.evaluate(s.riskTerm(), t))
}

func (s *Segment) volatility(t float64) float64 { return math.Sqrt(max(0, s.evaluate(s.Variance, t))) }

// still reports whether no weight moves on the segment.
func (s *Segment) still() bool {
	return !slices.ContainsFunc(s.DX, func(rate float64) bool { return math.Abs(rate) > 1e-12 })
}

// changes says in words what happens at a breakpoint.
func (p *Path) changes(at breakpoint) (words []string) {
	list, k := p.Segments.list, at.segment
	s := &list[k]
	if !at.atEnd {
		if k > 0 && s.From > float64(list[k-1].To) {
			words = []string{"the path resumes"}
		} else if s.Jump {
			words = []string{"jump"}
		}
		words = append(words, convert(s.Events, Event.String)...)
	}
	if k+1 == len(list) || !at.atEnd && float64(s.To) > s.From {
		return words
	}
	next := &list[k+1]
	for _, g := range p.Gaps {
		if float64(s.To) <= g.From && g.To <= next.From {
			words = append([]string{fmt.Sprintf("%s up to %s", beyond(g.Reason), p.show(g.To))}, words...)
		}
	}
	switch {
	case !at.atEnd || words != nil:
		return words
	case next.Jump:
		return []string{"just before the jump"}
	}
	return []string{"just before the multipliers jump"}
}

// show formats a value of t.
func (p *Path) show(t float64) string {
	if p.Vary != nil && p.Vary.Percent {
		return output.Percent(t)
	}
	return output.Number(t)
}

// showEnds formats the ends of a segment as the table of breakpoints does: in fractions where it has them.
func (p *Path) showEnds(s Segment) (from, to string) {
	from, to = p.show(s.From), p.show(float64(s.To))
	if s.Exact == nil || p.Vary != nil {
		return from, to
	}
	return cmp.Or(short(s.Exact.From), from), cmp.Or(short(*cmp.Or(s.Exact.To, new(""))), to)
}

// showRange formats a range of t, to follow the word "from", with the digits needed to tell its ends apart.
func (p *Path) showRange(from float64, to Extended) string {
	if math.IsInf(float64(to), 1) {
		return p.show(from) + " up"
	}
	start, end := p.show(from), p.show(float64(to))
	scale, unit := 1.0, ""
	if p.Vary != nil && p.Vary.Percent {
		scale, unit = 100, "%"
	}
	for digits := 4; start == end && from != float64(to) && digits <= 17; digits++ {
		start, end = output.Digits(scale*from, digits)+unit, output.Digits(scale*float64(to), digits)+unit
	}
	return start + " to " + end
}

func (p *Path) print(t *output.Text) {
	count := output.Count(p.Segments.Len(), "segment")
	if p.Vary != nil {
		t.Line("%s from %s, at λ = %s: %s", p.Vary.Label, p.showRange(p.From, p.To), output.Number(p.Vary.Lambda), count)
	} else {
		t.Line("Sweep of t from %s: %s", p.showRange(p.From, p.To), count)
		var residual string
		if p.Segments.Len() > 0 {
			residual = fmt.Sprintf("; worst residual %.1g", p.Residuals.worst())
		}
		t.Line("  %s, %s; by %s%s", output.Count(len(p.Variables), "variable"), output.Count(len(p.Rows), "row"), p.by(p.Method), residual)
	}
	p.Print(t)
	if p.Segments.Len() == 0 {
		t.Heading("%s.", p.Verdict())
		if p.Conflict != nil || p.Ray != nil {
			t.Line("The reason is shown for t = %s.", p.show(p.From))
		}
		p.Certificate.print(t, p.Variables, p.X)
		p.printPoints(t)
		return
	}
	p.printBreakpoints(t)
	if lines := p.remarks(); len(lines) > 0 {
		t.Gap()
		for _, line := range lines {
			t.Line("%s", line)
		}
	}
	p.printPoints(t)
}

// Verdict says why a path has no segments.
func (p *Path) Verdict() string {
	switch {
	case p.Stopped():
		return "Stopped before the first segment: " + beyond(p.After)
	case p.Before != p.After && p.Before != parametric.Range && p.After != parametric.Range:
		return "The problem is infeasible or unbounded at every t in the range"
	}
	return fmt.Sprintf("No t in the range has a solution: the problem is %s", cmp.Or(string(p.Status), string(p.After)))
}

// Stopped reports whether the path ended without proof of what lies beyond it.
func (p *Path) Stopped() bool {
	return p.After == parametric.Limit || p.After == parametric.Numerical || p.After == parametric.DeadPoint
}

func beyond(end parametric.End) string {
	switch end {
	case parametric.Limit:
		return "the work was stopped early"
	case parametric.Numerical:
		return "accuracy was lost"
	case parametric.DeadPoint:
		return "a dead point could be neither proven a minimiser nor escaped"
	}
	return "the problem is " + string(end)
}

// tableHeader returns the titles of t and of the figures that follow it, with the formats of those figures and of x.
func (p *Path) tableHeader() (titles []string, measure, value func(float64) string) {
	if p.Vary != nil {
		return append([]string{p.Vary.Label, "Return"}, p.Vary.riskHeadings()...), p.Vary.show, share
	}
	return []string{"t", "Objective"}, output.Number, output.Number
}

func (p *Path) printBreakpoints(t *output.Text) {
	header, _, value := p.tableHeader()
	columns := p.printedColumns()
	for _, j := range columns {
		header = append(header, p.Variables[j])
	}
	rows := [][]string{append(header, "What changes")}
	points := p.breakpoints(false)
	shown := len(points)
	if shown > 2*mostLines {
		shown = mostLines
	}
	for _, k := range spaced(len(points), shown) {
		s, at := p.locate(points[k])
		row := []string{p.show(at), output.Number(s.evaluate(s.Objective, at))}
		if p.Vary != nil {
			row = append([]string{p.show(at), p.Vary.show(s.evaluate(s.Return, at))}, p.Vary.showRisks(p.Vary.risk(&s, at), s.volatility(at))...)
		}
		x := s.x(at)
		for _, j := range columns {
			if math.Abs(x[j]) < 1e-13*(math.Abs(s.X[j])+math.Abs(at*s.DX[j])) { // only rounding in t or in the step
				x[j] = 0
			}
			row = append(row, value(x[j]))
		}
		if s.Exact != nil && p.Vary == nil {
			showFractions(row, s.Exact, points[k].atEnd, columns)
		}
		rows = append(rows, append(row, output.List(p.changes(points[k]), 3, "; ")))
	}
	if len(rows)-1 < len(points) {
		rows = append(rows, []string{fmt.Sprintf("%d of %d breakpoints are shown (--out path.csv has all)", len(rows)-1, len(points))})
	}
	t.Gap()
	t.Table(strings.Repeat("r", len(header))+"l", rows)
}

// showFractions puts exact values in place of the decimals in a row of t, the objective and the columns of x.
func showFractions(row []string, exact *ExactSegment, atEnd bool, columns []int) {
	parse := func(fraction string) *big.Rat {
		if r, ok := new(big.Rat).SetString(fraction); ok {
			return r
		}
		return new(big.Rat)
	}
	at := exact.From
	if atEnd && exact.To != nil {
		at = *exact.To
	}
	row[0] = cmp.Or(short(at), row[0])
	step := new(big.Rat).Sub(parse(at), parse(exact.From))
	for c, j := range columns {
		x := parse(exact.DX[j])
		x.Add(x.Mul(x, step), parse(exact.X[j]))
		row[2+c] = cmp.Or(short(x.RatString()), row[2+c])
	}
}

// printedColumns picks every variable of a small problem, or the weights that move most.
func (p *Path) printedColumns() []int {
	if n := len(p.Variables); n <= PrintedVariables {
		return spaced(n, n)
	} else if p.Vary == nil {
		return nil
	}
	columns, _ := largest(p.travel(func(s *Segment) []float64 { return s.DX }), 4)
	return columns
}

// travel sums how far each element of a vector moves along the path, given its slope on a segment.
func (p *Path) travel(slope func(*Segment) []float64) []float64 {
	var total []float64
	for k := range p.Segments.list {
		s := p.Segments.at(k)
		length := float64(s.To) - s.From
		if math.IsInf(length, 1) {
			length = 1
		}
		if total == nil {
			total = make([]float64, len(slope(&s)))
		}
		for j, rate := range slope(&s) {
			total[j] += math.Abs(rate) * length
		}
	}
	return total
}

// remarks says what holds at the ends of the path and, for a portfolio, around the input's present value.
func (p *Path) remarks() []string {
	var lines []string
	first, last := p.Segments.list[0], p.Segments.at(p.Segments.Len()-1)
	start, _ := p.showEnds(first)
	lastStart, end := p.showEnds(last)
	reason := beyond
	if p.Vary != nil {
		lines = p.sensitivity()
		reason = func(end parametric.End) string {
			if end == parametric.Infeasible {
				return "no portfolio keeps the rules"
			}
			return beyond(end)
		}
	} else if held := p.heldAtStart(); len(held) > 0 {
		lines = append(lines, fmt.Sprintf("Binding from t = %s: %s.", start, output.List(held, 8, ", ")))
	}
	if p.Before != parametric.Range {
		lines = append(lines, fmt.Sprintf("Below %s %s.", start, reason(p.Before)))
	}
	for k, g := range p.Gaps {
		if k == mostLines/2 {
			lines = append(lines, fmt.Sprintf("%d more gaps follow (--json has all).", len(p.Gaps)-k))
			break
		}
		lines = append(lines, fmt.Sprintf("From %s %s.", p.showRange(g.From, Extended(g.To)), reason(g.Reason)))
	}
	switch {
	case p.After != parametric.Range:
		lines = append(lines, fmt.Sprintf("Above %s %s.", end, reason(p.After)))
	case p.Vary != nil && math.IsInf(float64(last.To), 1) && last.still():
		if p.Vary.Now == nil || *p.Vary.Now < last.From {
			lines = append(lines, fmt.Sprintf("From %s up the portfolio does not change.", lastStart))
		}
	case math.IsInf(float64(last.To), 1):
		lines = append(lines, fmt.Sprintf("The last segment goes on for ever from %s%s.", lastStart, p.drift(last)))
	}
	return lines
}

func (p *Path) heldAtStart() []string {
	var held []string
	for _, e := range p.Held {
		if e.To != activeset.Fixed {
			held = append(held, fmt.Sprintf("%s (%s)", e.Name, e.To))
		}
	}
	return held
}

// drift describes the slopes of a segment, if its vectors were kept.
func (p *Path) drift(s Segment) string {
	moving, others := largest(convert(s.DX, math.Abs), len(s.DX))
	if len(s.DX) == 0 {
		return ""
	} else if len(moving)+others == 0 {
		return ", and nothing moves on it"
	}
	slopes := convert(moving, func(j int) string { return fmt.Sprintf("%s by %s", p.Variables[j], output.Number(s.DX[j])) })
	return "; each unit moves " + output.List(slopes, PrintedVariables, ", ")
}

// sensitivity says how far the input can move from its present value before anything changes, and at what price.
func (p *Path) sensitivity() []string {
	if p.Vary.Now == nil {
		return nil
	}
	now := *p.Vary.Now
	for _, s := range slices.Backward(p.Segments.list) {
		if now < s.From || now > float64(s.To) || s.Return == nil {
			continue
		}
		span := fmt.Sprintf("Its value now is %s. From %s", p.show(now), p.showRange(s.From, s.To))
		if s.still() {
			return []string{span + " the portfolio does not change."}
		}
		slope := func(c *[3]float64) float64 { return c[1] + 2*(now-s.From)*c[2] }
		rise := 0.01
		if now > 0 && now < 0.05 && !strings.HasPrefix(p.Vary.What, "mean:") {
			rise = max(math.Pow(10, math.Floor(math.Log10(now/5))), 1e-4) // a small step beside a small cap
		}
		// term is the change in the objective's first term: half the squared risk, or CVaR itself.
		gain, term := rise*slope(s.Return), rise*slope(s.riskTerm())
		risk := term
		if !p.Vary.label().Linear {
			term, risk = term/2, term/(2*p.Vary.risk(&s, now))
		}
		lines := []string{
			span + " the same rules bind and the weights move in a straight line.",
			fmt.Sprintf("At %s, a rise of %s changes return by %s and risk by %s, to first order.", p.show(now), p.show(rise),
				p.Vary.showChange(gain), p.Vary.showChange(risk)),
		}
		// Along the frontier d(term) = λ·d(return), which turns the change in risk into return.
		if lambda := p.Vary.Lambda; lambda > 0 && !strings.HasPrefix(p.Vary.What, "mean:") {
			lines = append(lines, fmt.Sprintf("That is worth %s of return at the same risk.", p.Vary.showChange(gain-term/lambda)))
		}
		return lines
	}
	return []string{fmt.Sprintf("Its value now is %s, which is not on this path.", p.show(now))}
}
