//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// ROW points a register at the next of the rows, and loads its coefficient into both lanes.
#define ROW(pointer, coef) \
	MOVW.P  4(R3), pointer; \
	MADD    R2, R1, pointer, pointer; \
	VLD1R.P 8(R4), [coef.D2]

// ADD8 and ADD1 add a multiple of a row's next elements to the sums in V0 to V3.
#define ADD8(pointer, coef) \
	VLD1.P 64(pointer), [V4.D2, V5.D2, V6.D2, V7.D2]; \
	VFMLA  coef.D2, V4.D2, V0.D2; \
	VFMLA  coef.D2, V5.D2, V1.D2; \
	VFMLA  coef.D2, V6.D2, V2.D2; \
	VFMLA  coef.D2, V7.D2, V3.D2

#define ADD1(pointer, coef) \
	FMOVD.P 8(pointer), F4; \
	VFMLA   coef.D2, V4.D2, V0.D2

// func combineNEON(dst, a []float64, stride int, rows []int32, coef []float64)
TEXT ·combineNEON(SB), NOSPLIT, $0-104
	MOVD a_base+24(FP), R1
	MOVD stride+48(FP), R2
	LSL  $3, R2
	MOVD rows_base+56(FP), R3
	MOVD coef_base+80(FP), R4
	MOVD coef_len+88(FP), R5

group:
	TAKE(4, R5, done)
	ROW(R8, V8)
	ROW(R9, V9)
	ROW(R10, V10)
	ROW(R11, V11)
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R6

eight:
	TAKE(8, R6, one)
	VLD1 (R0), [V0.D2, V1.D2, V2.D2, V3.D2]
	ADD8(R8, V8)
	ADD8(R9, V9)
	ADD8(R10, V10)
	ADD8(R11, V11)
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R0)
	B      eight

one:
	TAKE(1, R6, group)
	FMOVD (R0), F0
	ADD1(R8, V8)
	ADD1(R9, V9)
	ADD1(R10, V10)
	ADD1(R11, V11)
	FMOVD.P F0, 8(R0)
	B       one

done:
	RET

// func packNEON(dst []float64, dstStride int, src []float64, srcStride int, weight []float64)
TEXT ·packNEON(SB), NOSPLIT, $0-88
	MOVD dst_base+0(FP), R0
	MOVD dstStride+24(FP), R1
	MOVD src_base+32(FP), R2
	MOVD srcStride+56(FP), R3
	MOVD weight_base+64(FP), R4
	MOVD weight_len+72(FP), R5

row:
	TAKE(1, R5, done)
	VLD1R.P 8(R4), [V2.D2]
	VLD1    (R2), [V0.D2, V1.D2]
	FMUL2D(2, 0, 0)
	FMUL2D(2, 1, 1)
	VST1    [V0.D2, V1.D2], (R0)
	ADD     R1<<3, R0
	ADD     R3<<3, R2
	B       row

done:
	RET

// COLUMNS adds a term to two columns of a tile. The four elements of a are in V0 and V1, the two of b are in
// the given register, and the sums of successive rows lie step registers apart.
#define COLUMNS(b, sum, step) \
	FMLALANE(0, 0, b, sum); \
	FMLALANE(0, 1, b, sum+step); \
	FMLALANE(1, 0, b, sum+2*step); \
	FMLALANE(1, 1, b, sum+3*step)

// ADDROW adds six registers of sums to the row of c at R0, and moves on to the next row.
#define ADDROW(sum) \
	ADD  $64, R0, R6; \
	VLD1 (R0), [V2.D2, V3.D2, V4.D2, V5.D2]; \
	VLD1 (R6), [V6.D2, V7.D2]; \
	FADD2D(sum, 2, 2); \
	FADD2D(sum+1, 3, 3); \
	FADD2D(sum+2, 4, 4); \
	FADD2D(sum+3, 5, 5); \
	FADD2D(sum+4, 6, 6); \
	FADD2D(sum+5, 7, 7); \
	VST1 [V2.D2, V3.D2, V4.D2, V5.D2], (R0); \
	VST1 [V6.D2, V7.D2], (R6); \
	ADD  R1<<3, R0

