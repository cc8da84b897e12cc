package table

import (
	"strings"
	"unicode"
)

// separators are in the order in which they win a tie: a comma is the likeliest to be part of a cell.
const separators = "\t;|,"

func (t *Table) readText(text string) error {
	s := splitter{text: text, line: 1}
	if s.separator = declaredSeparator(text); s.separator != 0 {
		_, s.text, _ = strings.Cut(text, "\n")
		s.line++
	} else {
		s.separator = sniff(text)
	}
	t.separator, t.quoted = s.separator, strings.Contains(text, `"`)
	lines, cells := strings.Count(text, "\n")+1, strings.Count(text, string(s.separator))
	if s.separator == ' ' {
		cells = min(cells, len(text)/2)
	}
	if lines > MaxCells/10 {
		return Errorf(t.Name, MaxCells/10, "the file has more than the limit of %d million lines", MaxCells/10_000_000)
	}
	if cells+lines > MaxCells {
		return t.tooManyCells()
	}
	// Room is reserved for ordinary rows only, so that a file of bare separators takes none.
	s.cells, t.Rows = make([]string, 0, min(cells+lines, len(text)/4)), make([]Row, 0, min(lines, len(text)/16))
	for gap := false; s.text != ""; {
		row := s.next()
		switch {
		case s.unclosed:
			return t.CellErrorf(row, len(row.Cells)-1, "a quotation mark is opened and never closed")
		case len(row.Cells) > MaxColumns:
			return t.Errorf(row, "the row has more than the limit of %d columns", MaxColumns)
		case row.Extent() == 0 || s.separator == '|' && isRule(row) || len(row.Cells) == 1 && strings.HasPrefix(row.Cells[0], "```"):
			s.cells, gap = s.cells[:len(s.cells)-len(row.Cells)], true
		default:
			row.AfterGap, gap = gap, false
			t.Rows = append(t.Rows, row)
		}
	}
	return nil
}

// isRule recognises the line under the header of a Markdown table.
func isRule(row Row) bool { return strings.Trim(strings.Join(row.Cells, ""), "-:+") == "" }

// declaredSeparator reads Excel's first line "sep=;".
func declaredSeparator(text string) byte {
	first, _, _ := strings.Cut(text[:min(len(text), 200)], "\n")
	if rest, found := strings.CutPrefix(strings.ToLower(strings.TrimPrefix(first, `"`)), "sep="); found && rest != "" && rest[0] < 0x80 && rest[0] != '"' {
		if rest == `\t` {
			return '\t'
		}
		return rest[0]
	}
	return 0
}

// sniff takes the separator that makes the most of the first rows into numbers and dates, in rows of one length.
func sniff(text string) byte {
	sample := text[:min(len(text), 1<<18)]
	present := strings.Map(func(r rune) rune {
		if strings.ContainsRune(sample, r) {
			return r
		}
		return -1
	}, separators)
	best, bestScore, bestShare := byte(','), 0, 0.0
	for _, c := range []byte(present) {
		if score, share := rate(sample, c); score > bestScore {
			best, bestScore, bestShare = c, score, share
		}
	}
	// Spaces are in most names, so they are tried only if nothing else splits the file well.
	if bestShare < 0.95 {
		if score, share := rate(sample, ' '); score > 2*bestScore && share > 0.5 && (bestShare < 0.5 || best == ',') && hasSpacedValues(sample) {
			return ' '
		}
	}
	return best
}

// hasSpacedValues tells whether most lines end in a space and a value.
func hasSpacedValues(sample string) bool {
	lines, valued := 0, 0
	for line := range strings.Lines(sample[:min(len(sample), 1<<14)]) {
		if words := strings.Fields(line); len(words) > 0 {
			lines++
			if len(words) > 1 && isValue(words[len(words)-1]) {
				valued++
			}
		}
	}
	return 2*valued >= lines
}

// rate scores a separator, and gives the share of the rows that it splits.
func rate(sample string, separator byte) (score int, share float64) {
	const rows, cells = 60, 30
	s := splitter{text: sample, separator: separator}
	widths, seen := map[int]int{}, 0
	for seen < rows && s.text != "" {
		s.cells = s.cells[:0]
		row := s.next()
		if row.Extent() == 0 {
			continue
		}
		if seen++; len(row.Cells) < 2 {
			continue
		}
		widths[len(row.Cells)]++
		for _, cell := range row.Cells[:min(len(row.Cells), cells)] {
			if isValue(cell) {
				score += len(cell)
			} else if cell != "" && strings.ContainsAny(cell[len(cell)-1:], separators) {
				score-- // a comma followed by a tab
			}
		}
	}
	commonest, split := 0, 0
	for _, n := range widths {
		commonest, split = max(commonest, n), split+n
	}
	return score + 4*commonest, float64(split) / float64(max(seen, 1))
}

func isValue(cell string) bool { return IsNumber(cell) || KindOfDate(cell) == WrittenDate }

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
