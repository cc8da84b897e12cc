package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

const daysInYear, confidence = 252, 0.95

// A history is a workload of downside risk: simulated daily returns, held long only.
type history struct {
	measure         string
	periods, assets int
}

func (h history) String() string { return fmt.Sprintf("%s-%dx%d", h.measure, h.periods, h.assets) }

var histories = []history{
	{"cvar", 2520, 100}, {"cvar", 1260, 500}, {"cvar", 50000, 100},
	{"semivariance", 2520, 100}, {"semivariance", 1260, 500}, {"semivariance", 50000, 100},
}

// heavyTailed draws from Student's t with four degrees of freedom.
func heavyTailed(rng *rand.Rand) float64 {
	return rng.NormFloat64() / math.Sqrt((rng.ExpFloat64()+rng.ExpFloat64())/2)
}

// returns has a row a period, from a market factor, two others and specific shocks.
func (h history) returns(rng *rand.Rand) []float64 {
	n := h.assets
	loadings, mean, specific := normals(rng, 3*n), make([]float64, n), make([]float64, n)
	kernel.Scale(loadings, 0.35, loadings)
	for i := range n {
		loadings[i]++
		mean[i], specific[i] = 4e-4+2e-4*rng.NormFloat64(), uniform(rng, 0.005, 0.015)
	}
	all := make([]float64, h.periods*n)
	for row := range slices.Chunk(all, n) {
		for i := range row {
			row[i] = mean[i] + specific[i]*heavyTailed(rng)
		}
		for factor := range slices.Chunk(loadings, n) {
			kernel.Axpy(row, 0.007*heavyTailed(rng), factor)
		}
	}
	return all
}

// write saves the returns for the command and for the peers.
func (h history) write(csv, binary string, seed uint64) error {
	returns, dates := h.returns(rand.New(rand.NewPCG(seed, 0))), make([]string, h.periods)
	for t := range dates {
		dates[t] = time.Date(2020, 1, 1+t-h.periods, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	}
	return errors.Join(
		writeTable(csv, "date", dates, names("S", h.assets), func(t, i int) float64 { return returns[t*h.assets+i] }),
		writeArrays(binary, []float64{float64(h.assets), daysInYear, confidence}, returns))
}

// traceDownside times whole frontiers against one point of each peer.
func (s *settings) traceDownside(ctx context.Context) (string, error) {
	chosen, err := choose(histories, s.only)
	if err != nil {
		return "", err
	}
	frontier, err := s.buildFrontier(ctx, "")
	if err != nil {
		return "", err
	}
	peers, about := s.findSolvers(ctx, []string{"HiGHS", "Clarabel"}, "cvxpy")
	rows := [][]string{{"Measure, periods × assets", "Corners", "Whole frontier, ms", "Peak MB"}}
	for _, p := range peers {
		rows[0] = append(rows[0], p.name+", one point, ms", "÷ Frontier")
	}
	for _, h := range chosen {
		row, err := s.measureHistory(ctx, program{path: frontier}, h, peers)
		if err != nil {
			return "", fmt.Errorf("%s: %w", h, err)
		}
		log.Print(strings.Join(row, " | "))
		rows = append(rows, row)
	}
	return fmt.Sprintf("Simulated daily returns, seed %d. Frontier's time is the best of up to five traces. A peer finds one corner, "+
		"about halfway up in return, once and within %v; its time leaves out cvxpy's own work, and its risk must match to a relative 1e-4. %s\n\n%s",
		s.seed, s.limit, about, markdown(rows)), nil
}

func (s *settings) measureHistory(ctx context.Context, frontier program, h history, peers []peer) (row []string, err error) {
	csv, binary := filepath.Join(s.scratch, "returns.csv"), filepath.Join(s.scratch, "returns.bin")
	if err := h.write(csv, binary, s.seed); err != nil {
		return nil, err
	}
	args := []string{
		"trace", csv, "--input=returns", fmt.Sprint("--periods-per-year=", daysInYear), "--measure", h.measure,
		"--json", "--no-weights", "--time-limit", s.limit.String(),
	}
	if h.measure == "cvar" {
		args = append(args, fmt.Sprint("--confidence=", confidence))
	}
	forgetPeak()
	own, err := timeTrace(ctx, frontier, args)
	if err != nil { // there is then no corner to give the peers
		return append([]string{h.String(), unknown, err.Error()}, slices.Repeat([]string{unknown}, 1+2*len(peers))...), ctx.Err()
	}
	halfway := (own.corners[0].Return + own.corners[len(own.corners)-1].Return) / 2
	target := own.corners[slices.IndexFunc(own.corners, func(c corner) bool { return c.Return >= halfway })]
	judge := func(a answer) string {
		if math.Abs(a.Risk/target.Risk-1) <= 1e-4 {
			return ""
		}
		return fmt.Sprintf("risk %.6g, not %.6g", a.Risk, target.Risk)
	}
	row = []string{h.String(), strconv.Itoa(len(own.corners)), figure(1000 * own.tracing), figure(own.megabytes)}
	for _, p := range peers {
		a := s.attempt(ctx, p.program, judge, "downside", binary, h.measure, fmt.Sprint(target.Return), strings.ToUpper(p.name), fmt.Sprint(s.limit.Seconds()))
		row = append(row, a.show(time.Millisecond), a.over(attempt{seconds: own.tracing}))
	}
	return row, ctx.Err()
}
