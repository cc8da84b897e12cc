// Package market checks means and a covariance once, and gives the covariance to the solver as an operator.
package market

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/linalg/kernel"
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
	// rounded says that risk is semidefinite only up to the rounding in its source.
	rounded bool
}

// Options adjusts New.
type Options struct {
	// Rounding and RelativeRounding say that an element v of the covariance may be off by
	// Rounding + RelativeRounding·|v|, having been written with few digits. A covariance that is
	// indefinite by no more than that explains is accepted, and is used as given.
	Rounding, RelativeRounding float64
}

// New checks means and a covariance, which must be positive semidefinite. assets may be nil.
// The Market keeps its arguments, which must not change afterwards. A *activeset.LowRank is never
// formed, and a *mat.SymDense whose raw data fill both triangles is not copied.
func New(assets []string, mean []float64, risk mat.Symmetric, opts *Options) (*Market, error) {
	if opts == nil {
		opts = &Options{}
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

// slack is how far rounding can lower the least eigenvalue of a matrix of order n, in units of a variance.
// The errors are taken to be independent, which gives about √n times their size.
func (o *Options) slack(n int, variance float64) float64 {
	return min(float64(n), 2*math.Sqrt(float64(n))) * (o.Rounding + o.RelativeRounding*variance)
}

func (m *Market) takeFactors(factors qp.Factored, opts *Options) error {
	loadings, core, specific := factors.Parts()
	for i, v := range specific {
		if !(v >= 0) || math.IsInf(v, 1) {
			return fmt.Errorf("the specific variance of %s is %v; it must be finite and not negative", m.assets[i], v)
		}
	}
	slack := 0.0
	for f := range core.SymmetricDim() {
		if v := core.At(f, f); v > 0 {
			slack = max(slack, min(opts.slack(core.SymmetricDim(), v)/v, 1e-2))
		}
	}
	var err error
	m.operator, err = qp.NewLowRank(loadings, core, specific, slack)
	return err
}

func (m *Market) takeCovariance(opts *Options) error {
	h, err := qp.NewDense(m.risk, func(i, j int, v float64) error {
		return fmt.Errorf("the covariance of %s and %s is %v; it must be finite", m.assets[i], m.assets[j], v)
	})
	if err != nil {
		return err
	}
	h.Semidefinite = true
	var full mat.SymDense
	full.SetRawSymmetric(blas64.Symmetric{N: h.N, Stride: h.Stride, Data: h.Data, Uplo: blas.Upper})
	m.operator, m.risk = h, &full
	slack := make([]float64, h.N)
	for i := range slack {
		if v := h.Row(i)[i]; v < 0 {
			return fmt.Errorf("the covariance is not positive semidefinite: the variance of %s is %v", m.assets[i], v)
		}
		slack[i] = opts.slack(h.N, h.Row(i)[i])
	}
	k := h.FirstIndefinite(nil)
	if k >= 0 && kernel.MaxAbs(slack) > 0 {
		k, m.rounded = h.FirstIndefinite(slack), true
	}
	if k < 0 {
		return nil
	}
	for j, v := range h.Row(k) {
		if own, other := h.Row(k)[k], h.Row(j)[j]; v*v > (own+slack[k])*(other+slack[j])*(1+1e-9) {
			return fmt.Errorf("the covariance is not positive semidefinite: the covariance %v of %s and %s implies a correlation of %.6g",
				v, m.assets[min(j, k)], m.assets[max(j, k)], v/math.Sqrt(own*other))
		}
	}
	return fmt.Errorf("the covariance is not positive semidefinite, beyond what rounding explains: some mix of %s and the %d assets "+
		"before it has a negative variance (estimate all elements from the same dates, or give more digits)", m.assets[k], k)
}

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

// WithMean returns a market with the same risk and other means.
func (m *Market) WithMean(mean []float64) *Market {
	other := *m
	other.mean = mean
	return &other
}

// Rounded reports whether the covariance is semidefinite only up to the rounding in its source.
func (m *Market) Rounded() bool { return m.rounded }
