package document

import (
	"math/big"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/parametric"
	"github.com/frontier/frontier/portfolio"
)

// Path is the result of sweep and of vary. The fields after Segments are known only once the path has ended.
type Path struct {
	Head
	Variables []string `json:"variables"`
	Rows      []string `json:"rows"`
	Sense     Sense    `json:"sense,omitzero"`
	// From and To are the range that was asked for.
	From float64  `json:"from"`
	To   Extended `json:"to"`
	// Vary is set by vary.
	Vary *Varied `json:"vary,omitzero"`

	// MultiplierColumns puts the multipliers beside the variables in the CSV and the workbook.
	MultiplierColumns bool `json:"multiplier_columns,omitzero"`

	Segments *Segments `json:"segments"`

	Gaps []Gap `json:"gaps"`
	// Points are in the order in which they were asked for, and rising lists them by t.
	Points []Point `json:"points,omitzero"`
	rising []int

	Before parametric.End   `json:"before"`
	After  parametric.End   `json:"after"`
	Held   []Event          `json:"held"`
	Method activeset.Method `json:"method"`
	Guessed
	Residuals Residuals `json:"residuals"`
	// Where there are no segments, Status, X and the certificate give the outcome at From.
	Status activeset.Status `json:"status,omitzero"`
	X      []float64        `json:"x,omitzero"`
	Certificate
	About
	Seconds Seconds `json:"seconds"`
}

// Gap is a stretch between two segments on which there is no minimiser.
type Gap struct {
	From   float64        `json:"from"`
	To     float64        `json:"to"`
	Reason parametric.End `json:"reason"`
}

// Varied says which input of a portfolio moved.
type Varied struct {
	// What is the input as the command line names it, and Label says it in words.
	What  string `json:"what"`
	Label string `json:"label"`
	// Now is the input's value in the market and rules as given, if it has one.
	Now    *float64 `json:"now"`
	Lambda float64  `json:"lambda"`
	// Percent says that the input is a share of the portfolio or a return, and not a plain exposure.
	Percent bool `json:"percent"`
	Setting
}

// Segment is a piece of a path. Its polynomials are in t − From, constant term first.
type Segment struct {
	From      float64     `json:"from"`
	To        Extended    `json:"to"`
	X         []float64   `json:"x"`
	DX        []float64   `json:"dx"`
	Y         []float64   `json:"y"`
	DY        []float64   `json:"dy"`
	Z         []float64   `json:"z,omitzero"`
	DZ        []float64   `json:"dz,omitzero"`
	Objective *[3]float64 `json:"objective,omitzero"`
	Return    *[3]float64 `json:"return,omitzero"`
	Variance  *[3]float64 `json:"variance,omitzero"`
	// Risk is the semivariance or CVaR, under those measures.
	Risk   *[3]float64   `json:"risk,omitzero"`
	Jump   bool          `json:"jump"`
	Events []Event       `json:"events"`
	Exact  *ExactSegment `json:"exact,omitzero"`
}

func (s *Segment) vectors() []*[]float64 {
	return []*[]float64{&s.X, &s.DX, &s.Y, &s.DY, &s.Z, &s.DZ}
}

// ExactSegment is a segment in fractions such as "1/3". To is nil where it is infinite.
type ExactSegment struct {
	From string   `json:"from"`
	To   *string  `json:"to"`
	X    []string `json:"x"`
	DX   []string `json:"dx"`
}

// NewSweep starts the record of a sweep of p, which must have names. End completes it.
func NewSweep(p *activeset.Problem, sense Sense, from, to float64) *Path {
	return &Path{
		Head: Head{Format, "sweep"}, Variables: p.Variables, Rows: p.Rows, Sense: sense,
		From: from, To: Extended(to), Segments: new(Segments),
	}
}

// Record converts a segment of the path, and notes the solution at the points on it.
func (p *Path) Record(s parametric.Segment) Segment {
	turn := p.Sense.vector
	segment := Segment{
		From: s.From, To: Extended(s.To), X: s.X, DX: s.DX,
		Y: turn(s.Y), DY: turn(s.DY), Z: turn(s.Z), DZ: turn(s.DZ),
		Objective: new([3]float64(turn(s.Objective[:]))), Jump: s.Jump, Events: convert(s.Events, sweepEvent),
	}
	if e := s.Exact; e != nil {
		fraction := (*big.Rat).RatString
		segment.Exact = &ExactSegment{From: fraction(e.From), X: convert(e.X, fraction), DX: convert(e.DX, fraction)}
		if e.To != nil {
			segment.Exact.To = new(fraction(e.To))
		}
	}
	p.answer(&segment)
	return segment
}

// End records all of a path but its segments.
func (p *Path) End(path *parametric.Path) {
	p.Before, p.After, p.Method, p.Residuals = path.Before, path.After, path.Method, Residuals(path.Residuals)
	p.Guessed = Guessed{path.Guess, path.GuessIterations}
	p.Held = convert(path.Held, sweepEvent)
	p.Gaps = convert(path.Gaps, func(g parametric.Gap) Gap { return Gap(g) })
	p.explainPoints()
	if r := path.Failure; r != nil {
		p.Status, p.Certificate = r.Status, newCertificate(r)
		if r.Status == activeset.Unbounded {
			p.X = r.X
		}
	}
}

// NewVariation starts the record of portfolio.StreamVary.
func NewVariation(assets []string, varied Varied, from, to float64) *Path {
	return &Path{Head: Head{Format, "vary"}, Variables: assets, From: from, To: Extended(to), Vary: &varied, Segments: new(Segments)}
}

// EndVariation completes a variation whose segments have been added.
func (p *Path) EndVariation(v *portfolio.Variation) {
	p.End(v.Path)
	p.Held = convert(v.Held, ruleEvent)
	for k := range p.Segments.list {
		s := &p.Segments.list[k]
		s.Objective, s.Return, s.Variance, s.Events = nil, &v.Return[k], &v.Variance[k], convert(v.Events[k], ruleEvent)
		if p.Vary.Measure != "" {
			s.Risk = &v.Risk[k]
		}
	}
	p.measurePoints()
}

func sweepEvent(e parametric.Event) Event {
	return Event{Name: e.Name, Kind: string(e.Kind), From: e.From, To: e.To}
}

func ruleEvent(e portfolio.Event) Event {
	return Event{Name: e.Name, Kind: string(e.Kind), From: e.From, To: e.To, Text: e.Text}
}
