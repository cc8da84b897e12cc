package mandate

import (
	"cmp"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
	"github.com/frontier/frontier/internal/solver/qp"
)

// program is a market and its rules as a parametric QP, with t = λ.
//
// Costs, turnover and leverage are linear in a weight except at two kinks: its holding, and zero. Each
// weight is cut there into pieces, which are the variables. The first piece is the weight itself up to
// the first kink, and each later one is the excess over its kink.
type program struct {
	*assessor
	model        *qp.Model
	lower, upper []float64 // of the weights
	first        []int32   // the pieces of asset i are first[i] up to first[i+1]
	of           []int32   // the asset of each piece
	from, to     []float64 // the weights that each piece spans
	rows         []row
	// extent is the size that the rules give to the weights: the budget, unless that is zero.
	extent float64
	// common is a return that has been taken out of every piece's cost.
	common float64
}

// row is a rule that is a row of the model.
type row struct {
	kind     RuleKind
	index    int
	min, max float64
	// offset is the rule's value less the row's.
	offset float64
}

// kinks returns the weights at which asset i is cut, in order.
func (p *program) kinks(dst []float64, i int) []float64 {
	r := p.rules
	if orNone(r.MaxTurnover) < math.Inf(1) || at(r.BuyCost, i) > 0 || at(r.SellCost, i) > 0 {
		dst = append(dst, at(r.Holding, i))
	}
	if orNone(r.MaxLeverage) < math.Inf(1) {
		dst = append(dst, 0)
	}
	slices.Sort(dst)
	return slices.DeleteFunc(slices.Compact(dst), func(k float64) bool { return k <= p.lower[i] || k >= p.upper[i] })
}

// newProgram lists the pieces and the rows. The caller may add rows, and then calls build.
func newProgram(m *market.Market, rules *Rules) (*program, error) {
	a, err := newAssessor(m, rules)
	if err != nil {
		return nil, err
	}
	n, r := len(m.Mean()), a.rules
	p := &program{assessor: a, first: make([]int32, 1, n+1), of: make([]int32, 0, n), from: make([]float64, 0, n), to: make([]float64, 0, n)}
	p.lower, p.upper = r.WeightLimits(n)
	var buffer [3]float64
	for i := range n {
		from := p.lower[i]
		for _, to := range append(p.kinks(buffer[:0], i), p.upper[i]) {
			p.of, p.from, p.to, from = append(p.of, int32(i)), append(p.from, from), append(p.to, to), to
		}
		p.first = append(p.first, int32(len(p.of)))
	}
	if p.extent = math.Abs(r.BudgetOrOne()); p.extent == 0 {
		p.extent = min(1, max(kernel.MaxAbs(p.lower), kernel.MaxAbs(p.upper)))
	}
	p.rows = []row{{kind: BudgetRule, min: r.BudgetOrOne(), max: r.BudgetOrOne()}}
	for k, l := range r.Limits {
		p.rows = append(p.rows, row{kind: LimitRule, index: k, min: qp.AsLimit(l.Min), max: qp.AsLimit(l.Max)})
	}
	if limit := orNone(r.MaxTurnover); limit < math.Inf(1) {
		turnover := row{kind: TurnoverRule, min: math.Inf(-1), max: limit}
		for i := range n {
			turnover.offset -= p.coefficient(turnover, int(p.first[i])) * at(r.Holding, i)
		}
		p.rows = append(p.rows, turnover)
	}
	if limit := orNone(r.MaxLeverage); limit < math.Inf(1) {
		p.rows = append(p.rows, row{kind: LeverageRule, min: math.Inf(-1), max: limit})
	}
	return p, nil
}

// returnRule is the kind of a row that limits the net return.
const returnRule RuleKind = "return"

// coefficient returns what a unit of piece j adds to a row.
func (p *program) coefficient(r row, j int) float64 {
	i := int(p.of[j])
	switch r.kind {
	case LimitRule:
		return p.rules.Limits[r.index].Coefficients[i]
	case TurnoverRule:
		return above(p.from[j], at(p.rules.Holding, i))
	case LeverageRule:
		return above(p.from[j], 0)
	case returnRule:
		return p.gain(j)
	}
	return 1
}

// above returns 1 for a piece that starts at or above a kink, and −1 for one below it.
func above(from, kink float64) float64 {
	if from >= kink {
		return 1
	}
	return -1
}

// gain returns the net return on a unit of piece j.
func (p *program) gain(j int) float64 {
	i := int(p.of[j])
	if p.from[j] >= at(p.rules.Holding, i) {
		return p.market.Mean()[i] - at(p.rules.BuyCost, i)
	}
	return p.market.Mean()[i] + at(p.rules.SellCost, i)
}

