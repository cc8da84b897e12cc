package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/portfolio"
)

// doubtPercentage warns of a fraction, at least as large as implausible, that reads like a percentage without its sign.
func (s *study) doubtPercentage(flag string, value, implausible float64, why string) {
	if math.Abs(value) >= implausible && !math.IsInf(value, 0) {
		s.about.Warnings = append(s.about.Warnings, fmt.Sprintf("%s %[2]g is %[3]g%%%[4]s; for %[2]g percent write %[2]g%%", flag, value, 100*value, why))
	}
}

// doubtTarget looks at a target's size: a volatility of 12 would otherwise choose the riskiest portfolio without a word.
func (s *study) doubtTarget(t *portfolio.Target) {
	if t == nil {
		return
	} else if s.setting.Unitless {
		if best := slices.Max(s.market.Mean()); t.Kind == portfolio.TargetReturn && 0 < t.Value && t.Value < best/25 {
			s.about.Warnings = append(s.about.Warnings, fmt.Sprintf("--target-return is %g, far below the means (up to %g); if they are in percent, write %.6g", t.Value, best, 100*t.Value))
		}
		return
	}
	flag, ofAssets := "--target-return", (*portfolio.Market).Mean
	if t.Kind == portfolio.TargetVolatility {
		flag, ofAssets = "--target-volatility", (*portfolio.Market).Volatilities
	} else if t.Kind == portfolio.TargetRisk {
		s.doubtPercentage("--target-risk", t.Value, 1, "")
		return
	} else if t.Kind != portfolio.TargetReturn {
		return
	}
	if s.market == nil { // each window or sample has its own
		s.doubtPercentage(flag, t.Value, 2, "")
	} else if t.Value > 0 {
		s.doubtPercentage(flag, t.Value, max(1, 2*slices.Max(ofAssets(s.market))), ", far above any asset's")
	}
}

// doubtHistoryRates is for the commands that estimate many markets, and so have no one set of means to judge a rate by.
func (s *study) doubtHistoryRates(t *portfolio.Target) {
	s.doubtTarget(t)
	s.doubtPercentage("--risk-free", s.riskFree, 1, "")
}
