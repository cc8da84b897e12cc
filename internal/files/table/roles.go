package table

import (
	"slices"
)

// Role is what a table is for, where its header gives that away.
type Role int

// The roles.
const (
	MarketRole Role = iota // a history, means, risk or assets, whose headers are free
	LimitsRole
	ViewsRole
	ProblemRole
)

// signatures gives for each role its headers, of which the first few must be there, and where such a table belongs.
var signatures = []struct {
	role     Role
	headers  []string
	required int
	remedy   string
}{
	{LimitsRole, []string{"attribute", "group", "min", "max"}, 2, "limits; pass them as --limits"},
	{ViewsRole, []string{"view", "return", "confidence", "deviation"}, 2, "views; pass them as --views"},
	{ProblemRole, []string{"kind", "row", "column", "value"}, 4, "a quadratic program; see frontier solve and frontier sweep"},
}

// check refuses a file that was meant for another flag or command, whose numbers might pass for a market's.
func (own Role) check(t *Table) error {
	const mostTitles, mostHeaders = 50, 6
	for i, r := range t.Rows[:min(len(t.Rows), mostTitles)] {
		if r.Filled() == 1 && r.Cell(0) == "ROWS" && slices.ContainsFunc(t.Rows[i:], func(r Row) bool { return r.Cell(0) == "COLUMNS" }) {
			return t.Errorf(r, "this is a QPS or MPS file; see frontier solve and frontier sweep")
		}
		if r.Filled() > mostHeaders {
			continue
		}
		var keys []string
		for _, cell := range r.Cells {
			if key := Key(cell); key != "" {
				keys = append(keys, key)
			}
		}
		for _, s := range signatures {
			if s.role != own && holdsAll(keys, s.headers[:s.required]) && (s.role == ProblemRole || holdsAll(s.headers, keys)) {
				return t.Errorf(r, "the header %s is that of %s", r.Text(), s.remedy)
			}
		}
	}
	return nil
}

func holdsAll(list, words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(list, word) })
}
