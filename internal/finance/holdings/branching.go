package holdings

import (
	"cmp"
	"container/heap"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/finance/mandate"
	"github.com/frontier/frontier/internal/finance/market"
)

const (
	// weightRounding is the distance within which a weight is taken to be zero, or at the least position.
	weightRounding = 1e-12
	// provenGap is the relative gain below which a branch is not worth searching.
	provenGap = 1e-10
	// mostOpenBranches bounds memory: beyond it, the search finishes each subtree before it starts another.
	mostOpenBranches = 1 << 20
	// solvesBeforeSwaps spares easy searches the cost of improving their first portfolio.
	solvesBeforeSwaps = 200
)

// stance is what a branch has decided about one asset.
type stance uint8

const (
	undecided stance = iota
	notHeld
	heldLong   // at least the least position
	heldShort  // likewise, short
	heldAnyway // counted as held, whatever its weight; only where there is no least position
)

// branch is one decision, added to those of its ancestors. No portfolio below it scores less than bound.
type branch struct {
	parent *branch
	bound  float64
	asset  int32
	stance stance
}

// branchQueue is a heap with the least bound first.
type branchQueue []*branch

func (q branchQueue) Len() int           { return len(q) }
func (q branchQueue) Less(i, j int) bool { return q[i].bound < q[j].bound }
func (q branchQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *branchQueue) Push(b any)        { *q = append(*q, b.(*branch)) }
func (q *branchQueue) Pop() any {
	b := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return b
}

// search is a branch and bound over which assets are held. It takes the open branch of least bound
// and dives from it, so that most problems differ from the one before by a single limit.
type search struct {
	market               *market.Market
	relaxed              *mandate.Relaxation
	target               mandate.Target
	ruleLower, ruleUpper []float64
	maxAssets            int
	minPosition, budget  float64
	partitions           []partition
	curvature            []float64 // see the function of that name
	noise                float64   // the rounding error of a score near zero

	stances      []stance
	held         int
	lower, upper []float64
	costs        []float64

	open      branchQueue
	subtree   []*branch
	best      mandate.Portfolio
	bestScore float64
	solves    int
	progress  func(solves int)
}

func newSearch(m *market.Market, rules *mandate.Rules, t mandate.Target, c Cardinality, relaxed *mandate.Relaxation) *search {
	n := len(m.Assets())
	s := &search{
		market: m, relaxed: relaxed, target: t, maxAssets: cmp.Or(c.MaxAssets, n), minPosition: c.MinPosition,
		curvature: curvature(m.Risk(), rules, t.Kind), bestScore: math.Inf(1),
		stances: make([]stance, n), lower: make([]float64, n), upper: make([]float64, n),
	}
	s.ruleLower, s.ruleUpper = rules.WeightLimits(n)
	if s.budget = rules.BudgetOrOne(); s.maxAssets < n {
		s.partitions = partitions(rules.Limits, s.ruleUpper)
	}
	s.noise = 1e-16 * math.Pow(floats.Max(m.Volatilities()), 2)
	return s
}

// beaten reports whether nothing that scores at least bound can improve on the best.
func (s *search) beaten(bound float64) bool {
	if s.best.Weights == nil {
		return math.IsInf(bound, 1)
	}
	return bound >= s.bestScore-provenGap*math.Abs(s.bestScore)-s.noise
}

// run searches until no branch is open or ctx ends. It returns the least bound of all that it has not settled.
func (s *search) run(ctx context.Context, root []float64) (unsettled float64, err error) {
	unsettled = math.Inf(1)
	s.open = branchQueue{{asset: -1, bound: math.Inf(-1)}}
	for dives, swapped := 0, false; err == nil && len(s.open)+len(s.subtree) > 0; dives++ {
		var b *branch
		if last := len(s.subtree) - 1; last >= 0 {
			b, s.subtree = s.subtree[last], s.subtree[:last]
		} else {
			b = heap.Pop(&s.open).(*branch)
		}
		if b, err = s.dive(ctx, b); err != nil {
			unsettled = min(unsettled, b.bound)
			if errors.Is(err, mandate.ErrNumerical) {
				err = nil
			}
		}
		switch {
		case err != nil || len(s.open) == 0:
		case dives == 0:
			err = s.eliminate(ctx, root)
		case !swapped && s.solves > solvesBeforeSwaps && s.best.Weights != nil:
			swapped, err = true, s.swapAssets(ctx, root)
		}
	}
	for _, b := range slices.Concat(s.subtree, s.open) {
		unsettled = min(unsettled, b.bound)
	}
	return unsettled, err
}

// dive follows the most promising child of each branch and queues the others. With an error, it returns the branch at fault.
func (s *search) dive(ctx context.Context, b *branch) (*branch, error) {
	if s.beaten(b.bound) {
		return nil, nil
	}
	s.reset()
	for a := b; a.parent != nil; a = a.parent {
		s.decide(int(a.asset), a.stance)
	}
	var p mandate.Portfolio
	var score float64
	for {
		if s.held > s.maxAssets || s.overfull() != nil {
			return nil, nil
		}
		s.closeIfFull()
		if p.Weights == nil || !s.admits(p.Weights) {
			var ok bool
			var err error
			if p, score, ok, err = s.solve(ctx); err != nil || !ok {
				return b, err
			}
		}
		if b.bound = max(b.bound, s.leastScore(p, score)); s.beaten(b.bound) {
			return nil, nil
		}
		i := s.branchingAsset(p.Weights)
		if i < 0 {
			s.offer(p, score)
			return nil, nil
		}
		if b = s.split(b, i, p, score); b == nil {
			return nil, nil
		}
		s.decide(i, b.stance)
	}
}

