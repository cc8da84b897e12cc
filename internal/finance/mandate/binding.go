package mandate

import (
	"math"

	"github.com/frontier/frontier/activeset"
)

// Binding is a rule that binds.
type Binding struct {
	Kind       RuleKind
	Index      int
	Name       string
	Side       activeset.State
	Value      float64
	Multiplier float64
	Price      float64
	Text       string
}

// Binding lists the rules that bind at a portfolio from Choose: the budget, limits, turnover and
// leverage, and then the limits on single weights.
func (f *Frontier) Binding(p Portfolio) []Binding {
	program := f.program
	a, err := newAssessor(program.market, program.rules, p.Weights)
	if err != nil || !(p.Lambda >= 0) {
		return nil
	}
	n, y := len(program.lower), f.rowPrices(p.Lambda)
	x := make([]float64, len(program.of))
	for j, i := range program.of {
		x[j] = program.share(j, p.Weights[i])
	}
	activity := make([]float64, len(y))
	program.model.A.AddProduct(activity, 1, x)
	var list []Binding
	add := func(k int, value, multiplier, multiplierAtMax float64) {
		s := program.subject(k)
		near := 1e3 * sameCorner * max(math.Abs(value), 1e-3)
		b := Binding{Kind: s.kind, Index: s.index, Name: s.name}
		where := atMinimum
		switch {
		case s.min == s.max:
			b.Side, b.Value, b.Multiplier = activeset.Fixed, s.max, multiplier
		case value-s.min <= near:
			b.Side, b.Value, b.Multiplier = activeset.AtLower, s.min, max(multiplier, 0)
		case s.max-value <= near:
			b.Side, b.Value, b.Multiplier, where = activeset.AtUpper, s.max, min(multiplierAtMax, 0), atMaximum
		default:
			return
		}
		if b.Multiplier != 0 {
			if b.Price = -b.Multiplier / p.Lambda; b.Side == activeset.AtLower {
				b.Price = -b.Price
			}
		}
		b.Text = program.resting(s, where)
		list = append(list, b)
	}
	for k, r := range program.rows {
		add(n+k, activity[k]+r.offset, y[k], y[k])
	}
	a.variance(p.Weights)
	for i, w := range p.Weights {
		multiplier := func(j int32) float64 {
			return a.product[i] - p.Lambda*program.gain(int(j)) - program.model.A.DotColumn(int(j), y)
		}
		add(i, w, multiplier(program.first[i]), multiplier(program.first[i+1]-1))
	}
	return list
}

// rowPrices returns the multipliers of the rows at λ.
func (f *Frontier) rowPrices(lambda float64) []float64 {
	y := make([]float64, len(f.program.rows))
	width := 1 + 2*len(y)
	segment := f.prices
	for len(segment) > width && segment[width] >= lambda {
		segment = segment[width:]
	}
	for k := range y {
		y[k] = segment[1+2*k] + (lambda-segment[0])*segment[2+2*k]
	}
	y[0] -= lambda * f.program.common // the budget's
	return y
}
