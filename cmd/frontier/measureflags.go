package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/report/risk"
	"github.com/frontier/frontier/portfolio"
)

// measureFlags say what counts as risk.
type measureFlags struct {
	kind                  string
	confidence, threshold number
}

func (m *measureFlags) register(cmd *cobra.Command) {
	section(cmd, "What counts as risk", func(flags *pflag.FlagSet) {
		flags.Var(oneOf(&m.kind, "variance", "semivariance", "cvar"), "measure",
			"variance (default); semivariance, which counts only shortfalls; or cvar, the mean loss in the worst periods")
		flags.Var(&m.confidence, "confidence", "for cvar, the share of periods outside the tail (default 0.95)")
		flags.Var(&m.threshold, "threshold", "for semivariance, the return that shortfalls are measured from, in the units of the means (default the mean)")
	})
}

func (m *measureFlags) downside() bool { return m.kind != "" && m.kind != string(portfolio.Variance) }

// check refuses, before any file is read, the flags that make no sense with the measure.
func (m *measureFlags) check(cmd *cobra.Command, e *estimatorFlags) error {
	switch c := m.confidence; {
	case c.given && m.kind != string(portfolio.CVaR):
		return errors.New("--confidence sets how many periods are in the tail, so it needs --measure cvar")
	case m.threshold.given && m.kind != string(portfolio.Semivariance):
		return errors.New("--threshold is the return that shortfalls are measured from, so it needs --measure semivariance")
	case c.given && !(c.value > 0 && c.value < 1):
		return fmt.Errorf("--confidence %g: it must lie between 0 and 1; write 0.95 or 95%% for the worst 5%% of periods", c.value)
	case !m.downside():
		return nil
	case cmd.Flags().Changed("target-volatility"):
		return fmt.Errorf("--target-volatility: this frontier trades return against %s, so give the target in that measure with --target-risk", m.kind)
	case picks(cmd, maxInformationRatio):
		return fmt.Errorf("--pick %s divides by tracking error, and this frontier measures %s; use --pick max-ratio", maxInformationRatio, m.kind)
	case e.ragged:
		return fmt.Errorf("--ragged: %s needs the return of every asset in every period, so only the dates that all share can be used", m.kind)
	}
	return nil
}

// apply adds the measure to rules that have been read.
func (m *measureFlags) apply(cmd *cobra.Command, s *study, e *estimatorFlags) error {
	if picks(cmd, maxInformationRatio) && !s.setting.Tracking {
		return fmt.Errorf("--pick %s needs the benchmark's weights, in a benchmark column of --assets", maxInformationRatio)
	}
	if s.history != nil && s.setting.Period != "" {
		s.setting.Interval = map[float64]string{252: "a day", 365: "a day", 52: "a week", 12: "a month", 4: "a quarter", 1: "a year"}[s.history.PeriodsPerYear]
	}
	if !m.downside() {
		return nil
	} else if s.history == nil {
		return fmt.Errorf("--measure %s is taken from a history of prices or returns, and this market has only means and a covariance", m.kind)
	}
	// Some means are built on the covariance, and the volatility of very many assets needs a factor model.
	needed := e.means == "bayes-stein" || e.means == "black-litterman" || e.views != "" || e.risk == "pca" && market.CheckSize(len(s.data.Assets), 3) != nil
	if e.risk != "" && e.risk != "sample" && !needed {
		return fmt.Errorf("--risk %s estimates a covariance, and %s is measured on the returns themselves; leave --risk out", e.risk, m.kind)
	}
	measure := portfolio.Measure{Kind: portfolio.MeasureKind(m.kind), Threshold: m.threshold.limit()}
	if measure.Kind == portfolio.CVaR {
		measure.Confidence = risk.Confidence(portfolio.Measure{Confidence: m.confidence.value})
	}
	s.mandate.Rules.Measure = measure
	s.setting.Measure, s.setting.Confidence, s.setting.Threshold = measure.Kind, measure.Confidence, measure.Threshold
	s.addNotes("measure: " + s.setting.Definition())
	s.doubtPercentage("--threshold", m.threshold.value, 1, "")
	if c := m.confidence; c.given && c.value < 0.5 {
		s.about.Warnings = append(s.about.Warnings, fmt.Sprintf("the tail holds %s of the periods; for the worst %s, write --confidence %s",
			rate(1-c.value), rate(c.value), rate(1-c.value)))
	}
	return nil
}

// warnIfThinTail points out a measure that rests on few losses, when it is taken from so many periods.
func (s *study) warnIfThinTail(periods int) {
	if warning := s.mandate.Rules.Measure.Warning(periods); warning != "" {
		s.about.Warnings = append(s.about.Warnings, warning)
	}
}

// ownRisks returns each asset's risk in a downside measure, from its own column of the history.
func (s *study) ownRisks() ([]float64, error) {
	periods, n := s.history.Returns.Dims()
	risks := make([]float64, n)
	for j := range risks {
		alone := &portfolio.History{Assets: s.history.Assets[j : j+1], PeriodsPerYear: s.history.PeriodsPerYear,
			Returns: mat.NewDense(periods, 1, mat.Col(nil, j, s.history.Returns))}
		market, _, err := portfolio.Estimate(alone, nil)
		if err != nil {
			return nil, err
		}
		p, err := market.Evaluate([]float64{1}, &portfolio.Rules{Measure: s.mandate.Rules.Measure})
		if err != nil {
			return nil, err
		}
		risks[j] = p.Risk
	}
	return risks, nil
}

// steadyLambda returns a λ at which the corner nearest to a portfolio is the only optimum. Under CVaR the λ of the portfolio
// itself is shared by two corners and by every mix of them.
func steadyLambda(f *portfolio.Frontier, p portfolio.Portfolio) float64 {
	nearest := f.Corners[0]
	for _, c := range f.Corners {
		if math.Abs(c.Return-p.Return) < math.Abs(nearest.Return-p.Return) {
			nearest = c
		}
	}
	if math.IsInf(nearest.Lambda[1], 1) {
		return max(2*nearest.Lambda[0], p.Lambda)
	}
	return (nearest.Lambda[0] + nearest.Lambda[1]) / 2
}
