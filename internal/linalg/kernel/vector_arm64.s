//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// Most loops take eight elements at a time and then single ones. Loading a single one clears the upper lane.

// func dotNEON(x, y []float64) float64
TEXT ·dotNEON(SB), NOSPLIT, $0-56
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R2
	MOVD y_base+24(FP), R1
	ZERO4(V0, V1, V2, V3)

eight:
	TAKE(8, R2, one)
	VLD1.P 64(R0), [V4.D2, V5.D2, V6.D2, V7.D2]
	VLD1.P 64(R1), [V8.D2, V9.D2, V10.D2, V11.D2]
	VFMLA  V4.D2, V8.D2, V0.D2
	VFMLA  V5.D2, V9.D2, V1.D2
	VFMLA  V6.D2, V10.D2, V2.D2
	VFMLA  V7.D2, V11.D2, V3.D2
	B      eight

one:
	TAKE(1, R2, done)
	FMOVD.P 8(R0), F4
	FMOVD.P 8(R1), F8
	VFMLA   V4.D2, V8.D2, V0.D2
	B       one

done:
	FADD2D(1, 0, 0)
	FADD2D(3, 2, 2)
	FADD2D(2, 0, 0)
	FADDP2D(0, 0, 0)
	FMOVD F0, ret+48(FP)
	RET

// DOT4 adds the products of the next four elements of a row with V8 and V9 to two sums.
#define DOT4(row, low, high) \
	VLD1.P 32(row), [V10.D2, V11.D2]; \
	VFMLA  V8.D2, V10.D2, low.D2; \
	VFMLA  V9.D2, V11.D2, high.D2

#define DOT1(row, sum) \
	FMOVD.P 8(row), F10; \
	VFMLA   V8.D2, V10.D2, sum.D2

// func dot4NEON(dst *[4]float64, a []float64, stride int, x []float64)
TEXT ·dot4NEON(SB), NOSPLIT, $0-64
	MOVD a_base+8(FP), R0
	MOVD stride+32(FP), R4
	ADD  R4<<3, R0, R1
	ADD  R4<<3, R1, R2
	ADD  R4<<3, R2, R3
	MOVD x_base+40(FP), R4
	MOVD x_len+48(FP), R5
	ZERO4(V0, V1, V2, V3)
	ZERO4(V4, V5, V6, V7)

four:
	TAKE(4, R5, one)
	VLD1.P 32(R4), [V8.D2, V9.D2]
	DOT4(R0, V0, V4)
	DOT4(R1, V1, V5)
	DOT4(R2, V2, V6)
	DOT4(R3, V3, V7)
	B four

one:
	TAKE(1, R5, done)
	FMOVD.P 8(R4), F8
	DOT1(R0, V0)
	DOT1(R1, V1)
	DOT1(R2, V2)
	DOT1(R3, V3)
	B one

done:
	FADD2D(4, 0, 0)
	FADD2D(5, 1, 1)
	FADD2D(6, 2, 2)
	FADD2D(7, 3, 3)
	FADDP2D(1, 0, 0)
	FADDP2D(3, 2, 1)
	MOVD dst+0(FP), R0
	VST1 [V0.D2, V1.D2], (R0)
	RET

// func axpyNEON(dst []float64, alpha float64, x []float64)
TEXT ·axpyNEON(SB), NOSPLIT, $0-56
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R2
	FMOVD alpha+24(FP), F8
	MOVD  x_base+32(FP), R1

eight:
	TAKE(8, R2, one)
	VLD1   (R0), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1.P 64(R1), [V4.D2, V5.D2, V6.D2, V7.D2]
	FMLALANE(8, 0, 4, 0)
	FMLALANE(8, 0, 5, 1)
	FMLALANE(8, 0, 6, 2)
	FMLALANE(8, 0, 7, 3)
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R0)
	B      eight

one:
	TAKE(1, R2, done)
	FMOVD   (R0), F0
	FMOVD.P 8(R1), F4
	FMLALANE(8, 0, 4, 0)
	FMOVD.P F0, 8(R0)
	B       one

done:
	RET

// func scaleNEON(dst []float64, alpha float64, x []float64)
TEXT ·scaleNEON(SB), NOSPLIT, $0-56
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R2
	FMOVD alpha+24(FP), F8
	MOVD  x_base+32(FP), R1
	VDUP  V8.D[0], V8.D2

eight:
	TAKE(8, R2, one)
	VLD1.P 64(R1), [V0.D2, V1.D2, V2.D2, V3.D2]
	FMUL2D(8, 0, 0)
	FMUL2D(8, 1, 1)
	FMUL2D(8, 2, 2)
	FMUL2D(8, 3, 3)
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R0)
	B      eight

one:
	TAKE(1, R2, done)
	FMOVD.P 8(R1), F0
	FMULD   F8, F0
	FMOVD.P F0, 8(R0)
	B       one

done:
	RET

// func mulNEON(dst, x, y []float64)
TEXT ·mulNEON(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R3
	MOVD x_base+24(FP), R1
	MOVD y_base+48(FP), R2

eight:
	TAKE(8, R3, one)
	VLD1.P 64(R1), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1.P 64(R2), [V4.D2, V5.D2, V6.D2, V7.D2]
	FMUL2D(4, 0, 0)
	FMUL2D(5, 1, 1)
	FMUL2D(6, 2, 2)
	FMUL2D(7, 3, 3)
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R0)
	B      eight

