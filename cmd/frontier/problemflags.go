package main

import (
	"cmp"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/activeset"
	problemfile "github.com/frontier/frontier/internal/files/problem"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/report/document"
)

// problemFlags are those that solve and sweep share.
type problemFlags struct {
	solver      solverFlags
	table       table.Options
	guess, warm string
	starts      int
	seed        uint64
	verbose     bool
}

// problem is a problem file that has been read.
type problem struct {
	*problemfile.File
	warm    *activeset.Result
	sense   document.Sense
	about   document.About
	seconds float64
}

func (f *problemFlags) register(cmd *cobra.Command) {
	f.solver.register(cmd)
	section(cmd, "Solver", func(flags *pflag.FlagSet) {
		f.guess = string(activeset.GuessAuto)
		flags.Var(oneOf(&f.guess, "auto", "interior", "none"), "guess", "how the first working set is guessed: auto, interior (an interior-point method) or none")
		flags.StringVar(&f.warm, "warm", "", "start from the solution that solve saved in this JSON `FILE`, matched by name")
		flags.IntVar(&f.starts, "starts", 1, "keep the best of `N` starts of a nonconvex problem, run on all cores")
		flags.Uint64Var(&f.seed, "seed", 0, "draw the starts from the seed `N`")
		flags.BoolVarP(&f.verbose, "verbose", "v", false, "log each iteration on standard error")
	})
	registerTableFlags(cmd, &f.table)
}

// load reads a problem and, if direction is not empty, the file that says how it moves.
func (f *problemFlags) load(cmd *cobra.Command, path, direction string) (*problem, error) {
	if f.starts < 1 {
		return nil, fmt.Errorf("--starts %d: it must be at least 1", f.starts)
	}
	exact, interior := f.solver.method() == activeset.Wolfe, f.guess == string(activeset.GuessInterior)
	if err := cmp.Or(
		checkApplies(cmd, "warm", !exact, "another --method: wolfe makes its own start"),
		checkApplies(cmd, "guess", !exact || !interior, "another --method: wolfe makes its own start"),
		checkApplies(cmd, "guess", f.warm == "" || !interior, "a cold start: leave out --warm"),
		checkApplies(cmd, "seed", cmd.Flags().Changed("starts"), "--starts"),
		checkApplies(cmd, "verbose", !exact, "another --method: wolfe keeps no log"),
	); err != nil {
		return nil, err
	}
	bar := startProgress(cmd, "reading", 0)
	defer bar.stop()
	start := time.Now()
	file, err := problemfile.Read(table.File{Name: path, Options: f.table})
	if err != nil {
		return nil, err
	}
	p := &problem{File: file, sense: document.Minimise}
	p.about.Inputs = []string{"Problem: " + path}
	if direction != "" {
		if err := file.ReadDirection(table.File{Name: direction, Options: f.table}); err != nil {
			return nil, err
		}
		p.about.Inputs = append(p.about.Inputs, "Direction: "+direction)
	}
	if err := f.table.CheckSheetFound(); err != nil {
		return nil, err
	}
	if file.Maximize {
		p.sense = document.Maximise
	}
	p.about.Assumptions, p.about.Warnings, p.seconds = file.Notes, file.Warnings, time.Since(start).Seconds()
	if bar.stop(); f.warm != "" {
		return p, p.loadWarm(cmd, f.warm)
	}
	return p, nil
}

func (f *problemFlags) options(cmd *cobra.Command, p *problem) *activeset.Options {
	options := &activeset.Options{Method: f.solver.method(), Guess: activeset.Guess(f.guess), Start: p.Start, Warm: p.warm, Starts: f.starts, Seed: f.seed}
	if f.verbose {
		options.Log = cmd.ErrOrStderr()
	}
	return options
}

// doubtGuess warns if the guess that was asked for gave no start.
func (f *problemFlags) doubtGuess(g document.Guessed, about *document.About) {
	if f.guess == string(activeset.GuessInterior) && g.Guess != activeset.GuessInterior {
		about.Warnings = append(about.Warnings, "the interior-point guess gave no start, so the method did all the work; the guess needs a convex problem that has a solution")
	}
}

// describeStarts says what --starts did for an answer of this status, or what it could do.
func (f *problemFlags) describeStarts(status activeset.Status) []string {
	switch {
	case status == activeset.LocalMinimum && f.starts == 1:
		return []string{"this is from one start; --starts 100 looks for a better one"}
	case status == activeset.LocalMinimum:
		return []string{fmt.Sprintf("this is the best of %d starts, with seed %d", f.starts, f.seed)}
	case status == activeset.Optimal && f.starts > 1:
		return []string{"the problem is convex, so one start is enough"}
	}
	return nil
}
