// Package memory tells how much more memory the process may take, so that work can be sized to it or refused.
package memory

import (
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Workers returns how many jobs to run at once, if each needs the given bytes: one for each core, as far as memory
// allows, and at least one.
func Workers(bytesEach float64) int {
	return workers(runtime.GOMAXPROCS(0), available(float64(debug.SetMemoryLimit(-1))), bytesEach)
}

// Fits reports whether so many more bytes can be had, and if not how many can. GOMEMLIMIT is no bar, being a soft limit.
func Fits(bytes float64) (room float64, fits bool) {
	const small = 64 << 20 // not worth reading the system's accounts for
	if bytes < small || bytes+small <= available(math.Inf(1)) {
		return bytes, true
	}
	runtime.GC()
	room = max(available(math.Inf(1))-small, 0)
	return room, bytes <= room
}

// workers allows each job twice its need, since by default the collector lets as much garbage gather as is in use.
func workers(cores int, available, bytesEach float64) int {
	return int(max(1, min(float64(cores), available/max(2*bytesEach, 1))))
}

// available is the least room under a limit on the heap and the system's limits. Memory that the heap holds idle counts as room.
func available(limit float64) float64 {
	heap := []metrics.Sample{{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(heap)
	total, free, released := float64(heap[0].Value.Uint64()), float64(heap[1].Value.Uint64()), float64(heap[2].Value.Uint64())
	return free + min(limit-total+released, physicalRoom(), addressRoom()+released)
}
