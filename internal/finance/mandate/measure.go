package mandate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

// Measure says what counts as risk.
type Measure struct {
	Kind       MeasureKind
	Confidence float64
	Threshold  *float64
}

// MeasureKind is a measure of risk. The zero value means Variance.
type MeasureKind string

// The measures of risk.
const (
	Variance     MeasureKind = "variance"
	Semivariance MeasureKind = "semivariance"
	CVaR         MeasureKind = "cvar"
)

const (
	defaultConfidence = 0.95
	// fewPeriods is the number of periods in the tail below which its average says little.
	fewPeriods = 10
)

// Downside reports whether the measure counts only losses, and so is taken from the returns themselves.
func (m Measure) Downside() bool { return m.Kind == Semivariance || m.Kind == CVaR }

// Check reports a measure that is unknown, or has a setting of another.
func (m Measure) Check() error {
	switch {
	case m.Kind != "" && m.Kind != Variance && !m.Downside():
		return fmt.Errorf("%q is not a measure of risk; use variance, semivariance or cvar", m.Kind)
	case m.Confidence != 0 && m.Kind != CVaR:
		return errors.New("a confidence applies only to cvar, where it sets the share of periods in the tail")
	case m.Threshold != nil && m.Kind != Semivariance:
		return errors.New("a threshold applies only to semivariance, where it replaces the mean")
	case !(m.Confidence >= 0 && m.Confidence < 1):
		return fmt.Errorf("the confidence is %v; it must lie between 0 and 1, such as 0.95 for the worst 5%% of periods", m.Confidence)
	case m.Threshold != nil && !isFinite(*m.Threshold):
		return fmt.Errorf("the threshold cannot be %v", *m.Threshold)
	}
	return nil
}

// tail returns the number of periods that CVaR averages, which need not be whole.
func (m Measure) tail(periods float64) float64 {
	count := periods * (1 - cmp.Or(m.Confidence, defaultConfidence))
	// 1 − 0.95 is not exactly 0.05.
	if whole := math.Round(count); math.Abs(count-whole) < 1e-12*count {
		return whole
	}
	return count
}

// Warning says if a history of so many periods is too short for the measure, and is otherwise empty.
func (m Measure) Warning(periods int) string {
	switch tail := m.tail(float64(periods)); {
	case m.Kind == CVaR && tail <= 1:
		return fmt.Sprintf("with %d periods the tail holds only the worst one, so CVaR is the greatest loss; use a longer history or a lower confidence", periods)
	case m.Kind == CVaR && tail < fewPeriods:
		return fmt.Sprintf("the tail holds only %.3g of the %d periods, so CVaR rests on few losses; use a longer history or a lower confidence", tail, periods)
	case m.Kind == Semivariance && periods < 2*fewPeriods:
		return fmt.Sprintf("with only %d periods, semivariance rests on few losses; use a longer history", periods)
	}
	return ""
}

// scenarios is a downside measure on the periods of a history. For active weights v, the loss in period t is
// threshold − (rₜ − centre)ᵀv. Semivariance is Σ weightₜ·max(0, lossₜ)², and CVaR is the least over a of
// a + Σ weightₜ·max(0, lossₜ − a).
type scenarios struct {
	kind    MeasureKind
	returns *mat.Dense
	periods []int32 // the rows of returns that count
	weight  []float64
	// centre is the mean return for semivariance below the mean, and otherwise zero.
	centre    []float64
	threshold float64
	// unit is that of the shortfalls in the program: a power of two near the largest return, or 1 for CVaR.
	unit float64
}

// newScenarios returns nil for the variance.
func newScenarios(m *market.Market, measure Measure) (*scenarios, error) {
	if !measure.Downside() {
		return nil, nil
	}
	h := m.History()
	switch {
	case h == nil:
		return nil, fmt.Errorf("%s is measured on a history of prices or returns, and this market has only means and a covariance", measure.Kind)
	case h.Gapped != "":
		return nil, fmt.Errorf("%s needs the return of every asset in every period, and %s misses some; "+
			"leave out --ragged (in Go, Ragged) to use the periods that all share", measure.Kind, h.Gapped)
	}
	s := &scenarios{kind: measure.Kind, returns: h.Returns, unit: 1, centre: make([]float64, len(m.Mean()))}
	for t, count := range h.Counts {
		if count > 0 {
			s.periods, s.weight = append(s.periods, int32(t)), append(s.weight, count)
		}
	}
	total := floats.Sum(s.weight)
	if s.kind == CVaR {
		// A tail of less than one period is the worst period, whatever its size.
		kernel.Scale(s.weight, 1/max(measure.tail(total), 0.5), s.weight)
		return s, nil
	}
	if measure.Threshold != nil {
		s.threshold = *measure.Threshold / h.PerYear
	} else {
		// Summing differences from the first period leaves a steady series exactly at its mean.
		first, difference := s.row(0), make([]float64, len(s.centre))
		for t, count := range s.weight {
			kernel.Axpy(s.centre, count/total, floats.SubTo(difference, s.row(t), first))
		}
		floats.Add(s.centre, first)
	}
	kernel.Scale(s.weight, h.PerYear/(total-1), s.weight)
	_, exponent := math.Frexp(s.size())
	s.unit = math.Ldexp(1, exponent-1)
	return s, nil
}

