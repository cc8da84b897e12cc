package table

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
	"sync"
)

// Precision is how finely numbers are written. The zero value stands for no numbers but zeros.
type Precision struct {
	// Digits is the most significant digits in any number.
	Digits int
	// Place is the power of ten of the finest last digit.
	Place int
}

// Add widens p to cover q.
func (p *Precision) Add(q Precision) {
	if q.Digits == 0 {
		return
	}
	if p.Digits == 0 || q.Place < p.Place {
		p.Place = q.Place
	}
	p.Digits = max(p.Digits, q.Digits)
}

// maxPower bounds the powers of ten that are converted here; it keeps results clear of overflow and subnormals.
const maxPower = 64

// power is a power of ten rounded down to (hi·2⁶⁴ + lo)·2^exp, with the top bit of hi set.
type power struct {
	hi, lo uint64
	exp    int
}

type powerTable [2*maxPower + 1]power

var powersOfTen = sync.OnceValue(func() *powerTable {
	const scale = 128 + 4*maxPower // 10^−maxPower·2^scale still has 128 bits
	var all powerTable
	for q := -maxPower; q <= maxPower; q++ {
		x := new(big.Int).Lsh(big.NewInt(1), scale)
		ten := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(q, -q))), nil)
		if q < 0 {
			x.Quo(x, ten)
		} else {
			x.Mul(x, ten)
		}
		drop := x.BitLen() - 128
		lo := new(big.Int).And(x.Rsh(x, uint(drop)), new(big.Int).SetUint64(math.MaxUint64))
		all[q+maxPower] = power{hi: x.Rsh(x, 64).Uint64(), lo: lo.Uint64(), exp: drop - scale}
	}
	return &all
})

// scan reads a plain decimal number from the start of s, correctly rounded. It returns the bytes
// that it used, or zero if there is no finite number.
func (powers *powerTable) scan(s string, point byte) (v float64, p Precision, used int) {
	i, sign := 0, uint64(0)
	if len(s) == 0 {
		return 0, p, 0
	}
	if s[0] == '-' {
		sign = 1
	}
	i += int(sign) // without a branch, since signs come at random
	start, w := i, uint64(0)
	for ; i < len(s) && s[i]-'0' <= 9; i++ {
		w = 10*w + uint64(s[i]-'0')
	}
	written, q := i-start, 0
	if i < len(s) && s[i] == point {
		first := i + 1
		w, i = appendDigits(w, s, first)
		q = first - i
		written -= q
	}
	if written == 0 {
		return 0, p, 0
	}
	digits := written
	for k := start; k < i && (s[k] == '0' || s[k] == point); k++ {
		if s[k] == '0' {
			digits--
		}
	}
	if i < len(s) && s[i]|0x20 == 'e' {
		e, n := exponent(s[i+1:])
		if n == 0 {
			return 0, p, 0
		}
		q, i = q+e, i+1+n
	}
	p = Precision{Digits: digits, Place: q}
	if digits == 0 {
		return math.Float64frombits(sign << 63), p, i
	}
	if digits <= 19 && -maxPower <= q && q <= maxPower {
		if b, sure := powers[q+maxPower].times(w); sure {
			return math.Float64frombits(sign<<63 | b), p, i
		}
	}
	v, err := strconv.ParseFloat(strings.Replace(s[:i], string(point), ".", 1), 64)
	if err != nil {
		return 0, p, 0
	}
	return v, p, i
}

var smallPowers = [9]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// appendDigits extends w by the digits at s[i:], up to eight at a time in one register. It wraps on overflow.
func appendDigits(w uint64, s string, i int) (uint64, int) {
	for i+8 <= len(s) {
		b := s[i : i+8]
		x := uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
			uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
		x ^= 0x3030303030303030
		// A byte above 9 sets its top bit here. Carries reach only the bytes after the first such byte.
		n := bits.TrailingZeros64(((x+0x7676767676767676)|x)&0x8080808080808080) >> 3
		x <<= uint(64 - 8*n)
		x = (x*10 + x>>8) & 0x00ff00ff00ff00ff
		x = (x*100 + x>>16) & 0x0000ffff0000ffff
		x = (x*10000 + x>>32) & 0xffffffff
		w = w*smallPowers[n] + x
		if n < 8 {
			return w, i + n
		}
		i += 8
	}
	for ; i < len(s) && s[i]-'0' <= 9; i++ {
		w = 10*w + uint64(s[i]-'0')
	}
	return w, i
}

// exponent reads a signed integer, saturating far beyond the range of a float64.
func exponent(s string) (e, used int) {
	start := 0
	if s != "" && (s[0] == '-' || s[0] == '+') {
		start = 1
	}
	i := start
	for ; i < len(s) && s[i]-'0' <= 9; i++ {
		e = min(10*e+int(s[i]-'0'), 1e8)
	}
	if i == start {
		return 0, 0
	}
	if s[0] == '-' {
		e = -e
	}
	return e, i
}

// times returns the bits of the float64 nearest to w·p, by the method of Eisel and Lemire. The 128-bit
// product is less than two units too small, so rounding is in doubt only that close to a midpoint.
func (p *power) times(w uint64) (float uint64, sure bool) {
	zeros := bits.LeadingZeros64(w)
	w <<= uint(zeros) & 63
	hi, lo := bits.Mul64(w, p.hi)
	tail, _ := bits.Mul64(w, p.lo)
	lo, carry := bits.Add64(lo, tail, 0)
	hi += carry
	shift := 10 + hi>>63
	half := uint64(1) << (shift - 1)
	rest := hi & (2*half - 1)
	if lo+2 <= 2 && (rest == half || rest == half-1) {
		return 0, false
	}
	// The mantissa's leading one adds one to the exponent, and so does a carry out of it.
	mantissa := (hi>>(shift-1) + 1) >> 1
	return uint64(p.exp+128+int(shift)-zeros+52+1022)<<52 + mantissa, true
}
