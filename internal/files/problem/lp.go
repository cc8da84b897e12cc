package problem

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
)

// lpSections maps each keyword to its section: rows, bounds, end, or the words for what a quadratic program does not have.
var lpSections = map[string]string{
	"subject to": "rows", "such that": "rows", "st": "rows", "st.": "rows", "s.t.": "rows", "bounds": "bounds", "bound": "bounds", "end": "end",
	"general": integers, "generals": integers, "gen": integers, "integer": integers, "integers": integers, "int": integers,
	"binary": integers, "binaries": integers, "bin": integers,
	"semi-continuous": semicontinuous, "semi": semicontinuous, "semis": semicontinuous,
	"sos": "special ordered sets", "lazy constraints": "lazy constraints", "user cuts": "cuts", "pwl": "piecewise linear constraints",
	"general constraints": "general constraints", "pwlobj": "piecewise linear objectives", "scenario": "scenarios",
}

const (
	integers       = "integer variables"
	semicontinuous = "semicontinuous variables"
)

// lp reads the LP format of CPLEX, and the dialects of it that other programs write. Its sums are read in lpsum.go.
type lp struct {
	model
	scanner
	// labels holds each row's name as written. Rows are named at the end, when it is known which names are taken.
	labels []string
}

func readLP(file, text string) (*File, error) {
	r := &lp{model: newModel(file), scanner: newScanner(text)}
	if err := r.read(); err != nil {
		return nil, table.Errorf(file, r.line, "%w", err)
	}
	r.nameRows()
	r.matrix, r.quadratic = summed(r.matrix), summed(r.quadratic)
	return r.build(oneHalf)
}

func (r *lp) advance() { r.scanner = r.next() }

func (r *lp) expected(what string) error {
	switch r.kind {
	case endOfText:
		return errors.New("the file ends without End, so it may be cut short")
	case labelToken:
		return fmt.Errorf("%s is missing before %s", what, table.Quote(r.text+":"))
	}
	return fmt.Errorf("%s is missing before %s", what, table.Quote(r.text))
}

// section returns the section whose keyword is here, if any, and the scanner past the keyword.
// A variable may be called bin or end, and then an operator follows it on its line.
func (s scanner) section() (string, scanner) {
	if s.kind != nameToken || len(s.text) > len("semi-continuous") {
		return "", s
	}
	word, after := strings.ToLower(s.text), s.next()
	switch {
	case word == "semi" && after.text == "-" && after.next().isWord("continuous"):
		return semicontinuous, after.next().next()
	case after.kind == nameToken && !after.opensLine && lpSections[word+" "+strings.ToLower(after.text)] != "":
		return lpSections[word+" "+strings.ToLower(after.text)], after.next()
	case !after.opensLine && (after.kind == signToken || after.kind == relationToken || after.kind == markToken || after.isWord("free")):
		return "", s
	case word != "end" && (after.isWord("subject") || after.isWord("s.t.")): // no section comes before the rows
		return "", s
	}
	return lpSections[word], after
}

func (s scanner) atKeyword() bool {
	section, _ := s.section()
	return section != ""
}

func (r *lp) read() error {
	if err := r.readObjective(); err != nil {
		return err
	}
	for {
		section, after := r.section()
		if section == "" {
			return r.expected("+, - or a section such as Subject To")
		}
		if section == "end" {
			if after.kind != endOfText {
				r.warn("what follows End on line %d is not read", r.line)
			}
			return nil
		}
		for r.scanner = after; !r.atKeyword() && r.kind != endOfText; {
			if err := r.readStatement(section); err != nil {
				return err
			}
		}
	}
}

func (r *lp) readStatement(section string) error {
	switch section {
	case "rows":
		return r.readRow()
	case "bounds":
		return r.readBound()
	case integers, semicontinuous:
		return fmt.Errorf("%s is listed among %s, and %s; remove the section to solve the relaxation", r.text, section, onlyContinuous)
	}
	return fmt.Errorf("this section holds %s, which a quadratic program does not have", section)
}

func (r *lp) readObjective() error {
	var isSense bool
	if r.maximize, isSense = maximizes(r.text); !isSense {
		return fmt.Errorf("an LP file begins with Minimize or Maximize, not %s", table.Quote(r.text))
	}
	if r.kind == labelToken && strings.Contains(r.rest, ";") {
		return errors.New("this is lp_solve's own format, and not the LP format of CPLEX; export the model as MPS")
	}
	if r.advance(); r.isWord("multi-objectives") || r.isWord("multi") && r.next().next().isWord("objectives") {
		return errors.New("the model has several objectives, and a quadratic program has one")
	}
	if r.kind == labelToken {
		r.advance()
	}
	objective, err := r.readSum()
	for _, term := range objective.linear {
		r.problem.Cost[term.Col] += term.Value
	}
	r.problem.Constant, r.quadratic = objective.constant, objective.quadratic
	return err
}

