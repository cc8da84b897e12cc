// Command bench times Frontier beside other programs, in one run, and prints Markdown tables.
//
//	go run ./tools/bench [-only dense] [-kernels]
//	go run ./tools/bench -qps "$FRONTIER_DATA/maros-meszaros"
//
// The first form traces simulated markets, beside cvxcla and a Cholesky factorisation. The second solves
// the QPS files of a folder, beside HiGHS (the npm package highs, found through NODE_PATH) and CVXOPT.
// A peer that is not installed is left out, with a note.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"regexp"
	"time"
)

type settings struct {
	only         *regexp.Regexp
	qps          string
	python, node string
	limit        time.Duration
	seed         uint64
	kernels      bool
	scratch      string // a folder that is removed at the end
}

func main() {
	log.SetFlags(0)
	s := settings{only: regexp.MustCompile("")}
	flag.TextVar(s.only, "only", regexp.MustCompile(""), "run only the workloads or problems whose names match this `regexp`")
	flag.StringVar(&s.qps, "qps", "", "solve the QPS files in this `folder`, whose optima.csv has the columns name and objective")
	flag.StringVar(&s.python, "python", "python3", "the Python `interpreter` for cvxcla, SciPy and CVXOPT; empty leaves them out")
	flag.StringVar(&s.node, "node", "node", "the Node.js `interpreter` for HiGHS; empty leaves it out")
	flag.DurationVar(&s.limit, "limit", time.Minute, "time limit for each of cvxcla's traces, and for each solver on each QPS problem")
	flag.Uint64Var(&s.seed, "seed", 0, "seed of the simulated markets")
	flag.BoolVar(&s.kernels, "kernels", false, "also trace with the AVX2 and plain Go kernels")
	flag.Parse()
	if flag.NArg() > 0 || s.limit <= 0 {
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
	benchmark := s.traceAll
	if s.qps != "" {
		benchmark = s.solveAll
	}
	report, err := benchmark(ctx)
	if err != nil {
		return err
	}
	_, err = fmt.Print(machine(), "\n\n", report)
	return err
}
