package study

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/mandate"
	"github.com/frontier/frontier/internal/finance/market"
)

// ResampleOptions adjusts Resample.
type ResampleOptions struct {
	Samples       int
	Points        int
	Block         int
	Seed          uint64
	Target        *mandate.Target
	Estimate      estimate.Options
	Shard, Shards int
	Method        activeset.Method
	Progress      func(done, total int)
}

// Resample draws histories from h with replacement and traces the frontier of each, on all cores. Each sample
// depends only on the seed and its own number, so the counts are the same however the work is divided.
// The notes are those of Estimate on the whole history.
func Resample(ctx context.Context, h *estimate.History, rules *mandate.Rules, opts *ResampleOptions) (t *Histograms, notes []string, err error) {
	o := *cmp.Or(opts, &ResampleOptions{})
	o.Samples, o.Points, o.Block = cmp.Or(o.Samples, 1000), cmp.Or(o.Points, 21), cmp.Or(o.Block, 1)
	if o.Shard == 0 && o.Shards == 0 {
		o.Shard, o.Shards = 1, 1
	}
	whole, err := estimate.NewEstimator(h, &o.Estimate)
	if err != nil {
		return nil, nil, err
	}
	if err := o.check(whole.Periods()); err != nil {
		return nil, nil, err
	}
	rules = cmp.Or(rules, &mandate.Rules{})
	if t, err = o.emptyHistograms(ctx, whole, rules); err != nil {
		return nil, nil, err
	}
	t.state.Study = o.fingerprint(whole, rules)

	total := samplesInShard(o.Samples, o.Shard, o.Shards)
	var next atomic.Int64
	var counting sync.Mutex
	done := 0
	group, ctx := errgroup.WithContext(ctx)
	for range min(workers(whole.Periods(), len(h.Assets), o.Estimate.Risk), total) {
		e, counts, values := whole.SerialCopy(), make([]float64, whole.Periods()), make([]float64, len(t.state.Estimate))
		group.Go(func() error {
			for k := int(next.Add(1)) - 1; k < total; k = int(next.Add(1)) - 1 {
				sample := o.Shard - 1 + k*o.Shards
				drawPeriods(counts, o.Seed, sample, o.Block)
				m, failure := e.Market(counts)
				if failure == nil {
					failure = o.readFrontier(ctx, values, m, rules)
				}
				if err := ctx.Err(); err != nil {
					return err
				}
				counting.Lock()
				t.record(sample, values, failure)
				if done++; o.Progress != nil {
					o.Progress(done, total)
				}
				counting.Unlock()
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, nil, err
	}
	for cell := range t.state.Cells {
		t.state.Cells[cell].settle()
	}
	return t, whole.Notes(), nil
}

const mostPoints = 1000

func (o *ResampleOptions) check(periods int) error {
	switch {
	case o.Samples < 2:
		return fmt.Errorf("the number of samples is %d; it must be at least 2", o.Samples)
	case o.Points < 2 || o.Points > mostPoints:
		return fmt.Errorf("the number of points is %d; it must be from 2 to %d", o.Points, mostPoints)
	case o.Block < 1 || o.Block > periods/2:
		return fmt.Errorf("the block is %d periods; it must be from 1 to half of the history's %d", o.Block, periods)
	case o.Shard < 1 || o.Shard > o.Shards:
		return fmt.Errorf("there is no shard %d of %d; shards are numbered from 1", o.Shard, o.Shards)
	case o.Shards > o.Samples:
		return fmt.Errorf("%d samples cannot fill %d shards", o.Samples, o.Shards)
	}
	return nil
}

// samplesInShard counts the samples shard − 1, shard − 1 + shards, and so on.
func samplesInShard(samples, shard, shards int) int { return (samples-shard)/shards + 1 }

// emptyHistograms traces the whole history, which fixes the estimate and the widths of the bins.
func (o *ResampleOptions) emptyHistograms(ctx context.Context, whole *estimate.Estimator, rules *mandate.Rules) (*Histograms, error) {
	m, err := whole.Market(slices.Repeat([]float64{1}, whole.Periods()))
	if err != nil {
		return nil, err
	}
	s := savedHistograms{Assets: m.Assets(), Samples: o.Samples, Points: o.Points, Seed: o.Seed, Block: o.Block,
		Shards: o.Shards, Parts: []int{o.Shard}, Chosen: o.Target != nil, Tracking: anyNonZero(rules.Benchmark)}
	if rules.Measure.Downside() {
		s.Measure = rules.Measure.Kind
	}
	s.Estimate, s.Reached = make([]float64, s.portfolios()*s.width()), make([]int, s.portfolios())
	s.Cells = make([]histogram, len(s.Estimate))
	if err := o.readFrontier(ctx, s.Estimate, m, rules); err != nil {
		return nil, err
	}
	if o.Target != nil && math.IsNaN(s.Estimate[o.Points*s.width()]) {
		return nil, mandate.WhyUnreachable(ctx, m, rules, *o.Target)
	}
	size := cmp.Or(math.Abs(rules.BudgetOrOne()), 1)
	s.WeightDigits = digitsFor(size)
	s.ReturnDigits = digitsFor(size * cmp.Or(floats.Max(m.Volatilities()), 1))
	return &Histograms{s}, nil
}

// digitsFor gives the decimal places that divide the power of ten below size into 10,000 bins.
func digitsFor(size float64) int { return 4 - int(math.Floor(math.Log10(size)+1e-9)) }

// drawPeriods counts how often each period is drawn by the circular block bootstrap (Politis and Romano 1992).
func drawPeriods(counts []float64, seed uint64, sample, block int) {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(sample))
	random, periods := rand.New(rand.NewChaCha8(key)), len(counts)
	clear(counts)
	for drawn := 0; drawn < periods; drawn += block {
		start := random.IntN(periods)
		for k := range min(block, periods-drawn) {
			counts[(start+k)%periods]++
		}
	}
}

// readFrontier fills values with the figures and the weights of each point, then of the target.
// The target's return is NaN if it is out of reach.
func (o *ResampleOptions) readFrontier(ctx context.Context, values []float64, m *market.Market, rules *mandate.Rules) error {
	f, err := mandate.Trace(ctx, m, rules, &mandate.Options{Method: o.Method})
	if err != nil {
		return err
	}
	first, last := f.Corners[0], f.Corners[len(f.Corners)-1]
	top := last.Return
	if f.Ray != nil {
		p, err := cutEndless(f, rules)
		if err != nil {
			return err
		}
		top = p.Return
	}
	width := len(values) / o.portfolios()
	for k := range o.portfolios() {
		target := mandate.Target{Kind: mandate.TargetReturn, Value: min(top, first.Return+(top-first.Return)*float64(k)/float64(o.Points-1))}
		if k == o.Points {
			target = *o.Target
		}
		p, err := f.Choose(target)
		if k == o.Points && errors.Is(err, mandate.ErrUnreachable) {
			p.Return = math.NaN()
		} else if err != nil {
			return err
		}
		cells, figures := values[k*width:(k+1)*width], width-len(m.Assets())
		copy(cells[:figures], []float64{p.Return, p.Volatility, p.Risk})
		copy(cells[figures:], p.Weights)
	}
	return nil
}

func (o *ResampleOptions) portfolios() int {
	if o.Target != nil {
		return o.Points + 1
	}
	return o.Points
}

// cutEndless ends a frontier that has no end at the risk of the most volatile asset, or at twice its own least risk.
func cutEndless(f *mandate.Frontier, rules *mandate.Rules) (mandate.Portfolio, error) {
	volatilities, least := f.Market().Volatilities(), f.Corners[0].Risk
	risk := floats.Max(volatilities)
	if rules.Measure.Downside() {
		alone := make([]float64, len(volatilities))
		alone[floats.MaxIdx(volatilities)] = 1
		p, err := mandate.Evaluate(f.Market(), &mandate.Rules{Measure: rules.Measure}, alone)
		if err != nil {
			return p, err
		}
		risk = p.Risk
	}
	return f.Choose(mandate.Target{Kind: mandate.TargetRisk, Value: max(risk, least+math.Abs(least))})
}

// fingerprint identifies all that decides the samples' frontiers, so that shards of different studies cannot be mixed.
func (o *ResampleOptions) fingerprint(e *estimate.Estimator, r *mandate.Rules) string {
	h := e.History()
	scalars := make([]any, 0, 4)
	for _, v := range []*float64{r.Budget, r.MaxTurnover, r.MaxLeverage} {
		if scalars = append(scalars, v != nil); v != nil {
			scalars = append(scalars, *v)
		}
	}
	if m := r.Measure; m.Downside() {
		scalars = append(scalars, m.Kind, m.Confidence, m.Threshold != nil, *cmp.Or(m.Threshold, new(0.0)))
	}
	text := fmt.Appendf(nil, "%q %v", h.Assets, []any{
		o.Samples, o.Points, o.Block, o.Seed, *cmp.Or(o.Target, &mandate.Target{}), cmp.Or(o.Method, activeset.Auto),
		e.Options, h.PeriodsPerYear, scalars, r.Lower, r.Upper, r.Limits, r.Holding, r.BuyCost, r.SellCost, r.Benchmark})
	hash := sha256.New()
	hash.Write(text)
	for t := range e.Periods() {
		text = text[:0]
		for _, v := range h.Returns.RawRowView(t) {
			if math.IsNaN(v) {
				v = math.NaN()
			}
			text = binary.LittleEndian.AppendUint64(text, math.Float64bits(v))
		}
		hash.Write(text)
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}
