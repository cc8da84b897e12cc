package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func randomMatrix(rng *rand.Rand, rows, cols, perColumn int) *Matrix {
	var entries []Entry
	for j := range cols {
		for range min(rows, 1+rng.IntN(perColumn)) {
			entries = append(entries, Entry{rng.IntN(rows), j, float64(rng.IntN(7) - 3)})
		}
	}
	return New(rows, cols, entries)
}

func pickColumns(a *Matrix, columns []int) *Matrix {
	var entries []Entry
	for at, j := range columns {
		index, value := a.Column(j)
		for p, i := range index {
			entries = append(entries, Entry{int(i), at, value[p]})
		}
	}
	return New(a.Rows, len(columns), entries)
}

func rankBySVD(a *Matrix) int {
	if len(a.Index) == 0 {
		return 0
	}
	dense := mat.NewDense(a.Rows, a.Cols, nil)
	for j := range a.Cols {
		index, value := a.Column(j)
		for p, i := range index {
			dense.Set(int(i), j, value[p])
		}
	}
	var svd mat.SVD
	svd.Factorize(dense, mat.SVDNone)
	return svd.Rank(1e-13)
}

func TestLUFindsRankAndSolves(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for trial := range 2000 {
		n, perColumn := trial%12, 6
		if trial%40 == 0 {
			n, perColumn = 30+rng.IntN(100), 2+rng.IntN(40)
		}
		columns := rng.Perm(n)
		if n > 1 && trial%3 == 0 {
			columns[0] = columns[1]
		}
		a := pickColumns(randomMatrix(rng, n, n, perColumn), columns)
		f := FactorLU(a)
		if want := rankBySVD(a); f.Rank() != want {
			t.Fatalf("trial %d: rank %d, want %d", trial, f.Rank(), want)
		}
		checkSolve(t, rng, a, f.Solve, 1e-11)
		checkSolve(t, rng, a.Transpose(), f.SolveT, 1e-11)
	}
}

func TestBasisSpansAndIsIndependent(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for trial := range 1500 {
		rows, cols, perColumn := rng.IntN(9), rng.IntN(12), 4
		if trial%50 == 0 {
			rows, cols, perColumn = 30+rng.IntN(60), 30+rng.IntN(90), 2+rng.IntN(30)
		}
		a := randomMatrix(rng, rows, cols, perColumn)
		columns, left := Basis(a)
		rank := rankBySVD(a)
		var kept []int
		for i := range rows {
			if !slices.Contains(left, i) {
				kept = append(kept, i)
			}
		}
		square := pickColumns(pickColumns(a, columns).Transpose(), kept)
		if len(columns) != rank || len(kept) != rank || rankBySVD(square) != rank {
			t.Fatalf("trial %d: columns %v and rows %v for rank %d", trial, columns, kept, rank)
		}
	}
}

func TestBasisPrefersUnitColumnsAndAvoidsSmallPivots(t *testing.T) {
	a := New(2, 4, []Entry{{0, 0, 2}, {1, 0, 1}, {0, 1, 1}, {1, 1, 3}, {0, 2, -1}, {1, 3, 1e-6}})
	if columns, rows := Basis(a); !slices.Equal(columns, []int{1, 2}) || rows != nil {
		t.Errorf("columns %v, rows %v", columns, rows)
	}
}

func TestReplaceTracksTheMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for _, n := range []int{1, 2, 5, 12, 40} {
		pool := randomMatrix(rng, n, 8*n+8, 5)
		columns, _ := Basis(pool)
		f, updates, refusals := FactorLU(pickColumns(pool, columns)), 0, 0
		for range 600 {
			position, j := rng.IntN(n), rng.IntN(pool.Cols)
			next := slices.Clone(columns)
			next[position] = j
			a := pickColumns(pool, next)
			index, value := pool.Column(j)
			if ok := f.Replace(position, index, value); ok != (rankBySVD(a) == n) {
				t.Fatalf("order %d: Replace gave %v at rank %d", n, ok, rankBySVD(a))
			} else if ok {
				columns = next
				updates++
				checkSolve(t, rng, a, f.Solve, 1e-9)
				checkSolve(t, rng, a.Transpose(), f.SolveT, 1e-9)
				if !f.Worn() {
					continue
				}
			} else {
				refusals++
			}
			f = FactorLU(pickColumns(pool, columns))
		}
		if updates < 50 || refusals == 0 {
			t.Errorf("order %d: %d updates and %d refusals", n, updates, refusals)
		}
	}
}

func TestUpdatesWearTheFactorsOut(t *testing.T) {
	f := FactorLU(New(1, 1, []Entry{{0, 0, 1}}))
	for update := range maxUpdates {
		if f.Worn() || !f.Replace(0, []int32{0}, []float64{2}) {
			t.Fatalf("worn or refused at update %d", update)
		}
	}
	if !f.Worn() {
		t.Error("never worn")
	}
}
