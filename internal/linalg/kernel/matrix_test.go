package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

// guardedMatrix returns a random matrix with huge values between and around its rows.
func guardedMatrix(rng *rand.Rand, rows, cols int) (a []float64, stride int, block []float64) {
	stride = cols + rng.IntN(5)
	a, block = guarded(rng, max((rows-1)*stride+cols, 0), rng.IntN(8))
	for i := range rows - 1 {
		Scale(a[i*stride+cols:(i+1)*stride], 1e100, a[i*stride+cols:])
	}
	return a, stride, block
}

// twin returns a copy of block, and the part of it that matches a.
func twin(a, block []float64) (aCopy, blockCopy []float64) {
	blockCopy = slices.Clone(block)
	for i := range block {
		if len(a) > 0 && &block[i] == &a[0] {
			return blockCopy[i:], blockCopy
		}
	}
	return nil, blockCopy
}

// shapes returns many small random triples of sizes, and then the given ones.
func shapes(rng *rand.Rand, large ...[3]int) (all [][3]int) {
	for range 400 {
		all = append(all, [3]int{rng.IntN(60), rng.IntN(60), rng.IntN(20)})
	}
	return append(all, large...)
}

func TestCombinationsAndDots(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(3, 0))
		for _, s := range shapes(rng, [3]int{600, 301}, [3]int{33, 5003}, [3]int{3, 50001}) {
			m, n := s[0], s[1]
			a, stride, _ := guardedMatrix(rng, m, n)
			coef, x := random(rng, m), random(rng, n)
			rows := make([]int32, m)
			dst, block := guarded(rng, n, rng.IntN(8))
			want, wantBlock := twin(dst, block)
			dots, dotsBlock := guarded(rng, m, 1)
			wantDots, wantDotsBlock := twin(dots, dotsBlock)
			for i := range m {
				rows[i], wantDots[i] = rng.Int32N(int32(m)), 0
				for j := range n {
					want[j] += coef[i] * (a[i*stride+j] + a[int(rows[i])*stride+j])
					wantDots[i] += a[i*stride+j] * x[j]
				}
			}
			Combine(dst, a, stride, coef)
			CombineRows(dst, a, stride, rows, coef)
			agree(t, fmt.Sprint("Combine and CombineRows ", s), block, wantBlock, 1e-12)
			Dots(dots, a, stride, x)
			agree(t, fmt.Sprint("Dots ", s), dotsBlock, wantDotsBlock, 1e-11)
		}
	})
}

func TestGemm(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(4, 0))
		var w Workspace
		for _, s := range shapes(rng, [3]int{30, 901, 128}, [3]int{2100, 19, 33}, [3]int{77, 70, 300}) {
			m, n, k := s[0], s[1], s[2]
			a, aStride, _ := guardedMatrix(rng, k, m)
			b, bStride, _ := guardedMatrix(rng, k, n)
			c, cStride, block := guardedMatrix(rng, m, n)
			want, wantBlock := twin(c, block)
			for p := range k {
				for i := range m {
					for j := range n {
						want[i*cStride+j] -= 0.7 * a[p*aStride+i] * b[p*bStride+j]
					}
				}
			}
			w.Gemm(c, cStride, m, n, k, -0.7, a, aStride, b, bStride)
			agree(t, fmt.Sprint(s), block, wantBlock, 1e-12)
		}
	})
}

func TestUpdateLower(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(5, 0))
		var w Workspace
		for _, s := range shapes(rng, [3]int{501, 128}, [3]int{100, 1260}, [3]int{2051, 3}) {
			n, k := s[0], s[1]
			v, vStride, _ := guardedMatrix(rng, k, n)
			c, cStride, block := guardedMatrix(rng, n, n)
			weight := random(rng, k)
			want, wantBlock := twin(c, block)
			w.UpdateLower(c, cStride, n, v, vStride, weight)
			for i := range n {
				for p, d := range weight {
					for j := range i + 1 {
						want[i*cStride+j] += d * v[p*vStride+i] * v[p*vStride+j]
					}
				}
				copy(want[i*cStride:][i+1:min(i+33, n)], c[i*cStride+i+1:])
			}
			agree(t, fmt.Sprint(s), block, wantBlock, 1e-12)
		}
	})
}

