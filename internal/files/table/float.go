package table

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
	"sync"
	"unsafe"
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

var smallPowers = [16]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// window is the text at a number. It is long enough for any that scanWindow reads.
type window [32]byte

// eight returns the bytes from b[i] on, less '0' each, so that digits are their values.
func (b *window) eight(i uint64) uint64 {
	return binary.LittleEndian.Uint64(b[i:]) ^ 0x3030303030303030
}

// countDigits counts the digits that x begins with. A byte above 9 sets its top bit here, and carries
// reach only the bytes after the first such byte.
func countDigits(x uint64) uint64 {
	return uint64(bits.TrailingZeros64(((x+0x7676767676767676)|x)&0x8080808080808080)) >> 3
}

// valueOfDigits returns the number that the first n digits of x spell.
func valueOfDigits(x, n uint64) uint64 {
	half := (32 - 4*n) & 63 // two shifts, since one of 64 would need a test
	x = x << half << half * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	x = x * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return x * (10000<<32 + 1) >> 32
}

// scanWindow is scan for the numbers that programs write, with up to seven digits before a decimal mark.
// No branch depends on how many digits there are, which cannot be predicted. For any other number it returns no bytes used.
func (powers *powerTable) scanWindow(b *window, point byte) (v float64, p Precision, used int) {
	sign := uint64(0)
	if b[0] == '-' {
		sign = 1
	}
	x0 := b.eight(sign)
	whole := countDigits(x0)
	if whole-1 > 6 || b[(sign+whole)&31] != point {
		return 0, p, 0
	}
	// With the mark squeezed out, the digits fill up to three words.
	before := uint64(1)<<(8*whole&63) - 1
	x0 = x0&before | b.eight(sign+1)&^before
	x1, x2 := b.eight(sign+9), b.eight(sign+17)
	n0 := countDigits(x0)
	n1 := countDigits(x1) & -(n0 >> 3)
	n2 := countDigits(x2) & -(n1 >> 3)
	written := int(n0 + n1 + n2)
	used = int(sign) + written + 1
	p = Precision{Digits: written - bits.TrailingZeros64(x0)>>3, Place: int(whole) - written}
	if x0 == 0 || n2 == 8 || p.Digits > 19 {
		return 0, p, 0
	}
	if b[used&31]|0x20 == 'e' {
		e, n := exponent(unsafe.String(&b[used+1], len(b)-used-1))
		if p.Place, used = p.Place+e, used+1+n; n == 0 || used == len(b) || max(p.Place, -p.Place) > maxPower {
			return 0, p, 0
		}
	}
	if p.Digits == 0 {
		return math.Float64frombits(sign << 63), p, used
	}
	w := (valueOfDigits(x0, n0)*smallPowers[n1&15]+valueOfDigits(x1, n1))*smallPowers[n2&15] + valueOfDigits(x2, n2)
	magnitude, sure := powers[p.Place+maxPower].times(w)
	if !sure {
		return 0, p, 0
	}
	return math.Float64frombits(sign<<63 | magnitude), p, used
}

// appendDigits extends w by the digits at s[i:], up to eight at a time in one register. It wraps on overflow.
func appendDigits(w uint64, s string, i int) (uint64, int) {
	for ; i+8 <= len(s); i += 8 {
		x := binary.LittleEndian.Uint64([]byte(s[i:i+8])) ^ 0x3030303030303030
		n := countDigits(x)
		if w = w*smallPowers[n] + valueOfDigits(x, n); n < 8 {
			return w, i + int(n)
		}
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
