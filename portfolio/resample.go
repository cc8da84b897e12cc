package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/study"
)

// ResampleOptions adjusts Resample. The zero value and nil both work.
type ResampleOptions struct {
	// Samples is the number of bootstrap samples in the whole study; zero means 1,000.
	Samples int
	// Points is the number of portfolios read from each frontier, evenly spaced in return; zero means 21.
	Points int
	// Block is the length of the runs of consecutive periods that are drawn; zero means 1.
	Block int
	Seed  uint64
	// Target, if set, is chosen from each frontier too.
	Target   *Target
	Estimate EstimateOptions
	// With Shards above zero, only part Shard of that many is run, counting from 1.
	Shard, Shards int
	// Method is as in Options.
	Method activeset.Method
	// Progress, if set, is called after each sample, by one goroutine at a time.
	Progress func(done, total int)
}

// Resample draws histories from h with replacement and traces the frontier of each, on all cores. Each sample
// depends only on the seed and its own number, so the tally is the same however the work is divided.
// The notes are those of Estimate on the whole history.
func Resample(ctx context.Context, h *History, rules *Rules, opts *ResampleOptions) (t *Tally, notes []string, err error) {
	o := cmp.Or(opts, &ResampleOptions{})
	inner := &study.ResampleOptions{Samples: o.Samples, Points: o.Points, Block: o.Block, Seed: o.Seed, Estimate: *o.Estimate.inner(),
		Shard: o.Shard, Shards: o.Shards, Method: o.Method, Progress: o.Progress}
	if o.Target != nil {
		inner.Target = new(o.Target.inner())
	}
	tally, notes, err := study.Resample(ctx, (*estimate.History)(h), rules.inner(), inner)
	if err != nil {
		return nil, nil, publicError(err)
	}
	return &Tally{*tally}, notes, nil
}

// Tally counts what the samples of a study, or of some of its shards, gave. It holds whole numbers in bins, so its
// size levels off as samples are added and sums do not depend on their order. It can be saved as JSON.
type Tally struct{ tally study.Histograms }

// Merge adds other shards of the same study to t. A shard of another study, or one that t has already, is an error.
func (t *Tally) Merge(other *Tally) error {
	return t.tally.Merge(&other.tally)
}

// MarshalJSON writes the tally as a shard file.
func (t *Tally) MarshalJSON() ([]byte, error) {
	return t.tally.MarshalJSON()
}

// UnmarshalJSON reads what MarshalJSON wrote, and checks that its counts agree.
func (t *Tally) UnmarshalJSON(data []byte) error {
	return t.tally.UnmarshalJSON(data)
}

// Band is the spread of one quantity over the samples. The quantiles are order statistics, rounded to a ten-thousandth
// of the budget for a weight, and to at least five digits of the greatest volatility for a return or a volatility.
type Band struct {
	// Estimate is the value for the whole history.
	Estimate          float64
	Low, Median, High float64
	Mean              float64
	// NonZero is the share of samples in which it is not zero.
	NonZero float64
}

// PortfolioBands is the spread of one portfolio. Each sample's return and volatility are by its own estimates.
// The means of the weights are Michaud's resampled portfolio.
type PortfolioBands struct {
	// Samples counts those that have such a portfolio. With none, all but the estimates are NaN.
	Samples            int
	Return, Volatility Band
	Weights            []Band
	// Risk is in the measure of the rules. Under the variance it is Volatility.
	Risk Band
}

// Resampling is the outcome of a whole study.
type Resampling struct {
	Assets         []string
	Samples, Block int
	Seed           uint64
	// Coverage is the share of samples from Low to High.
	Coverage float64
	// Tracking says that volatility is measured against a benchmark.
	Tracking bool
	// Points run from least risk to greatest return. Chosen is nil without a target.
	Points []PortfolioBands
	Chosen *PortfolioBands
	// Failed counts the samples that gave no frontier, and Failure says why the first did not.
	Failed  int
	Failure string
	// Measure is that of the rules.
	Measure MeasureKind
}

// Bands summarises a study, with bands that hold the given central share of the samples. A missing shard is an error.
// If no sample has a frontier, the error wraps an *UnboundedError, ErrNumerical or else ErrUnreachable.
func (t *Tally) Bands(coverage float64) (*Resampling, error) {
	r, err := t.tally.Bands(coverage)
	if finding, ok := errors.AsType[*UnboundedError](publicError(err)); ok {
		return nil, fmt.Errorf("no sample has a frontier: %w", finding)
	} else if err != nil {
		return nil, err
	}
	out := &Resampling{Assets: r.Assets, Samples: r.Samples, Block: r.Block, Seed: r.Seed, Coverage: r.Coverage, Tracking: r.Tracking,
		Points: convert(r.Points, publicBands), Failed: r.Failed, Failure: r.Failure, Measure: MeasureKind(r.Measure)}
	if r.Chosen != nil {
		out.Chosen = new(publicBands(*r.Chosen))
	}
	return out, nil
}

func publicBands(p study.PortfolioBands) PortfolioBands {
	return PortfolioBands{p.Samples, Band(p.Return), Band(p.Volatility), convert(p.Weights, func(b study.Band) Band { return Band(b) }), Band(p.Risk)}
}
