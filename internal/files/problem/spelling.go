package problem

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/frontier/frontier/internal/files/table"
)

// spellings maps what a name looks like to the way in which it was first written.
type spellings map[string]string

// first makes one name of those that differ only in how accents and spaces are encoded, which nobody can see.
func (s spellings) first(name string) string {
	look := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Zs, r) {
			return ' '
		}
		return r
	}, norm.NFC.String(name))
	if _, seen := s[look]; !seen {
		s[look] = name
	}
	return s[look]
}

// twins points out the first two names that differ only as "Steel" and "steel" do.
func twins(file, what string, all *names) []string {
	seen := make(map[string]string, len(all.list))
	for _, name := range all.list {
		folded := table.Fold(name)
		if other, found := seen[folded]; found {
			return []string{fmt.Sprintf("%s: %s and %s are two %ss; if they are one, spell it one way", file, table.Quote(other), table.Quote(name), what)}
		}
		seen[folded] = name
	}
	return nil
}

// findLoosely is find, but ignores case and spacing where that leaves no doubt.
func (n *names) findLoosely(what, name string) (int, error) {
	if k, known := n.index[name]; known {
		return k, nil
	}
	if n.folded == nil {
		n.folded = make(map[string][]int, len(n.list))
		for k, other := range n.list {
			n.folded[table.Fold(other)] = append(n.folded[table.Fold(other)], k)
		}
	}
	if alike := n.folded[table.Fold(name)]; len(alike) == 1 {
		return alike[0], nil
	}
	return n.find(what, name)
}

const (
	mostStrays     = 5
	unusedVariable = "is in neither the objective nor a row"
)

func stray(file string, line int, name, lack string, used []string) string {
	return fmt.Sprintf("%s:%d: %s %s%s", file, line, name, lack, table.Suggest(name, used))
}

// strays points out names that play no part in the problem. Since naming a variable or a row
// creates it, that is how a misspelling shows.
func (m *model) strays(records []record) (notes []string) {
	variables, rows := newNames(nil), newNames(nil)
	for _, r := range records {
		switch r.Kind {
		case "quadratic":
			variables.add(r.Row)
			variables.add(r.Column)
		case "matrix":
			rows.add(r.Row)
			fallthrough
		case "cost", "d_cost":
			variables.add(r.Column)
		}
	}
	for _, r := range records {
		used, name, lack := variables, r.Column, unusedVariable
		if name == "" {
			used, name, lack = rows, r.Row, "has no matrix entry"
		}
		if _, known := used.index[name]; !known && name != "" && len(notes) < mostStrays {
			notes = append(notes, stray(m.file, r.line, name, lack, used.list))
			used.index[name] = -1
		}
	}
	return slices.Concat(notes, twins(m.file, "variable", m.variables), twins(m.file, "row", m.rows))
}
