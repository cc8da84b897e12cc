// Package exchange is the file in which the Python package and the program inside it pass arrays without
// turning them into text. The two are always of one version and on one machine, so the format is private.
//
// A file is Magic, then float64s in the machine's byte order, then JSON, then the count of the float64s as
// one more of them. In the JSON, {"$array": [start, length]} stands for a run of the numbers.
package exchange

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"unsafe"
)

// Magic opens every file.
const Magic = "\x93FRONTX1"

// Format is the extension with which --out writes a result in this form.
const Format = "exchange"

const wordSize = 8

var errDamaged = errors.New("the exchange file is damaged")

// Locate returns where the file of a given name is. The Python package writes each table under its argument's name
// into the folder that FRONTIER_EXCHANGE gives, so that messages and reports name the argument.
func Locate(name string) string {
	if folder := os.Getenv("FRONTIER_EXCHANGE"); folder != "" && name == filepath.Base(name) {
		if info, err := os.Stat(filepath.Join(folder, name)); err == nil && !info.IsDir() {
			return filepath.Join(folder, name)
		}
	}
	return name
}

// Array is the place of a run of numbers. The zero value is empty.
type Array struct {
	Place [2]int64 `json:"$array"`
}

// Len returns the count of the numbers.
func (a Array) Len() int { return int(a.Place[1]) }

// Slice returns the part of a that has the given start and length.
func (a Array) Slice(start, length int) Array {
	return Array{[2]int64{a.Place[0] + int64(start), int64(length)}}
}

// Reader reads the arrays of a file.
type Reader struct {
	content io.ReaderAt
	count   int64
}

// Is reports whether content is an exchange file.
func Is(content io.ReaderAt) bool {
	head := make([]byte, len(Magic))
	n, _ := content.ReadAt(head, 0)
	return string(head[:n]) == Magic
}

// Open decodes the JSON of a file into document.
func Open(content io.ReaderAt, size int64, document any) (*Reader, error) {
	var count [1]float64
	if _, err := content.ReadAt(bytesOf(count[:]), size-wordSize); err != nil || !(count[0] >= 0 && count[0] <= float64(size/wordSize-2)) {
		return nil, errDamaged
	}
	r := &Reader{content, int64(count[0])}
	start := (1 + r.count) * wordSize
	if err := json.NewDecoder(io.NewSectionReader(content, start, size-wordSize-start)).Decode(document); err != nil {
		return nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	return r, nil
}

// Floats returns the numbers of a, or nil if it is empty. It uses dst if that has room.
func (r *Reader) Floats(dst []float64, a Array) ([]float64, error) {
	start, length := a.Place[0], a.Place[1]
	switch {
	case start < 0 || length < 0 || length > r.count-start:
		return nil, errDamaged
	case length == 0:
		return nil, nil
	case cap(dst) < a.Len():
		dst = make([]float64, length)
	}
	_, err := r.content.ReadAt(bytesOf(dst[:length]), (1+start)*wordSize)
	return dst[:length], err
}

// Writer writes a file: any number of arrays, and then its JSON.
type Writer struct {
	w     io.Writer
	count int
	err   error
}

// NewWriter starts a file. Close reports any failure to write it.
func NewWriter(w io.Writer) *Writer {
	_, err := io.WriteString(w, Magic)
	return &Writer{w: w, err: err}
}

// AppendArray writes numbers, and appends to dst the JSON that stands for them.
func (w *Writer) AppendArray(dst []byte, numbers []float64) []byte {
	w.write(bytesOf(numbers))
	w.count += len(numbers)
	return fmt.Appendf(dst, `{"$array":[%d,%d]}`, w.count-len(numbers), len(numbers))
}

// Close ends the file with its JSON.
func (w *Writer) Close(document []byte) error {
	w.write(document)
	w.write(bytesOf([]float64{float64(w.count)}))
	return w.err
}

func (w *Writer) write(b []byte) {
	if w.err == nil {
		_, w.err = w.w.Write(b)
	}
}

func bytesOf(numbers []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(numbers))), wordSize*len(numbers))
}