// build makes the model. ordered is false for a model whose limits will be changed.
func (p *program) build(ordered bool) {
	pieces := len(p.of)
	a := &sparse.Matrix{Rows: len(p.rows), Cols: pieces, Start: make([]int, 1, pieces+1),
		Index: make([]int32, 0, pieces), Value: make([]float64, 0, pieces)}
	for j := range pieces {
		for k, r := range p.rows {
			if v := p.coefficient(r, j); v != 0 {
				a.Index, a.Value = append(a.Index, int32(k)), append(a.Value, v)
			}
		}
		a.Start = append(a.Start, len(a.Index))
	}
	if p.scenarios != nil {
		p.model = p.downsideModel(a)
	} else {
		p.model = p.varianceModel(a)
	}
	m := p.model
	m.Convex, m.Uniform, m.Ordered = true, true, ordered && pieces > len(p.lower)
	for j := range pieces {
		m.DCost[j] = -p.gain(j)
	}
	p.confine(p.lower, p.upper)
	for k, r := range p.rows {
		m.Lower[m.N+k], m.Upper[m.N+k] = r.min-r.offset, r.max-r.offset
	}
}

// varianceModel returns the model with the given rows of rules, and with the benchmark's costs set.
func (p *program) varianceModel(rules *sparse.Matrix) *qp.Model {
	h := p.risk
	if len(p.of) > len(p.lower) {
		h = qp.NewSplit(h, p.of)
	}
	m := qp.New(h, rules)
	if b := p.rules.Benchmark; b != nil {
		p.times(b)
		kernel.Gather(m.Cost[:m.N], p.product, p.of)
		kernel.Scale(m.Cost, -1, m.Cost)
	}
	return m
}

// confine sets the limits of the pieces from limits on the weights that lie within the rules' own.
func (p *program) confine(lower, upper []float64) {
	for j, i := range p.of {
		p.model.Lower[j], p.model.Upper[j] = p.share(j, lower[i]), p.share(j, upper[i])
	}
}

// share returns the value of piece j when its asset has the weight w.
func (p *program) share(j int, w float64) float64 {
	if int32(j) == p.first[p.of[j]] {
		return min(w, p.to[j])
	}
	return min(max(w, p.from[j]), p.to[j]) - p.from[j]
}

// weight returns the weight of asset i from the values of its pieces. It takes the last piece that is
// in use, rather than a sum, so that a weight at a kink or a limit is exactly there.
func (p *program) weight(i int, pieces []float64) float64 {
	first := int(p.first[i])
	for k := len(pieces) - 1; k > 0; k-- {
		if j := first + k; pieces[k] >= p.to[j]-p.from[j] {
			return p.to[j]
		} else if pieces[k] > 0 {
			return p.from[j] + pieces[k]
		}
	}
	return min(max(pieces[0], p.from[first]), p.to[first])
}

// weights returns all the weights from all the pieces, in dst if it has room.
func (p *program) weights(dst, x []float64) []float64 {
	dst = slices.Grow(dst[:0], len(p.lower))[:len(p.lower)]
	for i := range dst {
		dst[i] = p.weight(i, x[p.first[i]:p.first[i+1]])
	}
	return dst
}

// sumPieces returns weights, or changes in them, from pieces that need not fill in order.
func (p *program) sumPieces(x []float64) []float64 {
	w := make([]float64, len(p.lower))
	for j, i := range p.of {
		w[i] += x[j]
	}
	return w
}

// guess returns a start near the portfolio of greatest return: the holding if turnover is limited, and
// otherwise the budget spent on the best means first.
func (p *program) guess() []float64 {
	n := len(p.lower)
	w, spare := make([]float64, n), p.rules.BudgetOrOne()
	for i := range w {
		if w[i] = p.lower[i]; orNone(p.rules.MaxTurnover) < math.Inf(1) || orNone(p.rules.MaxLeverage) < math.Inf(1) || math.IsInf(w[i], -1) {
			w[i] = min(max(at(p.rules.Holding, i), p.lower[i]), p.upper[i])
		}
		spare -= w[i]
	}
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	mean := p.market.Mean()
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(mean[b], mean[a]), int(a-b)) })
	for _, i := range order {
		if spare <= 0 {
			break
		}
		before := w[i]
		w[i] = min(before+spare, p.upper[i])
		spare -= w[i] - before
		if w[i] < p.upper[i] {
			break
		}
	}
	x := make([]float64, len(p.of))
	for j, i := range p.of {
		x[j] = p.share(j, w[i])
	}
	if p.scenarios != nil {
		return p.appendShortfalls(x, w)
	}
	return x
}
