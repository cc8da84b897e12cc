//go:build amd64 && !purego

package kernel

import "golang.org/x/sys/cpu"

// level is the best instruction set that the processor has. Only tests change it.
var level = detect()

func detect() instructionSet {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return plain
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasBMI2:
		return avx512
	}
	return avx2
}

func dot(x, y []float64) float64 {
	switch level {
	case avx512:
		return dotAVX512(x, y)
	case avx2:
		return dotAVX2(x, y)
	default:
		return dotPlain(x, y)
	}
}

func dots(dst, a []float64, stride int, x []float64) {
	switch level {
	case avx512:
		dotsAVX512(dst, a, stride, x)
	case avx2:
		dotsAVX2(dst, a, stride, x)
	default:
		dotsPlain(dst, a, stride, x)
	}
}

func dotsPair(dst, other, a []float64, stride int, x, y []float64) {
	switch level {
	case avx512:
		dotsPairAVX512(dst, other, a, stride, x, y)
	case avx2:
		dotsPairAVX2(dst, other, a, stride, x, y)
	default:
		dotsPlain(dst, a, stride, x)
		dotsPlain(other, a, stride, y)
	}
}

func axpy(dst []float64, alpha float64, x []float64) {
	switch level {
	case avx512:
		axpyAVX512(dst, alpha, x)
	case avx2:
		axpyAVX2(dst, alpha, x)
	default:
		axpyPlain(dst, alpha, x)
	}
}

func scale(dst []float64, alpha float64, x []float64) {
	switch level {
	case avx512:
		scaleAVX512(dst, alpha, x)
	case avx2:
		scaleAVX2(dst, alpha, x)
	default:
		scalePlain(dst, alpha, x)
	}
}

func mul(dst, x, y []float64) {
	switch level {
	case avx512:
		mulAVX512(dst, x, y)
	case avx2:
		mulAVX2(dst, x, y)
	default:
		mulPlain(dst, x, y)
	}
}

func excess(dst, u, lo, hi []float64) float64 {
	switch level {
	case avx512:
		return excessAVX512(dst, u, lo, hi)
	case avx2:
		return excessAVX2(dst, u, lo, hi)
	default:
		return excessPlain(dst, u, lo, hi)
	}
}

func maxAbs(x []float64) float64 {
	switch level {
	case avx512:
		return maxAbsAVX512(x)
	case avx2:
		return maxAbsAVX2(x)
	default:
		return maxAbsPlain(x)
	}
}

func rot(x, y []float64, c, s float64) {
	switch level {
	case avx512:
		rotAVX512(x, y, c, s)
	case avx2:
		rotAVX2(x, y, c, s)
	default:
		rotPlain(x, y, c, s)
	}
}

func combine(dst, a []float64, stride int, rows []int32, coef []float64) {
	switch level {
	case avx512:
		combineAVX512(dst, a, stride, rows, coef)
	case avx2:
		combineAVX2(dst, a, stride, rows, coef)
	default:
		combinePlain(dst, a, stride, rows, coef)
	}
}

func pack(dst []float64, dstStride int, src []float64, srcStride, width int, weight []float64) {
	switch level {
	case avx512:
		packAVX512(dst, dstStride, src, srcStride, width, weight)
	case avx2:
		packAVX2(dst, dstStride, src, srcStride, width, weight)
	default:
		packPlain(dst, dstStride, src, srcStride, width, weight)
	}
}

// tile also prefetches the block that starts ahead elements after c.
func tile(c []float64, cStride, rows, cols int, a, b []float64, bStride, k, ahead int) {
	switch level {
	case avx512:
		tileAVX512(c, cStride, rows, cols, a, b, bStride, k, ahead)
	case avx2:
		tileAVX2(c, cStride, rows, cols, a, b, bStride, k, ahead)
	default:
		tilePlain(c, cStride, rows, cols, a, b, bStride, k)
	}
}

func transpose4(dst []float64, dstStride int, src []float64, srcStride, blocks int) {
	if level == plain {
		transpose4Plain(dst, dstStride, src, srcStride, blocks)
		return
	}
	transpose4AVX2(dst, dstStride, src, srcStride, blocks)
}

func minRatio(u, du, lo, hi []float64) (int, float64) {
	var steps [8]float64
	var starts [8]int
	switch level {
	case avx512:
		minRatioAVX512(&steps, &starts, u, du, lo, hi)
	case avx2:
		minRatioAVX2(&steps, &starts, u, du, lo, hi)
	default:
		return minRatioPlain(u, du, lo, hi)
	}
	return leastOfLanes(steps[:level.lanes()], starts[:])
}