// linear reports whether the measure is piecewise linear, so that the frontier jumps from corner to corner. s may be nil.
func (s *scenarios) linear() bool { return s != nil && s.kind == CVaR }

func (s *scenarios) row(t int) []float64 { return s.returns.RawRowView(int(s.periods[t])) }

func (s *scenarios) losses(active []float64) []float64 {
	losses, level := make([]float64, len(s.periods)), s.threshold+kernel.Dot(s.centre, active)
	for t := range losses {
		losses[t] = level - kernel.Dot(s.row(t), active)
	}
	return losses
}

// cutoff returns the loss beyond which a period counts: zero for semivariance, and the value at risk for CVaR.
func (s *scenarios) cutoff(losses []float64) float64 {
	if !s.linear() {
		return 0
	}
	sorted, order := slices.Clone(losses), make([]int, len(losses))
	floats.Argsort(sorted, order)
	k, share := len(order)-1, 0.0
	for ; k > 0; k-- {
		if share += s.weight[order[k]]; share >= 1-1e-12 {
			break
		}
	}
	return sorted[k]
}

// risk returns the square root of the semivariance, or CVaR.
func (s *scenarios) risk(losses []float64) float64 {
	cutoff, sum := s.cutoff(losses), 0.0
	for t, loss := range losses {
		if excess := loss - cutoff; excess > 0 && s.linear() {
			sum += s.weight[t] * excess
		} else if excess > 0 {
			sum += s.weight[t] * excess * excess
		}
	}
	if s.linear() {
		return cutoff + sum
	}
	return math.Sqrt(sum)
}

// marginals returns the derivative of the objective's term by each period's loss. Under CVaR, the periods
// that tie at the value at risk share what is left of the tail.
func (s *scenarios) marginals(losses []float64) []float64 {
	q := make([]float64, len(losses))
	if !s.linear() {
		for t, loss := range losses {
			q[t] = s.weight[t] * max(loss, 0)
		}
		return q
	}
	cutoff, near, left, tied := s.cutoff(losses), correction*kernel.MaxAbs(losses), 1.0, 0.0
	for t, loss := range losses {
		if loss > cutoff+near {
			q[t], left = s.weight[t], left-s.weight[t]
		} else if loss >= cutoff-near {
			tied += s.weight[t]
		}
	}
	for t, loss := range losses {
		if q[t] == 0 && loss >= cutoff-near {
			q[t] = s.weight[t] * left / tied
		}
	}
	return q
}

// gradient sets dst to the derivative by the weights of Σ qₜ·lossₜ.
func (s *scenarios) gradient(dst, q []float64) {
	kernel.Scale(dst, floats.Sum(q), s.centre)
	for t, v := range q {
		if v != 0 {
			kernel.Axpy(dst, -v, s.row(t))
		}
	}
}

// size returns the largest loss or gain of an asset in a period.
func (s *scenarios) size() (largest float64) {
	for t := range s.periods {
		largest = max(largest, kernel.MaxAbs(s.row(t)))
	}
	return largest
}

// Tail returns the return of any weights, less the benchmark's, in each period of the market's history, and the
// return below which a period counts as risk.
func Tail(m *market.Market, rules *Rules, weights []float64) (returns []float64, cutoff float64, err error) {
	a, err := newAssessor(m, rules, weights)
	if err != nil {
		return nil, 0, err
	}
	s := a.scenarios
	if s == nil {
		return nil, 0, errors.New("only semivariance and cvar have a tail")
	}
	losses := s.losses(a.setActive(weights))
	level := s.threshold + kernel.Dot(s.centre, a.active)
	cutoff = level - s.cutoff(losses)
	for t := range losses {
		returns = append(returns, kernel.Dot(s.row(t), a.active))
	}
	return returns, cutoff, nil
}
