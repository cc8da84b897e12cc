package market

import (
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
	finance "github.com/frontier/frontier/internal/finance/market"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/portfolio"
)

// square is a covariance matrix being read, for the names in use and in their order.
type square struct {
	names   *keyed.Index
	origin  string // the file that the names came from
	remarks *remark.Remarks

	n        int
	data     []float64
	rounding portfolio.MarketOptions

	// deviations are the volatilities, if the file is to hold correlations.
	deviations []float64
	found      *placement
}

func newSquare(names *keyed.Index, origin string, remarks *remark.Remarks) (*square, error) {
	if err := finance.CheckSize(names.InUse, 2); err != nil {
		return nil, fmt.Errorf("%s: %w", origin, err)
	}
	return &square{names: names, origin: origin, remarks: remarks, n: names.InUse}, nil
}

func readCovariance(file table.File, names *keyed.Index, origin string, remarks *remark.Remarks) (*square, error) {
	s, err := newSquare(names, origin, remarks)
	if err != nil {
		return nil, err
	}
	source, err := file.Open()
	if err != nil {
		return nil, err
	}
	streamed := s.stream(source)
	if !streamed {
		s.data = nil
		var t *table.Table
		if t, err = source.TableAs(table.MarketRole); err == nil {
			err = s.readTable(t)
		}
	}
	heldText := source.Size() > 16<<20 && (!streamed || source.InMemory())
	if source.Close(); err != nil {
		return nil, err
	}
	if heldText { // The solver's copies are made before the next collection would be.
		debug.FreeOSMemory()
	}
	return s, nil
}

func (s *square) matrix() *mat.SymDense { return mat.NewSymDense(s.n, s.data) }

// what names the elements in a message.
func (s *square) what() string {
	if s.deviations != nil {
		return "correlation"
	}
	return "covariance"
}

// stream reads a clean, complete and symmetric matrix on all cores. On any fault it is false, and readTable names the fault.
func (s *square) stream(source *table.Source) bool {
	grid := source.Grid()
	if grid == nil || len(grid.Header) <= s.n {
		return false
	}
	columns := keyed.NewIndex(grid.Header[1:], len(grid.Header)-1)
	if _, _, repeated := columns.Repeat(); repeated {
		return false
	}
	place, used, inOrder := make([]int, len(columns.Names)), 0, true
	var extra []string
	for j, name := range columns.Names {
		k, found := s.names.Find(name)
		if place[j] = -1; !found {
			extra = append(extra, name)
		} else if s.names.Names[k] != name {
			return false
		} else if k < s.n {
			place[j], used = k, used+1
		}
		inOrder = inOrder && place[j] == j
	}
	if used < s.n {
		return false
	}
	s.data = kernel.Floats(s.n * s.n)
	seen := newRoll(len(place))
	precision, clean := grid.Scan(func(name string, values []float64) bool {
		i, found := columns.Exact[name]
		if !found || !seen.call(i) {
			return false
		}
		if place[i] >= 0 {
			scatter(s.data[place[i]*s.n:][:s.n], values, place, inOrder)
		}
		return true
	})
	if !clean || !seen.complete(len(place)) || s.negativeVariance() >= 0 {
		return false
	}
	if _, _, symmetric := s.symmetrize(precision); !symmetric {
		return false
	}
	keyed.WarnOfExtra(s.remarks, source.Name, s.origin, extra)
	return true
}

func scatter(row, values []float64, place []int, inOrder bool) {
	if inOrder {
		copy(row, values)
		return
	}
	for j, k := range place {
		if k >= 0 {
			row[k] = values[j]
		}
	}
}

// roll records which rows have been met, from several goroutines.
type roll []atomic.Bool

func newRoll(n int) roll { return make(roll, n) }

// call is false if row i was met before.
func (r roll) call(i int) bool { return !r[i].Swap(true) }

// complete tells whether the first n rows were all met.
func (r roll) complete(n int) bool {
	for i := range n {
		if !r[i].Load() {
			return false
		}
	}
	return true
}

func (s *square) negativeVariance() int {
	for i := range s.n {
		if s.data[i*s.n+i] < 0 {
			return i
		}
	}
	return -1
}

// roundingOf tells a fixed number of decimals from a fixed number of digits by the largest element, which in the
// first case has both the most digits and the finest place. Numbers as short as 0.04 were typed, and are exact.
func roundingOf(p table.Precision, largest float64) portfolio.MarketOptions {
	if p.Digits < 3 || largest == 0 {
		return portfolio.MarketOptions{}
	}
	r := portfolio.MarketOptions{Rounding: 0.5 * math.Pow10(p.Place)}
	if int(math.Floor(math.Log10(largest)))+1-p.Digits != p.Place {
		r.RelativeRounding = 5 * math.Pow10(-p.Digits)
	}
	return r
}

// symmetrize sets the rounding, and averages the pairs whose difference it explains. Otherwise it returns
// a pair that differs. It goes tile by tile, so that the transposed side stays in cache.
func (s *square) symmetrize(p table.Precision) (i, j int, symmetric bool) {
	const (
		tile  = 32
		noise = 1e-10 // from the arithmetic that made the matrix, relative to the two volatilities
	)
	n, a := s.n, s.data
	deviation := make([]float64, n)
	largest := 0.0
	for i := range n {
		deviation[i], largest = math.Sqrt(a[i*n+i]), max(largest, a[i*n+i])
	}
	s.rounding = roundingOf(p, largest)
	faults := make([][2]int, (n+tile-1)/tile)
	kernel.Parallel(len(faults), func(part int) {
		band := len(faults) - 1 - part // the longest first
		for left := 0; left <= band*tile; left += tile {
			for i := band * tile; i < min(n, (band+1)*tile); i++ {
				for j := left; j < min(left+tile, i); j++ {
					lower, upper := a[i*n+j], a[j*n+i]
					if lower == upper {
						continue
					}
					explained := 2.001*(s.rounding.Rounding+s.rounding.RelativeRounding*math.Abs(lower)) + noise*deviation[i]*deviation[j]
					if math.Abs(lower-upper) > explained {
						faults[band] = [2]int{i, j}
						return
					}
					mean := lower/2 + upper/2
					a[i*n+j], a[j*n+i] = mean, mean
				}
			}
		}
	})
	if k := slices.IndexFunc(faults, func(pair [2]int) bool { return pair[0] > 0 }); k >= 0 {
		return faults[k][0], faults[k][1], false
	}
	return 0, 0, true
}
