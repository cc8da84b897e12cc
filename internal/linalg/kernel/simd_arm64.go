//go:build !purego

package kernel

// The routines of vector_arm64.s and matrix_arm64.s. Those with no comment do all that their plain twins do.

//go:noescape
func dotNEON(x, y []float64) float64

//go:noescape
func dot4NEON(dst *[4]float64, a []float64, stride int, x []float64)

//go:noescape
func axpyNEON(dst []float64, alpha float64, x []float64)

//go:noescape
func scaleNEON(dst []float64, alpha float64, x []float64)

//go:noescape
func mulNEON(dst, x, y []float64)

//go:noescape
func maxAbsNEON(x []float64) float64

//go:noescape
func rotNEON(x, y []float64, c, s float64)

// minRatioNEON leaves each lane's least step, and the index of the pair in which it first occurred.
// It leaves out an odd last element.
//
//go:noescape
func minRatioNEON(steps *[2]float64, starts *[2]int, u, du, lo, hi []float64)

// combineNEON takes the rows four at a time, and leaves out the rest.
//
//go:noescape
func combineNEON(dst, a []float64, stride int, rows []int32, coef []float64)

// packNEON packs rows of four elements.
//
//go:noescape
func packNEON(dst []float64, dstStride int, src []float64, srcStride int, weight []float64)

// tileNEON adds a whole tile, 4 × 12, whose sums fill 24 of the 32 registers.
//
//go:noescape
func tileNEON(c []float64, cStride int, a, b []float64, bStride, k int)

// squareNEON sets sums to the first four columns of a tile.
//
//go:noescape
func squareNEON(sums *[4][4]float64, a, b []float64, bStride, k int)

//go:noescape
func transpose4NEON(dst []float64, dstStride int, src []float64, srcStride, blocks int)

func pause()
