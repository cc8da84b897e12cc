package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
)

func TestProblemIsFlattenedAndJudged(t *testing.T) {
	// Minimise x² + xy + y² + 1 subject to x + y ≥ 2 and x ≤ 5: the minimum is 4, at (1, 1).
	p := flatten([]*activeset.Problem{{
		H: mat.NewSymDense(2, []float64{2, 1, 1, 2}), Cost: []float64{0, 0}, Constant: 1,
		A: mat.NewDense(1, 2, []float64{1, 1}), Min: []float64{2}, Upper: []float64{5, math.Inf(1)},
	}}, []float64{4})
	want := "{{1 [0 1 2] [0 0] [1 1]} {2 [0 2 3] [0 1 1] [2 1 2]} 1 [{[0 0] [-Inf -Inf 2] [5 +Inf +Inf] 4}]}"
	if got := fmt.Sprint(*p); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	p.steps = append(p.steps, p.steps[0]) // the faults below are all in the second step
	for want, x := range map[string][]float64{
		"": {1, 1}, "no x": nil, "objective 5, not 4": {2, 0}, "past a limit by 5e-01": {1, 0}, "past a limit by 1e-01": {6, 0},
	} {
		if got := p.judge(answer{X: append([]float64{1, 1}, x...)}); got != want {
			t.Errorf("at %v: got %q, want %q", x, got, want)
		}
	}
}

func TestSummaryComparesOnlyWhatBothSolve(t *testing.T) {
	failed := attempt{fault: "limit"}
	got := summary([]string{"Frontier", "Other"}, [][]attempt{
		{{seconds: 1}, {seconds: 1}, failed, {seconds: 50}},
		{{seconds: 10}, {seconds: 70}, {seconds: 3}, failed},
	})
	if want := "| Other | 3 of 4 | 2 | 30.0 | 1.00 | 26.5 | 1.00 |"; !strings.Contains(got, want) {
		t.Errorf("got\n%s\nwant the row %s", got, want)
	}
}

func TestReportMarksAPeerThatWasStopped(t *testing.T) {
	tr := tracer{settings: &settings{}, cvxcla: peer{version: "cvxcla"}}
	got := tr.report([]measurement{
		{workload: workloads[0], traced: traced{tracing: 0.002}},
		{workload: workloads[1], traced: traced{tracing: 0.128}, peer: peerTrace{Seconds: 64, Stopped: true}},
	})
	for _, want := range []string{"| dense-500 | failed |", "| dense-2000 | over 64000 | – | over 500 |", "64.0 times as long: a power of 3.00"} {
		if !strings.Contains(got, want) {
			t.Errorf("got\n%s\nwant %s", got, want)
		}
	}
}

func TestBothModesRunTheCommand(t *testing.T) {
	s := &settings{only: regexp.MustCompile("TINY"), scratch: t.TempDir(), qps: t.TempDir(), limit: time.Minute}
	for name, text := range map[string]string{
		"optima.csv": "name,objective\nTINY,1\nOTHER,2\n",
		"TINY.qps":   "NAME TINY\nROWS\n N OBJ\n G R\nCOLUMNS\n X R 1\nRHS\n RHS R 1\nQUADOBJ\n X X 2\nENDATA\n",
	} {
		if err := os.WriteFile(filepath.Join(s.qps, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if report, err := s.solveAll(t.Context()); err != nil || !strings.Contains(report, "| Frontier | 1 of 1 |") {
		t.Errorf("got %s, %v", report, err)
	}

	frontier, err := s.buildFrontier(t.Context(), "")
	if err != nil {
		t.Fatal(err)
	}
	tr := tracer{settings: s, frontier: program{path: frontier}}
	var both [2]measurement
	for i := range both {
		if both[i], err = tr.measure(t.Context(), workload{"small", 40, equityFactors, equity, 0, 0.1, i == 0}); err != nil {
			t.Fatal(err)
		}
	}
	if dense, factor := both[0], both[1]; len(dense.corners) < 2 || len(dense.corners) != len(factor.corners) || !(math.Abs(dense.volatility/factor.volatility-1) < 1e-9) {
		t.Errorf("one market gives %+v as a matrix and %+v as a factor model", dense.traced, factor.traced)
	}
}
