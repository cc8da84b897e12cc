package table

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

const otherScripts = "windows-1251, gbk, big5, shift_jis or euc-kr"

// telltales are the words for a date and a closing price, whose bytes give a code page away.
var telltales = []struct{ page, words string }{
	{"windows-1251", "Дата ДАТА дата"}, {"gbk", "日期 收盘"}, {"big5", "日期 收盤"}, {"shift_jis", "日付 終値 年月日"}, {"euc-kr", "날짜 일자 종가"},
}

// codePage takes the names that browsers and Python know. It is nil for any other.
func codePage(name string) encoding.Encoding {
	name = strings.ToLower(name)
	if alias := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "latin-1": "latin1", "mac_roman": "macintosh"}[name]; alias != "" {
		name = alias
	}
	page, err := htmlindex.Get(name)
	if err != nil {
		return nil
	}
	return page
}

// fromCodePage decodes text that is not UTF-8.
func (s *Source) fromCodePage(b []byte) ([]byte, error) {
	name := s.opts.Encoding
	if name == "" {
		if name = tellCodePage(b[:min(len(b), 1<<12)]); name == "" {
			return s.fromWindows1252(b)
		}
		s.guess = "the text is read as " + name + " (--encoding overrides this)"
	}
	out, err := codePage(name).NewDecoder().Bytes(b)
	if err != nil {
		return nil, s.failed(err)
	}
	if before, _, faulty := bytes.Cut(out, []byte("\ufffd")); faulty {
		return nil, Errorf(s.Name, 1+bytes.Count(before, []byte("\n")), "the line is not in %s; see --encoding, or save the file as UTF-8", name)
	}
	return out, nil
}

func tellCodePage(head []byte) string {
	for _, t := range telltales {
		for word := range strings.FieldsSeq(t.words) {
			if encoded, err := codePage(t.page).NewEncoder().Bytes([]byte(word)); err == nil && bytes.Contains(head, encoded) {
				return t.page
			}
		}
	}
	return ""
}

// fromWindows1252 keeps what is UTF-8, since files are sometimes joined or edited from both.
func (s *Source) fromWindows1252(b []byte) ([]byte, error) {
	out, number := make([]byte, 0, len(b)+len(b)/16), 0
	mixed := isMostlyUTF8(b)
	for line := range bytes.Lines(b) {
		if number++; utf8.Valid(line) {
			out = append(out, line...)
			continue
		}
		start := len(out)
		for rest := line; len(rest) > 0; {
			r, size := utf8.DecodeRune(rest)
			if size == 1 || !mixed {
				r, size = charmap.Windows1252.DecodeByte(rest[0]), 1
			}
			out, rest = utf8.AppendRune(out, r), rest[size:]
		}
		if !mixed && isOtherScript(line) {
			return nil, Errorf(s.Name, number, "%s is not UTF-8 and does not look like Windows-1252; pass --encoding with its code page, such as %s",
				firstAccented(out[start:]), otherScripts)
		}
		if s.guess == "" {
			s.guess = fmt.Sprintf("the text is read as Windows-1252, as in %s (--encoding overrides this)", firstAccented(out[start:]))
		}
	}
	return out, nil
}

// isMostlyUTF8 tells whether more characters beyond ASCII are UTF-8 than not.
func isMostlyUTF8(b []byte) bool {
	balance := 0
	for _, r := range string(b) {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance > 0
}

// isOtherScript looks for what western text does not have: four such bytes in a row, leaving aside
// punctuation and spaces, or the bytes with which Japanese kana begin.
func isOtherScript(line []byte) bool {
	run, kana := 0, 0
	for _, c := range line {
		if run++; c <= 0xa0 {
			run = 0
		}
		if 0x81 <= c && c <= 0x83 {
			kana++
		}
		if run == 4 || kana == 3 {
			return true
		}
	}
	return false
}

// firstAccented quotes the first cell of a line that is not ASCII.
func firstAccented(line []byte) string {
	for cell := range strings.FieldsFuncSeq(string(line), func(r rune) bool { return strings.ContainsRune(separators+"\"\r\n", r) }) {
		if len(cell) > utf8.RuneCountInString(cell) {
			return Quote(cell)
		}
	}
	return Quote("")
}
