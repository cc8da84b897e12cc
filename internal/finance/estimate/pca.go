package estimate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

const defaultFactors = 5

// principalComponents regresses each asset on the leading components of the sample covariance.
// The factors have unit variance a period, and what they leave of an asset's variance is specific to it.
func (e *Estimator) principalComponents() (mat.Symmetric, error) {
	c, n, rows := &e.data, e.n, len(e.data.period)
	most := min(n, rows-1)
	want := e.Factors
	if want == 0 {
		want = max(1, min(defaultFactors, most/2))
	}
	if want > max(most, 1) {
		return nil, fmt.Errorf("%d assets over %d periods have at most %d principal components, not %d", n, rows, most, want)
	}
	for k, w := range c.weight {
		kernel.Scale(c.row(k), math.Sqrt(w), c.row(k))
	}
	scores, err := e.componentScores(want)
	if err != nil {
		return nil, err
	}
	// A history without variance keeps one factor, with no loadings.
	k := max(len(scores), 1)
	loadings, specific := mat.NewDense(n, k, nil), make([]float64, n)
	var total, left float64
	y := make([]float64, rows)
	for i := range n {
		for t := range y {
			y[t] = c.x[t*n+i]
		}
		variance := kernel.Dot(y, y) / c.divisor[i]
		b := loadings.RawRowView(i)
		basis := scores
		if c.sum[i] < c.total {
			basis = e.scoresWithin(scores, i)
		}
		regressInOrder(b, y, basis)
		kernel.Scale(b, 1/math.Sqrt(c.total-1), b)
		if specific[i] = kernel.Dot(y, y) / c.divisor[i]; specific[i] < 1e-24*variance {
			specific[i] = 0
		}
		total += kernel.Dot(b, b) + specific[i]
		left += specific[i]
		specific[i] *= e.perYear
	}
	core := mat.NewSymDense(k, nil)
	for f := range k {
		core.SetSym(f, f, e.perYear)
	}
	explained := 1.0
	if total > 0 {
		explained -= left / total
	}
	e.note("risk: principal components (%d), which explain %.3g%% of the variance; the rest is specific to each asset", k, 100*explained)
	if e.gapped != nil {
		e.note("each asset's loadings are from a regression on the components over its own history")
	}
	return activeset.NewLowRank(loadings, core, specific)
}

// componentScores returns the leading left singular vectors of e.data, leaving out those without variance.
// It forms the smaller of XᵀX and XXᵀ.
func (e *Estimator) componentScores(want int) ([][]float64, error) {
	c, n, rows := &e.data, e.n, len(e.data.period)
	order := min(n, rows)
	gram := kernel.Floats(order * order)
	if n <= rows {
		e.work.UpdateLower(gram, n, n, c.x, n, slices.Repeat([]float64{1}, rows))
	} else {
		const block = 256
		columns, ones := make([]float64, block*rows), slices.Repeat([]float64{1}, block)
		for from := 0; from < n; from += block {
			width := min(block, n-from)
			for t := range rows {
				for i, x := range c.row(t)[from : from+width] {
					columns[i*rows+t] = x
				}
			}
			e.work.UpdateLower(gram, rows, rows, columns, rows, ones[:width])
		}
	}
	market.FillUpperTriangle(gram, order)
	vectors, err := leadingEigenvectors(gram, order, want)
	if err != nil {
		return nil, err
	}
	direction := make([]float64, n)
	for f, v := range vectors {
		if n <= rows {
			copy(direction, v)
			vectors[f] = make([]float64, rows)
			kernel.Dots(vectors[f], c.x, n, v)
		} else {
			clear(direction)
			kernel.Combine(direction, c.x, n, v)
		}
		// The sign is free; most loadings are made positive.
		kernel.Scale(vectors[f], math.Copysign(1/floats.Norm(vectors[f], 2), floats.Sum(direction)), vectors[f])
	}
	return vectors, nil
}

// scoresWithin cuts the scores to an asset's own periods and centres them there.
// A short history gets fewer factors, so that the fit leaves it some specific risk.
func (e *Estimator) scoresWithin(scores [][]float64, asset int) [][]float64 {
	c := &e.data
	constant := make([]float64, len(c.period))
	present := 0
	for k, t := range c.period {
		if !math.IsNaN(e.returns.At(t, asset)) {
			constant[k] = math.Sqrt(c.weight[k] / c.sum[asset])
			present++
		}
	}
	cut := make([][]float64, min(len(scores), (present-1)/2))
	for f := range cut {
		cut[f] = make([]float64, len(constant))
		for k, v := range constant {
			if v != 0 {
				cut[f][k] = scores[f][k]
			}
		}
		kernel.Axpy(cut[f], -kernel.Dot(cut[f], constant), constant)
	}
	return cut
}

// regressInOrder sets b to the least-squares coefficients of y on the basis, and y to the residual.
// The vectors of the basis have norms of at most 1; one that adds nothing to those before it gets no coefficient.
func regressInOrder(b, y []float64, basis [][]float64) {
	k := len(basis)
	q, r := make([][]float64, k), make([]float64, k*k)
	for f := range basis {
		q[f] = slices.Clone(basis[f])
		for g := range f {
			r[g*k+f] = kernel.Dot(q[g], q[f])
			kernel.Axpy(q[f], -r[g*k+f], q[g])
		}
		if norm := math.Sqrt(kernel.Dot(q[f], q[f])); norm > 1e-6 {
			r[f*k+f] = norm
			kernel.Scale(q[f], 1/norm, q[f])
		} else {
			r[f*k+f] = 1
			clear(q[f])
		}
		b[f] = kernel.Dot(q[f], y)
		kernel.Axpy(y, -b[f], q[f])
	}
	for f := k - 1; f >= 0; f-- {
		b[f] = (b[f] - kernel.Dot(r[f*k+f+1:(f+1)*k], b[f+1:])) / r[f*k+f]
	}
}
