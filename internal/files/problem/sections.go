package problem

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
)

func (r *mps) badShape(fields []string, want string) error {
	return fmt.Errorf("a line of %s holds %s, not %s", r.section, want, table.Quote(strings.Join(fields, " ")))
}

func (r *mps) readRow(fields []string) error {
	if len(fields) != 2 {
		return r.badShape(fields, "a type and a name")
	}
	sense, name := strings.ToUpper(fields[0]), fields[1]
	if _, known := r.rows.index[name]; known || r.freeRows[name] {
		return fmt.Errorf("the row %s is declared twice", name)
	}
	switch sense {
	case "N":
		if r.freeRows[name] = true; r.objective == "" {
			r.objective = name
		}
	case "E", "G", "L":
		r.row(name)
		r.senses = append(r.senses, sense[0])
	default:
		return fmt.Errorf("the row %s has the type %s; it must be N, E, G or L", name, table.Quote(fields[0]))
	}
	return nil
}

// eachPair reads fields that alternate between a name and a value.
func eachPair(fields []string, isLimit func(name string) bool, use func(name string, v float64) error) error {
	for ; len(fields) >= 2; fields = fields[2:] {
		v, err := number(fields[1], fields[0], isLimit != nil && isLimit(fields[0]))
		if err == nil {
			err = use(fields[0], v)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// setNumber records a cost, a right-hand side or a range.
func (r *mps) setNumber(name string, v float64) error {
	key := numberKey{r.section, name}
	if old, repeated := r.numbers[key]; repeated {
		return fmt.Errorf("%s gives %s the value %v after giving it %v; keep one", r.section, name, v, old)
	}
	r.numbers[key] = v
	return nil
}

func (r *mps) findRow(name string) (int, error) {
	i, err := r.rows.find("row", name)
	if err != nil && table.Nearest(name, []string{r.objective}) != "" {
		return 0, fmt.Errorf("there is no row %s%s", table.Quote(name), table.Suggest(name, append([]string{r.objective}, r.rows.list...)))
	}
	return i, err
}

func (r *mps) readColumn(fields []string) error {
	if len(fields) > 2 && strings.EqualFold(strings.Trim(fields[len(fields)-2], `'"`), "MARKER") && !r.isName(fields[len(fields)-2]) {
		return errors.New("this MARKER begins integer variables, and " + onlyContinuous + "; remove the markers to solve the relaxation")
	}
	if len(fields) < 3 || len(fields)%2 == 0 {
		return r.badShape(fields, "a variable, then rows with their values")
	}
	j := r.variable(fields[0], 0)
	return eachPair(fields[1:], nil, func(row string, v float64) error {
		if row == r.objective {
			return r.setNumber(fields[0], v)
		}
		if r.freeRows[row] {
			return nil
		}
		i, err := r.findRow(row)
		r.matrix = append(r.matrix, at(i, j, v, r.line))
		return err
	})
}

// inUse tells whether a set of right-hand sides, ranges or bounds is the first, which alone counts.
func (r *mps) inUse(set string) bool {
	if r.sets[r.section] == "" {
		r.sets[r.section] = set
	}
	if first := r.sets[r.section]; set != "" && set != first {
		r.note("%s has several sets; %s is used and %s is left out", r.section, first, set)
		return false
	}
	return true
}

func (r *mps) readLimits(fields []string) error {
	if len(fields) < 2 {
		return r.badShape(fields, "the name of a set, then rows with their values")
	}
	set, pairs := "", fields
	if len(fields)%2 == 1 {
		set, pairs = fields[0], fields[1:]
	}
	return eachPair(pairs, func(row string) bool { return row != r.objective }, func(row string, v float64) error {
		if !r.freeRows[row] {
			if _, err := r.findRow(row); err != nil {
				return err
			}
		}
		if !r.inUse(set) {
			return nil
		}
		return r.setNumber(row, v)
	})
}

func (r *mps) readBound(fields []string) error {
	kind, rest := strings.ToUpper(fields[0]), fields[1:]
	value := ""
	switch kind {
	case "BV", "LI", "UI", "SC", "SI":
		return fmt.Errorf("a bound of type %s makes a variable integer or semicontinuous, and %s", kind, onlyContinuous)
	case "LO", "UP", "FX":
		if len(rest) < 2 {
			return r.badShape(fields, "a type, a set, a variable and a value")
		}
		rest, value = rest[:len(rest)-1], rest[len(rest)-1]
	case "FR", "MI", "PL":
		// Some programs write a value here too, which means nothing.
		if n := len(rest); n == 3 || n == 2 && r.isName(rest[0]) && !r.isName(rest[1]) {
			if _, err := number(rest[n-1], "", true); err == nil {
				rest = rest[:n-1]
			}
		}
	default:
		return fmt.Errorf("there is no bound of type %s; it must be LO, UP, FX, FR, MI or PL", table.Quote(fields[0]))
	}
	if len(rest) == 0 || len(rest) > 2 {
		return r.badShape(fields, "a type, a set, a variable and a value")
	}
	j, err := r.variables.find("variable", rest[len(rest)-1])
	if err != nil || len(rest) == 2 && !r.inUse(rest[0]) {
		return err
	}
	return r.setBound(kind, j, value)
}

func (r *mps) setBound(kind string, j int, value string) error {
	lower, upper := math.Inf(-1), math.Inf(1)
	if value != "" {
		v, err := number(value, r.variables.list[j], true)
		if err != nil {
			return err
		}
		lower, upper = v, v
	}
	if kind != "UP" && kind != "PL" {
		r.problem.Lower[j], r.hasLower[j] = lower, true
	}
	if kind != "LO" && kind != "MI" {
		r.problem.Upper[j] = upper
	}
	return nil
}

func (r *mps) readQuadratic(fields []string) error {
	if len(fields) < 3 || len(fields)%2 == 0 {
		return r.badShape(fields, "two variables and a value")
	}
	j, err := r.variables.find("variable", fields[0])
	if err != nil {
		return err
	}
	return eachPair(fields[1:], nil, func(name string, v float64) error {
		i, err := r.variables.find("variable", name)
		r.quadratic = append(r.quadratic, at(i, j, v, r.line))
		return err
	})
}
