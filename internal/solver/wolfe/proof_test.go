package wolfe

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// degenerate returns a small convex problem of small integers, in which ties, redundant rows and flat directions are common.
func degenerate(rng *rand.Rand) *Problem {
	n, m := 1+rng.IntN(6), rng.IntN(5)
	small := func(k int, share float64) []float64 {
		v := make([]float64, k)
		for i := range v {
			if rng.Float64() < share {
				v[i] = float64(rng.IntN(5) - 2)
			}
		}
		return v
	}
	pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	p := blank(n, m)
	for range rng.IntN(n + 2) {
		b := small(n, 1)
		for i := range n {
			for j := range n {
				p.H[i][j] += b[i] * b[j] / 4
			}
		}
	}
	inside := small(n, 0.5)
	for j, x := range inside {
		p.Lower[j], p.Upper[j] = x-pick(0, 0.5, 2, inf), x+pick(0, 1, inf, inf)
	}
	for i := range m {
		p.A[i] = small(n, 1)
		if i > 0 && rng.IntN(4) == 0 {
			for j, v := range p.A[0] {
				p.A[i][j] = -v / 2
			}
		}
		centre := 3 * small(1, 0.15)[0]
		for j, x := range inside {
			centre += p.A[i][j] * x
		}
		p.Min[i], p.Max[i] = centre-pick(0, 0, 1, inf), centre+pick(0, 0, 1, inf)
	}
	p.Cost, p.DCost, p.DRHS, p.DLower, p.DUpper = small(n, 0.7), small(n, 0.6), small(m, 0.5), small(n, 0.15), small(n, 0.15)
	return p
}

// A snapshot is a problem at one t, with the bounds as its first rows. It checks answers against their definitions.
type snapshot struct {
	h, rows      []vector
	cost, lo, hi vector
}

func snapshotAt(p *Problem, t *big.Rat) (s snapshot) {
	moved := func(v, dv []float64) vector {
		return build(len(v), func(i int) *big.Rat {
			if !finite(v[i]) {
				return nil
			}
			return add(decimal(v[i]), mul(t, decimal(dv[i])))
		})
	}
	for j, row := range p.H {
		s.h, s.rows = append(s.h, decimals(row)), append(s.rows, zeros(len(row)))
		s.rows[j][j].SetInt64(1)
	}
	for _, row := range p.A {
		s.rows = append(s.rows, decimals(row))
	}
	s.cost = moved(p.Cost, p.DCost)
	s.lo, s.hi = append(moved(p.Lower, p.DLower), moved(p.Min, p.DRHS)...), append(moved(p.Upper, p.DUpper), moved(p.Max, p.DRHS)...)
	return s
}

func inner(a, b vector) *big.Rat {
	sum := new(big.Rat)
	for i := range a {
		sum = add(sum, mul(a[i], b[i]))
	}
	return sum
}

func times(rows []vector, x vector) vector {
	return build(len(rows), func(i int) *big.Rat { return inner(rows[i], x) })
}

// less returns v − Σ u[i]·rows[i].
func less(v vector, rows []vector, u vector) vector {
	for i, row := range rows {
		v = along(v, signed(-1, u[i]), row)
	}
	return v
}

// sides returns the limit at which x holds each row, and whether it keeps them all.
func (s snapshot) sides(x vector) (sides []int8, feasible bool) {
	sides = make([]int8, len(s.rows))
	for i, v := range times(s.rows, x) {
		switch {
		case s.lo[i] != nil && v.Cmp(s.lo[i]) < 0, s.hi[i] != nil && v.Cmp(s.hi[i]) > 0:
			return nil, false
		case s.lo[i] != nil && v.Cmp(s.lo[i]) == 0:
			sides[i] = -1
		case s.hi[i] != nil && v.Cmp(s.hi[i]) == 0:
			sides[i] = 1
		}
	}
	return sides, true
}

