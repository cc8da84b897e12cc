package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// span is a flag's value that is a number of periods, or a length of time that the history turns into one.
type span struct {
	text  string
	count float64
	// perYear is how many of the unit make a year, or zero if the unit is a period.
	perYear float64
}

const daysInYear = 365

var spanUnits = map[string]float64{
	"d": daysInYear, "day": daysInYear, "daily": daysInYear, "w": 52, "wk": 52, "week": 52, "weekly": 52,
	"m": 12, "mo": 12, "month": 12, "monthly": 12, "q": 4, "quarter": 4, "quarterly": 4, "semiannual": 2, "semiannually": 2,
	"y": 1, "yr": 1, "year": 1, "yearly": 1, "annual": 1, "annually": 1,
}

func (s *span) Set(text string) error {
	if periods, err := strconv.Atoi(text); err == nil {
		*s = span{text: text, count: float64(periods)}
		return nil
	}
	unit := strings.TrimLeft(text, "0123456789.")
	digits, count := strings.TrimSuffix(text, unit), 1.0
	var err error
	if digits != "" {
		count, err = strconv.ParseFloat(digits, 64)
	}
	perYear := spanUnits[strings.TrimSuffix(strings.ToLower(strings.TrimSpace(unit)), "s")]
	if err != nil || perYear == 0 {
		return errors.New("give a whole number of periods, a span such as 3y, 6m, 26w or 60d, or daily, weekly, monthly, quarterly or yearly")
	}
	*s = span{text, count, perYear}
	return nil
}

func (s *span) String() string { return s.text }
func (s *span) Type() string   { return "SPAN" }

// periods converts the span, which must come to at least the given number. periodsPerYear is zero if it is not known.
func (s *span) periods(flag string, periodsPerYear float64, least, byDefault int) (int, error) {
	count := s.count
	switch {
	case s.text == "":
		return byDefault, nil
	case s.perYear == 0:
	case periodsPerYear == 0:
		return 0, fmt.Errorf("--%s %s: the history has no dates; give a number of periods, or pass --periods-per-year", flag, s.text)
	case s.perYear == daysInYear && periodsPerYear >= 200 && periodsPerYear <= 366: // In a daily history, days are trading days.
	default:
		count *= periodsPerYear / s.perYear
	}
	if count < 0.95*float64(least) && s.perYear != 0 {
		return 0, fmt.Errorf("--%s %s: that is %.2g of this history's periods, and it must be at least %d", flag, s.text, count, least)
	} else if count < 0.95*float64(least) {
		return 0, fmt.Errorf("--%s %s: it must be at least %d", flag, s.text, least)
	}
	return int(math.Round(min(count, math.MaxInt32))), nil
}
