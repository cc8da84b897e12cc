package compare

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/solver/qp"
)

func dense(a mat.Matrix) qp.Hessian {
	raw := mat.DenseCopyOf(a).RawMatrix()
	return &qp.Dense{N: raw.Rows, Stride: raw.Stride, Data: raw.Data, Weight: 1, Semidefinite: true}
}

func gram(x mat.Matrix) *mat.Dense {
	var product mat.Dense
	product.Mul(x.T(), x)
	return &product
}

// simulatedReturns has a common factor, on which a few assets load negatively, and volatilities a thousandfold apart.
func simulatedReturns(random *rand.Rand, periods, n int) *mat.Dense {
	x, factor := mat.NewDense(periods, n, nil), make([]float64, periods)
	for t := range factor {
		factor[t] = random.NormFloat64()
	}
	for i := range n {
		beta, size := 1+random.NormFloat64(), math.Pow(10, -3*random.Float64())
		for t, f := range factor {
			x.Set(t, i, size*(beta*f+random.NormFloat64()))
		}
	}
	return x
}

// exactProduct sums each factor's exposure in 200 bits. In doubles, the check's own rounding would exceed its tolerance.
func exactProduct(model *qp.LowRank, w []float64) []float64 {
	product := floats.MulTo(make([]float64, len(w)), model.D, w)
	for loadings := range slices.Chunk(model.G, model.N) {
		sum, term := new(big.Float).SetPrec(200), new(big.Float).SetPrec(200)
		for i, v := range loadings {
			sum.Add(sum, term.Mul(big.NewFloat(v), big.NewFloat(w[i])))
		}
		exposure, _ := sum.Float64()
		floats.AddScaled(product, exposure, loadings)
	}
	return product
}

func checkParity(t *testing.T, risk qp.Hessian) []float64 {
	t.Helper()
	w, err := RiskParity(t.Context(), risk)
	if err != nil {
		t.Fatal(err)
	}
	index, shares := make([]int32, len(w)), make([]float64, len(w))
	for i := range index {
		index[i] = int32(i)
	}
	risk.Times(shares, index, w)
	if model, ok := risk.(*qp.LowRank); ok {
		shares = exactProduct(model, w)
	}
	floats.Mul(shares, w)
	if least, most := slices.Min(shares), slices.Max(shares); !(least > 0 && most/least < 1+1e-9) || slices.Min(w) <= 0 || math.Abs(floats.Sum(w)-1) > 1e-12 {
		t.Fatalf("%d assets: contributions from %v to %v, and weights that sum to %v", len(w), least, most, floats.Sum(w))
	}
	return w
}

func TestRiskParityHasEqualContributions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		n := 1 + random.IntN(60)
		checkParity(t, dense(gram(simulatedReturns(random, n+random.IntN(2*n), n))))
	}
	// Fewer periods than assets, and a duplicate.
	x := simulatedReturns(random, 120, 150)
	x.SetCol(7, mat.Col(nil, 3, x))
	if w := checkParity(t, dense(gram(x))); math.Abs(w[3]-w[7]) > 1e-12 {
		t.Errorf("duplicates have %v and %v", w[3], w[7])
	}
}

func TestRiskParityRefusesAPerfectHedge(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	hedged := simulatedReturns(random, 40, 6)
	for k := range 40 {
		hedged.Set(k, 5, -2*hedged.At(k, 0)-hedged.At(k, 1))
	}
	for _, x := range []*mat.Dense{hedged, simulatedReturns(random, 3, 50), mat.NewDense(1, 2, []float64{1, -1})} {
		if w, err := RiskParity(t.Context(), dense(gram(x))); !errors.Is(err, ErrNoParity) {
			t.Errorf("got %v, %v", w, err)
		}
	}
}

// The weights wanted are from SciPy 1.10's linkage and leaves_list, and a bisection in NumPy.
func TestHRPMatchesSciPy(t *testing.T) {
	x := mat.NewDense(30, 11, nil)
	x.Apply(func(t, i int, _ float64) float64 {
		return math.Sin(float64((t+1)*(i+2)*(i+2)))*float64(1+i%4) + math.Cos(float64(t*t*(1+i%3)))
	}, x)
	want := []float64{0.210573197016985, 0.0786657512340546, 0.0380582009550997, 0.0504260460355873, 0.162225795366007,
		0.0934492037759456, 0.0300026230201455, 0.0411190976467918, 0.161647876335353, 0.102832140892272, 0.0310000677217573}
	if got, err := HRP(t.Context(), dense(gram(x))); err != nil || !floats.EqualApprox(got, want, 1e-13) {
		t.Errorf("got %v, %v", got, err)
	}
}

var methods = map[string]func(context.Context, qp.Hessian) ([]float64, error){
	"inverse volatility": func(_ context.Context, risk qp.Hessian) ([]float64, error) { return InverseVolatility(risk), nil },
	"risk parity":        RiskParity,
	"HRP":                HRP,
}

func TestCashIsLeftOut(t *testing.T) {
	for name, want := range map[string][]float64{"inverse volatility": {0.75, 0, 0.25}, "risk parity": {0.75, 0, 0.25}, "HRP": {0.9, 0, 0.1}} {
		if got, err := methods[name](t.Context(), dense(mat.NewDiagDense(3, []float64{0.01, 1e-33, 0.09}))); err != nil || !floats.EqualApprox(got, want, 1e-14) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
		if got, err := methods[name](t.Context(), dense(mat.NewDense(2, 2, nil))); err != nil || !slices.Equal(got, Equal(2)) {
			t.Errorf("%s of cash alone: got %v, %v", name, got, err)
		}
	}
}

func factorModel(t *testing.T, n int) (*qp.LowRank, *mat.Dense) {
	random := rand.New(rand.NewPCG(3, 3))
	loadings, specific := mat.DenseCopyOf(simulatedReturns(random, 3, n).T()), make([]float64, n)
	for i := range specific {
		specific[i] = random.Float64() * math.Pow(floats.Norm(loadings.RawRowView(i), 2), 2)
	}
	risk, err := qp.NewLowRank(loadings, mat.NewSymDense(3, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}), specific, 0)
	if err != nil {
		t.Fatal(err)
	}
	return risk, loadings
}

func TestFactorModelsAreNotFormed(t *testing.T) {
	risk, loadings := factorModel(t, 70)
	formed := gram(loadings.T())
	formed.Add(formed, mat.NewDiagDense(70, risk.D))
	for name, method := range methods {
		got, err := method(t.Context(), risk)
		if want, _ := method(t.Context(), dense(formed)); err != nil || !floats.EqualApprox(got, want, 1e-11) {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, want)
		}
	}
	risk, _ = factorModel(t, 30_000)
	checkParity(t, risk)
}
