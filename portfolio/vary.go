package portfolio

import (
	"context"

	"github.com/frontier/frontier/internal/finance/mandate"
	"github.com/frontier/frontier/parametric"
)

// Input is what Vary moves. Its value is t.
type Input struct {
	Kind InputKind
	// Index is the asset of VaryMean, or the element of Rules.Limits whose Max moves for VaryLimit.
	Index int
	// Assets marks the assets whose cap moves for VaryMaxWeight; nil means all.
	Assets []bool
}

// InputKind is a kind of input that Vary can move.
type InputKind string

// The kinds of input.
const (
	VaryMean        InputKind = "mean"
	VaryMaxWeight   InputKind = "max-weight"
	VaryMaxTurnover InputKind = "max-turnover"
	VaryLimit       InputKind = "limit"
)

// Variation is the optimal portfolio as one input moves.
type Variation struct {
	// Path has the weights as X and DX, and the frontier's objective, such as variance/2 − λ·return. It has no
	// multipliers or events of its own.
	Path *parametric.Path
	// Held is what binds on the first segment, as changes from Free.
	Held []Event
	// Events, Return and Variance have an element for each segment: what changes at its start, and
	// polynomials in t − From, constant term first.
	Events           [][]Event
	Return, Variance [][3]float64
	// Risk is likewise the variance, the semivariance or CVaR, whichever the rules measure.
	Risk [][3]float64
}

// Vary holds λ and follows the optimal portfolio as one input runs from from to to, which may be +Inf.
// If there is no portfolio at any value, the error is as Trace's.
func Vary(ctx context.Context, m *Market, rules *Rules, in Input, lambda, from, to float64, opts *Options) (*Variation, error) {
	return publicVariation(mandate.Vary(ctx, m.inner(), rules.inner(), in.inner(), lambda, from, to, (*mandate.Options)(opts)))
}

// StreamVary is Vary for paths too long to store. It passes each segment to take, whose error ends the
// work, and returns a Variation whose Path has no Segments.
func StreamVary(ctx context.Context, m *Market, rules *Rules, in Input, lambda, from, to float64, opts *Options,
	take func(parametric.Segment) error) (*Variation, error) {
	return publicVariation(mandate.StreamVary(ctx, m.inner(), rules.inner(), in.inner(), lambda, from, to, (*mandate.Options)(opts), take))
}

func (in Input) inner() mandate.Input {
	return mandate.Input{Kind: mandate.InputKind(in.Kind), Index: in.Index, Assets: in.Assets}
}

func publicVariation(v *mandate.Variation, err error) (*Variation, error) {
	if err != nil {
		return nil, publicError(err)
	}
	return &Variation{v.Path, publicEvents(v.Held), convert(v.Events, publicEvents), v.Return, v.Variance, v.Risk}, nil
}
