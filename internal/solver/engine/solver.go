// Package engine is the active-set iteration and the homotopy. Both work on a scaled qp.Model and know
// its linear algebra only as a kkt.System, whose inputs and outputs they share: u[j] is the value of a
// free variable, and the multiplier of a held one.
package engine

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/kkt"
	"github.com/frontier/frontier/internal/solver/qp"
)

// Side says whether and where a variable is held. At a limit, it is the sign of a step beyond that limit.
type Side int8

// The sides.
const (
	Free  Side = 0
	Lower Side = -1
	Upper Side = 1
	// Temporary holds a variable between its limits, to keep the working set second-order consistent.
	Temporary Side = 2
)

// The ways in which a piece of work can end early.
var (
	errInfeasible = errors.New("infeasible") // with Solver.farkas
	errUnbounded  = errors.New("unbounded")  // with Solver.ray
	errLimit      = errors.New("out of time or iterations")
	errNumerical  = errors.New("accuracy was lost")
	errDeadPoint  = errors.New("dead point")
	// errUnsettled says that the point is no longer known to be a minimiser on its working set.
	errUnsettled = errors.New("the point must be found again")
)

// Options adjusts a Solver.
type Options struct {
	Method        kkt.Method
	Guess         Guess
	MaxIterations int
	// Log receives a line for each iteration, in which Name names the variables and then the rows.
	Log  io.Writer
	Name func(j int) string
	// Screen lets Follow leave the multipliers of a large factor model's variables out of date.
	Screen bool
}

// Solver holds a working set and a point, from one solve or stretch of path to the next.
type Solver struct {
	original *qp.Model
	scaling  qp.Scaling
	prices   []float64 // the original's multipliers for scaled ones of one
	checker  *qp.Checker
	opts     Options
	ctx      context.Context
	// m is the scaled model, or for a while a variant of it.
	m     *qp.Model
	sizes []float64 // of the columns of H
	hSize float64

	system  kkt.System
	method  kkt.Method
	wary    bool // the tableau has lost accuracy
	free    []bool
	side    []Side
	frees   []int32 // the free variables, in no order
	place   []int32 // in frees
	changes changeLog

	t       float64
	u, held []float64 // held[j] is the value of a held variable, and zero for a free one
	lo, hi  []float64 // the limits on u, widened by the tolerances
	tol     tolerances
	// beyond marks the variables that the single-phase start has still to bring within their limits.
	beyond    []Side
	outsiders int
	penalty   float64

	path       pathState
	iterations int
	guessed    int
	budget     int
	farkas     []float64
	ray        []float64
	result     Result
	shifted    *qp.Model
	loans      []loan
	exact      exactProducts
	reading    []float64

	column, other, in, step, cost, x, product, rowWork, zeros []float64
}

// New returns a solver for m, or says why the method cannot take it.
func New(m *qp.Model, opts Options) (*Solver, error) {
	if opts.Method == "" {
		opts.Method = kkt.Auto
	}
	if err := kkt.Check(opts.Method, m); err != nil {
		return nil, err
	}
	size := m.Size()
	s := &Solver{original: m, checker: qp.NewChecker(m), opts: opts, free: make([]bool, size), side: make([]Side, size),
		place: make([]int32, size), beyond: make([]Side, size), changes: newChangeLog(size), rowWork: make([]float64, m.M)}
	for _, v := range []*[]float64{&s.u, &s.held, &s.lo, &s.hi, &s.column, &s.other, &s.in, &s.step, &s.cost, &s.x,
		&s.product, &s.zeros, &s.ray, &s.path.du, &s.path.dheld, &s.path.dcost} {
		*v = make([]float64, size)
	}
	s.farkas = make([]float64, m.M)
	var scaled *qp.Model
	scaled, s.scaling = m.Scaled()
	s.use(scaled)
	for j := range s.side {
		s.side[j] = Temporary
	}
	return s, nil
}

// Reload takes in changes to the costs and limits of the model given to New.
func (s *Solver) Reload() {
	s.scaling.Apply(s.m, s.original)
	s.loans = s.loans[:0]
}

// Method returns the method now in use.
func (s *Solver) Method() kkt.Method { return s.method }

// use turns to a model with another Hessian.
func (s *Solver) use(m *qp.Model) {
	s.m, s.sizes, s.system = m, m.H.Sizes(), nil
	s.hSize = kernel.MaxAbs(s.sizes)
}

