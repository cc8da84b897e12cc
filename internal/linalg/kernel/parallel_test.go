package kernel

import (
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"
)

func TestParallelDoesEachPartOnceWhenNestedAndConcurrent(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			for trial := range 3000 {
				counts := make([]int, 2*(trial%11))
				Parallel(trial%11, func(outer int) {
					if trial%200 == outer {
						time.Sleep(2 * spinTime) // lets the others park
					}
					Parallel(2, func(inner int) { counts[2*outer+inner]++ })
				})
				if slices.ContainsFunc(counts, func(c int) bool { return c != 1 }) {
					t.Errorf("parts were done %v times", counts)
				}
			}
		})
	}
	callers.Wait()
}

func TestParallelWakesParkedWorkers(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for range 5 {
		handover, got := make(chan int), 0
		Parallel(2, func(part int) { // would deadlock on one goroutine
			if part == 0 {
				got = <-handover
			} else {
				handover <- 7
			}
		})
		if got != 7 {
			t.Fatalf("got %d, want 7", got)
		}
		time.Sleep(4 * spinTime)
	}
}
