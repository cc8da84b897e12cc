package portfolio

import (
	"errors"

	"github.com/frontier/frontier/internal/finance/mandate"
)

// ErrNumerical is wrapped by the errors that say that no answer could be proven.
var ErrNumerical = mandate.ErrNumerical

// ErrUnreachable is wrapped by the errors that say that no portfolio meets a target.
var ErrUnreachable = mandate.ErrUnreachable

// InfeasibleError says that no portfolio keeps the rules.
type InfeasibleError struct {
	// Reason is a sentence for people, such as "the minimum weights sum to 1.2, above the budget of 1".
	Reason string
	// Conflict describes each of the few rules that cannot all hold.
	Conflict []string
}

func (e *InfeasibleError) Error() string { return (*mandate.InfeasibleError)(e).Error() }

// UnboundedError says that the rules allow any return at no added risk, so that there is no frontier.
type UnboundedError struct {
	// Trade is a change of weights that has no risk, gains return and can be repeated without end.
	Trade []float64
	// Reason is a sentence for people.
	Reason string
}

func (e *UnboundedError) Error() string { return (*mandate.UnboundedError)(e).Error() }

// publicError gives a finding about the rules the type that callers test for.
func publicError(err error) error {
	if e, ok := errors.AsType[*mandate.InfeasibleError](err); ok {
		return (*InfeasibleError)(e)
	}
	if e, ok := errors.AsType[*mandate.UnboundedError](err); ok {
		return (*UnboundedError)(e)
	}
	return err
}