// limits returns the limits of variable j now. One that is still beyond a limit has only that one, reversed.
func (s *Solver) limits(j int) (lower, upper float64) {
	lower, upper = s.m.Limits(j, s.t)
	switch s.beyond[j] {
	case Lower:
		return math.Inf(-1), lower
	case Upper:
		return upper, math.Inf(1)
	}
	return lower, upper
}

// limit returns the limit of variable j on one side.
func (s *Solver) limit(j int, side Side) float64 {
	lower, upper := s.limits(j)
	if side == Lower {
		return lower
	}
	return upper
}

// value returns variable j.
func (s *Solver) value(j int) float64 {
	if s.side[j] == Free {
		return s.u[j]
	}
	return s.held[j]
}

func sideOf(direction float64) Side {
	if direction < 0 {
		return Lower
	}
	return Upper
}

// setSide records where j is held. The System and the point are the caller's to bring along.
func (s *Solver) setSide(j int, side Side) {
	was := s.side[j]
	s.changes.note(j, was)
	s.side[j] = side
	switch {
	case side == Free && was != Free:
		s.place[j], s.frees = int32(len(s.frees)), append(s.frees, int32(j))
		s.held[j], s.path.dheld[j] = 0, 0
	case side != Free && was == Free:
		last := s.frees[len(s.frees)-1]
		s.frees[s.place[j]], s.place[last] = last, s.place[j]
		s.frees = s.frees[:len(s.frees)-1]
	}
	s.watch(j)
	if s.m.Ordered && j < s.m.N {
		s.watch(max(j-1, 0))
		s.watch(min(j+1, s.m.N-1))
	}
}

// watch sets the limits on output j. The limits of a free variable that move with t are left out.
func (s *Solver) watch(j int) {
	lo, hi := math.Inf(-1), math.Inf(1)
	switch side := s.side[j]; {
	case side == Free:
		if s.m.DLower[j] == 0 && s.m.DUpper[j] == 0 {
			lo, hi = s.m.Lower[j]-s.tol.x, s.m.Upper[j]+s.tol.x
		}
	case s.m.Fixed(j) || s.waits(j):
	case side == Lower:
		lo = -s.tol.z
	case side == Upper:
		hi = s.tol.z
	default:
		lo, hi = -s.tol.z, s.tol.z
	}
	s.lo[j], s.hi[j] = lo, hi
}

// waits reports whether the held j is an ordered piece that must let its neighbour move first.
func (s *Solver) waits(j int) bool {
	if !s.m.Ordered || j >= s.m.N || s.side[j] == Temporary {
		return false
	}
	of, k := s.m.H.(*qp.Split).Of, j+int(s.side[j])
	return k >= 0 && k < s.m.N && of[k] == of[j] && s.side[k] != -s.side[j]
}

// tick counts an iteration, and says when to stop.
func (s *Solver) tick(what string, j int) error {
	s.iterations++
	if s.opts.Log != nil {
		if j >= 0 {
			what += " " + s.opts.Name(j)
		}
		// A log that cannot be written is no reason to stop solving.
		_, _ = fmt.Fprintf(s.opts.Log, "%6d  %-18s %-28s freedom %d, limits unmet %d\n",
			s.iterations, s.method, what, len(s.frees)-s.m.M, s.outsiders)
	}
	if s.iterations > s.budget || s.ctx.Err() != nil {
		return errLimit
	}
	return nil
}

// begin starts the clock for a call from outside.
func (s *Solver) begin(ctx context.Context) {
	s.ctx, s.iterations, s.guessed, s.budget = ctx, 0, 0, s.opts.MaxIterations
	if s.budget <= 0 {
		s.budget = 10000 + 200*s.m.Size()
	}
}

// changeLog remembers where variables stood when it was last read.
type changeLog struct {
	list   []int32
	was    []Side
	listed []bool
}

func newChangeLog(size int) changeLog {
	return changeLog{was: make([]Side, size), listed: make([]bool, size)}
}

func (c *changeLog) note(j int, was Side) {
	if !c.listed[j] {
		c.list, c.was[j], c.listed[j] = append(c.list, int32(j)), was, true
	}
}

// Changes calls visit for each variable that has been freed, held or moved while held since the last call.
// from and to may be equal.
func (s *Solver) Changes(visit func(j int, from, to Side)) {
	c := &s.changes
	for _, j := range c.list {
		c.listed[j] = false
		visit(int(j), c.was[j], s.side[j])
	}
	c.list = c.list[:0]
}
