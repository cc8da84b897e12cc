package problem

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/gocarina/gocsv"

	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/parametric"
)

// record is a line of a problem CSV.
type record struct {
	Kind   string `csv:"kind"`
	Row    string `csv:"row"`
	Column string `csv:"column"`
	Value  string `csv:"value"`

	line  int
	value float64
}

var header = []string{"kind", "row", "column", "value"}

var (
	variableKinds = []string{"cost", "lower", "upper", "start", "d_cost", "d_lower", "d_upper"}
	rowKinds      = []string{"min", "max", "equal", "d_rhs"}
	kinds         = slices.Concat(variableKinds, rowKinds, []string{"quadratic", "matrix", "constant", "sense"})
)

// cells feeds a clean table to gocsv.
type cells [][]string

func (c *cells) Read() ([]string, error) {
	if len(*c) == 0 {
		return nil, io.EOF
	}
	first := (*c)[0]
	*c = (*c)[1:]
	return first, nil
}

func (c *cells) ReadAll() ([][]string, error) {
	all := *c
	*c = nil
	return all, nil
}

// findColumns returns where the columns of the header are. Only kind and value must be there.
func findColumns(f *table.Frame) ([]int, error) {
	columns := []int{f.Column("kind"), f.Column("row"), f.Column("column", "col"), f.Column("value")}
	if first := f.Header.First(); columns[0] < 0 && slices.Contains(kinds, strings.ToLower(f.Header.Cell(first))) {
		f.Headless()
		if k := slices.IndexFunc(f.Body, func(r table.Row) bool { return r.Extent() > first+4 }); k >= 0 {
			return nil, f.Unheaded(f.Body[k], f.Body[k].Extent()-1)
		}
		return []int{first, first + 1, first + 2, first + 3}, nil
	}
	if columns[0] < 0 || columns[3] < 0 {
		return nil, f.Errorf(f.Header, "the header is %s; a problem is a CSV with the header kind,row,column,value, or a QPS, MPS or LP file", f.Header.Text())
	}
	return columns, f.CheckHeader(-1)
}

// readRecords returns the lines of a file, each checked by itself, and notes on the file.
func readRecords(source *table.Source) ([]record, []string, error) {
	t, err := source.Table()
	if err != nil {
		return nil, nil, err
	}
	f, err := t.Frame(header...)
	if err != nil {
		return nil, nil, err
	}
	columns, err := findColumns(f)
	if err != nil {
		return nil, nil, err
	}
	f.Body = slices.DeleteFunc(f.Body, func(r table.Row) bool { return strings.HasPrefix(r.Cell(columns[0]), "#") })
	numbers, err := t.Numbers(f.Body, columns[3:])
	if err != nil {
		return nil, nil, err
	}
	all := cells{header}
	spelling := spellings{}
	for _, r := range f.Body {
		all = append(all, []string{r.Cell(columns[0]), spelling.first(r.Cell(columns[1])), spelling.first(r.Cell(columns[2])), r.Cell(columns[3])})
	}
	var records []record
	if err := gocsv.UnmarshalCSV(&all, &records); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	for k := range records {
		records[k].line = f.Body[k].Line
		if err := records[k].check(numbers); err != nil {
			return nil, nil, t.Errorf(f.Body[k], "%w", err)
		}
	}
	return records, t.Notes, checkRepeats(t.Name, records)
}

func (r *record) String() string {
	if r.Row != "" && r.Column != "" {
		return fmt.Sprintf("%s of %s and %s", r.Kind, r.Row, r.Column)
	}
	return strings.TrimSuffix(r.Kind+" of "+r.Row+r.Column, " of ")
}

func (r *record) check(numbers table.Numbers) error {
	written := r.Kind
	if r.Kind = strings.ReplaceAll(strings.ToLower(r.Kind), " ", "_"); !slices.Contains(kinds, r.Kind) {
		if hint := table.Suggest(r.Kind, kinds); hint != "" {
			return fmt.Errorf("there is no kind %s%s", table.Quote(written), hint)
		}
		return fmt.Errorf("there is no kind %s; the kinds are %s", table.Quote(written), strings.Join(kinds, ", "))
	}
	hasRow, hasColumn, shape := true, true, "a name in both row and column"
	switch {
	case slices.Contains(variableKinds, r.Kind):
		hasRow, shape = false, "a variable in column and nothing in row"
	case slices.Contains(rowKinds, r.Kind):
		hasColumn, shape = false, "a name in row and nothing in column"
	case r.Kind == "constant" || r.Kind == "sense":
		hasRow, hasColumn, shape = false, false, "nothing in row or column"
	}
	if hasRow != (r.Row != "") || hasColumn != (r.Column != "") {
		return fmt.Errorf("%s takes %s, but row is %s and column is %s", r.Kind, shape, table.Quote(r.Row), table.Quote(r.Column))
	}
	if r.Kind == "sense" {
		if _, ok := maximizes(r.Value); !ok {
			return fmt.Errorf("the sense is %s; it must be min or max", table.Quote(r.Value))
		}
		return nil
	}
	n, ok := numbers.Parse(r.Value)
	if !ok {
		return fmt.Errorf("the value for %v is %s", r, numbers.Complaint(r.Value))
	}
	r.value = n.Value
	noLimit := math.IsInf(n.Value, -1) && (r.Kind == "lower" || r.Kind == "min") || math.IsInf(n.Value, 1) && (r.Kind == "upper" || r.Kind == "max")
	if math.IsInf(n.Value, 0) && !noLimit {
		return fmt.Errorf("the value for %v is %s; it must be finite", r, table.Quote(r.Value))
	}
	return nil
}

