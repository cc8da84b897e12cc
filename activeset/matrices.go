package activeset

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/linalg/sparse"
)

// Entry is one element of a sparse matrix.
type Entry struct {
	Row, Col int
	Value    float64
}

// Sparse is a matrix that stores only its nonzero elements.
type Sparse struct{ columns *sparse.Matrix }

// NewSparse builds a matrix from entries in any order. Entries for the same element are summed.
func NewSparse(rows, cols int, entries []Entry) (*Sparse, error) {
	return compress(rows, cols, entries, false)
}

func compress(rows, cols int, entries []Entry, mirror bool) (*Sparse, error) {
	if rows < 0 || cols < 0 {
		return nil, fmt.Errorf("a matrix cannot be %d × %d", rows, cols)
	}
	all := make([]sparse.Entry, 0, len(entries))
	for _, e := range entries {
		if e.Row < 0 || e.Row >= rows || e.Col < 0 || e.Col >= cols {
			return nil, fmt.Errorf("entry (%d, %d) lies outside a %d × %d matrix", e.Row, e.Col, rows, cols)
		}
		if math.IsNaN(e.Value) || math.IsInf(e.Value, 0) {
			return nil, fmt.Errorf("entry (%d, %d) is %v; it must be finite", e.Row, e.Col, e.Value)
		}
		all = append(all, sparse.Entry(e))
		if mirror && e.Row != e.Col {
			all = append(all, sparse.Entry{Row: e.Col, Col: e.Row, Value: e.Value})
		}
	}
	return &Sparse{sparse.New(rows, cols, all)}, nil
}

// Dims returns the numbers of rows and columns.
func (s *Sparse) Dims() (rows, cols int) { return s.columns.Rows, s.columns.Cols }

// At returns the element in row i and column j.
func (s *Sparse) At(i, j int) float64 {
	index, value := s.columns.Column(j)
	if p, found := slices.BinarySearch(index, int32(i)); found {
		return value[p]
	}
	return 0
}

// T returns the transpose.
func (s *Sparse) T() mat.Matrix { return mat.Transpose{Matrix: s} }

// DoNonZero calls fn for each nonzero element, column by column.
func (s *Sparse) DoNonZero(fn func(i, j int, v float64)) {
	for j := range s.columns.Cols {
		index, value := s.columns.Column(j)
		for p, i := range index {
			fn(int(i), j, value[p])
		}
	}
}

// SparseSym is a symmetric matrix that stores only its nonzero elements.
type SparseSym struct{ Sparse }

// NewSparseSym builds a symmetric matrix of order n. An entry (i, j) adds to both H[i,j] and H[j,i],
// so give each pair once, in either triangle.
func NewSparseSym(n int, entries []Entry) (*SparseSym, error) {
	s, err := compress(n, n, entries, true)
	if err != nil {
		return nil, err
	}
	return &SparseSym{*s}, nil
}

// SymmetricDim returns the order of the matrix.
func (s *SparseSym) SymmetricDim() int { return s.columns.Rows }

// LowRank is the positive semidefinite matrix B·F·Bᵀ + diag(d) of a factor model. It is never formed.
type LowRank struct {
	loadings *mat.Dense
	core     *mat.SymDense
	diagonal []float64
}

// NewLowRank returns loadings·core·loadingsᵀ + diag(diagonal). It keeps its arguments, which must not
// change afterwards. Solving checks that core is positive semidefinite and the diagonal not negative.
func NewLowRank(loadings *mat.Dense, core *mat.SymDense, diagonal []float64) (*LowRank, error) {
	if loadings == nil || core == nil {
		return nil, errors.New("a low-rank matrix needs loadings and a core")
	}
	if n, k := loadings.Dims(); n != len(diagonal) || k != core.SymmetricDim() {
		return nil, fmt.Errorf("loadings of %d × %d do not fit a core of order %d and a diagonal of length %d",
			n, k, core.SymmetricDim(), len(diagonal))
	}
	return &LowRank{loadings, core, diagonal}, nil
}

// Parts returns the arguments of NewLowRank.
func (l *LowRank) Parts() (loadings *mat.Dense, core *mat.SymDense, diagonal []float64) {
	return l.loadings, l.core, l.diagonal
}

// Dims returns the order of the matrix twice.
func (l *LowRank) Dims() (rows, cols int) { return len(l.diagonal), len(l.diagonal) }

// SymmetricDim returns the order of the matrix.
func (l *LowRank) SymmetricDim() int { return len(l.diagonal) }

// T returns the matrix itself.
func (l *LowRank) T() mat.Matrix { return l }

// At computes the element in row i and column j.
func (l *LowRank) At(i, j int) float64 {
	v := mat.Inner(l.loadings.RowView(min(i, j)), l.core, l.loadings.RowView(max(i, j)))
	if i == j {
		v += l.diagonal[i]
	}
	return v
}
