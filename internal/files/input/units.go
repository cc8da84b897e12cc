package input

import (
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
)

// cutUnit returns a header's key without the unit that it names, and how many of that unit make one.
func cutUnit(header string) (key string, perOne float64) {
	key = table.Key(header)
	for _, unit := range []struct {
		suffix string
		perOne float64
	}{{"bps", 10_000}, {"bp", 10_000}, {"pct", 100}, {"percent", 100}} {
		if rest, found := strings.CutSuffix(key, unit.suffix); found && rest != "" {
			return rest, unit.perOne
		}
	}
	if strings.Contains(header, "%") {
		return key, 100
	}
	return key, 1
}

// columnIn is Frame.Column for headers that may name a unit.
func columnIn(f *table.Frame, words []string) int {
	for _, word := range words {
		for _, j := range f.Columns {
			if key, _ := cutUnit(f.Header.Cell(j)); key == word {
				return j
			}
		}
	}
	return -1
}

// hints tells whether any of the words is part of a header.
func hints(header string, words ...string) bool {
	key := table.Key(header)
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(key, word) })
}

// isVolatility tells a header over standard deviations from one over variances.
func isVolatility(header string) bool {
	key := table.Key(header)
	squared := hints(header, "var", "sq") || strings.Contains(header, "²") || strings.TrimRight(key, "0123456789")+"2" == key
	return slices.Contains(volatilityWords, key) || hints(header, "vol", "std", "sigma", "deviation", "risk") && !squared
}
