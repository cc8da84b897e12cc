package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa hides the differences between AVX-512 and AVX2. Vector registers are
// assigned by hand, since avo's allocator would give AVX2 code the upper sixteen.
// AVX2 keeps its tail mask in Y15, and AVX-512 in K1.
type isa struct {
	name      string
	lanes     int
	maskTable operand.Mem // AVX2 only: four set lanes, then four clear
}

func avx512() isa { return isa{name: "AVX512", lanes: 8} }

func avx2() isa {
	table := build.GLOBL("tailMasks", build.RODATA|build.NOPTR)
	for i := range 4 {
		build.DATA(8*i, operand.I64(-1))
	}
	for i := range 4 {
		build.DATA(32+8*i, operand.I64(0))
	}
	return isa{name: "AVX2", lanes: 4, maskTable: table}
}

func (s isa) wide() bool { return s.lanes == 8 }

// v returns vector register i at full width.
func (s isa) v(i int) reg.Register {
	if s.wide() {
		return reg.Vector.Lookup(reg.Index(i), reg.S512)
	}
	return ymm(i)
}

func ymm(i int) reg.Register { return reg.Vector.Lookup(reg.Index(i), reg.S256) }
func xmm(i int) reg.Register { return reg.Vector.Lookup(reg.Index(i), reg.S128) }

func (s isa) begin(name, signature string) {
	build.TEXT(name+s.name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

func base(slice string) reg.Register   { return build.Load(build.Param(slice).Base(), build.GP64()) }
func length(slice string) reg.Register { return build.Load(build.Param(slice).Len(), build.GP64()) }
func integer(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// byteStride loads a count of elements as a count of bytes.
func byteStride(name string) reg.Register {
	r := integer(name)
	build.SHLQ(operand.U8(3), r)
	return r
}

func imm(n int) operand.Op { return operand.I32(n) }

var labels int

// label returns a name that no other label has.
func label(purpose string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprint(purpose, labels))
}

func place(l operand.LabelRef) { build.Label(string(l)) }

func (s isa) broadcast(param string, v int) {
	build.Load(build.Param(param), xmm(v))
	build.VBROADCASTSD(xmm(v), s.v(v))
}

func (s isa) constant(bits uint64, v int) {
	r := build.GP64()
	build.MOVQ(operand.U64(bits), r)
	build.VMOVQ(r, xmm(v))
	build.VBROADCASTSD(xmm(v), s.v(v))
}

func (s isa) zero(v int) { build.VXORPD(s.v(v), s.v(v), s.v(v)) }

// setMask makes masked loads and stores reach the first count lanes, 0 ≤ count ≤ lanes.
func (s isa) setMask(count reg.Register) {
	r := build.GP64()
	if s.wide() {
		build.MOVQ(imm(-1), r)
		build.BZHIQ(count, r, r)
		build.KMOVW(r.As32(), reg.K1)
		return
	}
	build.LEAQ(s.maskTable.Offset(32), r)
	build.NEGQ(count)
	build.VMOVUPD(operand.Mem{Base: r, Index: count, Scale: 8}, reg.Y15)
	build.NEGQ(count)
}

// A cursor is one vector's position within the arrays of a loop.
type cursor struct {
	isa
	index  reg.Register // in elements; nil for none
	vector int          // whole vectors past index
	masked bool
	count  reg.Register // the lanes in use, 1 to 3, if that is known for AVX2
}

func (c cursor) at(array reg.Register) operand.Mem {
	m := operand.Mem{Base: array, Disp: 8 * c.lanes * c.vector}
	if c.index != nil {
		m.Index, m.Scale = c.index, 8
	}
	return m
}

// load fills register v, with zeros in the lanes masked off.
func (c cursor) load(array reg.Register, v int) reg.Register {
	switch {
	case !c.masked:
		build.VMOVUPD(c.at(array), c.v(v))
	case c.wide():
		build.VMOVUPD_Z(c.at(array), reg.K1, c.v(v))
	default:
		build.VMASKMOVPD(c.at(array), reg.Y15, c.v(v))
	}
	return c.v(v)
}

// source returns a memory operand, or register scratch where a mask is needed.
func (c cursor) source(array reg.Register, scratch int) operand.Op {
	if c.masked {
		return c.load(array, scratch)
	}
	return c.at(array)
}

func (c cursor) store(v int, array reg.Register) {
	switch {
	case !c.masked:
		build.VMOVUPD(c.v(v), c.at(array))
	case c.wide():
		build.VMOVUPD(c.v(v), reg.K1, c.at(array))
	case c.count == nil:
		build.VMASKMOVPD(c.v(v), reg.Y15, c.at(array))
	default:
		// A masked store takes some forty cycles on AMD's processors.
		done := label("stored")
		build.VMOVSD(xmm(v), c.at(array))
		build.CMPQ(c.count, imm(2))
		build.JL(done)
		build.VMOVHPD(xmm(v), c.at(array).Offset(8))
		build.JE(done)
		build.VEXTRACTF128(operand.U8(1), ymm(v), xmm(14))
		build.VMOVSD(xmm(14), c.at(array).Offset(16))
		place(done)
	}
}

// forEach emits body over n elements: unrolled, then by single vectors, then masked. It destroys n.
func (s isa) forEach(n reg.Register, unroll int, body func(cursor)) {
	i := build.GP64()
	build.XORL(i.As32(), i.As32())
	loop := func(vectors int) {
		top, done := label("loop"), label("rest")
		build.SUBQ(imm(vectors*s.lanes), n)
		build.JL(done)
		place(top)
		for u := range vectors {
			body(cursor{isa: s, index: i, vector: u})
		}
		build.ADDQ(imm(vectors*s.lanes), i)
		build.SUBQ(imm(vectors*s.lanes), n)
		build.JGE(top)
		place(done)
		build.ADDQ(imm(vectors*s.lanes), n)
	}
	if unroll > 1 {
		loop(unroll)
	}
	loop(1)
	done := label("done")
	build.JZ(done)
	s.setMask(n)
	body(cursor{isa: s, index: i, masked: true, count: n})
	place(done)
}

// repeat emits a loop that runs body count times. It destroys count.
func repeat(count reg.Register, body func()) {
	top, done := label("loop"), label("done")
	build.TESTQ(count, count)
	build.JZ(done)
	place(top)
	body()
	build.DECQ(count)
	build.JNZ(top)
	place(done)
}

// reduce folds the lanes of register v into its first with op.
func (s isa) reduce(op func(...operand.Op), v, scratch int) {
	if s.wide() {
		build.VEXTRACTF64X4(operand.U8(1), s.v(v), ymm(scratch))
		op(ymm(scratch), ymm(v), ymm(v))
	}
	build.VEXTRACTF128(operand.U8(1), ymm(v), xmm(scratch))
	op(xmm(scratch), xmm(v), xmm(v))
	build.VUNPCKHPD(xmm(v), xmm(v), xmm(scratch))
	op(xmm(scratch), xmm(v), xmm(v))
}
