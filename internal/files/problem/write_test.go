package problem

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/parametric"
)

func randomFile(rng *rand.Rand) *File {
	const n, m = 5, 3
	draw := func(count int, other float64) []float64 {
		v := make([]float64, count)
		for k := range v {
			if v[k] = other; rng.IntN(3) > 0 {
				v[k] = rng.NormFloat64() * math.Pow(10, float64(rng.IntN(13)-6))
			}
		}
		return v
	}
	limits := func(count int) (lower, upper []float64) {
		lower, upper = draw(count, math.Inf(-1)), draw(count, math.Inf(1))
		for k := range upper {
			upper[k] = max(lower[k], upper[k])
		}
		return lower, upper
	}
	p := &activeset.Problem{H: mat.NewSymDense(n, draw(n*n, 0)), A: mat.NewDense(m, n, draw(m*n, 0)), Cost: draw(n, 0), Constant: rng.Float64(),
		Variables: []string{"RHS", "-x", `a,"b"`, "1", "é"}, Rows: []string{"objective", "BOUND", "1"}}
	p.Lower, p.Upper = limits(n)
	p.Min, p.Max = limits(m)
	return &File{Problem: p, Maximize: rng.IntN(2) == 0, Start: append(draw(n-1, math.NaN()), 0),
		Direction: parametric.Direction{Cost: draw(n, 1), RHS: draw(m, 1), Lower: draw(n, 1), Upper: draw(n, 1)}}
}

func TestWrittenFilesReadBack(t *testing.T) {
	matrices := cmp.FilterValues(func(a, b mat.Matrix) bool { return true }, cmp.Comparer(mat.Equal))
	for seed := range uint64(100) {
		want := randomFile(rand.New(rand.NewPCG(seed, 0)))
		check := func(write func(io.Writer) error, options ...cmp.Option) {
			var text strings.Builder
			if err := write(&text); err != nil {
				t.Fatal(err)
			}
			got, err := parse(text.String())
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			if diff := cmp.Diff(want, got, append(options, matrices, cmpopts.IgnoreFields(File{}, "Notes"))...); diff != "" {
				t.Fatalf("seed %d: %s", seed, diff)
			}
		}
		check(want.WriteCSV, cmpopts.EquateNaNs())
		check(want.WriteQPS, cmpopts.IgnoreFields(File{}, "Start", "Direction"), cmpopts.EquateApprox(1e-15, 0))
	}
}

func TestWhatCannotBeWritten(t *testing.T) {
	one := mat.NewDense(1, 1, []float64{1})
	for want, p := range map[string]*activeset.Problem{
		"no variables":               nil,
		"Cost of x1 cannot be NaN":   {Cost: []float64{math.NaN()}},
		"Lower has 2 elements":       {Cost: []float64{1}, Lower: []float64{0, 0}},
		"A has 1 columns":            {Cost: []float64{1, 2}, A: one},
		`Variables holds the name "`: {Cost: []float64{1, 2}, Variables: []string{"a b", "a_b"}},
		"the limits of r1 cross":     {Cost: []float64{1}, A: one, Min: []float64{2}, Max: []float64{1}},
	} {
		if err := (&File{Problem: p}).WriteQPS(io.Discard); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
