package mandate

import (
	"iter"
	"slices"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/market"
)

// Portfolio is a set of weights, with its return net of trading costs and its volatility against the benchmark.
type Portfolio struct {
	Lambda             float64
	Return, Volatility float64
	Weights            []float64
	Risk               float64
}

// Corner is a corner portfolio, whose weights Frontier.Weights gives.
//
// At the share s of the way from one corner to the next, the weights, λ and the return are linear in s.
// With Δ the rise in return and λ₀ the first corner's Lambda[1], the squared risk is Risk² + Δ·s·(λ₀ + λ); or, under
// CVaR, the risk is Risk + Δ·s·λ₀.
type Corner struct {
	// Lambda is the interval of λ on which the corner is optimal. Its end may be +Inf.
	Lambda             [2]float64
	Return, Volatility float64
	Risk               float64
}

// Frontier is an efficient frontier. It stores only the weights that move from corner to corner.
// Its methods may be called by many goroutines at once.
type Frontier struct {
	// Corners are distinct, and run from least risk to greatest return.
	Corners []Corner
	// Ray is nil unless return has no maximum. It is then the change in the weights for each unit of λ
	// past the last corner, and RayReturn is the change in the return.
	Ray       []float64
	RayReturn float64
	// Method is the method that finished the trace.
	Method activeset.Method
	// Residual is the worst relative residual found against the market's data along the way.
	Residual float64

	program    *program
	store      *weightStore
	changes    [][]change
	places     []place     // on leaving the first corner
	squares    []float64   // of the corners' risks, except under CVaR
	riskless   float64     // the squared risk, or the CVaR, that counts as none
	returnSize float64     // of the terms in the first corner's return
	tail       *tailPrices // under CVaR
	// prices holds, for each segment from the top down, its upper λ and each row's multiplier and slope.
	prices []float64
}

// Market returns the market that was traced.
func (f *Frontier) Market() *market.Market { return f.program.market }

// Weights returns the weights of corner k, in dst if it has room.
func (f *Frontier) Weights(dst []float64, k int) []float64 {
	n := len(f.program.lower)
	dst = slices.Grow(dst[:0], n)[:n]
	clear(dst)
	for i, w := range f.NonZero(k) {
		dst[i] = w
	}
	return dst
}

// NonZero yields the nonzero weights of corner k in the order of the assets, in a time that goes with
// their number.
func (f *Frontier) NonZero(k int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) { f.store.each(len(f.store.corners)-1-k, yield) }
}

// Events says what changes at corner k as λ rises. The first corner has none: see Held.
func (f *Frontier) Events(k int) []Event {
	var events []Event
	for _, c := range f.changes[k] {
		events = append(events, f.program.event(c.subject, c.after, c.before))
	}
	return events
}

// Held lists, as changes from Free, where weights and rules rest between the first corner and the next.
// With Events, it gives that for the whole frontier.
func (f *Frontier) Held() []Event { return f.program.held(f.places) }
