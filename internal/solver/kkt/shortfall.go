package kkt

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// shortfall is the System of a model whose rows are qp.Scenarios. It eliminates nearly all the periods:
//
//	a gain  has a free row, and plays no part;
//	a loss  has a held row and a free shortfall, which follows from the core and adds h·ddᵀ to its Hessian S;
//	a kink  has both held, and is a limit on the core.
//
// What is left is [S Bᵀ; B 0] on the free core variables, where B has the held rules and the kinks.
// There are never more of those than free variables.
type shortfall struct {
	a              *qp.Scenarios
	free           []bool
	n, core, rules int
	ruleRows       []float64
	curvature      []float64 // h, by period
	curved         bool

	members sequence // the variables and slacks in the small system
	factors symmetricQR
	updates int // since the factors were fresh
	losses  sequence
	// hessian is S on all the series. It is kept only where the periods are so many that it saves reading the losses.
	hessian, pull []float64
	// The outputs of a period's shortfall and slack are these times the value that the core gives its row.
	shortfallGain, slackGain []float64

	in, x, force, activity, y, small []float64
	index, inputs                    []int32
	value                            []float64
}

func newShortfall(m *qp.Model, free []bool) *shortfall {
	a := m.A.(*qp.Scenarios)
	s := &shortfall{a: a, free: free, n: m.N, core: m.N - a.Periods, rules: m.M - a.Periods, ruleRows: a.Rules.Dense(),
		members: newSequence(m.Size()), losses: newSequence(a.Periods), in: make([]float64, m.Size())}
	s.curvature = m.H.Sizes()[s.core:]
	s.curved = kernel.MaxAbs(s.curvature) > 0
	if s.curved && a.Periods > 8*a.Series {
		s.hessian, s.pull = make([]float64, a.Series*a.Series), make([]float64, a.Series)
	}
	qp.Carve(a.Periods, &s.shortfallGain, &s.slackGain, &s.activity)
	qp.Carve(s.core, &s.x, &s.force)
	s.y, s.small = make([]float64, s.rules), make([]float64, 2*s.core+4)
	return s
}

// slack returns the index of the slack of period t.
func (s *shortfall) slack(t int) int { return s.n + s.rules + t }

// period returns the period whose shortfall or slack is j, or -1.
func (s *shortfall) period(j int) int {
	switch {
	case j >= s.slack(0):
		return j - s.slack(0)
	case j >= s.core && j < s.n:
		return j - s.core
	}
	return -1
}

// coefficient returns the element of A in the row of a slack and the column of a core variable.
func (s *shortfall) coefficient(slack, j int) float64 {
	if t := slack - s.slack(0); t >= 0 {
		return s.a.ByPeriod[t*s.a.Series+int(s.a.Of[j])]
	}
	return s.ruleRows[(slack-s.n)*s.core+j]
}

// border returns the column of the small system for j, with its diagonal element last.
func (s *shortfall) border(j int) []float64 {
	column := s.small[:s.members.len()+1]
	clear(column)
	series := func(j int) []float64 { return s.a.BySeries[int(s.a.Of[j])*s.a.Periods:][:s.a.Periods] }
	curved := s.curved && j < s.core
	if curved {
		kernel.Mul(s.activity, s.shortfallGain, s.curvature)
		kernel.Mul(s.activity, s.activity, series(j))
		column[len(column)-1] = -kernel.Dot(s.activity, series(j))
	}
	for p, member := range s.members.items {
		switch k := int(member); {
		case j < s.core && k >= s.core:
			column[p] = s.coefficient(k, j)
		case j >= s.core && k < s.core:
			column[p] = s.coefficient(j, k)
		case curved:
			column[p] = -kernel.Dot(s.activity, series(k))
		}
	}
	return column
}

// setMember puts j into the small system, or takes it out.
func (s *shortfall) setMember(j int, member bool) {
	if member && s.members.place[j] < 0 {
		s.factors.append(s.border(j))
		s.members.add(j)
	} else if !member && s.members.place[j] >= 0 {
		s.factors.remove(s.members.remove(j))
	}
}

