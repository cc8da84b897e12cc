package kernel

import "math"

// The plain twins of the assembly. Callers have checked all lengths; the reslicing
// here only lets the compiler drop its own checks.

const plainLanes = 4

func dotPlain(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	y = y[:len(x)]
	i := 0
	for ; i < len(x)-3; i += 4 {
		s0 += x[i] * y[i]
		s1 += x[i+1] * y[i+1]
		s2 += x[i+2] * y[i+2]
		s3 += x[i+3] * y[i+3]
	}
	for ; i < len(x); i++ {
		s0 += x[i] * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// dotsPlain takes the rows in fours, and leaves any that are over.
func dotsPlain(dst, a []float64, stride int, x []float64) {
	for i := 0; i+4 <= len(dst); i += 4 {
		dot4Plain((*[4]float64)(dst[i:]), a[i*stride:], stride, x)
	}
}

func dot4Plain(dst *[4]float64, a []float64, stride int, x []float64) {
	n := len(x)
	r0, r1, r2, r3 := a[:n], a[stride:][:n], a[2*stride:][:n], a[3*stride:][:n]
	var s0, s1, s2, s3 float64
	for i, v := range x {
		s0 += v * r0[i]
		s1 += v * r1[i]
		s2 += v * r2[i]
		s3 += v * r3[i]
	}
	*dst = [4]float64{s0, s1, s2, s3}
}

func axpyPlain(dst []float64, alpha float64, x []float64) {
	x = x[:len(dst)]
	i := 0
	for ; i < len(dst)-3; i += 4 {
		dst[i] += alpha * x[i]
		dst[i+1] += alpha * x[i+1]
		dst[i+2] += alpha * x[i+2]
		dst[i+3] += alpha * x[i+3]
	}
	for ; i < len(dst); i++ {
		dst[i] += alpha * x[i]
	}
}

func scalePlain(dst []float64, alpha float64, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = alpha * v
	}
}

func mulPlain(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

func excessPlain(dst, u, lo, hi []float64) float64 {
	largest := 0.0
	for i := range dst {
		v := 0.0
		if u[i] < lo[i] {
			v = lo[i] - u[i]
		}
		if u[i]-hi[i] > v {
			v = u[i] - hi[i]
		}
		if dst[i] = v; v > largest {
			largest = v
		}
	}
	return largest
}

func maxAbsPlain(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		if a := math.Abs(v); a > largest {
			largest = a
		}
	}
	return largest
}

func rotPlain(x, y []float64, c, s float64) {
	y = y[:len(x)]
	for i, v := range x {
		x[i], y[i] = c*v+s*y[i], c*y[i]-s*v
	}
}

func minRatioPlain(u, du, lo, hi []float64) (int, float64) {
	u, lo, hi = u[:len(du)], lo[:len(du)], hi[:len(du)]
	best, step := -1, math.Inf(1)
	for i, d := range du {
		// The sign of d is unpredictable, so it selects the limit by a mask and not by a branch.
		falling := uint64(int64(math.Float64bits(d)) >> 63)
		limit := math.Float64frombits(math.Float64bits(lo[i])&falling | math.Float64bits(hi[i])&^falling)
		r := (limit - u[i]) / d
		if r < step && d != 0 {
			best, step = i, r
		}
	}
	return best, step
}

// combinePlain adds coef[i] times row rows[i] of a to dst, in the order of i.
func combinePlain(dst, a []float64, stride int, rows []int32, coef []float64) {
	row := func(i int) []float64 { return a[int(rows[i])*stride:][:len(dst)] }
	i := 0
	for ; i+4 <= len(coef); i += 4 {
		r0, r1, r2, r3 := row(i), row(i+1), row(i+2), row(i+3)
		c0, c1, c2, c3 := coef[i], coef[i+1], coef[i+2], coef[i+3]
		for j, v := range dst {
			dst[j] = v + c0*r0[j] + c1*r1[j] + c2*r2[j] + c3*r3[j]
		}
	}
	for ; i < len(coef); i++ {
		axpyPlain(dst, coef[i], row(i))
	}
}

// packPlain sets row p of dst to weight[p] times the first width elements of row p of src,
// and pads it with zeros to one vector.
func packPlain(dst []float64, dstStride int, src []float64, srcStride, width int, weight []float64) {
	for p, w := range weight {
		d, s := (*[plainLanes]float64)(dst[p*dstStride:]), src[p*srcStride:][:width]
		if len(s) == plainLanes {
			d[0], d[1], d[2], d[3] = w*s[0], w*s[1], w*s[2], w*s[3]
			continue
		}
		clear(d[:])
		scalePlain(d[:width], w, s)
	}
}

// tilePlain adds AᵀB to the rows × cols block c, at most one vector high and three wide.
// A is k rows of one vector each; the k rows of B must be readable in whole vectors.
func tilePlain(c []float64, cStride, rows, cols int, a, b []float64, bStride, k int) {
	for j := 0; j < cols; j += 2 {
		var s00, s01, s10, s11, s20, s21, s30, s31 float64
		left, at := a[:k*plainLanes], j
		for p := 0; p < len(left)-3; p += plainLanes {
			b1, b0 := b[at+1], b[at]
			s00, s01 = s00+left[p]*b0, s01+left[p]*b1
			s10, s11 = s10+left[p+1]*b0, s11+left[p+1]*b1
			s20, s21 = s20+left[p+2]*b0, s21+left[p+2]*b1
			s30, s31 = s30+left[p+3]*b0, s31+left[p+3]*b1
			at += bStride
		}
		sums := [plainLanes][2]float64{{s00, s01}, {s10, s11}, {s20, s21}, {s30, s31}}
		for i := range rows {
			c[i*cStride+j] += sums[i][0]
			if j+1 < cols {
				c[i*cStride+j+1] += sums[i][1]
			}
		}
	}
}

// transpose4Plain turns four rows of src, each 4·blocks long, into four columns of dst.
func transpose4Plain(dst []float64, dstStride int, src []float64, srcStride, blocks int) {
	for j := range 4 * blocks {
		d := dst[j*dstStride:][:4]
		d[0], d[1], d[2], d[3] = src[j], src[srcStride+j], src[2*srcStride+j], src[3*srcStride+j]
	}
}
