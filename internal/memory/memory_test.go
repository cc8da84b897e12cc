package memory

import (
	"runtime"
	"runtime/debug"
	"testing"
)

func TestWorkersFitCoresAndMemory(t *testing.T) {
	for _, c := range []struct {
		available, each float64
		want            int
	}{{1e9, 0, 16}, {1e9, 1e6, 16}, {1e9, 1e8, 5}, {1e9, 1e10, 1}, {-5, 1, 1}} {
		if got := workers(16, c.available, c.each); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestWorkersHeedTheRuntimesLimit(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(140 << 20))
	if few, many := Workers(20<<20), Workers(1<<10); few != 3 || many != 8 {
		t.Errorf("%d large jobs and %d small ones, want 3 and 8", few, many)
	}
}
