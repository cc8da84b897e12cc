package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

type symmetricBuilder []Entry

func (b *symmetricBuilder) set(i, j int, v float64) {
	*b = append(*b, Entry{i, j, v})
	if i != j {
		*b = append(*b, Entry{j, i, v})
	}
}

func randomVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func product(a *Matrix, x []float64) []float64 {
	y := make([]float64, a.Rows)
	a.AddProduct(y, 1, x)
	return y
}

// checkSolve solves a consistent system and bounds the residual relative to the solution.
func checkSolve(t *testing.T, rng *rand.Rand, a *Matrix, solve func([]float64), tolerance float64) []float64 {
	t.Helper()
	b := product(a, randomVector(rng, a.Cols))
	x := slices.Clone(b)
	solve(x)
	residual := floats.Distance(product(a, x), b, 2) / (1 + floats.Norm(x, 2))
	if small := residual <= tolerance; !small {
		t.Fatalf("order %d: residual %g", a.Cols, residual)
	}
	return x
}

// congruent returns an integer matrix TᵀDT with T unit triangular but for a permutation,
// and its inertia, which by Sylvester's law is that of D.
func congruent(rng *rand.Rand, n int, perRow int) (k *Matrix, inertia [3]int) {
	label := rng.Perm(n)
	rows := make([]map[int]float64, n)
	for i := range rows {
		rows[i] = map[int]float64{label[i]: 1}
		for range min(rng.IntN(perRow+1), i) {
			rows[i][label[rng.IntN(i)]] = float64(rng.IntN(5) - 2)
		}
	}
	var entries []Entry
	outer := func(p, q int, d float64) {
		for i, u := range rows[p] {
			for j, v := range rows[q] {
				entries = append(entries, Entry{i, j, d * u * v})
			}
		}
	}
	for p := 0; p < n; p++ {
		switch kind := rng.IntN(4); {
		case kind == 3 && p+1 < n:
			outer(p, p+1, 1)
			outer(p+1, p, 1)
			inertia[0]++
			inertia[1]++
			p++
		case kind < 2:
			outer(p, p, float64((1-2*kind)*(1+rng.IntN(3))))
			inertia[kind]++
		default:
			inertia[2]++
		}
	}
	return New(n, n, entries), inertia
}

func TestLDLFindsInertiaAndRank(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 6000 {
		n, perRow := trial%14, 4
		if trial%20 == 0 {
			n, perRow = 20+rng.IntN(200), 2
		}
		k, want := congruent(rng, n, perRow)
		f := Analyze(k).Factor(k, LDLOptions{})
		if p, m, z := f.Inertia(); [3]int{p, m, z} != want {
			t.Fatalf("trial %d, order %d: inertia %d %d %d, want %v", trial, n, p, m, z, want)
		}
		x := checkSolve(t, rng, k, f.Solve, 1e-9)
		for _, i := range f.Singular() {
			if x[i] != 0 {
				t.Fatalf("trial %d: singular component %d is %g", trial, i, x[i])
			}
		}
	}
}

// randomKKT is [H Aᵀ; A −corner·I] with H positive definite and A of full row rank.
func randomKKT(rng *rand.Rand, n, m int, curvature, corner float64) *Matrix {
	var b symmetricBuilder
	for j := range n {
		b.set(j, j, curvature)
		if i := rng.IntN(n); i != j {
			b.set(i, i, curvature)
			b.set(j, j, curvature)
			b.set(i, j, -curvature)
		}
	}
	for i := range m {
		b.set(n+i, n+i, -corner)
		b.set(n+i, i, 2)
		for range 4 {
			b.set(n+i, rng.IntN(n), rng.Float64()-0.5)
		}
	}
	return New(n+m, n+m, b)
}

func TestLDLWithLargeFronts(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, curvature := range []float64{1, 1e-3, 1e-6} {
		k := randomKKT(rng, 900, 700, curvature, 0)
		f := Analyze(k).Factor(k, LDLOptions{})
		if p, m, z := f.Inertia(); p != 900 || m != 700 || z != 0 {
			t.Errorf("curvature %g: inertia %d %d %d", curvature, p, m, z)
		}
		if len(f.panels) == 0 {
			t.Errorf("curvature %g: no dense panel was tested", curvature)
		}
		x := checkSolve(t, rng, k, f.Solve, 1e-11)
		if allocs := testing.AllocsPerRun(2, func() { f.Solve(x) }); allocs > 0 {
			t.Errorf("a solve allocates %v times", allocs)
		}
	}
}

