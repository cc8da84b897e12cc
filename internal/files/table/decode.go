package table

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const bom = "\ufeff"

// IsWorkbook tells whether the source is an .xlsx file, which has a Table but no Text.
func (s *Source) IsWorkbook() bool { return s.workbook }

// Text returns the content as UTF-8, with each line ending in \n alone.
func (s *Source) Text() (string, error) {
	head, err := s.head(1 << 12)
	if err != nil {
		return "", err
	}
	if kind := foreignFormat(head); kind != "" {
		return "", fmt.Errorf("%s is %s", s.Name, kind)
	}
	if isBinary(head) {
		if k := bytes.IndexByte(head, 0); bytes.Count(head, []byte{0}) == 1 && bytes.Contains(head[:k], []byte("\n")) {
			return "", s.holdsNUL(head[:k])
		}
		return "", s.notText()
	}
	if err := s.checkSize(); err != nil {
		return "", err
	}
	b, err := s.head(s.size)
	if err != nil {
		return "", err
	}
	if wide := wideEncoding(head); wide != nil {
		if b, err = wide.NewDecoder().Bytes(b); err != nil {
			return "", s.failed(err)
		}
	} else if !utf8.Valid(b) {
		if b, err = s.fromCodePage(bytes.TrimPrefix(b, []byte(bom))); err != nil {
			return "", err
		}
	}
	b = bytes.TrimRight(bytes.TrimPrefix(b, []byte(bom)), "\x00\x1a") // DOS ends a file with Ctrl-Z.
	b = unifyLineEnds(b)
	if k := bytes.IndexByte(b, 0); k >= 0 {
		return "", s.holdsNUL(b[:k])
	}
	// Nothing else refers to b, so a file of hundreds of megabytes need not be copied.
	return unsafe.String(unsafe.SliceData(b), len(b)), nil
}

func (s *Source) holdsNUL(before []byte) error {
	return Errorf(s.Name, 1+bytes.Count(before, []byte("\n")), "the line holds a NUL byte, so the file is damaged or is not text")
}

func (s *Source) notText() error {
	return fmt.Errorf("%s is not text; save it as CSV or .xlsx", s.Name)
}

func isBinary(head []byte) bool {
	text := bytes.TrimRight(head, "\x00")
	return len(head) > 0 && wideEncoding(head) == nil && (len(text) == 0 || bytes.IndexByte(text, 0) >= 0)
}

// foreignFormat names the formats that are most often passed by mistake, with a remedy.
func foreignFormat(head []byte) string {
	text := strings.ToLower(strings.TrimLeft(string(head), " \t\r\n"+bom))
	has := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case has("\xd0\xcf\x11\xe0"):
		return "an old .xls workbook, or one with a password; save it as .xlsx or CSV"
	case has("%PDF-"):
		return "a PDF document; save the table as CSV"
	case has("PAR1\x15"), has("ARROW1"):
		return "a Parquet or Arrow file; save it as CSV"
	case has("\xfd7zXZ"), has("7z\xbc\xaf"), has("\x28\xb5\x2f\xfd"), has("Rar!\x1a"), has("BZh91AY"), isPacked(head):
		return "packed in a way that is not read; unpack it first, or use one layer of gzip or zip"
	case strings.HasPrefix(text, "<!doctype"), strings.HasPrefix(text, "<html"), strings.HasPrefix(text, "<?xml"):
		return "a web page or XML, not a table; if it is a download, check that it worked"
	case strings.HasPrefix(text, "{\""), strings.HasPrefix(text, "{\n"), strings.HasPrefix(text, "[{"):
		return "JSON, not a table; save it as CSV"
	}
	return ""
}

// wideEncoding recognises UTF-16 and UTF-32 by their marks, and UTF-16 also by where the zero bytes of Latin text fall.
func wideEncoding(head []byte) encoding.Encoding {
	var zeros [2]int
	for k, c := range head {
		if c == 0 {
			zeros[k%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(head)/4 && zeros[1-side] <= len(head)/32 }
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// unifyLineEnds works in place. Python on Windows can write \r\r\n, which is one line end too.
func unifyLineEnds(b []byte) []byte {
	if bytes.IndexByte(b, '\r') < 0 {
		return b
	}
	out := b[:0]
	for {
		line, rest, found := bytes.Cut(b, []byte("\r"))
		if out = append(out, line...); !found {
			return out
		}
		if b = rest; !bytes.HasPrefix(b, []byte("\n")) && !bytes.HasPrefix(b, []byte("\r\n")) {
			out = append(out, '\n')
		}
	}
}
