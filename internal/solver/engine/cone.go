package engine

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// cone is a quadratic form on a polyhedral cone. A point q is in the cone if signs[p]·q[p] ≥ 0 for the
// first loose coordinates, others·q ≥ 0 and equal·q = 0. The form is positive on the other coordinates.
type cone struct {
	inputs        []int     // the variable behind each coordinate
	lengths       []float64 // a coordinate is its input times this
	loose         int
	curvature     *mat.SymDense
	signs         []float64
	others, equal [][]float64
}

// search returns the inputs of a direction in the cone with negative curvature, or nil. settled says
// that nil is a proof.
func (c *cone) search() (q []float64, settled bool) {
	settled = true
	// The form is first tried on the larger cone that has only the signs, where it splits into groups.
	for _, group := range c.groups() {
		found, proven := c.searchGroup(group)
		if found != nil && c.holds(found) {
			return c.unscale(found), true
		}
		settled = settled && proven && found == nil
	}
	if settled {
		return nil, true
	}
	all := make([]int, len(c.inputs))
	for p := range all {
		all[p] = p
	}
	form, sides := c.restrict(all)
	if sides = append(sides, c.others...); len(sides) <= exactUpTo {
		return c.unscale(searchFaces(form, nullBasis(c.equal, len(all)), sides)), true
	}
	q, settled = walkFaces(form, nullBasis(c.equal, len(all)), sides)
	return c.unscale(q), settled
}

func (c *cone) unscale(q []float64) []float64 {
	for p := range q {
		q[p] /= c.lengths[p]
	}
	return q
}

// holds reports whether q keeps the limits other than the signs.
func (c *cone) holds(q []float64) bool {
	slack := noise * kernel.MaxAbs(q)
	return inside(c.others, q, 1) && !slices.ContainsFunc(c.equal, func(row []float64) bool { return math.Abs(kernel.Dot(row, q)) > slack })
}

func inside(sides [][]float64, q []float64, sign float64) bool {
	slack := 10 * noise * kernel.MaxAbs(q)
	return !slices.ContainsFunc(sides, func(row []float64) bool { return sign*kernel.Dot(row, q) < -slack })
}

// groups returns the sets of loose coordinates that are linked by terms that can be negative. The form
// is not negative on the signs' cone if it is not on any group.
func (c *cone) groups() [][]int {
	var groups [][]int
	seen := make([]bool, c.loose)
	for first := range c.loose {
		if seen[first] {
			continue
		}
		seen[first] = true
		group := []int{first}
		for i := 0; i < len(group); i++ {
			for q := range c.loose {
				v := c.curvature.At(group[i], q)
				if !seen[q] && v != 0 && !(v*c.signs[group[i]]*c.signs[q] > 0) {
					seen[q], group = true, append(group, q)
				}
			}
		}
		if len(group) > 1 || c.curvature.At(first, first) < 0 {
			groups = append(groups, group)
		}
	}
	return groups
}

// restrict returns the form and the signs, as rows, on some of the coordinates.
func (c *cone) restrict(group []int) (*mat.SymDense, [][]float64) {
	var form mat.SymDense
	form.SubsetSym(c.curvature, group)
	var sides [][]float64
	for i, p := range group {
		if p < c.loose && c.signs[p] != 0 {
			sides = append(sides, make([]float64, len(group)))
			sides[len(sides)-1][i] = c.signs[p]
		}
	}
	return &form, sides
}

func (c *cone) searchGroup(group []int) (q []float64, proven bool) {
	form, sides := c.restrict(group)
	var found []float64
	if proven = true; len(sides) <= exactUpTo {
		found = searchFaces(form, nullBasis(nil, len(group)), sides)
	} else if !c.dominated(group) {
		found, proven = walkFaces(form, nullBasis(nil, len(group)), sides)
	}
	if found != nil {
		q = make([]float64, len(c.inputs))
		for i, p := range group {
			q[p] = found[i]
		}
	}
	return q, proven
}

// dominated reports whether the form is semidefinite once the terms that cannot be negative are dropped.
func (c *cone) dominated(group []int) bool {
	form, _ := c.restrict(group)
	for i, p := range group {
		for k, q := range group[:i] {
			if form.At(i, k)*c.signs[p]*c.signs[q] > 0 {
				form.SetSym(i, k, 0)
			}
		}
		form.SetSym(i, i, form.At(i, i)+negative)
	}
	var factor mat.Cholesky
	return factor.Factorize(form)
}

