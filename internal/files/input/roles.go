package input

import (
	"slices"

	"github.com/frontier/frontier/internal/files/table"
)

// role is what a table is for, where its header gives that away.
type role int

const (
	marketRole role = iota // a history, means, risk or assets, whose headers are free
	limitsRole
	viewsRole
	problemRole
)

// signatures gives for each role its headers, of which the first few must be there, and where such a table belongs.
var signatures = []struct {
	role     role
	headers  []string
	required int
	remedy   string
}{
	{limitsRole, limitHeaders, 2, "limits; pass them as --limits"},
	{viewsRole, viewHeaders, 2, "views; pass them as --views"},
	{problemRole, []string{"kind", "row", "column", "value"}, 4, "a quadratic program; see frontier solve and frontier sweep"},
}

// readAs reads the one table in a file.
func readAs(own role, path string, opts Options) (*table.Table, error) {
	t, err := table.Read(path, opts.Options)
	if err != nil {
		return nil, err
	}
	return t, own.check(t)
}

// marketTable reads a source that holds a history or a part of the risk.
func marketTable(source *table.Source) (*table.Table, error) {
	t, err := source.Table()
	if err != nil {
		return nil, err
	}
	return t, marketRole.check(t)
}

// check refuses a file that was meant for another flag or command, whose numbers might pass for a market's.
func (own role) check(t *table.Table) error {
	const mostTitles, mostHeaders = 50, 6
	for i, r := range t.Rows[:min(len(t.Rows), mostTitles)] {
		if r.Filled() == 1 && r.Cell(0) == "ROWS" && slices.ContainsFunc(t.Rows[i:], func(r table.Row) bool { return r.Cell(0) == "COLUMNS" }) {
			return t.Errorf(r, "this is a QPS or MPS file; see frontier solve and frontier sweep")
		}
		if r.Filled() > mostHeaders {
			continue
		}
		var keys []string
		for _, cell := range r.Cells {
			if key := table.Key(cell); key != "" {
				keys = append(keys, key)
			}
		}
		for _, s := range signatures {
			if s.role != own && holdsAll(keys, s.headers[:s.required]) && (s.role == problemRole || holdsAll(s.headers, keys)) {
				return t.Errorf(r, "the header %s is that of %s", r.Text(), s.remedy)
			}
		}
	}
	return nil
}

func holdsAll(list, words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(list, word) })
}
