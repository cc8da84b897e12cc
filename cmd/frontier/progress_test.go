package main

import (
	"strings"
	"testing"
)

func TestProgressIsDrawnWithOrWithoutSteps(t *testing.T) {
	done := make(chan struct{})
	close(done)
	for _, c := range []struct {
		count, total int
		want         string
	}{{0, 0, "working"}, {7, 0, "working: 7"}, {0, 10, "working   0%"}, {5, 10, "working  50%"}} {
		var p progress
		var terminal strings.Builder
		p.set(c.count)
		p.draw(&terminal, "working", c.total, done)
		if got := terminal.String(); !strings.Contains(got, c.want) || !strings.HasSuffix(got, "\r\x1b[K") {
			t.Errorf("%d of %d: drew %q, and not %q and then a clear line", c.count, c.total, got, c.want)
		}
	}
}