func TestStagesGiveTheInverseForm(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	k := randomKKT(rng, 300, 200, 1e-3, 0)
	f := Analyze(k).Factor(k, LDLOptions{})
	u, v := make([]float64, k.Cols), randomVector(rng, k.Cols)
	u[17] = 1
	solved := slices.Clone(v)
	f.Solve(solved)
	f.Forward(u)
	f.Forward(v)
	f.Diagonal(v)
	if got := floats.Dot(u, v); math.Abs(got-solved[17]) > 1e-10*floats.Norm(solved, 2) {
		t.Errorf("(Gu)ᵀD⁻¹Gv = %g, but uᵀK⁻¹v = %g", got, solved[17])
	}
}

func TestQuasiDefiniteRefactors(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	k := randomKKT(rng, 600, 400, 1, 0.1)
	q := AnalyzeQuasiDefinite(k, 600)
	for range 3 {
		floats.Scale(1.5, k.Value)
		checkSolve(t, rng, k, q.Refactor(k, 0.1).Solve, 1e-12)
	}
}

func TestOrderingLimitsFillOnAGrid(t *testing.T) {
	const side = 60
	var b symmetricBuilder
	for i := range side * side {
		b.set(i, i, 4)
		if i%side > 0 {
			b.set(i, i-1, -1)
		}
		if i >= side {
			b.set(i, i-side, -1)
		}
	}
	k := New(side*side, side*side, b)
	s := Analyze(k)
	f := s.Factor(k, LDLOptions{})
	if band := side * side * side; f.Nonzeros() > s.Nonzeros() || f.Nonzeros() > band/3 {
		t.Errorf("%d entries, %d foreseen; the band has %d", f.Nonzeros(), s.Nonzeros(), band)
	}
}

func TestDenseMatrixIsOneFront(t *testing.T) {
	const n = 150
	var b symmetricBuilder
	for i := range n {
		for j := range i + 1 {
			b.set(i, j, -float64(j+1))
		}
	}
	k := New(n, n, b)
	s := Analyze(k)
	if s.Nonzeros() != n*(n+1)/2 || s.Flops() != n*n*n/3 {
		t.Errorf("%d entries and %g flops", s.Nonzeros(), s.Flops())
	}
	if _, negative, _ := s.Factor(k, LDLOptions{}).Inertia(); negative != n {
		t.Errorf("%d negative eigenvalues", negative)
	}
}

func TestFactorisationsEndOnEntriesThatAreNotFinite(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for trial := range 200 {
		k := randomKKT(rng, 40, 30, 1, 0)
		k.Value[rng.IntN(len(k.Value))] = []float64{math.NaN(), math.Inf(1)}[trial%2]
		if p, m, z := Analyze(k).Factor(k, LDLOptions{}).Inertia(); p+m+z != k.Cols {
			t.Fatalf("trial %d: inertia %d %d %d", trial, p, m, z)
		}
		if columns, rows := Basis(k); len(columns)+len(rows) != k.Rows || FactorLU(k).Rank() > k.Rows {
			t.Fatalf("trial %d: %d columns and %d rows", trial, len(columns), len(rows))
		}
	}
}

func TestDenseRowOverSmallCurvatureStaysSparse(t *testing.T) {
	const n = 5000
	var b symmetricBuilder
	for j := range n {
		b.set(j, j, 1e-6)
		b.set(n, j, 1)
	}
	k := New(n+1, n+1, b)
	f := Analyze(k).Factor(k, LDLOptions{})
	if p, m, _ := f.Inertia(); p != n || m != 1 || f.Nonzeros() > 20*n {
		t.Errorf("inertia %d %d with %d entries", p, m, f.Nonzeros())
	}
	// The price is growth of 1e6, which one step of refinement repays.
	checkSolve(t, rand.New(rand.NewPCG(5, 5)), k, func(x []float64) {
		residual := slices.Clone(x)
		f.Solve(x)
		k.AddProduct(residual, -1, x)
		f.Solve(residual)
		floats.Add(x, residual)
	}, 1e-12)
}

// Second differences have a condition number near n², yet full rank.
func TestSecondDifferencesAreNotSingular(t *testing.T) {
	const n = 10000
	var b symmetricBuilder
	for j := range n + 2 {
		b.set(j, j, 1)
	}
	for i := range n {
		for d, v := range []float64{0.5, -1, 0.5} {
			b.set(n+2+i, i+d, v)
		}
	}
	k := New(2*n+2, 2*n+2, b)
	if p, m, z := Analyze(k).Factor(k, LDLOptions{}).Inertia(); p != n+2 || m != n {
		t.Errorf("inertia %d %d %d", p, m, z)
	}
}
