package table

import (
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Moment is a date and a time of day as they are written, in seconds since 1970. A zone does not
// move it: the close of 2 January in Tokyo and that in New York belong to the same date.
type Moment int64

const secondsPerDay = 24 * 60 * 60

// Day returns the number of days since 1970.
func (m Moment) Day() int {
	const offset = 1 << 22 // days, to make the division round down
	return int((m+offset*secondsPerDay)/secondsPerDay) - offset
}

func (m Moment) time() time.Time { return time.Unix(int64(m), 0).UTC() }

// DayTime returns the start of a day that is counted from 1970.
func DayTime(day int) time.Time { return time.Unix(int64(day)*secondsPerDay, 0).UTC() }

// DateKind says whether a cell may be a date.
type DateKind int

// The kinds, from the least to the most certain.
const (
	NoDate      DateKind = iota
	CountedDate          // a year, an Excel serial or a Unix time, which may as well be a price
	PackedDate           // YYYYMMDD or YYYYMM
	WrittenDate          // with separators or a month's name
)

// KindOfDate classifies a cell. A written date need not exist, so that 2024-02-30 is reported and not passed over.
func KindOfDate(cell string) DateKind { return parseDate(cell).kind }

// stamp is a date whose parts may not yet have been told apart.
type stamp struct {
	kind    DateKind
	parts   [3]int // year, month and day unless open; a day of zero is the month's last
	open    bool   // the parts are as written, and the column decides their order
	short   bool   // an open date has a year of two digits
	dashes  bool
	serial  bool
	seconds int
}

func parseDate(cell string) stamp {
	if len(cell) < 4 || len(cell) > 80 {
		return stamp{}
	}
	if len(cell) == 10 && cell[4] == '-' && cell[7] == '-' {
		y, errY := strconv.Atoi(cell[:4])
		if m, d := twoDigits(cell[5:]), twoDigits(cell[8:]); errY == nil && m > 0 && d > 0 {
			return stamp{kind: WrittenDate, parts: [3]int{y, m, d}}
		}
	}
	if whole, fraction, _ := strings.Cut(strings.Replace(cell, ",", ".", 1), "."); isDigits(whole) && (fraction == "" || isDigits(fraction)) {
		return numericDate(whole, fraction)
	}
	date, seconds, ok := cutTime(cell)
	if !ok {
		return stamp{}
	}
	s := writtenDate(date)
	s.seconds = seconds
	return s
}

func twoDigits(s string) int {
	if len(s) < 2 || s[0]-'0' > 9 || s[1]-'0' > 9 {
		return -1
	}
	return 10*int(s[0]-'0') + int(s[1]-'0')
}

func isYear(y int) bool { return 1600 <= y && y < 2300 }

func numericDate(whole, fraction string) stamp {
	n, err := strconv.ParseInt(whole, 10, 64)
	if err != nil {
		return stamp{}
	}
	k := int(n % 1e8)
	switch isWhole := strings.Trim(fraction, "0") == ""; {
	case len(whole) == 5 && 10000 <= k && k < 80000:
		part, _ := strconv.ParseFloat("0."+fraction+"0", 64)
		return stamp{kind: CountedDate, serial: true, parts: [3]int{k}, seconds: int(part*secondsPerDay + 0.5)}
	case !isWhole:
	case len(whole) == 4 && isYear(k):
		return stamp{kind: CountedDate, parts: [3]int{k, 12, 0}}
	case len(whole) == 6 && isYear(k/100) && 1 <= k%100 && k%100 <= 12:
		return stamp{kind: PackedDate, parts: [3]int{k / 100, k % 100, 0}}
	case len(whole) == 8 && isYear(k/10000) && k/100%100 <= 12 && 1 <= k%100 && k%100 <= 31:
		return stamp{kind: PackedDate, parts: [3]int{k / 10000, k / 100 % 100, k % 100}}
	case len(whole)%3 == 0 && len(whole) >= 12 && whole[0] >= '3', len(whole)%3 == 1 && len(whole) >= 13:
		return numericDate(whole[:len(whole)-3], "") // milliseconds and finer
	case len(whole) == 9 && n >= 3e8, len(whole) == 10 && n < 4e9:
		t := time.Unix(n, 0).UTC()
		return stamp{kind: CountedDate, parts: [3]int{t.Year(), int(t.Month()), t.Day()}, seconds: int(n % secondsPerDay)}
	}
	return stamp{}
}

// cutTime takes a time of day, and the zone after it, out of a cell.
func cutTime(cell string) (date string, seconds int, ok bool) {
	colon := strings.IndexByte(cell, ':')
	if colon < 0 {
		if len(cell) >= 15 && cell[8] == 'T' && isDigits(cell[:8]) && isDigits(cell[9:15]) { // 20240102T160000
			return cutTime(cell[:11] + ":" + cell[11:13] + ":" + cell[13:15])
		}
		if k := strings.LastIndexByte(cell, ' '); k >= 8 && strings.ContainsAny(cell[:k], "0123456789") && isDottedTime(cell[k+1:]) {
			return cutTime(cell[:k] + strings.ReplaceAll(cell[k:], ".", ":"))
		}
		return strings.TrimSuffix(cell, "Z"), 0, true
	}
	if (colon == 7 || colon == 9) && isDigits(cell[:2]) && monthNamed(strings.ToLower(cell[2:5])) > 0 && isDigits(cell[5:colon]) { // SAS: 02OCT2024:16:00:00
		return cutTime(cell[:colon] + " " + cell[colon+1:])
	}
	date = strings.TrimRight(cell[:colon], "0123456789")
	hour, err := strconv.Atoi(cell[len(date):colon])
	minute, rest := twoDigits(cell[colon+1:]), cell[min(colon+3, len(cell)):]
	if err != nil || hour > 24 || minute < 0 || minute > 59 {
		return "", 0, false
	}
	if n := len(date); n > 1 && (date[n-1] == '+' || date[n-1] == '-') { // only a zone
		return date[:n-1], 0, true
	}
	if strings.HasPrefix(rest, ":") {
		seconds = max(0, twoDigits(rest[1:]))
	}
	if n := len(strings.TrimRight(date, " ")); n > 6 && date[n-1] >= utf8.RuneSelf && halvesOfDay[date[n-6:n]] != "" {
		date, rest = date[:n-6], rest+halvesOfDay[date[n-6:n]]
	}
	words := strings.Fields(strings.ToLower(rest))
	for k, word := range words {
		switch word = strings.TrimLeft(strings.ReplaceAll(word, ".", ""), ":0123456789"); {
		case word == "pm":
			hour = hour%12 + 12
		case word == "am":
			hour %= 12
		case word == "" && k == len(words)-1 && len(words[k]) == 4 && isDigits(words[k]): // Tue Jan 2 16:00:00 2024
			date += words[k]
		}
	}
	return strings.TrimSuffix(date, "T"), min(3600*hour+60*minute+seconds, secondsPerDay-1), true
}

// isDottedTime recognises 16.00.00 and 9.30, as Italian and Nordic clocks write them.
func isDottedTime(word string) bool {
	parts := strings.Split(word, ".")
	return len(parts) > 1 && len(parts) < 4 && len(parts[1]) == 2 && !slices.ContainsFunc(parts, func(p string) bool { return len(p) > 2 || !isDigits(p) })
}

// tokens cuts a date into its numbers and words. It fails on any other character than the usual separators.
func tokens(date string) (numbers, words []string, ok bool) {
	for date != "" {
		r, size := utf8.DecodeRuneInString(date)
		switch {
		case '0' <= r && r <= '9':
			size = len(date) - len(strings.TrimLeft(date, "0123456789"))
			numbers = append(numbers, date[:size])
		case unicode.IsLetter(r):
			size = len(date) - len(strings.TrimLeftFunc(date, unicode.IsLetter))
			if word := strings.ToLower(date[:size]); !strings.Contains(fillers, " "+word+" ") {
				words = append(words, word)
			}
		case !strings.ContainsRune("-/.,'_–()", r) && !unicode.IsSpace(r):
			return nil, nil, false
		}
		date = date[size:]
	}
	words = dropWeekday(words, len(numbers))
	return numbers, words, len(numbers) > 0 && len(words) < 2
}

// FullYear takes a year of two digits to lie from 1950 to 2049.
func FullYear(y int) int {
	switch {
	case y < 50:
		return 2000 + y
	case y < 100:
		return 1900 + y
	}
	return y
}

func writtenDate(date string) stamp {
	numbers, words, ok := tokens(strings.TrimPrefix(date, "X")) // R puts an X before a header that begins with a digit.
	if !ok || date[0] == '-' || date[0] == '(' {
		return stamp{}
	}
	if len(numbers) == 6 && len(numbers[0]) == 4 && len(numbers[3]) == 4 { // a period of pandas, named for its end
		numbers = numbers[3:]
	}
	// The shape has a letter for each number: y if it is a year of four digits, and otherwise n.
	shape, v := "", make([]int, len(numbers))
	for k, text := range numbers {
		v[k], _ = strconv.Atoi(text)
		switch {
		case len(text) == 8 && len(numbers) == 1 && words == nil:
			return numericDate(text, "")
		case len(text) == 4 && isYear(v[k]):
			shape += "y"
		case len(text) <= 2:
			shape += "n"
		default:
			return stamp{}
		}
	}
	on := func(y, m, d int) stamp { return stamp{kind: WrittenDate, parts: [3]int{FullYear(y), m, d}} }
	word := strings.Join(words, "")
	if month := monthNamed(word); month > 0 {
		switch shape {
		case "ny", "nn":
			return on(v[1], month, nonZero(v[0]))
		case "yn":
			return on(v[0], month, nonZero(v[1]))
		case "y", "n":
			return on(v[0], month, 0)
		}
		return stamp{}
	}
	if shape == "ny" {
		shape, v[0], v[1] = "yn", v[1], v[0]
	}
	switch word + ":" + shape {
	case ":ynn":
		return on(v[0], v[1], nonZero(v[2]))
	case ":nny", ":nnn":
		if strings.Contains(date, ",") {
			break
		}
		return stamp{kind: WrittenDate, parts: [3]int(v), open: true, short: shape == "nnn", dashes: strings.Contains(date, "-")}
	case ":yn", "m:yn":
		if !strings.ContainsAny(date, "., ") {
			return on(v[0], v[1], 0)
		}
	case "q:yn":
		return on(v[0], 3*v[1], 0)
	}
	return stamp{}
}

// nonZero keeps a day that is written as 0 from standing for the month's last.
func nonZero(day int) int {
	if day == 0 {
		return -1
	}
	return day
}

// SerialDay turns a spreadsheet's number for a date into days since 1970.
func (t *Table) SerialDay(serial int) int {
	if t.from1904 {
		return serial - 24107
	}
	return serial - 25569
}

// moment puts the parts in the given order, if they are open, and is false if there is no such date.
func (t *Table) moment(s stamp, order string) (Moment, bool) {
	y, m, d := s.parts[0], s.parts[1], s.parts[2]
	switch {
	case s.kind == NoDate:
		return 0, false
	case s.serial:
		return Moment(t.SerialDay(y))*secondsPerDay + Moment(s.seconds), true
	case !s.open:
	case order == "dmy":
		y, d = FullYear(d), nonZero(y)
	case order == "mdy":
		y, m, d = FullYear(d), y, nonZero(m)
	case s.short:
		y, d = FullYear(y), nonZero(d)
	default:
		return 0, false
	}
	date := time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	if d == 0 {
		date = time.Date(y, time.Month(m)+1, 0, 0, 0, 0, 0, time.UTC)
	}
	return Moment(date.Unix()) + Moment(s.seconds), isYear(y) && int(date.Month()) == m && (d == 0 || date.Day() == d)
}
