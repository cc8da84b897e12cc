package kkt

import (
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// wholeModel is what the tableau and Woodbury's identity need of a model. Between calls, the column
// of rows that belongs to a held variable may change; the next call then frees that variable.
type wholeModel struct {
	n, m int
	h    qp.Hessian
	rows []float64 // A, by rows
	free []bool
	// rowsChange is false if A never changes.
	rowsChange bool
}

// pieces is the System of a model with ordered pieces, at the cost of a System on the whole variables.
// At most one piece of a variable is free, so one piece, its proxy, can stand for them all: the others
// differ from it only in a few rows.
type pieces struct {
	m     *qp.Model
	of    []int32
	free  []bool
	whole wholeModel
	inner System
	proxy []int32 // by whole variable, and then the slacks
	// shown is 0 for a piece whose proxy is another piece that is free, and 1 otherwise.
	shown []float64
	// offset holds, for each of the kinked rows, each piece's coefficient less its proxy's.
	kinked []int
	offset []float64

	in, out, other []float64
	shift          []float64
}

// overPieces builds a System on the whole variables of m, and wraps it if m has ordered pieces.
func overPieces(m *qp.Model, free []bool, build func(wholeModel) System) System {
	if !m.Ordered {
		return build(wholeModel{n: m.N, m: m.M, h: m.H, rows: m.A.Dense(), free: free})
	}
	h := m.H.(*qp.Split)
	n := h.Whole.Order()
	p := &pieces{m: m, of: h.Of, free: free, proxy: make([]int32, n+m.M), shown: make([]float64, m.N),
		whole: wholeModel{n: n, m: m.M, h: h.Whole, rows: make([]float64, n*m.M), free: make([]bool, n+m.M), rowsChange: true},
		in:    make([]float64, n+m.M), out: make([]float64, n+m.M), other: make([]float64, n+m.M)}
	rows := m.A.Dense()
	for i := range m.M {
		p.proxy[n+i] = int32(m.N + i)
		for j := 1; j < m.N; j++ {
			if p.of[j] == p.of[j-1] && rows[i*m.N+j] != rows[i*m.N+j-1] {
				p.kinked = append(p.kinked, i)
				break
			}
		}
	}
	p.offset, p.shift = make([]float64, len(p.kinked)*m.N), make([]float64, len(p.kinked))
	p.inner = build(p.whole)
	return p
}

// slot returns the whole variable or slack that j belongs to.
func (p *pieces) slot(j int) int {
	if j < p.m.N {
		return int(p.of[j])
	}
	return j - p.m.N + p.whole.n
}

// appoint makes piece j the proxy of its variable, given whether j is free.
func (p *pieces) appoint(j int) {
	if j >= p.m.N {
		return
	}
	n, v, rows := p.m.N, p.of[j], p.m.A.Dense()
	p.proxy[v] = int32(j)
	for i := range p.m.M {
		p.whole.rows[i*p.whole.n+int(v)] = rows[i*n+j]
	}
	first := j
	for first > 0 && p.of[first-1] == v {
		first--
	}
	for k := first; k < n && p.of[k] == v; k++ {
		p.shown[k] = 1
		if k != j && p.free[j] {
			p.shown[k] = 0
		}
		for q, i := range p.kinked {
			p.offset[q*n+k] = rows[i*n+k] - rows[i*n+j]
		}
	}
}

func (p *pieces) Reset(tolerance float64) {
	clear(p.whole.free)
	for j, free := range p.free {
		if v := p.slot(j); p.whole.free[v] {
			p.free[j] = false
		} else if free || j == 0 || p.slot(j-1) != v {
			p.proxy[v], p.whole.free[v] = int32(j), free
		}
	}
	for _, j := range p.proxy {
		p.appoint(int(j))
	}
	p.inner.Reset(tolerance)
	for v, j := range p.proxy {
		if p.free[j] != p.whole.free[v] {
			p.free[j] = p.whole.free[v]
			p.appoint(int(j))
		}
	}
}

func (p *pieces) Apply(out, in []float64) {
	n, slacks := p.m.N, p.whole.n
	clear(p.in)
	for j, v := range in[:n] {
		p.in[p.of[j]] += v * p.shown[j]
	}
	copy(p.in[slacks:], in[n:])
	kernel.Dots(p.shift, p.offset, n, in[:n])
	for q, i := range p.kinked {
		if !p.free[n+i] {
			p.in[slacks+i] -= p.shift[q]
		}
	}
	p.inner.Apply(p.out, p.in)
	p.lift(out)
	for j, shown := range p.shown {
		if shown == 0 {
			proxy := p.proxy[p.of[j]]
			out[j] -= in[proxy]
			out[proxy] -= in[j]
		}
	}
	for q, i := range p.kinked {
		if p.free[n+i] {
			kernel.Axpy(out[:n], in[n+i], p.offset[q*n:])
		}
	}
}

// lift spreads the whole variables' outputs over the pieces, given the shift of each kinked row.
func (p *pieces) lift(out []float64) {
	n := p.m.N
	kernel.Gather(out[:n], p.out, p.of)
	kernel.Mul(out[:n], out, p.shown)
	copy(out[n:], p.out[p.whole.n:])
	for q, i := range p.kinked {
		if p.free[n+i] {
			out[n+i] += p.shift[q]
		} else {
			kernel.Axpy(out[:n], -out[n+i], p.offset[q*n:])
		}
	}
}

func (p *pieces) Column(out []float64, j int) {
	n, v := p.m.N, p.slot(j)
	if j < n && p.shown[j] == 0 {
		clear(p.out)
	} else {
		p.inner.Column(p.out, v)
	}
	clear(p.shift)
	for q, i := range p.kinked {
		if j < n {
			p.shift[q] = p.offset[q*n+j]
		}
		if p.shift[q] != 0 && !p.free[n+i] {
			p.inner.Column(p.other, p.whole.n+i)
			kernel.Axpy(p.out, -p.shift[q], p.other)
		}
	}
	p.lift(out)
	switch {
	case j >= n:
		for q, i := range p.kinked {
			if j == n+i && p.free[j] {
				kernel.Axpy(out[:n], 1, p.offset[q*n:])
			}
		}
	case p.shown[j] == 0:
		out[p.proxy[v]]--
	case p.free[j]:
		for k := j - 1; k >= 0 && p.shown[k] == 0 && int(p.of[k]) == v; k-- {
			out[k]--
		}
		for k := j + 1; k < n && p.shown[k] == 0 && int(p.of[k]) == v; k++ {
			out[k]--
		}
	}
}

// flip changes j and makes it a proxy. It returns false if that would free two pieces of a variable.
func (p *pieces) flip(j int) bool {
	p.free[j] = !p.free[j]
	if j < p.m.N && p.shown[j] == 0 {
		return false
	}
	p.appoint(j)
	return true
}

func (p *pieces) Pivot(j int, column []float64) bool {
	if !p.flip(j) {
		return false
	}
	kernel.Gather(p.in, column, p.proxy)
	return p.inner.Pivot(p.slot(j), p.in)
}

func (p *pieces) Exchange(enter, leave int, enterColumn, leaveColumn []float64) bool {
	entered := p.flip(enter)
	if p.flip(leave); !entered {
		return false
	}
	kernel.Gather(p.in, enterColumn, p.proxy)
	kernel.Gather(p.other, leaveColumn, p.proxy)
	return p.inner.Exchange(p.slot(enter), p.slot(leave), p.in, p.other)
}
