package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/solver/qp"
)

var sections = append([]string{"NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}, quadraticSections...)

var quadraticSections = []string{"QUADOBJ", "QMATRIX", "QSECTION", "QUADS", "HESSIAN"}

var refusedSections = map[string]string{
	"QCMATRIX": "quadratic constraints", "CSECTION": "cones", "SOS": "special ordered sets", "SETS": "special ordered sets",
	"INDICATORS": "indicator constraints", "GENCONS": "general constraints", "PWLOBJ": "piecewise linear objectives",
	"LAZYCONS": "lazy constraints", "USERCUTS": "cuts",
}

// mps reads a file line by line. The sections' own lines are read in sections.go.
type mps struct {
	model
	fixed   bool
	line    int
	section string

	objective  string
	senseGiven bool            // by OBJSENSE, and not only by a comment
	freeRows   map[string]bool // rows of type N, the objective among them
	senses     []byte
	numbers    map[numberKey]float64
	sets       map[string]string // for RHS, RANGES and BOUNDS, the set in use
	hasLower   map[int]bool
	halves     mirrors
	// named is the last variable to open a line of this section, and indent is where it stood.
	named  string
	indent int
	// appended says that the first ENDATA has been passed.
	appended bool
}

// numberKey names a cost, a right-hand side or a range.
type numberKey struct{ section, name string }

// readMPS tries the free form first. Names with spaces make that fail, and then columns decide.
func readMPS(file, text string) (*File, error) {
	free := newMPS(file, false)
	f, err := free.read(text)
	if err == nil {
		return f, nil
	}
	fixed := newMPS(file, true)
	if f, fixedErr := fixed.read(text); fixedErr == nil || fixed.line > free.line {
		return f, fixedErr
	}
	return nil, err
}

func newMPS(file string, fixed bool) *mps {
	return &mps{model: newModel(file), fixed: fixed, freeRows: map[string]bool{}, numbers: map[numberKey]float64{},
		sets: map[string]string{}, hasLower: map[int]bool{}}
}

func (r *mps) read(text string) (*File, error) {
	for line := range strings.Lines(text) {
		r.line++
		if err := r.readLine(strings.TrimRight(line, " \t\n")); err != nil {
			return nil, table.Errorf(r.file, r.line, "%w", err)
		}
		if text = text[len(line):]; r.section != "ENDATA" {
			continue
		}
		if !isAppendix(text) {
			if words := firstWords(text); words != nil {
				r.warn("what follows ENDATA on line %d is not read", r.line)
			}
			return r.finish()
		}
		r.section, r.appended = "", true
	}
	return nil, table.Errorf(r.file, r.line, "the file ends without ENDATA, so it may be cut short")
}

// isAppendix tells whether the text after an ENDATA adds to the same problem, as some programs add H in a block of its own.
func isAppendix(text string) bool {
	for line := range strings.Lines(text) {
		if words := firstWords(line); words != nil && words[0] != "NAME" && words[0][0] != '$' {
			return slices.Contains(quadraticSections, words[0]) || refusedSections[words[0]] != ""
		}
	}
	return false
}

// uncommented returns the words of a line up to a comment. A word that begins with $ or * opens one, unless it is a name
// or stands where a name is first given.
func (r *mps) uncommented(line string) []string {
	words := strings.Fields(line)
	for k, word := range words {
		mayOpen := k > 1 || k == 1 && slices.Contains(sections, words[0]) || word == "$" || r.section == ""
		if mayOpen && (word[0] == '$' || word[0] == '*') && !r.isName(word) {
			return words[:k]
		}
	}
	return words
}

func (r *mps) readLine(line string) error {
	if r.section == "" && !r.appended && strings.HasPrefix(strings.TrimSpace(line), "*") {
		if word, found := strings.CutPrefix(table.Key(line), "sense"); found { // PuLP says it only in a comment
			r.maximize, _ = maximizes(word)
		}
	}
	words := r.uncommented(line)
	if len(words) == 0 || line[0] == '*' || r.section == "" && strings.ContainsAny(words[0][:1], "*#") {
		return nil
	}
	if r.isHeader(line, words) {
		return r.begin(strings.TrimSuffix(strings.ToUpper(words[0]), ":"), strings.Join(words[1:], " "))
	}
	switch r.section {
	case "OBJSENSE":
		return r.sense(words[0])
	case "OBJNAME":
		r.objective = strings.TrimSpace(line)
		return nil
	case "", "NAME":
		return fmt.Errorf("%s comes before the section ROWS", table.Quote(line))
	}
	fields, err := r.fields(line, words)
	if err != nil || len(fields) == 0 {
		return err
	}
	switch r.section {
	case "ROWS":
		return r.readRow(fields)
	case "COLUMNS":
		return r.readColumn(r.continued(line, fields))
	case "RHS", "RANGES":
		return r.readLimits(fields)
	case "BOUNDS":
		return r.readBound(fields)
	}
	return r.readQuadratic(r.continued(line, fields))
}

// continued puts back the variable's name on a line that leaves its place blank, to go on with the line above.
func (r *mps) continued(line string, fields []string) []string {
	indent := len(line) - len(strings.TrimLeft(line, " \t"))
	if len(fields)%2 == 1 {
		r.named, r.indent = fields[0], indent
	} else if r.named != "" && indent > r.indent {
		return append([]string{r.named}, fields...)
	}
	return fields
}

// isHeader allows for free files that do not indent their data, or that indent everything.
func (r *mps) isHeader(line string, words []string) bool {
	word := strings.TrimSuffix(strings.ToUpper(words[0]), ":")
	known := slices.Contains(sections, word) || refusedSections[word] != ""
	switch {
	case word == "NAME" && r.section == "":
		return true
	case line[0] == ' ' || line[0] == '\t':
		return known && len(words) == 1
	case r.section == "OBJSENSE" || r.section == "OBJNAME":
		return known
	}
	return len(words) == 1 || known && word != "RHS" && (len(words) == 2 || word == "CSECTION")
}

func (r *mps) begin(section, argument string) error {
	if what := refusedSections[section]; what != "" {
		return fmt.Errorf("the section %s holds %s, which a quadratic program does not have", section, what)
	}
	if !slices.Contains(sections, section) {
		return fmt.Errorf("there is no section %s%s", table.Quote(section), table.Suggest(section, sections))
	}
	r.section, r.named = section, ""
	switch {
	case section == "OBJSENSE" && argument != "":
		return r.sense(argument)
	case section == "OBJNAME":
		r.objective = argument
	case section == "QMATRIX":
		r.halves = bothHalves
	case section == "QSECTION" && argument != "" && argument != r.objective:
		return fmt.Errorf("QSECTION makes the row %s quadratic; only the objective may be", argument)
	case section == "QUADOBJ" && !r.appended:
	case slices.Contains(quadraticSections, section):
		r.halves = eitherWay
	}
	return nil
}

func (r *mps) sense(word string) error {
	if r.maximize, r.senseGiven = maximizes(word); !r.senseGiven {
		return fmt.Errorf("OBJSENSE is %s; it must be MIN or MAX", table.Quote(word))
	}
	return nil
}

// fields returns the fields of a line that are not empty, up to a comment.
func (r *mps) fields(line string, words []string) ([]string, error) {
	if !r.fixed {
		return words, nil
	}
	var fields []string
	columns, from := []rune(line), 0
	for k, span := range [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {72, 72}} {
		lo, hi := min(span[0], len(columns)), min(span[1], len(columns))
		if gap := strings.TrimSpace(string(columns[from:lo])); strings.HasPrefix(gap, "$") {
			break
		} else if gap != "" {
			return nil, errors.New("names in this file hold spaces, so its fields must keep to the columns of the fixed form, and here they do not")
		}
		field := strings.TrimSpace(string(columns[lo:hi]))
		if k >= 2 && strings.HasPrefix(field, "$") && !r.isName(field) {
			break
		}
		if from = hi; field != "" {
			fields = append(fields, field)
		}
	}
	return fields, nil
}

func (r *mps) isName(field string) bool {
	_, isRow := r.rows.index[field]
	_, isVariable := r.variables.index[field]
	return isRow || isVariable || r.freeRows[field]
}

// number reads the value given for a name. Only limits may be infinite.
func number(text, name string, isLimit bool) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if k := strings.IndexAny(text, "Dd"); err != nil && k > 0 { // Fortran's exponent
		v, err = strconv.ParseFloat(text[:k]+"e"+text[k+1:], 64)
	}
	switch {
	case err != nil && !math.IsInf(v, 0) || math.IsNaN(v) || strings.ContainsAny(text, "xX_"):
		return 0, fmt.Errorf("the value for %s is %s, which is not a number", name, table.Quote(text))
	case isLimit && math.Abs(v) >= qp.NoLimit:
		return math.Copysign(math.Inf(1), v), nil
	case math.IsInf(v, 0):
		return 0, fmt.Errorf("the value for %s is %s; it must be finite", name, table.Quote(text))
	}
	return v, nil
}

func (r *mps) finish() (*File, error) {
	if r.objective != "" && !r.freeRows[r.objective] {
		return nil, fmt.Errorf("%s: OBJNAME names %s, which is not a row of type N", r.file, r.objective)
	}
	if extra := len(r.freeRows) - 1; extra > 0 {
		r.note("the objective is %s; the other rows of type N (%d) limit nothing and are left out", r.objective, extra)
	}
	r.setRowLimits()
	for j, name := range r.variables.list {
		r.problem.Cost[j] = r.numbers[numberKey{"COLUMNS", name}]
		if r.problem.Upper[j] < 0 && !r.hasLower[j] {
			r.problem.Lower[j] = math.Inf(-1)
			r.note("%s has a negative upper bound and no lower one, so it is taken to be unbounded below", name)
		}
	}
	r.problem.Constant = 0 - r.numbers[numberKey{"RHS", r.objective}]
	if r.maximize && !r.senseGiven {
		r.note("the objective is maximised, as the comment *SENSE says")
	}
	return r.build(r.halves)
}

func (r *mps) setRowLimits() {
	for i, name := range r.rows.list {
		b := r.numbers[numberKey{"RHS", name}]
		width, ranged := r.numbers[numberKey{"RANGES", name}]
		if !ranged && r.senses[i] != 'E' {
			width = math.Inf(1)
		}
		switch r.senses[i] {
		case 'G':
			width = math.Abs(width)
		case 'L':
			width = -math.Abs(width)
		}
		other := width
		if !math.IsInf(width, 0) {
			other += b
		}
		r.problem.Min[i], r.problem.Max[i] = min(b, other), max(b, other)
	}
}