// checkRepeats refuses a value that is set twice. Those of the matrices are found when they are built.
func checkRepeats(file string, records []record) error {
	seen := map[[2]string]*record{}
	for k := range records {
		r := &records[k]
		sets := []string{r.Kind}
		switch r.Kind {
		case "matrix", "quadratic":
			continue
		case "equal":
			sets = []string{"min", "max"}
		}
		for _, kind := range sets {
			key := [2]string{kind, r.Row + r.Column}
			if old := seen[key]; old != nil {
				return table.Errorf(file, r.line, "%v is %s, but line %d has already set %v to %s; keep one", r, r.Value, old.line, old, old.Value)
			}
			seen[key] = r
		}
	}
	return nil
}

func readCSV(source *table.Source) (*File, error) {
	records, notes, err := readRecords(source)
	if err != nil {
		return nil, err
	}
	m := newModel(source.Name)
	for _, r := range records {
		m.add(r)
	}
	m.notes = append(notes, m.strays(records)...)
	if !slices.ContainsFunc(records, func(r record) bool { return !strings.HasPrefix(r.Kind, "d_") }) {
		m.notes = append(m.notes, source.Name+" has only d_* lines; to move another problem with them, pass it as --direction")
	}
	f, err := m.build(eitherWay)
	if err != nil {
		return nil, err
	}
	for _, r := range records {
		if r.Kind == "start" {
			if f.Start == nil {
				f.Start = slices.Repeat([]float64{math.NaN()}, len(m.variables.list))
			}
			f.Start[m.variables.index[r.Column]] = r.value
		}
	}
	f.Direction, err = direction(source.Name, records, m.variables, m.rows)
	if err != nil {
		return nil, err
	}
	if f.Maximize {
		negate(f.Direction.Cost)
	}
	return f, nil
}

func (m *model) add(r record) {
	i, j, p := 0, 0, &m.problem
	if r.Kind == "quadratic" {
		i = m.variable(r.Row, math.Inf(-1))
	} else if r.Row != "" {
		i = m.row(r.Row)
	}
	if r.Column != "" {
		j = m.variable(r.Column, math.Inf(-1))
	}
	switch r.Kind {
	case "cost":
		p.Cost[j] = r.value
	case "lower":
		p.Lower[j] = r.value
	case "upper":
		p.Upper[j] = r.value
	case "min":
		p.Min[i] = r.value
	case "max":
		p.Max[i] = r.value
	case "equal":
		p.Min[i], p.Max[i] = r.value, r.value
	case "constant":
		p.Constant = r.value
	case "sense":
		m.maximize, _ = maximizes(r.Value)
	case "matrix":
		m.matrix = append(m.matrix, at(i, j, r.value, r.line))
	case "quadratic":
		m.quadratic = append(m.quadratic, at(i, j, r.value, r.line))
	}
}

// direction gathers the d_* lines.
func direction(file string, records []record, variables, rows *names) (parametric.Direction, error) {
	var d parametric.Direction
	lines := map[[2]string]int{}
	targets := map[string]*[]float64{"d_cost": &d.Cost, "d_lower": &d.Lower, "d_upper": &d.Upper, "d_rhs": &d.RHS}
	for _, r := range records {
		target, all, what := targets[r.Kind], variables, "variable"
		if target == nil {
			continue
		}
		if r.Kind == "d_rhs" {
			all, what = rows, "row"
		}
		k, err := all.findLoosely(what, r.Row+r.Column)
		if err != nil {
			return d, table.Errorf(file, r.line, "%w", err)
		}
		key := [2]string{r.Kind, all.list[k]}
		if line := lines[key]; line > 0 {
			return d, table.Errorf(file, r.line, "line %d has already set %s of %s; keep one", line, r.Kind, all.list[k])
		}
		lines[key] = r.line
		if *target == nil {
			*target = make([]float64, len(all.list))
		}
		(*target)[k] = r.value
	}
	return d, nil
}

// ReadDirection reads a CSV of d_* lines (--direction), which replaces any direction in the problem's own file.
func (f *File) ReadDirection(file table.File) error {
	if f.Problem == nil {
		return errors.New("a direction needs a problem to move")
	}
	source, err := file.Open()
	if err != nil {
		return err
	}
	defer source.Close()
	records, notes, err := readRecords(source)
	if err != nil {
		return err
	}
	if len(records) == 0 {
		return fmt.Errorf("%s has no line below its header", source.Name)
	}
	for _, r := range records {
		if !strings.HasPrefix(r.Kind, "d_") {
			return table.Errorf(source.Name, r.line, "a direction holds only d_cost, d_lower, d_upper and d_rhs, not %s", r.Kind)
		}
	}
	variables, rows := namesOf(f.Problem)
	d, err := direction(source.Name, records, newNames(variables), newNames(rows))
	if err != nil {
		return err
	}
	if f.Maximize {
		negate(d.Cost)
	}
	if f.Moves() {
		notes = append(notes, source.Name+" replaces the direction in the problem's own file")
	}
	f.Direction, f.Notes = d, append(f.Notes, notes...)
	return nil
}
