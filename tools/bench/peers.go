package main

import (
	"context"
	_ "embed"
	"log"
)

var (
	//go:embed peers.py
	pythonScript string
	//go:embed highs.js
	highsScript string
)

// A peer is another project's program, reached through one of the scripts.
type peer struct {
	program
	version string // empty if it is not installed
}

func (s *settings) pythonPeer(ctx context.Context, module string) peer {
	return findPeer(ctx, module, program{path: s.python, args: []string{"-c", pythonScript}})
}

func (s *settings) highsPeer(ctx context.Context) peer {
	// The flags optimise all the WebAssembly before the clock starts. Without them HiGHS seems ten times slower.
	return findPeer(ctx, "highs", program{path: s.node, args: []string{"--no-liftoff", "--no-wasm-lazy-compilation", "-e", highsScript}})
}

func findPeer(ctx context.Context, name string, script program) peer {
	p := peer{program: script}
	if _, err := p.ask(ctx, &p.version, "version", name); err != nil {
		log.Printf("leaving out %s: %v", name, err)
	}
	return p
}
