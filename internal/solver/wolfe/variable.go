package wolfe

import "cmp"

// A kind is one of the vectors of Wolfe's systems (10)–(12) and (34), or a parameter.
type kind int

// Between columns that are equally good, the simplex method takes the earlier kind.
const (
	primal     kind = iota // x: the ξ of the standard form
	slack                  // y: of an inequality
	reduced                // v: the multiplier of x ≥ 0
	multiplier             // u: of an inequality

	freeMultiplier // u of an equation: unrestricted, and in every basis
	fixedSlack     // y of an equation: never in a basis; its column serves the Farkas vector

	artificialW  // w: of a constraint
	artificialZ1 // z¹ and z²: of a gradient equation
	artificialZ2

	costWeight // μ: the share of the linear cost that is counted
	rise       // how far t has risen since the tableau was written
)

// A variable's index is that of the optimality condition to which it belongs.
type variable struct {
	kind  kind
	index int
}

var (
	mu     = variable{kind: costWeight}
	deltaT = variable{kind: rise}
)

func (v variable) compare(other variable) int {
	return cmp.Or(cmp.Compare(v.kind, other.kind), cmp.Compare(v.index, other.index))
}

func (v variable) isW() bool { return v.kind == artificialW }
func (v variable) isZ() bool { return v.kind == artificialZ1 || v.kind == artificialZ2 }

// paired reports whether v has a complement: one of the two must be zero at a minimiser, by (8).
func (v variable) paired() bool { return v.kind <= multiplier }

func (v variable) complement() variable {
	return variable{[...]kind{primal: reduced, reduced: primal, slack: multiplier, multiplier: slack}[v.kind], v.index}
}