one:
	TAKE(1, R3, done)
	FMOVD.P 8(R1), F0
	FMOVD.P 8(R2), F4
	FMULD   F4, F0
	FMOVD.P F0, 8(R0)
	B       one

done:
	RET

// LARGER keeps the larger of |x| and the largest so far. Comparing, unlike FMAXNM, passes over every kind of NaN.
#define LARGER(x, vx, largest, vlargest) \
	FABS2D(x, x); \
	FCMGT2D(largest, x, 8); \
	VBIT V8.B16, vx.B16, vlargest.B16

// func maxAbsNEON(x []float64) float64
TEXT ·maxAbsNEON(SB), NOSPLIT, $0-32
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R1
	ZERO4(V0, V1, V2, V3)

eight:
	TAKE(8, R1, one)
	VLD1.P 64(R0), [V4.D2, V5.D2, V6.D2, V7.D2]
	LARGER(4, V4, 0, V0)
	LARGER(5, V5, 1, V1)
	LARGER(6, V6, 2, V2)
	LARGER(7, V7, 3, V3)
	B eight

one:
	TAKE(1, R1, done)
	FMOVD.P 8(R0), F4
	LARGER(4, V4, 0, V0)
	B one

done:
	FMAX2D(1, 0, 0)
	FMAX2D(3, 2, 2)
	FMAX2D(2, 0, 0)
	FMAXP2D(0, 0, 0)
	FMOVD F0, ret+24(FP)
	RET

// func rotNEON(x, y []float64, c, s float64)
TEXT ·rotNEON(SB), NOSPLIT, $0-64
	MOVD  x_base+0(FP), R0
	MOVD  x_len+8(FP), R2
	MOVD  y_base+24(FP), R1
	FMOVD c+48(FP), F8
	FMOVD s+56(FP), F9
	VDUP  V8.D[0], V8.D2
	VDUP  V9.D[0], V9.D2

four:
	TAKE(4, R2, one)
	VLD1 (R0), [V0.D2, V1.D2]
	VLD1 (R1), [V2.D2, V3.D2]
	FMUL2D(8, 0, 4)
	FMUL2D(8, 1, 5)
	FMUL2D(8, 2, 6)
	FMUL2D(8, 3, 7)
	VFMLA  V9.D2, V2.D2, V4.D2
	VFMLA  V9.D2, V3.D2, V5.D2
	VFMLS  V9.D2, V0.D2, V6.D2
	VFMLS  V9.D2, V1.D2, V7.D2
	VST1.P [V4.D2, V5.D2], 32(R0)
	VST1.P [V6.D2, V7.D2], 32(R1)
	B      four

one:
	TAKE(1, R2, done)
	FMOVD   (R0), F0
	FMOVD   (R1), F2
	FMULD   F8, F0, F4
	FMULD   F8, F2, F6
	VFMLA   V9.D2, V2.D2, V4.D2
	VFMLS   V9.D2, V0.D2, V6.D2
	FMOVD.P F4, 8(R0)
	FMOVD.P F6, 8(R1)
	B       one

done:
	RET

// func minRatioNEON(steps *[2]float64, starts *[2]int, u, du, lo, hi []float64)
TEXT ·minRatioNEON(SB), NOSPLIT, $0-112
	MOVD u_base+16(FP), R0
	MOVD du_base+40(FP), R1
	MOVD du_len+48(FP), R4
	MOVD lo_base+64(FP), R2
	MOVD hi_base+88(FP), R3
	MOVD $0x7FF0000000000000, R5
	VDUP R5, V8.D2               // the least steps, from +Inf
	VEOR V9.B16, V9.B16, V9.B16  // the index of the pair in which each occurred
	VEOR V10.B16, V10.B16, V10.B16
	MOVD $2, R5
	VDUP R5, V11.D2

two:
	TAKE(2, R4, done)
	VLD1.P 16(R0), [V0.D2]
	VLD1.P 16(R1), [V1.D2]
	VLD1.P 16(R2), [V2.D2]
	VLD1.P 16(R3), [V3.D2]
	FCMLTZ2D(1, 4)
	VBIT   V4.B16, V2.B16, V3.B16 // the limit ahead
	FSUB2D(0, 3, 3)
	FDIV2D(1, 3, 3)
	FCMEQZ2D(1, 4)
	VORR   V4.B16, V3.B16, V3.B16 // a zero slope makes its step a NaN, which is never less
	FCMGT2D(3, 8, 4)
	VBIT   V4.B16, V3.B16, V8.B16
	VBIT   V4.B16, V10.B16, V9.B16
	VADD   V11.D2, V10.D2, V10.D2
	B      two

done:
	MOVD steps+0(FP), R0
	MOVD starts+8(FP), R1
	VST1 [V8.D2], (R0)
	VST1 [V9.D2], (R1)
	RET

// func pause()
TEXT ·pause(SB), NOSPLIT, $0-0
	YIELD
	RET
