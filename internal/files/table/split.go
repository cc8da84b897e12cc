package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

func (t *Table) readText(text string) error {
	line := 1
	if t.separator = declaredSeparator(text); t.separator != 0 {
		_, text, _ = strings.Cut(text, "\n")
		line++
	} else {
		t.separator = sniff(text)
	}
	t.quoted = strings.Contains(text, `"`)
	parts, err := t.cutParts(text, line, 1<<20)
	if err != nil {
		return err
	}
	kernel.Parallel(len(parts), func(k int) { parts[k].read(t) })
	// A quoted cell may run on into the next part.
	if len(parts) > 1 && slices.ContainsFunc(parts, func(p *part) bool { return p.unclosed }) {
		if parts, err = t.cutParts(text, line, len(text)); err != nil {
			return err
		}
		parts[0].read(t)
	}
	rows, gap := make([][]Row, len(parts)), false
	for k, p := range parts {
		if p.err != nil {
			return p.err
		}
		if rows[k] = p.rows; len(p.rows) > 0 {
			p.rows[0].AfterGap = p.rows[0].AfterGap || gap
		}
		gap = p.gap
	}
	t.Rows = slices.Concat(rows...)
	return nil
}

// part is whole lines of a text, which one core splits.
type part struct {
	splitter
	lines, separators int

	rows []Row
	gap  bool // the last line was empty
	err  error
}

// cutParts cuts the text at the first line end after every size bytes, and holds it to the limits.
func (t *Table) cutParts(text string, line, size int) (parts []*part, err error) {
	for cells := 0; text != ""; {
		_, rest, _ := strings.Cut(text[min(size, len(text)):], "\n")
		p := &part{splitter: splitter{text: text[:len(text)-len(rest)], separator: t.separator, line: line}}
		p.lines, p.separators = strings.Count(p.text, "\n"), countSeparators(p.text, t.separator)
		text, line, cells, parts = rest, line+p.lines, cells+p.lines+p.separators, append(parts, p)
		if err := checkCounts(t.Name, line, cells); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

func (p *part) read(t *Table) {
	// Room is reserved for ordinary rows only, so that a file of bare separators takes none.
	p.cells, p.rows = make([]string, 0, min(p.separators+p.lines+1, len(p.text)/2)), make([]Row, 0, min(p.lines+1, len(p.text)/16))
	for p.text != "" && p.err == nil {
		switch row := p.next(); {
		case p.unclosed:
			p.err = t.CellErrorf(row, len(row.Cells)-1, "a quotation mark is opened and never closed")
		case len(row.Cells) > MaxColumns:
			p.err = tooManyColumns(t.Name, row.Line)
		case row.Extent() == 0 || p.separator == '|' && isRule(row) || len(row.Cells) == 1 && strings.HasPrefix(row.Cells[0], "```"):
			p.cells, p.gap = p.cells[:len(p.cells)-len(row.Cells)], true
		default:
			row.AfterGap, p.gap = p.gap, false
			p.rows = append(p.rows, row)
		}
	}
}

// isRule recognises the line under the header of a Markdown table.
func isRule(row Row) bool { return strings.Trim(strings.Join(row.Cells, ""), "-:+") == "" }

// splitter cuts text into rows as RFC 4180 says, but allows padding and stray quotation marks.
// A space as separator stands for any run of spaces.
type splitter struct {
	text      string
	separator byte
	line      int
	cells     []string // backs the rows
	unclosed  bool
}

func (s *splitter) next() Row {
	first, line := len(s.cells), s.line
	rest, after, _ := strings.Cut(s.text, "\n")
	for more := true; more && len(s.cells)-first <= MaxColumns; {
		if rest == "" || rest[0] <= '"' || rest[0] == '=' {
			if rest = s.skipPadding(rest); rest == "" && s.separator == ' ' && len(s.cells) > first {
				break
			}
			if strings.HasPrefix(rest, `"`) || strings.HasPrefix(rest, `="`) {
				rest, after, more = s.quotedCell(rest, after)
				continue
			}
		}
		k := strings.IndexByte(rest, s.separator)
		if more = k >= 0; !more {
			k = len(rest)
		}
		s.cells, rest = append(s.cells, clean(rest[:k])), rest[min(k+1, len(rest)):]
	}
	s.text = after
	s.line++
	return Row{Line: line, Cells: s.cells[first:len(s.cells):len(s.cells)]}
}

func (s *splitter) skipPadding(rest string) string {
	if s.separator == '\t' {
		return strings.TrimLeft(rest, " ")
	}
	return strings.TrimLeft(rest, " \t")
}

// quotedCell reads the cell that begins rest, the remainder of a line, and may go on into the lines after it.
// Excel's ="007" is the text 007.
func (s *splitter) quotedCell(rest, after string) (newRest, newAfter string, more bool) {
	_, rest, _ = strings.Cut(rest, `"`)
	var pieces []string
	for {
		piece, tail, closed := strings.Cut(rest, `"`)
		pieces = append(pieces, piece)
		switch {
		case closed && strings.HasPrefix(tail, `"`):
			pieces, rest = append(pieces, `"`), tail[1:]
		case closed:
			stray, tail, more := strings.Cut(tail, string(s.separator))
			if stray != "" {
				pieces = append(pieces, stray)
			}
			s.cells = append(s.cells, clean(unformula(strings.Join(pieces, ""))))
			return tail, after, more
		case after == "":
			s.cells, s.unclosed = append(s.cells, piece), true
			return "", "", false
		default:
			pieces = append(pieces, "\n")
			rest, after, _ = strings.Cut(after, "\n")
			s.line++
		}
	}
}

func unformula(cell string) string {
	if len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.IndexByte(cell[2:], '"') == len(cell)-3 {
		return cell[2 : len(cell)-1]
	}
	return cell
}

// clean takes padding and the protection against formulas off a cell.
func clean(cell string) string {
	if cell == "" || cell[0]-'(' < 0x7f-'(' && cell[len(cell)-1]-'!' < 0x7f-'!' {
		return cell
	}
	return unprotect(trim(cell))
}

func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}