// classify brings the losses, the gains and S into line with the state of period t.
func (s *shortfall) classify(t int) {
	held := !s.free[s.slack(t)]
	loss := held && s.free[s.core+t]
	s.shortfallGain[t], s.slackGain[t] = 0, 0
	if loss {
		s.shortfallGain[t], s.slackGain[t] = -1, -s.curvature[t]
	} else if !held {
		s.slackGain[t] = 1
	}
	if loss == (s.losses.place[t] >= 0) {
		return
	}
	weight := s.curvature[t]
	if loss {
		s.losses.add(t)
	} else {
		s.losses.drop(t)
		weight = -weight
	}
	if s.hessian != nil {
		d := s.a.ByPeriod[t*s.a.Series:][:s.a.Series]
		for i, v := range d {
			kernel.Axpy(s.hessian[i*len(d):][:len(d)], weight*v, d)
		}
	}
	if weight != 0 {
		row := s.small[:s.members.len()]
		for p, j := range s.members.items {
			if row[p] = 0; int(j) < s.core {
				row[p] = s.coefficient(s.slack(t), int(j))
			}
		}
		s.factors.update(weight, row)
	}
}

// follow takes in a change of j.
func (s *shortfall) follow(j int) {
	if t := s.period(j); t >= 0 {
		s.classify(t)
		s.setMember(s.slack(t), !s.free[s.slack(t)] && !s.free[s.core+t])
	} else {
		s.setMember(j, s.free[j] == (j < s.core))
	}
}

func (s *shortfall) Pivot(j int, _ []float64) bool {
	s.free[j] = !s.free[j]
	s.follow(j)
	if s.updates++; s.updates > 200+2*s.members.len() {
		members := slices.Clone(s.members.items)
		s.empty()
		for _, k := range members {
			s.setMember(int(k), true)
		}
	}
	return s.factors.condition() < 1e15
}

func (s *shortfall) Exchange(enter, leave int, _, _ []float64) bool {
	s.free[enter] = true
	s.follow(enter)
	return s.Pivot(leave, nil)
}

func (s *shortfall) empty() {
	s.members.empty()
	s.factors.n, s.updates = 0, 0
}

// Reset pairs each held rule and kink with a free variable, by Gaussian elimination, and then keeps
// free those of the other variables that have curvature.
func (s *shortfall) Reset(tolerance float64) {
	s.empty()
	s.losses.empty()
	clear(s.hessian)
	var limits, variables []int
	for j, free := range s.free {
		if t := s.period(j); j < s.core && free {
			variables = append(variables, j)
		} else if j >= s.n && !free && (t < 0 || !s.free[s.core+t]) {
			limits = append(limits, j)
		}
	}
	var echelon [][]float64
	var pivots []int
	for _, slack := range limits {
		if s.free[slack] = true; len(pivots) == len(variables) {
			continue
		}
		row := make([]float64, len(variables))
		for p, j := range variables {
			row[p] = s.coefficient(slack, j)
		}
		size := kernel.MaxAbs(row)
		for k, p := range pivots {
			kernel.Axpy(row, -row[p]/echelon[k][p], echelon[k])
		}
		if largest := kernel.MaxAbs(row); largest > max(tolerance, 1e-13)*size {
			echelon, s.free[slack] = append(echelon, row), false
			pivots = append(pivots, slices.IndexFunc(row, func(v float64) bool { return math.Abs(v) == largest }))
		}
	}
	for t, h := range s.curvature {
		s.free[s.core+t] = s.free[s.core+t] && (h > 0 || !s.free[s.slack(t)])
		s.classify(t)
	}
	for _, p := range pivots {
		s.setMember(variables[p], true)
	}
	for _, slack := range limits {
		s.setMember(slack, !s.free[slack])
	}
	for _, j := range variables {
		if s.members.place[j] < 0 {
			s.free[j] = s.curved && s.hasCurvature(j, max(tolerance, 1e-14))
			s.setMember(j, s.free[j])
		}
	}
}

// hasCurvature reports whether the core variable j could join the small system with a relative pivot above tolerance.
func (s *shortfall) hasCurvature(j int, tolerance float64) bool {
	column := slices.Clone(s.border(j))
	k, solution := len(column)-1, s.small
	s.factors.solve(solution)
	return column[k]-kernel.Dot(column[:k], solution) > tolerance*(column[k]+kernel.MaxAbs(column)*kernel.MaxAbs(solution[:k]))
}

func (s *shortfall) Column(out []float64, j int) {
	s.inputs, s.in[j] = s.inputs[:0], 1
	if t := s.period(j); t >= 0 {
		s.inputs = append(s.inputs, int32(t))
	}
	s.apply(out, s.in)
	s.in[j] = 0
}

func (s *shortfall) Apply(out, in []float64) {
	s.inputs = s.inputs[:0]
	for t := range s.a.Periods {
		if in[s.core+t] != 0 || in[s.slack(t)] != 0 {
			s.inputs = append(s.inputs, int32(t))
		}
	}
	s.apply(out, in)
}

