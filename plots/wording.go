package plots

import (
	"math"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/report/chart"
)

// sentences joins the parts that are not empty.
func sentences(parts ...string) string {
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}

// count writes "1 asset" or "2,000 assets".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

func grouped(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// number writes v to some significant digits, with a true minus sign.
func number(v float64, digits int) string {
	text := strconv.FormatFloat(v+0, 'g', digits, 64)
	if size := math.Abs(v); size >= 1 && size < 1e7 {
		text = strconv.FormatFloat(v, 'f', max(digits-1-int(math.Log10(size)), 0), 64)
		if strings.Contains(text, ".") {
			text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
		}
	}
	return strings.ReplaceAll(text, "-", "−")
}

// percent writes a share with one decimal, or with more where that would leave under two digits.
func percent(v float64) string {
	switch size := math.Abs(v); {
	case size < 1e-12:
		return "0%"
	case size < 0.00995:
		return number(100*v, 2) + "%"
	}
	return strings.ReplaceAll(strconv.FormatFloat(100*v, 'f', 1, 64), "-", "−") + "%"
}

func withPeriod(quantity, period string) string {
	if period == "" {
		return quantity
	}
	if unit, ok := strings.CutPrefix(period, "a "); ok {
		period = "per " + unit
	}
	return quantity + " (" + period + ")"
}

// returnUnit is the unit of an axis of return or of risk.
func returnUnit(unitless bool) chart.Unit {
	if unitless {
		return chart.Number
	}
	return chart.Percent
}

func returnLabel(period string) string { return withPeriod("Expected return", period) }