// func tileNEON(c []float64, cStride int, a, b []float64, bStride, k int)
TEXT ·tileNEON(SB), NOSPLIT, $0-96
	MOVD c_base+0(FP), R0
	MOVD cStride+24(FP), R1
	MOVD a_base+32(FP), R2
	MOVD b_base+56(FP), R3
	MOVD bStride+80(FP), R4
	MOVD k+88(FP), R5
	ZERO4(V8, V9, V10, V11)
	ZERO4(V12, V13, V14, V15)
	ZERO4(V16, V17, V18, V19)
	ZERO4(V20, V21, V22, V23)
	ZERO4(V24, V25, V26, V27)
	ZERO4(V28, V29, V30, V31)

term:
	TAKE(1, R5, done)
	FLDPQ.P 32(R2), (F0, F1)
	FLDPQ   (R3), (F2, F3)
	FLDPQ   32(R3), (F4, F5)
	FLDPQ   64(R3), (F6, F7)
	ADD     R4<<3, R3
	COLUMNS(2, 8, 6)
	COLUMNS(3, 9, 6)
	COLUMNS(4, 10, 6)
	COLUMNS(5, 11, 6)
	COLUMNS(6, 12, 6)
	COLUMNS(7, 13, 6)
	B       term

done:
	ADDROW(8)
	ADDROW(14)
	ADDROW(20)
	ADDROW(26)
	RET

// func squareNEON(sums *[4][4]float64, a, b []float64, bStride, k int)
TEXT ·squareNEON(SB), NOSPLIT, $0-72
	MOVD sums+0(FP), R0
	MOVD a_base+8(FP), R2
	MOVD b_base+32(FP), R3
	MOVD bStride+56(FP), R4
	MOVD k+64(FP), R5
	ZERO4(V8, V9, V10, V11)
	ZERO4(V12, V13, V14, V15)

term:
	TAKE(1, R5, done)
	FLDPQ.P 32(R2), (F0, F1)
	FLDPQ   (R3), (F2, F3)
	ADD     R4<<3, R3
	COLUMNS(2, 8, 2)
	COLUMNS(3, 9, 2)
	B       term

done:
	VST1.P [V8.D2, V9.D2, V10.D2, V11.D2], 64(R0)
	VST1   [V12.D2, V13.D2, V14.D2, V15.D2], (R0)
	RET

// COLUMN stores one lane of four rows' registers as the row of dst at R0, and moves on to the next row.
#define COLUMN(ZIP, a, b, c, d) \
	ZIP  b.D2, a.D2, V8.D2; \
	ZIP  d.D2, c.D2, V9.D2; \
	VST1 [V8.D2, V9.D2], (R0); \
	ADD  R1<<3, R0

// func transpose4NEON(dst []float64, dstStride int, src []float64, srcStride, blocks int)
TEXT ·transpose4NEON(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dstStride+24(FP), R1
	MOVD src_base+32(FP), R2
	MOVD srcStride+56(FP), R6
	ADD  R6<<3, R2, R3
	ADD  R6<<3, R3, R4
	ADD  R6<<3, R4, R5
	MOVD blocks+64(FP), R6

block:
	TAKE(1, R6, done)
	VLD1.P 32(R2), [V0.D2, V1.D2]
	VLD1.P 32(R3), [V2.D2, V3.D2]
	VLD1.P 32(R4), [V4.D2, V5.D2]
	VLD1.P 32(R5), [V6.D2, V7.D2]
	COLUMN(VZIP1, V0, V2, V4, V6)
	COLUMN(VZIP2, V0, V2, V4, V6)
	COLUMN(VZIP1, V1, V3, V5, V7)
	COLUMN(VZIP2, V1, V3, V5, V7)
	B block

done:
	RET
