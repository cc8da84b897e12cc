package table

import (
	"bytes"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"unicode/utf8"
	"unsafe"
)

// Grid is a source that may be a clean table of numbers: a header line, then on each line a name
// and one plain number for each column. It is read in pieces, never held in memory.
type Grid struct {
	// Header holds the cells of the first line. The first stands above the names.
	Header []string

	source           *Source
	start            int64 // of the second line
	separator, point byte
	frame            *frameFile // set in place of these for a table from Python
}

// Grid reads the first line, and returns nil unless it is the header of such a table.
func (s *Source) Grid() *Grid {
	if s.workbook {
		return nil
	}
	if s.IsExchange() {
		return s.exchangeGrid()
	}
	var head, first, rest []byte
	for size, found := int64(1<<14), false; !found || len(rest) < 64 && int64(len(head)) < s.size; size *= 8 {
		var err error
		if head, err = s.head(size); err != nil {
			return nil
		}
		if first, rest, found = bytes.Cut(head, []byte("\n")); !found && (size >= s.size || size > 1<<24) {
			return nil
		}
	}
	line := strings.TrimSuffix(strings.TrimPrefix(string(first), bom), "\r")
	g := &Grid{source: s, start: int64(len(first)) + 1, point: '.'}
	k := strings.IndexAny(line, separators)
	if k < 0 || !isPlainText(line) || declaredSeparator(line) != 0 {
		return nil
	}
	if g.separator = line[k]; g.separator != ',' && bytes.IndexByte(rest, ',') >= 0 {
		g.point = ','
	}
	if s.opts.Decimal != "" && (s.opts.Decimal == "comma") != (g.point == ',') {
		return nil
	}
	split := splitter{text: line, separator: g.separator}
	header := split.next()
	if g.Header = header.Cells; split.unclosed || header.IsComment() || len(g.Header) < 2 || len(g.Header) > MaxColumns {
		return nil
	}
	return g
}

func isPlainText(s string) bool { return utf8.ValidString(s) && !strings.ContainsAny(s, "\x00\r") }

// Scan passes each row to use, from several goroutines and in no order; the arguments are valid only
// during the call. It returns false as soon as use does, or a line is not clean. The caller then
// reads Source.Table instead, which can say what is wrong.
func (g *Grid) Scan(use func(name string, values []float64) bool) (Precision, bool) {
	if g.frame != nil {
		return g.frame.scan(use)
	}
	// A piece fits in a core's cache, yet is many lines long, so that little is read twice.
	piece := max(1<<17, 300*int64(len(g.Header)))
	pieces := (g.source.size - g.start + piece - 1) / piece
	var next atomic.Int64
	var failed atomic.Bool
	workers := make([]gridWorker, min(int64(runtime.GOMAXPROCS(0)), pieces))
	var wg sync.WaitGroup
	for k := range workers {
		w := &workers[k]
		*w = gridWorker{Grid: g, use: use, powers: powersOfTen(), values: make([]float64, len(g.Header)-1)}
		wg.Go(func() {
			for i := next.Add(1) - 1; i < pieces && !failed.Load(); i = next.Add(1) - 1 {
				if from := g.start + i*piece; !w.scanPiece(from, min(from+piece, g.source.size)) {
					failed.Store(true)
				}
			}
		})
	}
	wg.Wait()
	var p Precision
	for k := range workers {
		p.Add(workers[k].precision)
	}
	// With three decimals or fewer, the mark might be a thousands separator.
	return p, !failed.Load() && (g.separator == ',' || p.Place < -3)
}

type gridWorker struct {
	*Grid
	use       func(name string, values []float64) bool
	powers    *powerTable
	buffer    []byte
	values    []float64
	precision Precision
}

// scanPiece reads the lines that begin in [from, to).
func (w *gridWorker) scanPiece(from, to int64) bool {
	// The byte before the piece tells whether a line begins at its start; the last line ends beyond it.
	overhang := 1<<10 + 28*int64(len(w.Header))
	size := min(to+overhang, w.source.size) - (from - 1)
	if padded := size + int64(len(window{})); int64(len(w.buffer)) < padded {
		w.buffer = make([]byte, padded)
	}
	w.buffer[size] = '\n'
	if n, _ := w.source.content.ReadAt(w.buffer[:size], from-1); int64(n) < size {
		return false
	}
	text := unsafe.String(&w.buffer[0], size)
	_, rest, _ := strings.Cut(text, "\n")
	for rest != "" && int64(len(text)-len(rest)) <= to-from {
		line, after, ended := strings.Cut(rest, "\n")
		if !ended && from-1+size < w.source.size {
			return false
		}
		if line = strings.TrimSuffix(line, "\r"); line != "" && !w.scanLine(line) {
			return false
		}
		rest = after
	}
	return true
}

// scanLine may look past the end of the line, as far as the buffer's padding.
func (w *gridWorker) scanLine(line string) bool {
	name, i := w.nameIn(line)
	if !isPlainText(name) {
		return false
	}
	padded := unsafe.Slice(unsafe.StringData(line), len(line)+len(window{}))
	precision, separator, point, values := w.precision, w.separator, w.point, w.values
	for j := range values {
		if i >= len(line) || line[i] != separator {
			return false
		}
		v, p, used := w.powers.scanWindow((*window)(padded[i+1:]), point)
		if used == 0 {
			if v, p, used = w.powers.scan(line[i+1:], point); used == 0 {
				return false
			}
		}
		if values[j], i = v, i+1+used; p.Digits > precision.Digits || p.Place < precision.Place {
			precision.Add(p)
		}
	}
	w.precision = precision
	return i == len(line) && w.use(clean(name), values)
}

// nameIn returns the first cell of a line and where it ends, which for an untidy cell is the end of the line.
func (g *Grid) nameIn(line string) (name string, end int) {
	if rest, quoted := strings.CutPrefix(line, `"`); quoted {
		name, _, _ = strings.Cut(rest, `"`)
		return name, len(name) + 2
	}
	if name, _, _ = strings.Cut(line, string(g.separator)); strings.IndexByte(name, '"') >= 0 {
		return name, len(line)
	}
	return name, len(name)
}
