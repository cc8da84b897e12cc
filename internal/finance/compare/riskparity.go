package compare

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// ErrNoParity says that no long-only portfolio has equal, positive contributions to risk.
var ErrNoParity = errors.New("some long-only mix of the assets has no risk, or almost none, so their shares of risk cannot be made equal")

const (
	// A contribution is wanted within parityGoal of its share, and accepted within parityTolerance where rounding stops short.
	parityGoal      = 1e-13
	parityTolerance = 1e-8
	mostNewtonSteps = 200
	// quadraticRegion is the squared Newton decrement below which full steps converge.
	quadraticRegion = 0.05
)

// RiskParity returns the weights at which every asset contributes the same share of the variance.
//
// It minimises f(x) = ½xᵀCx − Σ log xᵢ by Newton's method (Spinu 2013); at the minimum each xᵢ·(Cx)ᵢ is 1. The minimum
// exists, and is unique, unless Cx = 0 for some x ≥ 0. Duplicate assets and other singular matrices do no harm.
func RiskParity(ctx context.Context, risk qp.Hessian) ([]float64, error) {
	p := newParity(newCorrelation(risk))
	for range mostNewtonSteps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		previous := p.worst
		if !p.measure() {
			break
		}
		if p.worst <= parityGoal || p.worst <= parityTolerance && p.worst > previous/2 {
			return p.w, nil
		}
		p.advance(p.newtonStep(ctx))
	}
	return nil, ErrNoParity
}

// parity is an iterate of Newton's method. Steps are relative: u moves x to x∘(1 + u).
type parity struct {
	*correlation
	all []int
	// w holds the weights themselves, since in a hedged portfolio any later rounding of them would show in the
	// contributions. x follows from them, in units of each asset's volatility.
	w, x []float64
	// shortfall is 1 − x∘Cx, the negative gradient of f in u, and worst is its largest element in size.
	shortfall []float64
	worst     float64
}

func newParity(c *correlation) *parity {
	n := len(c.assets)
	x := slices.Repeat([]float64{1}, n)
	return &parity{correlation: c, all: firstIntegers(n), w: c.weights(x), x: x, shortfall: make([]float64, n), worst: math.Inf(1)}
}

// measure sets x to the least f on the ray of the weights, and sets the shortfall. It reports false if they have no risk.
func (p *parity) measure() bool {
	p.setMarginalRisks()
	for k, i := range p.assets {
		p.x[k], p.shortfall[k] = p.w[i]*p.deviation[k], p.w[i]*p.product[i]
	}
	variance, n := floats.Sum(p.shortfall), float64(len(p.x))
	if n > 0 && !(variance > riskless*kernel.Dot(p.x, p.x)) {
		return false
	}
	for i, contribution := range p.shortfall {
		p.x[i] *= math.Sqrt(n / variance)
		p.shortfall[i] = 1 - contribution*n/variance
	}
	p.worst = kernel.MaxAbs(p.shortfall)
	return true
}

// setMarginalRisks sets the product to Σw. Many assets hedge a factor almost perfectly, so its exposure is a sum that cancels.
func (p *parity) setMarginalRisks() {
	model, ok := p.risk.(*qp.LowRank)
	if !ok {
		p.value = p.value[:0]
		for _, i := range p.assets {
			p.value = append(p.value, p.w[i])
		}
		p.risk.Times(p.product, p.assets, p.value)
		return
	}
	kernel.Mul(p.product, model.D, p.w)
	for loadings := range slices.Chunk(model.G, model.N) {
		kernel.Axpy(p.product, compensatedDot(loadings, p.w), loadings)
	}
	kernel.Scale(p.product, model.Weight, p.product)
}

// compensatedDot is as accurate as a dot product in twice the precision (Ogita, Rump and Oishi 2005).
func compensatedDot(a, b []float64) float64 {
	var sum, lost float64
	for i := range a {
		term := float64(a[i] * b[i]) // The conversion forbids fusing with the sum.
		next := sum + term
		added := next - sum
		lost += math.FMA(a[i], b[i], -term) + (sum - (next - added)) + (term - added)
		sum = next
	}
	return sum + lost
}

// curve sets dst to XCXu, where X is diag(x).
func (p *parity) curve(dst, u []float64) {
	kernel.Mul(dst, u, p.x)
	p.times(dst, p.all, dst)
	kernel.Mul(dst, dst, p.x)
}

// newtonStep solves (XCX + I)u = shortfall by conjugate gradients, the more exactly the nearer x is to the minimum.
func (p *parity) newtonStep(ctx context.Context) []float64 {
	n := len(p.x)
	u, product := make([]float64, n), make([]float64, n)
	residual, direction := slices.Clone(p.shortfall), slices.Clone(p.shortfall)
	size := kernel.Dot(residual, residual)
	enough := size * min(1e-4, size)
	for k := 0; size > enough && k < 4*n+20 && ctx.Err() == nil; k++ {
		p.curve(product, direction)
		kernel.Axpy(product, 1, direction)
		length := size / kernel.Dot(direction, product)
		kernel.Axpy(u, length, direction)
		kernel.Axpy(residual, -length, product)
		previous := size
		size = kernel.Dot(residual, residual)
		floats.AddScaledTo(direction, residual, size/previous, direction)
	}
	return u
}

// advance takes the longest of the steps u, u/2, u/4, … that keeps x positive and lowers f enough.
func (p *parity) advance(u []float64) {
	product := make([]float64, len(u))
	p.curve(product, u)
	decrement, curvature := kernel.Dot(u, p.shortfall), kernel.Dot(u, product)
	change := func(length float64) float64 {
		sum := length*length*curvature/2 - length*decrement
		for _, v := range u {
			sum += length*v - math.Log1p(length*v)
		}
		return sum
	}
	length := 1.0
	for decrement > quadraticRegion && length > 0 && !(change(length) <= -length*decrement/10) {
		length /= 2
	}
	// The step and the return to a sum of 1 are one change, so that each weight is rounded once.
	growth := floats.Sum(p.w) - 1
	for k, i := range p.assets {
		growth += p.w[i] * length * u[k]
	}
	for k, i := range p.assets {
		p.w[i] += p.w[i] * (length*u[k] - growth) / (1 + growth)
	}
}
