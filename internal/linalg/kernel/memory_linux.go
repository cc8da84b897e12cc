package kernel

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// hugeFloats returns n zeros on whole huge pages, or nil if they would fill less than half of one.
// One fault then stands for 512, and a walk down a column stays within the TLB.
func hugeFloats(n int) []float64 {
	if 8*n < hugePage/2 {
		return nil
	}
	bytes := (8*n + hugePage - 1) &^ (hugePage - 1)
	block := aligned(bytes/8, hugePage)
	// The advice is only a hint: small pages serve if it is refused.
	_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&block[0])), bytes), unix.MADV_HUGEPAGE)
	return block[:n:n]
}

// populate maps the pages of a block in one call, which costs less than a fault for each.
func populate(block []float64) {
	const page = 4096
	if bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(block))), 8*len(block)); len(bytes) >= 8*page {
		skip := -uintptr(unsafe.Pointer(&bytes[0])) % page
		_ = unix.Madvise(bytes[skip:], unix.MADV_POPULATE_WRITE) // Older kernels refuse, and fault as usual.
	}
}
