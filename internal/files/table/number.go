package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Number is the content of a cell.
type Number struct {
	// Value may be infinite. A percent sign has been applied to it.
	Value   float64
	Percent bool
	// Currency is the sign or code beside the number.
	Currency  string
	Precision Precision
}

// Numbers reads cells that share a decimal mark.
type Numbers struct {
	point  byte
	stored bool // a workbook stores its numbers with a point, whatever its text cells use
	powers *powerTable
}

func numbersWith(point byte) Numbers { return Numbers{point: point, powers: powersOfTen()} }

// PlainNumbers reads numbers with a decimal point.
func PlainNumbers() Numbers { return numbersWith('.') }

// IsMissing tells whether a cell is empty or holds a usual mark for a missing value.
func IsMissing(cell string) bool {
	if len(cell) > 24 || len(cell) > 0 && cell[len(cell)-1]-'0' <= 9 {
		return false
	}
	switch cell = strings.ToLower(cell); cell {
	case "", "na", "n/a", "n.a.", "n.a", "nan", "-nan", "null", "none", "nil", ".", "..", "...", "-", "--", "---", "–", "—",
		"?", "<na>", "#na", `\n`, "nd", "n/d", "missing", "#nv", "#n/d", "#n/b", "k.a.", "nat", "$-", "$ -", "#null!",
		"#value!", "#div/0!", "#н/д", "#wert!", "#valeur!", "#¡valor!", "#valore!", "#waarde!", "#saknas!", "#i/t", "#puuttuu!", "#yok", "n/c", "n.d.",
		"#ref!", "#num!", "#name?":
		return true
	}
	return strings.HasPrefix(cell, "#n/a")
}

// IsNumber tells whether a cell holds a number with either decimal mark.
func IsNumber(cell string) bool {
	_, ok := numbersWith('.').Parse(cell)
	if !ok && strings.ContainsAny(cell, ",.") {
		_, ok = numbersWith(',').Parse(cell)
	}
	return ok && strings.ContainsFunc(cell, unicode.IsDigit) // INF is a ticker too.
}

// Parse reads a cell. It is false for a missing value, as for anything else that is not a number.
func (n Numbers) Parse(cell string) (Number, bool) {
	point := n.point
	if n.stored {
		point = '.'
	}
	if v, p, used := n.powers.scan(cell, point); used == len(cell) && used > 0 {
		return Number{Value: v, Precision: p}, true
	}
	d, ok := undress(narrow(cell))
	if !ok {
		return Number{}, false
	}
	number := Number{Percent: d.shift != 0, Currency: d.currency}
	if lower := strings.ToLower(d.core); lower == "inf" || lower == "infinity" || lower == "∞" {
		number.Value = math.Inf(1)
	} else {
		plain, ok := ungroup(d.core, n.point, d.shift)
		used := 0
		if number.Value, number.Precision, used = n.powers.scan(plain, n.point); !ok || used != len(plain) {
			return Number{}, false
		}
	}
	if d.negative {
		number.Value = -number.Value
	}
	return number, true
}

// narrow turns the full-width digits and signs of East Asian keyboards into ASCII.
func narrow(cell string) string {
	if strings.IndexByte(cell, 0xef) < 0 {
		return cell
	}
	return width.Fold.String(cell)
}

// dressed is a number and what stands around it.
type dressed struct {
	core     string
	negative bool
	shift    int // the power of ten that a percent sign stands for
	currency string
}

var currencies = []string{"US$", "AU$", "CA$", "HK$", "NZ$", "R$", "A$", "C$", "S$", "USD", "EUR", "GBP", "GBX", "GBp", "CHF",
	"JPY", "CNY", "CAD", "AUD", "NZD", "HKD", "SGD", "SEK", "NOK", "DKK", "PLN", "CZK", "HUF", "INR", "BRL", "MXN", "ZAR",
	"KRW", "TRY", "kr.", "kr", "zł", "Kč", "Fr.", "Rs.", "$", "€", "£", "¥", "₹", "₩", "₽", "₺", "₪", "฿", "₫", "₴", "円", "元", "원", "руб.", "руб", "р."}

// IsCurrency tells whether a cell is only the sign or the code of a currency.
func IsCurrency(cell string) bool { return slices.Contains(currencies, cell) }

// undress takes off one sign, one currency and one percent sign, in any order.
func undress(cell string) (dressed, bool) {
	d := dressed{core: strings.TrimPrefix(cell, "'")} // a spreadsheet's mark for text
	signed := false
	for d.core != "" && (d.core[0]-'0' > 9 || d.core[len(d.core)-1]-'0' > 9) {
		switch {
		case !signed && strings.HasPrefix(d.core, "(") && d.cutSuffix(")"):
			d.core, d.negative, signed = d.core[1:], true, true
		case !signed && (d.cutPrefix("-", "−", "–") || d.cutSuffix("-")):
			d.negative, signed = true, true
		case !signed && d.cutPrefix("+"):
			signed = true
		case d.shift == 0 && (d.cutSuffix("%") || d.cutPrefix("%")):
			d.shift = -2
		case d.shift == 0 && d.cutSuffix("bps", "bp"):
			d.shift = -4
		case d.currency == "" && d.cutCurrency():
		default:
			return d, true
		}
		d.core = strings.TrimSpace(d.core)
	}
	return d, d.core != ""
}

