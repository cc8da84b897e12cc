package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// headroom is the garbage that may gather between collections.
const headroom = 24 << 20

// paceCollector sizes the collector's headroom by the pointers in the heap and not by the whole heap.
// A large matrix costs nothing to mark, yet by default it would let as much garbage gather again.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const firstGoal = 4 << 20 // the runtime's, at 100 percent
	debug.SetGCPercent(100 * headroom / firstGoal)
	afterCollection(func() {
		heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
		metrics.Read(heap)
		live, scanned := max(heap[0].Value.Uint64(), firstGoal), heap[1].Value.Uint64()
		debug.SetGCPercent(int(1 + 100*max(headroom, scanned)/live))
	})
}

// afterCollection calls f after every collection.
func afterCollection(f func()) {
	runtime.AddCleanup(new([32]byte), func(f func()) {
		f()
		afterCollection(f)
	}, f)
}
