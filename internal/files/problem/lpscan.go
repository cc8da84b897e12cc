package problem

import (
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind int

const (
	endOfText tokenKind = iota
	nameToken
	labelToken // a name and the colon after it
	numberToken
	signToken
	relationToken // its text is <, > or =
	markToken     // one of [ ] * ^ / : or ->
)

// scanner stands on one token of an LP file. A copy looks ahead without moving the original.
type scanner struct {
	kind tokenKind
	text string
	line int
	// opensLine says that the token is the first on its line.
	opensLine bool
	// spaced says that the file is from Gurobi or HiGHS. They put a space after every name and number, and write
	// names such as flow_a-b and 2nd as they are.
	spaced bool
	rest   string
}

func newScanner(text string) scanner {
	head := text[:min(len(text), 1<<10)]
	spaced := strings.Contains(head, `\ LP format - for model browsing`) || strings.Contains(head, `\ File written by HiGHS`)
	return scanner{rest: "\n" + text, spaced: spaced}.next()
}

func (s scanner) is(mark string) bool { return s.kind == markToken && s.text == mark }

func (s scanner) isWord(word string) bool {
	return s.kind == nameToken && strings.EqualFold(s.text, word)
}

// next returns the scanner at the following token.
func (s scanner) next() scanner {
	last := s.line
	s.skipBlanks()
	s.opensLine = s.line > last
	size := 1
	switch rest := s.rest; {
	case rest == "":
		return scanner{line: max(last, 1), opensLine: true}
	case s.opensLine && labelLength(rest) > 0:
		s.kind, size = labelToken, labelLength(rest)
	case strings.HasPrefix(rest, "->"):
		s.kind, size = markToken, 2
	case rest[0] == '+' || rest[0] == '-':
		s.kind = signToken
	case strings.IndexByte("<>=", rest[0]) >= 0:
		s.kind, s.text, s.rest = relationToken, rest[:1], rest[1:]
		if len(rest) > 1 && (rest[1] == '=' || rest[0] == '=' && (rest[1] == '<' || rest[1] == '>')) {
			if s.rest = rest[2:]; rest[0] == '=' {
				s.text = rest[1:2]
			}
		}
		return s
	case strings.IndexByte("[]*^/:", rest[0]) >= 0:
		s.kind = markToken
	default:
		s.kind, size = s.word()
	}
	s.text, s.rest = s.rest[:size], s.rest[size:]
	if after, found := strings.CutPrefix(strings.TrimLeft(s.rest, " \t"), ":"); found && (s.kind == nameToken || s.kind == labelToken) {
		s.kind, s.rest = labelToken, after
	}
	return s
}

// word measures the number or the name that comes next.
func (s scanner) word() (tokenKind, int) {
	if n := numberLength(s.rest); n > 0 && (!s.spaced || nameLength(s.rest[n:]) == 0) {
		return numberToken, n
	}
	n := nameLength(s.rest)
	if s.spaced && n < len(s.rest) && (s.rest[n] == '-' || s.rest[n] == '+') {
		n = max(n, strings.IndexAny(s.rest, " \t\n"))
	}
	return nameToken, n
}

// skipBlanks passes over space and comments, which run from a backslash to the end of the line.
func (s *scanner) skipBlanks() {
	for s.rest != "" {
		r, size := utf8.DecodeRuneInString(s.rest)
		switch {
		case r == '\n':
			s.line++
		case r == '\\':
			comment, _, _ := strings.Cut(s.rest, "\n")
			size = len(comment)
		case !unicode.IsSpace(r):
			return
		}
		s.rest = s.rest[size:]
	}
}

// labelLength measures a word that a colon follows. At the start of a line it may hold what other names may not, as cap-1 does.
func labelLength(text string) int {
	n := strings.IndexAny(text, " \t\n\\:")
	if n < 0 || !strings.HasPrefix(strings.TrimLeft(text[n:], " \t"), ":") {
		return 0
	}
	return n
}

func numberLength(text string) int {
	digitsFrom := func(k int) int { return len(text) - len(strings.TrimLeft(text[k:], "0123456789")) }
	n := digitsFrom(0)
	if strings.HasPrefix(text[n:], ".") && digitsFrom(n+1) > 1 {
		n = digitsFrom(n + 1)
	}
	if n == 0 || n+1 >= len(text) || text[n]|' ' != 'e' {
		return n
	}
	exponent := n + 1
	if text[exponent] == '+' || text[exponent] == '-' {
		exponent++
	}
	if end := digitsFrom(exponent); end > exponent {
		return end
	}
	return n
}

// nameLength measures a name. An operator ends it, but not within its own brackets, as in flow[a-b,2] or x(-1).
func nameLength(text string) int {
	depth, operator := 0, 0 // the first operator within brackets that are still open
	for k, r := range text {
		switch {
		case unicode.IsSpace(r) || r == '\\':
			return cmp.Or(operator, k)
		case r == '[' || r == '(':
			depth++
		case depth > 0 && (r == ']' || r == ')'):
			if depth--; depth == 0 {
				operator = 0
			}
		case strings.ContainsRune("+-<>=:*^]", r):
			if operator = cmp.Or(operator, k); depth == 0 {
				return k
			}
		}
	}
	return cmp.Or(operator, len(text))
}
