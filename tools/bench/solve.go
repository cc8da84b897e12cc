package main

import (
	"context"
	"encoding/json"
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

// startUp is the time allowed beyond the limit for a solver to load its problem, before it is stopped.
const startUp = 15 * time.Second

// A solver runs on a QPS file, or on the same problem as JSON.
type solver struct {
	name string
	program
	args func(qps, json string) []string
}

// An attempt is a solver's time on a problem, or else what went wrong.
type attempt struct {
	seconds float64
	fault   string
}

func (a attempt) String() string {
	if a.fault != "" {
		return a.fault
	}
	return figure(a.seconds)
}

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

// findSolvers returns Frontier and then the peers that are installed, with a sentence on each.
func (s *settings) findSolvers(ctx context.Context) (solvers []solver, about string, err error) {
	frontier, err := s.buildFrontier(ctx, "")
	if err != nil {
		return nil, "", err
	}
	solvers = []solver{{"Frontier", program{path: frontier}, func(qps, _ string) []string {
		return []string{"solve", qps, "--json", "--time-limit", s.limit.String()}
	}}}
	about = "Frontier's time is that of the whole process, reading and printing included; a peer's is that of its solve alone, at default tolerances."
	add := func(name, method string, p peer) {
		if p.version != "" {
			solvers = append(solvers, solver{name, p.program, func(_, json string) []string {
				return []string{strings.ToLower(name), json, fmt.Sprint(s.limit.Seconds())}
			}})
			about += fmt.Sprintf(" The %s peer is %s.", method, p.version)
		}
	}
	add("HiGHS", "active-set", s.highsPeer(ctx))
	add("CVXOPT", "interior-point", s.pythonPeer(ctx, "cvxopt"))
	return solvers, about, nil
}

func (s *settings) solveAll(ctx context.Context) (string, error) {
	optima, err := s.readOptima()
	if err != nil {
		return "", err
	}
	solvers, about, err := s.findSolvers(ctx)
	if err != nil {
		return "", err
	}
	rows := [][]string{{"Problem", "Variables", "Rows"}}
	for _, solver := range solvers {
		rows[0] = append(rows[0], solver.name+", s")
	}
	attempts := make([][]attempt, len(solvers))
	copyPath := filepath.Join(s.scratch, "problem.json")
	for _, o := range optima {
		path, p, err := s.convert(o.Name, copyPath)
		if err != nil {
			return "", err
		}
		row := []string{o.Name, strconv.Itoa(len(p.Cost)), strconv.Itoa(len(p.Min))}
		for i, solver := range solvers {
			a := s.attempt(ctx, solver.program, solver.args(path, copyPath), p, o.Objective)
			attempts[i], row = append(attempts[i], a), append(row, a.String())
		}
		if err := ctx.Err(); err != nil {
			return "", err
		}
		log.Print(strings.Join(row, " | "))
		rows = append(rows, row)
	}
	return fmt.Sprintf("One run each, with a limit of %v. %s %s\n\n%s\n%s", s.limit, about, acceptance, markdown(rows), summary(solvers, attempts)), nil
}

// convert finds and reads the named problem, and writes its copy for the peers.
func (s *settings) convert(name, copyPath string) (path string, p *problem, err error) {
	path = filepath.Join(s.qps, name+".qps")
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
	p = flatten(file.Problem)
	data, err := json.Marshal(p)
	if err != nil {
		return "", nil, err
	}
	return path, p, os.WriteFile(copyPath, data, 0o600)
}

func (s *settings) attempt(ctx context.Context, solver program, args []string, p *problem, published float64) attempt {
	ctx, cancel := context.WithTimeout(ctx, s.limit+startUp)
	defer cancel()
	var answer struct {
		Status  string
		X       []float64
		Seconds any // a number from a peer
	}
	used, err := solver.ask(ctx, &answer, args...)
	if seconds, ok := answer.Seconds.(float64); ok {
		used.seconds = seconds
	}
	switch {
	case used.seconds > s.limit.Seconds():
		return attempt{fault: "out of time"}
	case answer.Status == "":
		log.Print(err)
		return attempt{fault: "error"}
	case !activeset.Status(answer.Status).Solved():
		return attempt{fault: answer.Status}
	}
	return attempt{used.seconds, p.fault(answer.X, published)}
}

// summary compares the first solver with each other, on the problems that both solve.
func summary(solvers []solver, attempts [][]attempt) string {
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
		row := []string{solver.name, fmt.Sprint(solved, " of ", len(attempts[i])), strconv.Itoa(len(its))}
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
