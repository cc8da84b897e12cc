// Package market checks means and a covariance once, and gives the covariance to the solver as an operator.
package market

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/solver/qp"
)

// Market is the means and the risk of some assets, checked once so that they can be traced many times,
// by many goroutines at once.
type Market struct {
	assets []string
	mean   []float64
	// risk is a *activeset.LowRank, or a *mat.SymDense with both triangles filled.
	risk mat.Symmetric
	// operator is risk as the solver takes it, if New has made it already.
	operator qp.Hessian
	notes    []string
	history  *History
}

// History is the returns that a market was estimated from.
type History struct {
	// Returns has a row for each period, which counts Counts[t] times.
	Returns *mat.Dense
	Counts  []float64
	PerYear float64
	// Gapped names an asset that has no return in some period, if there is one.
	Gapped string
}

// Options adjusts New.
type Options struct {
	// Rounding and RelativeRounding say that an element v of the covariance may be off by
	// Rounding + RelativeRounding·|v|, where that is more than its digits show.
	Rounding, RelativeRounding float64
	// Repair replaces a covariance that is indefinite beyond its rounding.
	Repair bool
}

// New checks means and a covariance, which must be positive semidefinite to within its rounding. assets may be nil.
// The Market keeps its arguments, which must not change afterwards. A *activeset.LowRank is never
// formed, and a *mat.SymDense whose raw data fill both triangles is not copied.
func New(assets []string, mean []float64, risk mat.Symmetric, opts *Options) (*Market, error) {
	if opts == nil {
		opts = &Options{}
	}
	if !(opts.Rounding >= 0 && opts.RelativeRounding >= 0 && isFinite(opts.Rounding+opts.RelativeRounding)) {
		return nil, fmt.Errorf("the rounding of the covariance cannot be %v and %v", opts.Rounding, opts.RelativeRounding)
	}
	n := len(mean)
	if n == 0 || risk == nil {
		return nil, errors.New("a market needs the means and the covariance of at least one asset")
	}
	if assets == nil {
		for i := range n {
			assets = append(assets, fmt.Sprintf("A%d", i+1))
		}
	}
	m := &Market{assets: assets, mean: mean, risk: risk}
	if err := m.checkAssets(); err != nil {
		return nil, err
	}
	var err error
	if factors, ok := risk.(qp.Factored); ok {
		err = m.takeFactors(factors, opts)
	} else {
		err = m.takeCovariance(opts)
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Market) checkAssets() error {
	if n := len(m.mean); len(m.assets) != n || m.risk.SymmetricDim() != n {
		return fmt.Errorf("there are %d means, %d names and a covariance of order %d", n, len(m.assets), m.risk.SymmetricDim())
	}
	seen := make(map[string]struct{}, len(m.assets))
	for i, name := range m.assets {
		if seen[name] = struct{}{}; len(seen) <= i {
			return fmt.Errorf("the asset %s appears twice", name)
		}
		if !isFinite(m.mean[i]) {
			return fmt.Errorf("the mean of %s is %v; it must be finite", name, m.mean[i])
		}
	}
	return nil
}

func isFinite(v float64) bool { return v-v == 0 }

func (m *Market) takeFactors(factors qp.Factored, opts *Options) error {
	loadings, given, specific := factors.Parts()
	for i, v := range specific {
		if !(v >= 0) || math.IsInf(v, 1) {
			return fmt.Errorf("the specific variance of %s is %v; it must be finite and not negative", m.assets[i], v)
		}
	}
	c := covariance{title: "the factor covariance", name: func(f int) string { return fmt.Sprint("factor ", f+1) }}
	core, err := c.semidefinite(given, opts)
	if err != nil {
		return err
	}
	if m.notes = c.notes; c.notes != nil {
		if m.risk, err = activeset.NewLowRank(loadings, symmetric(core), specific); err != nil {
			return err
		}
	}
	m.operator, err = qp.NewLowRank(loadings, symmetric(core), specific, 0)
	return err
}

func (m *Market) takeCovariance(opts *Options) error {
	// Another kind of matrix may be small until it is formed.
	err := checkRoom(len(m.assets), 1)
	if _, formed := m.risk.(*mat.SymDense); !formed {
		err = CheckSize(len(m.assets), 2)
	}
	if err != nil {
		return err
	}
	c := covariance{title: "the covariance", name: func(i int) string { return m.assets[i] }}
	h, err := c.semidefinite(m.risk, opts)
	if err != nil {
		return err
	}
	m.operator, m.risk, m.notes = h, symmetric(h), c.notes
	return nil
}

func symmetric(h *qp.Dense) *mat.SymDense {
	var full mat.SymDense
	full.SetRawSymmetric(blas64.Symmetric{N: h.N, Stride: h.Stride, Data: h.Data, Uplo: blas.Upper})
	return &full
}

// Notes says how far New moved the covariance, if it did.
func (m *Market) Notes() []string { return m.notes }

// Assets returns the names of the assets. The slice must not be changed.
func (m *Market) Assets() []string { return m.assets }

// Mean returns the expected returns. The slice must not be changed.
func (m *Market) Mean() []float64 { return m.mean }

// Risk returns the covariance: a *activeset.LowRank for a factor model, and otherwise a *mat.SymDense.
func (m *Market) Risk() mat.Symmetric { return m.risk }

// Hessian returns the covariance as an operator for one goroutine.
func (m *Market) Hessian() (qp.Hessian, error) {
	if m.operator != nil {
		return qp.Share(m.operator), nil
	}
	if factors, ok := m.risk.(qp.Factored); ok {
		loadings, core, specific := factors.Parts()
		return qp.NewLowRank(loadings, core, specific, 0)
	}
	raw := m.risk.(*mat.SymDense).RawSymmetric()
	return &qp.Dense{N: raw.N, Stride: raw.Stride, Data: raw.Data, Weight: 1, Semidefinite: true}, nil
}

// Volatilities returns each asset's own standard deviation.
func (m *Market) Volatilities() []float64 {
	deviations := make([]float64, len(m.mean))
	if m.operator != nil {
		deviations = m.operator.Sizes()
	}
	for i, variance := range deviations {
		if m.operator == nil {
			variance = m.risk.At(i, i)
		}
		deviations[i] = math.Sqrt(variance)
	}
	return deviations
}

// Trusted returns a market without checking it, for a covariance that is semidefinite by construction:
// a factor model, or a *mat.SymDense with both triangles filled.
func Trusted(assets []string, mean []float64, risk mat.Symmetric) *Market {
	return &Market{assets: assets, mean: mean, risk: risk}
}

// History returns nil for a market that was given as means and a covariance.
func (m *Market) History() *History { return m.history }

// WithHistory returns the same market with the returns behind it.
func (m *Market) WithHistory(h *History) *Market {
	other := *m
	other.history = h
	return &other
}

// CheckMean reports means that do not fit the market's assets.
func (m *Market) CheckMean(mean []float64) error { return m.WithMean(mean).checkAssets() }

// WithMean returns a market with the same risk and other means.
func (m *Market) WithMean(mean []float64) *Market {
	other := *m
	other.mean = mean
	return &other
}
