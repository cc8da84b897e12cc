package portfolio

import (
	"time"

	"gonum.org/v1/gonum/mat"
)

// History is a table of simple returns: a row a period, oldest first, and a column an asset.
// A return of 1% is 0.01. To start from prices, use FromPrices or Read in package load.
type History struct {
	Assets []string
	// Dates holds the date on which each period ends, or is nil.
	Dates []time.Time
	// Returns is NaN where an asset has no return.
	Returns *mat.Dense
	// PeriodsPerYear scales means and covariances; zero means 1.
	PeriodsPerYear float64
}