// limit returns the limit that a nonzero multiplier claims.
func (s snapshot) limit(i int, multiplier *big.Rat) *big.Rat {
	if multiplier.Sign() > 0 {
		return s.lo[i]
	}
	return s.hi[i]
}

func (s snapshot) optimal(x, y, z vector) bool {
	u := slices.Concat(z, y)
	for i, v := range times(s.rows, x) {
		if limit := s.limit(i, u[i]); u[i].Sign() != 0 && (limit == nil || limit.Cmp(v) != 0) {
			return false
		}
	}
	_, feasible := s.sides(x)
	return feasible && allZero(less(along(s.cost, big.NewRat(1, 1), times(s.h, x)), s.rows, u))
}

func (s snapshot) provenInfeasible(y vector) bool {
	for i := range s.rows {
		if s.lo[i] != nil && before(s.hi[i], s.lo[i]) {
			return true
		}
	}
	n, sum := len(s.cost), new(big.Rat)
	for i, u := range slices.Concat(less(zeros(n), s.rows[n:], y), y) {
		if u.Sign() != 0 {
			if s.limit(i, u) == nil {
				return false
			}
			sum = add(sum, mul(u, s.limit(i, u)))
		}
	}
	return sum.Sign() > 0
}

func (s snapshot) provenUnbounded(x, ray vector) bool {
	for i, v := range times(s.rows, ray) {
		if v.Sign() != 0 && s.limit(i, signed(-1, v)) != nil {
			return false
		}
	}
	_, feasible := s.sides(x)
	return feasible && allZero(times(s.h, ray)) && inner(s.cost, ray).Sign() < 0
}

func (s snapshot) proves(a *Solution) bool {
	switch a.Status {
	case Infeasible:
		return s.provenInfeasible(a.Farkas)
	case Unbounded:
		return s.provenUnbounded(a.X, a.Ray)
	}
	value := add(inner(s.cost, a.X), mul(big.NewRat(1, 2), inner(a.X, times(s.h, a.X))))
	return s.optimal(a.X, a.Y, a.Z) && value.Cmp(a.Objective) == 0
}

