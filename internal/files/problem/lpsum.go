package problem

import (
	"fmt"
	"slices"
)

// sum is a polynomial of degree two at most. The elements of quadratic add up to one triangle of H in ½xᵀHx.
type sum struct {
	constant          float64
	linear, quadratic []element
}

// add adds factor times another sum.
func (s *sum) add(factor float64, other sum) {
	s.constant += factor * other.constant
	for _, e := range other.linear {
		s.linear = append(s.linear, at(0, e.Col, factor*e.Value, e.line))
	}
	for _, e := range other.quadratic {
		s.quadratic = append(s.quadratic, at(e.Row, e.Col, factor*e.Value, e.line))
	}
}

// signs passes over any signs, and returns their product.
func (s scanner) signs() (float64, scanner) {
	sign := 1.0
	for ; s.kind == signToken; s = s.next() {
		if s.text == "-" {
			sign = -sign
		}
	}
	return sign, s
}

// readSum reads the terms of an objective or a row, of which there may be none.
func (r *lp) readSum() (s sum, err error) {
	if r.kind == relationToken || r.kind == endOfText || r.endsTerm() {
		return s, nil
	}
	return r.readTerms(false)
}

func (r *lp) readTerms(inBrackets bool) (s sum, err error) {
	for more := true; more && err == nil; more = r.kind == signToken {
		err = r.readTerm(&s, inBrackets)
	}
	return s, err
}

// readTerm adds one of 3, 3 x, 3 x ^ 2, 3 x * y and 3 [ terms ] / 2 to a sum.
func (r *lp) readTerm(s *sum, inBrackets bool) error {
	var factor float64
	factor, r.scanner = r.signs()
	if r.kind == numberToken {
		v, err := number(r.text, "a coefficient", false)
		if err != nil {
			return err
		}
		factor *= v
		if r.advance(); r.kind == numberToken && !r.opensLine {
			return fmt.Errorf("the number %s follows a coefficient; if it names a variable, export the model as MPS, since the LP format cannot tell the two apart", r.text)
		} else if r.is("*") {
			r.advance()
		} else if !r.is("[") && (r.kind != nameToken || r.endsTerm()) {
			s.constant += factor
			return nil
		}
	}
	if r.is("[") && !inBrackets {
		return r.readBrackets(s, factor)
	}
	line := r.line
	j, err := r.readVariable()
	i := j
	switch {
	case err != nil:
		return err
	case r.is("^"):
		r.advance()
		if power, _, _ := r.limit(); r.kind != numberToken || power != 2 {
			return r.expected("the power 2")
		}
		r.advance()
	case r.is("*"):
		r.advance()
		i, err = r.readVariable()
	default:
		s.linear = append(s.linear, at(0, j, factor, line))
		return nil
	}
	if i == j {
		factor *= 2
	}
	s.quadratic = append(s.quadratic, at(max(i, j), min(i, j), factor, line))
	return err
}

// endsTerm tells a keyword from a variable, where either may come: after a number or a label.
func (r *lp) endsTerm() bool {
	return r.atKeyword() && (r.opensLine || r.isWord("subject") || r.isWord("such"))
}

func (r *lp) readVariable() (int, error) {
	if r.kind != nameToken || r.isWord("subject") && r.atKeyword() {
		return 0, r.expected("a variable")
	}
	if r.spaced && len(r.notes) == 0 && (nameLength(r.text) < len(r.text) || numberLength(r.text) > 0) {
		r.note("%s is one name, for in a file from Gurobi or HiGHS only spaces part names from signs and numbers", r.text)
	}
	j := r.variable(r.text, 0)
	r.advance()
	return j, nil
}

func (r *lp) readBrackets(s *sum, factor float64) (err error) {
	var inner sum
	if r.advance(); !r.is("]") {
		if inner, err = r.readTerms(true); err != nil {
			return err
		}
	}
	if !r.is("]") {
		return r.expected("+, - or ]")
	}
	if r.advance(); r.is("/") {
		r.advance()
		divisor, err := number(r.text, "", false)
		if r.kind != numberToken || err != nil || divisor == 0 {
			return r.expected("the divisor 2")
		}
		factor /= divisor
		r.advance()
	}
	s.add(factor, inner)
	return nil
}

// summed adds up the elements that share a place, since a sum may name a variable more than once.
func summed(elements []element) []element {
	slices.SortStableFunc(elements, byPlace)
	kept := elements[:0]
	for _, e := range elements {
		if last := len(kept) - 1; last >= 0 && byPlace(kept[last], e) == 0 {
			kept[last].Value += e.Value
		} else {
			kept = append(kept, e)
		}
	}
	return kept
}
