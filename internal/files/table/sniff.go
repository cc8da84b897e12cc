package table

import "strings"

// separators are in the order in which they win a tie: a comma is the likeliest to be part of a cell.
const separators = "\t;|,"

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
