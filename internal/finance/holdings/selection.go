// Package holdings finds portfolios of few names, and orders in whole shares.
// Package portfolio documents the fields of the types that it repeats.
package holdings

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/finance/mandate"
	"github.com/frontier/frontier/internal/finance/market"
)

// Cardinality limits which assets are held at all.
type Cardinality struct {
	MaxAssets   int
	MinPosition float64
}

// Selection is the best portfolio found under a Cardinality.
type Selection struct {
	mandate.Portfolio
	Proven bool
	Gap    float64
	Nodes  int
}

// Select finds the portfolio that best meets a target under the rules and a Cardinality, by branch and bound.
// If ctx ends first, it returns the best found, or with none an error that wraps that of ctx.
// opts may be nil; its Progress is given the number of problems solved.
func Select(ctx context.Context, m *market.Market, rules *mandate.Rules, t mandate.Target, c Cardinality, opts *mandate.Options) (*Selection, error) {
	opts, rules = cmp.Or(opts, &mandate.Options{}), cmp.Or(rules, &mandate.Rules{})
	if err := c.Check(); err != nil {
		return nil, err
	}
	if t.Kind == mandate.MaxSharpe && rules.Tracking() && !rules.Measure.Downside() {
		return selectSharpe(ctx, m, rules, t, c, opts)
	}
	relaxed, err := mandate.NewRelaxation(m, rules, t, opts.Method)
	if err != nil {
		return nil, err
	}
	s := newSearch(m, rules, relaxed.Target(), c, relaxed)
	s.progress = opts.Progress
	copy(s.lower, s.ruleLower)
	copy(s.upper, s.ruleUpper)
	root, _, ok, err := s.solve(ctx)
	if err != nil {
		return nil, err
	}
	if !ok {
		return nil, mandate.WhyUnreachable(ctx, m, rules, t)
	}
	if reason := cmp.Or(s.countingConflict(), s.groupConflict()); reason != "" {
		return nil, &mandate.InfeasibleError{Reason: reason, Conflict: c.words()}
	}
	bound, err := s.run(ctx, root.Weights)
	stopped := err != nil && ctx.Err() != nil
	switch {
	case err != nil && !stopped:
		return nil, err
	case math.IsInf(s.best.Lambda, 1) && !s.beaten(bound):
		return nil, fmt.Errorf("the search stopped before it bettered a ratio that rises for ever with leverage: %w", cmp.Or(err, mandate.ErrNumerical))
	case math.IsInf(s.best.Lambda, 1):
		return nil, fmt.Errorf("%w: the %s has no maximum, even with %s", mandate.ErrNoMaximum, rules.RatioName(), strings.Join(c.words(), " and "))
	case s.best.Weights != nil:
		found := &Selection{Portfolio: s.best, Nodes: s.solves, Proven: s.beaten(bound)}
		found.Lambda = math.NaN()
		if !found.Proven {
			found.Gap = relativeGap(s.bestScore, bound)
		}
		return found, nil
	case stopped:
		return nil, fmt.Errorf("the search stopped before it found any portfolio with %s: %w", strings.Join(c.words(), " and "), err)
	case !math.IsInf(bound, 1):
		return nil, fmt.Errorf("no portfolio with %s was found, nor ruled out: %w", strings.Join(c.words(), " and "), mandate.ErrNumerical)
	case t.Kind == mandate.MinVariance || t.Kind == mandate.TargetLambda:
		return nil, &mandate.InfeasibleError{Reason: "the other rules cannot be kept with " + strings.Join(c.words(), " and "), Conflict: c.words()}
	}
	return nil, fmt.Errorf("%w with %s", mandate.ErrUnreachable, strings.Join(c.words(), " and "))
}

// selectSharpe leaves the benchmark out of the search, since it has no part in a Sharpe ratio.
func selectSharpe(ctx context.Context, m *market.Market, rules *mandate.Rules, t mandate.Target, c Cardinality, opts *mandate.Options) (*Selection, error) {
	absolute := *rules
	absolute.Benchmark = nil
	found, err := Select(ctx, m, &absolute, t, c, opts)
	if err != nil {
		return nil, err
	}
	found.Portfolio, err = mandate.Evaluate(m, rules, found.Weights)
	return found, err
}

func relativeGap(score, bound float64) float64 {
	if math.IsInf(bound, -1) {
		return math.Inf(1)
	}
	return (score - bound) / max(math.Abs(score), math.Abs(bound))
}

// Check reports limits that make no sense.
func (c Cardinality) Check() error {
	if c.MaxAssets < 0 {
		return fmt.Errorf("the most assets to hold is %d; it must be at least 1", c.MaxAssets)
	}
	if !(c.MinPosition >= 0) || math.IsInf(c.MinPosition, 0) {
		return fmt.Errorf("the least position is %v; it must be positive", c.MinPosition)
	}
	return nil
}

func (c Cardinality) words() []string {
	var words []string
	if c.MaxAssets == 1 {
		words = append(words, "at most 1 asset")
	} else if c.MaxAssets > 0 {
		words = append(words, fmt.Sprintf("at most %d assets", c.MaxAssets))
	}
	if c.MinPosition > 0 {
		words = append(words, fmt.Sprintf("no position under %.4g%%", 100*c.MinPosition))
	}
	return words
}

// countingConflict looks for a number of assets whose weights can sum to the budget.
// The search would need exponential time to learn that there is none.
func (s *search) countingConflict() string {
	budget := s.budget
	var low, high float64
	var lows, highs []float64
	room := s.maxAssets
	for i := range s.ruleLower {
		long, short := s.allows(i, heldLong), s.allows(i, heldShort)
		least, most := s.ruleLower[i], s.ruleUpper[i]
		if !short {
			least = max(least, s.minPosition)
		}
		if !long {
			most = min(most, -s.minPosition)
		}
		switch forced := !s.allows(i, notHeld); {
		case forced && !long && !short:
			return fmt.Sprintf("the limits on %s allow neither zero nor a position of %.4g%%", s.market.Assets()[i], 100*s.minPosition)
		case forced:
			low, high, room = low+least, high+most, room-1
		case long || short:
			lows, highs = append(lows, least), append(highs, most)
		}
	}
	if room < 0 {
		return fmt.Sprintf("the limits on weights force %d assets to be held, and at most %d may be", s.maxAssets-room, s.maxAssets)
	}
	slices.Sort(lows)
	slices.Sort(highs)
	slack := 1e-9 * (1 + math.Abs(budget))
	for k := 0; low > budget+slack || high < budget-slack; k++ {
		if k == min(room, len(lows)) {
			if high < budget-slack && s.maxAssets < len(s.ruleLower) {
				return fmt.Sprintf("the %d greatest weights allowed sum to %.6g, below the budget of %.6g", s.maxAssets-room+k, high, budget)
			}
			return fmt.Sprintf("no number of positions, each at least %.4g%% and within its limits, sums to the budget of %.6g", 100*s.minPosition, budget)
		}
		low, high = low+lows[k], high+highs[len(highs)-1-k]
	}
	return ""
}