// plantFactor returns LLᵀ, with NaNs above the diagonal, and a well-conditioned n × n factor L.
func plantFactor(rng *rand.Rand, n int) (a []float64, stride int, block, l []float64) {
	a, stride, block = guardedMatrix(rng, n, n)
	l = random(rng, n*n)
	Scale(l, 1/math.Sqrt(float64(n)), l)
	for i := range n {
		l[i*n+i] += 3
		fill(a[i*stride:][:n], math.NaN())
		for j := range i + 1 {
			a[i*stride+j] = Dot(l[j*n:][:j+1], l[i*n:])
		}
	}
	return a, stride, block, l
}

func TestCholeskyRecoversAPlantedFactor(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(6, 0))
		var w Workspace
		orders := []int{0, 1, 2, 3, 7, 8, 9, 33, 63, 64, 65, 127, 128, 131, 290}
		if !testing.Short() {
			orders = append(orders, 1027) // which has wider panels
		}
		for _, n := range orders {
			for _, bad := range []int{n, rng.IntN(n + 1)} {
				a, stride, block, l := plantFactor(rng, n)
				if bad < n {
					a[bad*stride+bad] -= 1.001 * l[bad*n+bad] * l[bad*n+bad]
				}
				want, wantBlock := twin(a, block)
				if got := w.Cholesky(a, stride, n); got != bad {
					t.Fatalf("order %d: stopped at %d, want %d", n, got, bad)
				}
				for i := range n {
					clear(a[i*stride:][i+1 : n])
					copy(want[i*stride:][:n], a[i*stride:])
					if i <= bad {
						copy(want[i*stride:], l[i*n:][:min(i+1, bad)])
					}
				}
				agree(t, fmt.Sprint("order ", n), block, wantBlock, 1e-12)
			}
		}
	})
}

// largeCalls returns a function that takes every parallel path, and the memory that it changes.
func largeCalls() (run func(), out []float64) {
	const n = 523
	rng := rand.New(rand.NewPCG(7, 0))
	a, stride, _, l := plantFactor(rng, n)
	for i := range n {
		clear(a[i*stride:][i+1 : n])
	}
	x, rows := random(rng, n), make([]int32, n)
	out = make([]float64, (stride+3)*n)
	var w Workspace
	return func() {
		c := out[3*n:]
		copy(c, a)
		w.Cholesky(c, stride, n)
		w.UpdateLower(c, stride, n, l, n, x[:40])
		w.Gemm(c, stride, 100, n, 150, 0.3, l, n, l, n)
		Combine(out[:n], l, n, x)
		CombineRows(out[n:2*n], l, n, rows, x)
		Dots(out[2*n:3*n], l, n, x)
	}, out
}

func TestResultsDoNotDependOnCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	eachLevel(t, func(t *testing.T) {
		var want []float64
		for _, cores := range []int{1, 2, 3, 7} {
			runtime.GOMAXPROCS(cores)
			run, out := largeCalls()
			run()
			if want == nil {
				want = out
			}
			agree(t, fmt.Sprint(cores, " cores"), out, want, 0)
		}
	})
}

// testing.AllocsPerRun would hide the parallel paths, since it runs on one core.
func TestRepeatedCallsDoNotAllocate(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	run, _ := largeCalls()
	run()
	const runs = 20
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range runs {
		run()
	}
	runtime.ReadMemStats(&after)
	if count := (after.Mallocs - before.Mallocs) / runs; count != 0 {
		t.Errorf("%d allocations a run", count)
	}
}
