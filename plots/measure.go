package plots

import (
	"github.com/frontier/frontier/internal/report/risk"
	"github.com/frontier/frontier/portfolio"
)

// Measure says what a figure's axis of risk shows. The zero value is volatility; under a downside measure, it is each Risk.
type Measure struct {
	portfolio.Measure
	// Interval is the span of time of one return in the history, as in "a day", and so of CVaR; empty if unknown.
	Interval string
}

func (m Measure) label(tracking bool, period string) risk.Label {
	return risk.Describe(m.Measure, tracking, period, m.Interval)
}

func (f *Frontier) label() risk.Label { return f.Measure.label(f.Tracking, f.Period) }

func riskAxisLabel(l risk.Label) string { return withPeriod(l.Name, l.Period) }
