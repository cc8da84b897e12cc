package mandate

import (
	"cmp"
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

func (m *Mandate) readLimits(file table.File, u keyed.Universe) error {
	t, err := file.Read(table.LimitsRole)
	if err != nil {
		return err
	}
	f, err := t.Frame(limitHeaders...)
	if err != nil {
		return err
	}
	columns := []int{f.Column("attribute"), f.Column("group"), table.ColumnIn(f, assetColumns[0]), table.ColumnIn(f, assetColumns[1])}
	if columns[0] < 0 || max(columns[2], columns[3]) < 0 {
		return f.Errorf(f.Header, "the header is %s; limits need attribute,group,min,max", f.Header.Text())
	}
	numbers, err := t.Numbers(f.Body, columns[2:])
	if err := cmp.Or(f.CheckHeader(-1), checkOtherColumns(f, columns, limitHeaders), err); err != nil {
		return err
	}
	m.Add(t.Notes, nil)
	if len(f.Body) == 0 {
		m.Warn("%s has no line below its header, and so limits nothing", f.Name)
	}
	lines := map[[2]string]int{}
	for _, r := range f.Body {
		limit, err := m.newLimit(r.Cell(columns[0]), r.Cell(columns[1]), u)
		if err != nil {
			return f.Errorf(r, "%w", err)
		}
		name, key := strings.TrimSpace(limit.Attribute+" "+limit.Group), [2]string{limit.Attribute, limit.Group}
		if line, repeated := lines[key]; repeated {
			return f.Errorf(r, "%s is repeated from line %d; give its min and max on one line", name, line)
		}
		lines[key] = r.Line
		lower, errLower := table.Optional(f, numbers, r, columns[2], "the min of "+name)
		upper, errUpper := table.Optional(f, numbers, r, columns[3], "the max of "+name)
		if err := cmp.Or(errLower, errUpper); err != nil {
			return err
		}
		limit.Min, limit.Max = orElse(lower, math.Inf(-1)), orElse(upper, math.Inf(1))
		if math.IsInf(limit.Min, 1) || math.IsInf(limit.Max, -1) {
			return f.Errorf(r, "%s has a min of %v and a max of %v; leave a limit empty for none", name, limit.Min, limit.Max)
		}
		if limit.Group != "" && (upper >= 5 && !math.IsInf(upper, 1) || lower >= 5) {
			m.Warn("%s:%d: the limits of %s are read as weights, in which 30%% is 0.3", f.Name, r.Line, name)
		}
		m.Rules.Limits = append(m.Rules.Limits, limit)
	}
	return nil
}

// checkOtherColumns allows columns of comments, but not one that looks like a misspelling of a missing column.
func checkOtherColumns(f *table.Frame, columns []int, headers []string) error {
	for _, j := range f.Columns {
		header := f.Header.Cell(j)
		if k := slices.Index(headers, table.Nearest(header, headers)); k >= 0 && columns[k] < 0 && !slices.Contains(columns, j) {
			return f.CellErrorf(f.Header, j, "there is no column %s; did you mean %s?", table.Quote(header), headers[k])
		}
		if !slices.Contains(columns, j) && table.HasNumbers(f.Body, j) && !table.HasText(f.Body, j) && slices.Contains(columns, -1) {
			return f.CellErrorf(f.Header, j, "there is no column %s; the columns are %s", table.Quote(header), strings.Join(headers, ", "))
		}
	}
	return nil
}

func orElse(v, fallback float64) float64 {
	if math.IsNaN(v) {
		return fallback
	}
	return v
}

// newLimit finds what a line limits: a column of the table of assets, a factor, or one asset.
func (m *Mandate) newLimit(attribute, group string, u keyed.Universe) (portfolio.Limit, error) {
	var names []string
	for _, at := range m.Attributes {
		names = append(names, at.Name)
	}
	k, found := keyed.NewIndex(names, len(names)).Find(attribute)
	switch {
	case found && group == "":
		return m.exposure(m.Attributes[k], u)
	case found:
		return groupLimit(m.Attributes[k], group)
	case group != "" && table.IsNameWord(attribute):
		return groupLimit(Attribute{Name: attribute, Values: u.Assets, groups: slices.Concat(u.Assets, u.Omitted)}, group)
	}
	if k, found := keyed.NewIndex(u.Factors, len(u.Factors)).Find(attribute); found && group == "" {
		return portfolio.Limit{Attribute: u.Factors[k], Coefficients: mat.Col(nil, k, u.Loadings)}, nil
	}
	hint := table.Suggest(attribute, slices.Concat(names, u.Factors))
	if hint == "" {
		hint = "; attributes are further columns in the table given as --assets"
	}
	return portfolio.Limit{}, fmt.Errorf("there is no attribute %s%s", table.Quote(attribute), hint)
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

// groupLimit ignores letter case, so that a stray "tech" does not escape the limit on Tech.
func groupLimit(at Attribute, group string) (portfolio.Limit, error) {
	want := table.Fold(group)
	isMember := func(cell string) bool { return cell == group || table.Fold(cell) == want }
	k := slices.Index(at.groups, group)
	if k < 0 {
		k = slices.IndexFunc(at.groups, isMember)
	}
	if k < 0 {
		return portfolio.Limit{}, fmt.Errorf("no asset has the %s %s%s", at.Name, table.Quote(group), table.Suggest(group, at.groups))
	}
	limit := portfolio.Limit{Attribute: at.Name, Group: at.groups[k], Coefficients: make([]float64, len(at.Values))}
	for i, cell := range at.Values {
		if isMember(cell) {
			limit.Coefficients[i] = 1
		}
	}
	return limit, nil
}
