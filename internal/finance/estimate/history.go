package estimate

import (
	"errors"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/mat"
)

// History is a table of simple returns: a row a period, oldest first, and a column an asset.
type History struct {
	Assets         []string
	Dates          []time.Time
	Returns        *mat.Dense
	PeriodsPerYear float64
}

// Check reports a history whose parts do not fit, or whose returns cannot be used.
func (h *History) Check() error {
	if h == nil || h.Returns == nil || h.Returns.IsEmpty() {
		return errors.New("the history has no returns")
	}
	periods, n := h.Returns.Dims()
	switch {
	case len(h.Assets) != n:
		return fmt.Errorf("the history names %d assets but has %d columns", len(h.Assets), n)
	case h.Dates != nil && len(h.Dates) != periods:
		return fmt.Errorf("the history has %d dates but %d periods", len(h.Dates), periods)
	case !(h.PeriodsPerYear >= 0) || math.IsInf(h.PeriodsPerYear, 0):
		return fmt.Errorf("the periods in a year are %v; they must be positive", h.PeriodsPerYear)
	}
	seen := make(map[string]bool, n)
	for _, name := range h.Assets {
		if seen[name] {
			return fmt.Errorf("the history has two assets named %q", name)
		}
		seen[name] = true
	}
	for t := range periods {
		for i, r := range h.Returns.RawRowView(t) {
			// Fourth powers of returns must not overflow.
			if math.Abs(r) > 1e50 {
				return fmt.Errorf("%s has a return of %v in period %d, which is too large to use", h.Assets[i], r, t+1)
			}
		}
	}
	return nil
}

// doubts says if most series look like prices: none of their "returns" is below 50%.
func (h *History) doubts() []string {
	periods, n := h.Returns.Dims()
	high, example := 0, 0
	for i := n - 1; i >= 0; i-- {
		t := 0
		for t < periods && !(h.Returns.At(t, i) < 0.5) {
			t++
		}
		if t == periods {
			high, example = high+1, i
		}
	}
	if 2*high <= n {
		return nil
	}
	return []string{fmt.Sprintf("warning: the returns look like prices, since %s gains at least 50%% in every period; "+
		"a return of 1%% is 0.01, and load.FromPrices (or --input prices) makes returns from prices", h.Assets[example])}
}
