// Package demo holds the simulated market and the example files that the demo command writes.
package demo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"
)

// asset is an invented security whose return is its mean plus market, sector and own noise. Figures are yearly.
type asset struct {
	name                   string
	sector                 int
	price, mean, beta, own float64
}

var assets = []asset{
	{"ACME", 0, 42, 0.150, 1.30, 0.20},
	{"BOLT", 0, 118, 0.175, 1.45, 0.27},
	{"CRUX", 0, 27, 0.105, 1.15, 0.22},
	{"DYNE", 1, 64, 0.120, 0.95, 0.24},
	{"ECHO", 1, 35, 0.070, 0.85, 0.21},
	{"FERN", 2, 88, 0.100, 0.70, 0.15},
	{"GALE", 2, 51, 0.125, 0.85, 0.25},
	{"HALO", 2, 19, 0.060, 0.65, 0.18},
	{"IRIS", 3, 73, 0.075, 0.50, 0.11},
	{"JADE", 3, 46, 0.055, 0.45, 0.13},
	{"KILN", 4, 100, 0.030, -0.05, 0.03},
	{"LUME", 4, 100, 0.042, 0.15, 0.05},
}

const marketVolatility = 0.15

// sectorVolatility is for technology, energy, health, staples and bonds.
var sectorVolatility = []float64{0.11, 0.14, 0.08, 0.06, 0.04}

// prices simulates five years of weekdays, always the same, as a CSV file.
func prices() []byte {
	var days []time.Time
	for day := time.Date(2020, 1, 2, 0, 0, 0, 0, time.UTC); day.Year() < 2025; day = day.AddDate(0, 0, 1) {
		if day.Weekday() != time.Saturday && day.Weekday() != time.Sunday {
			days = append(days, day)
		}
	}
	random := rand.New(rand.NewPCG(1952, 3))
	market := noise(random, len(days)-1, marketVolatility)
	var sectors, own [][]float64
	for _, volatility := range sectorVolatility {
		sectors = append(sectors, noise(random, len(days)-1, volatility))
	}
	text, price := []byte("Date"), make([]float64, len(assets))
	for i, a := range assets {
		text, price[i], own = append(text, ","+a.name...), a.price, append(own, noise(random, len(days)-1, a.own))
	}
	for t, day := range days {
		text = day.AppendFormat(append(text, '\n'), time.DateOnly)
		for i, a := range assets {
			if t > 0 {
				price[i] *= 1 + a.mean/252 + a.beta*market[t-1] + sectors[a.sector][t-1] + own[i][t-1]
			}
			text = fmt.Appendf(text, ",%.2f", price[i])
		}
	}
	return append(text, '\n')
}

// noise returns daily shocks that sum to zero, so that the history shows the means that the assets were given.
func noise(random *rand.Rand, days int, volatility float64) []float64 {
	shocks, sum := make([]float64, days), 0.0
	for t := range shocks {
		shocks[t] = random.NormFloat64() * volatility / math.Sqrt(252)
		sum += shocks[t]
	}
	for t := range shocks {
		shocks[t] -= sum / float64(days)
	}
	return shocks
}
