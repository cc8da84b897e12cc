package page

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/report/chart"
)

// Rows are the weights or variables at each knot of the path, and then those of landmarks that lie off it.
type Rows struct {
	Names  []string
	Colors map[int]chart.Color
	// X is the first measure at each knot. Count also counts the landmarks' rows.
	X     []float64
	Count int
	Row   func(k int) iter.Seq2[int, float64]
	// Weights says that all the columns have one unit, and can be added.
	Weights bool
}

const (
	// blockRows is the number of rows that the script decodes to reach any one of them.
	blockRows = 64
	// Past this many columns, those that are always zero are not stored.
	maxIdleColumns          = 5000
	mostDigits, leastDigits = 12, 7
)

// packed is Rows as rows.js reads them. A block is a run of rows, and a row is a list of runs: the number of
// columns that equal their prediction, the number that do not, and a value for each of the latter.
//
// Without Scales, the prediction is the row before and a value is a float64. With Scales, a column is a whole number
// of units of 1/scale, the prediction continues the line through the two rows before, and a value is a signed varint
// to add to it. Most weights barely bend at a corner, so this takes one or two bytes where a float64 takes eight.
type packed struct {
	Names     []string       `json:"names"`
	Index     []int          `json:"index"` // of each column in Rows.Names; the sum of those dropped has none
	Colors    map[int]string `json:"colors"`
	X         []float64      `json:"x"`
	Scales    []float64      `json:"scales"`
	BlockRows int            `json:"blockRows"`
	Blocks    [][]byte       `json:"blocks"`
	// Note tells the reader what was kept.
	Note string `json:"-"`
}

// A column is one element of the rows.
type column struct {
	index, changes int
	peak           float64
}

func (r *Rows) columns() []column {
	columns, last := make([]column, len(r.Names)), make([]float64, len(r.Names))
	for j := range columns {
		columns[j].index = j
	}
	for k := range r.Count {
		for j, v := range r.Row(k) {
			if v != last[j] {
				columns[j].changes++
			}
			columns[j].peak, last[j] = max(columns[j].peak, math.Abs(v)), v
		}
	}
	return columns
}

// pack stores the rows in about budget bytes of JSON: exactly if it can, else with fewer digits, else with fewer columns.
func (r *Rows) pack(budget int) *packed {
	columns, noun := r.columns(), "variables"
	if r.Weights {
		noun = "assets"
	}
	idle := ""
	if len(columns) > maxIdleColumns {
		if columns = slices.DeleteFunc(columns, func(c column) bool { return c.peak == 0 }); len(columns) < len(r.Names) {
			idle = fmt.Sprintf(" The %d %s that are always zero are not listed.", len(r.Names)-len(columns), noun)
		}
	}
	slices.SortStableFunc(columns, func(a, b column) int { return cmp.Compare(b.peak, a.peak) })

	// Base64 takes four bytes for three.
	room := (budget - 24*r.Count) * 3 / 4
	if affordable(columns, 8, room) == len(columns) {
		if p := r.encode(columns, 0, 0, room); p != nil {
			p.Note = "Values are stored in full precision." + idle
			return p
		}
	}
	kept, digits := max(affordable(columns, 1, room), 1), mostDigits
	for {
		if kept < len(columns) {
			digits = leastDigits
		}
		if kept == 1 && digits == leastDigits {
			room = math.MaxInt
		}
		if p := r.encode(columns[:kept], len(columns)-kept, digits, room); p != nil {
			p.Note = r.roundingNote(p, digits) + idle
			if kept < len(columns) {
				p.Note += fmt.Sprintf(" Only the %d largest %s are stored one by one; the result's JSON and CSV hold the other %d too.", kept, noun, len(columns)-kept)
			}
			return p
		}
		if digits > leastDigits {
			digits--
		} else {
			kept = max(kept*3/4, 1)
		}
	}
}

// packProfile stores the samples' shares of risk, to six decimal places.
func (c *Comparison) packProfile() {
	if len(c.Profile) == 0 || c.Profile[0].Shares == nil {
		return
	}
	r := Rows{Names: make([]string, len(c.Names)), Count: len(c.Profile), Weights: true}
	r.Row = func(k int) iter.Seq2[int, float64] { return slices.All(c.Profile[k].Shares) }
	for _, sample := range c.Profile {
		r.X = append(r.X, sample.Return)
	}
	c.ProfileShares = r.encode(r.columns(), 0, 6, math.MaxInt)
}