// nullBasis returns orthonormal vectors that span the null space of the rows.
func nullBasis(rows [][]float64, n int) [][]float64 {
	basis := make([][]float64, n)
	for i := range basis {
		basis[i] = make([]float64, n)
		basis[i][i] = 1
	}
	for _, row := range rows {
		basis = narrow(basis, row)
	}
	return basis
}

// narrow returns an orthonormal basis of the vectors in the span of basis that are orthogonal to row.
func narrow(basis [][]float64, row []float64) [][]float64 {
	var kept [][]float64
	var last []float64
	along := 0.0
	for _, z := range basis {
		switch w := kernel.Dot(z, row); {
		case math.Abs(w) <= 10*noise:
			kept = append(kept, z)
		case last == nil:
			last, along = slices.Clone(z), w
		default:
			z, length := slices.Clone(z), math.Hypot(along, w)
			kernel.Rot(last, z, along/length, w/length)
			kept, along = append(kept, z), length
		}
	}
	return kept
}

// leastCurved returns the direction of least curvature in the span of basis, or nil if that is not negative.
func leastCurved(form *mat.SymDense, basis [][]float64) []float64 {
	if len(basis) == 0 {
		return nil
	}
	z := mat.NewDense(len(basis), len(basis[0]), slices.Concat(basis...))
	var product mat.Dense
	product.Product(z, form, z.T())
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(len(basis), product.RawMatrix().Data), true) || eigen.RawValues()[0] >= -negative {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	q := make([]float64, len(basis[0]))
	for i, b := range basis {
		kernel.Axpy(q, vectors.At(i, 0), b)
	}
	return q
}

// oriented returns q or −q if one of them keeps the sides.
func oriented(q []float64, sides [][]float64) []float64 {
	for _, sign := range [2]float64{1, -1} {
		if inside(sides, q, sign) {
			kernel.Scale(q, sign, q)
			return q
		}
	}
	return nil
}

// searchFaces is the exact test. The least curvature on a cone is the least eigenvalue on one of its
// faces, so it tries them all, but for those within a face that has no negative curvature.
func searchFaces(form *mat.SymDense, basis, sides [][]float64) []float64 {
	var visit func(basis [][]float64, next int) []float64
	visit = func(basis [][]float64, next int) []float64 {
		q := leastCurved(form, basis)
		if q == nil || oriented(q, sides) != nil {
			return q
		}
		for i := next; i < len(sides); i++ {
			if face := narrow(basis, sides[i]); len(face) < len(basis) {
				if q := visit(face, i+1); q != nil {
					return q
				}
			}
		}
		return nil
	}
	return visit(basis, 0)
}

// walkFaces searches a cone with too many faces to try. Each walk takes the direction of least
// curvature, closes sides that it breaks, and repeats. proven says that the form is semidefinite.
func walkFaces(form *mat.SymDense, basis, sides [][]float64) (q []float64, proven bool) {
	first := leastCurved(form, basis)
	if first == nil {
		return nil, true
	}
	random := rand.New(rand.NewPCG(1, 1))
	order := float64(len(first))
	for walk := range int(min(64, 2+2e8/(order*order*order))) {
		face := basis
		for q = slices.Clone(first); q != nil; q = leastCurved(form, face) {
			if oriented(q, sides) != nil {
				return q, true
			}
			lean := 0.0
			for _, row := range sides {
				v := kernel.Dot(row, q)
				lean += v * math.Abs(v)
			}
			if walk > 0 && random.IntN(3) == 0 {
				lean = -lean
			}
			var broken [][]float64
			for _, row := range sides {
				if !inside([][]float64{row}, q, math.Copysign(1, lean)) {
					broken = append(broken, row)
				}
			}
			random.Shuffle(len(broken), func(a, b int) { broken[a], broken[b] = broken[b], broken[a] })
			before := len(face)
			for _, row := range broken[:(len(broken)+1)/2] {
				face = narrow(face, row)
			}
			if len(face) == before {
				break
			}
		}
	}
	return nil, false
}
