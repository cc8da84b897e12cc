package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// buildFrontier compiles the command with the given build tags and returns its path.
func (s *settings) buildFrontier(ctx context.Context, tags string) (string, error) {
	path := filepath.Join(s.scratch, "frontier"+tags+".exe") // Windows needs the ending, and others do not mind
	_, err := program{path: "go"}.run(ctx, nil, "build", "-tags="+tags, "-o", path, "github.com/frontier/frontier/cmd/frontier")
	return path, err
}

// A program is a command with its first arguments and any additions to its environment.
type program struct {
	path      string
	args, env []string
}

// usage is what one process cost.
type usage struct {
	seconds   float64
	megabytes float64 // at its peak; 0 where that is not known
}

// errWatchdog means that peers.py ended itself at its time limit.
var errWatchdog = errors.New("out of time")

// run runs the program to its end. An error holds the last line of its standard error.
func (p program) run(ctx context.Context, stdout io.Writer, args ...string) (usage, error) {
	cmd := exec.CommandContext(ctx, p.path, p.args...)
	var stderr bytes.Buffer
	cmd.Args, cmd.Env, cmd.Stdout, cmd.Stderr = append(cmd.Args, args...), append(os.Environ(), p.env...), stdout, &stderr
	cmd.WaitDelay = time.Second
	start := time.Now()
	err := cmd.Run()
	used := usage{seconds: time.Since(start).Seconds()}
	if cmd.ProcessState != nil {
		used.megabytes = peakMegabytes(cmd.ProcessState)
	}
	if err != nil && strings.Contains(stderr.String(), "Timeout (") {
		return used, errWatchdog
	}
	if err != nil {
		message := strings.TrimSpace(stderr.String())
		return used, fmt.Errorf("%s: %w: %s", filepath.Base(p.path), err, message[strings.LastIndex(message, "\n")+1:])
	}
	return used, nil
}

// ask runs the program and decodes the JSON that it prints, even if it then fails.
func (p program) ask(ctx context.Context, answer any, args ...string) (usage, error) {
	var stdout bytes.Buffer
	used, err := p.run(ctx, &stdout, args...)
	if decodeErr := json.Unmarshal(stdout.Bytes(), answer); err == nil {
		err = decodeErr
	}
	return used, err
}

// best returns the least of up to five timings, and stops repeating after ten seconds.
func best(timing func() (seconds float64, err error)) (float64, error) {
	start := time.Now()
	least, err := timing()
	for count := 1; err == nil && count < 5 && time.Since(start) < 10*time.Second; count++ {
		var seconds float64
		seconds, err = timing()
		least = min(least, seconds)
	}
	return least, err
}
