package portfolio

// The work is done under internal/finance. This package declares its own types, so that its documentation is whole
// and nothing that those packages export to each other becomes a promise.

// convert maps a list, and keeps nil as nil.
func convert[From, To any](list []From, f func(From) To) []To {
	if list == nil {
		return nil
	}
	out := make([]To, len(list))
	for i, v := range list {
		out[i] = f(v)
	}
	return out
}
