// Package kernel holds the dense loops on which the solvers spend their time.
//
// Each has AVX-512 and AVX2 assembly, chosen when the program starts, NEON assembly for arm64, and a plain
// Go twin for other processors and for the purego build tag. GODEBUG=cpu.avx512f=off selects AVX2.
// Results may differ in rounding between the four, but never with the number of cores.
//
// Matrices are row-major with a stride. A slice that is too short causes a panic before
// any assembly runs. Nothing allocates, once a Workspace has grown to its job.
package kernel

//go:generate go run -C gen . -out ../simd_amd64.s -stubs ../simd_amd64.go -pkg kernel

// head returns the first n elements of x. Unlike x[:n], it cannot reach past len(x).
func head(x []float64, n int) []float64 { return x[:len(x):len(x)][:n] }

// Dot returns xᵀy; len(y) ≥ len(x).
func Dot(x, y []float64) float64 { return dot(x, head(y, len(x))) }

// Axpy adds alpha·x to dst; len(x) ≥ len(dst).
func Axpy(dst []float64, alpha float64, x []float64) { axpy(dst, alpha, head(x, len(dst))) }

// Scale sets dst = alpha·x. The two may be the same slice.
func Scale(dst []float64, alpha float64, x []float64) { scale(dst, alpha, head(x, len(dst))) }

// Mul sets dst = x∘y, element by element. Any two may be the same slice.
func Mul(dst, x, y []float64) { mul(dst, head(x, len(dst)), head(y, len(dst))) }

// MaxAbs returns the largest |x[i]|, or 0. It passes over NaNs.
func MaxAbs(x []float64) float64 { return maxAbs(x) }

// Rot sets x, y = c·x + s·y, c·y − s·x.
func Rot(x, y []float64, c, s float64) { rot(x, head(y, len(x)), c, s) }

// Gather sets dst[i] = x[index[i]]. It is plain Go everywhere, since each index needs its bounds check.
func Gather(dst, x []float64, index []int32) {
	dst = head(dst, len(index))
	for len(index) >= 4 && len(dst) >= 4 {
		dst[0], dst[1], dst[2], dst[3] = x[index[0]], x[index[1]], x[index[2]], x[index[3]]
		dst, index = dst[4:], index[4:]
	}
	for i, j := range index {
		dst[i] = x[j]
	}
}

// Excess sets dst to the distance by which each u[i] lies outside [lo[i], hi[i]], or 0, and returns the largest.
func Excess(dst, u, lo, hi []float64) float64 {
	n := len(dst)
	return excess(dst, head(u, n), head(lo, n), head(hi, n))
}

// MinRatio returns the first index with the least step at which u + step·du meets lo (du < 0)
// or hi (du > 0), and that step, which is negative if u is already past.
// Limits may be infinite. With no finite step it returns -1, +Inf.
func MinRatio(u, du, lo, hi []float64) (int, float64) {
	n := len(du)
	return minRatio(head(u, n), du, head(lo, n), head(hi, n))
}
