package portfolio

import (
	"context"
	"iter"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/mandate"
)

// Options adjusts Trace and Vary. The zero value and nil both work.
type Options struct {
	// Method is any but activeset.Wolfe.
	Method activeset.Method
	// Progress, if set, is called now and then with the number of corners found so far.
	Progress func(corners int)
}

// Trace returns the whole efficient frontier. Rules that cannot be met give an *InfeasibleError, and
// riskless gain without limit an *UnboundedError. Cancellation returns the context's error.
func Trace(ctx context.Context, m *Market, rules *Rules, opts *Options) (*Frontier, error) {
	f, err := mandate.Trace(ctx, m.inner(), rules.inner(), (*mandate.Options)(opts))
	if err != nil {
		return nil, publicError(err)
	}
	return &Frontier{Corners: convert(f.Corners, func(c mandate.Corner) Corner { return Corner(c) }),
		Ray: f.Ray, RayReturn: f.RayReturn, Method: f.Method, Residual: f.Residual, market: m, frontier: f}, nil
}

// Frontier is an efficient frontier. It stores only the weights that move from corner to corner.
// Its methods may be called by many goroutines at once.
type Frontier struct {
	// Corners are distinct, and run from least risk to greatest return.
	Corners []Corner
	// Ray is nil unless return has no maximum. It is then the change in the weights for each unit of λ
	// past the last corner, and RayReturn is the change in the return. Under CVaR, λ stays at the end of the
	// last corner's interval, and Ray is the change for each unit of return.
	Ray       []float64
	RayReturn float64
	// Method is the method that finished the trace.
	Method activeset.Method
	// Residual is the worst relative residual found against the market's data along the way.
	Residual float64

	market   *Market
	frontier *mandate.Frontier
}

// Corner is a corner portfolio, whose weights Frontier.Weights gives.
//
// At the share s of the way from one corner to the next, the weights, λ and the return are linear in s.
// With Δ the rise in return and λ₀ the first corner's Lambda[1], the squared risk is Risk² + Δ·s·(λ₀ + λ).
// Under CVaR the corners' intervals meet, every mix of two neighbours is optimal at the λ₀ that they share, and its
// risk is Risk + Δ·s·λ₀.
type Corner struct {
	// Lambda is the interval of λ on which the corner is optimal. Its end may be +Inf.
	Lambda             [2]float64
	Return, Volatility float64
	// Risk is as in Portfolio.
	Risk float64
}

// Market returns the market that was traced.
func (f *Frontier) Market() *Market {
	return f.market
}

// Weights returns the weights of corner k, in dst if it has room.
func (f *Frontier) Weights(dst []float64, k int) []float64 {
	return f.frontier.Weights(dst, k)
}

// NonZero yields the nonzero weights of corner k in the order of the assets, in a time that goes with
// their number.
func (f *Frontier) NonZero(k int) iter.Seq2[int, float64] {
	return f.frontier.NonZero(k)
}

// Events says what changes at corner k as λ rises. The first corner has none: see Held.
func (f *Frontier) Events(k int) []Event {
	return publicEvents(f.frontier.Events(k))
}

// Held lists, as changes from Free, where weights and rules rest between the first corner and the next.
// With Events, it gives that for the whole frontier.
func (f *Frontier) Held() []Event {
	return publicEvents(f.frontier.Held())
}

// Event is a change in what binds, read as λ rises or, for Vary, as its input does.
type Event struct {
	Kind RuleKind
	// Index is that of the asset, or of the limit in Rules.Limits.
	Index int
	Name  string
	// From and To are activeset.Fixed for a weight that rests at its holding or, under a limit on
	// leverage, at zero.
	From, To activeset.State
	// Text says it for people: "Tech reaches its 30% cap".
	Text string
}

func publicEvents(events []mandate.Event) []Event {
	return convert(events, func(e mandate.Event) Event {
		return Event{RuleKind(e.Kind), e.Index, e.Name, e.From, e.To, e.Text}
	})
}
