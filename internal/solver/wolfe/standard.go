package wolfe

import (
	"math/big"
	"slices"
)

// standard is the problem as: minimise ½ξᵀCξ + pᵀξ subject to Gξ ≥ b and ξ ≥ 0, with p and b linear in t.
// Its optimality conditions, Wolfe's (9) in the wider form (34), are
//
//	v = Cξ − Gᵀu + p ≥ 0,  y = Gξ − b ≥ 0,  ξ ≥ 0,  u ≥ 0,  vᵀξ = yᵀu = 0,
//
// except that an equation has y = 0 and a u of either sign.
// The vector (ξ, u) is called the unknowns, and (v, y) their complements.
type standard struct {
	h           []vector
	definite    bool
	cost, dCost vector
	limits      []limits // of the variables, then of the rows

	// x = origin + t·dOrigin + Σ ±ξ.
	origin, dOrigin vector
	columns         []side // for each ξ, its variable; a free variable has one of each sign
	constraints     []side // for each u, the limit that it keeps

	// The complements are matrix·unknowns + constant + t·slope.
	matrix          []vector
	constant, slope vector

	watch func(*tableau) // if set, is called after each pivot
}

// limits are those of one variable or row: lower + t·dLower ≤ normalᵀx ≤ upper + t·dUpper. Nil means none.
type limits struct {
	normal                       vector
	lower, upper, dLower, dUpper *big.Rat
	equation                     bool // a row whose limits are equal, and are kept by one u, as an upper limit
}

// A side is one limit of a variable or row. The sign is +1 for the lower and −1 for the upper.
type side struct{ index, sign int }

func (l *limits) side(sign int) (value, rate *big.Rat) {
	if sign > 0 {
		return l.lower, l.dLower
	}
	return l.upper, l.dUpper
}

func standardise(p *Problem) (*standard, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	n := len(p.Cost)
	s := &standard{cost: decimals(p.Cost), dCost: decimals(p.DCost), origin: zeros(n), dOrigin: zeros(n)}
	for i := range n {
		s.h = append(s.h, build(n, func(j int) *big.Rat {
			return mul(big.NewRat(1, 2), add(decimal(p.H[i][j]), decimal(p.H[j][i])))
		}))
	}
	var convex bool
	if convex, s.definite = curvature(s.h); !convex {
		return nil, ErrNonconvex
	}
	for j := range n {
		unit := zeros(n)
		unit[j].SetInt64(1)
		s.addVariable(limits{unit, decimal(p.Lower[j]), decimal(p.Upper[j]), decimal(p.DLower[j]), decimal(p.DUpper[j]), false})
	}
	for i, row := range p.A {
		rate := decimal(p.DRHS[i])
		s.limits = append(s.limits, limits{decimals(row), decimal(p.Min[i]), decimal(p.Max[i]), rate, rate, p.Min[i] == p.Max[i]})
		l := s.limits[n+i]
		if l.lower != nil && !l.equation {
			s.constraints = append(s.constraints, side{n + i, 1})
		}
		if l.upper != nil {
			s.constraints = append(s.constraints, side{n + i, -1})
		}
	}
	s.writeConditions()
	return s, nil
}

// addVariable measures a variable from one of its bounds, or splits it in two if it has none.
func (s *standard) addVariable(l limits) {
	j := len(s.limits)
	s.limits = append(s.limits, l)
	switch {
	case l.lower != nil:
		s.origin[j], s.dOrigin[j] = l.lower, l.dLower
		s.columns = append(s.columns, side{j, 1})
		if l.upper != nil {
			s.constraints = append(s.constraints, side{j, -1})
		}
	case l.upper != nil:
		s.origin[j], s.dOrigin[j] = l.upper, l.dUpper
		s.columns = append(s.columns, side{j, -1})
	default:
		s.columns = append(s.columns, side{j, 1}, side{j, -1})
	}
}

func (s *standard) writeConditions() {
	// addRow takes the equation's coefficients of x and u, and its terms in 1 and t.
	addRow := func(sign int, ofX, ofU vector, constant, slope *big.Rat) {
		ofColumns := build(len(s.columns), func(k int) *big.Rat {
			return signed(sign*s.columns[k].sign, ofX[s.columns[k].index])
		})
		s.matrix = append(s.matrix, slices.Concat(ofColumns, ofU))
		s.constant = append(s.constant, signed(sign, add(dot(ofX, s.origin), constant)))
		s.slope = append(s.slope, signed(sign, add(dot(ofX, s.dOrigin), slope)))
	}
	for _, c := range s.columns {
		ofU := build(len(s.constraints), func(i int) *big.Rat {
			g := s.constraints[i]
			return signed(-c.sign*g.sign, s.limits[g.index].normal[c.index])
		})
		addRow(c.sign, s.h[c.index], ofU, s.cost[c.index], s.dCost[c.index])
	}
	for _, g := range s.constraints {
		value, rate := s.limits[g.index].side(g.sign)
		addRow(g.sign, s.limits[g.index].normal, zeros(len(s.constraints)), signed(-1, value), signed(-1, rate))
	}
}

// unknown and complementOf return the two variables of a condition.
func (s *standard) unknown(i int) variable {
	return s.variableOf(i, primal, multiplier, freeMultiplier)
}

func (s *standard) complementOf(i int) variable { return s.variableOf(i, reduced, slack, fixedSlack) }

func (s *standard) variableOf(i int, ofGradient, ofInequality, ofEquation kind) variable {
	switch {
	case i < len(s.columns):
		return variable{ofGradient, i}
	case s.limits[s.constraints[i-len(s.columns)].index].equation:
		return variable{ofEquation, i}
	}
	return variable{ofInequality, i}
}

// displacement returns Σ ±ξ.
func (s *standard) displacement(unknowns vector) vector {
	x := zeros(len(s.cost))
	for k, c := range s.columns {
		x[c.index] = add(x[c.index], signed(c.sign, unknowns[k]))
	}
	return x
}

// rowMultipliers returns, for each row, the u of its lower limit less that of its upper.
func (s *standard) rowMultipliers(unknowns vector) vector {
	y := zeros(len(s.limits))
	for i, g := range s.constraints {
		y[g.index] = add(y[g.index], signed(g.sign, unknowns[len(s.columns)+i]))
	}
	return y[len(s.cost):]
}

// original turns the unknowns into x, y and z. It is linear, so given rates it returns rates.
func (s *standard) original(unknowns, origin, cost vector) (x, y, z vector) {
	x, y = along(origin, big.NewRat(1, 1), s.displacement(unknowns)), s.rowMultipliers(unknowns)
	z = build(len(x), func(j int) *big.Rat {
		column := build(len(y), func(i int) *big.Rat { return s.limits[len(x)+i].normal[j] })
		return sub(add(dot(s.h[j], x), cost[j]), dot(column, y))
	})
	return x, y, z
}

func (s *standard) objective(x vector) *big.Rat {
	hx := build(len(x), func(j int) *big.Rat { return dot(s.h[j], x) })
	return dot(x, along(s.cost, big.NewRat(1, 2), hx))
}

// root returns the t at which a certificate stops proving anything, and the sign of the change in t that
// weakens it. If it holds for every t, the sign is 0.
func (s *standard) root(certificate vector) (*big.Rat, int) {
	slope := dot(certificate, s.slope)
	if slope.Sign() == 0 {
		return nil, 0
	}
	return signed(-1, quo(dot(certificate, s.constant), slope)), slope.Sign()
}
