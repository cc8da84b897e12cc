// Package risk names a measure of risk, so that tables, figures and pages all call it the same.
package risk

import (
	"cmp"
	"math"
	"strconv"

	"github.com/frontier/frontier/portfolio"
)

// Label is what a measure and the figures made from it are called.
type Label struct {
	// Name is the risk's, as in "CVaR 95%", and Word is that within a sentence.
	Name, Word string
	// Period is the span of time of the risk, as in "a day"; empty if unknown.
	Period string
	// Volatility names the standard deviation, which is shown beside a Downside measure.
	Volatility string
	// Ratio names excess return over risk. Least and Best name the portfolios of least risk and of greatest ratio.
	Ratio, Least, Best string
	// Linear says that the risk itself is minimised, and not its square.
	Downside, Linear bool
}

// Describe labels a measure. period is the span of time of returns, as in "a year", and interval that of one return of the history.
func Describe(m portfolio.Measure, tracking bool, period, interval string) Label {
	l := Label{Name: "Volatility", Word: "volatility", Period: period, Ratio: "Sharpe ratio", Least: "Minimum variance", Best: "Maximum Sharpe"}
	if tracking {
		l.Name, l.Word, l.Ratio, l.Best = "Tracking error", "tracking error", "Information ratio", "Best information ratio"
	}
	switch l.Volatility = l.Name; m.Kind {
	case portfolio.Semivariance:
		l.Name, l.Word = "Semideviation", "semideviation"
	case portfolio.CVaR:
		l.Name = "CVaR " + strconv.FormatFloat(100*Confidence(m), 'g', 6, 64) + "%"
		l.Word, l.Period, l.Linear = l.Name, cmp.Or(interval, "a period"), true
	default:
		return l
	}
	if tracking {
		l.Name, l.Word = "Active "+l.Word, "active "+l.Word
	}
	l.Downside, l.Ratio, l.Least, l.Best = true, "Return to risk", "Least risk", "Best ratio"
	return l
}

// Confidence gives CVaR's, with its default.
func Confidence(m portfolio.Measure) float64 { return cmp.Or(m.Confidence, 0.95) }

// Heading is the name with, for a downside measure, its span of time.
func (l Label) Heading() string {
	if !l.Downside || l.Period == "" {
		return l.Name
	}
	return l.Name + " (" + l.Period + ")"
}

// Term turns a risk into what is a polynomial along a path: its square, unless the measure is Linear.
func (l Label) Term(risk float64) float64 {
	if l.Linear {
		return risk
	}
	return risk * risk
}

// FromTerm undoes Term.
func (l Label) FromTerm(term float64) float64 {
	if l.Linear {
		return term
	}
	return math.Sqrt(max(term, 0))
}
