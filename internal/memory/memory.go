// Package memory tells how much more memory the process may take, so that parallel work can be sized to it.
package memory

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Workers returns how many jobs to run at once, if each needs the given bytes: one for each core, as far as memory
// allows, and at least one.
func Workers(bytesEach float64) int {
	return workers(runtime.GOMAXPROCS(0), available(), bytesEach)
}

// workers allows each job twice its need, since by default the collector lets as much garbage gather as is in use.
func workers(cores int, available, bytesEach float64) int {
	return int(max(1, min(float64(cores), available/max(2*bytesEach, 1))))
}

// available is the least room under GOMEMLIMIT and the system's limits. Memory that the heap holds idle counts as room.
func available() float64 {
	heap := []metrics.Sample{{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(heap)
	total, free, released := float64(heap[0].Value.Uint64()), float64(heap[1].Value.Uint64()), float64(heap[2].Value.Uint64())
	return free + min(float64(debug.SetMemoryLimit(-1))-total+released, physicalRoom(), addressRoom()+released)
}
