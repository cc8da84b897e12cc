package market

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/table"
)

// typical returns the usual volatility, and the usual ratio of mean to volatility. On one time scale that lies between
// about 0.02 (days) and 1 (years); mixing days and years moves it by a factor of 16, and percent with fractions by 100.
func (m *Market) typical() (volatility, ratio float64) {
	var volatilities, ratios []float64
	for i := 0; i < len(m.Mean); i += 1 + len(m.Mean)/200 {
		if v := math.Sqrt(m.Risk.At(i, i)); v > 0 {
			if volatilities = append(volatilities, v); m.Mean[i] != 0 {
				ratios = append(ratios, math.Abs(m.Mean[i])/v)
			}
		}
	}
	return table.Median(volatilities), table.Median(ratios)
}

// settleUnits brings means and risk to one unit where the file of means names its own, and finds out whether that is percent.
func (m *Market) settleUnits(means *vector) {
	header := means.Header.Cell(means.values)
	_, perOne := table.CutUnit(header)
	volatility, ratio := m.typical()
	dense, isDense := m.Risk.(*mat.SymDense)
	switch {
	case means.signed && volatility > 1.5 && ratio < 0.03 && isDense:
		m.Note("the covariance is divided by 10,000, since it is in percent squared and the means are not in percent")
		floats.Scale(1e-4, dense.RawSymmetric().Data)
		m.Rounding.Rounding *= 1e-4
	case means.signed:
	case perOne > 1 && ratio > 3*perOne/100 && volatility <= 1.5:
		m.Note("the means are divided by %g, since they are headed %s and the risk is in fractions", perOne, table.Quote(header))
		for i := range m.Mean {
			m.Mean[i] /= perOne
		}
	case perOne == 100 && (volatility > 0.6 || volatility == 0), perOne == 1 && volatility > 3 && ratio > 0.03:
		m.Percent = true
		m.Note("means and volatilities are taken to be in percent, so a rate written as 7%% is 7")
	}
	m.warnOfScales()

	// A column of volatilities beside the means shows a covariance in yet other units, such as by the month.
	var factors []float64
	for i, stated := range means.volatilities() {
		if stated > 0 {
			factors = append(factors, math.Sqrt(m.Risk.At(i, i))/stated)
		}
	}
	if f := table.Median(factors); f > 0 && math.Abs(math.Log(f)) > 0.4 && math.Abs(math.Log(100*f)) > 0.4 && math.Abs(math.Log(f/100)) > 0.4 {
		m.Warn("the volatilities that follow from %s are %.3g times those in %s, so it may be in other units or for another period", m.RiskFile, f, means.Name)
	}
}

func (m *Market) warnOfScales() {
	switch _, ratio := m.typical(); {
	case ratio > 3:
		m.Warn("the typical mean is %.3g times its volatility: the means may be yearly or in percent, and the risk on another scale", ratio)
	case 0 < ratio && ratio < 0.008:
		m.Warn("the typical mean is only %.2g of its volatility: the risk may be yearly or in percent, and the means on another scale", ratio)
	}
}

// RiskFreeWarning returns a warning if --risk-free seems to be in other units than the means, or else "".
func RiskFreeWarning(rate float64, mean []float64) string {
	if rate <= 0 || len(mean) == 0 {
		return ""
	}
	best := slices.Max(mean)
	size := max(best, -slices.Min(mean))
	switch {
	case rate > best && rate >= 0.25 && size < 5:
		return fmt.Sprintf("--risk-free %g is above every mean (at most %.3g); it is in the means' units, so %g%% is %.6g", rate, best, rate, rate/100)
	case rate > 2*size:
		return fmt.Sprintf("--risk-free %g is far above every mean (at most %.3g); it must be for the same period as the means, and in their units", rate, best)
	case rate < 0.1 && table.Median(slices.Clone(mean)) > 2:
		return fmt.Sprintf("the means seem to be in percent, and --risk-free %g a fraction; in the means' units it would be %.6g", rate, 100*rate)
	}
	return ""
}
