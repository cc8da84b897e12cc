package engine

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

var inf = math.Inf(1)

func newSolver(t *testing.T, d qp.Data, opts Options) *Solver {
	t.Helper()
	m, err := d.Model()
	if err != nil {
		t.Fatal(err)
	}
	opts.Name = d.Name
	s, err := New(m, opts)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// projection is the nearest point to a seeded target with −1 ≤ Ax ≤ 1.
func projection(seed uint64, n, rows int) qp.Data {
	r := rand.New(rand.NewPCG(seed, 1))
	h, a := mat.NewSymDense(n, nil), mat.NewDense(rows, n, nil)
	a.Apply(func(int, int, float64) float64 { return r.NormFloat64() }, a)
	d := qp.Data{H: h, A: a, Min: slices.Repeat([]float64{-1}, rows), Max: slices.Repeat([]float64{1}, rows)}
	for j := range n {
		d.Cost = append(d.Cost, 3*r.NormFloat64())
		for k := range j + 1 {
			h.SetSym(j, k, 0.1+float64(k/max(j, 1)+1/(j+1)))
		}
	}
	return d
}

func TestTheWorkingSetKeepsItsLists(t *testing.T) {
	r, w, touched := rand.New(rand.NewPCG(1, 1)), newWorkingSet(9), map[int]bool{}
	w.drainChanges(nil)
	for range 200 {
		j := r.IntN(7)
		w.assign(j, Side(r.IntN(4)-1))
		touched[j] = true
		for k, side := range w.side {
			if slices.Contains(w.frees(), int32(k)) != (side == Free) || slices.Contains(w.helds(), int32(k)) == (side == Free) {
				t.Fatalf("the sides are %v, but the free list is %v", w.side, w.frees())
			}
		}
	}
	w.drainChanges(func(j int) {
		if !touched[j] {
			t.Errorf("%d is reported in vain, or twice", j)
		}
		delete(touched, j)
	})
	if len(touched) > 0 {
		t.Errorf("%v are not reported", touched)
	}
}

func TestColumnsTellCurvatureAndDependenceFromRounding(t *testing.T) {
	// H is flat along (1, −1, 0), and the second row is a tenth of the first.
	d := qp.Data{H: mat.NewSymDense(3, []float64{0.3, 0.3, 0, 0.3, 0.3, 0, 0, 0, 0.7}), Cost: make([]float64, 3),
		A: mat.NewDense(2, 3, []float64{0.7, 0.7, 0.3, 0.07, 0.07, 0.03})}
	for _, method := range []kkt.Method{kkt.Tableau, kkt.RangeSpace, kkt.NullSpace, kkt.VariableReduction, kkt.BlockLU, kkt.ExtendedBasis} {
		s := newSolver(t, d, Options{Method: method})
		for j, side := range []Side{Free, Temporary, Free, Temporary, Free} {
			s.put(j, side, 0)
		}
		if err := s.refactor(guessPivot); err != nil {
			t.Fatalf("%s: %v", method, err)
		}
		column := make([]float64, 5)
		if flat, curved := s.eq.heldColumn(column, 1), s.eq.heldColumn(column, 3); flat != 0 || !(curved > 0) {
			t.Errorf("%s: the curvatures are %g and %g", method, flat, curved)
		}
		if s.eq.freeColumn(column, 4) || !s.eq.freeColumn(column, 2) {
			t.Errorf("%s mistakes which limit depends on the others", method)
		}
	}
}

func TestRefreshMendsAPointThatHasDrifted(t *testing.T) {
	s := newSolver(t, projection(1, 8, 20), Options{})
	s.Solve(t.Context(), 0, nil)
	want := slices.Clone(s.u)
	floats.AddConst(1e-4, s.u)
	if err := s.refresh(); err != nil || !floats.EqualApprox(s.u, want, 1e-12) {
		t.Errorf("%v: %v, want %v", err, s.u, want)
	}
}

func TestEveryIterationAndEveryRungFindsTheSameMinimiser(t *testing.T) {
	for seed := range uint64(10) {
		d := projection(seed, 12, 40)
		byDual := newSolver(t, d, Options{})
		want := byDual.Solve(t.Context(), 0, nil).clone()
		if byDual.movers.dual == nil || byDual.movers.primal != nil || want.Status != Optimal {
			t.Fatalf("seed %d: the dual iteration alone does not solve it: %s", seed, want.Status)
		}
		agrees := func(name string, r *Result) {
			if r.Status != Optimal || !floats.EqualApprox(r.X, want.X, 1e-7) {
				t.Errorf("seed %d, %s: %s at %v, want %v", seed, name, r.Status, r.X[:12], want.X[:12])
			}
		}
		far := slices.Repeat([]float64{5}, 12)
		agrees("single phase", newSolver(t, d, Options{Method: kkt.ExtendedBasis}).Solve(t.Context(), 0, far))
		agrees("Casas and Pola", newSolver(t, d, Options{Method: kkt.NullSpace}).Solve(t.Context(), 0, far))
		for r := warm; r <= rewidened; r++ {
			s := newSolver(t, d, Options{Method: []kkt.Method{kkt.Auto, kkt.BlockLU}[seed%2]})
			s.Solve(t.Context(), 0, nil)
			s.put(int(s.frees()[0]), Temporary, 3)
			s.factorGuess()
			s.climb(r, nil)
			agrees("from a rung", &s.result)
		}
	}
}

func TestTheLadderMendsAPointThatIsNotANumber(t *testing.T) {
	s := newSolver(t, projection(1, 8, 20), Options{Method: kkt.Tableau})
	want := s.Solve(t.Context(), 0, nil).Objective
	s.u[0] = math.NaN()
	if r := s.Resolve(t.Context(), 0); r.Status != Optimal || math.Abs(r.Objective-want) > 1e-12 {
		t.Errorf("%s at %g, want %g", r.Status, r.Objective, want)
	}
}

func TestADegenerateStartIsSteppedPast(t *testing.T) {
	// All the variables leave their bounds at t = 0, which is more pivots at one t than the homotopy takes.
	const n = 120
	var log strings.Builder
	s := newSolver(t, qp.Data{H: mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), Cost: make([]float64, n), Lower: make([]float64, n)}, Options{Log: &log})
	floats.AddConst(-1, s.original.DCost)
	reached := 0.0
	sweep := s.Sweep(t.Context(), 0, 1, func(at float64) *Result { return s.Solve(t.Context(), at, nil) }, func(p *qp.Piece) bool {
		if p.From != reached || math.Abs(p.V[n-1]-p.From) > 1e-12 || math.Abs(p.DV[n-1]-1) > 1e-12 {
			t.Errorf("after %g, a segment from %g has x = %g and the slope %g", reached, p.From, p.V[n-1], p.DV[n-1])
		}
		reached = p.To
		return true
	})
	if sweep.After != Optimal || reached != 1 || !strings.Contains(log.String(), "just past") {
		t.Errorf("the path ends with %s at %g", sweep.After, reached)
	}
}

