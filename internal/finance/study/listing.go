package study

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// longestPause is the most periods in a row without a price whose gain, which comes all at once in the next return,
// still counts as one period's in an estimate.
const longestPause = 5

// listing tells a series that has only paused from one that has not begun, or has ended.
type listing struct {
	returns *mat.Dense
	// first and last are the periods of each series' first and last return.
	first, last []int
	// week is the number of periods without a price after which a series may count as ended.
	week int
}

func newListing(returns *mat.Dense, perYear float64) *listing {
	periods, n := returns.Dims()
	l := &listing{returns: returns, first: make([]int, n), last: make([]int, n), week: max(1, int(math.Round(perYear/52)))}
	for i := range n {
		l.last[i] = periods - 1
		for l.first[i] < periods && !l.priced(l.first[i], i) {
			l.first[i]++
		}
		for l.last[i] >= 0 && !l.priced(l.last[i], i) {
			l.last[i]--
		}
	}
	return l
}

func (l *listing) priced(t, i int) bool { return !math.IsNaN(l.returns.At(t, i)) }

// ended is the one place where a decision depends on later periods: a delisting is public news when it happens,
// but a history records it only by having no more prices.
func (l *listing) ended(t, i int) bool { return t-l.last[i] >= l.week }

func (l *listing) unlisted(t, i int) bool { return t < l.first[i] || l.ended(t, i) }

func (l *listing) halted(t, i int) bool { return !l.priced(t, i) && !l.unlisted(t, i) }

// ordinary returns the return of period t, or NaN if it ends a long pause.
func (l *listing) ordinary(t, i int) float64 {
	for before := t - 1; before >= t-1-longestPause; before-- {
		if before < l.first[i] || l.priced(before, i) {
			return l.returns.At(t, i)
		}
	}
	return math.NaN()
}

// earned returns what a holding gained in period t, which is nothing if it had no price. A downside measure
// needs that for every asset, since it takes each period whole.
func (l *listing) earned(t, i int) float64 {
	if !l.priced(t, i) {
		return 0
	}
	return l.returns.At(t, i)
}

// allSurvive reports whether no series that began has ended by the last period.
func (l *listing) allSurvive() bool {
	periods, n := l.returns.Dims()
	for i := range n {
		if l.last[i] >= 0 && l.ended(periods-1, i) {
			return false
		}
	}
	return true
}