func (d *dressed) cutPrefix(marks ...string) bool {
	return slices.ContainsFunc(marks, func(mark string) (found bool) {
		d.core, found = strings.CutPrefix(d.core, mark)
		return found
	})
}

func (d *dressed) cutSuffix(marks ...string) bool {
	return slices.ContainsFunc(marks, func(mark string) (found bool) {
		d.core, found = strings.CutSuffix(d.core, mark)
		return found
	})
}

func (d *dressed) cutCurrency() bool {
	for _, c := range currencies {
		if d.cutPrefix(c) || d.cutSuffix(c) {
			d.currency = c
			return true
		}
	}
	if d.cutSuffix("p") { // pence
		d.currency = "GBX"
		return true
	}
	return false
}

// ungroup removes thousands separators, and applies a percent sign to the exponent so that the value
// is rounded only once. Groups have three digits, or two before the last as in India.
func ungroup(core string, point byte, shift int) (string, bool) {
	mantissa, e := core, 0
	if k := strings.IndexAny(core, "eE"); k >= 0 {
		n := 0
		if e, n = exponent(core[k+1:]); n == 0 || k+1+n != len(core) {
			return "", false
		}
		mantissa = core[:k]
	}
	whole, fraction, _ := strings.Cut(mantissa, string(point))
	groups := strings.Split(strings.Map(func(r rune) rune {
		if r == ',' || r == '.' || r == '\'' || r == '’' || unicode.IsSpace(r) {
			return ','
		}
		return r
	}, whole), ",")
	for k, g := range groups {
		switch {
		case strings.Trim(g, "0123456789") != "":
			return "", false
		case len(groups) == 1:
		case k == 0 && (g == "" || len(g) > 3 || g[0] == '0'), k > 0 && len(g) != 3 && (len(g) != 2 || k == len(groups)-1):
			return "", false
		}
	}
	return strings.Join(groups, "") + string(point) + fraction + "e" + strconv.Itoa(e+shift), true
}

// place is a cell of a table.
type place struct {
	row       *Row
	col       int
	separator byte // of its table
}

// evidence is what cells say about the decimal mark.
type evidence struct {
	point, comma int   // cells that can be read in that way only
	doubt        place // a cell such as 1,234 or 1.234; one with a comma if there is any
	hundreds     bool  // a cell such as 987, beside which 1.023 may well be a thousand
}

func (e *evidence) add(at place) {
	cell := at.row.Cell(at.col)
	if !strings.ContainsAny(cell, ".,") {
		e.hundreds = e.hundreds || len(cell) == 3 && isDigits(cell)
		return
	}
	a, asPoint := numbersWith('.').Parse(cell)
	b, asComma := numbersWith(',').Parse(cell)
	switch {
	case asPoint && (!asComma || (a.Currency == "$" || a.Currency == "£") && strings.Contains(cell, ",") && at.separator == ','):
		e.point++
	case asComma && !asPoint:
		e.comma++
	case a.Value != b.Value && (e.doubt.row == nil || strings.Contains(cell, ",") && !e.doubtsComma()):
		e.doubt = at
	}
}

func (e *evidence) doubtsComma() bool { return strings.Contains(e.doubt.row.Cell(e.doubt.col), ",") }

// Numbers decides the decimal mark from the given cells together. Cells that disagree with the
// others will then fail to parse.
func (t *Table) Numbers(rows []Row, cols []int) (Numbers, error) {
	n := numbersWith('.')
	n.stored = t.workbook
	if t.opts.Decimal == "comma" {
		n.point = ','
	}
	if t.opts.Decimal != "" || t.separator == ',' && !t.quoted {
		return n, nil
	}
	const enough = 1000
	var e evidence
	for i := 0; i < len(rows) && e.point+e.comma < enough; i++ {
		for _, j := range cols {
			if cell := rows[i].Cell(j); !t.workbook || strings.Contains(cell, ",") {
				e.add(place{&rows[i], j, t.separator})
			}
		}
	}
	switch {
	case e.comma > e.point:
		n.point = ','
	case e.point > 0 || e.doubt.row == nil:
	case e.doubtsComma() || t.separator == ';' || e.hundreds && t.separator != ',':
		return n, t.CellErrorf(*e.doubt.row, e.doubt.col, "%s may have a decimal mark or a thousands separator, and no other number settles it; pass --decimal point or --decimal comma",
			Quote(e.doubt.row.Cell(e.doubt.col)))
	}
	return n, nil
}

// Complaint ends a message about a cell that Parse refused.
func (n Numbers) Complaint(cell string) string {
	switch {
	case cell == "":
		return "empty"
	case !IsNumber(cell):
		return Quote(cell) + ", which is not a number"
	case n.point == ',':
		return Quote(cell) + ", but numbers in this file are read with a decimal comma (see --decimal)"
	}
	return Quote(cell) + ", but numbers in this file are read with a decimal point (see --decimal)"
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
