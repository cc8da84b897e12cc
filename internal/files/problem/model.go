package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/solver/qp"
)

// largestDense is the most variables and rows, together, of a problem whose matrices are dense.
const largestDense = 300

const onlyContinuous = "only continuous variables are solved for"

// names numbers variables or rows in the order in which they appear.
type names struct {
	list   []string
	index  map[string]int
	folded map[string][]int // made on demand
}

func newNames(list []string) *names {
	n := &names{index: make(map[string]int, len(list))}
	for _, name := range list {
		n.add(name)
	}
	return n
}

// add returns the number of a name, and whether it is new.
func (n *names) add(name string) (int, bool) {
	if k, known := n.index[name]; known {
		return k, false
	}
	n.index[name] = len(n.list)
	n.list = append(n.list, name)
	return len(n.list) - 1, true
}

func (n *names) find(what, name string) (int, error) {
	if k, known := n.index[name]; known {
		return k, nil
	}
	return 0, fmt.Errorf("there is no %s %s%s", what, table.Quote(name), table.Suggest(name, n.list))
}

// element is an entry of a matrix, with the line that gave it.
type element struct {
	activeset.Entry
	line int
}

func at(i, j int, v float64, line int) element {
	return element{activeset.Entry{Row: i, Col: j, Value: v}, line}
}

// model is a problem while it is being read.
type model struct {
	file            string
	variables, rows *names
	problem         activeset.Problem
	matrix          []element
	quadratic       []element
	maximize        bool
	notes, warnings []string
}

func newModel(file string) model {
	return model{file: file, variables: newNames(nil), rows: newNames(nil)}
}

func (m *model) note(format string, args ...any) { m.remark(&m.notes, format, args...) }
func (m *model) warn(format string, args ...any) { m.remark(&m.warnings, format, args...) }

func (m *model) remark(list *[]string, format string, args ...any) {
	const most = 10
	if text := m.file + ": " + fmt.Sprintf(format, args...); len(*list) < most && !slices.Contains(*list, text) {
		*list = append(*list, text)
	}
}

// variable returns the number of a variable, creating it with the given lower bound if it is new.
func (m *model) variable(name string, lower float64) int {
	j, isNew := m.variables.add(name)
	if p := &m.problem; isNew {
		p.Cost, p.Lower, p.Upper = append(p.Cost, 0), append(p.Lower, lower), append(p.Upper, math.Inf(1))
	}
	return j
}

// row returns the number of a row, creating it without limits if it is new.
func (m *model) row(name string) int {
	i, isNew := m.rows.add(name)
	if p := &m.problem; isNew {
		p.Min, p.Max = append(p.Min, math.Inf(-1)), append(p.Max, math.Inf(1))
	}
	return i
}

// sortUnique sorts the elements of a matrix, and refuses one that is given twice.
func (m *model) sortUnique(elements []element, rows *names) error {
	slices.SortFunc(elements, func(a, b element) int { return cmp.Or(byPlace(a, b), a.line-b.line) })
	for k := 1; k < len(elements); k++ {
		if a, b := elements[k-1], elements[k]; byPlace(a, b) == 0 {
			return table.Errorf(m.file, b.line, "the entry for %s and %s is given twice: as %v here and as %v on line %d; keep one",
				rows.list[b.Row], m.variables.list[b.Col], b.Value, a.Value, a.line)
		}
	}
	return nil
}

func byPlace(a, b element) int { return cmp.Or(a.Col-b.Col, a.Row-b.Row) }

// mirrors says how a file gives the two equal halves of H.
type mirrors int

const (
	oneHalf mirrors = iota
	bothHalves
	eitherWay
)

