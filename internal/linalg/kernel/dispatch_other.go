//go:build !(amd64 || arm64) || purego

package kernel

var level = plain

func pause() {}

func dot(x, y []float64) float64 { return dotPlain(x, y) }

func dots(dst, a []float64, stride int, x []float64) { dotsPlain(dst, a, stride, x) }

func dotsPair(dst, other, a []float64, stride int, x, y []float64) {
	dots(dst, a, stride, x)
	dots(other, a, stride, y)
}

func axpy(dst []float64, alpha float64, x []float64) { axpyPlain(dst, alpha, x) }

func scale(dst []float64, alpha float64, x []float64) { scalePlain(dst, alpha, x) }

func mul(dst, x, y []float64) { mulPlain(dst, x, y) }

func excess(dst, u, lo, hi []float64) float64 { return excessPlain(dst, u, lo, hi) }

func maxAbs(x []float64) float64 { return maxAbsPlain(x) }

func rot(x, y []float64, c, s float64) { rotPlain(x, y, c, s) }

func combine(dst, a []float64, stride int, rows []int32, coef []float64) {
	combinePlain(dst, a, stride, rows, coef)
}

func pack(dst []float64, dstStride int, src []float64, srcStride, width int, weight []float64) {
	packPlain(dst, dstStride, src, srcStride, width, weight)
}

func tile(c []float64, cStride, rows, cols int, a, b []float64, bStride, k, _ int) {
	tilePlain(c, cStride, rows, cols, a, b, bStride, k)
}

func transpose4(dst []float64, dstStride int, src []float64, srcStride, blocks int) {
	transpose4Plain(dst, dstStride, src, srcStride, blocks)
}

func minRatio(u, du, lo, hi []float64) (int, float64) { return minRatioPlain(u, du, lo, hi) }
