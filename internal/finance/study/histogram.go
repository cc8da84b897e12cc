package study

import (
	"math"
	"slices"
)

const (
	restsPerBin = 1e9
	// leastBatch is the number of values that a histogram collects before it sorts them into its bins.
	leastBatch = 256
)

// histogram counts the values that are not zero by their nearest bin.
type histogram struct {
	// Bins rise, and each has its element of Counts.
	Bins   []int64 `json:"bins,omitempty"`
	Counts []int   `json:"counts,omitempty"`
	// Rest sums what rounding to bins left out, in units of 1/restsPerBin, so that means lose next to nothing.
	Rest int64 `json:"rest,omitempty"`
	// batch holds the bins of the values added since settle, which all methods but add need to have been called.
	batch []int64
}

func (h *histogram) add(value, binsPerUnit float64) {
	// The conversion stops a fused multiply-add, which would round differently on some processors.
	v := min(max(float64(value*binsPerUnit), -1<<62), 1<<62)
	bin := math.RoundToEven(v)
	rest := int64(math.RoundToEven((v - bin) * restsPerBin))
	if bin == 0 && rest == 0 {
		return
	}
	h.Rest += rest
	if h.batch = append(h.batch, int64(bin)); len(h.batch) >= max(leastBatch, len(h.Bins)) {
		h.settle()
	}
}

func (h *histogram) settle() {
	slices.Sort(h.batch)
	h.merge(&histogram{Bins: h.batch, Counts: slices.Repeat([]int{1}, len(h.batch))})
	h.batch = h.batch[:0]
}

// merge adds the counts of other, whose bins may repeat. It writes to the slices of neither.
func (h *histogram) merge(other *histogram) {
	h.Rest += other.Rest
	if len(other.Bins) == 0 {
		return
	}
	size := len(h.Bins) + len(other.Bins)
	bins, counts := make([]int64, 0, size), make([]int, 0, size)
	take := func(from *histogram, k int) {
		if last := len(bins) - 1; last >= 0 && bins[last] == from.Bins[k] {
			counts[last] += from.Counts[k]
		} else {
			bins, counts = append(bins, from.Bins[k]), append(counts, from.Counts[k])
		}
	}
	for i, j := 0, 0; i+j < size; {
		if j == len(other.Bins) || i < len(h.Bins) && h.Bins[i] <= other.Bins[j] {
			take(h, i)
			i++
		} else {
			take(other, j)
			j++
		}
	}
	h.Bins, h.Counts = bins, counts
}

// fits reports whether h is well formed and counts no more than the samples.
func (h *histogram) fits(samples int) bool {
	if len(h.Bins) != len(h.Counts) {
		return false
	}
	for k, count := range h.Counts {
		if samples -= count; count < 1 || samples < 0 || k > 0 && h.Bins[k] <= h.Bins[k-1] {
			return false
		}
	}
	return true
}

func (h *histogram) band(samples int, coverage, binsPerUnit float64) Band {
	if samples == 0 {
		nan := math.NaN()
		return Band{Low: nan, Median: nan, High: nan, Mean: nan, NonZero: nan}
	}
	sum, zeros := float64(h.Rest)/restsPerBin, samples
	for k, count := range h.Counts {
		sum += float64(h.Bins[k]) * float64(count)
		zeros -= count
	}
	all := histogram{Bins: []int64{0}, Counts: []int{zeros}}
	all.merge(h)
	// quantile is the least value that at least the share q of the samples do not exceed.
	quantile := func(q float64) float64 {
		k, rank := 0, max(int(math.Ceil(q*float64(samples)-1e-9)), 1)
		for ; rank > all.Counts[k]; k++ {
			rank -= all.Counts[k]
		}
		return float64(all.Bins[k]) / binsPerUnit
	}
	return Band{Low: quantile((1 - coverage) / 2), Median: quantile(0.5), High: quantile((1 + coverage) / 2),
		Mean: sum / float64(samples) / binsPerUnit, NonZero: float64(samples-zeros) / float64(samples)}
}
