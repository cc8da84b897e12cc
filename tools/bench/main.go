// Command bench times Frontier beside other programs, in one run, and prints Markdown tables.
//
//	go run ./tools/bench [-kernels]       # frontiers of simulated markets, beside cvxcla and a Cholesky factorisation
//	go run ./tools/bench -suite dense     # dense problems, control loops and a sweep, beside DAQP, HiGHS and Clarabel
//	go run ./tools/bench -suite downside  # frontiers of downside risk, beside HiGHS and Clarabel through cvxpy
//	go run ./tools/bench -qps FOLDER      # QPS files, beside DAQP, HiGHS, Clarabel and CVXOPT
//
// The peers are native libraries, called through their Python packages: daqp (0.8 or later), highspy, clarabel,
// cvxopt, cvxpy, scipy and cvxcla. One that is not installed is left out, with a note.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"time"
)

type settings struct {
	suite, qps  string
	only, peers *regexp.Regexp
	python      string
	limit       time.Duration
	seed        uint64
	kernels     bool
	scratch     string // a folder that is removed at the end
}

var suites = map[string]func(*settings, context.Context) (report string, err error){
	"frontiers": (*settings).traceAll, "dense": (*settings).solveDense, "downside": (*settings).traceDownside,
}

func main() {
	log.SetFlags(0)
	s := settings{only: regexp.MustCompile(""), peers: regexp.MustCompile("")}
	flag.StringVar(&s.suite, "suite", "frontiers", "the `workloads` to run: frontiers, dense or downside")
	flag.StringVar(&s.qps, "qps", "", "solve the QPS files in this `folder` instead, whose optima.csv has the columns name and objective")
	flag.TextVar(s.only, "only", regexp.MustCompile(""), "run only the workloads or problems whose names match this `regexp`")
	flag.TextVar(s.peers, "peers", regexp.MustCompile(""), "run only the peers whose names match this `regexp`, such as DAQP|HiGHS")
	flag.StringVar(&s.python, "python", "python3", "Python `interpreters`, between commas; a peer comes from the first that has it")
	flag.DurationVar(&s.limit, "limit", 10*time.Second, "time limit for one run of a peer, and of Frontier outside the suite frontiers")
	flag.Uint64Var(&s.seed, "seed", 0, "seed of the simulated data")
	flag.BoolVar(&s.kernels, "kernels", false, "in the suite frontiers, also trace with the AVX2 and plain Go kernels")
	flag.Parse()
	if flag.NArg() > 0 || s.limit <= 0 || suites[s.suite] == nil {
		flag.Usage()
		os.Exit(2)
	}
	if err := s.run(); err != nil {
		log.Fatal("bench: ", err)
	}
}

func (s *settings) run() (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if s.scratch, err = os.MkdirTemp("", "frontier-bench"); err != nil {
		return err
	}
	defer func() {
		if err := os.RemoveAll(s.scratch); err != nil {
			log.Print(err)
		}
	}()
	benchmark := suites[s.suite]
	if s.qps != "" {
		benchmark = (*settings).solveAll
	}
	report, err := benchmark(s, ctx)
	if err != nil {
		return err
	}
	_, err = fmt.Print(machine(), "\n\n", report)
	return err
}

// choose returns the workloads whose names match.
func choose[W fmt.Stringer](all []W, only *regexp.Regexp) ([]W, error) {
	chosen := slices.DeleteFunc(slices.Clone(all), func(w W) bool { return !only.MatchString(w.String()) })
	if len(chosen) == 0 {
		return nil, fmt.Errorf("no workload matches %q; they are %v", only, all)
	}
	return chosen, nil
}
