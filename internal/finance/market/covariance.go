package market

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/qp"
)

// fineRounding is the share of every variance that the noise of rounding must stay below, for a positive
// eigenvalue within that noise to be surely zero. A definite matrix with fewer digits is used as given.
const fineRounding = 1e-4

// covariance decides, once, which semidefinite matrix a given one stands for.
type covariance struct {
	*qp.Dense
	title string
	name  func(i int) string
	notes []string
}

// semidefinite returns the given matrix or, with a note, the one to use in its place.
func (c *covariance) semidefinite(given mat.Symmetric, opts *Options) (h *qp.Dense, err error) {
	c.Dense, err = qp.NewDense(given, func(i, j int, v float64) error {
		return fmt.Errorf("the covariance of %s and %s is %v; it must be finite", c.name(i), c.name(j), v)
	})
	if err != nil {
		return nil, err
	}
	c.Semidefinite = true
	for i := range c.N {
		if v := c.Row(i)[i]; v < 0 {
			return nil, fmt.Errorf("%s is not positive semidefinite: the variance of %s is %v", c.title, c.name(i), v)
		}
	}
	r := roundingOf(c.Dense, opts)
	if c.FirstIndefinite(c.margin(r)) < 0 {
		return c.Dense, nil
	}
	if err := checkRoom(c.N, 3); err != nil && c.FirstIndefinite(nil) >= 0 {
		return nil, err
	} else if err != nil {
		return c.Dense, nil
	}
	for _, r := range slices.Compact([]rounding{r, r.orSingle()}) {
		if r != (rounding{}) && c.firstBeyond(r) < 0 {
			if root := lowRankRoot(c.Dense, r.units(c.Dense)); root != nil {
				return c.replace(root, r), nil
			}
		}
		if c.FirstIndefinite(nil) < 0 {
			return c.Dense, nil
		}
	}
	r = r.orSingle()
	if c.firstBeyond(r) < 0 {
		if root, err := clippedRoot(c.Dense, r.units(c.Dense)); err != nil {
			return nil, err
		} else if root != nil {
			return c.replace(root, r), nil
		}
	}
	if opts.Repair {
		return c.repair()
	}
	return nil, c.refusal(r)
}

// margin returns the negative shift of the diagonal under which a matrix that is still definite has no eigenvalue
// within a fine rounding. It is nil for a coarse one.
func (c *covariance) margin(r rounding) []float64 {
	if r == (rounding{}) {
		return nil
	}
	shift := make([]float64, c.N)
	for i := range shift {
		if v := c.Row(i)[i]; v > 0 {
			if shift[i] = -noise(c.N) * r.at(v); -shift[i] > fineRounding*v {
				return nil
			}
			shift[i] -= qp.Semidefinite * v
		}
	}
	return shift
}

// firstBeyond returns the first row with which the matrix is more indefinite than rounding can make it, or -1.
func (c *covariance) firstBeyond(r rounding) int {
	shift := make([]float64, c.N)
	for i := range shift {
		shift[i] = noise(c.N) * r.at(c.Row(i)[i])
	}
	return c.FirstIndefinite(shift)
}

// replace returns the matrix whose root is given, with a note. One that differs only by the arithmetic here is not used.
func (c *covariance) replace(root []float64, r rounding) *qp.Dense {
	if r.ofCorrelations {
		restoreVariances(root, c.Dense)
	}
	h := gram(root, c.N)
	i, j := c.largestChange(h)
	change := math.Abs(h.Row(i)[j] - c.Row(i)[j])
	if change <= doublePrecision*kernel.MaxAbs(c.Sizes()) && c.FirstIndefinite(nil) < 0 {
		return c.Dense
	}
	moved := fmt.Sprintf("no element moved by more than %.2g", change)
	if r.ofCorrelations {
		moved = fmt.Sprintf("no variance changed, and no correlation moved by more than %.2g", c.correlationChange(h))
	}
	c.notes = append(c.notes, fmt.Sprintf("%s is semidefinite only to within the rounding of its digits, so the matrix of rank %d that it stands for is used: %s",
		c.title, len(root)/c.N, moved))
	return h
}

func (c *covariance) repair() (*qp.Dense, error) {
	root, err := nearestRoot(c.Dense)
	if err != nil {
		return nil, err
	}
	h := gram(root, c.N)
	for i := range c.N {
		h.Row(i)[i] = c.Row(i)[i]
	}
	i, j := c.largestChange(h)
	c.notes = append(c.notes, fmt.Sprintf("%s is not positive semidefinite, and was repaired to the nearest matrix that is, with the same variances: "+
		"the largest change is %.3g, for %s and %s (from %.4g to %.4g), and no correlation moved by more than %.3g",
		c.title, math.Abs(h.Row(i)[j]-c.Row(i)[j]), c.name(j), c.name(i), c.Row(i)[j], h.Row(i)[j], c.correlationChange(h)))
	return h, nil
}

// largestChange returns the element of the lower triangle in which h differs most.
func (c *covariance) largestChange(h *qp.Dense) (row, column int) {
	largest := 0.0
	for i := range c.N {
		given := c.Row(i)
		for j, v := range h.Row(i)[:i+1] {
			if change := math.Abs(v - given[j]); change > largest {
				largest, row, column = change, i, j
			}
		}
	}
	return row, column
}

func (c *covariance) correlationChange(h *qp.Dense) (largest float64) {
	variances := c.Sizes()
	for i := range c.N {
		for j, v := range h.Row(i)[:i] {
			if product := variances[i] * variances[j]; product > 0 {
				largest = max(largest, math.Abs(v-c.Row(i)[j])/math.Sqrt(product))
			}
		}
	}
	return largest
}

// refusal names a pair that is at fault if there is one, and otherwise the first rows that contradict each other.
func (c *covariance) refusal(r rounding) error {
	say := func(format string, args ...any) error {
		return errors.New(c.title + " is not positive semidefinite, by more than the rounding of its digits explains: " + fmt.Sprintf(format, args...) +
			"; check it, or pass --repair (in Go, MarketOptions.Repair) to use the nearest semidefinite matrix with the same variances")
	}
	variances := c.Sizes()
	for i, own := range variances {
		for j, v := range c.Row(i)[:i] {
			other := variances[j]
			switch {
			case v*v <= (own+2*r.at(own))*(other+2*r.at(other)):
			case own == 0 || other == 0:
				return say("%s and %s have a covariance of %v, but one of them has no variance", c.name(j), c.name(i), v)
			default:
				return say("the covariance %v of %s and %s implies a correlation of %.6g", v, c.name(j), c.name(i), v/math.Sqrt(own*other))
			}
		}
	}
	k := c.firstBeyond(r)
	if k < 0 {
		k = c.FirstIndefinite(nil)
	}
	return say("some mix of %s and the %d before it has a negative variance, as when pairs are estimated from different dates", c.name(k), k)
}
