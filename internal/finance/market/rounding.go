package market

import (
	"bytes"
	"math"
	"strconv"

	"github.com/frontier/frontier/internal/solver/qp"
)

const (
	// singlePrecision allows for a few steps of arithmetic in float32.
	singlePrecision = 0x1p-22
	// doublePrecision is the least relative rounding that can be told from that of the arithmetic here.
	doublePrecision = 1e-14
	// fullDigits is the number of significant digits from which a number counts as not rounded.
	fullDigits = 15
)

// rounding says that element (i, j) of a covariance may be off by absolute + relative·σᵢσⱼ.
type rounding struct {
	absolute, relative float64
	// ofCorrelations says that the variances are exact.
	ofCorrelations bool
}

func (r rounding) at(variance float64) float64 { return r.absolute + r.relative*variance }

// units returns s such that element (i, j) is off by at most sᵢsⱼ.
func (r rounding) units(h *qp.Dense) []float64 {
	s := make([]float64, h.N)
	for i := range s {
		s[i] = math.Sqrt(r.absolute + max(r.relative, doublePrecision)*h.Row(i)[i])
	}
	return s
}

// orSingle widens r to cover single precision, whose digits do not show once its numbers have been scaled.
func (r rounding) orSingle() rounding {
	r.relative = max(r.relative, singlePrecision)
	return r
}

// noise bounds the eigenvalues of a symmetric matrix of order n whose elements are independent errors of at most 1.
// They seldom pass 1.2√n, and the rest is for errors that repeat.
func noise(n int) float64 { return min(float64(n), 3*math.Sqrt(float64(n))) }

// roundingOf returns the coarsest of the rounding that was stated, and that which shows in the covariances or the correlations.
func roundingOf(h *qp.Dense, opts *Options) rounding {
	var covariances, correlations digits
	largest, single := 0.0, true
	sample := func(i, j int) {
		v := h.Row(i)[j]
		covariances.add(v)
		single = single && float64(float32(v)) == v
		if product := h.Row(i)[i] * h.Row(j)[j]; i != j && product > 0 {
			correlations.add(v / math.Sqrt(product))
		}
	}
	// The diagonal and a few rows show the digits as well as all elements would.
	step := 1 + h.N*h.N/4096
	for i := 0; i < h.N && min(covariances.most, correlations.most) < fullDigits; i++ {
		largest = max(largest, h.Row(i)[i])
		sample(i, i)
		if (h.N-1-i)%step == 0 {
			for j := range i {
				sample(i, j)
			}
		} else if i > 0 {
			sample(i, i-1)
		}
	}
	r := covariances.rounding(largest)
	if single && covariances.most > 6 {
		r = r.orSingle()
	}
	r.absolute, r.relative = max(r.absolute, opts.Rounding), max(r.relative, opts.RelativeRounding)
	if correlations.count > 0 && correlations.most < fullDigits-2 {
		// Correlations as short as 0.9 stand for 0.90.
		if half := 0.5 * math.Pow10(min(correlations.finest, -2)); half*largest >= r.at(largest)*(1-1e-9) {
			return rounding{relative: half, ofCorrelations: true}
		}
	}
	return r
}

// digits gathers how finely some numbers are written.
type digits struct {
	count int
	// most is the most significant digits in a number, and finest the power of ten of the finest last digit.
	most, finest int
	// The sums of the numbers' significant digits, and of the powers of ten of their last digits.
	sumDigits, sumPlaces int
}

func (d *digits) add(v float64) {
	if v == 0 {
		return
	}
	// Printing fewer digits than a float64 holds hides the error of a scaling, such as from percent.
	var buffer [32]byte
	mantissa, exponent, _ := bytes.Cut(strconv.AppendFloat(buffer[:0], math.Abs(v), 'e', fullDigits-1, 64), []byte("e"))
	power, _ := strconv.Atoi(string(exponent))
	count := len(bytes.TrimRight(mantissa, "0")) - 1
	place := power + 1 - count
	if d.count == 0 || place < d.finest {
		d.finest = place
	}
	d.count, d.most, d.sumDigits, d.sumPlaces = d.count+1, max(d.most, count), d.sumDigits+count, d.sumPlaces+place
}

// rounding takes the numbers to have a fixed number of decimals, or of significant digits, whichever implies
// fewer trailing zeros. A largest number as short as 0.04 stands for 0.040.
func (d *digits) rounding(largest float64) rounding {
	if d.most >= fullDigits || largest == 0 {
		return rounding{}
	}
	r := rounding{absolute: 0.5 * math.Pow10(min(d.finest, int(math.Floor(math.Log10(largest)))-1))}
	if d.most > 2 && d.count*d.most-d.sumDigits < d.sumPlaces-d.count*d.finest {
		r.relative = 5 * math.Pow10(-d.most)
	}
	return r
}
