package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/compare"
	"github.com/frontier/frontier/internal/finance/estimate"
	"github.com/frontier/frontier/internal/finance/holdings"
	"github.com/frontier/frontier/internal/finance/mandate"
	"github.com/frontier/frontier/internal/finance/market"
)

// window is what is known at the end of one period.
type window struct {
	end int
	// waits says that the decision depends on the holdings, and so must wait for the one before.
	waits bool
	// assets are those of the market. Of them, the eligible have a price on the day; the others are halted.
	assets    []int
	eligible  int
	estimated bool
	market    *market.Market
	// compared holds the weights of each of Compare, or nil for one that does not exist here.
	compared [][]float64
	chosen   *holdings.Selection
	// missed is why chosen is only the nearest to the target, and failure why nothing is chosen.
	missed, failure error
}

func (b *backtester) newWindow(end int) *window {
	w := &window{end: end, waits: b.rules.MaxTurnover != nil || anyNonZero(b.rules.BuyCost) || anyNonZero(b.rules.SellCost),
		compared: make([][]float64, len(b.Compare))}
	for i := range b.history.Assets {
		w.waits = w.waits || b.halted(end, i)
	}
	return w
}

// prepare does all of a decision that does not depend on the holdings. It reads no return after w.end.
func (b *backtester) prepare(ctx context.Context, w *window) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if b.findAssets(w); w.eligible == 0 {
		w.failure = errors.New("no asset has a price on the day and enough returns in the window")
		return nil
	}
	start := w.end + 1 - b.Window
	part := &estimate.History{Assets: elementsAt(b.history.Assets, w.assets), PeriodsPerYear: b.history.PeriodsPerYear,
		Returns: mat.NewDense(b.Window, len(w.assets), nil)}
	entry := b.ordinary
	if b.rules.Measure.Downside() {
		entry = b.earned
	}
	part.Returns.Apply(func(t, k int, _ float64) float64 { return entry(start+t, w.assets[k]) }, part.Returns)
	opts := restrictOptions(b.Estimate, w.assets, start, w.end+1)
	opts.Ragged = true // one asset's missing day must not cost the others theirs
	if w.market, _, w.failure = estimate.Market(part, opts); errors.Is(w.failure, market.ErrTooLarge) {
		return w.failure
	} else if w.failure != nil {
		return nil
	}
	w.estimated = true
	for k, method := range b.Compare {
		var err error
		if w.compared[k], err = method.Weights(ctx, w.market); err != nil && !errors.Is(err, compare.ErrNoParity) {
			return err
		}
	}
	if w.waits {
		return nil
	}
	return b.choose(ctx, w, restrictRules(b.rules, w.assets), b.Cardinality)
}

// findAssets lists the assets that have been listed for long enough, and have returns in half the window.
func (b *backtester) findAssets(w *window) {
	start, count := w.end+1-b.Window, make([]int, len(b.history.Assets))
	for t := start; t <= w.end; t++ {
		for i := range count {
			if !math.IsNaN(b.ordinary(t, i)) {
				count[i]++
			}
		}
	}
	for i := range count {
		if b.unlisted(w.end, i) || count[i] < max(2, (b.Window+1)/2) || !b.Estimate.Ragged && b.first[i] > start {
			continue
		}
		if w.assets = append(w.assets, i); b.priced(w.end, i) {
			w.eligible++
		}
	}
}

// choose sets w.chosen, or w.failure if the window has no portfolio, and lets the market go.
func (b *backtester) choose(ctx context.Context, w *window, rules *mandate.Rules, few holdings.Cardinality) (err error) {
	w.chosen, err = b.meet(ctx, w.market, rules, b.Target, few)
	if b.Nearest && errors.Is(err, mandate.ErrUnreachable) {
		w.missed = err
		w.chosen, err = b.nearest(ctx, w, rules, few)
	}
	w.market = nil
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case mandate.HasNoPortfolio(err) || errors.Is(err, context.DeadlineExceeded):
		w.missed, w.failure = nil, err
	case err != nil:
		return fmt.Errorf("the window that ends %s: %w", b.when(w.end), err)
	}
	return nil
}

func (b *backtester) meet(ctx context.Context, m *market.Market, rules *mandate.Rules, t mandate.Target, few holdings.Cardinality) (*holdings.Selection, error) {
	opts := &mandate.Options{Method: b.Method}
	if few != (holdings.Cardinality{}) {
		limited, cancel := context.WithTimeout(ctx, cmp.Or(max(b.SearchLimit, 0), math.MaxInt64))
		defer cancel()
		return holdings.Select(limited, m, rules, t, few, opts)
	}
	f, err := mandate.Trace(ctx, m, rules, opts)
	if err != nil {
		return nil, err
	}
	p, err := f.Choose(t)
	return &holdings.Selection{Portfolio: p}, err
}

// nearest returns the end of the frontier beyond which the target lies. Where no portfolio beats a ratio's hurdle,
// that is the greatest return: the best ratio moves there as the hurdle rises. An endless frontier has no such end.
func (b *backtester) nearest(ctx context.Context, w *window, rules *mandate.Rules, few holdings.Cardinality) (*holdings.Selection, error) {
	end := mandate.Target{Kind: mandate.MinVariance}
	if b.Target.Kind != mandate.TargetVolatility && b.Target.Kind != mandate.TargetRisk {
		f, err := mandate.Trace(ctx, w.market, rules, &mandate.Options{Method: b.Method})
		switch {
		case err != nil:
			return nil, err
		case f.Ray != nil:
			return nil, w.missed
		case !errors.Is(w.missed, mandate.ErrNoMaximum):
			end = mandate.Target{Kind: mandate.TargetRisk, Value: anyRisk}
		}
	}
	return b.meet(ctx, w.market, rules, end, few)
}

// anyRisk is a limit on risk that leaves only the return to be maximised.
const anyRisk = 1e100
