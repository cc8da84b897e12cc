package document

import (
	"encoding/json"
	"fmt"
	"iter"
	"slices"

	"github.com/frontier/frontier/internal/files/output"
)

// Weights is a JSON object of numbers by asset, in the order of the assets, without those that are zero.
type Weights struct {
	assets  []string
	nonZero iter.Seq2[int, float64]
	// saved is the text that was read, until bind matches it to the assets.
	saved []byte
}

// NewWeights names a vector with one element for each asset. It returns nil for nil.
func NewWeights(assets []string, values []float64) *Weights {
	if values == nil {
		return nil
	}
	return &Weights{assets: assets, nonZero: func(yield func(int, float64) bool) {
		for i, x := range values {
			if x != 0 && !yield(i, x) {
				return
			}
		}
	}}
}

// dense returns one element for each asset, or nil for nil.
func (w *Weights) dense() []float64 {
	if w == nil {
		return nil
	}
	values := make([]float64, len(w.assets))
	for i, x := range w.nonZero {
		values[i] = x
	}
	return values
}

func (w *Weights) count() (n int) {
	for range w.nonZero {
		n++
	}
	return n
}

// NonZero implements output.Sparse.
func (w *Weights) NonZero() iter.Seq2[int, float64] { return w.nonZero }

// AppendJSON implements output.Appender.
func (w *Weights) AppendJSON(dst []byte) []byte {
	dst = append(dst, '{')
	start := len(dst)
	for i, x := range w.nonZero {
		dst = append(output.AppendString(dst, w.assets[i]), ':')
		dst = append(output.AppendNumber(dst, x), ',')
	}
	return append(dst[:max(start, len(dst)-1)], '}')
}

// UnmarshalJSON keeps the text for bind.
func (w *Weights) UnmarshalJSON(text []byte) error {
	w.saved = slices.Clone(text)
	return nil
}

// bind reads the saved text, given the assets and the position of each.
func (w *Weights) bind(assets []string, position map[string]int) error {
	if w == nil {
		return nil
	}
	var byName map[string]float64
	if err := json.Unmarshal(w.saved, &byName); err != nil {
		return err
	}
	held := make([]int, 0, len(byName))
	for name := range byName {
		i, ok := position[name]
		if !ok {
			return fmt.Errorf("%q has a weight but is not one of the assets", name)
		}
		held = append(held, i)
	}
	slices.Sort(held)
	values := convert(held, func(i int) float64 { return byName[assets[i]] })
	*w = Weights{assets: assets, nonZero: func(yield func(int, float64) bool) {
		for k, i := range held {
			if values[k] != 0 && !yield(i, values[k]) {
				return
			}
		}
	}}
	return nil
}
