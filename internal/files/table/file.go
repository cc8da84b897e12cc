package table

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// File is a path, or a stream and what messages call it, with the options to read it by.
type File struct {
	Name   string
	Reader io.Reader
	Options
}

// Open opens the file, which may be gzipped or the only table in a zip archive. The path "-" is standard input.
func (f File) Open() (*Source, error) {
	all, err := f.openAll()
	if err != nil {
		return nil, err
	}
	if len(all) > 1 {
		return nil, fmt.Errorf("%s holds %d files; name one, as in %s", f.Name, len(all), all[0].Name)
	}
	return all[0], nil
}

// openAll gives each member of a zip archive.
func (f File) openAll() ([]*Source, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	s := &Source{Name: f.Name, opts: f.Options}
	if err := s.open(f.Reader); err != nil {
		s.Close()
		return nil, err
	}
	all, err := s.unpack()
	if err != nil || all[0] != s {
		s.Close()
	}
	return all, err
}

// Read reads the one table in the file, and refuses one that is meant for another role.
func (f File) Read(role Role) (*Table, error) {
	s, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer s.Close()
	return s.TableAs(role)
}

// ReadSheets is Read for a market's table, but gives every table of a small workbook in which none was chosen.
func (f File) ReadSheets() ([]*Table, error) {
	t, err := f.Read(MarketRole)
	if several, ok := errors.AsType[*SheetsError](err); ok && several.Tables != nil {
		return several.Tables, nil
	}
	return []*Table{t}, err
}

// TableAs is Table, but refuses one that is meant for another role.
func (s *Source) TableAs(role Role) (*Table, error) {
	t, err := s.Table()
	if err != nil {
		return nil, err
	}
	return t, role.check(t)
}

// ReadAll reads a market's tables: one from each member of an archive, and from each file that the path matches as a pattern.
func (f File) ReadAll() (tables []*Table, err error) {
	for _, f.Name = range f.expand() {
		sources, err := f.openAll()
		if err != nil {
			return nil, err
		}
		for _, s := range sources {
			t, err := s.history()
			if s.Close(); err != nil {
				return nil, err
			}
			tables = append(tables, t)
		}
	}
	return tables, nil
}

// expand does for a pattern what the shells of Windows do not.
func (f File) expand() []string {
	if _, err := os.Stat(f.Name); f.Reader == nil && err != nil && strings.ContainsAny(f.Name, "*?") {
		if matches, err := filepath.Glob(f.Name); err == nil && len(matches) > 0 {
			return matches
		}
	}
	return []string{f.Name}
}

// Given tells whether there is a file.
func (f File) Given() bool { return f.Name != "" || f.Reader != nil }
