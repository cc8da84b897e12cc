package main

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/parametric"
)

// repeatFor is how long each solver repeats a dense workload, to find its best time.
const repeatFor = 500 * time.Millisecond

// A shape is a dense workload, named for its number of variables.
type shape struct {
	name string
	draw func(*rand.Rand) (job, error)
}

func (s shape) String() string { return s.name }

var shapes = []shape{
	{"planted-10", planted{variables: 10, rows: 30, condition: 1e3}.job},
	{"planted-50", planted{variables: 50, rows: 150, condition: 1e3}.job},
	{"planted-200", planted{variables: 200, rows: 600, condition: 1e3}.job},
	{"planted-800", planted{variables: 800, rows: 1600, condition: 1e3}.job},
	{"nonnegative-1000", nonnegative{1000}.job},
	{"classifier-1000", classifier{1000}.job},
	{"control-30", control{horizon: 10, steps: 200}.job},
	{"control-120", control{horizon: 40, steps: 200}.job},
	{"equations-200", planted{variables: 200, rows: 600, condition: 1e3, equations: 50}.job},
	{"tall-50", planted{variables: 50, rows: 5000, condition: 1e3}.job},
	{"illconditioned-200", planted{variables: 200, rows: 600, condition: 1e8}.job},
	{"semidefinite-200", planted{variables: 200, rows: 600, condition: 1e3, nullity: 50}.job},
	{"sweep-100", planted{variables: 100, rows: 300, condition: 1e3}.sweep},
}

// A job is what the library is timed on.
type job interface {
	// run does the work once, and returns the problems that it solved, with their least objectives.
	// It times a single problem from its matrices to its answer, and several by the step, after the first.
	run(ctx context.Context) (seconds float64, solved sequence, optima []float64, err error)
}

// A sequence holds problems that share their matrices.
type sequence []*activeset.Problem

func (s sequence) run(ctx context.Context) (float64, sequence, []float64, error) {
	optima, p := make([]float64, len(s)), *s[0]
	start := time.Now()
	solver, err := activeset.NewSolver(&p, nil)
	if err != nil {
		return 0, nil, nil, err
	}
	for k, next := range s {
		if k == 1 {
			start = time.Now()
		}
		p.Cost, p.Min, p.Max = next.Cost, next.Min, next.Max
		r, err := solver.Solve(ctx)
		if err != nil {
			return 0, nil, nil, err
		}
		if !r.Status.Solved() {
			return 0, nil, nil, fmt.Errorf("step %d ended as %s", k, r.Status)
		}
		optima[k] = r.Objective
	}
	return time.Since(start).Seconds() / float64(max(len(s)-1, 1)), s, optima, nil
}

// A costSweep moves a problem's cost by t·direction, for t from 0 to 1. Its steps are the segments of the path.
// The peers cannot sweep, so they get the problem at the middle of each.
type costSweep struct {
	*activeset.Problem
	direction []float64
}

func (s costSweep) run(ctx context.Context) (seconds float64, middles sequence, optima []float64, err error) {
	var start time.Time
	var at []float64
	path, err := parametric.Stream(ctx, s.Problem, parametric.Direction{Cost: s.direction}, 0, 1, nil, func(segment parametric.Segment) bool {
		if at == nil {
			start = time.Now()
		}
		t := (segment.From + segment.To) / 2
		at, optima = append(at, t), append(optima, segment.Value(t))
		return true
	})
	seconds = time.Since(start).Seconds() / float64(len(at)-1)
	if err != nil {
		return 0, nil, nil, err
	}
	if path.After != parametric.Range || len(at) < 2 {
		return 0, nil, nil, fmt.Errorf("the sweep ended as %s after %d segments", path.After, len(at))
	}
	for _, t := range at {
		p := *s.Problem
		p.Cost = slices.Clone(p.Cost)
		kernel.Axpy(p.Cost, t, s.direction)
		middles = append(middles, &p)
	}
	return seconds, middles, optima, nil
}

// timeJob returns the library's best time on a job, and the job as the peers take it.
func (s *settings) timeJob(ctx context.Context, j job) (attempt, *problem, error) {
	ctx, cancel := context.WithTimeout(ctx, s.limit+repeatFor)
	defer cancel()
	start := time.Now()
	least, solved, optima, err := j.run(ctx)
	for err == nil && time.Since(start) < repeatFor {
		var seconds float64
		seconds, _, _, err = j.run(ctx)
		least = min(least, seconds)
	}
	if err != nil {
		return attempt{}, nil, err
	}
	return attempt{seconds: least}, flatten(solved, optima), nil
}

// solveDense times the library itself, in this process, on each shape.
func (s *settings) solveDense(ctx context.Context) (string, error) {
	chosen, err := choose(shapes, s.only)
	if err != nil {
		return "", err
	}
	peers, about := s.findSolvers(ctx, []string{"DAQP", "HiGHS", "Clarabel"})
	rows := [][]string{{"Workload", "Rows", "Steps", "Frontier, µs"}}
	for _, p := range peers {
		rows[0] = append(rows[0], p.name+", µs", "÷ Frontier")
	}
	for _, shape := range chosen {
		row, err := s.measureShape(ctx, shape, peers)
		if err != nil {
			return "", fmt.Errorf("%s: %w", shape, err)
		}
		log.Print(strings.Join(row, " | "))
		rows = append(rows, row)
	}
	return fmt.Sprintf("Simulated problems, seed %d. Each time is the best of the runs that start within %v; a run may take %v. "+
		"A single problem is timed from its matrices to its answer, and a sequence by the step, after the first. "+
		"A sweep's steps are its segments, and the peers solve one problem on each. "+
		"DAQP's later steps are not charged for taking in the new costs and limits, which flatters it. %s %s The known objective is the one that Frontier proves.\n\n%s",
		s.seed, repeatFor, s.limit, about, acceptance, markdown(rows)), nil
}

func (s *settings) measureShape(ctx context.Context, shape shape, peers []peer) (row []string, err error) {
	j, err := shape.draw(rand.New(rand.NewPCG(s.seed, 0)))
	if err != nil {
		return nil, err
	}
	own, p, err := s.timeJob(ctx, j)
	if err != nil { // there is then no objective to judge the peers by
		return append([]string{shape.name, unknown, unknown, err.Error()}, slices.Repeat([]string{unknown}, 2*len(peers))...), ctx.Err()
	}
	path := filepath.Join(s.scratch, "problem.bin")
	if err := p.write(path); err != nil {
		return nil, err
	}
	row = []string{shape.name, strconv.Itoa(p.matrix.rows), strconv.Itoa(len(p.steps)), own.show(time.Microsecond)}
	for _, solver := range peers {
		a := s.solveWith(ctx, solver, p, path, repeatFor)
		row = append(row, a.show(time.Microsecond), a.over(own))
	}
	return row, ctx.Err()
}
