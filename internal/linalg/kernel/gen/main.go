// Command gen writes the kernel package's assembly. It is a module of its own
// so that programs that import Frontier do not depend on avo.
//
// Each routine is described once, for an instruction set of any width.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	build.ConstraintExpr("amd64,!purego")
	for _, s := range []isa{avx512(), avx2()} {
		s.dot()
		s.dots()
		s.dotsPair()
		s.axpy()
		s.scale()
		s.mul()
		s.rot()
		s.maxAbs()
		s.excess()
		s.minRatio()
		s.combine()
		s.pack()
		s.tile()
	}
	transpose()
	pause()
	build.Generate()
}

func pause() {
	build.TEXT("pause", build.NOSPLIT, "func()")
	build.PAUSE()
	build.RET()
}
