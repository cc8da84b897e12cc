//go:build !purego

package kernel

// level is NEON, which every arm64 processor has. Only tests change it.
var level = neon

func dot(x, y []float64) float64 {
	if level == plain {
		return dotPlain(x, y)
	}
	return dotNEON(x, y)
}

func dots(dst, a []float64, stride int, x []float64) {
	if level == plain {
		dotsPlain(dst, a, stride, x)
		return
	}
	for i := 0; i+4 <= len(dst); i += 4 {
		dot4NEON((*[4]float64)(dst[i:]), a[i*stride:], stride, x)
	}
}

func dotsPair(dst, other, a []float64, stride int, x, y []float64) {
	dots(dst, a, stride, x)
	dots(other, a, stride, y)
}

func axpy(dst []float64, alpha float64, x []float64) {
	if level == plain {
		axpyPlain(dst, alpha, x)
		return
	}
	axpyNEON(dst, alpha, x)
}

func scale(dst []float64, alpha float64, x []float64) {
	if level == plain {
		scalePlain(dst, alpha, x)
		return
	}
	scaleNEON(dst, alpha, x)
}

func mul(dst, x, y []float64) {
	if level == plain {
		mulPlain(dst, x, y)
		return
	}
	mulNEON(dst, x, y)
}

func excess(dst, u, lo, hi []float64) float64 { return excessPlain(dst, u, lo, hi) }

func maxAbs(x []float64) float64 {
	if level == plain {
		return maxAbsPlain(x)
	}
	return maxAbsNEON(x)
}

func rot(x, y []float64, c, s float64) {
	if level == plain {
		rotPlain(x, y, c, s)
		return
	}
	rotNEON(x, y, c, s)
}

func transpose4(dst []float64, dstStride int, src []float64, srcStride, blocks int) {
	if level == plain {
		transpose4Plain(dst, dstStride, src, srcStride, blocks)
		return
	}
	transpose4NEON(dst, dstStride, src, srcStride, blocks)
}

func combine(dst, a []float64, stride int, rows []int32, coef []float64) {
	if level == plain {
		combinePlain(dst, a, stride, rows, coef)
		return
	}
	combineNEON(dst, a, stride, rows, coef)
	for i := len(coef) &^ 3; i < len(coef); i++ {
		axpyNEON(dst, coef[i], a[int(rows[i])*stride:])
	}
}

func pack(dst []float64, dstStride int, src []float64, srcStride, width int, weight []float64) {
	if level == plain || width < plainLanes {
		packPlain(dst, dstStride, src, srcStride, width, weight)
		return
	}
	packNEON(dst, dstStride, src, srcStride, weight)
}

func tile(c []float64, cStride, rows, cols int, a, b []float64, bStride, k, _ int) {
	switch {
	case level == plain:
		tilePlain(c, cStride, rows, cols, a, b, bStride, k)
	case rows == plainLanes && cols == 3*plainLanes:
		tileNEON(c, cStride, a, b, bStride, k)
	default: // NEON has no masks, so a tile at an edge goes through a buffer
		var sums [plainLanes][plainLanes]float64
		for j := 0; j < cols; j += plainLanes {
			squareNEON(&sums, a, b[j:], bStride, k)
			for i := range rows {
				for l, sum := range sums[i][:min(plainLanes, cols-j)] {
					c[i*cStride+j+l] += sum
				}
			}
		}
	}
}

func minRatio(u, du, lo, hi []float64) (int, float64) {
	if level == plain {
		return minRatioPlain(u, du, lo, hi)
	}
	var steps [2]float64
	var starts [2]int
	minRatioNEON(&steps, &starts, u, du, lo, hi)
	best, step := leastOfLanes(steps[:], starts[:])
	even := len(du) &^ 1
	if _, last := minRatioPlain(u[even:], du[even:], lo[even:], hi[even:]); last < step {
		return even, last
	}
	return best, step
}
