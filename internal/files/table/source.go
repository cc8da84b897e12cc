// Package table turns files as people save them into clean tables that remember their line numbers,
// and reads the numbers and dates in them.
//
// File.Open unpacks a file. Source.Table decodes and splits it, whatever its encoding and separator;
// Source.Grid streams a large clean file of numbers on all cores. How numbers and dates are written
// is decided for many cells at once, by Table.Numbers and Table.Dates, and never cell by cell.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/frontier/frontier/internal/files/exchange"
)

// Options settles what a file leaves open. The zero value works. Messages name these flags.
type Options struct {
	// Sheet (--sheet) is the name or number of a sheet in a workbook. A path such as
	// book.xlsx#Means picks a sheet, or a member of a zip archive, for that file alone.
	Sheet string
	// SheetFound, unless nil, is set once Sheet has chosen a sheet. Any one of a command's files may be the workbook meant.
	SheetFound *bool
	// Decimal (--decimal) is point or comma; empty detects it.
	Decimal string
	// Dates (--dates) is dmy, mdy or ymd; empty detects it.
	Dates string
	// Encoding (--encoding) names the code page of text that is not Unicode, such as shift_jis; empty detects it.
	Encoding string
}

// CheckSheetFound refuses a Sheet that has chosen nothing. It is for when all the files have been read.
func (o Options) CheckSheetFound() error {
	if o.Sheet != "" && o.SheetFound != nil && !*o.SheetFound {
		return fmt.Errorf("--sheet needs a workbook that has the sheet %s, and whose path names none after #", o.Sheet)
	}
	return nil
}

func (o Options) check() error {
	if d := o.Decimal; d != "" && d != "point" && d != "comma" {
		return fmt.Errorf("--decimal is %q; it must be point or comma", d)
	}
	if d := o.Dates; d != "" && d != "dmy" && d != "mdy" && d != "ymd" {
		return fmt.Errorf("--dates is %q; it must be dmy, mdy or ymd", d)
	}
	if o.Encoding != "" && codePage(o.Encoding) == nil {
		return fmt.Errorf("--encoding is %q; it must name a code page, such as windows-1250, macintosh, %s", o.Encoding, otherScripts)
	}
	return nil
}

// Source is the unpacked content of a file.
type Source struct {
	// Name is the file as messages call it.
	Name string

	opts     Options
	content  io.ReaderAt
	size     int64
	file     *os.File // set where content is read from disk on demand
	workbook bool
	part     string // what followed # in the path
	guess    string // what Text assumed about the encoding
}

// Path returns the file that a path names, without the sheet or member after #.
func Path(path string) string {
	if _, err := os.Stat(path); err == nil {
		return path
	}
	for k := range len(path) {
		if path[k] != '#' {
			continue
		}
		if info, err := os.Stat(path[:k]); err == nil && !info.IsDir() {
			return path[:k]
		}
	}
	return path
}

func (s *Source) open(stream io.Reader) error {
	if stream != nil {
		s.Name, s.part, _ = strings.Cut(cmp.Or(s.Name, "the input"), "#")
		return s.slurp(stream)
	}
	if s.Name == "-" {
		s.Name = "standard input"
		return s.slurp(os.Stdin)
	}
	path := Path(s.Name)
	s.Name, s.part = path, strings.TrimPrefix(s.Name[len(path):], "#")
	file, err := os.Open(exchange.Locate(path))
	if err != nil {
		return s.failed(err)
	}
	s.file = file
	info, err := file.Stat()
	switch {
	case err != nil:
		return s.failed(err)
	case info.IsDir():
		return fmt.Errorf("%s is a folder; name the files in it", s.Name)
	case !info.Mode().IsRegular():
		return s.slurp(file)
	case info.Size() > MaxBytes:
		return s.tooLarge()
	}
	s.content, s.size = file, info.Size()
	return nil
}

// slurp reads a stream whose length is not known.
func (s *Source) slurp(r io.Reader) error {
	var content blocks
	size, err := content.fill(r, blockSize)
	if size == blockSize && isBinary(content[0][:1<<12]) && !isPacked(content[0]) {
		return s.notText()
	}
	if err == nil && size == blockSize {
		size, err = content.fill(r, MaxBytes+1)
	}
	switch {
	case err != nil:
		return s.failed(err)
	case size > MaxBytes:
		return s.tooLarge()
	}
	s.content, s.size = content, size
	return nil
}

// Size is the number of bytes of content.
func (s *Source) Size() int64 { return s.size }

// InMemory tells whether the content is held, and not read from disk on demand.
func (s *Source) InMemory() bool {
	_, onDisk := s.content.(*os.File)
	return !onDisk
}

// Close releases the file, which was only read.
func (s *Source) Close() {
	if s.file != nil {
		_ = s.file.Close()
		s.file = nil
	}
}

// head returns up to the first n bytes.
func (s *Source) head(n int64) ([]byte, error) {
	b := make([]byte, min(n, s.size))
	if n, err := s.content.ReadAt(b, 0); n < len(b) {
		return nil, s.failed(err)
	}
	return b, nil
}

func (s *Source) failed(err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%s is cut short; download or save it again", s.Name)
	}
	return fmt.Errorf("%s: %w", s.Name, err)
}

func (s *Source) tooLarge() error {
	return fmt.Errorf("%s holds more than the limit of %d GB", s.Name, MaxBytes>>30)
}
