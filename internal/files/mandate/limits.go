package mandate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/portfolio"
)

var limitHeaders = []string{"attribute", "group", "min", "max"}

// limitLine is a line of the table of limits. A limit that is left empty is NaN.
type limitLine struct {
	file             string
	line             int
	attribute, group string
	min, max         float64
}

func (l limitLine) errorf(format string, args ...any) error {
	return table.Errorf(l.file, l.line, format, args...)
}

// readLimits reads attribute,group,min,max, or a table such as Sector,Min,Max, whose header names the attribute.
func (m *Mandate) readLimits() ([]limitLine, error) {
	t, err := m.request.Limits.Read(table.LimitsRole)
	if err != nil {
		return nil, err
	}
	f, err := t.Frame(slices.Concat(limitHeaders, ruleColumns[0], ruleColumns[1])...)
	if err != nil {
		return nil, err
	}
	columns := []int{f.Column("attribute"), f.Column("group"), table.ColumnIn(f, ruleColumns[0]), table.ColumnIn(f, ruleColumns[1])}
	headed := ""
	k := slices.IndexFunc(f.Columns, func(j int) bool { return !slices.Contains(columns, j) })
	if columns[0] < 0 && k >= 0 && table.Nearest(f.Header.Cell(f.Columns[k]), limitHeaders) == "" {
		if other := f.Columns[k]; columns[1] < 0 {
			headed, columns[1] = f.Header.Cell(other), other
		} else if other < columns[1] { // Type,Group,Min,Max
			columns[0] = other
		}
	}
	if max(columns[0], columns[1]) < 0 || max(columns[2], columns[3]) < 0 {
		return nil, f.Errorf(f.Header, "the header is %s; limits need attribute,group,min,max, or an attribute and its limits, as in sector,min,max", f.Header.Text())
	}
	numbers, err := t.Numbers(f.Body, columns[2:])
	if err := cmp.Or(f.CheckHeader(-1), checkOtherColumns(f, columns, limitHeaders), err); err != nil {
		return nil, err
	}
	m.Add(t.Notes, nil)
	if len(f.Body) == 0 {
		m.Warn("%s has no line below its header, and so limits nothing", f.Name)
	}
	warnOfFractions(f, numbers, columns[2], &m.Remarks)
	warnOfFractions(f, numbers, columns[3], &m.Remarks)
	lines := make([]limitLine, len(f.Body))
	for k, r := range f.Body {
		l := limitLine{file: f.Name, line: r.Line, attribute: cmp.Or(headed, r.Cell(columns[0])), group: r.Cell(columns[1])}
		name := strings.TrimSpace(l.attribute + " " + l.group)
		lower, errLower := table.Optional(f, numbers, r, columns[2], "the min of "+name)
		upper, errUpper := table.Optional(f, numbers, r, columns[3], "the max of "+name)
		switch l.min, l.max = lower.Value, upper.Value; {
		case errLower != nil || errUpper != nil:
			return nil, cmp.Or(errLower, errUpper)
		case l.group == "" && columns[0] < 0:
			return nil, l.errorf("the row %s names no group; * stands for every group", r.Text())
		case math.IsInf(l.min, 1) || math.IsInf(l.max, -1):
			return nil, l.errorf("%s has a min of %v and a max of %v; leave a limit empty for none", name, orElse(l.min, math.Inf(-1)), orElse(l.max, math.Inf(1)))
		}
		lines[k] = l
	}
	return lines, nil
}

// checkOtherColumns allows columns of comments, but not one that looks like a misspelling of a missing column.
func checkOtherColumns(f *table.Frame, columns []int, headers []string) error {
	for _, j := range f.Columns {
		header := f.Header.Cell(j)
		if k := slices.Index(headers, table.Nearest(header, headers)); k >= 0 && columns[k] < 0 && !slices.Contains(columns, j) {
			return f.CellErrorf(f.Header, j, "there is no column %s; did you mean %s?", table.Quote(header), headers[k])
		}
		if !slices.Contains(columns, j) && table.HasNumbers(f.Body, j) && !table.HasText(f.Body, j) && slices.Contains(columns[1:], -1) {
			return f.CellErrorf(f.Header, j, "there is no column %s; the columns are %s", table.Quote(header), strings.Join(headers, ", "))
		}
	}
	return nil
}

// setLimits turns the lines into limits. A line for every group gives way to what a group's own line says.
func (m *Mandate) setLimits(lines []limitLine, u keyed.Universe) error {
	type source struct {
		line  int
		every bool
	}
	places, sources := map[[2]string]int{}, map[[2]string][]source{}
	for _, l := range lines {
		limits, every, err := m.findLimits(l.attribute, l.group, u)
		if err != nil {
			return l.errorf("%w", err)
		}
		for _, limit := range limits {
			name, key := strings.TrimSpace(limit.Attribute+" "+limit.Group), [2]string{limit.Attribute, limit.Group}
			if k := slices.IndexFunc(sources[key], func(s source) bool { return s.every == every }); k >= 0 {
				return l.errorf("%s is repeated from line %d; give its min and max on one line", name, sources[key][k].line)
			}
			if sources[key] == nil {
				limit.Min, limit.Max = math.NaN(), math.NaN()
				places[key], m.Rules.Limits = len(m.Rules.Limits), append(m.Rules.Limits, limit)
			}
			sources[key] = append(sources[key], source{l.line, every})
			if set := &m.Rules.Limits[places[key]]; every {
				set.Min, set.Max = orElse(set.Min, l.min), orElse(set.Max, l.max)
			} else {
				set.Min, set.Max = orElse(l.min, set.Min), orElse(l.max, set.Max)
			}
			if limit.Group != "" && (l.max >= 5 && !math.IsInf(l.max, 1) || l.min >= 5) {
				m.Warn("%s:%d: the limits of %s are read as weights, in which 30%% is 0.3", l.file, l.line, strings.TrimSpace(limit.Attribute+" "+l.group))
			}
		}
		if every {
			m.Note("%s:%d: the limit holds for each group of %s", l.file, l.line, limits[0].Attribute)
		}
	}
	for k, limit := range m.Rules.Limits {
		m.Rules.Limits[k].Min, m.Rules.Limits[k].Max = orElse(limit.Min, math.Inf(-1)), orElse(limit.Max, math.Inf(1))
	}
	return nil
}

