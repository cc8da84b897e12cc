package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// combine streams eight rows at a time past dst, then four, two and one.
func (s isa) combine() {
	const sum, scratch = 8, 9
	s.begin("combine", "func(dst, a []float64, stride int, rows []int32, coef []float64)")
	dst, done := base("dst"), build.GP64()
	build.XORL(done.As32(), done.As32())
	for group := 8; group > 0; group /= 2 {
		top, next := label("group"), label("smaller")
		place(top)
		left := length("coef")
		build.SUBQ(done, left)
		build.CMPQ(left, imm(group))
		build.JL(next)
		coef := base("coef")
		for r := range group {
			build.VBROADCASTSD(operand.Mem{Base: coef, Index: done, Scale: 8, Disp: 8 * r}, s.v(r))
		}
		index, a, stride := base("rows"), base("a"), byteStride("stride")
		rows := make([]reg.Register, group)
		for r := range rows {
			rows[r] = build.GP64()
			build.MOVLQSX(operand.Mem{Base: index, Index: done, Scale: 4, Disp: 4 * r}, rows[r])
			build.IMULQ(stride, rows[r])
			build.ADDQ(a, rows[r])
		}
		s.forEach(length("dst"), 2, func(c cursor) {
			c.load(dst, sum)
			for r, row := range rows {
				build.VFMADD231PD(c.source(row, scratch), s.v(r), s.v(sum))
			}
			c.store(sum, dst)
		})
		build.ADDQ(imm(group), done)
		build.JMP(top)
		place(next)
	}
	finish()
}

func (s isa) pack() {
	s.begin("pack", "func(dst []float64, dstStride int, src []float64, srcStride, width int, weight []float64)")
	dst, dstStride := base("dst"), byteStride("dstStride")
	src, srcStride := base("src"), byteStride("srcStride")
	weight := base("weight")
	s.setMask(integer("width"))
	repeat(length("weight"), func() {
		build.VBROADCASTSD(operand.Mem{Base: weight}, s.v(0))
		build.VMULPD(cursor{isa: s, masked: true}.load(src, 1), s.v(0), s.v(0))
		cursor{isa: s}.store(0, dst)
		build.ADDQ(imm(8), weight)
		build.ADDQ(srcStride, src)
		build.ADDQ(dstStride, dst)
	})
	finish()
}

// tile holds a block of lanes × 3·lanes sums in registers. Narrower blocks have code of their own.
func (s isa) tile() {
	s.begin("tile", "func(c []float64, cStride, rows, cols int, a, b []float64, bStride, k, ahead int)")
	cols := integer("cols")
	partial := label("partial")
	build.CMPQ(cols, imm(3*s.lanes))
	build.JL(partial)
	s.tileOfWidth(3, nil)
	place(partial)
	for vectors := 1; vectors < 3; vectors++ {
		wider := label("wider")
		build.CMPQ(cols, imm(s.lanes))
		build.JG(wider)
		s.tileOfWidth(vectors, cols)
		place(wider)
		build.SUBQ(imm(s.lanes), cols)
	}
	s.tileOfWidth(3, cols)
}

// tileOfWidth emits one case of tile. The last vector has lastLanes lanes in use, or all if that is nil.
func (s isa) tileOfWidth(vectors int, lastLanes reg.Register) {
	sum := func(row, vector int) int { return 3*row + vector }
	right := 3 * s.lanes // three registers for a row of b, and after them one for an element of a
	a, b, bStride, k := base("a"), base("b"), byteStride("bStride"), integer("k")
	c, cStride := base("c"), byteStride("cStride")
	for row := range s.lanes {
		for v := range vectors {
			s.zero(sum(row, v))
		}
	}
	term := func() {
		for v := range vectors {
			cursor{isa: s, vector: v}.load(b, right+v)
		}
		for row := range s.lanes {
			build.VBROADCASTSD(operand.Mem{Base: a, Disp: 8 * row}, s.v(right+3))
			for v := range vectors {
				build.VFMADD231PD(s.v(right+v), s.v(right+3), s.v(sum(row, v)))
			}
		}
		build.ADDQ(imm(8*s.lanes), a)
		build.ADDQ(bStride, b)
	}

	// The first terms each prefetch one row of a block to come.
	first, next := build.GP64(), byteStride("ahead")
	build.ADDQ(c, next)
	build.MOVQ(imm(s.lanes), first)
	build.CMPQ(k, first)
	build.CMOVQLT(k, first)
	build.SUBQ(first, k)
	repeat(first, func() {
		for offset := 0; offset < 3*8*s.lanes; offset += 64 {
			build.PREFETCHT0(operand.Mem{Base: next, Disp: offset})
		}
		build.ADDQ(cStride, next)
		term()
	})
	repeat(k, term)

	if lastLanes != nil {
		s.setMask(lastLanes)
	}
	rows, done := integer("rows"), label("done")
	for row := range s.lanes {
		at := func(v int) cursor { return cursor{isa: s, vector: v, masked: lastLanes != nil && v == vectors-1} }
		for v := range vectors {
			build.VADDPD(at(v).source(c, right), s.v(sum(row, v)), s.v(sum(row, v)))
		}
		for v := range vectors {
			at(v).store(sum(row, v), c)
		}
		build.ADDQ(cStride, c)
		build.DECQ(rows)
		build.JZ(done)
	}
	place(done)
	finish()
}

// transpose turns four rows into four columns, by blocks of 4 × 4. AVX-512 uses it too.
func transpose() {
	isa{name: "AVX2"}.begin("transpose4", "func(dst []float64, dstStride int, src []float64, srcStride, blocks int)")
	dst, dstStride := base("dst"), byteStride("dstStride")
	src, srcStride := base("src"), byteStride("srcStride")
	repeat(integer("blocks"), func() {
		row := build.GP64()
		build.MOVQ(src, row)
		for r := range 4 {
			build.VMOVUPD(operand.Mem{Base: row}, ymm(r))
			build.ADDQ(srcStride, row)
		}
		for r := 0; r < 4; r += 2 {
			build.VUNPCKLPD(ymm(r+1), ymm(r), ymm(4+r))
			build.VUNPCKHPD(ymm(r+1), ymm(r), ymm(5+r))
		}
		for r, halves := range []operand.U8{0x20, 0x20, 0x31, 0x31} {
			build.VPERM2F128(halves, ymm(6+r%2), ymm(4+r%2), ymm(0))
			build.VMOVUPD(ymm(0), operand.Mem{Base: dst})
			build.ADDQ(dstStride, dst)
		}
		build.ADDQ(imm(32), src)
	})
	finish()
}
