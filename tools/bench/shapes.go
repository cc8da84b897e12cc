package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/linalg/kernel"
)

func normals(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func constant(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

func times(a mat.Matrix, x []float64) []float64 {
	var product mat.VecDense
	product.MulVec(a, mat.NewVecDense(len(x), x))
	return product.RawVector().Data
}

// gram returns Σ weight[p]·v_p·v_pᵀ over the rows v_p of v.
func gram(v *mat.Dense, weight []float64) *mat.SymDense {
	raw := v.RawMatrix()
	n := raw.Cols
	sum := make([]float64, n*n)
	new(kernel.Workspace).UpdateLower(sum, n, n, raw.Data, raw.Stride, weight)
	for i := range n {
		for j := range i {
			sum[j*n+i] = sum[i*n+j]
		}
	}
	return mat.NewSymDense(n, sum)
}

// planted is a problem of free variables and two-sided rows, built around its minimiser.
// Half as many rows as variables are active there.
type planted struct {
	variables, rows int
	condition       float64 // the ratio of H's greatest eigenvalue to its least positive one
	nullity         int     // how many eigenvalues are zero
	equations       int     // how many of the active rows are equations
}

func (s planted) plant(rng *rand.Rand) (p *activeset.Problem, minimiser []float64) {
	n, m := s.variables, s.rows
	var qr mat.QR
	var axes mat.Dense
	qr.Factorize(mat.NewDense(n, n, normals(rng, n*n)))
	qr.QTo(&axes)
	eigenvalues := make([]float64, n-s.nullity)
	for i := range eigenvalues {
		eigenvalues[i] = math.Pow(s.condition, float64(i)/float64(len(eigenvalues)-1))
	}
	p = &activeset.Problem{H: gram(&axes, eigenvalues), A: mat.NewDense(m, n, normals(rng, m*n))}

	x, y := normals(rng, n), make([]float64, m)
	activity, room := times(p.A, x), math.Sqrt(float64(n))
	for _, v := range activity {
		p.Min, p.Max = append(p.Min, v-room*uniform(rng, 0.01, 1)), append(p.Max, v+room*uniform(rng, 0.01, 1))
	}
	for k, i := range rng.Perm(m)[:n/2] {
		p.Min[i], y[i] = activity[i], uniform(rng, 1, 100)
		if k < s.equations {
			p.Max[i] = activity[i]
		}
	}
	p.Cost = times(p.A.T(), y)
	kernel.Axpy(p.Cost, -1, times(p.H, x))
	return p, x
}

func (s planted) job(rng *rand.Rand) (job, error) {
	p, _ := s.plant(rng)
	return sequence{p}, nil
}

// sweep moves the cost in a random direction, by as much as the rows' multipliers contribute to it.
func (s planted) sweep(rng *rand.Rand) (job, error) {
	p, _ := s.plant(rng)
	direction := normals(rng, s.variables)
	kernel.Scale(direction, 40*math.Sqrt(float64(s.variables)), direction)
	return costSweep{p, direction}, nil
}

// nonnegative is least squares with x ≥ 0, on twice as many observations as variables.
type nonnegative struct{ variables int }

func (s nonnegative) job(rng *rand.Rand) (job, error) {
	n := s.variables
	design := mat.NewDense(2*n, n, normals(rng, 2*n*n))
	return sequence{{H: gram(design, constant(2*n, 1)), Cost: times(design.T(), normals(rng, 2*n)), Lower: make([]float64, n)}}, nil
}

// classifier is the dual of a support vector machine with a Gaussian kernel, on two clouds of points that overlap.
type classifier struct{ points int }

func (s classifier) job(rng *rand.Rand) (job, error) {
	const features, offset, penalty = 10, 0.4, 10
	n := s.points
	labels, points, h := make([]float64, n), make([][]float64, n), mat.NewSymDense(n, nil)
	for i := range n {
		labels[i], points[i] = float64(2*rng.IntN(2)-1), normals(rng, features)
		kernel.Axpy(points[i], labels[i], constant(features, offset))
		for j, other := range points[:i+1] {
			squared := 0.0
			for f, v := range points[i] {
				squared += (v - other[f]) * (v - other[f])
			}
			h.SetSym(i, j, labels[i]*labels[j]*math.Exp(-squared/features))
		}
	}
	return sequence{{
		H: h, Cost: constant(n, -1), Lower: make([]float64, n), Upper: constant(n, penalty),
		A: mat.NewDense(1, n, labels), Min: []float64{0}, Max: []float64{0},
	}}, nil
}
