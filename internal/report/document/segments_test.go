package document

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontier/frontier/activeset"
)

func TestLargePathGoesToAScratchFileAndComesBack(t *testing.T) {
	const n, count = 50000, 50
	names := make([]string, n)
	for j := range names {
		names[j] = strconv.Itoa(j)
	}
	segment := func(k int) Segment {
		s := Segment{From: float64(k), To: Extended(k + 1), X: slices.Repeat([]float64{float64(k) / 3}, n), DX: make([]float64, n)}
		s.DX[n-1-k] = 1
		return s
	}
	path := NewSweep(&activeset.Problem{Variables: names}, Minimise, 0, count)
	for k := range count {
		if err := path.Segments.Add(segment(k)); err != nil {
			t.Fatal(err)
		}
	}
	if path.Segments.inMemory > memoryForVectors || len(path.Segments.spilled) == 0 {
		t.Errorf("%d bytes are in memory and %d segments on disk", path.Segments.inMemory, len(path.Segments.spilled))
	}
	for k := range count {
		if got, want := path.Segments.at(k), segment(k); !slices.Equal(got.X, want.X) || !slices.Equal(got.DX, want.DX) {
			t.Fatalf("segment %d came back changed", k)
		}
	}
	drawn, caveat, err := path.plotted()
	if err != nil || !strings.Contains(caveat, "200 of 50000") {
		t.Fatalf("error %v, caveat %q", err, caveat)
	}
	if diff := cmp.Diff(names[n-count:], drawn.Variables[drawnVariables-count:]); diff != "" {
		t.Errorf("the variables that move are not all drawn:\n%s", diff)
	}
	if err := path.Segments.Close(); err != nil {
		t.Error(err)
	}
}
