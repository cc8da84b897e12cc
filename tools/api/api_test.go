package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

type oneImport struct{ *types.Package }

func (i oneImport) Import(string) (*types.Package, error) { return i.Package, nil }

func compile(t *testing.T, source string, imported *types.Package) *types.Package {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	p, err := (&types.Config{Importer: oneImport{imported}}).Check(file.Name.Name, files, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestBreaks(t *testing.T) {
	const limit = "type Limit struct{ Min float64; Next *Limit }; func (l Limit) Wider(by float64) Limit { return l }; "
	const rest = `const Name = "a"; func All() map[string][]Limit { return nil }`
	promised := describe([]*types.Package{compile(t, "package p; "+limit+rest, nil)}, nil)
	inner := compile(t, "package inner; "+limit, nil)
	for _, c := range [][3]string{
		{"Min float64", "Min, Max float64", ""},
		{"by float64", "step float64", ""},
		{limit, `import "inner"; type Limit = inner.Limit; type Bound = Limit; type Range = Limit; `, ""},
		{"Min float64", "Min float32", "p.Limit.Min was field float64, and is now field float32"},
		{"Min float64", "min float64", "p.Limit.Min is gone"},
		{"Min float64", "Min float64; names []string", "p.Limit == p.Limit is gone"},
		{"(l Limit) Wider(by float64) Limit { return l }", "(l *Limit) Wider(by float64) Limit { return *l }", "(p.Limit).Wider is gone"},
		{`"a"`, `"b"`, `p.Name was const untyped string = "a", and is now const untyped string = "b"`},
		{"All()", "All(...int)", "p.All was func() (map[string][]p.Limit), and is now func([]int...) (map[string][]p.Limit)"},
	} {
		now := compile(t, "package p; "+strings.Replace(limit+rest, c[0], c[1], 1), inner)
		if got := strings.Join(breaks([]*types.Package{now}, promised), "\n"); got != c[2] {
			t.Errorf("%s gives %q, want %q", c[1], got, c[2])
		}
	}
}
