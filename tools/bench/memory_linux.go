package main

import (
	"os"
	"runtime/debug"
	"syscall"
)

func peakMegabytes(state *os.ProcessState) float64 {
	return float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
}

// forgetOwnPeak lowers this process's peak memory to what it now needs, because Linux starts a child's peak at its parent's.
func forgetOwnPeak() error {
	debug.FreeOSMemory()
	return os.WriteFile("/proc/self/clear_refs", []byte("5"), 0)
}
