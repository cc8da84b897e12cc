package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

// eachLevel runs f with each instruction set that the processor has.
func eachLevel[T interface{ Run(string, func(T)) bool }](t T, f func(T)) {
	best := level
	defer func() { level = best }()
	lesser := map[instructionSet][]instructionSet{avx2: {plain}, avx512: {plain, avx2}, neon: {plain}}
	for _, level = range append(lesser[best], best) {
		t.Run(InstructionSet(), f)
	}
}

func random(rng *rand.Rand, n int) []float64 {
	x := Floats(n)
	for i := range x {
		x[i] = 2*rng.Float64() - 1
	}
	return x
}

// guarded returns a random vector at the given offset from a cache line, and its block, which is otherwise huge values.
// They show stray reads in the result, and stray writes in the block.
func guarded(rng *rand.Rand, n, offset int) (x, block []float64) {
	block = random(rng, n+40)
	Scale(block, 1e100, block)
	x = block[8+offset:][:n:n]
	copy(x, random(rng, n))
	return x, block
}

func agree(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i, w := range want {
		if got[i] != w && !(math.Abs(got[i]-w) <= tolerance) {
			t.Fatalf("%s: element %d of %d is %v, want %v", what, i, len(want), got[i], w)
		}
	}
}

func TestVectorKernelsMatchTheirDefinitions(t *testing.T) {
	type kernel func(x, y, z []float64) float64
	each := func(f func(x, y, z *float64, result float64) float64) kernel {
		return func(x, y, z []float64) (result float64) {
			for i := range x {
				result = f(&x[i], &y[i], &z[i], result)
			}
			return result
		}
	}
	cases := map[string][2]kernel{
		"Dot": {
			func(x, y, _ []float64) float64 { return Dot(x, y) },
			each(func(x, y, _ *float64, s float64) float64 { return s + *x**y })},
		"MaxAbs": {
			func(x, _, _ []float64) float64 { return MaxAbs(x) },
			each(func(x, _, _ *float64, s float64) float64 { return max(s, math.Abs(*x)) })},
		"Axpy": {
			func(x, y, _ []float64) float64 { Axpy(x, 0.3, y); return 0 },
			each(func(x, y, _ *float64, _ float64) float64 { *x += 0.3 * *y; return 0 })},
		"Scale": {
			func(x, y, _ []float64) float64 { Scale(x, 0.3, y); Scale(y, 2, y); return 0 },
			each(func(x, y, _ *float64, _ float64) float64 { *x, *y = 0.3**y, 2**y; return 0 })},
		"Excess": {
			func(x, y, z []float64) float64 { return Excess(x, x, y, z) },
			each(func(x, y, z *float64, largest float64) float64 {
				*x = max(*y-*x, *x-*z, 0)
				return max(largest, *x)
			}),
		},
		"Mul": {
			func(x, y, z []float64) float64 { Mul(x, y, z); Mul(y, y, y); return 0 },
			each(func(x, y, z *float64, _ float64) float64 { *x, *y = *y**z, *y**y; return 0 })},
		"Rot": {
			func(x, y, _ []float64) float64 { Rot(x, y, 0.6, 0.8); return 0 },
			each(func(x, y, _ *float64, _ float64) float64 { *x, *y = 0.6**x+0.8**y, 0.6**y-0.8**x; return 0 })},
	}
	eachLevel(t, func(t *testing.T) {
		for name, pair := range cases {
			for trial := range 8 * 110 {
				var outcome [2][]float64
				for side, f := range pair {
					rng := rand.New(rand.NewPCG(1, uint64(trial)))
					x, xBlock := guarded(rng, trial/8, trial%8)
					y, yBlock := guarded(rng, trial/8, rng.IntN(8))
					z, zBlock := guarded(rng, trial/8, rng.IntN(8))
					result := f(x, y, z)
					outcome[side] = slices.Concat([]float64{result}, xBlock, yBlock, zBlock)
				}
				agree(t, name, outcome[0], outcome[1], 1e-13)
			}
		}
	})
}

func TestMaxAbsPassesOverNaN(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		x := slices.Repeat([]float64{math.NaN()}, 77)
		x[3], x[11] = -2, math.Float64frombits(0x7FF0000000000001) // a signalling NaN
		if got := MaxAbs(x); got != 2 {
			t.Errorf("got %v, want 2", got)
		}
	})
}

func TestGather(t *testing.T) {
	got := make([]float64, 7)
	Gather(got, []float64{10, 11, 12}, []int32{2, 0, 0, 1, 2, 1})
	agree(t, "Gather", got, []float64{12, 10, 10, 11, 12, 11, 0}, 0)
}

func TestMinRatioTakesTheFirstLeastStep(t *testing.T) {
	inf := math.Inf(1)
	eachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(2, 0))
		for trial := range 6000 {
			n := trial % 70
			draw := func(values ...float64) []float64 {
				x, _ := guarded(rng, n, rng.IntN(8))
				values = values[:1+rng.IntN(len(values))]
				for i := range x {
					x[i] = values[rng.IntN(len(values))]
				}
				return x
			}
			u, du := draw(0, 0.5, 1, -2, 0.1), draw(0, 1, math.Copysign(0, -1), -1, 3, -0.7, 1e-320)
			lo, hi := draw(-inf, -1, 0), draw(inf, 1, 0)
			want, wantStep := -1, inf
			for i, d := range du {
				limit := hi[i]
				if d < 0 {
					limit = lo[i]
				}
				if r := (limit - u[i]) / d; d != 0 && r < wantStep {
					want, wantStep = i, r
				}
			}
			if got, step := MinRatio(u, du, lo, hi); got != want || step != wantStep {
				t.Fatalf("MinRatio(%v, %v, %v, %v) = %d, %v, want %d, %v", u, du, lo, hi, got, step, want, wantStep)
			}
		}
	})
}

func TestShortSlicesPanic(t *testing.T) {
	long := make([]float64, 16)
	short := long[:15]
	var w Workspace
	for name, f := range map[string]func(){
		"Dot":          func() { Dot(long, short) },
		"Axpy":         func() { Axpy(long, 1, short) },
		"Scale":        func() { Scale(long, 1, short) },
		"Mul":          func() { Mul(long, long, short) },
		"Rot":          func() { Rot(long, short, 1, 0) },
		"Gather":       func() { Gather(long, short, []int32{15}) },
		"MinRatio":     func() { MinRatio(long, long, long, short) },
		"Combine":      func() { Combine(long[:4], short, 4, long[:4]) },
		"CombineRows":  func() { CombineRows(long[:4], short, 4, []int32{3}, long) },
		"negative row": func() { CombineRows(long[:4], long, 4, []int32{-1}, long) },
		"Dots":         func() { Dots(long[:4], short, 4, long[:4]) },
		"UpdateLower":  func() { w.UpdateLower(short, 4, 4, long, 4, long[:1]) },
		"Gemm":         func() { w.Gemm(long, 4, 4, 4, 4, 1, long, 4, short, 4) },
		"Cholesky":     func() { w.Cholesky(short, 4, 4) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			f()
		})
	}
}

func TestFloatsAreAlignedZeros(t *testing.T) {
	for _, n := range []int{1, 2, 9, 1000, 1 << 17, 300001} {
		x := Floats(n)
		if address := uintptr(unsafe.Pointer(&x[0])); len(x) != n || address%64 != 0 || MaxAbs(x) != 0 {
			t.Errorf("Floats(%d) has length %d, address %#x and norm %v", n, len(x), address, MaxAbs(x))
		}
	}
}
