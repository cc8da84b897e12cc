// Package qpfile reads and writes quadratic programs, as the commands solve and sweep read them.
//
// [Open] and [Read] take a problem CSV or workbook, or a QPS, MPS or LP file, and tell the format from the content, which
// may be gzipped or zipped. The [File] that they return holds a problem for [activeset.Solve] and a direction for
// [parametric.Trace]. [File.WriteCSV] and [File.WriteQPS] write one. The formats are described in docs/formats.md.
package qpfile

import (
	"errors"
	"io"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/problem"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/parametric"
)

// File is what a problem file holds. To write one, only Problem is required.
type File struct {
	// Problem is always a minimisation. Its matrices are read as dense ones if it is small, and otherwise as sparse ones.
	Problem *activeset.Problem
	// Start is nil, or a guess at x for [activeset.Options], with NaN where none is given.
	Start []float64
	// Direction says how the problem moves with t. It has nil slices for what does not move.
	Direction parametric.Direction
	// Maximize says that the file maximises, so that Problem and Direction hold its objective negated.
	Maximize bool
	// Notes says what was assumed or passed over in reading, and Warnings what is probably a mistake.
	Notes, Warnings []string
}

// Options settles what a file leaves open. The zero value and nil both work. A message that names a flag
// of the command, such as --decimal, means the field of that name.
type Options struct {
	// Sheet is the name or number of a sheet in a workbook.
	Sheet string
	// Decimal is the decimal mark of a CSV: "point" or "comma". Empty detects it.
	Decimal string
	// Encoding names the code page of text that is not Unicode, such as "shift_jis". Empty detects it.
	Encoding string
}

func (o *Options) file(name string, r io.Reader) table.File {
	f := table.File{Name: name, Reader: r}
	if o != nil {
		f.Options = table.Options{Sheet: o.Sheet, Decimal: o.Decimal, Encoding: o.Encoding}
	}
	return f
}

// Open reads the problem in a file. A path such as book.xlsx#Model picks a sheet, or a member of a zip archive.
func Open(path string, opts *Options) (*File, error) {
	f, err := problem.Read(opts.file(path, nil))
	return (*File)(f), err
}

// Read reads a problem from r. Messages call it by name.
func Read(r io.Reader, name string, opts *Options) (*File, error) {
	if r == nil {
		return nil, errNoReader
	}
	f, err := problem.Read(opts.file(name, r))
	return (*File)(f), err
}

var errNoReader = errors.New("the reader is nil")

// ReadDirection reads a CSV of d_cost, d_rhs, d_lower and d_upper lines from r, and puts them in place of
// f.Direction. Messages call it by name.
func (f *File) ReadDirection(r io.Reader, name string, opts *Options) error {
	if r == nil {
		return errNoReader
	}
	return (*problem.File)(f).ReadDirection(opts.file(name, r))
}

// WriteCSV writes the problem, its start and its direction as a problem CSV, with numbers that read back exactly.
func (f *File) WriteCSV(w io.Writer) error { return (*problem.File)(f).WriteCSV(w) }

// WriteQPS writes the problem at t = 0 in the free form of QPS, which other solvers read. The format has no place for a
// start or a direction, or for spaces in names, which become underscores. It states a row's two limits by one of them and
// their distance, so the other may read back changed in its last digit.
func (f *File) WriteQPS(w io.Writer) error { return (*problem.File)(f).WriteQPS(w) }
