package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// A tracer measures workloads.
type tracer struct {
	*settings
	frontier, avx2, plain program // the last two only if asked for
	scipy, cvxcla         peer
}

// A measurement holds times in seconds. Zero means not measured.
type measurement struct {
	workload
	traced
	megabytesWithWeights float64
	avx2, plain          float64
	cholesky, lapack     float64
	peer                 peerTrace
}

type traced struct {
	corners                   []corner
	volatility                float64 // the least
	tracing, whole, megabytes float64
}

type corner struct{ Return, Risk float64 }

type peerTrace struct {
	Seconds, Volatility float64
	Stopped             bool // at the time limit, which Seconds then holds
	backEnd             string
}

// traceAll traces the frontiers of simulated markets.
func (s *settings) traceAll(ctx context.Context) (report string, err error) {
	chosen, err := choose(workloads, s.only)
	if err != nil {
		return "", err
	}
	t := tracer{settings: s, scipy: s.findPeer(ctx, "SciPy", "scipy"), cvxcla: s.findPeer(ctx, "cvxcla", "cvxcla")}
	if t.frontier.path, err = s.buildFrontier(ctx, ""); err != nil {
		return "", err
	}
	if s.kernels {
		if strings.HasPrefix(kernel.InstructionSet(), "AVX") {
			t.avx2 = program{path: t.frontier.path, env: []string{"GODEBUG=cpu.avx512f=off"}}
		}
		if t.plain.path, err = s.buildFrontier(ctx, "purego"); err != nil {
			return "", err
		}
	}
	var all []measurement
	for _, w := range chosen {
		m, err := t.measure(ctx, w)
		if err != nil {
			return "", fmt.Errorf("%s: %w", w.name, err)
		}
		log.Printf("%s: traced in %s ms", w.name, figure(1000*m.tracing))
		all = append(all, m)
	}
	return t.report(all), nil
}

func (t *tracer) measure(ctx context.Context, w workload) (m measurement, err error) {
	m.workload = w
	folder, err := os.MkdirTemp(t.scratch, w.name)
	if err != nil {
		return m, err
	}
	market := w.market(t.seed)
	flags, err := market.write(folder)
	if err != nil {
		return m, err
	}
	if w.dense {
		if m.cholesky, err = timeCholesky(market); err != nil {
			return m, err
		}
	}
	if err := t.measureFrontier(ctx, &m, append([]string{"trace", "--json"}, flags...)); err != nil {
		return m, err
	}
	binary := filepath.Join(folder, "market.bin")
	if w.dense && t.scipy.version != "" {
		if _, err := t.scipy.ask(ctx, &m.lapack, "cholesky", binary); err != nil {
			return m, err
		}
	}
	if t.cvxcla.version != "" {
		m.peer = t.timePeer(ctx, w, binary)
	}
	if err := ctx.Err(); err != nil {
		return m, err
	}
	return m, os.RemoveAll(folder)
}

func timeCholesky(m *market) (float64, error) {
	var work kernel.Workspace
	cov, factor := m.covariance(), kernel.Floats(m.assets*m.assets)
	return best(func() (float64, error) {
		copy(factor, cov)
		start := time.Now()
		if pivot := work.Cholesky(factor, m.assets, m.assets); pivot < m.assets {
			return 0, fmt.Errorf("pivot %d of the covariance is not positive", pivot)
		}
		return time.Since(start).Seconds(), nil
	})
}

func forgetPeak() {
	if err := forgetOwnPeak(); err != nil {
		log.Print("peak memory may be overstated: ", err)
	}
}

func (t *tracer) measureFrontier(ctx context.Context, m *measurement, args []string) (err error) {
	forgetPeak()
	withWeights, err := t.frontier.run(ctx, nil, args...)
	if err != nil {
		return err
	}
	m.megabytesWithWeights = withWeights.megabytes
	args = append(args, "--no-weights")
	if m.traced, err = timeTrace(ctx, t.frontier, args); err != nil {
		return err
	}
	for _, other := range []struct {
		program
		seconds *float64
	}{{t.avx2, &m.avx2}, {t.plain, &m.plain}} {
		if other.path == "" {
			continue
		}
		result, err := timeTrace(ctx, other.program, args)
		if err != nil {
			return err
		}
		*other.seconds = result.tracing
	}
	return nil
}