// limit reads a signed number, which may be infinite, and returns the scanner past it.
func (s scanner) limit() (v float64, after scanner, ok bool) {
	sign, s := s.signs()
	if s.kind != numberToken && !s.isWord("inf") && !s.isWord("infinity") {
		return 0, s, false
	}
	v, _ = strconv.ParseFloat(s.text, 64) // a number too large to hold is infinite
	return sign*v + 0, s.next(), true
}

// comparison is a limit and how a variable or a sum stands to it.
type comparison struct {
	relation string
	limit    float64
}

func (c comparison) apply(lower, upper *float64) {
	if c.relation == ">" || c.relation == "=" {
		*lower = c.limit
	}
	if c.relation == "<" || c.relation == "=" {
		*upper = c.limit
	}
}

// leftLimit reads the "2 <=" that may open a row or a bound. It leaves alone a row that is only "0 <= 2".
func (r *lp) leftLimit() (c comparison) {
	v, after, ok := r.limit()
	if !ok || after.kind != relationToken {
		return c
	}
	if _, end, ok := after.next().limit(); ok && end.opensLine {
		return c
	}
	r.scanner = after.next()
	return comparison{map[string]string{"<": ">", ">": "<", "=": "="}[after.text], v}
}

// rightLimit reads the "<= 2" that closes a row or a bound, unless it has had a limit on its left.
func (r *lp) rightLimit(left comparison) (comparison, error) {
	if r.kind != relationToken {
		if left.relation != "" {
			return comparison{}, nil
		}
		return comparison{}, r.expected("+, -, <=, >= or =")
	}
	relation := r.text
	if left.relation != "" && (left.relation == relation || left.relation == "=" || relation == "=") {
		return comparison{}, errors.New("the two comparisons must point the same way, as in 1 <= x <= 2")
	}
	r.advance()
	v, after, ok := r.limit()
	if !ok {
		return comparison{}, r.expected("a number, alone on its side of the comparison,")
	}
	r.scanner = after
	return comparison{relation, v}, nil
}

func (r *lp) readRow() error {
	label := ""
	if r.kind == labelToken {
		label = r.text
		r.advance()
	}
	left := r.leftLimit()
	body, err := r.readSum()
	if err != nil {
		return err
	}
	if len(body.quadratic) > 0 {
		return errors.New("this constraint is quadratic; only the objective may be")
	}
	right, err := r.rightLimit(left)
	switch {
	case err != nil:
		return err
	case r.is("->"):
		return errors.New("this is an indicator constraint, which a quadratic program does not have")
	case !r.opensLine && r.kind != labelToken && !r.atKeyword():
		return fmt.Errorf("%s follows the constraint's limit; put every variable on the left, and one number on the right", table.Quote(r.text))
	}
	lower, upper := math.Inf(-1), math.Inf(1)
	left.apply(&lower, &upper)
	right.apply(&lower, &upper)
	for _, term := range body.linear {
		r.matrix = append(r.matrix, at(len(r.labels), term.Col, term.Value, term.line))
	}
	r.labels = append(r.labels, label)
	r.problem.Min, r.problem.Max = append(r.problem.Min, lower-body.constant), append(r.problem.Max, upper-body.constant)
	return nil
}

func (r *lp) readBound() error {
	left := r.leftLimit()
	if r.kind != nameToken {
		return r.expected("a variable, as in 0 <= x <= 5 or x free,")
	}
	if _, known := r.variables.index[r.text]; !known && len(r.notes) < mostStrays {
		r.notes = append(r.notes, stray(r.file, r.line, r.text, unusedVariable, r.variables.list))
	}
	j := r.variable(r.text, 0)
	lower, upper := &r.problem.Lower[j], &r.problem.Upper[j]
	if r.advance(); r.isWord("free") && left.relation == "" {
		*lower, *upper = math.Inf(-1), math.Inf(1)
		r.advance()
		return nil
	}
	if r.kind != relationToken && left.relation == "" {
		return r.expected("<=, >=, = or free")
	}
	right, err := r.rightLimit(left)
	left.apply(lower, upper)
	right.apply(lower, upper)
	return err
}

// nameRows calls a row without a label r1, r2 and so on by its place, and tells apart rows that share one.
func (r *lp) nameRows() {
	taken := newNames(r.labels)
	for i, label := range r.labels {
		name := label
		if _, repeated := r.rows.index[label]; repeated || label == "" {
			if name = fmt.Sprintf("%s#%d", label, i+1); label == "" {
				name = fmt.Sprint("r", i+1)
			} else {
				r.note("several rows are called %s; all but the first have # and their number added", label)
			}
			for _, isNew := taken.add(name); !isNew; _, isNew = taken.add(name) {
				name += "'"
			}
		}
		r.rows.add(name)
	}
}
