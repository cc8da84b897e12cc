package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/files/history"
	"github.com/frontier/frontier/portfolio"
	"github.com/frontier/frontier/portfolio/load"
)

const estimatorSection = "Estimating means and risk"

var meanEstimators = []string{"historical", "ewma", "bayes-stein", "capm", "black-litterman"}

// estimatorFlags say how means and risk are estimated.
type estimatorFlags struct {
	risk, means                 string
	ragged                      bool
	halfLife, riskAversion, tau number
	factors                     int
	views, sizes, indexName     string
	// index is the column that takeIndex took out of the history.
	index []float64
	// blended is what the views were, and the means before them.
	blended struct {
		views []portfolio.View
		texts []string
		prior []float64
	}
}

func (e *estimatorFlags) register(cmd *cobra.Command) {
	section(cmd, estimatorSection, func(flags *pflag.FlagSet) {
		flags.Var(oneOf(&e.risk, "sample", "ledoit-wolf", "constant-correlation", "oas", "ewma", "pca"), "risk",
			"sample (default), ledoit-wolf, constant-correlation, oas, ewma or pca")
		flags.Var(oneOf(&e.means, meanEstimators...), "means", "historical (default), ewma, bayes-stein, capm or black-litterman")
		flags.BoolVar(&e.ragged, "ragged", false, "use each asset's whole history, and not only the dates that all share")
		flags.Var(&e.halfLife, "half-life", "for ewma, the periods over which a weight halves (default a quarter of the history)")
		flags.IntVar(&e.factors, "factors", 0, "for pca, keep `N` components (default 5)")
		flags.StringVar(&e.views, "views", "", "`FILE` of Black–Litterman views: view,return,confidence")
		flags.StringVar(&e.sizes, "market-weights", "",
			"`COLUMN` of --assets with each asset's size in the market, for capm and black-litterman (default benchmark, or equal sizes)")
		flags.StringVar(&e.indexName, "market-index", "", "for capm, the `NAME` of a series in the history that stands for the market; it is never bought")
		flags.Var(&e.riskAversion, "risk-aversion", "for black-litterman, the market's aversion to risk (default 2.5)")
		flags.Var(&e.tau, "tau", "for views with a deviation, the variance of the means as a share of that of returns (default 0.05)")
	})
}

// check refuses values out of range, and flags that would have no effect.
func (e *estimatorFlags) check(cmd *cobra.Command, files load.MarketFiles, paths []string) error {
	if len(paths) > 0 && slices.Contains(meanEstimators, files.Mean.Name) {
		return fmt.Errorf("--mean names a file of expected returns; for the estimator, write --means %s", files.Mean.Name)
	}
	history := len(paths) > 0 || files == load.MarketFiles{}
	if history && e.views != "" && e.means == "" {
		e.means = "black-litterman"
	}
	if !history && !cmd.Flags().Changed("means") {
		e.means = "" // The one FILE has turned out to hold means, which views revise.
	}
	if !history && e.means != "" && e.means != "black-litterman" {
		return fmt.Errorf("--means %s needs a history of prices or returns; --mean is used as given", e.means)
	}
	for _, flag := range []struct {
		name, needs string
		applies     bool
		value       float64
	}{
		{"risk", "a history of prices or returns", history, 1},
		{"ragged", "a history of prices or returns", history, 1},
		{"half-life", "--risk ewma or --means ewma", e.risk == "ewma" || e.means == "ewma", e.halfLife.value},
		{"factors", "--risk pca", e.risk == "pca", float64(e.factors)},
		{"market-index", "--means capm", e.means == "capm", 1},
		{"market-weights", "--means black-litterman, or --means capm without --market-index", e.usesSizes(), 1},
		{"risk-aversion", "--means black-litterman", e.means == "black-litterman", e.riskAversion.value},
		{"tau", "--views", e.views != "", e.tau.value},
	} {
		if err := checkApplies(cmd, flag.name, flag.applies, flag.needs); err != nil {
			return err
		} else if cmd.Flags().Changed(flag.name) && flag.value <= 0 {
			return fmt.Errorf("--%s %g: it must be positive", flag.name, flag.value)
		}
	}
	return nil
}

// usesRiskFree tells whether the means are built on the risk-free rate.
func (e *estimatorFlags) usesRiskFree() bool {
	return e.means == "capm" || e.means == "black-litterman"
}

func (e *estimatorFlags) usesSizes() bool {
	return e.means == "black-litterman" || e.means == "capm" && e.indexName == ""
}

// takeIndex moves the series of --market-index out of the history, before rules are matched to its assets.
func (e *estimatorFlags) takeIndex(s *study) (err error) {
	if e.indexName == "" {
		return nil
	}
	if e.index, err = s.data.Remove(e.indexName); err != nil {
		return fmt.Errorf("--market-index: %w", err)
	}
	s.addNotes(e.indexName + " is the market's index, and cannot be held")
	return nil
}

// options reads the views and finds the market's weights. The views are the last file that a command reads.
func (e *estimatorFlags) options(s *study) (o portfolio.EstimateOptions, err error) {
	o = portfolio.EstimateOptions{
		Risk: portfolio.RiskEstimator(e.risk), Mean: portfolio.MeanEstimator(e.means), Ragged: e.ragged, HalfLife: e.halfLife.value,
		Factors: e.factors, RiskFree: s.riskFree, MarketReturns: e.index, RiskAversion: e.riskAversion.value, Tau: e.tau.value,
	}
	if e.usesSizes() {
		if o.MarketWeights, err = s.data.MarketWeights(s.mandate, e.sizes); err != nil {
			return o, err
		}
		s.takeRemarks()
	}
	if e.views != "" {
		if o.Views, e.blended.texts, err = s.data.ReadViews(load.Path(e.views)); err != nil {
			return o, err
		}
		s.addInput("Views", e.views)
		s.takeRemarks()
	}
	return o, s.data.CheckOptions()
}

// estimate turns what was read into a market, and adds what it did to s.about.
func (e *estimatorFlags) estimate(s *study) (*portfolio.Market, error) {
	options, err := e.options(s)
	if err != nil {
		return nil, err
	}
	e.blended.views, options.Views = options.Views, nil
	prior, err := s.data.Estimate(&options)
	if s.takeRemarks(); err != nil || e.blended.views == nil {
		return prior, err
	}
	e.blended.prior = prior.Mean()
	market, notes, err := portfolio.Revise(prior, &portfolio.EstimateOptions{Views: e.blended.views, Tau: options.Tau})
	s.addNotes(notes...)
	return market, err
}

// warnIfShort is for the commands that estimate many markets, each from so many periods.
func (e *estimatorFlags) warnIfShort(s *study, periods int) {
	s.warnIfThinTail(periods)
	if warning := history.ShortnessWarning(periods, len(s.data.Assets), portfolio.RiskEstimator(e.risk)); warning != "" {
		s.about.Warnings = append(s.about.Warnings, warning)
	}
}

// addNotes adds the library's sentences to the assumptions.
func (s *study) addNotes(notes ...string) {
	s.about.Assumptions = append(s.about.Assumptions, notes...)
}