// findLimits finds what a line limits: one group or every group of an attribute, the exposure to one, or a factor.
func (m *Mandate) findLimits(attribute, group string, u keyed.Universe) (limits []portfolio.Limit, every bool, err error) {
	var names []string
	for _, at := range m.Attributes {
		names = append(names, at.Name)
	}
	var at Attribute
	k, found := keyed.NewIndex(names, len(names)).Find(attribute)
	factor, isFactor := keyed.NewIndex(u.Factors, len(u.Factors)).Find(attribute)
	switch {
	case found:
		at = m.Attributes[k]
	case group != "" && table.IsNameWord(attribute):
		at = Attribute{Name: attribute, Values: u.Assets, groups: slices.Concat(u.Assets, u.Omitted)}
	case group == "" && isFactor:
		return []portfolio.Limit{{Attribute: u.Factors[factor], Coefficients: mat.Col(nil, factor, u.Loadings)}}, false, nil
	case attribute == "":
		if at, err = m.attributeWith(group); err != nil {
			return nil, false, err
		}
	default:
		hint := cmp.Or(table.Suggest(attribute, slices.Concat(names, u.Factors)), "; attributes are further columns in the table given as --assets")
		return nil, false, fmt.Errorf("there is no attribute %s%s", table.Quote(attribute), hint)
	}
	if group == "" && (at.Numbers != nil || slices.ContainsFunc(at.Values, table.IsNumber)) {
		limit, err := m.exposure(at, u)
		return []portfolio.Limit{limit}, false, err
	}
	groups := []string{at.find(group)}
	if every = groups[0] == "" && slices.Contains([]string{"", "*", "each", "every", "any", "all"}, table.Fold(group)); every {
		groups, _ = keyed.GroupBy(slices.DeleteFunc(slices.Clone(at.Values), func(cell string) bool { return cell == "" }))
	}
	switch {
	case len(groups) == 0 || groups[0] == "":
		return nil, false, fmt.Errorf("no asset has the %s %s%s", at.Name, table.Quote(group), table.Suggest(group, at.groups))
	case len(groups)*len(at.Values) > table.MaxCells:
		return nil, false, fmt.Errorf("%s has %d groups, too many to limit each; --max-weight caps every asset", at.Name, len(groups))
	}
	for _, name := range groups {
		limit := portfolio.Limit{Attribute: at.Name, Group: name, Coefficients: make([]float64, len(at.Values))}
		for i, cell := range at.Values {
			if cell == name {
				limit.Coefficients[i] = 1
			}
		}
		limits = append(limits, limit)
	}
	return limits, every, nil
}

// find returns a group as the attribute spells it, or "".
func (at Attribute) find(group string) string {
	if slices.Contains(at.groups, group) {
		return group
	}
	key := groupKey(group)
	if k := slices.IndexFunc(at.groups, func(cell string) bool { return groupKey(cell) == key }); k >= 0 {
		return at.groups[k]
	}
	return ""
}

// attributeWith finds the attribute of a line that names only a group. That may be a column called group.
func (m *Mandate) attributeWith(group string) (Attribute, error) {
	found := slices.DeleteFunc(slices.Clone(m.Attributes), func(at Attribute) bool { return at.find(group) == "" && table.Key(at.Name) != "group" })
	switch len(found) {
	case 0:
		return Attribute{}, errors.New("the line names no attribute, and no column of --assets has the group " + table.Quote(group))
	case 1:
		return found[0], nil
	}
	return Attribute{}, fmt.Errorf("%s may be a %s or a %s; name the attribute, as in attribute,group,min,max", table.Quote(group), found[0].Name, found[1].Name)
}

func (m *Mandate) exposure(at Attribute, u keyed.Universe) (portfolio.Limit, error) {
	if at.Numbers == nil {
		return portfolio.Limit{}, fmt.Errorf("with no group this limits the exposure to %s, which must then be numbers: %w", at.Name, at.notNumbers)
	}
	limit := portfolio.Limit{Attribute: at.Name, Coefficients: make([]float64, len(at.Numbers))}
	var absent []string
	for i, v := range at.Numbers {
		if limit.Coefficients[i] = orElse(v, 0); math.IsNaN(v) {
			absent = append(absent, u.Assets[i])
		}
	}
	if len(absent) > 0 {
		m.Warn("%s is taken as 0 where it is not given: %s", at.Name, remark.Some(absent))
	}
	return limit, nil
}
