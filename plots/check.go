package plots

import (
	"fmt"
	"math"
)

// checkNumbers refuses a list that has not n elements, or has one that is not finite.
func checkNumbers(what string, values []float64, n int) error {
	if len(values) != n {
		return fmt.Errorf("cannot draw %s: there are %d values where %d are needed", what, len(values), n)
	}
	return checkFinite(what, values...)
}

func checkFinite(what string, values ...float64) error {
	for _, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("cannot draw %s: a value is %g", what, v)
		}
	}
	return nil
}

// checkOptional is checkNumbers for a list that may be left out.
func checkOptional(what string, values []float64, n int) error {
	if len(values) == 0 {
		return nil
	}
	return checkNumbers(what, values, n)
}

func checkGroups(groups []string, n int) error {
	if len(groups) != 0 && len(groups) != n {
		return fmt.Errorf("cannot draw the groups: %d assets have one, out of %d", len(groups), n)
	}
	return nil
}