// split makes the children of b on asset i. It returns the one nearest to p and queues the rest.
func (s *search) split(b *branch, i int, p mandate.Portfolio, score float64) (next *branch) {
	w, same, opposite := p.Weights, heldLong, heldShort
	if w[i] < 0 {
		same, opposite = opposite, same
	}
	stances := []stance{same, notHeld, opposite}
	if s.minPosition == 0 {
		stances = []stance{heldAnyway, notHeld}
	} else if math.Abs(w[i]) < s.minPosition/2 {
		stances = []stance{notHeld, same, opposite}
	}
	for _, st := range stances {
		if !s.allows(i, st) {
			continue
		}
		lower, upper, held := s.lower[i], s.upper[i], s.held
		s.decide(i, st)
		child := &branch{parent: b, asset: int32(i), stance: st, bound: max(b.bound, s.leastScore(p, score))}
		s.lower[i], s.upper[i], s.held, s.stances[i] = lower, upper, held, undecided
		switch {
		case s.beaten(child.bound):
		case next == nil:
			next = child
		case len(s.open) >= mostOpenBranches:
			s.subtree = append(s.subtree, child)
		default:
			heap.Push(&s.open, child)
		}
	}
	return next
}

// branchingAsset picks an undecided asset at fault, or returns −1 if w keeps the cardinality. With too many assets
// it is the largest, whose absence raises the bound most; otherwise the one furthest from both zero and the least position.
func (s *search) branchingAsset(w []float64) int {
	largest, worst, count, depth := -1, -1, 0, weightRounding
	for i, v := range w {
		if v = math.Abs(v); v <= weightRounding {
			continue
		}
		count++
		if s.stances[i] != undecided {
			continue
		}
		if largest < 0 || v > math.Abs(w[largest]) {
			largest = i
		}
		if d := min(v, s.minPosition-v); d > depth {
			worst, depth = i, d
		}
	}
	if count > s.maxAssets {
		return largest
	}
	return worst
}

func (s *search) allows(i int, st stance) bool {
	switch lower, upper := s.ruleLower[i], s.ruleUpper[i]; st {
	case notHeld:
		return lower <= 0 && 0 <= upper
	case heldLong:
		return upper > 0 && upper >= s.minPosition
	case heldShort:
		return lower < 0 && lower <= -s.minPosition
	}
	return true
}

// reset leaves only the decisions that the rules force.
func (s *search) reset() {
	copy(s.lower, s.ruleLower)
	copy(s.upper, s.ruleUpper)
	clear(s.stances)
	s.held = 0
	for i := range s.stances {
		switch {
		case s.ruleLower[i] > 0:
			s.decide(i, heldLong)
		case s.ruleUpper[i] < 0:
			s.decide(i, heldShort)
		case !s.allows(i, heldLong) && !s.allows(i, heldShort):
			s.decide(i, notHeld)
		case !s.allows(i, heldShort):
			s.lower[i] = 0
		case !s.allows(i, heldLong):
			s.upper[i] = 0
		}
	}
}

func (s *search) decide(i int, st stance) {
	s.stances[i] = st
	switch st {
	case notHeld:
		s.lower[i], s.upper[i] = 0, 0
		return
	case heldLong:
		s.lower[i] = max(s.lower[i], s.minPosition)
	case heldShort:
		s.upper[i] = min(s.upper[i], -s.minPosition)
	}
	s.held++
}

func (s *search) closeIfFull() {
	if s.held == s.maxAssets {
		s.closeRest()
	}
}

func (s *search) closeRest() {
	for i, st := range s.stances {
		if st == undecided {
			s.decide(i, notHeld)
		}
	}
}

// admits reports whether w, which is optimal under looser limits, keeps the present ones and so is optimal still.
func (s *search) admits(w []float64) bool {
	for i, v := range w {
		if v < s.lower[i]-weightRounding || v > s.upper[i]+weightRounding {
			return false
		}
	}
	return true
}

func (s *search) solve(ctx context.Context) (mandate.Portfolio, float64, bool, error) {
	if err := ctx.Err(); err != nil {
		return mandate.Portfolio{}, 0, false, err
	}
	if s.solves++; s.progress != nil && s.solves%64 == 0 {
		s.progress(s.solves)
	}
	return s.relaxed.Solve(ctx, s.lower, s.upper)
}

// offer keeps p, which keeps the cardinality but for rounding, if it is the best so far.
func (s *search) offer(p mandate.Portfolio, score float64) (kept bool) {
	if s.beaten(score) {
		return false
	}
	p.Weights = slices.Clone(p.Weights)
	for i, v := range p.Weights {
		if math.Abs(v) <= weightRounding {
			p.Weights[i] = 0
		} else if math.Abs(v) < s.minPosition {
			p.Weights[i] = math.Copysign(s.minPosition, v)
		}
	}
	s.best, s.bestScore = p, score
	return true
}
