package engine

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/frontier/frontier/internal/solver/kkt"
)

// Start says where solves begin.
type Start struct {
	// Warm starts from the present working set, and otherwise the start is Guess, which may be nil.
	Warm  bool
	Guess []float64
	// Count above one adds seeded starts, for a nonconvex model.
	Count int
	Seed  uint64
}

// Best solves from each start, on all cores, and keeps the best. A seeded start depends only on the
// seed and its number, and ties go to the lowest number.
func (s *Solver) Best(ctx context.Context, t float64, start Start) *Result {
	var result *Result
	if start.Warm {
		result = s.Resolve(ctx, t)
	} else {
		result = s.Solve(ctx, t, start.Guess)
	}
	if s.m.Convex || start.Count <= 1 || result.Status == Infeasible || result.Status == Unbounded || result.Status == Limit {
		return result
	}
	return s.scatterStarts(ctx, t, result, start.Count, start.Seed)
}

func (s *Solver) scatterStarts(ctx context.Context, t float64, result *Result, starts int, seed uint64) *Result {
	best, number, iterations := result.clone(), 0, result.Iterations
	points := newScatter(s.original, t, best.X)
	var next atomic.Int64
	var lock sync.Mutex
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), starts-1) {
		// The original is copied so that its scratch space is the worker's own.
		worker, _ := New(s.original.Copy(), Options{Method: s.opts.Method, MaxIterations: s.opts.MaxIterations})
		workers.Go(func() {
			for k := int(next.Add(1)); k < starts && ctx.Err() == nil; k = int(next.Add(1)) {
				worker.forget()
				r := worker.Solve(ctx, t, points.point(rand.New(rand.NewPCG(seed, uint64(k)))))
				lock.Lock()
				if iterations += r.Iterations; r.better(best) || k < number && !best.better(r) {
					best, number = r.clone(), k
				}
				lock.Unlock()
			}
		})
	}
	workers.Wait()
	if best.Iterations = iterations; number > 0 {
		s.adopt(best.Side, best.X)
		_ = s.refresh() // The point has been proven; this only recovers its multipliers for a path.
	}
	s.result = *best
	if ctx.Err() != nil && int(next.Load()) < starts+runtime.GOMAXPROCS(0) {
		s.result.Status = Limit
	}
	return &s.result
}

// forget clears what one solve could pass to the next.
func (s *Solver) forget() {
	s.workingSet = newWorkingSet(len(s.u))
	if s.opts.Method == kkt.Auto {
		s.eq.method = ""
	}
}

// better ranks a proof of unboundedness first, then minimisers by objective, then dead points.
func (r *Result) better(than *Result) bool {
	rank := func(r *Result) int {
		switch {
		case r.Status == Unbounded:
			return 0
		case r.Status.Solved():
			return 1
		case r.Status == DeadPoint:
			return 2
		}
		return 3
	}
	a, b := rank(r), rank(than)
	return a < b || a == b && a > 0 && r.Objective < than.Objective
}