func TestEverySolutionIsProven(t *testing.T) {
	seen := map[Status]int{}
	for seed := range uint64(4000) {
		p := degenerate(rand.New(rand.NewPCG(1, seed)))
		s, err := Solve(t.Context(), p)
		if err != nil || !snapshotAt(p, new(big.Rat)).proves(s) {
			t.Fatalf("seed %d: %+v gave %+v, %v", seed, p, s, err)
		}
		seen[s.Status]++
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < 100 {
		t.Errorf("too few of some outcome: %v", seen)
	}
}

// provenStatus solves p at t, which must be a short binary fraction so that the moved data are exact.
func provenStatus(t *testing.T, p *Problem, at float64) Status {
	moved := *p
	move := func(v, dv []float64) []float64 {
		v = slices.Clone(v)
		for i := range v {
			v[i] += at * dv[i]
		}
		return v
	}
	moved.Cost, moved.Min, moved.Max = move(p.Cost, p.DCost), move(p.Min, p.DRHS), move(p.Max, p.DRHS)
	moved.Lower, moved.Upper = move(p.Lower, p.DLower), move(p.Upper, p.DUpper)
	s, err := Solve(t.Context(), &moved)
	if err != nil || !snapshotAt(p, decimal(at)).proves(s) {
		t.Fatalf("at t = %v, %+v gave %+v, %v", at, p, s, err)
	}
	return s.Status
}

func checkSegments(p *Problem, segments []Segment) error {
	for k, seg := range segments {
		if k > 0 && (seg.From.Cmp(segments[k-1].To) != 0 || slices.Equal(seg.Side, segments[k-1].Side)) {
			return fmt.Errorf("a gap or no change at %v", seg.From)
		}
		length := big.NewRat(1e9, 1)
		if seg.To != nil {
			length = sub(seg.To, seg.From)
		}
		if length.Sign() < 0 || length.Sign() == 0 && len(segments) > 1 {
			return fmt.Errorf("no length at %v", seg.From)
		}
		for third := range int64(3) {
			step := mul(length, big.NewRat(third, 2))
			s, x := snapshotAt(p, add(seg.From, step)), along(seg.X, step, seg.DX)
			if !s.optimal(x, along(seg.Y, step, seg.DY), along(seg.Z, step, seg.DZ)) {
				return fmt.Errorf("not optimal at %v", add(seg.From, step))
			}
			if sides, _ := s.sides(x); third == 1 && !slices.Equal(sides, seg.Side) {
				return fmt.Errorf("sides %v, want %v", seg.Side, sides)
			}
		}
	}
	return nil
}

func TestEveryPathIsOptimalAndComplete(t *testing.T) {
	const grid = 1 << 11
	// beyond returns a point of the grid just to one side of t.
	beyond := func(t *big.Rat, sign float64) float64 {
		return (float64(new(big.Int).Div(new(big.Int).Mul(t.Num(), big.NewInt(grid)), t.Denom()).Int64()) + sign) / grid
	}
	seen := map[[2]Status]int{}
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(2, seed))
		p, from, to := degenerate(rng), float64(-rng.IntN(4)), []float64{1, 2.5, inf, inf}[rng.IntN(4)]
		path, err := Sweep(t.Context(), p, from, to)
		if err == nil {
			err = checkSegments(p, path.Segments)
		}
		if err != nil {
			t.Fatalf("seed %d: %+v: %v", seed, p, err)
		}
		if len(path.Segments) == 0 {
			for at := from; at <= min(to, 4); at += 0.25 {
				if got := provenStatus(t, p, at); got == Optimal || at == from && got != path.Before {
					t.Fatalf("seed %d: %s, but %v at %v", seed, describe(path), got, at)
				}
			}
			continue
		}
		// The t with a minimiser form an interval, so a failure just outside the path rules out all beyond.
		var want [2]Status
		failure := func(at float64) Status {
			status := provenStatus(t, p, at)
			if status == Optimal {
				t.Fatalf("seed %d: %s misses the minimiser at %v", seed, describe(path), at)
			}
			return status
		}
		if start := path.Segments[0].From; start.Cmp(decimal(from)) != 0 {
			want[0] = failure(beyond(start, -1))
		}
		if end := path.Segments[len(path.Segments)-1].To; before(end, decimal(to)) {
			want[1] = failure(beyond(end, 1))
		} else if before(decimal(to), end) {
			t.Fatalf("seed %d: %s passes %v", seed, describe(path), to)
		}
		if want != [2]Status{path.Before, path.After} {
			t.Fatalf("seed %d: %s, want the ends %v", seed, describe(path), want)
		}
		seen[want]++
	}
	if len(seen) != 9 {
		t.Errorf("some pair of ends never arose: %v", seen)
	}
}

// BenchmarkLargest has dense data with all the digits of a float64, which is the dearest kind.
func BenchmarkLargest(b *testing.B) {
	const m = MaxSize / 8
	const n = MaxSize - m
	rng := rand.New(rand.NewPCG(3, 0))
	p := blank(n, m)
	for j := range n {
		for i := range j {
			p.H[i][j] = rng.NormFloat64() / n
			p.H[j][i] = p.H[i][j]
		}
		p.H[j][j], p.Cost[j], p.DCost[j], p.Upper[j] = 1+rng.Float64(), rng.NormFloat64(), rng.NormFloat64(), 1
		for i := range m {
			p.A[i][j], p.Min[i], p.Max[i] = rng.NormFloat64(), 0.5, 1
		}
	}
	b.Run("Solve", func(b *testing.B) {
		for b.Loop() {
			if _, err := Solve(b.Context(), p); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("Sweep", func(b *testing.B) {
		for b.Loop() {
			if _, err := Sweep(b.Context(), p, 0, inf); err != nil {
				b.Fatal(err)
			}
		}
	})
}
