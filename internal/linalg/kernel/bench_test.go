package kernel

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func operand(n int) []float64 { return random(rand.New(rand.NewPCG(8, uint64(n))), n) }

// measure benchmarks each shape at each level. prepare returns the call and its floating-point operations.
func measure(b *testing.B, shapes [][2]int, prepare func(n, k int) (call func(), flops int)) {
	for _, s := range shapes {
		b.Run(fmt.Sprintf("%dx%d", s[0], s[1]), func(b *testing.B) {
			call, flops := prepare(s[0], s[1])
			eachLevel(b, func(b *testing.B) {
				for b.Loop() {
					call()
				}
				b.ReportMetric(float64(flops)*float64(b.N)/float64(b.Elapsed()), "Gflop/s")
			})
		})
	}
}

var vectorShapes = [][2]int{{13, 1}, {100, 1}, {2000, 1}, {50000, 1}}

func padded(n int) int { return (n+7)&^7 | 8 }

func BenchmarkDot(b *testing.B) {
	measure(b, vectorShapes, func(n, _ int) (func(), int) {
		x, y := operand(n), operand(n)
		return func() { Dot(x, y) }, 2 * n
	})
}

func BenchmarkAxpy(b *testing.B) {
	measure(b, vectorShapes, func(n, _ int) (func(), int) {
		x, y := operand(n), operand(n)
		return func() { Axpy(x, 0.5, y) }, 2 * n
	})
}

func BenchmarkRot(b *testing.B) {
	measure(b, vectorShapes, func(n, _ int) (func(), int) {
		x, y := operand(n), operand(n)
		return func() { Rot(x, y, 0.6, 0.8) }, 6 * n
	})
}

func BenchmarkMinRatio(b *testing.B) {
	measure(b, vectorShapes, func(n, _ int) (func(), int) {
		u, du, lo, hi := operand(n), operand(n + 1)[:n], Floats(n), Floats(n)
		fill(lo, -1)
		fill(hi, 1)
		return func() { MinRatio(u, du, lo, hi) }, 2 * n
	})
}

func BenchmarkCombine(b *testing.B) {
	measure(b, [][2]int{{500, 32}, {2000, 32}, {2000, 64}, {5000, 64}, {50000, 20}}, func(n, k int) (func(), int) {
		dst, a, coef := Floats(n), operand(k*padded(n)), operand(k)
		return func() { Combine(dst, a, padded(n), coef) }, 2 * n * k
	})
}

func BenchmarkCombineRows(b *testing.B) {
	measure(b, [][2]int{{2000, 40}, {2000, 86}, {2000, 2000}, {5000, 5000}}, func(n, k int) (func(), int) {
		dst, a, coef, rows := Floats(n), operand(n*n), operand(k), make([]int32, k)
		for i, r := range rand.New(rand.NewPCG(9, 0)).Perm(n)[:k] {
			rows[i] = int32(r)
		}
		return func() { CombineRows(dst, a, n, rows, coef) }, 2 * n * k
	})
}

func BenchmarkUpdateLower(b *testing.B) {
	shapes := [][2]int{{100, 1260}, {500, 16}, {500, 32}, {2000, 32}, {2000, 64}, {5000, 32}, {5000, 64}}
	measure(b, shapes, func(n, k int) (func(), int) {
		var w Workspace
		c, v, weight := operand(n*padded(n)), operand(k*padded(n)), operand(k)
		return func() { w.UpdateLower(c, padded(n), n, v, padded(n), weight) }, n * n * k
	})
}

func BenchmarkGemm(b *testing.B) {
	measure(b, [][2]int{{20, 8}, {100, 32}, {1000, 1000}}, func(n, k int) (func(), int) {
		var w Workspace
		c, a := operand(n*n), operand(k*n)
		return func() { w.Gemm(c, n, n, n, k, -1, a, n, a, n) }, 2 * n * n * k
	})
}

// The time includes copying the lower triangle.
func BenchmarkCholesky(b *testing.B) {
	measure(b, [][2]int{{100, 100}, {500, 500}, {2000, 2000}, {5000, 5000}}, func(n, _ int) (func(), int) {
		var w Workspace
		a, l := operand(n*n), Floats(n*n)
		return func() {
			for i := range n {
				copy(l[i*n:], a[i*n:][:i])
				l[i*n+i] = float64(n)
			}
			w.Cholesky(l, n, n)
		}, n * n * n / 3
	})
}

func BenchmarkParallel(b *testing.B) {
	for b.Loop() {
		Parallel(2, func(int) {})
	}
}
