package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gocarina/gocsv"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/activeset/qpfile"
)

type optimum struct {
	Name      string  `csv:"name"`
	Objective float64 `csv:"objective"`
}

func (s *settings) readOptima() (optima []optimum, err error) {
	path := filepath.Join(s.qps, "optima.csv")
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if err := gocsv.UnmarshalBytes(data, &optima); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if optima = slices.DeleteFunc(optima, func(o optimum) bool { return !s.only.MatchString(o.Name) }); len(optima) == 0 {
		return nil, fmt.Errorf("%s: no name matches %q", path, s.only)
	}
	return optima, nil
}

// solveAll solves the QPS files of a folder.
func (s *settings) solveAll(ctx context.Context) (string, error) {
	optima, err := s.readOptima()
	if err != nil {
		return "", err
	}
	frontier, err := s.buildFrontier(ctx, "")
	if err != nil {
		return "", err
	}
	peers, about := s.findSolvers(ctx, []string{"DAQP", "HiGHS", "Clarabel", "CVXOPT"})
	solvers := []string{"Frontier"}
	for _, p := range peers {
		solvers = append(solvers, p.name)
	}
	rows := [][]string{append([]string{"Seconds", "Variables", "Rows"}, solvers...)}
	attempts := make([][]attempt, len(solvers))
	copyPath := filepath.Join(s.scratch, "problem.bin")
	for _, o := range optima {
		path, p, err := s.convert(o, copyPath)
		if err != nil {
			return "", err
		}
		all := []attempt{s.attempt(ctx, program{path: frontier}, p.judge, "solve", path, "--json", "--time-limit", s.limit.String())}
		for _, solver := range peers {
			all = append(all, s.solveWith(ctx, solver, p, copyPath, 0))
		}
		if err := ctx.Err(); err != nil {
			return "", err
		}
		row := []string{o.Name, strconv.Itoa(p.hessian.rows), strconv.Itoa(p.matrix.rows)}
		for i, a := range all {
			attempts[i], row = append(attempts[i], a), append(row, a.show(time.Second))
		}
		log.Print(strings.Join(row, " | "))
		rows = append(rows, row)
	}
	return fmt.Sprintf("One run each, with a limit of %v. Frontier's time is that of the whole process, reading and printing included; "+
		"a peer's is that of its solve alone. %s %s\n\n%s\n%s", s.limit, about, acceptance, markdown(rows), summary(solvers, attempts)), nil
}

// convert finds and reads the named problem, and writes its copy for the peers.
func (s *settings) convert(o optimum, copyPath string) (path string, p *problem, err error) {
	path = filepath.Join(s.qps, o.Name+".qps")
	if _, err := os.Stat(path); err != nil {
		path += ".gz"
	}
	file, err := qpfile.Open(path, nil)
	if err != nil {
		return "", nil, err
	}
	if file.Maximize {
		return "", nil, fmt.Errorf("%s maximises; the benchmark takes only minimisations", path)
	}
	p = flatten([]*activeset.Problem{file.Problem}, []float64{o.Objective})
	return path, p, p.write(copyPath)
}

// summary compares the first solver with each other, on the problems that both solve.
func summary(solvers []string, attempts [][]attempt) string {
	rows := [][]string{{"Solver", "Solved", "Frontier too", "Its mean, shift 10 s", "Frontier's", "Its mean, shift 0.01 s", "Frontier's"}}
	for i, solver := range solvers {
		var its, ours []float64
		solved := 0
		for k, a := range attempts[i] {
			if a.fault != "" {
				continue
			}
			solved++
			if own := attempts[0][k]; own.fault == "" {
				its, ours = append(its, a.seconds), append(ours, own.seconds)
			}
		}
		row := []string{solver, fmt.Sprint(solved, " of ", len(attempts[i])), strconv.Itoa(len(its))}
		for _, shift := range []float64{10, 0.01} {
			row = append(row, figure(shiftedMean(its, shift)), figure(shiftedMean(ours, shift)))
		}
		rows = append(rows, row)
	}
	return "Shifted geometric mean times in seconds, over the problems that a solver and Frontier both solve:\n\n" + markdown(rows)
}

// shiftedMean is the geometric mean of the times plus shift, less shift. It is NaN for no times.
func shiftedMean(seconds []float64, shift float64) float64 {
	sum := 0.0
	for _, s := range seconds {
		sum += math.Log1p(s / shift)
	}
	return shift * math.Expm1(sum/float64(len(seconds)))
}
