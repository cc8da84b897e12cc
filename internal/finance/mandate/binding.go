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
	if len(p.Weights) != len(program.lower) || !(p.Lambda >= 0) {
		return nil
	}
	a, n := program.fork(), len(program.lower)
	segment, step := f.segmentAt(p.Lambda)
	y := f.rowPrices(segment, step, p.Lambda)
	activity := make([]float64, len(y))
	for j, i := range program.of {
		for k, r := range program.rows {
			activity[k] += program.coefficient(r, j) * program.share(j, p.Weights[i])
		}
	}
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
	if f.tail != nil {
		a.scenarios.gradient(a.product, f.tail.at(segment, step))
	} else {
		a.setGradient(p.Weights)
	}
	for i, w := range p.Weights {
		multiplier := func(j int32) float64 {
			z := a.product[i] - p.Lambda*program.gain(int(j))
			for k, r := range program.rows {
				z -= y[k] * program.coefficient(r, int(j))
			}
			return z
		}
		add(i, w, multiplier(program.first[i]), multiplier(program.first[i+1]-1))
	}
	return list
}

// segmentAt returns the segment of prices that holds λ, and λ less that segment's upper end.
func (f *Frontier) segmentAt(lambda float64) (segment int, step float64) {
	width := 1 + 2*len(f.program.rows)
	for (segment+1)*width < len(f.prices) && f.prices[(segment+1)*width] >= lambda {
		segment++
	}
	return segment, lambda - f.prices[segment*width]
}

// rowPrices returns the multipliers of the rows at λ.
func (f *Frontier) rowPrices(segment int, step, lambda float64) []float64 {
	y := make([]float64, len(f.program.rows))
	prices := f.prices[segment*(1+2*len(y))+1:]
	for k := range y {
		y[k] = prices[2*k] + step*prices[2*k+1]
	}
	y[0] -= lambda * f.program.common // the budget's
	return y
}
