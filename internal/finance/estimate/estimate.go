// Package estimate makes means and covariances from a history of returns, and blends views into the means.
// Package portfolio documents the fields of the types that it repeats.
package estimate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/linalg/kernel"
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

// Options adjusts Market.
type Options struct {
	Risk          RiskEstimator
	Mean          MeanEstimator
	Ragged        bool
	HalfLife      float64
	Factors       int
	RiskFree      float64
	MarketWeights []float64
	MarketReturns []float64
	RiskAversion  float64
	Views         []View
	Tau           float64
}

// Market returns yearly means and risk, with sentences that say what was done.
func Market(h *History, opts *Options) (m *market.Market, notes []string, err error) {
	e, err := NewEstimator(h, opts)
	if err != nil {
		return nil, nil, err
	}
	if m, err = e.Market(slices.Repeat([]float64{1}, e.periods)); err != nil {
		return nil, nil, err
	}
	return m, append(h.doubts(), e.Notes()...), nil
}

// Estimator makes markets from one history, with each period counted any number of times.
// It keeps its buffers, so a market is good only until the next is made.
type Estimator struct {
	Options
	assets     []string
	returns    *mat.Dense
	periods, n int
	perYear    float64
	missing    [][]int32 // the assets without a return, in each period
	gapped     []int     // the assets that miss any period; nil if none does
	dropped    []string
	notes      []string

	work       kernel.Workspace
	data       centred
	covariance []float64
}

// NewEstimator checks a history and the options, and chooses the periods to use.
func NewEstimator(h *History, opts *Options) (*Estimator, error) {
	if err := h.Check(); err != nil {
		return nil, err
	}
	e := &Estimator{assets: h.Assets, returns: h.Returns, perYear: cmp.Or(h.PeriodsPerYear, 1)}
	e.periods, e.n = h.Returns.Dims()
	if opts != nil {
		e.Options = *opts
	}
	if err := e.Check(e.periods, e.n); err != nil {
		return nil, err
	}
	complete := e.findGaps()
	if !e.Ragged && len(complete) < 2 {
		return nil, fmt.Errorf("every asset has a return in only %d of the %d periods; risk needs at least 2", len(complete), e.periods)
	} else if !e.Ragged && len(complete) < e.periods {
		e.keepPeriods(complete)
	}
	if e.Risk != PCARisk {
		// The covariance, and as much again for Bayes–Stein means or the solver. Pairwise correlations need more.
		copies := 2.0
		if e.gapped != nil {
			copies = 5 + 4*float64(len(e.gapped))/float64(e.n)
		}
		if err := market.CheckSize(e.n, copies+float64(e.periods)/float64(e.n)); err != nil {
			return nil, err
		}
	}
	if e.HalfLife == 0 {
		e.HalfLife = float64(e.periods) / 4
	}
	return e, nil
}

// findGaps sets missing and gapped, and returns the periods in which every asset has a return.
func (e *Estimator) findGaps() (complete []int) {
	e.missing = make([][]int32, e.periods)
	hasGap := make([]bool, e.n)
	for t := range e.periods {
		for i, r := range e.returns.RawRowView(t) {
			if math.IsNaN(r) {
				e.missing[t], hasGap[i] = append(e.missing[t], int32(i)), true
			}
		}
		if e.missing[t] == nil {
			complete = append(complete, t)
		}
	}
	for i, has := range hasGap {
		if has {
			e.gapped = append(e.gapped, i)
		}
	}
	return complete
}

func (e *Estimator) keepPeriods(keep []int) {
	e.dropped = []string{fmt.Sprintf("left out %d of %d periods, in which some asset has no return", e.periods-len(keep), e.periods)}
	returns := mat.NewDense(len(keep), e.n, nil)
	var index []float64
	for k, t := range keep {
		returns.SetRow(k, e.returns.RawRowView(t))
		if e.MarketReturns != nil {
			index = append(index, e.MarketReturns[t])
		}
	}
	e.returns, e.MarketReturns, e.periods = returns, index, len(keep)
	e.missing, e.gapped = make([][]int32, len(keep)), nil
}

// SerialCopy shares the history but no buffers, and stays on its caller's goroutine.
func (e *Estimator) SerialCopy() *Estimator {
	c := *e
	c.work, c.data, c.covariance, c.notes = kernel.Workspace{Serial: true}, centred{}, nil, nil
	return &c
}

// Check reports options that do not fit a history of the given size.
func (o *Options) Check(periods, n int) error {
	switch o.Risk {
	case "", SampleRisk, LedoitWolfRisk, ConstantCorrelationRisk, OASRisk, EWMARisk, PCARisk:
	default:
		return fmt.Errorf("%q is not an estimator of risk; use sample, ledoit-wolf, constant-correlation, oas, ewma or pca", o.Risk)
	}
	switch o.Mean {
	case "", HistoricalMean, EWMAMean, BayesSteinMean, CAPMMean, BlackLittermanMean:
	default:
		return fmt.Errorf("%q is not an estimator of means; use historical, ewma, bayes-stein, capm or black-litterman", o.Mean)
	}
	switch {
	case !(o.HalfLife >= 0) || math.IsInf(o.HalfLife, 0):
		return fmt.Errorf("the half-life is %v; it must be a positive number of periods", o.HalfLife)
	case o.Factors < 0:
		return fmt.Errorf("the number of factors is %d; it must be positive", o.Factors)
	case o.MarketReturns != nil && len(o.MarketReturns) != periods:
		return fmt.Errorf("the market index has %d returns, but the history has %d periods", len(o.MarketReturns), periods)
	case slices.ContainsFunc(o.MarketReturns, func(r float64) bool { return math.IsInf(r, 0) }):
		return errors.New("the market index has an infinite return")
	}
	return o.checkBeliefs(n)
}

func (e *Estimator) note(format string, args ...any) {
	e.notes = append(e.notes, fmt.Sprintf(format, args...))
}

// Market estimates from the history with period t counted counts[t] times.
func (e *Estimator) Market(counts []float64) (*market.Market, error) {
	e.notes = e.notes[:0]
	if err := e.centre(counts, e.Risk == EWMARisk); err != nil {
		return nil, err
	}
	if e.gapped != nil {
		short := slices.Index(e.data.count, slices.Min(e.data.count))
		e.note("each asset's whole history is used: from %.0f returns (%s) to %.0f",
			e.data.count[short], e.assets[short], slices.Max(e.data.count))
	}
	risk, err := e.risk()
	if err != nil {
		return nil, err
	}
	mean, err := e.means(counts, risk)
	if err != nil {
		return nil, err
	}
	history := &market.History{Returns: e.returns, Counts: counts, PerYear: e.perYear}
	if e.gapped != nil {
		history.Gapped = e.assets[e.gapped[0]]
	}
	m := market.Trusted(e.assets, mean, risk).WithHistory(history)
	notes, err := e.applyBeliefs(m)
	e.notes = append(e.notes, notes...)
	return m, err
}

// History returns the periods that are used, without their dates.
func (e *Estimator) History() *History {
	return &History{Assets: e.assets, Returns: e.returns, PeriodsPerYear: e.perYear}
}

// Periods counts the periods that are used.
func (e *Estimator) Periods() int { return e.periods }

// Notes says what was done to make the last market.
func (e *Estimator) Notes() []string { return append(e.dropped, e.notes...) }
