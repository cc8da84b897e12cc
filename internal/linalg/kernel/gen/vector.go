package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// fold runs body over n elements with registers 0 to 3 as accumulators, and returns their reduction by op.
func (s isa) fold(n reg.Register, op func(...operand.Op), body func(cursor)) {
	for v := range 4 {
		s.zero(v)
	}
	s.forEach(n, 4, body)
	op(s.v(1), s.v(0), s.v(0))
	op(s.v(3), s.v(2), s.v(2))
	op(s.v(2), s.v(0), s.v(0))
	s.reduce(op, 0, 1)
	build.VZEROUPPER()
	build.Store(xmm(0), build.ReturnIndex(0))
	build.RET()
}

func (s isa) dot() {
	s.begin("dot", "func(x, y []float64) float64")
	x, y := base("x"), base("y")
	s.fold(length("x"), build.VADDPD, func(c cursor) {
		build.VFMADD231PD(c.source(y, 5), c.load(x, 4), s.v(c.vector))
	})
}

func (s isa) maxAbs() {
	s.begin("maxAbs", "func(x []float64) float64")
	x := base("x")
	s.constant(math.MaxInt64, 5)
	s.fold(length("x"), build.VMAXPD, func(c cursor) {
		build.VANDPD(c.source(x, 4), s.v(5), s.v(4))
		build.VMAXPD(s.v(c.vector), s.v(4), s.v(c.vector)) // in this order a NaN is passed over
	})
}

func (s isa) excess() {
	const value, below, zero = 4, 5, 6
	s.begin("excess", "func(dst, u, lo, hi []float64) float64")
	dst, u, lo, hi := base("dst"), base("u"), base("lo"), base("hi")
	s.zero(zero)
	s.fold(length("dst"), build.VMAXPD, func(c cursor) {
		build.VSUBPD(c.load(u, value), c.load(lo, below), s.v(below))
		build.VSUBPD(c.source(hi, 7), s.v(value), s.v(value))
		build.VMAXPD(s.v(zero), s.v(below), s.v(below)) // in this order a NaN is passed over
		build.VMAXPD(s.v(below), s.v(value), s.v(value))
		c.store(value, dst)
		build.VMAXPD(s.v(c.vector), s.v(value), s.v(c.vector))
	})
}

// eachFourRows emits a loop over the rows of a, four for each four elements of dst. body leaves partial
// sums in registers 0 to 7, and finish stores them, given the index in dst.
func (s isa) eachFourRows(unroll int, body func(cursor, [4]reg.Register), finish func(cursor)) {
	stride, done := byteStride("stride"), build.GP64()
	rows := [4]reg.Register{base("a"), build.GP64(), build.GP64(), build.GP64()}
	groups := length("dst")
	build.SHRQ(operand.U8(2), groups)
	build.XORL(done.As32(), done.As32())
	repeat(groups, func() {
		for r := 1; r < 4; r++ {
			build.LEAQ(operand.Mem{Base: rows[r-1], Index: stride, Scale: 1}, rows[r])
		}
		for v := range 8 {
			s.zero(v)
		}
		s.forEach(length("x"), unroll, func(c cursor) { body(c, rows) })
		finish(cursor{isa: avx2Lanes, index: done})
		build.LEAQ(operand.Mem{Base: rows[3], Index: stride, Scale: 1}, rows[0])
		build.ADDQ(imm(4), done)
	})
}

// avx2Lanes addresses four lanes under either instruction set.
var avx2Lanes = isa{lanes: 4}

// sumFour leaves in register v the sums of the lanes of registers v to v+3.
func (s isa) sumFour(v int) {
	for r := v; r < v+4 && s.wide(); r++ {
		build.VEXTRACTF64X4(operand.U8(1), s.v(r), ymm(8))
		build.VADDPD(ymm(8), ymm(r), ymm(r))
	}
	build.VHADDPD(ymm(v+1), ymm(v), ymm(v))
	build.VHADDPD(ymm(v+3), ymm(v+2), ymm(v+2))
	build.VPERM2F128(operand.U8(0x21), ymm(v+2), ymm(v), ymm(v+1))
	build.VBLENDPD(operand.U8(0x0c), ymm(v+2), ymm(v), ymm(v))
	build.VADDPD(ymm(v+1), ymm(v), ymm(v))
}

func (s isa) dots() {
	s.begin("dots", "func(dst, a []float64, stride int, x []float64)")
	x := base("x")
	s.eachFourRows(2, func(c cursor, rows [4]reg.Register) {
		c.load(x, 8)
		for r, row := range rows {
			build.VFMADD231PD(c.source(row, 9), s.v(8), s.v(4*c.vector+r))
		}
	}, func(out cursor) {
		for r := range 4 {
			build.VADDPD(s.v(4+r), s.v(r), s.v(r))
		}
		s.sumFour(0)
		out.store(0, base("dst"))
	})
	finish()
}

