package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/document"
	"github.com/frontier/frontier/portfolio"
	"github.com/frontier/frontier/portfolio/load"
)

// marketFlags give a market and its rules.
type marketFlags struct {
	files     load.MarketFiles
	history   historyFlags
	estimator estimatorFlags
	rules     ruleFlags
	measure   measureFlags
	benchmark benchmarkFlag
}

// study is a market and its rules, with where they came from.
type study struct {
	data *load.Data
	// history is nil if the market was given as means and risk.
	history  *portfolio.History
	market   *portfolio.Market
	mandate  *load.Mandate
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
		flags.StringVar(&m.files.Mean.Name, "mean", "", "`FILE` of expected returns: asset,mean")
		flags.StringVar(&m.files.Cov.Name, "cov", "", "`FILE` of covariances, labelled on both sides")
		flags.StringVar(&m.files.Corr.Name, "corr", "", "`FILE` of correlations, for a --mean that has the volatilities too")
		flags.StringVar(&m.files.Loadings.Name, "loadings", "", "`FILE` of a factor model's loadings, with a row for each asset")
		flags.StringVar(&m.files.FactorCov.Name, "factor-cov", "", "`FILE` of the factors' covariances")
		flags.StringVar(&m.files.Specific.Name, "specific", "", "`FILE` of specific variances: asset,variance")
		flags.BoolVar(&m.history.options.Repair, "repair", false, "replace a covariance that is not semidefinite by the nearest that is, with the same variances")
	})
	m.measure.register(cmd)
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
	if s.seconds.Estimate = time.Since(start).Seconds(); s.history != nil {
		s.warnIfThinTail(s.history.Returns.RawMatrix().Rows)
	}

	mean := s.market.Mean()
	s.setting.Unitless = s.data.Percent || s.history == nil && slices.ContainsFunc(mean, func(x float64) bool { return math.Abs(x) > 2 })
	return s, nil
}

// read reads the files. From a history it leaves the market to be estimated.
func (m *marketFlags) read(cmd *cobra.Command, paths []string) (*study, error) {
	if len(paths) == 1 && m.files == (load.MarketFiles{Corr: m.files.Corr}) && m.files.Corr.Name != "" {
		m.files.Mean.Name, paths = paths[0], nil
	}
	if err := m.estimator.check(cmd, m.files, paths); err != nil {
		return nil, err
	}
	given := m.files != load.MarketFiles{}
	switch {
	case len(paths) == 0 && !given:
		return nil, fmt.Errorf("%s needs a market, such as a file of prices; see %s --help, or try frontier demo", cmd.Name(), cmd.CommandPath())
	case len(paths) > 0 && given:
		return nil, fmt.Errorf("give a history (%s) or --mean with its risk, and not both", paths[0])
	}
	options, err := m.history.resolve()
	if err = errors.Join(err, m.rules.check(), m.measure.check(cmd, &m.estimator)); err != nil {
		return nil, err
	}
	options.Ragged = options.Ragged || m.estimator.ragged

	defer startProgress(cmd, "reading", 0).stop()
	s, start := new(study), time.Now()
	if given {
		err = s.readMarket(m.files, &options)
	} else if err = s.readFiles(paths, m.benchmark.include(options)); err == nil && s.history != nil {
		err = m.benchmark.take(s, &m.estimator)
	} else if err == nil && cmd.Flags().Lookup("mean") == nil {
		err = fmt.Errorf("%s holds means and their risk, but %s needs a history of prices or returns", paths[0], cmd.Name())
	} else if err == nil {
		err = m.estimator.check(cmd, load.MarketFiles{Mean: load.Path(paths[0])}, nil)
	}
	if err == nil {
		if s.data.Percent {
			ratesToPercent(cmd, "risk-free", "target-return", "target-volatility", "target-risk")
		}
		m.rules.attributes = append(m.rules.attributes, m.rules.groupBy, m.estimator.sizes)
		err = m.rules.load(s)
	}
	if err == nil {
		err = m.measure.apply(cmd, s, &m.estimator)
	}
	if err == nil {
		err = checkApplies(cmd, "repair", s.history == nil, "a given covariance; one estimated from a history is always semidefinite")
	}
	s.seconds.Load = time.Since(start).Seconds()
	return s, err
}

// ratesToPercent is number.toPercent for those of the flags that the command has.
func ratesToPercent(cmd *cobra.Command, names ...string) {
	for _, name := range names {
		if flag := cmd.Flags().Lookup(name); flag != nil {
			flag.Value.(*number).toPercent()
		}
	}
}

// checkRiskFree is for the commands that show no Sharpe ratio, once the market has been read.
func (m *marketFlags) checkRiskFree(cmd *cobra.Command, target *portfolio.Target) error {
	used := m.estimator.usesRiskFree() || target != nil && (target.Kind == portfolio.MaxSharpe || target.Kind == portfolio.MaxRatio)
	return checkApplies(cmd, "risk-free", used, "--pick max-sharpe, --means capm or --means black-litterman")
}

func (s *study) readFiles(paths []string, options *load.Options) (err error) {
	files := make([]load.File, len(paths))
	for k, path := range paths {
		files[k] = load.Path(path)
	}
	if s.data, err = load.Read(options, files...); err != nil {
		return err
	}
	s.takeRemarks()
	if s.history, s.market = s.data.History, s.data.Market; s.history == nil {
		s.addInput("Means and risk", paths[0])
		return nil
	}
	if s.history.Dates != nil || options.PeriodsPerYear > 0 {
		s.setting.Period = "a year"
	}
	s.addInput("History", output.List(paths, 20, ", "))
	return nil
}

func (s *study) readMarket(files load.MarketFiles, options *load.Options) (err error) {
	if s.data, err = load.ReadMarket(files, options); err != nil {
		return err
	}
	s.market = s.data.Market
	s.addInput("Means", files.Mean.Name)
	s.addInput("Covariance", files.Cov.Name)
	s.addInput("Correlations", files.Corr.Name)
	s.addInput("Loadings", files.Loadings.Name)
	s.addInput("Factor covariance", files.FactorCov.Name)
	s.addInput("Specific variances", files.Specific.Name)
	s.takeRemarks()
	return nil
}

func (s *study) addInput(label, path string) {
	if path != "" {
		s.about.Inputs = append(s.about.Inputs, label+": "+path)
	}
}

// takeRemarks moves what the library has noted so far into the study's account of itself.
func (s *study) takeRemarks() {
	s.addNotes(s.data.Notes...)
	s.about.Warnings = append(s.about.Warnings, s.data.Warnings...)
	s.data.Notes, s.data.Warnings = nil, nil
}
