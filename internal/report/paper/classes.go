package paper

import (
	"slices"
	"sort"
)

// Classes sorts things by a number. Names run from the least class to the greatest, and Of names each thing's.
type Classes struct{ Names, Of []string }

// Fifths cuts values into five classes of about the same size, named by their ranges as show writes them.
// Equal values stay together, so there may be fewer.
func Fifths(values []float64, show func(float64) string) Classes {
	sorted := slices.Sorted(slices.Values(values))
	var c Classes
	var tops []float64
	for fifth, from := 1, 0; from < len(sorted); fifth++ {
		top := sorted[max(fifth*len(sorted)/5-1, from)]
		name := show(sorted[from])
		if name != show(top) {
			name += " to " + show(top)
		}
		if last := len(tops) - 1; last >= 0 && c.Names[last] == name {
			tops[last] = top
		} else {
			c.Names, tops = append(c.Names, name), append(tops, top)
		}
		from = sort.Search(len(sorted), func(i int) bool { return sorted[i] > top })
	}
	for _, v := range values {
		c.Of = append(c.Of, c.Names[sort.SearchFloat64s(tops, v)])
	}
	return c
}
