package exchange

import (
	"bytes"
	"math"
	"slices"
	"testing"
)

func sample(t *testing.T, arrays ...[]float64) []byte {
	t.Helper()
	var file bytes.Buffer
	w, text := NewWriter(&file), []byte("[")
	for _, a := range arrays {
		text = append(w.AppendArray(text, a), ',')
	}
	if err := w.Close(append(text[:len(text)-1], ']')); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestArraysComeBackExactly(t *testing.T) {
	arrays := [][]float64{{0.1, math.Inf(-1), 5e-324}, nil, {1.0 / 3}}
	file := bytes.NewReader(sample(t, arrays...))
	var places []Array
	r, err := Open(file, file.Size(), &places)
	if err != nil || !Is(file) {
		t.Fatal(err)
	}
	for k, want := range arrays {
		if got, err := r.Floats(nil, places[k]); err != nil || !slices.Equal(got, want) {
			t.Errorf("array %d is %v, error %v", k, got, err)
		}
	}
	if _, err := r.Floats(nil, places[2].Slice(0, 2)); err == nil {
		t.Error("numbers past the last were read")
	}
}

func TestAFileCutShortIsRefused(t *testing.T) {
	whole := sample(t, []float64{0.25, 7})
	for size := range len(whole) {
		if _, err := Open(bytes.NewReader(whole[:size]), int64(size), new([]Array)); err == nil {
			t.Errorf("the first %d of %d bytes were accepted", size, len(whole))
		}
	}
}
