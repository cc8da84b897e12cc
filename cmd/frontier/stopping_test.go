package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Standard input that never ends stands for any work that does not look at the clock.
func TestTimeLimitEndsWorkThatDoesNotStop(t *testing.T) {
	input, feed, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = input.Close(), feed.Close() })
	cmd := exec.CommandContext(t.Context(), "frontier", "trace", "-", "--time-limit", "10ms", "--json")
	cmd.Stdin = input
	out, err := cmd.Output()
	if statusOf(err) != exitNotProven || !strings.Contains(string(out), `"status": "limit"`) {
		t.Errorf("the command printed %q and ended with %v", out, err)
	}
}
