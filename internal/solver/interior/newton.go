package interior

import (
	"math"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/linalg/sparse"
)

// Regularisations, for primal and dual values of size 1.
const (
	// staticShift is about the least that a factorisation without pivoting survives.
	staticShift  = 1e-10
	pivotedShift = 1e-13
	// The true equations keep a trace, as a proximal term that bounds steps along flat directions.
	primalProximal, dualProximal = 1e-15, 1e-18
)

const (
	maxRefinements = 10
	// leastGain is the share of the squared residual that a refinement must remove.
	leastGain = 0.01
)

// newton solves the equations of a step, whose matrix is [H Aᵀ; A 0] plus a diagonal.
// It factorises a regularised copy, and uses that to precondition the true equations.
type newton struct {
	n       int
	k       *sparse.Matrix
	place   []int     // of each diagonal entry in k
	base    []float64 // the diagonal of [H Aᵀ; A 0]
	static  *sparse.QuasiDefinite
	pivoted *sparse.Symbolic // takes over once static has proved too coarse
	factors *sparse.LDL

	weight, residual []float64 // by equation
	searches, images [][]float64
}

func newNewton(h, a *sparse.Matrix) *newton {
	n, size, rows := a.Cols, a.Cols+a.Rows, a.Transpose()
	entries := len(h.Index) + 2*len(a.Index) + size
	k := &sparse.Matrix{Rows: size, Cols: size, Start: make([]int, 1, size+1),
		Index: make([]int32, 0, entries), Value: make([]float64, 0, entries)}
	s := &newton{n: n, k: k, place: make([]int, size), base: make([]float64, size),
		weight: make([]float64, size), residual: make([]float64, size)}
	put := func(i int, v float64) { k.Index, k.Value = append(k.Index, int32(i)), append(k.Value, v) }
	for j := range size {
		source, column := h, j
		if j >= n {
			source, column = rows, j-n
		}
		index, value := source.Column(column)
		at := 0
		for ; at < len(index) && int(index[at]) < j; at++ {
			put(int(index[at]), value[at])
		}
		if at < len(index) && int(index[at]) == j {
			s.base[j] = value[at]
			at++
		}
		s.place[j] = len(k.Index)
		put(j, 0)
		for ; at < len(index); at++ {
			put(int(index[at]), value[at])
		}
		if j < n {
			index, value = a.Column(j)
			for at, i := range index {
				put(n+int(i), value[at])
			}
		}
		k.Start = append(k.Start, len(k.Index))
	}
	s.static = sparse.AnalyzeQuasiDefinite(k, n)
	return s
}

// setDiagonal adds diagonal and the regularisation to the variables, and subtracts them from the rows.
func (s *newton) setDiagonal(diagonal []float64, rho, delta float64) {
	for j, at := range s.place {
		if j < s.n {
			s.k.Value[at] = s.base[j] + diagonal[j] + rho
		} else {
			s.k.Value[at] = -diagonal[j] - delta
		}
	}
}

// factor prepares for solves at a point whose values and multipliers have the given sizes.
func (s *newton) factor(diagonal []float64, primalSize, dualSize float64) {
	ratio := dualSize / primalSize
	if s.pivoted == nil {
		s.setDiagonal(diagonal, staticShift*ratio, staticShift/ratio)
		s.factors = s.static.Refactor(s.k, staticShift*min(ratio, 1/ratio))
	} else {
		s.setDiagonal(diagonal, pivotedShift*ratio, pivotedShift/ratio)
		// The matrix is nonsingular, and refinement mends what a low threshold costs.
		s.factors = s.pivoted.Factor(s.k, sparse.LDLOptions{Threshold: 1e-3, Zero: 1e-30})
	}
	s.setDiagonal(diagonal, primalProximal*ratio, dualProximal/ratio)
	for j := range s.weight {
		s.weight[j] = 1 / dualSize
		if j >= s.n {
			s.weight[j] = 1 / primalSize
		}
	}
}

// startPivoting makes later factorisations pivot. It returns false if they already do.
func (s *newton) startPivoting() bool {
	if s.pivoted != nil {
		return false
	}
	s.static, s.pivoted = nil, sparse.Analyze(s.k)
	return true
}

// solve sets x by generalised conjugate residuals (Eisenstat, Elman and Schultz 1983), which unlike
// plain refinement needs about one step for each eigenvalue that the regularisation hides.
// It returns the largest weighted residual.
func (s *newton) solve(x, rhs []float64, tolerance float64) float64 {
	copy(x, rhs)
	s.factors.Solve(x)
	r := s.residual
	for j := range r {
		r[j] = s.weight[j] * (rhs[j] - s.k.DotColumn(j, x))
	}
	for step := 0; step < maxRefinements && kernel.MaxAbs(r) > tolerance; step++ {
		search, image := s.nextSearch(step)
		length := kernel.Dot(r, image)
		if gains := length*length > leastGain*kernel.Dot(r, r); !gains {
			break
		}
		kernel.Axpy(x, length, search)
		kernel.Axpy(r, -length, image)
	}
	return kernel.MaxAbs(r)
}

// nextSearch returns a correction for the residual, whose weighted image is orthonormal to the earlier ones.
func (s *newton) nextSearch(step int) (search, image []float64) {
	if size := len(s.residual); step == len(s.searches) {
		s.searches, s.images = append(s.searches, make([]float64, size)), append(s.images, make([]float64, size))
	}
	search, image = s.searches[step], s.images[step]
	for j, v := range s.residual {
		search[j] = v / s.weight[j]
	}
	s.factors.Solve(search)
	for j := range image {
		image[j] = s.weight[j] * s.k.DotColumn(j, search)
	}
	for earlier := range step {
		overlap := kernel.Dot(image, s.images[earlier])
		kernel.Axpy(image, -overlap, s.images[earlier])
		kernel.Axpy(search, -overlap, s.searches[earlier])
	}
	inverse := 1 / math.Sqrt(kernel.Dot(image, image))
	kernel.Scale(image, inverse, image)
	kernel.Scale(search, inverse, search)
	return search, image
}