func timeTrace(ctx context.Context, frontier program, args []string) (result traced, err error) {
	result.whole = math.Inf(1)
	result.tracing, err = best(func() (float64, error) {
		var answer struct {
			Corners     []corner
			MinVariance struct{ Volatility float64 } `json:"min_variance"`
			Seconds     struct{ Trace float64 }
		}
		used, err := frontier.ask(ctx, &answer, args...)
		result.corners, result.volatility = answer.Corners, answer.MinVariance.Volatility
		result.whole, result.megabytes = min(result.whole, used.seconds), max(result.megabytes, used.megabytes)
		return answer.Seconds.Trace, err
	})
	return result, err
}

// timePeer returns cvxcla's fastest trace. No run gets longer than the best so far.
func (t *tracer) timePeer(ctx context.Context, w workload, binary string) (fastest peerTrace) {
	backEnds := []string{"FactorCovariance"}
	if w.dense {
		backEnds = []string{"IncrementalDenseCovariance", "DenseCovariance"}
	}
	limit := t.limit.Seconds()
	for _, backEnd := range backEnds {
		_, err := best(func() (float64, error) {
			run := peerTrace{Seconds: limit, backEnd: backEnd}
			_, err := t.cvxcla.ask(ctx, &run, "cvxcla", binary, backEnd, fmt.Sprint(limit))
			if errors.Is(err, errWatchdog) {
				run.Stopped, err = true, nil
			}
			if err == nil && (fastest.Seconds == 0 || run.Seconds < limit) {
				fastest, limit = run, run.Seconds
			}
			return run.Seconds, err
		})
		if err != nil {
			log.Printf("%s: cvxcla's %s failed: %v", w.name, backEnd, err)
		}
	}
	return fastest
}

func (t *tracer) report(all []measurement) string {
	own := [][]string{{"Workload", "Corners", "Tracing, ms", "Whole process, ms", "Peak MB", "Peak MB with weights"}}
	peers := [][]string{{"Workload", "cvxcla, ms", "Its back end", "cvxcla ÷ tracing", "Least volatilities differ by"}}
	factors := [][]string{{"Workload", "Frontier's Cholesky, ms", "Tracing ÷ that", "SciPy's dpotrf, ms", "Tracing ÷ that"}}
	kernels := [][]string{{"Workload", "Tracing, ms", "With AVX2", "With plain Go"}}
	ms := func(seconds float64) string { return figure(1000 * seconds) }
	for _, m := range all {
		own = append(own, []string{m.name, strconv.Itoa(len(m.corners)), ms(m.tracing), ms(m.whole), figure(m.megabytes), figure(m.megabytesWithWeights)})
		kernels = append(kernels, []string{m.name, ms(m.tracing), ms(m.avx2), ms(m.plain)})
		if m.dense {
			factors = append(factors, []string{m.name, ms(m.cholesky), figure(m.tracing / m.cholesky), ms(m.lapack), figure(m.tracing / m.lapack)})
		}
		switch p := m.peer; {
		case p.Seconds == 0:
			peers = append(peers, []string{m.name, "failed", unknown, unknown, unknown})
		case p.Stopped:
			peers = append(peers, []string{m.name, "over " + ms(p.Seconds), unknown, "over " + figure(p.Seconds/m.tracing), unknown})
		default:
			difference := fmt.Sprintf("%.0e", math.Abs(p.Volatility/m.volatility-1))
			peers = append(peers, []string{m.name, ms(p.Seconds), p.backEnd, figure(p.Seconds / m.tracing), difference})
		}
	}
	text := fmt.Sprintf("Simulated markets, seed %d. Each time is the best of up to five runs. Tracing runs from a validated mean and "+
		"covariance to the last corner; the whole process also reads the CSV files and prints JSON without weights.\n\n", t.seed) + markdown(own)
	if t.cvxcla.version != "" {
		text += "\nBeside " + t.cvxcla.version + ", tracing alone, from the same data in memory:\n\n" + markdown(peers)
	}
	if len(factors) > 1 {
		text += "\nBeside one Cholesky factorisation of the same covariance, on all cores:\n\n" + markdown(factors)
	}
	if t.kernels {
		text += "\nWith slower kernels:\n\n" + markdown(kernels)
	}
	return text + growth(all)
}

// growth says how time grows over the dense markets that differ only in size.
func growth(all []measurement) (text string) {
	series := slices.DeleteFunc(slices.Clone(all), func(m measurement) bool { return m.name != fmt.Sprint("dense-", m.assets) })
	for i := 1; i < len(series); i++ {
		a, b := series[i-1], series[i]
		factor := b.tracing / a.tracing
		text += fmt.Sprintf("\nFrom %d to %d assets, tracing takes %s times as long: a power of %.2f.\n",
			a.assets, b.assets, figure(factor), math.Log(factor)/math.Log(float64(b.assets)/float64(a.assets)))
	}
	return text
}
