package study

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/mandate"
)

// rivals are the accounts that a strategy is compared with.
type rivals struct {
	*backtester
	equal    *account
	compared []*account
	// current never trades. index follows the benchmark's weights, at no cost. Either may be nil.
	current, index *account
}

func (b *backtester) checkCompare() error {
	for _, method := range b.Compare {
		if err := method.Check(); err != nil {
			return err
		}
	}
	if budget := b.rules.BudgetOrOne(); len(b.Compare) > 0 && budget <= 0 {
		return fmt.Errorf("the portfolios to compare with are long only, so they cannot have a budget of %v", budget)
	}
	return nil
}

// checkBenchmark refuses a series that would stand still through the start or the end of the test.
func (b *backtester) checkBenchmark() error {
	periods, _ := b.returns.Dims()
	if b.Benchmark == nil {
		return nil
	} else if len(b.Benchmark) != periods {
		return fmt.Errorf("the benchmark has %d returns, but the history has %d periods", len(b.Benchmark), periods)
	}
	if t := slices.IndexFunc(b.Benchmark, func(r float64) bool { return r < -1 || r > 1e50 }); t >= 0 {
		return fmt.Errorf("the benchmark cannot have a return of %v %s", b.Benchmark[t], b.when(t))
	}
	switch l := newListing(mat.NewDense(periods, 1, b.Benchmark), b.perYear); {
	case l.last[0] < 0:
		return fmt.Errorf("the benchmark has no return in any of the %d periods", periods)
	case l.first[0] > b.Window:
		return fmt.Errorf("the benchmark's first return is %s, but the test's is %s; start the history later", b.when(l.first[0]), b.when(b.Window))
	case l.ended(periods-1, 0) || l.last[0] < b.Window:
		return fmt.Errorf("the benchmark's last return is %s, but the test's is %s; end the history earlier", b.when(l.last[0]), b.when(periods-1))
	}
	return nil
}

func (b *backtester) newRivals() *rivals {
	r := &rivals{backtester: b, equal: b.newAccount(b.rules)}
	for range b.Compare {
		r.compared = append(r.compared, b.newAccount(b.rules))
	}
	if anyNonZero(b.rules.Holding) {
		r.current = b.newAccount(b.rules)
	}
	if b.Benchmark == nil && anyNonZero(b.rules.Benchmark) {
		r.index = b.newAccount(&mandate.Rules{})
	}
	return r
}

func (r *rivals) rebalance(w *window) {
	budget := r.rules.BudgetOrOne()
	r.equal.follow(w.end, w.assets, slices.Repeat([]float64{1}, len(w.assets)), budget)
	for k, a := range r.compared {
		a.follow(w.end, w.assets, w.compared[k], budget)
	}
	if r.current != nil {
		r.current.settle(w.end)
	}
	if r.index != nil {
		r.index.follow(w.end, w.assets, elementsAt(r.rules.Benchmark, w.assets), floats.Sum(r.rules.Benchmark))
	}
}

func (r *rivals) earn(t int) {
	for _, a := range append([]*account{r.equal, r.current, r.index}, r.compared...) {
		if a != nil {
			a.earn(t)
		}
	}
}

// measure fills in every record of the result.
func (r *rivals) measure(result *BacktestResult, strategy *account) {
	var benchmark []float64
	if r.Benchmark != nil {
		benchmark = r.Benchmark[r.Window:]
		result.Benchmark = new(r.performance(r.seriesAccount(benchmark), benchmark))
	} else if r.index != nil {
		benchmark = r.index.gains
		result.Benchmark = new(r.performance(r.index, benchmark))
	}
	result.Strategy, result.EqualWeight = r.performance(strategy, benchmark), r.performance(r.equal, benchmark)
	for _, a := range r.compared {
		result.Compared = append(result.Compared, r.performance(a, benchmark))
	}
	if r.current != nil {
		result.Current = new(r.performance(r.current, benchmark))
	}
}

// seriesAccount is the record of holding one series throughout.
func (r *rivals) seriesAccount(returns []float64) *account {
	a := r.newAccount(&mandate.Rules{})
	for k, gain := range returns {
		if math.IsNaN(gain) {
			gain = 0
		}
		a.gains, a.wealth = append(a.gains, gain), append(a.wealth, a.wealth[k]*(1+gain))
	}
	return a
}
