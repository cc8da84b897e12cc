package kernel

import "unsafe"

const cacheLine = 64

// Floats returns n zeros aligned to 64 bytes. On Linux a large block asks for huge pages before it is touched.
func Floats(n int) []float64 {
	if block := hugeFloats(n); block != nil {
		return block
	}
	block := aligned(n, cacheLine)
	populate(block)
	return block
}

// aligned returns n zeros whose address is a multiple of the given number of bytes.
func aligned(n, bytes int) []float64 {
	block := make([]float64, n+bytes/8-1)
	skip := int(-uintptr(unsafe.Pointer(&block[0]))%uintptr(bytes)) / 8
	return block[skip : skip+n : skip+n]
}
