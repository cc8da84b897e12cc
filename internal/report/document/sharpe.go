package document

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/portfolio"
)

// cornerSharpes gives the corners' Sharpe ratios against a benchmark b, and otherwise nils. The total variance is the
// squared tracking error plus 2wᵀΣb − bᵀΣb, so one product with Σ serves all corners.
func (d *Trace) cornerSharpes() []*float64 {
	f := d.frontier
	sharpes := make([]*float64, len(f.Corners))
	if !d.hasInformationRatio() || d.rules.Benchmark == nil {
		return sharpes
	}
	b := mat.NewVecDense(len(d.Assets), d.rules.Benchmark)
	covariances := times(f.Market().Risk(), b)
	own, hurdle := mat.Dot(b, covariances), f.Market().Hurdle(&portfolio.Rules{Budget: d.rules.Budget}, d.RiskFree)
	for k, c := range f.Corners {
		variance := c.Volatility*c.Volatility - own
		for i, w := range f.NonZero(k) {
			variance += 2 * w * covariances.AtVec(i)
		}
		if variance > 1e-12*own && c.Volatility > d.riskless { // as in sharpe
			sharpes[k] = finite((c.Return - hurdle) / math.Sqrt(variance))
		}
	}
	return sharpes
}

// times returns Σx without forming a factor model.
func times(risk mat.Symmetric, x *mat.VecDense) *mat.VecDense {
	var product, exposures, factors mat.VecDense
	model, ok := risk.(*activeset.LowRank)
	if !ok {
		product.MulVec(risk, x)
		return &product
	}
	loadings, core, specific := model.Parts()
	exposures.MulVec(loadings.T(), x)
	factors.MulVec(core, &exposures)
	product.MulVec(loadings, &factors)
	for i, v := range specific {
		product.SetVec(i, product.AtVec(i)+v*x.AtVec(i))
	}
	return &product
}
