// Package eigen finds the eigenvalues and eigenvectors of dense symmetric matrices.
package eigen

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

const (
	// stripWidth and rotationBatch keep the rows that a batch of rotations works on in one core's cache.
	stripWidth    = 128
	rotationBatch = 1 << 15
)

// Spectrum is the eigendecomposition of a symmetric matrix (Golub and Van Loan, §8.3). It runs on the
// vector kernels and forms only the vectors that are asked for, which gonum's does not.
type Spectrum struct {
	n      int
	Values []float64 // rising
	order  []int     // the row of strips for each value
	// Row i of reflectors, left of the diagonal, is the v of a reflection I − vvᵀ.
	reflectors []float64
	// strips are the eigenvectors of the tridiagonal matrix, as rows, cut into runs of stripWidth columns.
	strips  [][]float64
	pending []rotation
}

// rotation mixes rows row and row + 1.
type rotation struct {
	row  int
	c, s float64
}

// New decomposes the n × n matrix with the lower triangle a, which it overwrites and keeps.
func New(a []float64, n int) (*Spectrum, error) {
	sp := &Spectrum{n: n, reflectors: a, order: make([]int, n)}
	for left := 0; left < n; left += stripWidth {
		width := min(stripWidth, n-left)
		strip := kernel.Floats(n * width)
		for k := range width {
			strip[(left+k)*width+k] = 1
		}
		sp.strips = append(sp.strips, strip)
	}
	diagonal, off := sp.tridiagonalise()
	if !sp.diagonalise(diagonal, off) {
		return nil, errors.New("the eigenvalues did not converge")
	}
	for i := range sp.order {
		sp.order[i] = i
	}
	slices.SortStableFunc(sp.order, func(i, j int) int { return cmp.Compare(diagonal[i], diagonal[j]) })
	for _, k := range sp.order {
		sp.Values = append(sp.Values, diagonal[k])
	}
	return sp, nil
}

// tridiagonalise works from the last row up; off[i] joins i and i + 1. Each step's update A −= uqᵀ + quᵀ
// is put off until the next step reads the row, so that the matrix passes through the cache once a step.
func (sp *Spectrum) tridiagonalise() (diagonal, off []float64) {
	n, a := sp.n, sp.reflectors
	diagonal, off = make([]float64, n), make([]float64, n)
	u, q, p := make([]float64, n), make([]float64, n), make([]float64, n)
	updated := func(i int) []float64 {
		row := a[i*n : i*n+i+1]
		kernel.Axpy(row, -u[i], q)
		kernel.Axpy(row, -q[i], u)
		return row
	}
	for i := n - 1; i > 0; i-- {
		row := updated(i)
		v := row[:i]
		diagonal[i], off[i-1] = row[i], makeReflector(v)
		clear(p)
		for j := range i {
			row := updated(j)
			p[j] += kernel.Dot(row, v)
			kernel.Axpy(p[:j], v[j], row)
		}
		kernel.Axpy(p[:i], -kernel.Dot(v, p)/2, v)
		u, q, p = v, p, q
	}
	diagonal[0] = updated(0)[0]
	return diagonal, off
}

// makeReflector replaces x by the v with which I − vvᵀ takes x to a multiple of the last unit vector, and returns that multiple.
func makeReflector(x []float64) float64 {
	norm, last := floats.Norm(x, 2), x[len(x)-1]
	if norm < 1e-290 {
		clear(x)
		return 0
	}
	image := -math.Copysign(norm, last)
	x[len(x)-1] -= image
	kernel.Scale(x, 1/math.Sqrt(norm)/math.Sqrt(norm+math.Abs(last)), x)
	return image
}

// diagonalise takes implicit QL steps until d holds the eigenvalues, and reports whether it got there.
func (sp *Spectrum) diagonalise(d, off []float64) bool {
	negligible := 0x1p-53 * max(kernel.MaxAbs(d), kernel.MaxAbs(off))
	for top, steps := 0, 0; top < sp.n; {
		end := top
		for math.Abs(off[end]) > negligible {
			end++
		}
		if end == top {
			top++
			continue
		}
		if steps++; steps > 30*sp.n {
			return false
		}
		if sp.chaseBulge(d, off, top, end); len(sp.pending) >= rotationBatch {
			sp.rotate()
		}
	}
	sp.rotate()
	return true
}

// chaseBulge is one QL step on the block from top to end, with Wilkinson's shift.
func (sp *Spectrum) chaseBulge(d, off []float64, top, end int) {
	g := (d[top+1] - d[top]) / (2 * off[top])
	g = d[end] - d[top] + off[top]/(g+math.Copysign(math.Hypot(g, 1), g))
	c, s, moved := 1.0, 1.0, 0.0
	for i := end - 1; i >= top; i-- {
		bulge, b := s*off[i], c*off[i]
		if off[i+1] = math.Hypot(bulge, g); off[i+1] == 0 {
			d[i+1], off[end] = d[i+1]-moved, 0 // An underflow has split the block.
			return
		}
		c, s = g/off[i+1], bulge/off[i+1]
		g = d[i+1] - moved
		r := (d[i]-g)*s + 2*c*b
		moved = s * r
		d[i+1], g = g+moved, c*r-b
		sp.pending = append(sp.pending, rotation{i, c, -s})
	}
	d[top], off[top], off[end] = d[top]-moved, g, 0
}

func (sp *Spectrum) rotate() {
	kernel.Parallel(len(sp.strips), func(part int) {
		strip := sp.strips[part]
		width := len(strip) / sp.n
		for _, r := range sp.pending {
			kernel.Rot(strip[r.row*width:(r.row+1)*width], strip[(r.row+1)*width:(r.row+2)*width], r.c, r.s)
		}
	})
	sp.pending = sp.pending[:0]
}

// Vectors returns, as rows, the unit eigenvectors of Values[from:to].
func (sp *Spectrum) Vectors(from, to int) []float64 {
	const together = 16
	n := sp.n
	vectors := make([]float64, 0, (to-from)*n)
	for _, row := range sp.order[from:to] {
		for _, strip := range sp.strips {
			width := len(strip) / n
			vectors = append(vectors, strip[row*width:(row+1)*width]...)
		}
	}
	groups := slices.Collect(slices.Chunk(vectors, together*n))
	kernel.Parallel(len(groups), func(part int) {
		for i := 1; i < n; i++ {
			v := sp.reflectors[i*n : i*n+i]
			for z := range slices.Chunk(groups[part], n) {
				kernel.Axpy(z[:i], -kernel.Dot(v, z), v)
			}
		}
	})
	return vectors
}