// foldQuadratic leaves one entry for each pair of variables.
func (m *model) foldQuadratic(given mirrors) error {
	if err := m.sortUnique(m.quadratic, m.variables); err != nil {
		return err
	}
	var kept []element
	for _, e := range m.quadratic {
		a, b := m.variables.list[e.Row], m.variables.list[e.Col]
		k, mirrored := slices.BinarySearchFunc(m.quadratic, at(e.Col, e.Row, 0, 0), byPlace)
		switch {
		case e.Row == e.Col:
		case !mirrored && given == bothHalves && e.Value != 0:
			return table.Errorf(m.file, e.line, "QMATRIX gives %v for %s and %s but nothing for %s and %s; for one triangle, name the section QUADOBJ",
				e.Value, a, b, b, a)
		case !mirrored:
		case given == oneHalf:
			return table.Errorf(m.file, e.line, "QUADOBJ gives %s and %s both here and on line %d; for both triangles, name the section QMATRIX",
				a, b, m.quadratic[k].line)
		case math.Abs(e.Value-m.quadratic[k].Value) > 1e-14*math.Abs(e.Value):
			return table.Errorf(m.file, e.line, "H is not symmetric: the entry for %s and %s is %v, but line %d gives %v; one entry sets both halves",
				a, b, e.Value, m.quadratic[k].line, m.quadratic[k].Value)
		case e.Row < e.Col:
			continue
		}
		kept = append(kept, e)
	}
	m.quadratic = kept
	return nil
}

// dropHuge takes away each limit that is so large as to mean none. none is the infinity on their side.
func (m *model) dropHuge(limits []float64, none float64, side string, of []string) {
	for k, v := range limits {
		if math.Abs(v) < qp.NoLimit {
			continue
		}
		if limits[k] = none; (v < 0) != (none < 0) {
			m.warn("the %s limit of %s is %v; a limit of size 1e20 or more is no limit, so it is left out", side, of[k], v)
		}
	}
}

// build assembles the problem, negating its objective if it is to be maximised.
func (m *model) build(given mirrors) (*File, error) {
	p := m.problem
	p.Variables, p.Rows = m.variables.list, m.rows.list
	n, rows := len(p.Variables), len(p.Rows)
	if n == 0 {
		return nil, fmt.Errorf("%s names no variable", m.file)
	}
	if err := cmp.Or(m.sortUnique(m.matrix, m.rows), m.foldQuadratic(given)); err != nil {
		return nil, err
	}
	m.dropHuge(p.Lower, math.Inf(-1), "lower", p.Variables)
	m.dropHuge(p.Upper, math.Inf(1), "upper", p.Variables)
	m.dropHuge(p.Min, math.Inf(-1), "lower", p.Rows)
	m.dropHuge(p.Max, math.Inf(1), "upper", p.Rows)
	sign := 1.0
	if m.maximize {
		sign = -1
		negate(p.Cost)
		p.Constant = 0 - p.Constant
	}
	h, errH := activeset.NewSparseSym(n, entries(m.quadratic, sign))
	a, errA := activeset.NewSparse(rows, n, entries(m.matrix, 1))
	if err := cmp.Or(errH, errA); err != nil {
		return nil, fmt.Errorf("%s: %w", m.file, err)
	}
	dense := n+rows <= largestDense
	if len(m.quadratic) > 0 {
		if p.H = h; dense {
			full := mat.NewDense(n, n, nil)
			h.DoNonZero(full.Set)
			p.H = mat.NewSymDense(n, full.RawMatrix().Data)
		}
	}
	if rows > 0 {
		if p.A = a; dense {
			p.A = mat.DenseCopyOf(a)
		}
	}
	return &File{Problem: &p, Maximize: m.maximize, Notes: m.notes, Warnings: m.warnings}, nil
}

// negate leaves no negative zeros, which would be printed.
func negate(v []float64) {
	floats.Scale(-1, v)
	floats.AddConst(0, v)
}

func entries(elements []element, sign float64) []activeset.Entry {
	all := make([]activeset.Entry, len(elements))
	for k, e := range elements {
		all[k] = activeset.Entry{Row: e.Row, Col: e.Col, Value: sign * e.Value}
	}
	return all
}
