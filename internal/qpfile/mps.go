package qpfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
)

// infinity is the size from which a limit in an MPS file means none.
const infinity = 1e20

var sections = []string{"NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS",
	"QUADOBJ", "QMATRIX", "QSECTION", "ENDATA"}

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

	objective string
	maximize  bool
	freeRows  map[string]bool // rows of type N, the objective among them
	senses    []byte
	numbers   map[numberKey]float64
	sets      map[string]string // for RHS, RANGES and BOUNDS, the set in use
	hasLower  map[int]bool
	halves    mirrors
	notes     []string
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
		if r.section == "ENDATA" {
			return r.finish()
		}
	}
	return nil, table.Errorf(r.file, r.line, "the file ends without ENDATA, so it may be cut short")
}

func (r *mps) readLine(line string) error {
	words := strings.Fields(line)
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
		return r.readColumn(fields)
	case "RHS", "RANGES":
		return r.readLimits(fields)
	case "BOUNDS":
		return r.readBound(fields)
	}
	return r.readQuadratic(fields)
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
	r.section = section
	switch {
	case section == "OBJSENSE" && argument != "":
		return r.sense(argument)
	case section == "OBJNAME":
		r.objective = argument
	case section == "QMATRIX":
		r.halves = bothHalves
	case section == "QSECTION" && argument != "" && argument != r.objective:
		return fmt.Errorf("QSECTION makes the row %s quadratic; only the objective may be", argument)
	case section == "QSECTION":
		r.halves = eitherWay
	}
	return nil
}

func (r *mps) sense(word string) error {
	switch strings.ToUpper(word) {
	case "MAX", "MAXIMIZE", "MAXIMISE":
		r.maximize = true
	case "MIN", "MINIMIZE", "MINIMISE":
		r.maximize = false
	default:
		return fmt.Errorf("OBJSENSE is %s; it must be MIN or MAX", table.Quote(word))
	}
	return nil
}

// fields returns the fields of a line that are not empty, up to a comment.
func (r *mps) fields(line string, words []string) ([]string, error) {
	if !r.fixed {
		if k := slices.Index(words, "$"); k >= 0 {
			return words[:k], nil
		}
		return words, nil
	}
	var fields []string
	columns, from := []rune(line), 0
	for k, span := range [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {72, 72}} {
		lo, hi := min(span[0], len(columns)), min(span[1], len(columns))
		if strings.TrimSpace(string(columns[from:lo])) != "" {
			return nil, errors.New("names in this file hold spaces, so its fields must keep to the columns of the fixed form, and here they do not")
		}
		field := strings.TrimSpace(string(columns[lo:hi]))
		if (k == 2 || k == 4) && strings.HasPrefix(field, "$") && !r.isName(field) {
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
	case isLimit && math.Abs(v) >= infinity:
		return math.Copysign(math.Inf(1), v), nil
	case math.IsInf(v, 0):
		return 0, fmt.Errorf("the value for %s is %s; it must be finite", name, table.Quote(text))
	}
	return v, nil
}

func (r *mps) note(format string, args ...any) {
	const most = 10
	if text := r.file + ": " + fmt.Sprintf(format, args...); len(r.notes) < most && !slices.Contains(r.notes, text) {
		r.notes = append(r.notes, text)
	}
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
	p, err := r.build(r.halves, r.maximize)
	if err != nil {
		return nil, err
	}
	return &File{Problem: p, Maximize: r.maximize, Notes: r.notes}, nil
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
