// Package keyed matches the rows of a table to assets by name.
package keyed

import (
	"fmt"
	"slices"

	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// Rows is a table with a row for each name.
type Rows struct {
	*table.Frame
	Key int // the column of names
}

// New takes as names the column that holds most of the known ones, if any are known,
// and otherwise goes by the header.
func New(f *table.Frame, known *Index) Rows {
	k := Rows{f, f.Column(table.NameWords...)}
	if k.Key < 0 || known == nil && f.Header.Cell(f.Columns[0]) == "" {
		k.Key = f.Columns[0]
	}
	if known == nil {
		hasText := func(j int) bool { return table.HasText(f.Body, j) }
		if j := slices.IndexFunc(f.Columns, hasText); j >= 0 && table.IsFraction(f.Body[0].Cell(k.Key)) && !hasText(k.Key) && !table.IsNameWord(f.Header.Cell(k.Key)) {
			k.Key = f.Columns[j]
		}
		return k
	}
	sample := f.Body[:min(len(f.Body), 100)]
	hits := func(j int) (n int) {
		for _, r := range sample {
			if _, found := known.Exact[r.Cell(j)]; found {
				n++
			}
		}
		return n
	}
	most := hits(k.Key)
	for _, j := range f.Columns {
		if most < len(sample) && hits(j) > most {
			k.Key, most = j, hits(j)
		}
	}
	return k
}

// Others lists the columns but that of the names.
func (k Rows) Others() []int {
	return slices.DeleteFunc(slices.Clone(k.Columns), func(j int) bool { return j == k.Key })
}

// Labels returns the rows' names, which must be there and differ.
func (k Rows) Labels() (*Index, error) {
	if len(k.Body) == 0 {
		return nil, k.Errorf(k.Header, "there is nothing below the header %s", k.Header.Text())
	}
	names := make([]string, len(k.Body))
	for i, r := range k.Body {
		if names[i] = r.Cell(k.Key); names[i] == "" {
			return nil, k.CellErrorf(r, k.Key, "the row %s has no name", r.Text())
		}
	}
	x := NewIndex(names, len(names))
	if first, second, found := x.Repeat(); found {
		return nil, k.repeated(first, second)
	}
	return x, nil
}

func (k Rows) repeated(first, second int) error {
	line, _ := k.Place(k.Body[first], k.Key)
	return k.CellErrorf(k.Body[second], k.Key, "%s is repeated from line %d; keep one", k.Body[second].Cell(k.Key), line)
}

// Match returns for each known name its row, or -1, and the rows of other names.
func (k Rows) Match(known *Index) (rowOf, strangers []int, err error) {
	rowOf = slices.Repeat([]int{-1}, len(known.Names))
	for i, r := range k.Body {
		switch at, found := known.Find(r.Cell(k.Key)); {
		case !found:
			strangers = append(strangers, i)
		case rowOf[at] >= 0:
			return nil, nil, k.repeated(rowOf[at], i)
		default:
			rowOf[at] = i
		}
	}
	if len(strangers) > 0 || len(k.Body) == 0 {
		_, err = k.Labels()
	}
	return rowOf, strangers, err
}

// MatchAll is match for a table that must have a row for each name in use, which came from the file origin.
func (k Rows) MatchAll(known *Index, origin string, remarks *remark.Remarks) ([]int, error) {
	rowOf, strangers, err := k.Match(known)
	if err != nil {
		return nil, err
	}
	extra := make([]string, len(strangers))
	for i, row := range strangers {
		extra[i] = k.Body[row].Cell(k.Key)
	}
	if at := slices.Index(rowOf[:known.InUse], -1); at >= 0 {
		name := known.Names[at]
		if i := slices.Index(extra, table.Nearest(name, extra)); i >= 0 {
			return nil, k.CellErrorf(k.Body[strangers[i]], k.Key, "%s is not in %s; did you mean %s?", table.Quote(extra[i]), origin, name)
		}
		if len(extra) > 0 {
			return nil, k.CellErrorf(k.Body[strangers[0]], k.Key, "%s is not in %s, and there is no row for %s, which is", table.Quote(extra[0]), origin, table.Quote(name))
		}
		return nil, fmt.Errorf("%s has no row for %s, which is in %s", k.Name, name, origin)
	}
	WarnOfExtra(remarks, k.Name, origin, extra)
	return rowOf[:known.InUse], nil
}

func WarnOfExtra(remarks *remark.Remarks, file, origin string, extra []string) {
	if len(extra) > 0 {
		remarks.Warn("%s: left out, since not in %s: %s", file, origin, remark.Some(extra))
	}
}
