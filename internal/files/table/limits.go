package table

import (
	"fmt"
	"strings"
	"unsafe"
)

// Limits on what is read. They admit a dense covariance of 10,000 assets at full precision.
const (
	MaxBytes   = 4 << 30     // of a file, and of what it unpacks to
	MaxColumns = 200_000     // in a row
	MaxCells   = 150_000_000 // in a table
	maxLines   = 15_000_000
)

func tooManyCells(file string) error {
	return fmt.Errorf("%s has more than the limit of %d million cells", file, MaxCells/1_000_000)
}

func tooManyColumns(file string, line int) error {
	return Errorf(file, line, "the row has more than the limit of %d columns", MaxColumns)
}

func checkCounts(file string, lines, cells int) error {
	switch {
	case lines > maxLines:
		return fmt.Errorf("%s has more than the limit of %d million lines", file, maxLines/1_000_000)
	case cells > MaxCells:
		return tooManyCells(file)
	}
	return nil
}

// countSeparators counts a run of spaces as one.
func countSeparators(text string, separator byte) (n int) {
	if separator != ' ' {
		return strings.Count(text, string(separator))
	}
	for k := 1; k < len(text); k++ {
		if text[k] == ' ' && text[k-1] != ' ' {
			n++
		}
	}
	return n
}

// checkSize passes over a large text in pieces, so that one past the limits is refused before it is in memory.
func (s *Source) checkSize() error {
	if s.size < 128<<20 {
		return nil
	}
	buffer := make([]byte, 1<<20)
	var separator byte
	lines, cells, columns := 0, 0, 0
	for from := int64(0); from < s.size; from += int64(len(buffer)) {
		n, err := s.content.ReadAt(buffer[:min(int64(len(buffer)), s.size-from)], from)
		if n == 0 {
			return s.failed(err)
		}
		text := unsafe.String(&buffer[0], n)
		if from == 0 {
			separator = sniff(text)
		}
		ends, separators := strings.Count(text, "\n"), countSeparators(text, separator)
		lines, cells, columns = lines+ends, cells+ends+separators, columns+separators
		if ends > 0 || strings.Contains(text, "\r") {
			columns = 0
		}
		if columns > MaxColumns {
			return tooManyColumns(s.Name, lines+1)
		}
		if err := checkCounts(s.Name, lines, cells); err != nil {
			return err
		}
	}
	return nil
}