func TestATiltedRayHoldsOnAnInterval(t *testing.T) {
	// The objective is x·(y − 1) with y ≥ t and y ≥ −2t, so x falls without end where −½ < t < 1.
	s := newSolver(t, qp.Data{H: mat.NewSymDense(2, []float64{0, 1, 1, 0}), Cost: []float64{-1, 0}, A: mat.NewDense(2, 2, []float64{0, 1, 0, 1}),
		Min: []float64{0, 0}, Lower: []float64{0, 0}, Upper: []float64{inf, 5}}, Options{})
	s.original.DLower[2], s.original.DLower[3] = 1, -2
	if r := s.Solve(t.Context(), 0.2, nil); r.Status != Unbounded {
		t.Fatal(r.Status)
	}
	if from, to := s.certificateEnd(-1), s.certificateEnd(1); math.Abs(from+0.5) > 1e-12 || math.Abs(to-1) > 1e-12 {
		t.Errorf("the ray holds from %g to %g", from, to)
	}
}

func TestARefutedSegmentIsNeverYielded(t *testing.T) {
	s := newSolver(t, projection(2, 8, 20), Options{})
	floats.AddConst(1, s.original.DCost[:8])
	checker, count := qp.NewPathChecker(s.original), 0
	sweep := s.Sweep(t.Context(), 0, 10, func(at float64) *Result { return s.Solve(t.Context(), at, nil) }, func(p *qp.Piece) bool {
		if r := checker.Measure(p); r.Worst() > accepted {
			t.Errorf("the segment from %g has the residuals %+v", p.From, r)
		}
		if count++; count == 2 {
			s.m.Cost[0] += 1e-3 // The scaled model now strays from the original, until the ladder loads it again.
		}
		return true
	})
	if sweep.After != Optimal || count < 4 {
		t.Errorf("the path ends with %s after %d segments", sweep.After, count)
	}
}