func (s isa) dotsPair() {
	s.begin("dotsPair", "func(dst, other, a []float64, stride int, x, y []float64)")
	x, y := base("x"), base("y")
	s.eachFourRows(1, func(c cursor, rows [4]reg.Register) {
		c.load(x, 8)
		c.load(y, 9)
		for r, row := range rows {
			build.VFMADD231PD(c.load(row, 10), s.v(8), s.v(r))
			build.VFMADD231PD(s.v(10), s.v(9), s.v(4+r))
		}
	}, func(out cursor) {
		s.sumFour(0)
		out.store(0, base("dst"))
		s.sumFour(4)
		out.store(4, base("other"))
	})
	finish()
}

func (s isa) axpy() {
	s.begin("axpy", "func(dst []float64, alpha float64, x []float64)")
	dst, x := base("dst"), base("x")
	s.broadcast("alpha", 0)
	s.forEach(length("dst"), 4, func(c cursor) {
		build.VFMADD231PD(c.source(x, 2), s.v(0), c.load(dst, 1))
		c.store(1, dst)
	})
	finish()
}

func (s isa) scale() {
	s.begin("scale", "func(dst []float64, alpha float64, x []float64)")
	dst, x := base("dst"), base("x")
	s.broadcast("alpha", 0)
	s.forEach(length("dst"), 4, func(c cursor) {
		build.VMULPD(c.source(x, 1), s.v(0), s.v(1))
		c.store(1, dst)
	})
	finish()
}

func (s isa) mul() {
	s.begin("mul", "func(dst, x, y []float64)")
	dst, x, y := base("dst"), base("x"), base("y")
	s.forEach(length("dst"), 4, func(c cursor) {
		build.VMULPD(c.source(y, 1), c.load(x, 0), s.v(0))
		c.store(0, dst)
	})
	finish()
}

func (s isa) rot() {
	const cos, sin, oldX, oldY, newX, newY = 0, 1, 2, 3, 4, 5
	s.begin("rot", "func(x, y []float64, c, s float64)")
	x, y := base("x"), base("y")
	build.Load(build.Param("s"), xmm(sin))
	s.broadcast("c", cos)
	build.VBROADCASTSD(xmm(sin), s.v(sin))
	s.forEach(length("x"), 2, func(c cursor) {
		build.VMULPD(c.load(x, oldX), s.v(cos), s.v(newX))
		build.VMULPD(c.load(y, oldY), s.v(cos), s.v(newY))
		build.VFMADD231PD(s.v(oldY), s.v(sin), s.v(newX))
		build.VFNMADD231PD(s.v(oldX), s.v(sin), s.v(newY))
		c.store(newX, x)
		c.store(newY, y)
	})
	finish()
}

// minRatio leaves each lane's least step, and the index of the vector in which it first occurred.
func (s isa) minRatio() {
	const (
		best, where, zero, index, slope, ratio, lower, flag = 0, 1, 2, 3, 4, 5, 6, 7
		equal, less, unequal                                = operand.U8(0), operand.U8(1), operand.U8(4)
	)
	s.begin("minRatio", "func(steps *[8]float64, starts *[8]int, u, du, lo, hi []float64)")
	u, du, lo, hi := base("u"), base("du"), base("lo"), base("hi")
	const stride = 8 // register that holds the lane count
	s.constant(math.Float64bits(math.Inf(1)), best)
	s.constant(uint64(s.lanes), stride)
	s.zero(where)
	s.zero(zero)
	s.zero(index)
	s.forEach(length("du"), 2, func(c cursor) {
		c.load(du, slope)
		c.load(hi, ratio)
		if s.wide() {
			build.VCMPPD(less, s.v(zero), s.v(slope), reg.K2)
			build.VBLENDMPD(c.source(lo, lower), s.v(ratio), reg.K2, s.v(ratio))
		} else {
			build.VCMPPD(less, s.v(zero), s.v(slope), s.v(flag))
			build.VBLENDVPD(s.v(flag), c.source(lo, lower), s.v(ratio), s.v(ratio))
		}
		build.VSUBPD(c.source(u, lower), s.v(ratio), s.v(ratio))
		build.VDIVPD(s.v(slope), s.v(ratio), s.v(ratio))
		if s.wide() {
			build.VCMPPD(unequal, s.v(zero), s.v(slope), reg.K2)
			build.VCMPPD(less, s.v(best), s.v(ratio), reg.K2, reg.K3)
			build.VMOVAPD(s.v(index), reg.K3, s.v(where))
			build.VMINPD(s.v(best), s.v(ratio), reg.K2, s.v(best))
		} else {
			// A zero slope turns its ratio into a NaN, which neither the comparison nor the minimum takes.
			build.VCMPPD(equal, s.v(zero), s.v(slope), s.v(flag))
			build.VORPD(s.v(flag), s.v(ratio), s.v(ratio))
			build.VCMPPD(less, s.v(best), s.v(ratio), s.v(flag))
			build.VBLENDVPD(s.v(flag), s.v(index), s.v(where), s.v(where))
			build.VMINPD(s.v(best), s.v(ratio), s.v(best))
		}
		build.VPADDQ(s.v(stride), s.v(index), s.v(index))
	})
	cursor{isa: s}.store(best, integer("steps"))
	cursor{isa: s}.store(where, integer("starts"))
	finish()
}
