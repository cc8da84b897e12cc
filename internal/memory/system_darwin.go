package memory

import (
	"math"

	"golang.org/x/sys/unix"
)

// physicalRoom is half of the machine's memory, since macOS keeps little of it free.
func physicalRoom() float64 {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return math.Inf(1)
	}
	return float64(size) / 2
}

func addressRoom() float64 { return math.Inf(1) }
