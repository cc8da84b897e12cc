package main

import (
	"context"
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"github.com/frontier/frontier/activeset"
)

//go:embed peers.py
var pythonScript string

// startUp is the time allowed beyond the limit for a program to load its problem, before it is stopped.
const startUp = 30 * time.Second

// A peer is another project's program, reached through peers.py.
type peer struct {
	program
	name    string
	module  string
	version string // empty if it is not installed or not asked for
}

// solverModules names the Python package of each peer that solves quadratic programs.
var solverModules = map[string]string{"DAQP": "daqp", "HiGHS": "highspy", "Clarabel": "clarabel", "CVXOPT": "cvxopt"}

// findPeer looks for the first interpreter that has the peer's module and any others.
func (s *settings) findPeer(ctx context.Context, name, module string, others ...string) peer {
	p := peer{name: name, module: module}
	if s.python == "" || !s.peers.MatchString(name) {
		return p
	}
	var err error
	for path := range strings.SplitSeq(s.python, ",") {
		p.program = program{path: path, args: []string{"-c", pythonScript}}
		if _, err = p.ask(ctx, &p.version, append([]string{"version", module}, others...)...); err == nil {
			return p
		}
	}
	log.Printf("leaving out %s: %v", name, err)
	return p
}

// findSolvers returns those of the named solvers that are installed, and a sentence that gives their versions.
func (s *settings) findSolvers(ctx context.Context, names []string, others ...string) (found []peer, about string) {
	var versions []string
	for _, name := range names {
		if p := s.findPeer(ctx, name, solverModules[name], others...); p.version != "" {
			found, versions = append(found, p), append(versions, p.version)
		}
	}
	if len(found) == 0 {
		return nil, "No peer was run."
	}
	return found, "The peers, at their default tolerances, are " + strings.Join(versions, ", ") + "."
}

// writeArrays writes an input of peers.py: each array after its length, all as float64.
func writeArrays(path string, arrays ...[]float64) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	for _, a := range arrays {
		err = errors.Join(err, binary.Write(file, binary.LittleEndian, float64(len(a))), binary.Write(file, binary.LittleEndian, a))
	}
	return errors.Join(err, file.Close())
}

// An attempt is a solver's time on a problem, or else what went wrong.
type attempt struct {
	seconds float64
	fault   string
}

// show gives the fault, or else the time in the given unit.
func (a attempt) show(unit time.Duration) string {
	if a.fault != "" {
		return a.fault
	}
	return figure(a.seconds / unit.Seconds())
}

// over gives the ratio of two times, if both attempts succeeded.
func (a attempt) over(b attempt) string {
	if a.fault != "" || b.fault != "" {
		return unknown
	}
	return figure(a.seconds / b.seconds)
}

// An answer is what a solver prints.
type answer struct {
	Status  activeset.Status
	X       []float64
	Risk    float64
	Seconds any // a number from a peer; Frontier is given the time of its whole process
}

// attempt runs a solver under the time limit. If it claims success, judge says what is wrong with its answer, if anything.
func (s *settings) attempt(ctx context.Context, solver program, judge func(answer) string, args ...string) attempt {
	ctx, cancel := context.WithTimeout(ctx, s.limit+startUp)
	defer cancel()
	var a answer
	used, err := solver.ask(ctx, &a, args...)
	seconds, ok := a.Seconds.(float64)
	if !ok {
		seconds = used.seconds
	}
	switch {
	case errors.Is(err, errWatchdog), ctx.Err() != nil, a.Status == activeset.Limit, a.Status.Solved() && seconds > s.limit.Seconds():
		return attempt{fault: "out of time"}
	case a.Status == "":
		log.Print(err)
		return attempt{fault: "error"}
	case !a.Status.Solved():
		return attempt{fault: string(a.Status)}
	}
	return attempt{seconds, judge(a)}
}

// solveWith times a peer on the problem that is written at path, again and again for the time given.
func (s *settings) solveWith(ctx context.Context, solver peer, p *problem, path string, repeat time.Duration) attempt {
	return s.attempt(ctx, solver.program, p.judge, "solve", path, solver.module, fmt.Sprint(s.limit.Seconds()), fmt.Sprint(repeat.Seconds()))
}