// affordable counts the columns that might fit in room bytes, with their names, at some bytes for each change.
func affordable(columns []column, bytes, room int) int {
	for i, c := range columns {
		if room -= bytes*c.changes + 16; room < 0 {
			return i
		}
	}
	return len(columns)
}

func (r *Rows) roundingNote(p *packed, digits int) string {
	if r.Weights {
		decimals := math.Round(math.Log10(slices.Min(p.Scales)))
		return fmt.Sprintf("To keep this page small, weights are stored to %g decimal places (%g as percentages). Return and risk are exact.", decimals, decimals-2)
	}
	return fmt.Sprintf("To keep this page small, each variable is stored to %d digits of its largest value. The objective is exact.", digits)
}

// encode stores some columns to a number of digits (0 for all), or returns nil if that takes more than room bytes.
// The dropped weights are summed in one more column.
func (r *Rows) encode(columns []column, dropped, digits, room int) *packed {
	columns = slices.SortedFunc(slices.Values(columns), func(a, b column) int { return a.index - b.index })
	p := &packed{Names: []string{}, Colors: map[int]string{}, X: r.X, BlockRows: blockRows}
	place := slices.Repeat([]int{len(columns)}, len(r.Names))
	for i, c := range columns {
		place[c.index], p.Names, p.Index = i, append(p.Names, r.Names[c.index]), append(p.Index, c.index)
		room -= len(r.Names[c.index]) + 22
		if color, ok := r.Colors[c.index]; ok {
			p.Colors[i] = color.CSS()
		}
	}
	if dropped > 0 && r.Weights {
		p.Names, columns = append(p.Names, fmt.Sprintf("%d other assets", dropped)), append(columns, column{})
	}
	if digits > 0 {
		for _, c := range columns {
			power := int(math.Ceil(math.Log10(max(c.peak, 1e-200)) - 1e-6))
			if r.Weights {
				power = max(power, 0)
			}
			p.Scales = append(p.Scales, math.Pow10(digits-power))
		}
	}

	n := len(columns)
	row, last, older := make([]float64, n+1), make([]float64, n+1), make([]float64, n+1)
	for k := range r.Count {
		if k%blockRows == 0 {
			p.Blocks = append(p.Blocks, nil)
			clear(last)
		}
		clear(row)
		for j, v := range r.Row(k) {
			row[place[j]] += v
		}
		ratio := p.ratio(k)
		for i := range n { // older becomes the prediction
			if p.Scales != nil {
				row[i] = math.Round(row[i] * p.Scales[i])
			}
			if trend := last[i] - older[i]; last[i] == 0 || ratio == 0 {
				older[i] = last[i]
			} else {
				older[i] = last[i] + math.Trunc(trend*ratio)
			}
		}
		block := &p.Blocks[len(p.Blocks)-1]
		room += len(*block)
		*block = p.appendRow(*block, row[:n], older)
		if room -= len(*block); room < 0 {
			return nil
		}
		row, last, older = older, row, last
	}
	return p
}

// ratio is how far to continue the line through the two rows before row k; 0 where that would not help.
func (p *packed) ratio(k int) float64 {
	if p.Scales == nil || k%blockRows < 2 || k >= len(p.X) {
		return 0
	}
	if ratio := (p.X[k] - p.X[k-1]) / (p.X[k-1] - p.X[k-2]); ratio < 1000 {
		return ratio
	}
	return 0
}

func (p *packed) appendRow(dst []byte, row, predicted []float64) []byte {
	for i := 0; i < len(row); {
		start := i
		for start < len(row) && row[start] == predicted[start] {
			start++
		}
		// Among varints, a gap costs two bytes, so a short one is cheaper written out as zeros.
		end := start
		for next := start; next < len(row) && (next == end || p.Scales != nil && next < end+3); next++ {
			if row[next] != predicted[next] {
				end = next + 1
			}
		}
		dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(start-i)), uint64(end-start))
		for i = start; i < end; i++ {
			if p.Scales == nil {
				dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(row[i]))
			} else {
				dst = binary.AppendVarint(dst, int64(row[i]-predicted[i]))
			}
		}
	}
	return dst
}
