package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/files/input"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/document"
	"github.com/frontier/frontier/portfolio"
)

// marketFlags give a market and its rules.
type marketFlags struct {
	files     input.MarketFiles
	history   historyFlags
	estimator estimatorFlags
	rules     ruleFlags
}

// study is a market and its rules, with where they came from.
type study struct {
	options  input.Options
	universe input.Universe
	// history is nil if the market was given as means and risk.
	history  *input.History
	market   *portfolio.Market
	mandate  *input.Mandate
	riskFree float64
	setting  document.Setting
	about    document.About
	seconds  document.TraceSeconds
}

// register adds the flags of a market given in any of the three ways.
func (m *marketFlags) register(cmd *cobra.Command) {
	m.rules.register(cmd)
	section(cmd, ruleSection, func(flags *pflag.FlagSet) {
		flags.StringVar(&m.rules.groupBy, "group-by", "", "`NAME` of the attribute that figures group assets by (default the first)")
	})
	section(cmd, "A market given in place of a history", func(flags *pflag.FlagSet) {
		flags.StringVar(&m.files.Mean, "mean", "", "`FILE` of expected returns: asset,mean")
		flags.StringVar(&m.files.Cov, "cov", "", "`FILE` of covariances, labelled on both sides")
		flags.StringVar(&m.files.Loadings, "loadings", "", "`FILE` of a factor model's loadings, a row an asset")
		flags.StringVar(&m.files.FactorCov, "factor-cov", "", "`FILE` of the factors' covariances")
		flags.StringVar(&m.files.Specific, "specific", "", "`FILE` of specific variances: asset,variance")
	})
	m.estimator.register(cmd)
	m.history.register(cmd)
}

// load reads the market and its rules, and estimates means and risk.
func (m *marketFlags) load(cmd *cobra.Command, paths []string) (*study, error) {
	s, err := m.read(cmd, paths)
	if err != nil {
		return nil, err
	}
	defer startProgress(cmd, "estimating", 0).stop()
	start := time.Now()
	if s.market, err = m.estimator.estimate(s); err != nil {
		return nil, err
	}
	s.seconds.Estimate = time.Since(start).Seconds()

	mean := s.market.Mean()
	s.setting.Unitless = s.history == nil && slices.ContainsFunc(mean, func(x float64) bool { return math.Abs(x) > 2 })
	if warning := input.RiskFreeWarning(s.riskFree, mean); warning != "" {
		s.about.Warnings = append(s.about.Warnings, warning)
	}
	return s, nil
}

// read reads the files. From a history it leaves the market to be estimated.
func (m *marketFlags) read(cmd *cobra.Command, paths []string) (*study, error) {
	if err := m.estimator.check(cmd, m.files, paths); err != nil {
		return nil, err
	}
	given := m.files != input.MarketFiles{}
	switch {
	case len(paths) == 0 && !given:
		return nil, fmt.Errorf("%s needs a market, such as a file of prices; see %s --help, or try frontier demo", cmd.Name(), cmd.CommandPath())
	case len(paths) > 0 && given:
		return nil, fmt.Errorf("give a history (%s) or --mean with its risk, and not both", paths[0])
	}
	options, err := m.history.resolve()
	if err = errors.Join(err, m.rules.check()); err != nil {
		return nil, err
	}
	options.Ragged = options.Ragged || m.estimator.ragged

	defer startProgress(cmd, "reading", 0).stop()
	s, start := &study{options: options}, time.Now()
	if given {
		err = s.readMarket(m.files)
	} else if err = s.readHistory(paths); err == nil {
		err = m.estimator.takeIndex(s)
	}
	if err == nil {
		err = m.rules.load(s)
	}
	s.seconds.Load = time.Since(start).Seconds()
	return s, err
}

// checkRiskFree is for the commands that show no Sharpe ratio, once the market has been read.
func (m *marketFlags) checkRiskFree(cmd *cobra.Command, target *portfolio.Target) error {
	used := m.estimator.usesRiskFree() || target != nil && target.Kind == portfolio.MaxSharpe
	return checkApplies(cmd, "risk-free", used, "--pick max-sharpe, --means capm or --means black-litterman")
}

func (s *study) readHistory(paths []string) (err error) {
	if s.history, err = input.ReadHistory(paths, s.options); err != nil {
		return err
	}
	s.universe = s.history.Universe
	if s.history.Dates != nil || s.options.PeriodsPerYear > 0 {
		s.setting.Period = "a year"
	}
	s.addInput("History", output.List(paths, 20, ", "))
	s.addRemarks(s.history.Remarks)
	return nil
}

func (s *study) readMarket(files input.MarketFiles) error {
	given, err := input.ReadMarket(files, s.options)
	if err != nil {
		return err
	}
	s.universe = given.Universe
	s.addInput("Means", files.Mean)
	s.addInput("Covariance", files.Cov)
	s.addInput("Loadings", files.Loadings)
	s.addInput("Factor covariance", files.FactorCov)
	s.addInput("Specific variances", files.Specific)
	s.addRemarks(given.Remarks)
	if s.market, err = portfolio.NewMarket(given.Assets, given.Mean, given.Risk, &given.Rounding); err != nil {
		return fmt.Errorf("%s: %w", files.Cov+files.FactorCov, err)
	}
	return nil
}

func (s *study) addInput(label, path string) {
	if path != "" {
		s.about.Inputs = append(s.about.Inputs, label+": "+path)
	}
}

func (s *study) addRemarks(remarks input.Remarks) {
	s.about.Assumptions = append(s.about.Assumptions, remarks.Notes...)
	s.about.Warnings = append(s.about.Warnings, remarks.Warnings...)
}