// own returns the shortfall and the multiplier of period t that its inputs give while the core is at zero.
// The multiplier of a kink is left to the small system.
func (s *shortfall) own(t int, in []float64) (u, y float64) {
	inU, inSlack, h := in[s.core+t], in[s.slack(t)], s.curvature[t]
	switch freeU, freeRow := s.free[s.core+t], s.free[s.slack(t)]; {
	case freeU && freeRow:
		return -(inSlack + inU) / h, -inSlack
	case freeU:
		return inSlack, h*inSlack + inU
	case freeRow:
		return inU, -inSlack
	}
	return inU, 0
}

// addLosses takes in the multipliers that the losses get from a move x of the core, which gives their rows
// the values in activity. It adds their force, or lists them for that.
func (s *shortfall) addLosses(x, activity []float64) {
	if s.hessian != nil {
		clear(s.pull)
		for j, series := range s.a.Of {
			if x[j] != 0 {
				kernel.Axpy(s.pull, x[j], s.hessian[int(series)*s.a.Series:])
			}
		}
		for j, series := range s.a.Of {
			s.force[j] -= s.pull[series]
		}
	} else if s.curved {
		first := len(s.value)
		s.index = append(s.index, s.losses.items...)
		s.value = slices.Grow(s.value, s.losses.len())[:len(s.index)]
		for p, t := range s.losses.items {
			s.value[first+p] = s.slackGain[t] * activity[t]
		}
	}
}

// apply is Apply where only the periods listed in s.inputs have inputs.
func (s *shortfall) apply(out, in []float64) {
	core, slacks, moved := s.core, s.slack(0), false
	// The inputs alone give the core a position x, and the force Aᵀy on it.
	s.index, s.value = s.index[:0], s.value[:0]
	clear(s.activity)
	clear(s.force)
	for j, v := range in[:core] {
		if s.x[j] = 0; v != 0 && !s.free[j] {
			s.x[j], moved = v, true
		}
	}
	if moved {
		s.a.AddCore(s.activity, s.x)
		s.addLosses(s.x, s.activity)
	}
	for _, t := range s.inputs {
		_, y := s.own(int(t), in)
		s.index, s.value = append(s.index, t), append(s.value, y)
	}
	for i := range s.y {
		if s.y[i] = 0; s.free[s.n+i] {
			s.y[i] = -in[s.n+i]
		}
	}
	s.a.AddPeriods(s.force, s.index, s.value)
	s.a.Rules.AddRows(s.force, s.y)
	s.a.Rules.Times(out[s.n:], s.x)

	small := s.small[:s.members.len()]
	for p, member := range s.members.items {
		switch j, t := int(member), int(member)-slacks; {
		case j < core:
			small[p] = s.force[j] - in[j]
		case t < 0:
			small[p] = in[j] - out[j]
		default:
			small[p] = in[j] - s.activity[t] - in[core+t]
		}
	}
	s.factors.solve(small)

	// The solution adds its own share to both.
	s.index, s.value = s.index[:0], s.value[:0]
	clear(out[:core])
	clear(s.y)
	for p, member := range s.members.items {
		switch j, t := int(member), member-int32(slacks); {
		case j < core:
			out[j], s.x[j] = small[p], small[p]
		case t < 0:
			s.y[j-s.n] = -small[p]
		default:
			s.index, s.value = append(s.index, t), append(s.value, -small[p])
		}
	}
	clear(out[slacks:])
	s.a.AddCore(out[slacks:], out)
	s.addLosses(out, out[slacks:])
	s.a.AddPeriods(s.force, s.index, s.value)
	s.a.Rules.AddRows(s.force, s.y)
	s.a.Rules.Times(out[s.n:], s.x)
	if moved {
		kernel.Axpy(out[slacks:], 1, s.activity)
	}
	s.finish(out, in, small)
}

// finish turns the values of the periods' rows in out, the force and the small system's solution into outputs.
func (s *shortfall) finish(out, in, small []float64) {
	core, slacks := s.core, s.slack(0)
	kernel.Mul(out[core:s.n], out[slacks:], s.shortfallGain)
	kernel.Mul(out[slacks:], out[slacks:], s.slackGain)
	for j, free := range s.free[:core] {
		if !free {
			out[j] = -s.force[j]
		}
	}
	for p, member := range s.members.items {
		if j := int(member); j >= core {
			if out[j] = -small[p]; j >= slacks {
				out[core+j-slacks] = small[p]
			}
		}
	}
	for _, period := range s.inputs {
		t := int(period)
		u, y := s.own(t, in)
		if s.free[core+t] {
			out[core+t] += u
		} else {
			out[core+t] += s.curvature[t]*u - y
		}
		if s.free[slacks+t] {
			out[slacks+t] += u
		} else {
			out[slacks+t] += y
		}
	}
}
