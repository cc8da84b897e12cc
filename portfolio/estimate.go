package portfolio

import (
	"github.com/frontier/frontier/internal/finance/estimate"
)

// RiskEstimator is a way to estimate covariances from a history.
type RiskEstimator string

// The estimators of risk. The zero value means SampleRisk.
const (
	SampleRisk              RiskEstimator = "sample"               // divisor T − 1
	LedoitWolfRisk          RiskEstimator = "ledoit-wolf"          // shrunk toward a multiple of the identity
	ConstantCorrelationRisk RiskEstimator = "constant-correlation" // shrunk toward one common correlation
	OASRisk                 RiskEstimator = "oas"                  // oracle approximating shrinkage
	EWMARisk                RiskEstimator = "ewma"                 // exponentially weighted
	PCARisk                 RiskEstimator = "pca"                  // principal components; gives an *activeset.LowRank
)

// MeanEstimator is a way to estimate expected returns.
type MeanEstimator string

// The estimators of means. The zero value means HistoricalMean.
const (
	HistoricalMean     MeanEstimator = "historical"      // the arithmetic mean
	EWMAMean           MeanEstimator = "ewma"            // exponentially weighted
	BayesSteinMean     MeanEstimator = "bayes-stein"     // shrunk toward the mean of the least-variance portfolio
	CAPMMean           MeanEstimator = "capm"            // the risk-free rate, plus beta times the market's premium
	BlackLittermanMean MeanEstimator = "black-litterman" // the returns at which the market's weights are optimal
)

// EstimateOptions adjusts Estimate. The zero value and nil both give the arithmetic mean and the sample covariance.
type EstimateOptions struct {
	Risk RiskEstimator
	Mean MeanEstimator
	// Ragged uses every return of every asset. Otherwise periods in which any asset has none are left out.
	Ragged bool
	// HalfLife is the age, in periods, at which an exponential weight has halved. Zero means a quarter of the history.
	HalfLife float64
	// Factors is the number of principal components. Zero means 5, or fewer for a very small history.
	Factors int
	// RiskFree is the yearly risk-free rate of CAPMMean and BlackLittermanMean.
	RiskFree float64
	// MarketWeights are the assets' sizes in the market, in any unit; nil means equal sizes.
	MarketWeights []float64
	// MarketReturns holds the market's return in each period, for CAPMMean. If nil, MarketWeights make the market.
	MarketReturns []float64
	// RiskAversion is the market's, for BlackLittermanMean. Zero means 2.5.
	RiskAversion float64
	// Views are blended into the means, whichever estimator gave them.
	Views []View
	// Tau is the variance of the means as a share of that of the returns. Only a View's Deviation is weighed against it. Zero means 0.05.
	Tau float64
}

// View is a belief about the yearly return of a portfolio: 1 on one asset for its own return,
// or 1 and −1 on two for the margin by which the first beats the second.
type View struct {
	// Weights has one element for each asset.
	Weights []float64
	Return  float64
	// Confidence, in (0, 1], is the part of the way that this view alone would move the portfolio's
	// mean toward Return. Zero means 0.5, as in He and Litterman 1999.
	Confidence float64
	// Deviation, if positive, replaces Confidence: it is the standard deviation of the view's error.
	Deviation float64
}

// Estimate returns yearly means and risk, with sentences that say what was done, and one that starts with
// "warning" if the returns look like prices. More than 12,000 assets need PCARisk. For the downside measures, the
// Market keeps h.Returns, which must not change afterwards.
func Estimate(h *History, opts *EstimateOptions) (m *Market, notes []string, err error) {
	estimated, notes, err := estimate.Market((*estimate.History)(h), opts.inner())
	return publicMarket(estimated), notes, err
}

// Revise returns a market with the risk of m and means that need no history: with BlackLittermanMean,
// those that the market's weights imply, and otherwise m's own; either way with Views blended in.
// It also returns sentences that say what was done.
func Revise(m *Market, opts *EstimateOptions) (revised *Market, notes []string, err error) {
	inner, notes, err := estimate.Revise(m.inner(), opts.inner())
	return publicMarket(inner), notes, err
}

func (o *EstimateOptions) inner() *estimate.Options {
	if o == nil {
		return nil
	}
	return &estimate.Options{Risk: estimate.RiskEstimator(o.Risk), Mean: estimate.MeanEstimator(o.Mean), Ragged: o.Ragged,
		HalfLife: o.HalfLife, Factors: o.Factors, RiskFree: o.RiskFree, MarketWeights: o.MarketWeights, MarketReturns: o.MarketReturns,
		RiskAversion: o.RiskAversion, Views: convert(o.Views, func(v View) estimate.View { return estimate.View(v) }), Tau: o.Tau}
}
