package document

import (
	"math"
	"math/big"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/output"
)

// Sense says whether the user's objective is minimised or maximised.
type Sense string

// The senses. A maximised problem is solved as the minimum of its negative, and its objective and
// multipliers are turned back, so that Hx + c = Aᵀy + z holds for the H and c that the user wrote.
const (
	Minimise Sense = "min"
	Maximise Sense = "max"
)

func (s Sense) number(x float64) float64 {
	if s == Maximise {
		return -x
	}
	return x
}

func (s Sense) vector(x []float64) []float64 {
	if s == Maximise {
		return convert(x, s.number)
	}
	return x
}

func (s Sense) fraction(x *big.Rat) string {
	if s == Maximise {
		x = new(big.Rat).Neg(x)
	}
	return x.RatString()
}

// Solution is the result of solve.
type Solution struct {
	Head
	Status     activeset.Status `json:"status"`
	Method     activeset.Method `json:"method"`
	Sense      Sense            `json:"sense"`
	Objective  *float64         `json:"objective"`
	Iterations int              `json:"iterations"`
	Guessed
	Variables []string  `json:"variables"`
	Rows      []string  `json:"rows"`
	X         []float64 `json:"x"`
	Y         []float64 `json:"y"`
	Z         []float64 `json:"z"`

	Activity       []float64         `json:"activity"`
	VariableStates []activeset.State `json:"variable_states"`
	RowStates      []activeset.State `json:"row_states"`
	Certificate
	Exact     *ExactSolution `json:"exact,omitzero"`
	Residuals Residuals      `json:"residuals"`
	About
	Seconds Seconds `json:"seconds"`
}

// Guessed says whether an interior-point method found the first working set, and in how many iterations of its own.
type Guessed struct {
	Guess           activeset.Guess `json:"guess,omitzero"`
	GuessIterations int             `json:"guess_iterations"`
}

// by names a method, and the guess that it started from.
func (g Guessed) by(method activeset.Method) string {
	if g.Guess != activeset.GuessInterior {
		return string(method)
	}
	return string(method) + ", after " + output.Count(g.GuessIterations, "iteration") + " of an interior-point guess"
}

// Seconds is the time that reading and solving took.
type Seconds struct {
	Load  float64 `json:"load"`
	Solve float64 `json:"solve"`
}

// Certificate proves that a problem is infeasible or unbounded.
type Certificate struct {
	Farkas   []float64  `json:"farkas,omitzero"`
	Conflict []Conflict `json:"conflict,omitzero"`
	Ray      []float64  `json:"ray,omitzero"`
}

// Conflict is one of the limits that cannot all hold.
type Conflict struct {
	Name  string          `json:"name"`
	Kind  activeset.Kind  `json:"kind"`
	Side  activeset.State `json:"side"`
	Value float64         `json:"value"`
}

// ExactSolution is a solution in fractions such as "1/3".
type ExactSolution struct {
	Objective string   `json:"objective"`
	X         []string `json:"x"`
	Y         []string `json:"y"`
	Z         []string `json:"z,omitzero"`
}

// NewSolution records the result of solving p, which must have names.
func NewSolution(p *activeset.Problem, sense Sense, r *activeset.Result) *Solution {
	s := &Solution{
		Head:   Head{Format, "solve"},
		Status: r.Status, Method: r.Method, Sense: sense, Iterations: r.Iterations, Guessed: Guessed{r.Guess, r.GuessIterations},
		Variables: p.Variables, Rows: p.Rows,
		X: r.X, Y: sense.vector(r.Y), Z: sense.vector(r.Z),
		Activity: r.Activity, VariableStates: r.VariableStates, RowStates: r.RowStates,
		Certificate: newCertificate(r), Residuals: Residuals(r.Residuals),
	}
	if r.Status != activeset.Infeasible && r.Status != activeset.Unbounded && !math.IsNaN(r.Objective) {
		s.Objective = new(sense.number(r.Objective))
	}
	if e := r.Exact; e != nil {
		s.Exact = &ExactSolution{sense.fraction(e.Objective), convert(e.X, (*big.Rat).RatString), convert(e.Y, sense.fraction), convert(e.Z, sense.fraction)}
	}
	return s
}

func newCertificate(r *activeset.Result) Certificate {
	conflict := convert(r.Conflict, func(c activeset.Constraint) Conflict { return Conflict{c.Name, c.Kind, c.Side, c.Value} })
	return Certificate{r.Farkas, conflict, r.Ray}
}
