package main

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 0)) }

func mustSolve(t *testing.T, p *activeset.Problem) *activeset.Result {
	t.Helper()
	r, err := activeset.Solve(t.Context(), p, nil)
	if err != nil || !r.Status.Solved() {
		t.Fatalf("got %+v, %v", r, err)
	}
	return r
}

func TestPlantedProblemsHaveTheirShapeAndMinimiser(t *testing.T) {
	for _, s := range []planted{
		{variables: 20, rows: 60, condition: 1e3, equations: 4},
		{variables: 20, rows: 60, condition: 1e8},
		{variables: 20, rows: 60, condition: 1e3, nullity: 5},
	} {
		p, x := s.plant(seeded())
		r := mustSolve(t, p)
		if !slices.EqualFunc(r.X, x, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
			t.Errorf("%+v: got %v, want %v", s, r.X, x)
		}
		count := map[activeset.State]int{}
		for _, state := range r.RowStates {
			count[state]++
		}
		if count[activeset.Fixed] != s.equations || count[activeset.Free] != s.rows-s.variables/2 {
			t.Errorf("%+v: the rows are %v", s, count)
		}
		var eigen mat.EigenSym
		eigen.Factorize(p.H, false)
		values := eigen.Values(nil)
		if math.Abs(values[s.nullity]-1) > 1e-6 || math.Abs(values[s.variables-1]/s.condition-1) > 1e-6 || s.nullity > 0 && values[s.nullity-1] > 1e-9 {
			t.Errorf("%+v: the eigenvalues are %v", s, values)
		}
	}
}

// With the right final weight, the first forces do not depend on the horizon until a limit binds.
func TestControlWeighsTheFinalStateRightly(t *testing.T) {
	f, g := dynamics()
	final, err := finalWeight(f, g)
	if err != nil {
		t.Fatal(err)
	}
	state := make([]float64, states)
	state[0], state[masses+3] = 0.1, -0.05
	short := mustSolve(t, control{horizon: 2}.condense(f, g, final)(state))
	long := mustSolve(t, control{horizon: 9}.condense(f, g, final)(state))
	for i, force := range short.X[:actuators] {
		if force == 0 || math.Abs(force-long.X[i]) > 1e-9 {
			t.Errorf("force %d is %v, and %v with a longer horizon", i, force, long.X[i])
		}
	}
}

func TestJobsGiveThePeersTheProblemsThatTheySolved(t *testing.T) {
	for _, s := range []shape{
		{"control", control{horizon: 4, steps: 30}.job},
		{"sweep", planted{variables: 12, rows: 36, condition: 1e3}.sweep},
		{"nonnegative", nonnegative{30}.job},
		{"classifier", classifier{30}.job},
	} {
		j, err := s.draw(seeded())
		if err != nil {
			t.Fatal(s, err)
		}
		_, solved, optima, err := j.run(t.Context())
		if err != nil || len(solved) == 0 {
			t.Fatal(s, solved, err)
		}
		var cold answer
		for k, p := range solved {
			r := mustSolve(t, p)
			if cold.X = append(cold.X, r.X...); !scalar.EqualWithinRel(r.Objective, optima[k], 1e-9) {
				t.Errorf("%s, step %d: the objective is %v, not %v", s, k, r.Objective, optima[k])
			}
		}
		if fault := flatten(solved, optima).judge(cold); fault != "" {
			t.Errorf("%s: %s", s, fault)
		}
	}
}

func TestDenseSuiteRunsWithoutPeers(t *testing.T) {
	s := &settings{only: regexp.MustCompile("planted-10"), scratch: t.TempDir(), limit: time.Minute}
	if report, err := s.solveDense(t.Context()); err != nil || !strings.Contains(report, "\n| planted-10 | 30 | 1 | ") {
		t.Errorf("got %s, %v", report, err)
	}
	s.only = regexp.MustCompile("none")
	if _, err := s.solveDense(t.Context()); err == nil || !strings.Contains(err.Error(), "control-30") {
		t.Errorf("got %v, want a list of the workloads", err)
	}
}
